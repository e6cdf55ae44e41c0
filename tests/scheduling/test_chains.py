"""Ways to make room: against exhaustive search, and through the page."""

import random
from dataclasses import replace
from itertools import product
from operator import ne

import pytest

from scheduling.editing.chains import Chainer
from scheduling.editing.crowding import crowded
from scheduling.editing.ejection import Move
from scheduling.editing.patterns import aimed
from scheduling.editing.proposals import TRAY, Mover
from scheduling.editing.working_timetable import WorkingTimetable
from scheduling.models import Run
from scheduling.services import store, terms
from solver.problem import Group, Lecture, Room, Rule, Timetable
from solver.score import score
from tests.builders import course, teacher, term
from tests.scheduling.test_working_timetable import applied

# Art can go only where Law is, if Law takes Maths' place, since Luis cannot come first.
ROW = term(
    *(course(f"G1 {subject}") for subject in ("Art", "Law", "Maths")),
    days=1,
    periods=3,
    groups=[Group("G1", "Engineering")],
    teachers=[teacher("Ana", "Art"), teacher("Luis", "Law", availability=("011",)), teacher("Eva", "Maths")],
)
IN_A_ROW = Timetable(
    tuple(Lecture(x.id, 0, period, 1, "R1") for period, x in enumerate(ROW.courses)),
    {"G1 Art": "Ana", "G1 Law": "Luis", "G1 Maths": "Eva"},
)


def ways(problem, timetable, lecture, day, period, own=None):
    return Chainer(WorkingTimetable(problem, timetable), lecture, problem.course if own is None else own, "GCT").ways(
        day, period
    )


def steps(chain):
    return [(new.course, new.period, new.room) for _old, new in chain.steps]


def random_week(rng):
    """Five lectures that are validly placed in four cells, under random charts and one random lock."""
    cells = list(product(range(2), range(2)))
    while True:
        charts = [tuple("".join(rng.choices("1110", k=2)) for _day in range(2)) for _who in range(3)]
        courses = [
            course(
                f"G{rng.randrange(2)} S{n}",
                rng.choice([1, 1, 2]),
                teachers=(f"T{rng.randrange(3)}",),
                max_per_day=rng.choice([1, 2]),
                needs_room=False,
            )
            for n in range(4)
        ]
        staff = [teacher(f"T{n}", availability=chart) for n, chart in enumerate(charts)]
        problem = term(*courses, days=2, periods=2, teachers=staff, one_course_per_group=False)
        lectures = [Lecture(x.id, *rng.choice(cells)) for x in courses for _hour in range(x.hours)]
        lectures[-1] = lectures[-1]._replace(locked=rng.random() < 0.3)
        found = score(problem, timetable := Timetable(tuple(lectures)))
        if len(lectures) <= 5 and not found.broken and not found.over:
            return problem, timetable, cells


@pytest.mark.parametrize("seed", range(25))
def test_the_first_chain_is_the_shortest_and_none_means_none(seed):
    problem, timetable, cells = random_week(random.Random(seed))
    first, *others = timetable.lectures
    for cell in (
        x for x in cells if all((y.course, y.day, y.period) != (first.course, *x) for y in timetable.lectures)
    ):
        choices = ([x] if x.locked else [x._replace(day=d, period=p) for d, p in cells] for x in others)
        weeks = (Timetable((first._replace(day=cell[0], period=cell[1]), *rest)) for rest in product(*choices))
        valid = [x for x in weeks if not (found := score(problem, x)).broken and not found.over]
        fewest = min(
            (sum(a != b for a, b in zip(x.lectures, timetable.lectures, strict=True)) for x in valid), default=None
        )
        offered = ways(problem, timetable, first, *cell)
        within = [chain for chain in offered.chains if not chain.verdict.limits]
        assert (within[0].moves if within else None, offered.no_moves and not within) == (fewest, fewest is None)
        for chain in offered.chains:
            assert not score(problem, applied(timetable, chain.change), timetable).broken


def random_fortnight(rng):
    """Four lectures in three cells, of which the last is a short day's only one."""
    cells, choices = (
        [(0, 0), (0, 1), (1, 0)],
        [(), ("odd",), ("even",), ("odd", "even"), ("odd", "even"), ("odd", "first")],
    )
    while True:
        courses = [
            course(
                f"G{rng.randrange(4) // 3} S{n}",
                hours,
                teachers=(f"T{rng.randrange(2)}",),
                max_per_day=rng.choice([1, 2]),
                needs_room=False,
                block_weeks=tuple(rng.choices(choices, k=hours)),
            )
            for n, hours in enumerate(rng.sample([1, 1, 2], 3))
        ]
        staff = [teacher("T0", availability=("".join(rng.choices("110", k=2)), "11")), teacher("T1")]
        problem = term(*courses, days=2, periods=2, teachers=staff, one_course_per_group=False)
        weeks = {"odd": "1010", "even": "0101", "first": "1100"}
        problem = replace(problem, weeks=weeks, bells={problem.days[1]: problem.periods[:1]})
        lectures = [Lecture(x.id, *rng.choice(cells), weeks=rng.choice(b.weeks)) for x in courses for b in x.wanted]
        lectures[-1] = lectures[-1]._replace(locked=rng.random() < 0.3)
        found = score(problem, timetable := Timetable(tuple(lectures)))
        if not found.broken and not found.over:
            return problem, timetable, cells


def compare_with_every_fortnight(seed):
    problem, timetable, cells = random_fortnight(random.Random(seed))
    (first, *others), working = timetable.lectures, WorkingTimetable(problem, timetable)

    def places(x):
        names = {name for block in problem.course[x.course].wanted for name in block.weeks}
        return [x] if x.locked else [x._replace(day=d, period=p, weeks=name) for d, p in cells for name in names]

    chainer = Chainer(working, first, problem.course, "GCT")
    for cell, name in product(cells, Mover(working, first, ("course", first.course)).patterns):
        if (target := aimed(first, *cell, name)) in timetable.lectures:
            continue
        weeks = (Timetable((target, *rest)) for rest in product(*map(places, others)))
        valid = [x for x in weeks if not (found := score(problem, x)).broken and not found.over]
        fewest = min((sum(map(ne, x.lectures, timetable.lectures)) for x in valid), default=None)
        offered = chainer.ways(*cell, name)
        within = [chain for chain in offered.chains if not chain.verdict.limits]
        assert (within[0].moves if within else None) == fewest
        assert not (offered.no_moves and valid)
        if valid and (place := chainer.week.place(target)):
            assert not crowded(chainer.week, Move(0, place), 0b1110)
        for chain in offered.chains:
            assert not score(problem, applied(timetable, chain.change), timetable).broken


@pytest.mark.slow
def test_under_weeks_too_the_first_chain_is_the_shortest_and_none_means_none():
    for seed in range(20):
        compare_with_every_fortnight(seed)


def test_a_lecture_gives_up_its_room_and_keeps_its_time():
    problem = term(course("G1 Art", rooms=("R1",), teachers=()), course("G2 Law", teachers=()), days=1, periods=2)
    timetable = Timetable((Lecture("G1 Art", 0, 0, 1, "R1"), Lecture("G2 Law", 0, 1, 1, "R1")))
    assert [("G1 Art", 1, "R1"), ("G2 Law", 1, "R2")] in map(
        steps, ways(problem, timetable, timetable.lectures[0], 0, 1).chains
    )


def test_lectures_that_a_must_ties_move_together():
    tied = Rule("same_time", courses=("G1 Art", "G2 Law"))
    problem = term(course("G1 Art", teachers=()), course("G2 Law", teachers=()), days=1, periods=3, rules=(tied,))
    timetable = Timetable((Lecture("G1 Art", 0, 0, 1, "R1"), Lecture("G2 Law", 0, 0, 1, "R2")))
    (chain,) = ways(problem, timetable, timetable.lectures[0], 0, 2).chains
    assert [step[:2] for step in steps(chain)] == [("G1 Art", 2), ("G2 Law", 2)]


def test_a_teacher_is_changed_only_when_moves_will_not_do():
    problem = replace(ROW, teachers=(*ROW.teachers, teacher("Sol", "Law")))
    assert not any(chain.change.teachers for chain in ways(problem, IN_A_ROW, IN_A_ROW.lectures[0], 0, 1).chains)
    held = replace(IN_A_ROW, lectures=(*IN_A_ROW.lectures[:2], IN_A_ROW.lectures[2]._replace(locked=True)))
    offered = ways(problem, held, held.lectures[0], 0, 1)
    assert (offered.no_moves, offered.proven) == (True, False)
    assert [chain.change.teachers for chain in offered.chains] == [{"G1 Law": "Sol"}]
    assert ways(ROW, held, held.lectures[0], 0, 1).proven


def test_other_programmes_lectures_stay():
    assert not ways(ROW, IN_A_ROW, IN_A_ROW.lectures[0], 0, 1, own={"G1 Art", "G1 Law"}).chains


def test_from_the_tray_with_a_teacher_still_to_be_chosen():
    timetable = Timetable(IN_A_ROW.lectures[1:], {"G1 Law": "Luis", "G1 Maths": "Eva"})
    (chain,) = ways(replace(ROW, rooms=(Room("R1"),)), timetable, Lecture("G1 Art", TRAY, 0), 0, 1).chains
    assert score(ROW, applied(timetable, chain.change)).complete


@pytest.fixture
def send(admin_client):
    version = terms.create(ROW, IN_A_ROW, None).current

    def post(page="edit", **values):
        version.refresh_from_db()
        data = {"revision": version.revision, "pick": version.lectures.first().pk, **values}
        return admin_client.post(f"/versions/{version.pk}/{page}/", data)

    post.periods = lambda: {x.course: x.period for x in store.read(version.term_id)[1].lectures}
    post.version = version
    return post


def test_a_chain_is_one_edit_and_only_for_the_timetable_that_it_was_offered_on(send):
    before, (offer,) = send.periods(), send(action="move", day=0, period=1).context["chains"]
    assert (send.periods(), offer["affected"]) == (before, "G1, Ana, Eva, Luis")
    assert "changed elsewhere" in send(action="chain", ticket=offer["ticket"][:-2]).context["refused"]
    send(action="chain", ticket=offer["ticket"])
    assert send.periods() == {"G1 Art": 1, "G1 Law": 2, "G1 Maths": 0}
    send(action="undo")
    assert send.periods() == before
    assert "changed elsewhere" in send(action="chain", ticket=offer["ticket"]).context["refused"]


def test_with_no_chain_the_longer_search_repairs_a_copy(send):
    send(action="lock", scope="lecture", pick=send.version.lectures.last().pk)
    before = send.periods()
    assert "It is proven that no chain" in send(action="move", day=0, period=1).text
    send("search-longer", action="move", day=0, period=1)
    run = Run.objects.get()
    assert (run.repair, send.periods()) == (True, before)
    assert Lecture("G1 Art", 0, 1, locked=True) in store.read(run.term_id, run.source)[1].lectures
