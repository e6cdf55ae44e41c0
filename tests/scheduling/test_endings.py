"""How long a run lasts, why it ended, going on from it, and looking at it meanwhile."""

from dataclasses import replace

import pytest

from scheduling import limits
from scheduling.models import Run
from scheduling.services import runs, store, terms, workers
from solver.messages import Finding, say
from solver.options import Progress, Result
from solver.pipeline import solve
from solver.problem import Group, Lecture, Room, Timetable
from solver.score import score
from tests import builders
from tests.builders import course

PROBLEM = builders.term(
    course("E1 Maths", 2, teachers=(), max_per_day=2),
    course("S1 Law", 1, teachers=()),
    groups=[Group("E1", "Engineering"), Group("S1", "Science")],
    rooms=[Room("R1")],
)
HTMX = {"HX-Request": "true"}


def timetable(first, second, law=(1, 3)):
    """The first lecture is locked."""
    maths = (Lecture("E1 Maths", *first, 1, "R1", locked=True), Lecture("E1 Maths", *second, 1, "R1"))
    return Timetable((*maths, Lecture("S1 Law", *law, 1, "R1")))


CLASHING, GAPPED, TIGHT = timetable((0, 0), (1, 3)), timetable((0, 0), (0, 3)), timetable((0, 0), (0, 1))
STIRRED = timetable((0, 0), (0, 1), law=(1, 0))


@pytest.fixture
def term(db):
    return terms.create(PROBLEM, CLASHING, None)


class Working:
    """The newest run, in a worker's hands."""

    def __init__(self):
        self.job = runs.claim(Run.objects.first().pk, "worker")
        self.problem, self.options, self.start = self.job.prepare()
        self.address = self.job.run.get_absolute_url()

    def end(self, found, **how):
        self.job.finish(Result(found, score(self.problem, found, self.start), **how))
        return Run.objects.get(pk=self.job.run.pk)


def begin(client, term, **values):
    client.post(f"/versions/{term.current_id}/runs/", values)
    return Working()


def go_on(client, run):
    assert client.post(f"/runs/{run.pk}/keep-searching/").status_code == 302
    return Working()


def saved(run):
    return store.read(run.term_id, run.result)[1]


@pytest.mark.parametrize("mode", ["generate", "improve", "repair"])
@pytest.mark.parametrize(("typed", "expected"), [("", (1, limits.RUN_SECONDS)), (45, (None, 45))])
def test_a_run_has_patience_unless_it_has_a_time_limit(admin_client, term, mode, typed, expected):
    options = begin(admin_client, term, mode=mode, seconds=typed).options
    assert (options.patience, options.seconds) == expected


@pytest.mark.parametrize(("typed", "expected"), [("", (1, limits.RUN_SECONDS // 3)), (45, (None, 10))])
def test_so_have_the_runs_of_a_comparison(admin_client, term, typed, expected):
    admin_client.post(f"/versions/{term.current_id}/runs/", {"mode": "compare", "seconds": typed})
    assert list(term.runs.values_list("patience", "seconds")) == [expected] * 3


def test_the_bar_shows_the_patience_that_is_spent(admin_client, term):
    work = begin(admin_client, term)
    for waited in (0.75, 0.25):
        work.job.report(Progress("annealing", 5.0, {}, waited))
        assert f'<progress value="{waited}"' in admin_client.get(work.address, headers={"Accept-Language": "es"}).text


@pytest.mark.parametrize(
    ("how", "stopped", "words"),
    [
        ({"optimal": True}, True, "because it had proven"),
        ({"stalled": True}, False, "because it had stopped improving"),
        ({}, False, "because its time was up"),
        ({}, True, "stopped by hand"),
    ],
)
def test_a_run_says_why_it_ended_and_goes_on_unless_proven(admin_client, term, how, stopped, words):
    work = begin(admin_client, term)
    assert "can keep searching" in admin_client.post(f"{work.address}keep-searching/").text
    if stopped:
        admin_client.post(f"{work.address}stop/")
    version = work.end(TIGHT, **how).result
    assert (f"{work.address}keep-searching/" in admin_client.get(version.get_absolute_url()).text) != ("optimal" in how)
    page = admin_client.get(work.address).text
    assert words in page
    admin_client.post(f"{work.address}keep-searching/")
    assert ("Keep searching" in page, term.runs.count()) == ((False, 1) if "optimal" in how else (True, 2))


def test_keep_searching_has_the_order_scope_and_locks_and_more_patience(director_of, term):
    director = director_of("Engineering")
    work = begin(director, term, order="TCG")
    first = work.end(replace(GAPPED, lectures=(*GAPPED.lectures[:2], work.start.lectures[-1])), stalled=True)
    work = go_on(director, first)
    assert (work.options.order, work.options.patience, work.job.own) == ("TCG", 3, {"E1 Maths"})
    assert work.start.lectures[:2] == GAPPED.lectures[:2]
    work = go_on(director, work.end(work.start, stalled=True))
    assert work.options.patience == 9
    work.job.finish(solve(work.problem, work.options, work.start))
    last = Run.objects.first()
    assert (last.ending, last.figures["group_idle"], last.figures["moved"]) == ("proven", 0, 1)
    assert {GAPPED.lectures[0], GAPPED.lectures[2]} < set(saved(last).lectures)
    assert last.term.current == last.result

    director.user.programmes.set(term.programmes.filter(name="Science"))
    assert "no longer direct" in director.post(f"/runs/{first.pk}/keep-searching/").text


def test_a_repair_that_goes_on_counts_moves_from_what_it_was_to_mend(admin_client, term):
    first = begin(admin_client, term, mode="repair").end(STIRRED, stalled=True)
    second = go_on(admin_client, first).end(STIRRED, stalled=True)
    assert (first.figures["moved"], second.figures["moved"], second.changes) == (2, 2, first.changes)
    work = go_on(admin_client, second)
    work.job.finish(solve(work.problem, work.options, work.start))
    last = Run.objects.first()
    assert (last.ending, last.figures["moved"], last.term.current) == ("proven", 1, last.result)


def test_a_repair_that_goes_on_never_shows_or_keeps_a_worse_one(admin_client, term):
    told = (Finding("over_limit", say("About the earlier result.")),)
    work = go_on(admin_client, begin(admin_client, term, mode="repair").end(GAPPED, findings=told))
    work.job.report(Progress("annealing", 1.0, score(PROBLEM, STIRRED, CLASHING).figures()))
    work.job.keep(STIRRED)
    assert (Run.objects.first().figures["moved"], saved(Run.objects.first())) == (1, GAPPED)
    last = work.end(STIRRED, stalled=True)
    assert (last.figures["moved"], saved(last)) == (1, GAPPED)
    assert "About the earlier result." in admin_client.get(work.address).text


def test_a_repair_that_was_edited_goes_on_from_the_edit(admin_client, term):
    run = begin(admin_client, term, mode="repair").end(GAPPED)
    data = {"action": "lock", "scope": "lecture", "pick": run.result.lectures.all()[1].pk, "revision": 0}
    admin_client.post(f"/versions/{run.result_id}/edit/?by=group", data)
    assert go_on(admin_client, run).start.locks().lectures == tuple(
        x._replace(locked=True) for x in GAPPED.lectures[:2]
    )


def test_the_best_so_far_follows_the_run_to_its_end(admin_client, director_of, term):
    work, reader = begin(admin_client, term), director_of()
    address = f"{work.address}best-so-far/"
    assert address not in reader.get(work.address).text
    page = reader.get(address)
    assert "has not saved a timetable yet" in page.text
    assert "selected>E1</option>" in page.text
    for found, idle in ((GAPPED, 2), (TIGHT, 0)):
        version = work.job.keep(found)
        page = reader.get(address, {"seen": page.context["state"]}, headers=HTMX)
        assert "Provisional" in page.text
        assert f'id="group_idle">{idle}<' in page.text
        assert reader.get(address, {"seen": page.context["state"]}, headers=HTMX).status_code == 204
    assert address in reader.get(work.address).text
    assert admin_client.get(version.get_absolute_url()).status_code == 404

    work.end(STIRRED, stalled=True)
    last = reader.get(address, {"seen": page.context["state"]}, headers=HTMX).text
    assert "stopped improving" in last
    assert not any(words in last for words in ("Provisional", "hx-get", "Keep searching"))
    assert admin_client.get(version.get_absolute_url()).context["view"].editor.timetable == STIRRED


@pytest.mark.parametrize("checkpoint", [False, True])
@pytest.mark.parametrize("words", ["The fault is ours", "The worker stopped", "See why the run failed"])
def test_the_best_so_far_when_the_run_breaks_off(admin_client, term, checkpoint, words):
    work = begin(admin_client, term)
    if checkpoint:
        work.job.keep(GAPPED)
    if "worker" in words:
        workers.retire("worker")
    else:
        work.job.fail([Finding("contradiction", say("Two locks clash."))] if "why" in words else ())
    page = admin_client.get(f"{work.address}best-so-far/", {"by": "teacher"}).text
    assert words in page
    assert "hx-get" not in page
    assert ("Open the timetable" in page) == ("Keep searching" in page) == checkpoint
