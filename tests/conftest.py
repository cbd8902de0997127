from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test data, beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the outside test data (../shared) is not here")
    return SHARED


@pytest.fixture
def bpy():
    """Real Blender, with an empty scene."""
    module = pytest.importorskip("bpy")
    module.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return module
