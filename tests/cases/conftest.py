import os
import subprocess

import pytest

from harness import BUILD, Runner


def pytest_collection_modifyitems(config, items):
    if not os.environ.get("EMBRITTLE_LONG"):
        config.hook.pytest_deselected(items=[item for item in items if is_long(item)])
        items[:] = [item for item in items if not is_long(item)]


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
