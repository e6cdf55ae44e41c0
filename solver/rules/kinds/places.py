"""Kinds that judge rooms and buildings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.derived import derived
from solver.messages import gettext_noop as _
from solver.problem import Course, Problem, Room, Rule
from solver.rules.kind import NONE, RANGE, JudgedLecture, Kind, RuleNumbers, ones, outside, per
from solver.rules.phrase import PERIODS, Phrase, Unit
from solver.rules.sketch import Flag, Sketch, Sum, flags_by

ROOMS_IN_A_WORD = 62


def in_rooms(rule: Rule, problem: Problem, course: Course, room: Room) -> int:
    return int(room.id not in (rule.rooms or ()))


def seats(rule: Rule, problem: Problem, course: Course, room: Room) -> int:
    return 0 if room.capacity is None else max(0, problem.headcount(course) - room.capacity)


@derived
def snuggest(problem: Problem, listed: tuple[str, ...], kind: str | None, students: int) -> int | None:
    """The seats of the smallest room that is known to hold so many, of those listed or else of the kind."""
    suited = (room for room in problem.rooms if (room.id in listed if listed else room.kind == kind))
    return min((x.capacity for x in suited if x.capacity is not None and x.capacity >= students), default=None)


def oversized(rule: Rule, problem: Problem, course: Course, room: Room) -> int:
    students = problem.headcount(course)
    least = snuggest(problem, course.rooms, course.room_kind, students) if students else None
    return int(least is not None and (room.capacity or 0) > 2 * least)


def rooms(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    count = lowest = highest = 0
    while lowest <= highest:
        seen = 0
        for i in range(len(lectures)):
            room = lectures[i].room
            highest = max(highest, room)
            if lowest <= room < lowest + ROOMS_IN_A_WORD:
                seen |= 1 << (room - lowest)
        count += ones(seen)
        lowest += ROOMS_IN_A_WORD
    return outside(rule, count)


def rooms_form(s: Sketch) -> Sum:
    return s.outside(sum(s.any_of(flags) for (room,), flags in flags_by(s.lectures, "room").items() if room != NONE))


def comes_from(lectures: Sequence[JudgedLecture], j: int) -> int:
    """The lecture before this one, if a journey between buildings lies between them."""
    here = lectures[j]
    for i in range(j - 1, -1, -1):
        if lectures[i].day != here.day or here.building == NONE or lectures[i].building == here.building:
            break
        if lectures[i].building != NONE:
            return i
    return NONE


def building_changes(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    amount = today = 0
    for j in range(len(lectures)):
        if comes_from(lectures, j) != NONE:
            today += 1
        if j + 1 == len(lectures) or lectures[j + 1].day != lectures[j].day:
            amount += per(rule, today)
            today = 0
    return outside(rule, amount) if rule.weekly else amount


def travel(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    amount = 0
    for j in range(len(lectures)):
        i = comes_from(lectures, j)
        if i != NONE:
            amount += outside(rule, max(0, lectures[j].period - lectures[i].end))
    return amount


def walking(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    amount = 0
    for j in range(len(lectures)):
        i = comes_from(lectures, j)
        if i != NONE and lectures[j].begins - lectures[i].ends < lectures[j].walk:
            amount += 1
    return amount


class Journey(NamedTuple):
    """It is made if `flag` is true: from one building at the end of a lecture, to another for a period."""

    flag: Flag
    day: int
    left: int
    ended: int
    building: int
    period: int


def journeys(s: Sketch, day: int) -> Iterator[Journey]:
    latest: dict[tuple[int, int], Flag] = {}  # By the building and the end of the last lecture so far.
    housed = (x for x in s.lectures if x.day == day and x.building != NONE)
    for (period, _course, building, end), flags in sorted(
        flags_by(housed, "period", "course", "building", "end").items()
    ):
        held = s.any_of(flags)
        for (left, ended), flag in latest.items():
            if left != building:
                yield Journey(s.all_of([flag, held]), day, left, ended, building, period)
        latest = {place: s.all_of([flag, s.negated(held)]) for place, flag in latest.items()}
        latest[building, end] = s.any_of([held, latest.get((building, end), 0)])


def building_changes_form(s: Sketch) -> Sum:
    return s.per(sum(x.flag for x in journeys(s, day)) for day in range(len(s.week)))


def travel_form(s: Sketch) -> Sum:
    found = (x for day in range(len(s.week)) for x in journeys(s, day))
    return sum(outside(s.rule, max(0, x.period - x.ended)) * x.flag for x in found)


def walking_form(s: Sketch) -> Sum:
    def is_late(x: Journey) -> bool:
        (begins, _ends), (_began, ended) = s.clock[x.day][x.period], s.clock[x.day][x.ended - 1]
        return begins - ended < s.walks[x.left][x.building]

    return sum(x.flag for day in range(len(s.week)) for x in journeys(s, day) if is_late(x))


KINDS = (
    Kind(
        name="in_rooms",
        words=_("only in the chosen rooms"),
        says=Phrase(_("have lectures only in %(rooms)s")),
        takes=("rooms",),
        needs=("rooms",),
        each_hour_in=in_rooms,
    ),
    Kind(
        name="seats",
        words=_("a seat for every student"),
        says=Phrase(_("have a seat for every student")),
        takes=(),
        each_hour_in=seats,
    ),
    Kind(
        name="rooms",
        words=_("different rooms"),
        says=Phrase(_("use %(amount)s"), Unit(_("room"), _("different rooms")), at_most={1: _("stay in one room")}),
        lectures=rooms,
        varying="room",
        reads=("room",),
        form=rooms_form,
    ),
    Kind(
        name="building_changes",
        words=_("changes of building"),
        says=Phrase(_("make %(amount)s"), Unit(_("change of building"), _("changes of building"))),
        takes=(*RANGE, "per"),
        lectures=building_changes,
        by_time=True,
        reads=("building",),
        pairwise=True,
        form=building_changes_form,
    ),
    Kind(
        name="travel",
        words=_("periods to change building"),
        says=Phrase(_("have %(amount)s to get from one building to another"), PERIODS),
        lectures=travel,
        by_time=True,
        reads=("building",),
        pairwise=True,
        form=travel_form,
    ),
    Kind(
        name="walking",
        words=_("time to walk between buildings"),
        version=3,
        says=Phrase(_("have time to walk from one building to the next")),
        takes=(),
        lectures=walking,
        by_time=True,
        reads=("building", "walk"),
        pairwise=True,
        form=walking_form,
    ),
    Kind(
        name="oversized",
        words=_("no room far too large"),
        version=3,
        says=Phrase(_("stay out of rooms with more than twice the seats of the smallest that would do")),
        takes=(),
        each_hour_in=oversized,
    ),
)
