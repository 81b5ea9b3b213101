"""Settings shared by every test."""

import kit
import pytest
from hypothesis import HealthCheck, settings
from stage import Stage

# The same examples on every run, and no verdict that depends on how busy the machine is.
settings.register_profile(
    "repeatable", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


@pytest.fixture
def make():
    """`kit.build`, and a failed test if the models saw a broken rule."""
    benches = []

    def make(*args, **keywords):
        rig = kit.build(*args, **keywords)
        benches.append(rig.bench)
        return rig

    yield make
    for bench in benches:
        bench.assert_clean()


@pytest.fixture
def stage(request):
    """A `Stage` for the test's `runtime` and `transport` parameters, checked as `make` is."""
    parameters = request.node.callspec.params
    stage = Stage(parameters["runtime"], parameters.get("transport", "BitBangTransport"))
    yield stage
    stage.close()
    stage.bench.assert_clean()
