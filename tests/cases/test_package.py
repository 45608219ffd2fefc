"""The installed package, and the two ways to extend it."""

import os
import shutil
import subprocess
from math import pi, sqrt

import pytest
from pytest import approx

from harness import BUILD, E, GC, PLATE, ROOT, read_rows


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", folder], check=True,
                   capture_output=True)
    return folder


def build_example(prefix, name, tmp_path):
    source = shutil.copytree(prefix / "share/embrittle/examples" / name, tmp_path / name)
    subprocess.run(["cmake", "-S", source, "-B", source / "build", f"-DCMAKE_PREFIX_PATH={prefix}"],
                   check=True)
    subprocess.run(["cmake", "--build", source / "build"], check=True)
    return source


def test_installed_program_runs_and_plots(run, prefix):
    """Expected: the reference solver's peak for the plate; see benchmarks/README.md."""
    program = prefix / "bin/embrittle"
    assert str(BUILD) not in subprocess.run(["ldd", program], capture_output=True, text=True).stdout
    result = run({**PLATE, "Output/Fields": "true", "Output/Field interval": 0}, program=program)
    assert result.peak == approx(566, rel=0.02)
    subprocess.run([prefix / "bin/embrittle-plot", result.directory], check=True)
    assert (result.directory / "pictures/crack.png").exists()


def configuring_error(tmp_path, version, features, more=""):
    (tmp_path / "deal.IIConfigVersion.cmake").write_text(
        f"set(PACKAGE_VERSION {version})\nif({version} VERSION_GREATER_EQUAL 9.4)\n"
        "set(PACKAGE_VERSION_COMPATIBLE TRUE)\nendif()\n")
    (tmp_path / "deal.IIConfig.cmake").write_text(
        "".join(f"set(DEAL_II_WITH_{name} ON)\n" for name in features.split()) + more)
    cmake = subprocess.run(["cmake", "-S", ROOT, "-B", tmp_path / "build",
                            f"-DDEAL_II_DIR={tmp_path}", f"-DCMAKE_FIND_ROOT_PATH={tmp_path}",
                            "-DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY",
                            "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY"],
                           capture_output=True, text=True)
    assert cmake.returncode != 0
    return " ".join(cmake.stderr.split())


def test_configuring_names_the_features_that_deal_ii_lacks(tmp_path):
    assert "DEAL_II_WITH_P4EST, DEAL_II_WITH_TRILINOS." in configuring_error(
        tmp_path, "9.5.0", "MPI LAPACK MUPARSER")


def test_configuring_names_an_old_deal_ii(tmp_path):
    assert "deal.II 9.3.2 was found, but 9.4" in configuring_error(tmp_path, "9.3.2", "")


def test_configuring_names_the_packages_that_trilinos_lacks(tmp_path):
    for header in ("Teuchos_ParameterList.hpp", "Epetra_FECrsMatrix.h"):
        (tmp_path / header).touch()
    assert "lacks ML, Amesos." in configuring_error(
        tmp_path, "9.5.0", "MPI LAPACK MUPARSER P4EST TRILINOS",
        f"set(DEAL_II_INCLUDE_DIRS {tmp_path})\nmacro(deal_ii_initialize_cached_variables)\n"
        "endmacro()\n")


@pytest.mark.parametrize("version, installs", [("9.3.2-1", False), ("(none)", False),
                                               ("9.5.1-2build3", True)])
def test_scripts_look_before_they_install(tmp_path, version, installs):
    for name, body in {"apt-cache": f"echo '  Candidate: {version}'", "apt-get": 'echo "apt $1"',
                       "dpkg-query": "exit 1", "id": "echo 0"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    if not shutil.which("dpkg"):
        pytest.skip("The scripts install on Debian and Ubuntu only.")
    shell = subprocess.run(
        ["bash", "-c", "source scripts/common.sh; echo cores $cores; install_packages"], cwd=ROOT,
        env={"PATH": f"{tmp_path}:{os.environ['PATH']}", "OMP_NUM_THREADS": "1"},
        capture_output=True, text=True)
    assert f"cores {len(os.sched_getaffinity(0))}\n" in shell.stdout
    assert ("apt install" in shell.stdout, shell.returncode == 0) == (installs, installs)
    assert ("set DEAL_II_DIR" in shell.stderr) != installs


def test_plugin(run, prefix, tmp_path):
    """Expected: a uniform bar with the tube's section of 5 pi, and Gc / 2^C = Gc / 4."""
    source = build_example(prefix, "plugin", tmp_path)
    result = run(source / "tube.prm", program=prefix / "bin/embrittle", ranks=2)
    # With g = (1 - phi)^3, the stress is sqrt(2 E Gc phi / 3 l) (1 - phi)^2, largest at phi = 1/5.
    assert result.peak == approx(5 * pi * sqrt(2 * E * GC / 4 / 15) * 0.64, rel=0.005)
    assert result["mean_toughness"] == approx(0.25)
    assert result["cells"][0] == 12 * 4 + 4  # of 4 x 4 cells, the outer ones are split
    assert "nowhere.so" in run.refuses({**PLATE, "Additional shared libraries": "nowhere.so"})


def test_own_main_keeps_adaptivity_restart_and_studies(run, prefix, tmp_path):
    """Expected: a sealed body holds all the hydrogen that is made. Diffusion is fast, so the plate
    fails at one content whatever the rate."""
    source = build_example(prefix, "own_main", tmp_path)
    case, how = source / "irradiated.prm", {"program": source / "build/irradiated"}
    first = run(case, "--set", "Time/End time=1000", **how)
    result = run(case, "--resume", output=first.directory, ranks=2, **how)
    assert result.summary["status"] == "broke"
    assert result["cells"][-1] > 2 * result["cells"][0]
    assert result["hydrogen_content"] == approx(1e-4 * result["time"], rel=1e-6)
    sweep = run(case, "--set", "Study/Type=sweep", "--set", "Study/Parameter=rate",
                "--set", "Study/Values=1e-4; 2e-4", **how)
    slow, fast = (float(row["failure_time"]) for row in read_rows(sweep.directory / "study.csv"))
    assert slow == approx(2 * fast, rel=0.02)
