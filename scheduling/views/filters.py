"""The part of a timetable that its page shows: one week or all, and one activity or all."""

from __future__ import annotations

from urllib.parse import urlencode

from django.http import HttpRequest

from scheduling.presenting.activities import badges
from scheduling.presenting.wording import folded
from scheduling.views.helpers import number
from solver.occupancy import weeks_of
from solver.problem import Lecture, Problem


class Filter:
    """A week or an activity that the term does not have filters nothing."""

    def __init__(self, request: HttpRequest, problem: Problem) -> None:
        self.problem = problem
        self.weeks = range(1, problem.week_count + 1) if problem.week_count > 1 else range(0)
        self.week = week if (week := number(request.GET.get("week"))) in self.weeks else 0  # From 1.
        spellings = {badge: name for name, badge in reversed(badges(problem).items())}
        self.activities = {spellings[badge]: badge for badge in badges(problem).values()}
        wanted = folded(request.GET.get("activity", ""))
        self.activity = next((name for name in self.activities if folded(name) == wanted), "")

    @property
    def values(self) -> dict[str, int | str]:
        chosen: dict[str, int | str] = {"week": self.week, "activity": self.activity}
        return {name: value for name, value in chosen.items() if value}

    @property
    def query(self) -> str:
        """To go at the end of another."""
        return f"&{urlencode(self.values)}" if self.values else ""

    @property
    def week_index(self) -> int | None:
        return self.week - 1 if self.week else None

    def has_pattern(self, name: str | None) -> bool:
        return not self.week or bool(weeks_of(self.problem)[name] >> (self.week - 1) & 1)

    def has_course(self, name: str) -> bool:
        if not self.activity:
            return True
        return badges(self.problem).get(self.problem.course[name].activity or "") == self.activities[self.activity]

    def shows(self, lecture: Lecture) -> bool:
        return self.has_pattern(lecture.weeks) and self.has_course(lecture.course)
