"""A timetable that is being edited. What a change would do is found by running the rules on only what it touches."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import chain
from operator import and_, or_

from scheduling.editing.attendance import Attendance, Torn
from scheduling.editing.changes import Change
from scheduling.editing.checks import Checker, exchanged
from solver import rules
from solver.messages import Message
from solver.occupancy import shared_weeks, weeks_of
from solver.preparation.locks import LEFT_TO_THE_SOLVER
from solver.problem import Lecture, Problem, Timetable
from solver.rules import BROKEN, LIMITS, OVER_RULES, Key, Violation
from solver.rules.blocks import matched
from solver.rules.standing import every_hour_is_placed_once
from solver.rules.violation import STUDENT_CLASHES
from solver.score import SUMS, ranks


@dataclass(frozen=True)
class Verdict:
    clashes: list[Violation]  # Hard rules that were not broken before.
    limits: list[Violation]  # Limits that it newly exceeds.
    deltas: Mapping[str, int]
    musts: list[Violation]  # That it breaks, or breaks further.
    unfinished: list[Violation]  # Musts that it breaks only until more lectures are placed.
    torn: Torn  # A clash of students costs, and is no obstacle.

    @property
    def obstacles(self) -> list[Violation]:
        """With any of these, the change is made only when it is forced."""
        return [*self.clashes, *self.musts]

    def key(self, order: str) -> tuple[int, ...]:
        return tuple(self.deltas.get(measure, 0) for measure in (BROKEN, *ranks(order)))


def sums_of(figures: Mapping[str, int]) -> dict[str, int]:
    """The ranks that add up several aims."""
    return {name: sum(figures.get(aim, 0) for aim in aims) for name, aims in SUMS.items()}


def is_clash(violation: Violation) -> bool:
    """A room or teacher still to be chosen is not one: locked lectures may leave them to the solver."""
    return violation.measure == BROKEN and violation.code not in LEFT_TO_THE_SOLVER


def courses(violation: Violation) -> set[str]:
    return {lecture.course for lecture in violation.lectures}


def no_worse(new: Violation, old: Violation) -> bool:
    """The same fault in the same place, even if it now names fewer lectures."""
    place, old_place = (
        (v.code, v.about, *map(v.message.values.get, ("name", "when", "day", "group", "room", "course")))
        for v in (new, old)
    )
    return (
        place == old_place and new.amount <= old.amount and (new.message == old.message or courses(new) <= courses(old))
    )


def met_before(problem: Problem, new: Violation, old: Sequence[Violation]) -> bool:
    """Whether these lectures already clashed there in all their weeks. A clash is told for each set of weeks apart."""

    def place(v: Violation) -> tuple[object, ...]:
        when = v.message.values["when"]
        while isinstance(when, Message) and "when" in when.values:
            when = when.values["when"]
        return v.about, when

    def weeks(v: Violation) -> int:
        return reduce(and_, (weeks_of(problem)[lecture.weeks] for lecture in v.lectures))

    if new.code != "clash":
        return False
    there = (v for v in old if v.code == "clash" and place(v) == place(new))
    covered = (weeks(v) for v in there if new.amount <= v.amount and courses(new) <= courses(v))
    return not weeks(new) & ~reduce(or_, covered, 0)


class WorkingTimetable:
    def __init__(self, problem: Problem, timetable: Timetable, booked: rules.Bookings | None = None) -> None:
        self.problem, self.timetable = problem, timetable
        self.booked = rules.bookings(problem, timetable) if booked is None else booked
        self.checker = Checker(problem, timetable, self.booked)
        self.attendance = Attendance(problem, timetable)
        self._judged: dict[tuple[Key, int, tuple[Lecture, ...]], list[Violation]] = {}

    @cached_property
    def room_use(self) -> Counter[str]:
        rooms = ((key[1], days) for key, days in self.booked.items() if key[0] == "room")
        return +Counter({room: sum(map(len, days.values())) for room, days in rooms})

    def day(self, key: Key, day: int) -> list[Lecture]:
        return self.booked[key].get(day, []) if key in self.booked else []

    def during(self, key: Key, lecture: Lecture) -> list[Lecture]:
        """A resource's lectures at the time of this one."""
        return [x for x in self.day(key, lecture.day) if shared_weeks(self.problem, x, lecture)]

    def _judge_day(self, key: Key, day: int, lectures: list[Lecture]) -> list[Violation]:
        case = key, day, tuple(lectures)
        if case not in self._judged:
            self._judged[case] = rules.judge_day(self.problem, key, day, lectures)
        return self._judged[case]

    def _violations(
        self, timetable: Timetable, days: rules.Bookings, lectures: tuple[Lecture, ...], change: Change
    ) -> list[Violation]:
        """On the touched days, which `days` holds, and in the touched weeks and staffing."""
        problem, found = self.problem, list[Violation]()
        for lecture in lectures:
            found += rules.judge_lecture(problem, timetable, lecture)
        for key, touched in days.items():
            for day, booked in touched.items():
                found += self._judge_day(key, day, booked)
            if key[0] == "teacher":
                week = [x for its in {**self.booked.get(key, {}), **touched}.values() for x in its]
                found += rules.weeks_are_limited(problem, problem.teacher[key[1]], week)
        for name in change.teachers:
            found += rules.teacher_knows_the_subject(problem, timetable, problem.course[name], ())
        affected = {*change.teachers.values(), *filter(None, map(self.timetable.teachers.get, change.teachers))}
        loads = rules.loads(problem, timetable) if affected else {}
        for name in affected:
            found += rules.loads_are_limited(problem, problem.teacher[name], loads[name])
            found += rules.one_course_per_group(problem, problem.teacher[name], loads[name], self.booked)
        return found

    def _surplus(self, change: Change) -> Iterator[Violation]:
        """A lecture that changes its weeks may be left without a block."""
        for name in dict.fromkeys(lecture.course for lecture in change.added):
            course, week = self.problem.course[name], rules.week_of(self.booked, ("course", name))
            then = exchanged(week, *([x for x in side if x.course == name] for side in change.sides))
            if len(matched(course, then)[1]) > len(matched(course, week)[1]):
                yield from (v for v in every_hour_is_placed_once(course, then) if v.measure == BROKEN)

    def judge(self, change: Change) -> Verdict:
        then = change.staffed(self.timetable)
        before: rules.Bookings = defaultdict(dict)
        after: rules.Bookings = defaultdict(dict)
        for staffed, lectures, edit in (
            (self.timetable, change.removed, list.remove),
            (then, change.added, list.append),
        ):
            for lecture in lectures:
                for key in rules.users(self.problem, staffed, lecture):
                    now = before[key].setdefault(lecture.day, self.day(key, lecture.day))
                    edit(after[key].setdefault(lecture.day, list(now)), lecture)
        old = self._violations(self.timetable, before, change.removed, change)
        new = self._violations(then, after, change.added, change)
        deltas: Counter[str] = Counter()
        for sign, violation in chain(((-1, v) for v in old), ((1, v) for v in new)):
            if violation.measure != BROKEN or is_clash(violation):
                deltas["over" if violation.measure in LIMITS else violation.measure] += sign * violation.amount
        use = Counter(lecture.room for lecture in change.added if lecture.room)
        use.subtract(lecture.room for lecture in change.removed if lecture.room)
        deltas["rooms"] = sum(
            bool(self.room_use[room] + more) - bool(self.room_use[room]) for room, more in use.items()
        )
        fresh = [v for v in new if v.measure in (BROKEN, *LIMITS) and not any(no_worse(v, o) for o in old)]
        if self.problem.weeks:
            fresh = [*(v for v in fresh if not met_before(self.problem, v, old)), *self._surplus(change)]
        limits = [v for v in fresh if v.measure != BROKEN and deltas["over"] > 0]
        ruled = self.checker.consequences(change)
        deltas.update(ruled.deltas, over=ruled.deltas[OVER_RULES])
        deltas[STUDENT_CLASHES], torn = self.attendance.effect(change)
        deltas.update(sums_of(deltas))
        return Verdict([v for v in fresh if is_clash(v)], limits, deltas, ruled.musts, ruled.unfinished, torn)
