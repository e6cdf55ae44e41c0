"""The one description of what differs between two states of a term."""

from dataclasses import fields, replace

import pytest

from scheduling.differences import words
from scheduling.differences.difference import Difference, between
from scheduling.differences.states import State
from solver.problem import Lecture, Period, Rule
from solver.score import score
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE, ruled_term

BEFORE = State(EVERYTHING, EVERYTHING_TIMETABLE)


def with_lectures(changes, **others):
    lectures = (changes.get(n, x) for n, x in enumerate(EVERYTHING_TIMETABLE.lectures))
    return State(EVERYTHING, replace(EVERYTHING_TIMETABLE, lectures=tuple(filter(None, lectures)), **others))


def test_nothing_differs_from_itself():
    found = between(BEFORE, State(replace(EVERYTHING), EVERYTHING_TIMETABLE))
    assert not found and found.harmless


def test_time_teacher_and_room_are_counted_as_the_score_does_and_everyone_is_named():
    after = with_lectures(
        {1: Lecture("G1 Maths", 1, 0, 1, "R1"), 2: Lecture("G1+G2 Law", 0, 2, 1, "R1")},
        teachers={"G1 Maths": "Núñez", "G2 Química": "Vega"},
    )
    found, scored = between(BEFORE, after), score(EVERYTHING, after.timetable, EVERYTHING_TIMETABLE)
    assert found.counts == {"moved": scored.moved, "restaffed": scored.restaffed, "rehoused": scored.rehoused}
    assert words.counts(found) == "1 lecture at another time, 1 with another teacher, 1 in another room"
    assert (found.groups, found.teachers) == (("G1", "G2"), ("Núñez", "Ortiz", "Vega"))
    assert "Vega does not have the subject Química, which G2 Química needs." in map(str, found.faults)
    assert Difference.from_json(found.to_json()) == found


def test_losses_are_counted_and_come_first():
    held = State(EVERYTHING, replace(EVERYTHING_TIMETABLE, held_teachers=frozenset({"G2 Química"})))
    found = between(held, with_lectures({0: None, 5: Lecture("Staff meeting", 1, 3)}))
    assert found.counts == {"taken_out": 1, "unlocked": 1, "released": 1, "moved": 1}
    assert [course.subject for course in found.courses] == ["Maths", "Química", "Meeting"]
    assert found.figures["unplaced"] == (0, 2)


def test_a_rename_moves_nothing():
    rooms = (replace(EVERYTHING.rooms[0], id="Room 1"), *EVERYTHING.rooms[1:])
    courses = tuple(replace(x, rooms=("Hall", "Room 1")) if x.rooms else x for x in EVERYTHING.courses)
    lectures = tuple(x._replace(room="Room 1") if x.room == "R1" else x for x in EVERYTHING_TIMETABLE.lectures)
    after = State(replace(EVERYTHING, rooms=rooms, courses=courses), replace(EVERYTHING_TIMETABLE, lectures=lectures))
    found = between(BEFORE, after, {("room", "R1"): "Room 1"})
    [changes] = found.lists
    assert ([str(line) for _name, lines in changes.changed_lines for line in lines], found.courses) == (
        ["Name: R1 → Room 1"],
        (),
    )


def test_a_new_first_period_moves_nothing():
    def wider(item):
        return replace(item, availability=item.availability and tuple(f"0{day}" for day in item.availability))

    items = {kind: tuple(map(wider, getattr(EVERYTHING, kind))) for kind in ("rooms", "groups", "teachers", "courses")}
    problem = replace(EVERYTHING, periods=(Period("07:00", "08:00"), *EVERYTHING.periods), **items)
    lectures = tuple(x._replace(period=x.period + 1) for x in EVERYTHING_TIMETABLE.lectures)
    found = between(BEFORE, State(problem, replace(EVERYTHING_TIMETABLE, lectures=lectures)))
    assert (len(found.settings), found.lists, found.courses) == (1, (), ())


def other_than(value):
    if isinstance(value, bool):
        return not value
    return value + 1 if isinstance(value, int) else "Other" if isinstance(value, str) else value[1:] if value else (1,)


@pytest.mark.parametrize("kind", ["rooms", "groups", "teachers", "courses"])
def test_no_field_of_an_item_changes_unsaid(kind):
    problem = replace(ruled_term(), weeks={"odd": "10"})
    special = {"availability": ("0000", "0000"), "weeks": ("odd",), "block_weeks": ((), ("odd",))}
    item, *others = getattr(problem, kind)
    for field in fields(item):
        changed = replace(item, **{field.name: special.get(field.name) or other_than(getattr(item, field.name))})
        after = replace(problem, **{kind: (changed, *others)})
        assert between(State(problem), State(after)).lists, field.name


def test_rules_are_added_changed_and_removed():
    kept, eased, dropped = Rule("idle", groups="all", max=0), Rule("span", groups="all", max=2), Rule("ends_day")
    new = (replace(eased, max=3), kept, Rule("days", teachers="all", max=1, weight=2))
    [found] = between(*(State(replace(EVERYTHING, rules=x)) for x in ((kept, eased, dropped), new))).lists
    assert (found.added, found.changed, found.removed) == (1, 1, 1)


def test_the_changes_that_a_released_run_stored_still_read():
    change = {"template": "%(old)s → %(new)s", "values": {"old": "Mon", "new": "Tue"}}
    found = Difference.from_json(
        [{"subject": "Law", "groups": ["G1"], "teachers": [], "moved": 1, "changes": [change]}]
    )
    assert (found.counts, found.groups, str(found.courses[0].changes[0])) == ({"moved": 1}, ("G1",), "Mon → Tue")
