import signal

import pytest
from hypothesis import HealthCheck, settings
from support import SHARED

from sat2clique._kernel import native

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell's background job starts with Ctrl-C ignored, and the tests that press it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def shared():
    """The folder of public benchmark data, which is not part of the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the public data is not beside the checkout")
    return SHARED


@pytest.fixture(params=list(native.Vectors), ids=lambda level: level.name)
def vectors(request):
    """Run the test once on each vector path that this processor has."""
    if request.param.value > native.supported_vectors().value:
        pytest.skip(f"this processor has no {request.param.name}")
    native.limit_vectors(request.param)
    yield request.param
    native.limit_vectors(native.supported_vectors())
