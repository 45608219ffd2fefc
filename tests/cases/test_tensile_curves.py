"""Stress-strain tables, as testing machines, spreadsheets and Abaqus have them."""

import numpy as np
import pytest
from pytest import approx

from harness import E, ELASTIC
from steels import FINITE, SMALL

BAR = {**ELASTIC, **SMALL, "Dimension": "plane stress", "Material/Model": "plastic",
       "Material/Hardening": "table", "Material/Stress strain table": "t.csv", "Time/Step": 0.25}
ROWS = "0,400\n0.005,450\n0.02,520\n0.1,650\n"


def pulled(stress, plastic_strain, modulus=E):
    """A bar at the strain that belongs to this point of its curve."""
    return {**BAR, "Loading/Displacement":
            f"left x: 0; bottom y: 0; top y: {plastic_strain + stress / modulus} * t"}


@pytest.mark.parametrize("text, remark", [
    ("plastic strain,stress\n0,0\n0,200\n0,300\n" + ROWS, "each is elastic (lines 3-4)"),
    ("plastic strain,stress\n0.1,650\n0.02,520\n0.005,450\n0,400\n", "read 4 rows"),
    ("plastic strain,stress\n0.02,520\n0,400\n0.1,650\n0.005,450\n", "read 4 rows"),
    ("plastic strain,stress\n0,400\n0.001,4100\n0.005,450\n0.1,650\n", "line 3 is far above"),
    ("plastic_strain,stress_ksi\n0,58.015\n0.005,65.267\n", "converted from ksi"),
    ("PEEQ;Sigma [Pa]\n0,00%;4e8\n0,50%;4,5e8\n", "converted from %"),
    (f"strain,stress,strain rate (1/s)\n0,0,1\n{400 / E},400,1\n{0.005 + 450 / E},450,1\n",
     "'strain' is the strain"),
    (f"e_true,Sigma_true,max_Sigma_true\n{400 / E},400,410\n{0.005 + 450 / E},450,495\n",
     "'Sigma_true' is the stress"),
    ("*Material, name=A\n*Elastic\n210000., 0.3\n** fitted\n*Plastic\n400., 0.\n450., 0.005\n"
     "*Density\n7.8e-9,\n", "read 2 rows")],
    ids=["zeros", "descending", "shuffled", "spike", "ksi", "per cent", "rate", "scatter", "deck"])
def test_one_curve_in_many_forms(run, tmp_path, text, remark):
    """Expected: 420 MPa, which is 2/5 of the way from the first row to the second."""
    (tmp_path / "t.csv").write_text(text)
    result = run(pulled(420, 0.002))
    assert result["force"][-1] == approx(420, rel=1e-4)
    assert result.summary["yield_strength"] == approx(420, rel=1e-4)
    assert remark in result.output


@pytest.mark.parametrize("text, cause", [
    ("plastic strain,stress\n0,4e8\n0.005,4.5e8\n", "as in 'stress (Pa)'"),
    ("plastic strain,stress\n0,0.4\n0.005,0.45\n", "as in 'stress (GPa)'"),
    ("plastic strain,stress\n0,400\n10,650\n", "or 'strain (-)'"),
    ("strain,stress\n0,0\n0.19,400\n1,450\n", "as in 'strain (%)'"),
    ("plastic strain,stress 1,stress 2\n0,400,410\n0.1,500,510\n",
     "each of 'stress 1', 'stress 2' may be the stress. Set Material/Stress column"),
    ("plastic strain,stress\n" + ROWS + "0,200\n0.05,300\n", "line 6: a second curve"),
    ("plastic strain,stress,rate\n0,400,1\n0,440,9\n0.1,500,1\n0.1,550,9\n", "Keep one curve"),
    ("plastic strain,stress\n0,#N/A\n0.1,500\n", "line 2"),
    ("*PLASTIC\n400,0,20\n300,0,500\n", "may be in K or in degC"),
    ("*PLASTIC\n400,0\n*PLASTIC, RATE=10\n450,0\n", "Keep one *PLASTIC")])
def test_tables_that_are_in_doubt(run, tmp_path, text, cause):
    (tmp_path / "t.csv").write_text(text)
    assert cause in run.refuses(pulled(420, 0.002), ranks=2)


@pytest.mark.parametrize("text, stress", [("plastic strain (-),stress\n0,400\n10,400\n", 400),
                                          ("*PLASTIC\n400,0\n400,10\n", 400),
                                          ("plastic strain,stress (MPa)\n0,4\n1,4\n", 4)])
def test_units_settle_unusual_sizes(run, tmp_path, text, stress):
    """Expected: the level curve of the table."""
    (tmp_path / "t.csv").write_text(text)
    assert run(pulled(stress, 1e-4))["force"][-1] == approx(stress, rel=1e-4)


def test_parameters_choose_columns_and_their_units(run, tmp_path):
    """Expected: the middle of the two curves, at the middle of their temperatures."""
    (tmp_path / "t.csv").write_text("a,b,c,d\n0,1,0.4,20\n0,1,0.3,500\n")
    result = run({**pulled(350, 0.01), "Temperature": "260 degC",
                  "Material/Plastic strain column": "a", "Material/Stress column": "c (GPa)",
                  "Material/Temperature column": "d (degC)"})
    assert result["force"][-1] == approx(350)


@pytest.mark.parametrize("heading", ["stress,plastic strain,temperature", "*PLASTIC"])
def test_curves_at_several_temperatures(run, tmp_path, heading):
    """Expected: a plastic strain of 0.02 throughout, at which the curves have 500 and 300 MPa. The
    two halves are at 450 and 750 K, and so carry 450 and 350 MPa."""
    (tmp_path / "t.csv").write_text(
        f"{heading}\n450,0,300\n500,0.01,300\n500,0.1,300\n270,0,900\n300,0.005,900\n")
    case = {**pulled(400, 0.02), "Geometry/Named regions": "hot: x > 0.5",
            "Temperature": "450; hot: 750", "Material/Poisson ratio": 0.499}
    first = run({**case, "Time/End time": 0.5}, ranks=2)
    result = run(case, "--resume", output=first.directory)
    assert result["force"][-1] == approx(400, rel=2e-3)


def test_the_elastic_strain_goes_by_the_modulus_of_the_case(run, tmp_path):
    """Expected: the rows of the table, which was measured where E is 100 GPa."""
    (tmp_path / "t.csv").write_text("strain,stress\n0,0\n0.002,200\n0.004,230\n")
    result = run({**BAR, "Temperature": "500 degC", "Time/Step": 0.5,
                  "Material/Young modulus": "2e5 - 1e5 * (T - 293.15) / 480",
                  "Loading/Displacement": "left x: 0; bottom y: 0; top y: 0.004 * t"})
    assert result["force"] == approx([0, 200, 230])


@pytest.mark.parametrize("heading, sign, sense", [
    ("Engineering strain,Tensile stress", 1, 1), ("Dehnung,Technische Spannung", 1, 1),
    ("Compressive strain,Nominal stress", 1, -1), ("eng strain,eng stress", -1, -1)])
def test_engineering_values(run, tmp_path, heading, sign, sense):
    """Expected: the true curve from which the rows were made, at a constant volume."""
    rows = [(sense * np.expm1(sense * (p + s / E)), s * np.exp(-sense * (p + s / E)))
            for p, s in ((0, 400), (0.05, 500), (0.1, 600))]
    (tmp_path / "t.csv").write_text(heading + "".join(
        f"\n{sign * strain},{sign * stress}" for strain, stress in rows))
    assert run(pulled(560, 0.08))["force"][-1] == approx(560, rel=1e-3)


def flow_stress(plastic_strain):
    """Voce's law, which necks at a plastic strain of about 0.13."""
    return 700 - 300 * np.exp(-20 * plastic_strain)


def machine_log(seed, stiffness, heading):
    """With a slack, noise, a loop of unloading, a neck, and the rows after the fracture."""
    noise = np.random.default_rng(seed)
    plastic = np.concatenate([np.zeros(400), np.linspace(0, 0.3, 6000)])
    stress = np.concatenate([np.linspace(0, 400, 400), flow_stress(plastic[400:])])
    stress[1000:1040] *= 0.5 + 0.5 * np.abs(np.linspace(-1, 1, 40))
    plastic[1000:1040] = plastic[1000]
    force = stress * np.exp(-plastic - stress / E)
    strain = np.expm1(plastic + stress / E) + force * (1 / stiffness - 1 / E)
    strain += 4e-4 * np.minimum(stress / 20, 1)
    force[-20:] = 0
    rows = "".join(f'"{i / 10}","{100 * (e + noise.normal(0, 5e-6)):.5f}","{s * 0.05:.3f}",'
                   f'"{s + noise.normal(0, 0.5):.2f}"\r\n'
                   for i, (e, s) in enumerate(zip(strain, force)))
    return ('"Specimen properties : Width","10.0","mm"\r\n"Test : Rate","2","mm/min"\r\n\r\n'
            f'{heading}\r\n(s),(%),(kN),(MPa)\r\n{rows}')


@pytest.mark.parametrize("seed, stiffness, words", [
    (1, 190000, "Engineering"), (2, 225000, "Nominal"), (3, 30000, "Tensile")])
def test_the_log_of_a_testing_machine(run, tmp_path, seed, stiffness, words):
    """Expected: the law from which the log was made."""
    (tmp_path / "t.csv").write_text(machine_log(
        seed, stiffness, f"Time,{words} strain (Strain 1),Load,{words} stress"), "cp1252")
    case = pulled(flow_stress(0.08), 0.08)
    if words == "Tensile":
        assert "Table values are = engineering" in run.refuses(case)
        case["Material/Table values are"] = "engineering"
    result = run(case)
    assert result["force"][-1] == approx(flow_stress(0.08), rel=0.02 if seed == 3 else 0.005)
    assert result.summary["yield_strength"] == approx(flow_stress(0.002), rel=0.02)
    assert ("where the strain was measured" in result.summary["warnings"]) == (seed == 3)


def test_an_assessment_takes_the_proof_stress(run, tmp_path):
    """Expected: the stress at which Ramberg and Osgood's curve has 0.2% of plastic strain."""
    (tmp_path / "t.csv").write_text("strain,stress\n" + "".join(
        f"{s / 190000 + 0.002 * (s / 330) ** 8},{s}\n" for s in range(0, 520, 10)))
    assert run(pulled(100, 0)).summary["yield_strength"] == approx(330, rel=0.003)


def test_finite_strains_give_back_an_engineering_curve(run, tmp_path):
    """Expected: the force of the test at each of its strains."""
    strains, stresses = [400 / E, 0.02, 0.05, 0.1, 0.15], [400, 480, 540, 590, 610]
    (tmp_path / "t.csv").write_text("engineering strain,engineering stress\n0,0\n" + "".join(
        f"{strain},{stress}\n" for strain, stress in zip(strains, stresses)))
    result = run({**pulled(0, 0.1), **FINITE, "Time/Step": 0.1})
    assert result["force"][[2, 5, 10]] == approx(stresses[1:4], rel=1e-3)
