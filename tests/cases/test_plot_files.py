"""The plot command lists what it writes in .results, and replaces nothing else."""

import zlib

import pytest

from harness import SHEET
from plot_inputs import write_run

from embrittle_plot.command_line import main

FIRST_REPORT = '<p class="note">Run · embrittle 0.1.0</p>'


@pytest.fixture
def folder(tmp_path):
    (write_run(tmp_path / "my run") / "pictures").mkdir()
    return tmp_path / "my run"


def plot(*words):
    return main([str(word) for word in words])


def listed(folder):
    return (folder / ".results").read_text().splitlines()


def line_of(folder, name):
    return f"{zlib.crc32((folder / name).read_bytes())} {name}"


def test_what_is_written_is_listed_and_may_be_written_again(folder):
    (folder / ".results").write_text("- statistics.csv")
    assert plot(folder) == 0
    first = listed(folder)
    assert first == ["- statistics.csv", *(line_of(folder, name) for name in (
        "pictures/force.png", "pictures/history.png", "report.html"))]
    (folder / "summary.json").write_text('{"answer": "Another."}')
    assert plot(folder) == plot(folder) == 0
    assert listed(folder)[:4] == first and line_of(folder, "report.html") in listed(folder)[4:]


@pytest.mark.parametrize("name", ["report.html", "pictures/force.png"])
@pytest.mark.parametrize("was_ours", [False, True])
def test_a_file_of_the_user_is_not_replaced(folder, capsys, name, was_ours):
    if was_ours:
        plot(folder)
    with (folder / name).open("ab") as stream:
        stream.write(b"mine")
    content = (folder / name).read_bytes()
    assert plot(folder) == 2
    line, = capsys.readouterr().err.splitlines()
    assert str(folder / name) in line and "--output" in line
    assert (folder / name).read_bytes() == content


@pytest.mark.parametrize("content, lines", [
    (b"", ""), (b"any", "- report.html\n"),
    (b"old", f"1 report.html\n{zlib.crc32(b'old')} report.html\n2 report.html\n")])
def test_an_empty_or_a_listed_file_is_replaced(folder, content, lines):
    (folder / "report.html").write_bytes(content)
    (folder / ".results").write_text(lines)
    assert plot(folder) == 0


def test_the_report_of_the_first_release_vouches_for_its_pictures(folder, tmp_path):
    (folder / "report.html").write_text(FIRST_REPORT, encoding="utf-8")
    for name in ("force", "comparison", "mine"):
        (folder / f"pictures/{name}.png").write_text("old")
    assert plot(folder, write_run(tmp_path / "other")) == 0
    assert {line_of(folder, f"pictures/{name}.png") for name in ("force", "comparison")} < set(
        listed(folder))
    assert (folder / "pictures/mine.png").read_text() == "old" and "mine" not in str(listed(folder))


def test_another_output_directory_has_its_own_list(folder, tmp_path):
    output = tmp_path / "new/output"
    assert plot(folder, "--output", output) == 0
    assert line_of(output, "force.png") in listed(output) and not (folder / ".results").exists()
    (output / "comparison.png").write_text("mine")
    assert plot(folder, write_run(tmp_path / "other"), "--output", output) == 2
    assert (output / "comparison.png").read_text() == "mine"


def test_a_new_run_sets_the_pictures_aside(run):
    case = {**SHEET, "Hydrogen/Boundary concentration": "left: 1"}
    folder = run(case).directory
    assert plot(folder) == 0
    (folder / "pictures/mine.png").write_text("mine")
    run(case, output=folder)
    assert all((folder / name).is_file() for name in (
        "earlier-1/report.html", "earlier-1/pictures/history.png", "pictures/mine.png"))
    assert plot(folder) == 0
