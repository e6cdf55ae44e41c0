"""What a change does to the director's own rules, found by running only the checks that it touches."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain

from scheduling.editing.changes import Change
from scheduling.editing.mending import Waiting, could_be_mended
from solver import rules
from solver.problem import Block, Lecture, Problem, Timetable
from solver.rules import OVER_RULES, WISHES, Key, Violation
from solver.rules.judging import Judge, Part
from solver.rules.sets import Check, rulebook

Time = tuple[int, int, int, str | None]


def time_of(lecture: Lecture) -> Time:
    return lecture.day, lecture.period, lecture.length, lecture.weeks


def reads_rooms(check: Check) -> bool:
    return bool(check.kind.each_hour_in) or not {"room", "building"}.isdisjoint(check.kind.reads)


def touched_checks(problem: Problem, courses: Collection[str], staffings: Sequence[Timetable]) -> list[Check]:
    """Those that a change to these courses can affect, under any of these choices of teachers."""

    def teachers(name: str) -> list[str]:
        return [who for staffed in staffings for who in staffed.staff(problem.course[name])]

    def has_any(check: Check, names: Iterable[str]) -> bool:
        return any(n in check.courses and (check.teacher is None or check.teacher in teachers(n)) for n in names)

    book, groups = rulebook(problem), [group for name in courses for group in problem.course[name].groups]
    keys = [("course", name) for name in courses] + [("group", group) for group in groups]
    keys += [("teacher", who) for name in courses for who in teachers(name)]
    neighbours = {*courses, *(name for group in groups for name in book.curricula[group])}
    watching = dict.fromkeys(check for key in keys for check in book.watching.get(key, ()))
    return [check for check in watching if has_any(check, neighbours if "followed" in check.kind.reads else courses)]


@dataclass
class Consequences:
    deltas: Counter[str] = field(default_factory=Counter)
    musts: list[Violation] = field(default_factory=list)  # Broken, or broken further.
    unfinished: list[Violation] = field(default_factory=list)  # The same, but lectures in the tray can mend them.


class Checker:
    """One timetable's checks. What it works out about the timetable serves every change that is tried on it."""

    def __init__(self, problem: Problem, timetable: Timetable, booked: rules.Bookings) -> None:
        self.problem, self.timetable, self.booked = problem, timetable, booked
        self.judge = Judge(problem, timetable, partial(rules.week_of, booked))
        self._sets: dict[Check, tuple[list[str], list[Lecture]]] = {}
        self._parts: dict[tuple[Check, tuple[Lecture, ...]], list[Part]] = {}
        self._touched: dict[tuple[tuple[str, ...], tuple[tuple[str, str], ...]], list[Check]] = {}
        self._times: dict[Check, dict[Time, list[Lecture]]] = {}
        self._waiting: dict[str, list[Block]] = {}

    def set_of(self, check: Check) -> tuple[list[str], list[Lecture]]:
        if check not in self._sets:
            courses = self.judge.members(check)
            self._sets[check] = courses, self.judge.lectures(courses)
        return self._sets[check]

    def touched(self, courses: Iterable[str], teachers: Mapping[str, str]) -> list[Check]:
        case = tuple(dict.fromkeys((*courses, *teachers))), tuple(teachers.items())
        if case not in self._touched:
            self._touched[case] = touched_checks(self.problem, case[0], (self.timetable, Timetable((), teachers)))
        return self._touched[case]

    def judge_after(self, change: Change) -> Judge:
        @cache
        def week_of(key: Key) -> list[Lecture]:
            def is_its(x: Lecture) -> bool:
                return key[1] in ((x.course,) if key[0] == "course" else self.problem.course[x.course].groups)

            return exchanged(rules.week_of(self.booked, key), *(filter(is_its, side) for side in change.sides))

        judge = Judge(self.problem, change.staffed(self.timetable), week_of)
        if not change.teachers:
            judge.loads = self.judge.loads
        return judge

    def by_time(self, check: Check) -> dict[Time, list[Lecture]]:
        if check not in self._times:
            self._times[check] = {}
            for lecture in self.set_of(check)[1]:
                self._times[check].setdefault(time_of(lecture), []).append(lecture)
        return self._times[check]

    def near(self, check: Check, gone: list[Lecture], come: list[Lecture]) -> list[Lecture]:
        """The set's lectures on which the change in its amount depends. A set may be the whole term."""
        kind = check.kind
        if kind.lectures:
            return self.set_of(check)[1]
        if kind.each_start or kind.each_hour_in:
            return gone
        times = self.by_time(check).items()
        if kind.each_period:
            cells = {(x.day, period) for x in (*gone, *come) for period in x.periods}
            return [x for _time, its in times if any((its[0].day, p) in cells for p in its[0].periods) for x in its]
        # These kinds see only which periods are busy, so one lecture stands for all that stay at its time and weeks.
        leaving, days = Counter(map(time_of, gone)), {x.day for x in (*gone, *come)}
        whole_week = kind.week or check.numbers.weekly
        staying = (its[0] for time, its in times if (whole_week or time[0] in days) and len(its) > leaving.get(time, 0))
        return [*staying, *gone]

    def left_in_the_tray(self, courses: Sequence[str], placed: Lecture) -> list[Waiting]:
        """Shortest first. Those that can be held in the weeks of the one just placed are."""
        found = []
        for name in courses:
            course, week = self.problem.course[name], partial(self.judge.week_of, ("course", name))
            if name not in self._waiting:
                self._waiting[name] = rules.missing_blocks(course, week())
            blocks = rules.missing_blocks(course, [*week(), placed]) if name == placed.course else self._waiting[name]
            found += [(name, length, placed.weeks if placed.weeks in its else its[0]) for length, its in blocks]
        return sorted(found, key=lambda item: item[1])

    def is_a_step(self, check: Check, change: Change, then: Judge, lectures: list[Lecture], allowed: int) -> bool:
        """Taking a lecture out is a step in moving it, and placing one may be a step in building a week."""
        if not change.places:
            return not change.added
        waiting = self.left_in_the_tray(then.members(check), change.added[0])
        return could_be_mended(then, check, lectures, change.added[0], waiting, allowed)

    def compare(self, check: Check, change: Change, then: Judge) -> tuple[list[Part], list[Part], list[Lecture]]:
        """The check's parts before and after, as far as they can differ, and the lectures judged after."""

        def counts(judge: Judge, x: Lecture) -> bool:
            staff = judge.staffed.staff(self.problem.course[x.course])
            return x.course in check.courses and (check.teacher is None or check.teacher in staff)

        courses = self.set_of(check)[0]
        gone = [x for x in change.removed if counts(self.judge, x)]
        come = [x for x in change.added if counts(then, x)]
        before = self.near(check, gone, come)
        case = check, tuple(before)
        if case not in self._parts:
            self._parts[case] = list(self.judge.parts(check, courses, before))
        # Lectures at one time are read course by course.
        after = sorted(exchanged(before, gone, come), key=lambda x: check.courses[x.course])
        members = then.members(check) if change.teachers else courses
        return self._parts[case], list(then.parts(check, members, after)), after

    def room_costs(self, change: Change, checks: Iterable[Check]) -> Counter[str]:
        """Of these checks alone. It is for comparing changes that differ only in a room."""
        then, costs = self.judge_after(change), Counter[str]()
        for check in checks:
            costs[measure(check)] += total(self.compare(check, change, then)[1]) * (check.rule.weight or 1)
        return costs

    def consequences(self, change: Change) -> Consequences:
        found = Consequences()
        checks = self.touched((x.course for x in chain(*change.sides)), change.teachers)
        if change.keeps_times and not change.teachers:
            checks = list(filter(reads_rooms, checks))
        if not checks:
            return found
        then, worse, rises = self.judge_after(change), list[Violation](), Counter[int | None]()
        for check in checks:
            old, new, lectures = self.compare(check, change, then)
            rise = total(new) - total(old)
            found.deltas[measure(check)] += rise * (check.rule.weight or 1)
            if check.rule.weight is not None or not rise:
                continue
            if rise > 0:
                mendable = self.is_a_step(check, change, then, lectures, total(old))
                (found.unfinished if mendable else worse).extend(faults(then, check, old, new))
                if mendable:
                    continue
            rises[check.number] += rise
        found.musts = [violation for violation in worse if rises[violation.rule] > 0]
        return found


def measure(check: Check) -> str:
    return OVER_RULES if check.rule.weight is None else WISHES


def total(parts: Iterable[Part]) -> int:
    return sum(part[0] for part in parts)


def exchanged(lectures: Iterable[Lecture], gone: Iterable[Lecture], come: Iterable[Lecture]) -> list[Lecture]:
    found = list(lectures)
    for lecture in gone:
        found.remove(lecture)
    return [*found, *come]


def faults(judge: Judge, check: Check, old: list[Part], new: list[Part]) -> Iterator[Violation]:
    """One for each day on which a must's amount has risen."""
    rises = Counter[int | None]()
    for sign, parts in ((1, new), (-1, old)):
        for amount, day, _lectures in parts:
            rises[day] += sign * amount
    for day, rise in (+rises).items():
        lectures = tuple(x for amount, its_day, its in new if amount and its_day == day for x in its)
        about = check.person.key if check.person else ("course", next(iter(check.courses), ""))
        message = judge.message(check, about[1] if check.person or len(check.courses) == 1 else "", day)
        yield Violation("rule", OVER_RULES, message, about, lectures, rise, check.number)
