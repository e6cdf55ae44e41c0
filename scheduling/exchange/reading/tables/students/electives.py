"""Courses that a list marks as electives. They are read with their groups, which then choose among them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations

from django.utils.translation import gettext

from scheduling import limits
from scheduling.exchange.imported import Imported
from scheduling.exchange.reading.divided_groups import Wholes
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.recognising import first_free
from scheduling.exchange.reading.renaming import renamed_term
from scheduling.exchange.reading.tables.headings import YES
from scheduling.exchange.reading.tables.looks import Look
from scheduling.exchange.reading.tables.table import MEETINGS, Table
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _
from solver.messages import names
from solver.occupancy import weeks_of
from solver.problem import OptionSet, Problem

ELECTIVE = re.compile(r"(?:\w+ )?(?:electives?|option(?:al|s)?|optativ[ao]s?|electiv[ao]s?|opcional|opt|op)\b.{0,20}")
COMPULSORY = re.compile(r"compulsory|core|required|mandatory|obligatori[ao]|troncal|basica|ob|obl")


def holds_status(heading: str, look: Look) -> bool:
    words, cells = folded(heading), [folded(cell) for cell in look.sample]
    if look.marks:
        return bool(cells and (ELECTIVE.fullmatch(words) or COMPULSORY.fullmatch(words.strip("¿?"))))
    telling = [cell for cell in cells if ELECTIVE.fullmatch(cell)]
    return bool(telling) and all(cell in telling or COMPULSORY.fullmatch(cell) for cell in cells)


def is_elective(table: Table, row: int) -> bool:
    heading, cell = folded(table.headings[table.columns["status"]]).strip("¿?"), folded(table.text(row, "status"))
    if COMPULSORY.fullmatch(heading) and not ELECTIVE.fullmatch(cell):
        return bool(cell) and cell not in YES and not COMPULSORY.fullmatch(cell)
    return bool(ELECTIVE.fullmatch(cell)) or cell in YES


def lists_by_group(table: Table) -> bool:
    """Unlike our own table, which names its courses and gives an elective no group."""
    return table.has("group") and (table.kind == MEETINGS or (table.kind == "courses" and not table.has("course")))


class Electives:
    def __init__(self, base: Problem | None, tables: Sequence[Table]) -> None:
        self.base, self.tables = base, [table for table in tables if table.has("status")]
        shown_with_groups = any(x.has("status") or lists_by_group(x) for x in tables)
        sets = [x for x in base.option_sets if not x.dealt] if base and shown_with_groups else []
        self.choosers = {name: x.groups for x in sets for name in x.courses if base and not base.course[name].groups}

    def with_groups(self) -> Problem | None:
        """The term as such a list shows it."""
        if not self.base or not self.choosers:
            return self.base
        courses = (replace(x, groups=self.choosers.get(x.id, x.groups)) for x in self.base.courses)
        return replace(self.base, courses=tuple(courses))

    def marks(self, problem: Problem) -> dict[tuple[str, str], bool]:
        """By subject or code, and group. With no group, for any."""
        known, wholes = Names(problem, Interview({}, forgiving=True)), Wholes(problem)
        found: dict[tuple[str, str], bool] = {}
        for table in self.tables:
            for row in table.rows:
                groups = filter(
                    None, (known.find("groups", x) for x in known.listed("groups", table.text(row, "group"), ""))
                )
                for group in wholes.smallest(groups) or [""]:
                    for words in filter(None, (table.text(row, role) for role in ("subject", "code", "course"))):
                        found[folded(words), group] = found.get((folded(words), group)) or is_elective(table, row)
        return found

    def set_apart(self, imported: Imported, interview: Interview) -> Imported:
        if not self.tables and not self.choosers:
            return imported
        problem, marks, found = imported.problem, self.marks(imported.problem), defaultdict(list)
        were = {imported.renamed.get(("course", name), name) for name in self.choosers}
        for course in (course for course in problem.courses if course.groups):
            keys = [
                folded(words)
                for words in (course.id, course.subject, course.code or "")
                if course.id in imported.listed
            ]
            said = {marks[key, group] for key in keys for group in (*course.groups, "") if (key, group) in marks}
            if said == {True} or (not said and course.id in were):
                found[frozenset(course.groups)].append(course.id)
            elif True in said:
                template = _("%(name)s is an elective for only some of its groups, and was kept for all of them.")
                interview.note(None, template, name=course.id)
        chosen = {name for its in found.values() for name in its}
        sets = {x.id: x for x in renamed_term(self.base, imported.renamed).option_sets} if self.base else {}
        for x in list(sets.values()):
            sets[x.id] = replace(
                x,
                courses=tuple(
                    name for name in x.courses if name in chosen or name not in were or not problem.course[name].groups
                ),
            )
        for groups, courses in found.items():
            if new := [name for name in courses if name not in were]:
                options = self.set_for(imported, sets.values(), problem.course[new[0]].groups, new)
                sets[options.id] = options
                template = _("These are marked as electives, so students of %(groups)s choose among them: %(names)s.")
                interview.note(None, template, groups=names(sorted(groups)), names=names(new))
        its = tuple(replace(x, groups=()) if x.id in chosen else x for x in problem.courses)
        return replace(imported, problem=replace(problem, courses=its, option_sets=tuple(sets.values())))

    def set_for(
        self, imported: Imported, sets: Iterable[OptionSet], groups: Sequence[str], new: list[str]
    ) -> OptionSet:
        """Electives that the file's timetable keeps apart stay so."""
        sets, groups = list(sets), Wholes(self.base).smallest(groups)
        if old := next((x for x in sets if not x.dealt and set(x.groups) == set(groups)), None):
            return replace(old, courses=tuple(dict.fromkeys([*old.courses, *new])))
        lectures = [x for x in imported.timetable.lectures if x.course in new]
        weeks = weeks_of(imported.problem)
        meet = any(
            x.day == y.day and set(x.periods) & set(y.periods) and weeks[x.weeks] & weeks[y.weeks]
            for x, y in combinations(lectures, 2)
        )
        name = (gettext("Electives of %(groups)s") % {"groups": "+".join(groups)})[: limits.NAME_LENGTH - 10]
        return OptionSet(
            first_free(name, {x.id for x in sets}),
            tuple(new),
            groups,
            apart=len(new) > 1 and bool(lectures) and not meet,
        )
