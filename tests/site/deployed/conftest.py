from dataclasses import replace
from itertools import count

import pytest

from benchmarks.visitor import Visitor
from scheduling.exchange import term_file
from solver.problem import Timetable
from tests.processes import Server


class Administrator(Visitor):
    names = count()

    def add(self, problem, timetable=None):
        named = replace(problem, name=f"Term {next(self.names)}")
        return self.import_term(term_file.write(named, timetable or Timetable()))

    def status(self, run):
        return self.get(run.path).find(r'data-status="(\w+)"')


@pytest.fixture
def serve(database, migrated, compiled_kernel):
    """Start a server, and be logged in to it."""
    servers = []

    def start(*arguments, **options):
        if not database.tables():
            database.start_from(migrated)
        servers.append(server := Server(database.data, *arguments, **options))
        server.administrator = Administrator(server.address)
        if "token" in server.printed:
            server.administrator.set_up(server.printed)
        else:
            server.administrator.log_in("administrator")
        return server

    yield start
    for server in servers:
        server.__exit__()
    assert not any("Traceback" in line for server in servers for line in server.output)
