import os
from functools import partial

import pytest
from commands import ENVIRONMENT, in_process
from staging import staged_shot


@pytest.fixture(autouse=True)
def _cached_bytecode(monkeypatch, tmp_path_factory):
    """Where Python is told to keep none, compiling Ease is half the time of each process."""
    folder = str(tmp_path_factory.getbasetemp() / "bytecode")
    for environment in (os.environ, ENVIRONMENT):
        monkeypatch.delitem(environment, "PYTHONDONTWRITEBYTECODE", raising=False)
        monkeypatch.setitem(environment, "PYTHONPYCACHEPREFIX", folder)


@pytest.fixture
def ease(capfd):
    """Run a command line; what any of its processes print is captured."""
    return partial(in_process, capfd)


@pytest.fixture
def shot(bpy, tmp_path):
    return staged_shot(bpy, tmp_path)
