import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled_kernel():
    """Once, so that the servers which the tests start find it in the cache."""
    from solver.annealing.warmup import compile_kernel

    compile_kernel()
