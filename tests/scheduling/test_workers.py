"""When a silent worker counts as dead. tests/site/deployed has the same with real processes."""

from datetime import timedelta

from django.db.models.functions import Now

from scheduling.models import Run, Worker
from scheduling.services import runs, workers

BEAT, SILENCE = workers.BEAT.total_seconds(), workers.SILENCE.total_seconds()


def verdicts(times, heard=lambda _now: 0):
    watch = workers.Watch()
    return [now for now in times if watch.gone({"worker": heard(now)}, now)]


def test_a_worker_is_gone_once_it_has_been_watched_for_the_whole_wait():
    assert verdicts(range(30)) == [SILENCE]
    assert verdicts(range(300), heard=lambda now: now // BEAT) == []


def test_an_hour_asleep_leaves_most_of_the_wait():
    assert verdicts([0, *range(3600, 3630)]) == [3600 + SILENCE - 2 * BEAT]


def test_after_an_hour_asleep_neither_a_page_nor_a_new_worker_ends_the_run(admin_client, term):
    run = runs.claim(runs.request(term, None, term.current, order="GCT", seconds=60).pk, "asleep").run
    workers.beat("idle", ready=True)
    Worker.objects.update(heard=Now() - timedelta(hours=1))
    assert "No worker is running" not in admin_client.get(run.get_absolute_url()).text
    workers.beat("new", ready=True)
    runs.wake_forgotten("new")
    assert Run.objects.get().status == "running"
    assert {worker.name for worker in Worker.objects.all()} == {"asleep", "new"}
