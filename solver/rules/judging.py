"""By how much a timetable breaks the director's own rules."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.occupancy import alike_weeks, periods_of, weeks_of
from solver.problem import Lecture, Problem, Resource, Timetable
from solver.rules.kind import NONE, Day, JudgedLecture, after_a_pause, gaps, outside
from solver.rules.sentences import sentence
from solver.rules.sets import Check, Key, rulebook
from solver.rules.violation import OVER_RULES, WISHES, Violation

Part = tuple[int, int | None, Sequence[Lecture]]  # An amount, its day if it has one, and its lectures.
MOST_TRIED = 60  # Lectures of a set that are each left out in turn, to see which are to blame.


def idle_in(problem: Problem, person: Resource | None, day: int, busy: int) -> int:
    if not (idle := gaps(busy)) or person is None:
        return idle
    book = rulebook(problem)
    idle &= book.week(person.availability)[day]
    for times, count in book.pauses.get(person.key, ()):
        idle = after_a_pause(idle, times[day], count)
    return idle


class Judge:
    """`week_of` gives the lectures of a course or a group. Of `staffed`, only the choice of teachers is read."""

    def __init__(self, problem: Problem, staffed: Timetable, week_of: Callable[[Key], Sequence[Lecture]]) -> None:
        self.problem, self.staffed, self.week_of = problem, staffed, week_of
        self.book = rulebook(problem)
        self._sentences: dict[int, Message] = {}

    @cached_property
    def loads(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for course in self.problem.courses:
            for teacher in self.staffed.staff(course):
                found[teacher].append(course.id)
        return found

    def members(self, check: Check) -> list[str]:
        if check.teacher is None:
            return list(check.courses)
        return sorted(
            (name for name in self.loads[check.teacher] if name in check.courses), key=check.courses.__getitem__
        )

    def day(self, check: Check, day: int, lectures: Iterable[Lecture]) -> Day:
        busy, person = periods_of(lectures), check.person
        week = self.book.week(person.availability if person else None)
        return Day(busy, week[day], check.times[day], idle_in(self.problem, person, day, busy))

    def followers(self, check: Check, x: Lecture) -> Iterator[Lecture]:
        """The later lectures of its groups' day, for a kind that looks at them."""
        for group in self.problem.course[x.course].groups if "followed" in check.kind.reads else ():
            yield from (y for y in self.week_of(("group", group)) if y.day == x.day and y.period >= x.period + x.length)

    def held(
        self, check: Check, courses: Sequence[str], lectures: Sequence[Lecture], weeks: int
    ) -> list[JudgedLecture]:
        def followed(x: Lecture) -> int:
            return any(weeks_of(self.problem)[y.weeks] & weeks for y in self.followers(check, x))

        place, rooms = {name: n for n, name in enumerate(courses)}, self.book.room_numbers
        patterns = self.book.pattern_numbers
        found = [
            JudgedLecture(
                place[x.course], x.day, x.period, x.period + x.length, *rooms[x.room], followed(x), patterns[x.weeks]
            )
            for x in lectures
        ]
        found.sort(key=(lambda x: (x.day, x.period)) if check.kind.by_time else (lambda x: x[:3]))
        return list(self.with_walks(found)) if "walk" in check.kind.reads else found

    def with_walks(self, lectures: Iterable[JudgedLecture]) -> Iterator[JudgedLecture]:
        left = NONE
        for x in lectures:
            bells, walk = self.book.clock[x.day], 0 if NONE in (left, x.building) else self.book.walks[left][x.building]
            yield x._replace(begins=bells[x.period][0], ends=bells[x.end - 1][1], walk=walk)
            left = left if x.building == NONE else x.building

    def parts(self, check: Check, courses: Sequence[str], lectures: Sequence[Lecture]) -> Iterable[Part]:
        """The check's amount, summed over the weeks. A set that has lectures is not judged in weeks without any."""
        problem = self.problem
        if not problem.weeks:
            return self.parts_of_a_week(check, courses, lectures, 1)
        weeks, found = weeks_of(problem), Counter[tuple[int | None, tuple[Lecture, ...]]]()
        seen = [*lectures, *(y for x in lectures for y in self.followers(check, x))]
        for alike in alike_weeks(problem, () if check.kind.across_weeks else {x.weeks for x in seen}):
            if (held := [x for x in lectures if weeks[x.weeks] & alike]) or not lectures:
                for amount, day, its in self.parts_of_a_week(check, courses, held, alike):
                    found[day, tuple(its)] += amount * alike.bit_count()
        return [(amount, day, its) for (day, its), amount in found.items()]

    def parts_of_a_week(
        self, check: Check, courses: Sequence[str], lectures: Sequence[Lecture], weeks: int
    ) -> Iterator[Part]:
        problem, kind, numbers = self.problem, check.kind, check.numbers
        if kind.lectures:
            yield kind.lectures(numbers, self.held(check, courses, lectures, weeks)), None, lectures
            return
        by_day = defaultdict(list)
        for x in lectures:
            by_day[x.day].append(x)
            if kind.each_start:
                yield kind.each_start(check.rule, problem, x.day, x.period, x.length), x.day, (x,)
            elif kind.each_hour_in and x.room:
                amount = kind.each_hour_in(check.rule, problem, problem.course[x.course], problem.room[x.room])
                yield amount * x.length, x.day, (x,)
        if kind.week:
            week = [self.day(check, day, by_day[day]) for day in range(len(problem.days))]
            yield int(kind.week(numbers, week)), None, lectures
        elif kind.each_day:
            days = [
                (kind.each_day(numbers, self.day(check, day, its)), day, its) for day, its in sorted(by_day.items())
            ]
            yield from [(outside(numbers, sum(part[0] for part in days)), None, lectures)] if numbers.weekly else days
        elif kind.each_period:
            for (day, period), count in sorted(Counter((x.day, p) for x in lectures for p in x.periods).items()):
                if check.times[day] >> period & 1 and (amount := kind.each_period(numbers, count)):
                    yield amount, day, [x for x in by_day[day] if period in x.periods]

    def lectures(self, courses: Iterable[str]) -> list[Lecture]:
        return [lecture for name in courses for lecture in self.week_of(("course", name))]

    def amount(self, check: Check) -> int:
        courses = self.members(check)
        return sum(part[0] for part in self.parts(check, courses, self.lectures(courses)))

    def violations(self, check: Check) -> Iterator[Violation]:
        """A wish's amounts are already multiplied by its weight."""
        courses, weight = self.members(check), check.rule.weight
        for amount, day, lectures in self.parts(check, courses, self.lectures(courses)):
            if amount:
                name = lectures[0].course if lectures else next(iter(courses), "")
                about = check.person.key if check.person else ("course", name)
                message = self.message(check, about[1] if check.person or len(courses) == 1 else "", day)
                measure = OVER_RULES if weight is None else WISHES
                yield Violation("rule", measure, message, about, tuple(lectures), amount * (weight or 1), check.number)

    def message(self, check: Check, name: str, day: int | None) -> Message:
        if check.number not in self._sentences:
            self._sentences[check.number] = sentence(self.problem, check.rule)
        rule = self._sentences[check.number]
        if day is None:
            if name:
                return say(_("“%(rule)s” is not kept for %(name)s."), rule=rule, name=name)
            return say(_("“%(rule)s” is not kept."), rule=rule)
        if name:
            template = _("“%(rule)s” is not kept for %(name)s on %(day)s.")
            return say(template, rule=rule, name=name, day=self.problem.days[day])
        return say(_("“%(rule)s” is not kept on %(day)s."), rule=rule, day=self.problem.days[day])

    def to_blame(self, check: Check) -> list[Lecture]:
        """The lectures without which the amount would be less; failing that, all those of the parts at fault."""
        courses = self.members(check)
        lectures = self.lectures(courses)
        parts = [part for part in self.parts(check, courses, lectures) if part[0]]
        suspects = list(dict.fromkeys(x for part in parts for x in part[2]))
        if any(part[1] is not None for part in parts) or len(suspects) > MOST_TRIED:
            return suspects
        amount = sum(part[0] for part in parts)
        others = ((x, [y for y in lectures if y is not x]) for x in suspects)
        return [
            x for x, rest in others if sum(part[0] for part in self.parts(check, courses, rest)) < amount
        ] or suspects
