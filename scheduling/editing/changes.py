"""An edit, as plain data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.problem import Lecture, Timetable


@dataclass(frozen=True)
class Change:
    """Every kind of edit is one of these. A course whose teacher changes has its lectures removed and added."""

    removed: tuple[Lecture, ...] = ()
    added: tuple[Lecture, ...] = ()
    teachers: Mapping[str, str] = field(default_factory=dict)
    held: frozenset[str] = frozenset()  # Those of the courses in `teachers` whose teacher it holds.

    @property
    def courses(self) -> set[str]:
        return {*(lecture.course for lecture in (*self.removed, *self.added)), *self.teachers}

    @property
    def sides(self) -> tuple[tuple[Lecture, ...], tuple[Lecture, ...]]:
        return self.removed, self.added

    @property
    def keeps_times(self) -> bool:
        return sorted(x.spot for x in self.removed) == sorted(x.spot for x in self.added)

    @property
    def places(self) -> bool:
        """Whether its first lecture comes from the tray."""
        return len(self.added) > len(self.removed)

    def made_in(self, timetable: Timetable) -> Timetable:
        lectures = list(timetable.lectures)
        for lecture in self.removed:
            lectures.remove(lecture)
        held = timetable.held_teachers.difference(self.teachers) | self.held
        return Timetable((*lectures, *self.added), self.staffed(timetable).teachers, held)

    def staffed(self, timetable: Timetable) -> Timetable:
        """The choice of teachers after it. Its lectures are not to be read."""
        return Timetable((), {**timetable.teachers, **self.teachers}) if self.teachers else timetable
