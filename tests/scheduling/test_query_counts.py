import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.requests import director_requests
from scheduling.services import terms
from solver.options import Options
from solver.pipeline import solve
from solver.sample import sample_term

MOST = 45


@pytest.mark.django_db
def test_no_request_makes_more_queries_on_a_larger_term(admin_client):
    counts = []
    for programmes in (1, 3):
        problem = sample_term(programmes=programmes)
        term = terms.create(problem, solve(problem, Options(seconds=0.5)).timetable, None)
        counts.append({})
        for name, request in director_requests(admin_client, term).items():
            with CaptureQueriesContext(connection) as queries:
                assert request().status_code == 200
            counts[-1][name] = len(queries)
    assert counts[0] == counts[1]
    assert max(counts[0].values()) <= MOST, counts[0]
