"""A term's students and option sets, as a file's tables correct them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from scheduling import limits
from scheduling.exchange.imported import BadInput, Imported, Question, at, refuse, shown
from scheduling.exchange.reading.divided_groups import Wholes
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.renaming import renamed_term
from scheduling.exchange.reading.tables.long_lists import rejoined
from scheduling.exchange.reading.tables.student_headings import COLUMNS, OPTION_SETS, STUDENTS
from scheduling.exchange.reading.tables.students.doubts import Doubts
from scheduling.exchange.reading.tables.students.lists import Cell, Choice, Listed, Lists
from scheduling.exchange.reading.tables.students.prospectus import Prospectus, Sections
from scheduling.exchange.reading.tables.table import Table
from scheduling.exchange.reading.tables.values import Row
from scheduling.exchange.term_file.validation import CAUSES
from scheduling.presenting.wording import folded
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import OptionSet, Problem, Student

NO_TERM = _("A list of students needs their courses. Import it into a term that has them.")
TOPIC = _("Students whom the term already has")
FATES = {
    "missing-students": (
        _("Students who are not in this list (%(count)d): %(names)s."),
        {"keep": _("Keep them"), "remove": _("Remove them")},
    ),
    "other-courses": (
        _("Its students also take courses that nobody in this list has (%(count)d): %(names)s."),
        {
            "drop": _("The list is complete: take them out of these"),
            "keep": _("The list only adds: leave them in these"),
        },
    ),
    "sections": (
        _("Students who were given another section than this list names (%(count)d): %(names)s."),
        {"keep": _("Keep the changes made here"), "file": _("Go back to the file")},
    ),
}
NUMBERED = re.compile(r"(.*) \(([^()]+)\)")


class Register:
    """The term's students, by what a list may call them. One with a number is called `Name (number)`."""

    def __init__(self, term: Problem) -> None:
        self.student, self.numbered, self.called = term.student, dict[str, str](), defaultdict[str, list[str]](list)
        for name in self.student:
            found = NUMBERED.fullmatch(name)
            self.numbered[self.number_key(found[2] if found else name)] = name
            self.called[self.name_key(found[1] if found else name)].append(name)

    @staticmethod
    def number_key(number: str) -> str:
        """Spreadsheets drop leading zeros."""
        return folded(number).lstrip("0")

    @staticmethod
    def name_key(name: str) -> str:
        surname, _comma, given = folded(name).partition(",")
        return f"{given} {surname}".strip()

    def find(self, listed: Listed) -> tuple[str, str | None]:
        """What they are to be called, and what they were."""
        name, number = listed.name, listed.number
        whole = f"{name} ({number})" if name and number else name or number
        if whole in self.student:
            return whole, whole
        namesakes = self.called.get(self.name_key(name), []) if name else []
        if old := self.numbered.get(self.number_key(number or name)) if number or not namesakes else None:
            return old if old in namesakes or not (name and number) else whole, old
        if number:
            plain = [other for other in namesakes if not NUMBERED.fullmatch(other)]
            return whole, plain[0] if len(plain) == 1 else None
        if len(namesakes) > 1:
            template = _("“%(value)s” could be any of %(names)s. Write it as one of them.")
            raise BadInput(
                [at(listed.cell.place, say(template, value=shown(name), names=names(map(shown, namesakes))))]
            )
        return (namesakes[0], namesakes[0]) if namesakes else (whole, None)


class Enrolling:
    def __init__(self, imported: Imported, base: Problem | None, tables: Sequence[Table], interview: Interview) -> None:
        before = renamed_term(base or imported.problem, imported.renamed)
        self.imported, self.tables, self.interview = imported, tables, interview
        self.term = replace(imported.problem, students=before.students)
        self.known, self.wholes = Names(self.term, interview), Wholes(base)
        self.doubts, self.faults = Doubts(self.known), list[Message]()
        self.foreign = {name for kind, name in interview.foreign if kind == "course"}
        self.exact = any(table.has("by_hand") for table in tables)
        for table in tables:
            table.rows = list(rejoined(table.sheet, table.rows, table.every("group", "course", "by_hand")))
        sets = {x.id: x for x in (*before.option_sets, *imported.problem.option_sets)}
        self.term = replace(self.term, option_sets=tuple(self.option_sets(sets).values()))
        self.prospectus = Prospectus(self.term, self.known.rolls["courses"])
        self.meant = cache(self.prospectus.meant)
        self.taken = Counter(course for student in before.students for course in student.courses)
        self.members = Counter(group for student in before.students for group in student.groups)
        self.groups_meant: dict[str, tuple[str, ...]] = {}
        self.courses_meant: dict[tuple[Choice, tuple[str, ...]], list[Sections]] = {}

    def item(self, kind: str, written: str, place: Message) -> str | None:
        return self.known.find(kind, written) or self.doubts.unknown(
            kind, written, place, getattr(self.term, kind[:-1])
        )

    def option_sets(self, found: dict[str, OptionSet]) -> dict[str, OptionSet]:
        """A set may have a row for each course."""
        seen = set[str]()
        for row in (Row(x, number, self.known) for x in self.tables if x.kind == OPTION_SETS for number in x.rows):
            try:
                if not (name := row.text("option_set")):
                    row.refuse("option_set", CAUSES["missing"])
                self.check_name(name, row.place("option_set"))
                old, said = found.get(name, OptionSet(name, ())), dict[str, Any]()
                for key, field in (pair for pair in COLUMNS[OPTION_SETS].items() if row.table.has(pair[0])):
                    if key in ("apart", "dealt") and (name not in seen or row.text(key)):
                        said[field] = bool(row.flag(key))
                    elif key in ("course", "group"):
                        written = self.known.listed(field, row.text(key), row.place(key))
                        its = list(filter(None, (self.item(field, x, row.place(key)) for x in written)))
                        its = list(self.wholes.smallest(its)) if key == "group" and not self.exact else its
                        said[field] = tuple(dict.fromkeys([*(getattr(old, field) if name in seen else ()), *its]))
                found[name] = replace(old, **said)
                seen.add(name)
            except BadInput as error:
                self.faults += error.every
        return found

    @staticmethod
    def check_name(name: str, place: Message) -> None:
        if len(name) > limits.NAME_LENGTH:
            raise BadInput([at(place, say(CAUSES["string_too_long"], max_length=limits.NAME_LENGTH))])
        if "\0" in name or re.search("[\ud800-\udfff]", name):
            raise BadInput([at(place, say(CAUSES["string_unicode"]))])

    def groups_in(self, written: str, cell: Cell) -> tuple[str, ...]:
        if written not in self.groups_meant:
            its = (self.item("groups", x, cell.place) for x in self.known.listed("groups", written, cell.place))
            self.groups_meant[written] = tuple(dict.fromkeys(filter(None, its)))
        return self.groups_meant[written]

    def labels_a_section(self, choice: Choice) -> bool:
        """Beside a subject, Group may be which of its sections."""
        if self.exact or not choice.group or self.known.find("groups", choice.group):
            return False
        return self.meant(choice.said, choice.group, "") != self.meant(choice.said, "", "")

    def groups_of(self, listed: Listed, old: Student | None) -> tuple[str, ...]:
        """Whoever takes a course with another group is still of the one with which they take most."""
        kept, said = old.groups if old else (), listed.groups
        if any(written not in self.groups_meant for written in said):
            labels = {choice.group for choice in listed.choices if self.labels_a_section(choice)}
            said = {written: cell for written, cell in said.items() if written not in labels}
        if not said:
            return () if listed.by_hand is not None else kept
        times = Counter(choice.group for choice in listed.choices) if len(said) > 1 else Counter()
        written, found = max(said, key=lambda x: times[x]), list[str]()
        for name in self.groups_in(written, said[written]):
            if name not in self.wholes.stand_ins:
                found.append(name)
            elif had := [part for part in self.wholes.smallest([name]) if part in kept]:
                found += had
            else:
                part = min(self.wholes.parts[name], key=lambda x: self.members[x.id] / (x.size or 1)).id
                self.members[part] += 1
                found.append(part)
                template = _("%(name)s is divided, so a student of it was put in %(group)s.")
                self.interview.note(listed.cell.place, template, name=name, group=part)
        return tuple(dict.fromkeys(found)) or kept

    def wanted(self, choice: Choice, cell: Cell, groups: tuple[str, ...], *, exact: bool) -> list[Sections]:
        if exact and (name := self.known.find("courses", choice.said[0])):
            return [(name,)]
        alone = self.meant(choice.said, choice.section, choice.activity)
        if len(alone) == 1:  # As most are, whoever takes them.
            return [(alone[0].id,)] if set(groups).isdisjoint(alone[0].groups) else []
        if (key := (choice, groups)) not in self.courses_meant:
            prospectus, written = self.prospectus, " ".join(filter(None, (*choice.said, choice.activity)))
            own = self.known.find("groups", choice.group) if choice.group else None
            section = choice.section or (choice.group if self.labels_a_section(choice) else "")
            courses = self.meant(choice.said, section, choice.activity)
            if not courses and (name := self.doubts.unknown("courses", written, cell.place, prospectus.spellings)):
                courses = prospectus.candidates(name)
            beside = (
                groups if not own or set(self.wholes.smallest([own])) & set(groups) else self.wholes.smallest([own])[:1]
            )
            parts = prospectus.parts(courses, beside)
            found = [
                x for its in parts for x in (its if len(its) == 1 else self.doubts.among(written, cell.place, its))
            ]
            self.courses_meant[key] = [x for x in found if set(groups).isdisjoint(self.term.course[x[0]].groups)]
        return self.courses_meant[key]

    def roomiest(self, sections: Sections) -> str:
        def fullness(name: str) -> tuple[bool, int]:
            seats = self.term.course[name].students
            return seats is not None and self.taken[name] >= seats, self.taken[name]

        self.taken[name := min(sections, key=fullness) if len(sections) > 1 else sections[0]] += 1
        return name

    def fate(self, key: str, about: Collection[str]) -> str:
        template, meanings = FATES[key]
        choices = tuple((answer, say(label)) for answer, label in meanings.items())
        label = say(template, count=len(about), names=names(map(shown, about)))
        asked = about or key in self.interview.answers
        return self.interview.ask(Question(key, TOPIC, label, choices[0][0], choices)) if asked else choices[0][0]

    def belongs(self, options: OptionSet, groups: Iterable[str], courses: Iterable[str]) -> bool:
        """Whether a student is of a dealt set's groups, or takes the rest of its module."""
        subjects = {self.term.course[name].subject for name in options.courses}
        others = (self.term.course[name].subject for name in courses if name not in self.prospectus.dealt)
        return not set(options.groups).isdisjoint(groups) or not subjects.isdisjoint(others)

    def overruled(self, sections: Sections, old: Student) -> list[str]:
        """What they were given in place of the section that the list names."""
        options = self.prospectus.dealt.get(sections[0])
        if not options or not set(sections).isdisjoint(old.courses):
            return []
        return [name for name in old.courses if name in options.courses]

    def courses_of(
        self,
        old: Student,
        groups: tuple[str, ...],
        wanted: Sequence[Sections],
        spoken_of: Collection[str],
        *,
        adds: bool,
        keeps: bool,
    ) -> tuple[str, ...]:
        dealt, found = self.prospectus.dealt, list[str]()
        for sections in sorted(wanted, key=lambda its: len(its) > 1):
            had = [name for name in found if name in sections] or [name for name in old.courses if name in sections]
            found += had or (keeps and old.courses and self.overruled(sections, old)) or [self.roomiest(sections)]
        filled = {dealt[name].id for name in found if name in dealt}
        for name in (name for name in old.courses if name not in found):
            if name in self.foreign and (name not in dealt or dealt[name].id not in filled):
                stays = True
            elif not (options := dealt.get(name)):
                stays = adds and name not in spoken_of
            elif options.id in filled:
                stays = False
            elif self.belongs(options, old.groups, old.courses):
                stays = self.belongs(options, groups, found) or (adds and name not in spoken_of)
            else:
                stays = name in old.held or name not in spoken_of
            found += [name] if stays else []
        return old.courses if set(found) == set(old.courses) else tuple(dict.fromkeys(found))

    def may_remove(self, student: Student) -> bool:
        return self.foreign.isdisjoint(student.courses) and all(
            ("group", x) not in self.interview.foreign for x in student.groups
        )

    def absent(self, students: Collection[Student], were: Collection[str | None]) -> list[str]:
        """One programme's list says nothing of another's students."""
        programme = {group.id: group.programme for group in self.term.groups}
        listed = {programme[group] for student in students for group in student.groups}
        others = (student for student in self.term.students if student.id not in were and self.may_remove(student))
        return [
            x.id for x in others if not (x.groups and listed) or any(programme[name] in listed for name in x.groups)
        ]

    def entries(self) -> list[tuple[Listed, Student, str | None, tuple[str, ...], list[Sections]]]:
        """Each student of the file: as the term has them, their old name, and the groups and courses that it gives."""
        lists, register = Lists(self.prospectus, self.interview, exact=self.exact), Register(self.term)
        for table in (table for table in self.tables if table.kind == STUDENTS):
            lists.read(table)
        self.faults += lists.faults
        if not self.term.courses and any(listed.choices for listed in lists.students.values()):
            refuse(NO_TERM)
        found, claimed, called = [], set[str | None](), set[str]()
        for listed in lists.students.values():
            try:
                name, was = (listed.name, listed.name) if self.exact and not listed.number else register.find(listed)
                if len(name) > limits.NAME_LENGTH or not name.isprintable():
                    self.check_name(name, listed.cell.place)
                if name in called:
                    raise BadInput(
                        [at(listed.cell.place, say(_("an earlier row has this student, written otherwise.")))]
                    )
                old = None if was in claimed else self.term.student.get(was or "")
                claimed.add(was)
                called.add(name)
                groups, exact = self.groups_of(listed, old), listed.by_hand is not None
                wanted = [
                    x for choice, cell in listed.choices.items() for x in self.wanted(choice, cell, groups, exact=exact)
                ]
                as_they_are = (old if old.id == name else replace(old, id=name)) if old else Student(name)
                found.append((listed, as_they_are, old.id if old else None, groups, wanted))
            except BadInput as error:
                self.faults += error.every
        return found

    def read(self) -> Imported:
        """See `faults` and `doubts.open` afterwards."""
        entries, dealt = self.entries(), self.prospectus.dealt
        spoken_of = {name for its in {its for *_rest, wanted in entries for its in wanted} for name in its}
        loose = [
            (old, wanted)
            for listed, old, _was, _groups, wanted in entries
            if listed.has_choices and listed.by_hand is None
        ]
        others = {name for old, _wanted in loose for name in old.courses} - spoken_of - dealt.keys() - self.foreign
        moved = [old.id for old, wanted in loose if dealt and any(self.overruled(its, old) for its in wanted)]
        adds, keeps = self.fate("other-courses", sorted(others)) == "keep", self.fate("sections", moved) == "keep"
        students = []
        for listed, old, _was, groups, wanted in entries:
            courses, held = old.courses, old.held
            if listed.by_hand is not None:
                held = tuple(filter(None, (self.item("courses", x, listed.cell.place) for x in listed.by_hand)))
                named = (
                    next((x for x in its if x in (*held, *old.courses)), None) or self.roomiest(its) for its in wanted
                )
                courses = tuple(dict.fromkeys(named)) if listed.has_choices else courses
            elif listed.has_choices:
                courses = self.courses_of(old, groups, wanted, spoken_of, adds=adds, keeps=keeps)
            students.append(Student(old.id, groups, courses, tuple(name for name in held if name in courses)))
        were = {was for _listed, _old, was, *_rest in entries if was}
        absent = self.absent(students, were) if students else []
        leavers = were.difference(student.id for student in students)
        leavers.update(absent if self.fate("missing-students", absent) == "remove" else ())
        problem = replace(self.term, students=tuple(students))
        return replace(self.imported, problem=problem, leavers=frozenset(leavers))
