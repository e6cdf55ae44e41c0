import pytest
from hypothesis import HealthCheck, settings

from tests.databases import new_database

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled_kernel():
    """Once, so that the servers which the tests start find it in the cache."""
    from solver.annealing.warmup import compile_kernel

    compile_kernel()


@pytest.fixture
def database(tmp_path, monkeypatch):
    """An empty one, of the kind under test, for the processes that the test starts."""
    with new_database(tmp_path / "data") as found:
        for name, value in found.env.items():
            monkeypatch.setenv(name, value)
        yield found
