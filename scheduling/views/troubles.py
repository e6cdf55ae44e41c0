"""What is wrong with a timetable, as its page lists it: clashes, broken musts, limits and students' clashes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from django.urls import reverse

from scheduling.editing.working_timetable import is_clash
from scheduling.presenting.wording import text
from scheduling.services.edits import Editor
from solver.problem import Lecture
from solver.rules import LIMITS, OVER_RULES, Violation
from solver.rules.sets import Check, rulebook
from solver.rules.standing import check_key
from solver.rules.violation import STUDENT_CLASHES
from solver.week_words import when_held

LISTED = 40
LECTURES_LINKED = 4
STUDENT_CLASHES_LISTED = 5  # Their own page has them all.


class Troubles:
    """`violations` are the ledger's. `where` gives the role and key of a week in which a course can be seen."""

    def __init__(self, editor: Editor, violations: list[Violation], where: Callable[[str], tuple[str, int]]) -> None:
        self.editor, self.problem, self.violations, self.where = editor, editor.problem, violations, where
        self._blamed: dict[Check, set[Lecture]] = {}

    @cached_property
    def lecture_pks(self) -> dict[int, int]:
        """By identity, since two lectures that clash can be equal."""
        return {id(lecture): pk for pk, lecture in self.editor.lectures.items()}

    @cached_property
    def clashes(self) -> list[Violation]:
        return list(filter(is_clash, self.violations))

    @cached_property
    def student_clashes(self) -> list[Violation]:
        """The worst first. Lectures that meet for several periods are told once."""
        found = {v.lectures: v for v in reversed(self.violations) if v.measure == STUDENT_CLASHES}
        return sorted(found.values(), key=lambda v: (-v.amount, v.lectures[0].spot))

    @cached_property
    def torn(self) -> dict[int, Violation]:
        """The worst clash of each lecture's students, by its identity."""
        return {id(lecture): v for v in reversed(self.student_clashes) for lecture in v.lectures}

    def student_clash(self, violation: Violation) -> dict[str, str]:
        """It leads to an elective, which is the likelier to be moved."""
        lecture = min(violation.lectures, key=lambda x: bool(self.problem.course[x.course].groups))
        query = f"{self.query(('course', lecture.course))}&lecture={self.lecture_pks[id(lecture)]}"
        return {"text": text(violation.message), "query": query}

    @cached_property
    def musts(self) -> list[tuple[Check, Violation]]:
        """Until something is generated, sets that have no lecture yet would be the whole list."""
        if not any(violation.measure == OVER_RULES for violation in self.violations):
            return []
        checks = (check for check in rulebook(self.problem).checks if check.rule.weight is None)
        found = ((check, v) for check in checks for v in self.editor.ledger.checked[check_key(check)])
        return [(check, v) for check, v in found if v.lectures or self.editor.is_generated]

    def to_blame(self, check: Check, violation: Violation) -> list[Lecture]:
        if check not in self._blamed:
            self._blamed[check] = set(self.editor.working.checker.judge.to_blame(check))
        return sorted(self._blamed[check].intersection(violation.lectures), key=lambda x: (x.day, x.period, x.course))

    def broken_by(self, week: list[Lecture]) -> Iterator[tuple[Lecture, Violation]]:
        """The musts that each of these lectures is to blame for."""
        shown = set(week)
        for check, violation in islice((pair for pair in self.musts if not shown.isdisjoint(pair[1].lectures)), LISTED):
            yield from ((lecture, violation) for lecture in self.to_blame(check, violation))

    def query(self, about: tuple[str, str]) -> str:
        role, name = about
        by, pk = self.where(name) if role == "course" and name else (role, self.editor.stored.pks[role].get(name, 0))
        return f"by={by}&id={pk}"

    def must(self, check: Check, violation: Violation) -> dict[str, Any]:
        pks = {self.editor.lectures[pk]: pk for x in violation.lectures if (pk := self.lecture_pks.get(id(x)))}
        blamed = self.to_blame(check, violation)
        lectures = [
            {
                "subject": self.problem.course[x.course].subject,
                "when": text(when_held(self.problem, x)),
                "query": f"{self.query(violation.about if check.person else ('course', x.course))}&lecture={pks[x]}",
            }
            for x in blamed[:LECTURES_LINKED]
        ]
        return {
            "text": text(violation.message),
            "query": self.query(violation.about),
            "lectures": lectures,
            "more": len(blamed) - len(lectures),
            "rule": reverse("rule", args=[self.editor.stored.rule_pks[check.number]]),
        }

    def context(self, in_view: list[Lecture]) -> dict[str, Any]:
        shown = set(in_view)
        musts = sorted(self.musts, key=lambda pair: shown.isdisjoint(pair[1].lectures))
        limits = [v for v in self.violations if v.measure in LIMITS]
        torn = sorted(self.student_clashes, key=lambda v: shown.isdisjoint(v.lectures))
        return {
            "student_clashes": list(map(self.student_clash, torn[:STUDENT_CLASHES_LISTED])),
            "more_student_clashes": max(0, len(torn) - STUDENT_CLASHES_LISTED),
            "clashes": len(self.clashes),
            "faults": [
                {"text": text(v.message), "clash": is_clash(v), "query": self.query(v.about)}
                for v in [*self.clashes, *limits][:LISTED]
            ],
            "musts": [self.must(*pair) for pair in musts[:LISTED]],
            "more_musts": max(0, len(musts) - LISTED),
        }
