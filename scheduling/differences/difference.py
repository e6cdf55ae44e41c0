"""The whole difference, as plain data that can be shown, compared and stored."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter

from scheduling.differences import data, lectures
from scheduling.differences.data import ListChanges
from scheduling.differences.lectures import CourseChanges
from scheduling.differences.states import Pair, State
from scheduling.editing.working_timetable import is_clash
from scheduling.presenting import means
from scheduling.presenting.proofs import MINIMISED
from solver.messages import Message
from solver.rules import OVER_RULES, violations
from solver.score import Score

COURSES_SHOWN, FAULTS_SHOWN = 300, 10
# By those who attend, unlike a lock.
FELT = ("moved", "placed", "taken_out", "restaffed", "unstaffed", "rehoused", "unhoused")
LOSSES = ("taken_out", "unstaffed", "unhoused", "unlocked", "released")

Figure = int | float


@dataclass(frozen=True)
class Difference:
    settings: tuple[Message, ...] = ()
    lists: tuple[ListChanges, ...] = ()
    counts: Mapping[str, int] = field(default_factory=dict)  # Of lectures, as in `CourseChanges`.
    groups: tuple[str, ...] = ()  # All whose week changes.
    teachers: tuple[str, ...] = ()
    courses: tuple[CourseChanges, ...] = ()
    more_courses: int = 0
    figures: Mapping[str, tuple[Figure, Figure]] = field(default_factory=dict)  # Those that change, in the mean week.
    weeks: int = 1  # The most that either state has.
    faults: tuple[Message, ...] = ()  # New clashes and breaches of musts.
    elsewhere: tuple[Message, ...] = ()  # What is lost outside the data and the current timetable.
    had_lectures: bool = False
    digest: str = ""  # Of all the lectures' changes, shown or not.

    def __bool__(self) -> bool:
        return bool(self.settings or self.lists or self.courses or self.elsewhere)

    @property
    def harmless(self) -> bool:
        """Nothing is lost, no item changes, and no lecture."""
        changes = any(its.changed or its.removed for its in self.lists)
        return not (changes or self.courses or self.faults or self.elsewhere)

    @property
    def fingerprint(self) -> str:
        return digest_of(self.to_json())

    def to_json(self) -> dict[str, Any]:
        return dict(STORED.dump_python(self, mode="json"))

    @classmethod
    def from_json(cls, stored: Mapping[str, Any] | list[dict[str, Any]]) -> Difference:
        if isinstance(stored, list):  # Runs of releases 0.1 and 0.2 have a row for each course, which counts its moves.
            people = {key: sorted({name for row in stored for name in row[key]}) for key in ("groups", "teachers")}
            stored = {"courses": stored, "counts": {"moved": sum(row["moved"] for row in stored)}, **people}
        return STORED.validate_python(stored)


STORED = TypeAdapter(Difference)


def digest_of(value: object) -> str:
    return hashlib.sha256(repr(value).encode(errors="replace")).hexdigest()


def judged(state: State) -> tuple[dict[str, Figure], dict[str, Message]]:
    """Its figures, and its faults by their words."""
    found = violations(state.problem, state.timetable)
    score, clashes = Score.of(state.problem, state.timetable, found), list(filter(is_clash, found))
    totals, weeks = score.figures(), state.problem.week_count
    figures = {
        "clashes": len(clashes),
        "over_limits": means.excess(totals, weeks),
        **{name: means.shown(name, totals[name], weeks) for name in ("unplaced", OVER_RULES, *MINIMISED)},
    }
    faults = [*clashes, *(violation for violation in found if violation.measure == OVER_RULES)]
    return figures, {str(violation.message): violation.message for violation in faults}


def between(before: State, after: State, renamed: Mapping[tuple[str, str], str] | None = None) -> Difference:
    """`renamed` leads from a kind and an old name to the same item's new name."""
    pair = Pair(before, after, renamed or {})
    courses = sorted(lectures.courses(pair), key=lambda x: [not x.counts.get(key) for key in (*LOSSES, *FELT)])
    felt = [course for course in courses if any(map(course.counts.get, FELT))]
    figures, faults = dict[str, tuple[Figure, Figure]](), list[Message]()
    if before.timetable.lectures:
        (old, old_faults), (new, new_faults) = judged(before), judged(after)
        figures = {name: (old[name], new[name]) for name in old if old[name] != new[name]}
        # A rename rewords a fault, and makes none.
        if not pair.renamed or any(new[name] > old[name] for name in ("clashes", OVER_RULES)):
            faults = [message for words, message in new_faults.items() if words not in old_faults]
    return Difference(
        settings=tuple(data.settings(pair)),
        lists=tuple(data.lists(pair)),
        counts=dict(sum((Counter(course.counts) for course in courses), Counter())),
        groups=tuple(sorted({name for course in felt for name in course.groups})),
        teachers=tuple(sorted({name for course in felt for name in course.teachers})),
        courses=tuple(courses[:COURSES_SHOWN]),
        more_courses=max(0, len(courses) - COURSES_SHOWN),
        figures=figures,
        weeks=max(before.problem.week_count, after.problem.week_count),
        faults=tuple(faults[:FAULTS_SHOWN]),
        had_lectures=bool(before.timetable.lectures),
        digest=digest_of(courses),
    )
