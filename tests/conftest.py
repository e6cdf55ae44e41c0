import pytest
from hypothesis import HealthCheck, settings

from tests.databases import new_database
from tests.processes import puvtt

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

DATABASE_FIXTURES = {"db", "transactional_db", "database", "migrated"}


def pytest_addoption(parser):
    parser.addoption("--database-only", action="store_true", help="only what another kind of database could change")


def touches_the_database(test):
    return bool(DATABASE_FIXTURES.intersection(test.fixturenames) or test.get_closest_marker("django_db"))


@pytest.hookimpl(tryfirst=True)  # Before -m selects by the marks.
def pytest_collection_modifyitems(config, items):
    for test in items:
        if "migrated" in test.fixturenames:  # It starts a server.
            test.add_marker("slow")
    if config.getoption("--database-only"):
        config.hook.pytest_deselected(items=[test for test in items if not touches_the_database(test)])
        items[:] = filter(touches_the_database, items)


@pytest.fixture(scope="session")
def compiled_kernel():
    """Once, so that the workers which the tests start find it in the cache."""
    from solver.annealing.warmup import compile_kernel

    compile_kernel()


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """A database with every table and no rows, for others to start from."""
    with new_database(tmp_path_factory.mktemp("migrated")) as found:
        puvtt("manage", "migrate", "--skip-checks", env=found.env)
        yield found


@pytest.fixture
def database(tmp_path, monkeypatch):
    """An empty one, of the kind under test, for the processes that the test starts."""
    with new_database(tmp_path / "data") as found:
        for name, value in found.env.items():
            monkeypatch.setenv(name, value)
        yield found
