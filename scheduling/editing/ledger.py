"""A version's lectures with who is booked when, carried from one edit to the next."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from scheduling.editing.checks import touched_checks
from solver import rules
from solver.problem import Lecture, Problem, Timetable
from solver.rules.standing import WHOLE_WEEK, JudgedChecks, check_key


@dataclass(frozen=True)
class Ledger:
    """Requests share it, so nothing in it changes, except that `judged` and `checked` fill in."""

    lectures: Mapping[int, Lecture]  # By their rows' keys.
    timetable: Timetable
    booked: rules.Bookings
    judged: rules.JudgedDays = field(default_factory=dict)
    checked: JudgedChecks = field(default_factory=dict)

    @classmethod
    def of(cls, problem: Problem, lectures: Mapping[int, Lecture], teachers: Mapping[str, str]) -> Ledger:
        timetable = Timetable(tuple(lectures.values()), teachers)
        return cls(lectures, timetable, rules.bookings(problem, timetable))

    def holding(self, held_teachers: frozenset[str]) -> Ledger:
        return replace(self, timetable=replace(self.timetable, held_teachers=held_teachers))

    def still_checked(self, problem: Problem, moved: Iterable[Lecture], teachers: Mapping[str, str]) -> JudgedChecks:
        restaffed = (course for course, _teacher in teachers.items() ^ self.timetable.teachers.items())
        courses, checked = {*(lecture.course for lecture in moved), *restaffed}, self.checked.copy()
        for check in touched_checks(problem, courses, (self.timetable, Timetable((), teachers))):
            checked.pop(check_key(check), None)
        return checked

    def after(
        self, problem: Problem, gone: Collection[int], new: Mapping[int, Lecture], teachers: Mapping[str, str]
    ) -> Ledger:
        """Only the days and checks that the edit touches are judged again. `new` has objects of its own."""
        kept = self.lectures.keys() - gone
        lectures = {pk: new.get(pk) or self.lectures[pk] for pk in sorted(kept | new.keys())}
        checked = self.still_checked(problem, [*(self.lectures[pk] for pk in gone), *new.values()], teachers)
        if teachers != self.timetable.teachers:
            return replace(Ledger.of(problem, lectures, teachers), checked=checked)
        timetable = Timetable(tuple(lectures.values()), teachers)
        pks = {id(lecture): pk for pk, lecture in lectures.items()}  # By identity: two that clash can be equal.
        left = rules.bookings(problem, Timetable(tuple(self.lectures[pk] for pk in gone), teachers))
        arrived = rules.bookings(problem, Timetable(tuple(new.values()), teachers))
        booked, judged = dict(self.booked), self.judged.copy()
        for key in {**left, **arrived}:
            days = dict(booked.get(key, {}))
            judged.pop((key, WHOLE_WEEK), None)
            for day in {**left[key], **arrived[key]}:
                staying = [x for x in days.get(day, ()) if id(x) in pks]
                days[day] = sorted([*staying, *arrived[key][day]], key=lambda x: pks[id(x)])
                judged.pop((key, day), None)
            booked[key] = {day: its for day, its in days.items() if its}
            if not booked[key]:
                del booked[key]
        return Ledger(lectures, timetable, booked, judged, checked)
