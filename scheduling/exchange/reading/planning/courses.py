"""From the lines of the load matrix to courses, expertise and who teaches what."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from scheduling.exchange.imported import LEFT_OUT, Question, at, plain
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.planning.matrix import Line, Matrix, Section
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _
from solver.messages import names, say

NAMELESS, UNTAUGHT = _("Which subject has no name?"), _("What about the subjects with no groups?")
FATES = (("leave", say(_("Leave it out"))), ("outside", say(_("Add it, taught from outside"))))


class Courses:
    def __init__(
        self, matrix: Matrix, interview: Interview, taught: Mapping[str, set[str]], *, keep_teachers: bool
    ) -> None:
        self.matrix, self.interview, self.taught, self.keep_teachers = matrix, interview, taught, keep_teachers
        self.spelling: dict[str, str] = {}
        self.courses: list[dict[str, Any]] = []
        self.rows: list[int] = []
        self.expertise: dict[str, list[str]] = defaultdict(list)
        for section in matrix.sections:
            for line in section.lines:
                line.subject = self.spelling.setdefault(folded(line.subject), line.subject)
        for section in matrix.sections:
            self.read_section(section)
        for course in self.courses:
            if course["teachers"] is None and not any(
                course["subject"] in subjects for subjects in self.expertise.values()
            ):
                course["teachers"] = []

    def missing_subject(self, section: Section, line: Line) -> str:
        """What a section with the same curriculum has, with these hours, and this one lacks."""
        here = {other.subject for other in section.lines if other.groups}
        twins = sorted(
            (s for s in self.matrix.sections if s is not section),
            key=lambda s: -len(here & {x.subject for x in s.lines}),
        )
        twin = [x for x in twins[0].lines if x.subject and here & {y.subject for y in twins[0].lines}] if twins else []
        return next(
            (
                x.subject
                for x in twin
                if x.subject not in here and (x.hours, bool(x.groups)) == (line.hours, bool(line.groups))
            ),
            "",
        )

    def read_section(self, section: Section) -> None:
        ask, note = self.interview.ask, self.interview.note
        for line in (line for line in section.lines if not line.subject and line.groups and line.hours):
            place, guess = self.matrix.place(line.row), self.missing_subject(section, line) or f"? {line.row}"
            label = at(place, say(_("%(hours)d hours for %(groups)s"), hours=line.hours, groups=names(section.groups)))
            line.subject = ask(Question(f"subject-{line.row}", NAMELESS, label, guess)) or guess
            note(place, _("this course has no name, and was called “%(subject)s”."), subject=line.subject)
        for line in section.lines:
            place = self.matrix.place(line.row)
            if not line.hours:
                note(place, _("%(subject)s has no hours, and was left out."), LEFT_OUT, subject=line.subject or "?")
            elif line.groups:
                self.add(section, line)
            else:
                repeated = not line.subject or any(
                    other.groups and other.subject == line.subject for other in section.lines
                )
                subject = (self.missing_subject(section, line) or f"? {line.row}") if repeated else line.subject
                if repeated and line.subject:
                    note(
                        place,
                        _("the name “%(name)s” seems to be in the wrong row, and this one to be “%(subject)s”."),
                        name=line.subject,
                        subject=subject,
                    )
                label = at(place, plain(f"{subject} ({', '.join(section.groups)})"))
                if ask(Question(f"untaught-{line.row}", UNTAUGHT, label, FATES[0][0], FATES)) == "outside":
                    self.add(
                        section, replace(line, subject=subject, groups=len(section.groups), given={}), outside=True
                    )
                else:
                    note(place, _("%(subject)s has no groups, and was left out."), LEFT_OUT, subject=subject)

    def deal(self, line: Line, groups: Sequence[str]) -> dict[str, str]:
        """The matrix says how many groups each teacher has; their grids may say which."""
        shares = [
            (teacher, n) for teacher, given in line.given.items() for n in range(min(len(groups), given // line.hours))
        ]
        graph = nx.Graph()
        for share in shares:
            for group in groups:
                busy = any(course["dealt"] == share[0] and group in course["groups"] for course in self.courses)
                graph.add_edge(share, group, weight=4 + (group in self.taught.get(share[0], ())) - 3 * busy)
        pairs = (sorted(pair, key=lambda end: isinstance(end, tuple)) for pair in nx.max_weight_matching(graph))
        return {group: share[0] for group, share in pairs}

    def add(self, section: Section, line: Line, *, outside: bool = False) -> None:
        place, groups = self.matrix.place(line.row), section.groups[: line.groups]
        if line.groups != len(section.groups):
            template = _("%(subject)s is for %(count)d groups, unlike its heading. It was given to %(groups)s.")
            self.interview.note(place, template, subject=line.subject, count=line.groups, groups=names(groups))
        dealt = self.deal(line, groups)
        if not outside and (len(dealt) < len(groups) or sum(line.given.values()) != line.hours * len(groups)):
            template = _(
                "%(subject)s needs %(needed)d hours, and teachers are given %(given)d. With none, it is vacant."
            )
            self.interview.note(
                place, template, subject=line.subject, needed=line.hours * len(groups), given=sum(line.given.values())
            )
        for teacher in line.given:
            self.expertise[teacher].append(line.subject)
        for group in groups:
            teachers = [] if outside else [dealt[group]] if self.keep_teachers and group in dealt else None
            course = {"id": f"{group} {line.subject}", "subject": line.subject, "groups": [group], "hours": line.hours}
            self.courses.append({**course, "teachers": teachers, "dealt": dealt.get(group)})
            self.rows.append(line.row)

    def data(self) -> list[dict[str, Any]]:
        return [{key: value for key, value in course.items() if key != "dealt"} for course in self.courses]
