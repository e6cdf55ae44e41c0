"""The rooms, groups, teachers and courses that tables list."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from scheduling.exchange.imported import LEFT_OUT, shown
from scheduling.exchange.reading.divided_groups import Wholes
from scheduling.exchange.reading.names.nobody import is_nobody
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.names.splitting import pieces
from scheduling.exchange.reading.recognising import Recognition
from scheduling.exchange.reading.tables.course_lists import as_correction, entry_of
from scheduling.exchange.reading.tables.headings import COLUMNS, OPTIONAL
from scheduling.exchange.reading.tables.links import Catalogue, learn_ids
from scheduling.exchange.reading.tables.programmes import Programmes
from scheduling.exchange.reading.tables.table import SUBJECTS
from scheduling.exchange.reading.tables.values import Row, each
from scheduling.exchange.reading.tables.week_cells import WeekCells
from scheduling.exchange.reading.tables.week_columns import code_in
from scheduling.exchange.term_file.validation import KINDS, Path
from solver.messages import Message, names
from solver.messages import gettext_noop as _
from solver.problem import Lecture, Problem, Timetable

TEXTS = ("kind", "room_kind", "programme", "building", "email", "activity")
Item = dict[str, Any]


class Items:
    def __init__(
        self,
        rows: Mapping[str, list[Row]],
        base: Problem | None,
        known: Names,
        places: dict[Path, Message],
        week_cells: WeekCells,
    ) -> None:
        self.week_cells = week_cells
        self.rows, self.base, self.known, self.places, self.note = rows, base, known, places, known.interview.note
        self.found: dict[str, list[Item]] = {kind: [] for kind in KINDS}
        self.activities: dict[str, set[str]] = defaultdict(set)  # Of each subject.
        for row in (*rows["courses"], *rows[SUBJECTS]):
            self.activities[row.written("subject")].add(row.written("activity"))
        self.sources: dict[str, list[Row]] = {kind: [] for kind in KINDS}
        self.chosen: dict[str, str] = {}
        self.named: list[bool] = []  # For each course, whether its row gives its name.
        self.programmes = Programmes(base, known.interview)
        self.held: dict[str, Message] = {}
        self.teachers: dict[str, Item] = {}
        self.catalogue = Catalogue(rows[SUBJECTS], rows["groups"])
        self.learn_names()

    def learn_names(self) -> None:
        """A list tells its own rooms, groups and courses apart. Only an export does so for teachers and subjects."""
        rows, known = self.rows, self.known
        courses = [*rows["courses"], *rows[SUBJECTS]]

        def column(key: str, its: list[Row]) -> list[str]:
            return [row.written(key) for row in its]

        stamped = any(row.written("version") for row in rows["term"])
        whole = {
            kind: stamped
            or (
                all(
                    COLUMNS[kind].keys() - {"email", "held", *OPTIONAL} <= x.table.columns.keys()
                    for x in rows[kind][:1]
                )
                and not rows["term"]
                and bool(rows[kind])
            )
            for kind in KINDS
        }
        for kind in KINDS:
            if kind != "teachers" or whole[kind]:
                known.keep_apart(kind, column(kind[:-1], rows[kind]), quietly=whole[kind])
        if whole["courses"] or whole["teachers"]:
            expertise = [
                name
                for cell in column("subject", rows["teachers"])
                for name, quoted in pieces(cell)
                if quoted or "," not in name
            ]
            known.keep_apart("subjects", [*column("subject", courses), *expertise], quietly=True)
        wholes = [
            name for cell in column("part_of", rows["groups"]) if whole["groups"] for name, _quoted in pieces(cell)
        ]
        known.keep_apart("part_of", [*column("group", rows["groups"]), *wholes], quietly=True)
        known.expect("teachers", (name for name in column("teacher", rows["teachers"]) if not is_nobody(name)))
        known.expect("subjects", column("subject", courses if not rows[SUBJECTS] else rows[SUBJECTS]))
        for kind in ("rooms", "groups", "teachers", SUBJECTS):
            learn_ids(kind, rows[kind], known)
        learn_ids(SUBJECTS, rows["courses"], known)
        for key in ("teacher", "group", "room"):
            known.learn(f"{key}s", column(key, courses))
        known.learn("subjects", column("subject", rows["teachers"]))

    def teacher(self, row: Row, key: str) -> str:
        return next(iter(self.known.real("teachers", [row.name(key)], row.place(key))), "")

    def value(self, kind: str, row: Row, key: str, field: str) -> Any:
        if field in TEXTS:
            return row.name(key) or None
        if field == "code":
            return code_in(row.table, row.text(key))
        if field in ("weeks", "block_weeks"):
            read = self.week_cells.names if field == "weeks" else self.week_cells.of_blocks
            return read(row.text(key), row.sheet, row.at, row.table.columns[key]) if row.text(key) else None
        if field in ("id", "subject"):
            return row.one(key, kind if field == "id" else "subjects") or None
        if field == "teachers":
            if not self.rows["teachers"] and not row.says_nobody(key):
                self.known.staff(row.name(key), row.place(key))
            return row.names_or_nobody(key, field)
        if field in ("groups", "rooms", "subjects", "part_of"):
            return row.names(key, field)
        return {"blocks": row.blocks, "needs_room": row.flag}.get(field, row.number)(key)

    def fields(self, kind: str, row: Row) -> dict[str, str]:
        return {
            key: x
            for key, x in COLUMNS[kind].items()
            if key in row.table.columns and key not in ("shift", "chosen", "held")
        }

    def item(self, kind: str, row: Row) -> Item:
        return {field: self.value(kind, row, key, field) for key, field in self.fields(kind, row).items()}

    def add(self, kind: str, row: Row, item: Item) -> None:
        index = len(self.found[kind])
        self.places[kind, index] = row.place()
        self.places.update({(kind, index, field): row.place(key) for key, field in self.fields(kind, row).items()})
        self.found[kind].append(item)
        self.sources[kind].append(row)

    def add_teacher(self, row: Row) -> None:
        """A teacher may have a row for each subject, and be named only in the first."""
        if self.known.is_vacancy("teachers", row.name("teacher"), row.place("teacher")):
            return
        item = self.item("teachers", row)
        if (
            item["id"] is None
            and self.found["teachers"]
            and list(row.table.cells(row.at)) == row.table.every("subject")
        ):
            item["id"] = self.found["teachers"][-1]["id"]
        if item["id"] is None or (first := self.teachers.setdefault(item["id"], item)) is item:
            self.add("teachers", row, item)
            return
        for key, field in self.fields("teachers", row).items():
            if field == "subjects":
                first[field] = [*first.get(field, ()), *item[field]]
            elif first.get(field) is None:
                first[field] = item[field]
            elif field == "email" and item[field] not in (None, first[field]):
                self.note(row.place(key), _("A teacher has one address, so this second one was left out."), LEFT_OUT)
            elif item[field] not in (None, first[field]):
                row.refuse(key, _("an earlier row gives %(name)s %(earlier)d."), name=item["id"], earlier=first[field])

    def add_course(self, row: Row, item: Item, taken: Counter[str] | None = None) -> None:
        """With `taken`, a course that is already listed is passed over."""
        words = ["+".join(item.get("groups", ())), item.get("subject") or "", row.text("section")]
        words += [row.text("activity")] if len(self.activities[row.written("subject")]) > 1 else []
        named = bool(item.get("id"))
        name = item["id"] = (
            item.get("id") or self.known.find("courses", usual := " ".join(filter(None, words))) or usual
        )
        if item.get("hours") == 0:
            self.note(
                row.place("hours"), _("%(subject)s has no hours, and was left out."), LEFT_OUT, subject=shown(name)
            )
        elif not (taken and taken[name]):
            self.named.append(named)
            self.programmes.add(item.get("groups", ()), row.text("programme"), row.place("programme"))
            if chosen := self.teacher(row, "chosen"):
                self.chosen[name], self.places["timetable", "teachers", name] = chosen, row.place("chosen")
            if row.flag("held"):
                self.held[name] = row.place("held")
            self.add("courses", row, item)

    def course(self, row: Row) -> None:
        entry, own = self.catalogue.entry(row), self.item("courses", row)
        usual = self.item("courses", entry) if entry else {}
        self.add_course(
            row, usual | {key: value for key, value in own.items() if value is not None or key not in usual}
        )

    def subject(self, taken: Counter[str], row: Row) -> None:
        item, groups = self.item("courses", row), list(self.catalogue.takers(row))
        for group in groups:
            self.add_course(row, item | {"groups": [group.one("group", "groups")]}, taken)
        if groups or row in self.catalogue.taken:
            return
        if taken or (self.catalogue.groups and row.table.has("term")):
            template = _("%(subject)s has no groups, and was left out.")
            self.note(row.place("subject"), template, LEFT_OUT, subject=shown(row.text("subject")))
        else:
            self.add_course(row, item)
            if row.table.hint != "courses":
                self.note(row.place("subject"), _("%(subject)s has no groups."), subject=shown(row.text("subject")))

    def add_unlisted(self) -> None:
        """Where there is no list of them at all, those that the courses name are no typing errors.

        Nor are they in a corrected list, one with no names for its courses that repeats some of the term's.
        """
        wholes = Wholes(self.base)
        had = {(x.subject, frozenset(x.groups)) for x in (self.base.courses if self.base else ())}
        listed = ((x.get("subject"), frozenset(wholes.smallest(x.get("groups", ())))) for x in self.found["courses"])
        corrects = not any(self.named) and not had.isdisjoint(listed)
        for kind in ("groups", "teachers", "rooms"):
            named = dict.fromkeys(name for course in self.found["courses"] for name in course.get(kind) or ())
            stored = {item.id for item in getattr(self.base, kind, ())}
            named = {name: None for name in named if name not in stored}
            if (
                named
                and not self.rows[kind]
                and (corrects or not stored or (kind == "teachers" and not any(self.named)))
            ):
                self.found[kind] = [{"id": name} for name in named]
                self.note(None, _("Added because the courses name them: %(names)s."), names=names(map(shown, named)))

    def add_programmes(self) -> None:
        listed = {group["id"]: group for group in self.found["groups"]}
        for name, (programme, _place) in self.programmes.of_groups().items():
            if name in listed:
                listed[name]["programme"] = listed[name].get("programme") or programme
            elif self.base and name in self.base.group:
                self.found["groups"].append({"id": name, "programme": programme})

    def recognise(self, timetable: Timetable, lectures: Mapping[str, list[Lecture]]) -> Recognition:
        """Gives the courses the names that the term has for them. Other tables may still use the file's."""
        courses, rows = self.found["courses"], self.sources["courses"]
        entries = [
            entry_of(item, row.place(), named=named, chosen=self.chosen, held=lectures.get(item["id"], ()))
            for item, row, named in zip(courses, rows, self.named, strict=True)
        ]
        entries = [replace(x, labelled=bool(row.text("section"))) for x, row in zip(entries, rows, strict=True)]
        found = Recognition(entries, self.base, timetable, self.known.interview)
        called = {entry.name: its[0] for entry, its in reversed(list(zip(entries, found.names, strict=True)))}
        for written, name in called.items():
            if written != name and not (self.base and written in self.base.course):
                self.known.settled["courses", written] = name
        self.chosen = {called[course]: teacher for course, teacher in self.chosen.items()}
        self.held = {called[course]: place for course, place in self.held.items()}
        courses[:] = [as_correction(item, index, found) for index, item in enumerate(courses)]
        return found

    def without_merged(self, kind: str) -> list[Row]:
        """The row of one that was merged into another does not overwrite what that one has."""
        merged = [row for row in self.rows[kind] if self.known.rolls[kind].heir(row.written(kind[:-1]))]
        for row in merged:
            name = row.one(kind[:-1], kind)
            self.note(row.place(), _("this was merged into %(name)s, so its row was left out."), LEFT_OUT, name=name)
        return [row for row in self.rows[kind] if row not in merged]

    def read(self) -> dict[str, list[Item]]:
        for kind in ("rooms", "groups"):
            rows = self.without_merged(kind)
            for row, item in zip(rows, each(rows, partial(self.item, kind)), strict=True):
                self.add(kind, row, item)
        each(self.without_merged("teachers"), self.add_teacher)
        each(self.rows["courses"], self.course)
        each(self.rows[SUBJECTS], partial(self.subject, Counter(course["id"] for course in self.found["courses"])))
        self.add_unlisted()
        self.add_programmes()
        return self.found
