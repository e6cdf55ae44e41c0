"""One lecture of a timetable."""

from __future__ import annotations

from typing import Any, NamedTuple

Spot = tuple[str, int, int, int] | tuple[str, int, int, int, str]


class Fields(NamedTuple):
    course: str
    day: int
    period: int
    length: int = 1
    room: str | None = None
    locked: bool = False


class Lecture(Fields):
    """It unpacks to six values, as programs rely on. `weeks`, the name of its pattern, is an attribute beside them."""

    __slots__ = ()
    weeks: str | None = None

    def __new__(
        cls,
        course: str,
        day: int,
        period: int,
        length: int = 1,
        room: str | None = None,
        locked: bool = False,
        weeks: str | None = None,
    ) -> Lecture:
        if weeks is None:
            return tuple.__new__(Lecture, (course, day, period, length, room, locked))
        lecture = tuple.__new__(LectureInWeeks, (course, day, period, length, room, locked))
        lecture.weeks = weeks
        return lecture

    @property
    def periods(self) -> range:
        return range(self.period, self.period + self.length)

    @property
    def spot(self) -> Spot:
        """What must stay the same for a lecture not to have moved."""
        return self[:4]

    @property
    def values(self) -> tuple[Any, ...]:
        """For storing by position: `Lecture(*values)` is the same lecture."""
        return tuple(self) if self.weeks is None else (*self, self.weeks)

    def _replace(self, **changes: Any) -> Lecture:
        weeks = changes.pop("weeks", self.weeks)
        lecture = Lecture(*map(changes.pop, self._fields, self), weeks)  # type: ignore[call-arg]
        if changes:
            raise ValueError(f"Got unexpected field names: {list(changes)!r}")
        return lecture

    __replace__ = _replace


class LectureInWeeks(Lecture):
    """A class of its own, so that a weekly lecture is still compared and hashed at the speed of a tuple."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LectureInWeeks) and self.weeks == other.weeks and tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return tuple.__hash__(self) ^ hash(self.weeks)

    def __reduce__(self) -> tuple[Any, ...]:
        return Lecture, self.values

    def __repr__(self) -> str:
        return f"{repr(Lecture(*self))[:-1]}, weeks={self.weeks!r})"

    @property
    def spot(self) -> Spot:
        return self.course, self.day, self.period, self.length, self.weeks or ""

    def _asdict(self) -> dict[str, Any]:
        return {**super()._asdict(), "weeks": self.weeks}
