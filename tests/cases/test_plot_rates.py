"""plot --rates, which has the program read the table."""

import shutil
import subprocess
import sys

import pytest
from pytest import approx

from harness import PROGRAM, ROOT
from plot_inputs import Report, write_run, write_table

from embrittle_plot.command_line import main
from embrittle_plot.measured_rates import read_rates


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("EMBRITTLE", str(PROGRAM))
    write_table(write_run(tmp_path / "run") / "crack_growth.csv",
                {"stress_intensity_range": [10, 20], "growth_per_cycle": [0.1, 0.4]})
    return tmp_path / "run"


def drawn_tests(folder, *options):
    curves = Report(folder, "--rates", *map(str, options)).readings[0][0]["curves"]
    return [point[2:] for curve in curves if curve["name"] == "Tests" for point in curve["points"]]


@pytest.mark.parametrize("heading, factors", [
    ("dK,da/dN", [1, 1]), ("ΔK [MPa·m^0.5],Crack growth rate (µm/Cycle)", [1, 1e-3]),
    ("Delta K (ksi√in),da/dN (in/cycle)", [1.0988, 25.4]), ("dK_MPa_sqrt_m,dadN (m)", [1, 1e3]),
    ("dK,da/dN\nMPa√m,nm/cycle", [1, 1e-6]), ("stress_intensity_range,growth_per_cycle", [1, 1])])
def test_program_converts_the_unit_of_a_heading(tmp_path, heading, factors):
    (tmp_path / "tests.csv").write_text(heading + "\n1,1\n", encoding="utf-8")
    assert list(read_rates(str(PROGRAM), tmp_path / "tests.csv")[0]) == approx(factors, rel=1e-4)


def test_program_reads_a_table_from_windows_and_its_notes_are_passed_on(folder, capsys):
    file = folder / "my $tests; 1.csv"
    file.write_bytes("dK;da/dN (µm/cycle)\r\n12,5;200\r\nrun-out;\r\n".encode("cp1252"))
    assert drawn_tests(folder, file) == [["12.5", "0.2"]]
    assert "left out" in capsys.readouterr().err


def test_program_takes_the_columns_that_are_named(folder, capsys):
    file = folder / "tests.csv"
    file.write_text("first,second,third\n7,0.2,12\n")
    assert main([str(folder), "--rates", str(file)]) == 2
    line, = capsys.readouterr().err.splitlines()
    assert "-column" in line and "Range column" not in line and "Rate column" not in line
    assert drawn_tests(folder, file, "--range-column", "third", "--rate-column", "second") == [
        ["12", "0.2"]]


@pytest.mark.parametrize("text", [None, "", "dK,da/dN (mm/s)\n1,1\n", "dK,da/dN\n0,0\n"])
def test_program_refuses_a_bad_table(folder, capsys, text):
    if text is not None:
        (folder / "tests.csv").write_text(text)
    assert main([str(folder), "--rates", str(folder / "tests.csv")]) == 2
    line, = capsys.readouterr().err.splitlines()
    assert "tests.csv" in line and not (folder / "report.html").exists()


def stand_in(file, script):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(f"#!/bin/sh\n{script}\n")
    file.chmod(0o755)
    return file


def test_the_arguments_reach_the_reader_as_they_are(folder, monkeypatch, capsys):
    monkeypatch.setenv("EMBRITTLE", str(stand_in(folder / "reader", """
        printf '%s|' "$@" >&2; printf 'stress_intensity_range,growth_per_cycle\\n12,0.2\\n'""")))
    assert drawn_tests(folder, "a $b.csv", "--rate-column", "c; d") == [["12", "0.2"]]
    assert capsys.readouterr().err == "--print-rates|a $b.csv|--set|--rate-column=c; d|"


@pytest.mark.parametrize("script, words", [
    ("echo 'Note: x.\nError: Two fit. Set Rate column.' >&2; exit 2",
     "plot: Two fit. Set --rate-column."),
    ("exit 1", "ended with status 1"), ("echo hello", "printed no table"),
    (None, "which is not a program")])
def test_a_reader_that_fails_gives_one_line(folder, monkeypatch, capsys, script, words):
    monkeypatch.setenv("EMBRITTLE", str(folder / "reader"))
    if script:
        stand_in(folder / "reader", script)
    assert main([str(folder), "--rates", "tests.csv"]) == 2
    line, = capsys.readouterr().err.splitlines()
    assert words in line


def test_columns_need_a_table(folder, capsys):
    assert main([str(folder), "--rate-column", "rate"]) == 2
    assert "need --rates" in capsys.readouterr().err


def test_the_order_in_which_the_reader_is_sought(folder, tmp_path, monkeypatch):
    checkout = tmp_path / "checkout"
    shutil.copytree(ROOT / "scripts", checkout / "scripts")
    (checkout / "CMakeLists.txt").touch()
    (checkout / "build-a/embrittle").mkdir(parents=True)  # as test_on_debian leaves it
    monkeypatch.delenv("EMBRITTLE")
    monkeypatch.setenv("PATH", str(checkout / "bin"))

    def error():
        return subprocess.run([sys.executable, checkout / "scripts/plot", folder, "--rates", "x"],
                              capture_output=True, text=True).stderr

    assert "set EMBRITTLE" in error()
    for place in ("bin", "build-b", "build", "scripts"):
        stand_in(checkout / place / "embrittle", f"echo 'Error: {place}' >&2; exit 2")
        assert error() == f"plot: {place}\n"
