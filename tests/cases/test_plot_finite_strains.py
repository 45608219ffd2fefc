"""The pictures of runs with finite strains, from displacements that are given here."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from pytest import approx

from plot_inputs import RAMP, Report, drawn, grid, write_fields, write_run, write_units

from embrittle_plot.fields import color_limits, draw_field, field_raster
from embrittle_plot.flaw import Flaw, find_most_strained
from embrittle_plot.histories import history_figure
from embrittle_plot.lines import parse_line
from embrittle_plot.mesh import distorted_cells
from embrittle_plot.pictures import mesh_figure
from embrittle_plot.profiles import profile_figure
from embrittle_plot.resistance import draw_resistance
from embrittle_plot.results import read_run
from embrittle_plot.tensile import tensile_figure
from embrittle_plot.views import View, bounds, cell_outlines
from embrittle_plot.zoom import detail_windows, mesh_windows, shared_window

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def finite(*coordinates, moves, **formulas):
    return grid(*coordinates, **{"distorted": lambda *point: 0 * point[0], **formulas},
                displacement=lambda *point: np.stack(moves(*point), axis=-1))


def bar(share=1):
    """3 by 40. Its middle narrows to 1.5 and rises from 20 to 23, and its top rises by 6."""
    def neck(x, y):
        return share * np.exp(-((y - 20) / 2)**2)

    return finite([0, 1.5, 3], np.linspace(0, 40, 81), plastic_strain=neck, moves=lambda x, y: (
        -x / 2 * neck(x, y), 3 * share * (1 + np.tanh((y - 20) / 2))))


def cracked(stray=0):
    """4 by 4. The cells between y = 2 and 2.25 have opened by 1, and one of their nodes strays."""
    def moves(x, y):
        return stray * ((x == 2) & (y == 2)), 1.0 * (y > 2.1)

    lines = np.linspace(0, 4, 17)
    return finite(lines, lines, moves=moves, concentration=lambda x, y: 1 + x,
                  phase_field=lambda x, y: np.exp(-np.maximum(abs(y - 2.125) - 0.125, 0) / 0.3))


def body_drawn(snapshot, name):
    """The axes, and the coordinates of the pixels that the body covers."""
    axes = Figure(figsize=(8, 8), dpi=150).subplots()
    image = draw_field(axes, snapshot, name)
    left, right, bottom, top = image.get_extent()
    rows, columns = image.get_array().shape
    i, j = np.nonzero(~np.ma.getmaskarray(image.get_array()))
    return (axes, left + (j + 0.5) * (right - left) / columns,
            bottom + (i + 0.5) * (top - bottom) / rows)


def test_a_neck_is_drawn_as_wide_as_its_displacement_leaves_it():
    """Expected: the measures of `bar`, to a pixel, within the outline of 3 by 40."""
    axes, x, y = body_drawn(bar(), "plastic_strain")
    assert (x[abs(y - 23) < 0.1].max(), x.max(), y.max()) == approx((1.5, 3, 46), abs=0.06)
    assert (axes.get_aspect(), axes.get_xlabel()) == (1, "Deformed x (mm)")
    outline = np.vstack([path.vertices for each in axes.collections for path in each.get_paths()])
    assert [*outline.min(axis=0), *outline.max(axis=0)] == approx([0, 0, 3, 40], abs=0.08)
    assert cell_outlines(bar())[..., 1].max() == approx(46)


def test_small_strains_and_the_undeformed_view_keep_the_first_shape():
    small = replace(bar(), fields={name: values for name, values in bar().fields.items()
                                   if name != "distorted"})
    for snapshot in (small, bar().undeformed()):
        axes, x, y = body_drawn(snapshot, "plastic_strain")
        assert axes.images[0].get_extent() == approx((0, 3, 0, 40))
        assert x[abs(y - 20) < 0.1].max() == approx(3, abs=0.06)
        assert axes.get_xlabel() == "x (mm)" and not axes.collections


@pytest.mark.parametrize("stray", [0, 500])
def test_a_crack_is_a_gap_and_a_stray_node_sets_no_limits(stray):
    """Expected: nothing between the faces at 2 and 3.25, in a body of 4 by 5."""
    snapshot = cracked(stray)
    axes, x, y = body_drawn(snapshot, "concentration")
    assert (y[y < 2.6].max(), y[y > 2.6].min(), x.max()) == approx((2, 3.25, 4), abs=0.01)
    assert axes.axis() == approx((0, 4, 0, 5), abs=0.06)
    assert cell_outlines(snapshot)[..., 0].max() == 4
    assert color_limits("displacement", snapshot) == (0, 1)


def test_the_close_up_of_a_bar_without_damage_shows_its_neck():
    window, = detail_windows(bar())
    assert window.centre[1] == approx(23) and 5 < window.height < 20
    assert window.left <= 0 and window.right >= 3


def test_an_even_stretch_has_no_close_up():
    assert not detail_windows(finite([0, 1, 2], range(21), moves=lambda x, y: (-x / 5, y / 2)))


def test_a_blunted_tip_is_found_in_a_large_disc():
    """Expected: a root that widens from a radius of 0.005 to 0.02 and moves by 0.1, in 150."""
    polar = finite(np.geomspace(0.005, 150, 60), np.linspace(-1.5, 1.5, 13), moves=lambda r, a: (
        0.1 + (np.sqrt(r**2 + 3.75e-4) - r) * np.cos(a), (np.sqrt(r**2 + 3.75e-4) - r) * np.sin(a)))
    r, a = np.moveaxis(polar.points, -1, 0)
    disc = replace(polar, points=np.stack([r * np.cos(a), r * np.sin(a)], axis=-1))
    for between, closest in (detail_windows(disc), mesh_windows(disc)):
        assert 0.05 < closest.side < 0.3 < between.side < 30
        assert closest.holds(np.array([[0.12, 0], [0.1, 0.02], [0.1, -0.02]])).all()


def test_one_window_holds_all_steps():
    """Expected: the longest shape, which is not the last; and a neck at both its places."""
    steps = [finite([0, 1], [0, 1], moves=lambda x, y: (0 * x, lift * y)) for lift in (0, 2, 1)]
    assert shared_window(steps[-1], steps[:-1]).top == approx(3, abs=0.05)
    risen = bar()
    risen.fields["displacement"][..., 1] += 30
    assert shared_window(risen, [bar(0)]).holds(np.array([[3, 20], [1.5, 53]])).all()


def test_a_section_in_3d_follows_its_material():
    """Expected: a cube that narrows to 0.5 by 0.8, and rises out of the plane of the section."""
    cube = finite(*[[0, 0.5, 1]] * 3, moves=lambda x, y, z: (-x / 2, 5 + 0 * y, -z / 5),
                  height=lambda x, y, z: y)
    plane = Flaw(np.full(3, 0.25), np.eye(3)[0], np.eye(3)[1], False).plane(cube)
    for snapshot, view, height in ((plane, View.SECTION, 0.25), (cube, View.THROUGH_HEIGHT, 1)):
        window = bounds(snapshot, view)
        values = field_raster(snapshot, "height", window, 200, 200, view)
        assert np.isfinite(values).mean() * window.width * window.height == approx(0.4, rel=0.03)
        assert values[np.isfinite(values)] == approx(height)


def test_the_mesh_marks_distorted_cells_unless_they_are_broken():
    """Expected: the four cells around (1, 3.5), which has risen by 1."""
    snapshot = cracked()
    x, y = np.moveaxis(snapshot.points, -1, 0)
    snapshot.fields["distorted"][(x == 1) & (y == 3.5) | (y == 2)] = 1
    assert distorted_cells(snapshot).sum() == 4
    figure = mesh_figure("", snapshot)
    image, = figure.axes[0].images
    window, is_marked = bounds(snapshot), ~np.ma.getmaskarray(image.get_array())
    row, column = np.argwhere(is_marked).mean(axis=0) / is_marked.shape
    assert (window.left + column * window.width, window.bottom + row * window.height) == approx(
        (1, 4.5), abs=0.02)
    assert "4 of the cells" in figure.axes[-1].get_legend().get_texts()[0].get_text()
    assert not mesh_figure("", cracked()).axes[0].images


def test_profiles_stay_on_the_undeformed_line():
    axes = profile_figure(parse_line("(1, 0), (1, 40)"), [("", bar())]).axes[0]
    y, strain = axes.lines[0].get_data()
    assert axes.get_xlabel() == "Undeformed y (mm)"
    assert y[np.nanargmax(strain)] == approx(20, abs=1e-3)
    neck = find_most_strained(bar())
    assert neck.point[1] == 20 and neck.ahead.tolist() == [1, 0]


def test_the_film_and_the_option_for_the_undeformed_body(tmp_path):
    """Expected: more bare paper in the last frame than in the first, as the neck narrows."""
    def paper_gained():
        film, counts = Image.open(run / "pictures/animation.gif"), []
        for frame in (0, 2):
            film.seek(frame)
            counts.append((np.asarray(film.convert("RGB"))[60:-220] == 255).all(axis=-1).sum())
        return counts[1] - counts[0]

    run = write_run(tmp_path / "run", {"time": [0, 1, 2]})
    write_fields(run, {step: bar(step / 2) for step in range(3)})
    assert "at true scale" in Report(run).text and paper_gained() > 2000
    assert "at true scale" not in Report(run, "--undeformed").text and abs(paper_gained()) < 200


@pytest.mark.parametrize("strength, label, loads", [
    (400, "Engineering stress (MPa)", [0, 250, 400, 50]), (None, "Force (N)", RAMP["force"])])
def test_tensile_test(tmp_path, strength, label, loads):
    """Expected: the rows written here, with 400 MPa at the peak force of 8."""
    run = write_run(tmp_path / "run", {**RAMP, "elongation": [0, 0.1, 0.2, 0.25],
                                       "area_reduction": [0, 0.1, 0.2, 0.6]},
                    tensile_strength=strength, elongation=0.25, area_reduction=0.6,
                    area_reduction_ratio=0.75)
    write_units(run, {"force": "N", "tensile_strength": "MPa"})
    above, below = tensile_figure(read_run(run)).axes
    assert (above.get_ylabel(), below.get_xlabel()) == (label, "Elongation (%)")
    assert above.lines[0].get_xydata().T == approx(np.array([[0, 10, 20, 25], loads]))
    assert below.lines[0].get_ydata() == approx([0, 10, 20, 60])
    report = Report(run)
    assert "tensile_test" in report.pictures
    assert "Reduction of area60 %" in report.text and "in air0.75" in report.text


@pytest.mark.parametrize("standard", [{}, {"j_e1820": [0, 1, 2, 3],
                                           "crack_extension": [0, 0.01, 0.02, 0.52]}])
def test_the_tip_opens_and_its_blunting_counts_once(tmp_path, standard):
    """Expected: the growth of the crack plus the blunting."""
    folder = write_run(tmp_path / "run", {
        "time": range(4), "stress_intensity": [0, 20, 40, 60], "crack_length": [5, 5, 5, 5.5],
        "tip_opening": [0, 0.02, 0.04, 0.1], "blunting": [0, 0.01, 0.02, 0.02], **standard})
    write_units(folder, {"tip_opening": "mm"})
    curve, = drawn(draw_resistance, read_run(folder))[1].values()
    assert curve[:, 0] == approx([0, 0.01, 0.02, 0.52])
    curves = {axes.get_ylabel(): axes.lines[0].get_ydata()
              for axes in history_figure([read_run(folder)]).axes}
    assert curves["Crack tip opening (mm)"] == approx([0, 0.02, 0.04, 0.1])
