from scheduling import limits
from scheduling.services import runs


def test_a_run_is_claimed_once(term):
    run = runs.request(term, None, term.current, order="GCT", seconds=1)
    assert runs.claim(run.pk, "one") is not None
    assert runs.claim(run.pk, "two") is None


def test_the_queue_has_a_limit(admin_client, term):
    for seconds in range(1, limits.QUEUED_RUNS + 2):
        response = admin_client.post(f"/versions/{term.current_id}/runs/", {"order": "GCT", "seconds": seconds})
    assert "30 runs are already waiting" in response.text
    assert term.runs.count() == limits.QUEUED_RUNS
