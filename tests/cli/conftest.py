from functools import partial

import pytest
from commands import cached_bytecode, in_process  # noqa: F401
from staging import staged_shot


@pytest.fixture
def ease(capfd):
    """Run a command line; what any of its processes print is captured."""
    return partial(in_process, capfd)


@pytest.fixture
def shot(bpy, tmp_path):
    return staged_shot(bpy, tmp_path)
