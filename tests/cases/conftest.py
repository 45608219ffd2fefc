import os
import subprocess
import tempfile

import pytest

from harness import BUILD, Runner


def pytest_collection_modifyitems(config, items):
    if not os.environ.get("EMBRITTLE_LONG"):
        config.hook.pytest_deselected(items=[item for item in items if is_long(item)])
        items[:] = [item for item in items if not is_long(item)]


@pytest.fixture(scope="session", autouse=True)
def own_mpi_folder():
    """Open MPI's runs share a folder, which one may remove while that of another group starts."""
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("OMPI_MCA_orte_tmpdir_base", folder)
        yield


def is_long(item):
    return item.get_closest_marker("long") is not None


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", folder], check=True,
                   capture_output=True)
    return folder
