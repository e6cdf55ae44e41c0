"""Weeks that alternate, unfolded into one long week for those who ask, or whose term is stored so."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from string import ascii_uppercase

from scheduling import limits
from scheduling.exchange.imported import Question, refuse
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.draft import Draft
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import AVAILABLE, UNAVAILABLE, Problem

HOW = _("How should the file's weeks be read?")
READINGS = (
    ("patterns", say(_("As patterns of weeks"))),
    ("unfolded", say(_("As one long week with the days of all"))),
)


def unfolds(base: Problem | None, days: int, weeks: int, interview: Interview) -> bool:
    is_stored_so = base and weeks > 1 and not base.weeks and len(base.days) >= days * weeks
    guess = "unfolded" if is_stored_so else "patterns"
    return interview.ask(Question("weeks", HOW, say(_("Weeks")), guess, READINGS, sure=True)) == "unfolded"


class Cycle:
    def __init__(self, days: Sequence[str], weeks: int, interview: Interview) -> None:
        if weeks * len(days) > limits.DAYS or weeks > len(ascii_uppercase):
            refuse(_("The file's cycle of %(weeks)d weeks has more than %(most)d days."), weeks=weeks, most=limits.DAYS)
        self.weeks, self.length = weeks, len(days)
        self.days = (
            [f"{day} {letter}" for letter in ascii_uppercase[:weeks] for day in days] if weeks > 1 else list(days)
        )
        self.limits: dict[tuple[int, int], list[str]] = defaultdict(list)
        if weeks > 1:
            template = _(
                "The file's weeks alternate, so they were unfolded into a cycle of %(weeks)d."
                " Hours count the whole cycle."
            )
            interview.note(None, template, weeks=weeks)

    def day(self, week: int, day: int) -> int:
        return week * self.length + day

    def hold(self, course: str, hours: int, weeks: Sequence[int]) -> None:
        """Keeps a course's hours evenly in these weeks, and out of the others."""
        for week in range(self.weeks) if self.weeks > 1 else ():
            if (most := -(-hours // len(weeks)) if week in weeks else 0) < hours:
                self.limits[week, most].append(course)

    def add_rules(self, draft: Draft) -> None:
        periods = len(draft.data["periods"])
        for (week, most), courses in sorted(self.limits.items()):
            marks = (AVAILABLE if day // self.length == week else UNAVAILABLE for day in range(len(self.days)))
            draft.rule("hours", courses=courses, each=True, times=[mark * periods for mark in marks], max=most)
