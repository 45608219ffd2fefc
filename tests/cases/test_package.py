"""Configuring and installing."""

import os
import shutil
import subprocess

import pytest
from pytest import approx

from harness import ABAQUS_PEAK, BUILD, PLATE, ROOT


def test_installed_program_runs_and_plots(run, prefix):
    """Expected: the published peak of the Abaqus user element."""
    program = prefix / "bin/embrittle"
    assert str(BUILD) not in subprocess.run(["ldd", program], capture_output=True, text=True).stdout
    result = run({**PLATE, "Output/Fields": "true", "Output/Field interval": 0}, program=program)
    assert result.peak == approx(ABAQUS_PEAK, rel=0.015)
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
