"""aSc Timetables' 2012 XML. Each child of the root is a table, and each row an element with attributes."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from itertools import combinations, product
from typing import NoReturn
from xml.etree.ElementTree import Element

from scheduling import limits
from scheduling.exchange.imported import LEFT_OUT, BadInput, Imported, Question, at, plain, refuse, shown
from scheduling.exchange.reading import notation
from scheduling.exchange.reading.asc.weeks import Hour, Year, blocks
from scheduling.exchange.reading.cells import whole_number
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.cycles import Cycle, unfolds
from scheduling.exchange.reading.lessons.divisions import divide
from scheduling.exchange.reading.lessons.draft import Draft, Lesson, cut
from scheduling.exchange.reading.lessons.meetings import keep_one_room
from scheduling.exchange.reading.names.roll import cleaned
from scheduling.exchange.reading.names.settling import Names
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import AVAILABLE, UNAVAILABLE, Lecture, Problem, Timetable

ROOT = "timetable"
TABLES = ("periods", "daysdefs", "weeksdefs", "termsdefs", "subjects", "teachers", "classes", "classrooms", "groups")
SILENT = ("lessons", "cards", "breaks", "grades")  # The last two change nothing about a timetable.
TERM = _("The file has several terms. Which is this?")


def place(row: Element) -> str:
    return f"{shown(row.tag)} {shown(row.get('id') or row.get('lessonid') or row.get('period') or '')}".strip()


def fault(row: Element, template: str, **values: str | int) -> NoReturn:
    raise BadInput([at(place(row), say(template, **values))])


def ones(mask: str) -> list[int]:
    """Of a choice such as `10,01`, those of any of its masks."""
    return sorted({n for each in mask.split(",") for n, mark in enumerate(each.strip()[: limits.DAYS]) if mark == "1"})


def amount(row: Element, key: str, default: float) -> float:
    written = row.get(key, "").strip()
    if written and not re.fullmatch(r"[0-9]{1,3}(?:[.,][0-9]+)?", written):
        fault(row, _("“%(value)s” is not a whole number."), value=shown(written))
    return float(written.replace(",", ".")) if written else default


class Export:
    def __init__(self, root: Element, base: Problem | None, interview: Interview) -> None:
        self.root, self.base, self.interview, self.names = root, base, interview, Names(base, interview)
        self.rows = {table: {row.get("id", ""): row for row in self.table(table)} for table in (*TABLES, "lessons")}
        self.cards: dict[str, list[Element]] = defaultdict(list)
        weeks, terms = self.longest("weeks"), self.longest("terms")
        unfolded = weeks * terms > 1 and unfolds(base, len(self.days()), weeks, interview)
        self.term = self.chosen_term(
            one_at_a_time=unfolded or bool(base and base.courses and not base.weeks), together=not unfolded
        )
        for card in self.table("cards"):
            self.refer(card, "lessonid", "lessons")
            if self.in_term(card.get("terms")):
                self.cards[card.get("lessonid", "")].append(card)
        self.called = {
            table: self.name_all(table, kind)
            for table, kind in (("teachers", "teachers"), ("classes", "groups"), ("classrooms", "rooms"))
        }
        self.periods = {row.get("period", "").strip(): n for n, row in enumerate(self.table("periods"))}
        self.cycle = Cycle(self.days(), weeks if unfolded else 1, interview)
        terms = terms if self.term is None else 1
        self.year = Year(weeks, terms, base, interview) if weeks * terms > 1 and not unfolded else None

    def table(self, name: str) -> list[Element]:
        return self.root.findall(f"{name}/*")

    def longest(self, key: str) -> int:
        rows = (*self.table(f"{key}defs"), *self.table("cards"))
        return max((len(row.get(key, "").split(",")[0].strip()) for row in rows), default=0) or 1

    def named_masks(self, key: str) -> dict[int, str]:
        alone = (row for row in self.table(f"{key}defs") if len(ones(row.get(key, ""))) == 1)
        return {ones(row.get(key, ""))[0]: row.get("name") or row.get("short") or "" for row in alone}

    def days(self) -> list[str]:
        named, count = self.named_masks("days"), self.longest("days")
        usual = notation.ENGLISH if count <= len(notation.ENGLISH) else [str(day + 1) for day in range(count)]
        found = [named.get(day) or usual[day] for day in range(count if count > 1 or named else 5)]
        return found if len(set(found)) == len(found) else list(usual[: len(found)])

    def chosen_term(self, *, one_at_a_time: bool, together: bool) -> int | None:
        """None for all of them."""
        if (count := min(self.longest("terms"), limits.DAYS)) == 1:
            return 0
        named = self.named_masks("terms")
        choices = tuple((str(n + 1), plain(named.get(n) or str(n + 1))) for n in range(count))
        choices += (("*", say(_("All of them, each in its weeks"))),) if together else ()
        answer = self.interview.ask(Question("term", TERM, say(_("Term")), "1" if one_at_a_time else "*", choices))
        if answer == "*":
            return None
        self.interview.note(None, _("Only the term “%(name)s” was read."), LEFT_OUT, name=dict(choices)[answer])
        return int(answer) - 1

    def in_term(self, mask: str | None) -> bool:
        return self.term is None or not mask or not ones(mask) or self.term in ones(mask)

    def refer(self, row: Element, key: str, table: str) -> list[str]:
        found = [x.strip() for x in (row.get(key) or row.get(key.removesuffix("s")) or "").split(",") if x.strip()]
        if unknown := [x for x in found if x not in self.rows[table]]:
            fault(row, _("“%(value)s” is not in the file's table of %(table)s."), value=shown(unknown[0]), table=table)
        return found

    def mask(self, lesson: Element, key: str) -> str:
        rows = self.rows[f"{key}defs"]
        return rows[x].get(key, "") if (x := lesson.get(f"{key}defid", "")) in rows else lesson.get(key, "")

    def name_all(self, table: str, kind: str) -> dict[str, str]:
        """Two rows are two people, even under one name. The short name, or else the id, then tells them apart."""
        rows, found = self.rows[table], dict[str, str]()
        own = {
            key: cleaned(row.get("name") or f"{row.get('firstname', '')} {row.get('lastname', '')}")
            or row.get("short")
            or key
            for key, row in rows.items()
        }
        for detail in ("short", "id"):
            times = Counter(own.values())
            own = {key: f"{x} ({rows[key].get(detail, '')})" if times[x] > 1 else x for key, x in own.items()}
        real = {key: name for key, name in own.items() if not self.names.is_vacancy(kind, name, place(rows[key]))}
        self.names.keep_apart(kind, real.values())
        for key, name in real.items():
            found[key] = self.names.one(kind, name, place(rows[key]))
        return found

    def bells(self) -> list[dict[str, str]]:
        if not 0 < len(self.periods) <= limits.PERIODS:
            refuse(_("%(tag)s should have from 1 to %(most)d entries."), tag="periods", most=limits.PERIODS)
        times = [
            notation.parse_times(f"{x.get('starttime', '')} - {x.get('endtime', '')}") for x in self.table("periods")
        ]
        if all(len(its) == 2 and its[0] < its[1] for its in times):
            return [{"start": start, "end": end} for start, end in times]
        self.interview.note(None, _("The file has no times of day, so the periods were given plain ones."))
        return notation.plain_periods(len(times))

    def weeks(self, weeks: str, terms: str) -> list[int]:
        return self.year.options(weeks, terms if self.term is None else "") if self.year else [1]

    def hours(self, lesson: Element) -> list[Hour]:
        found = []
        for card in self.cards[lesson.get("id", "")]:
            if (period := self.periods.get(card.get("period", "").strip())) is None:
                fault(
                    card,
                    _("“%(value)s” is not in the file's table of %(table)s."),
                    value=shown(card.get("period", "")),
                    table="periods",
                )
            rooms = [
                name
                for x in self.refer(card, "classroomids", "classrooms")
                if (name := self.called["classrooms"].get(x))
            ]
            if len(rooms) > 1:
                keep_one_room(self.interview, place(card), rooms[0])
            numbers = [0] if self.year else ones(card.get("weeks", "")) or range(self.cycle.weeks)
            weeks = self.weeks(card.get("weeks", ""), card.get("terms", ""))[0]
            for number, day in product(numbers, ones(card.get("days", ""))):
                found.append((Lecture("", self.cycle.day(number, day), period, 1, next(iter(rooms), None)), weeks))
        return found

    def audience(self, lesson: Element) -> list[tuple[str, str]]:
        """Each class, with the name of its group, or "" for all of it."""
        found = []
        for group in (self.rows["groups"][x] for x in self.refer(lesson, "groupids", "groups")):
            whole = group.get("entireclass") == "1" or group.get("divisiontag", "0") == "0"
            found += [(x, "" if whole else self.label(group)) for x in self.refer(group, "classid", "classes")]
        return found + [(x, "") for x in self.refer(lesson, "classids", "classes") if x not in dict(found)]

    def label(self, group: Element) -> str:
        name = cleaned(group.get("name", "")) or group.get("id", "")
        return name if self.namesakes[group.get("classid"), group.get("name")] == 1 else f"{name} ({group.get('id')})"

    def classes(self, draft: Draft, hours: dict[Element, list[Hour]]) -> dict[str, dict[str, list[str]]]:
        """Divisions that no lesson uses are passed over: nearly every class has stock ones."""
        self.namesakes = Counter((x.get("classid"), x.get("name")) for x in self.rows["groups"].values())
        meeting, used = defaultdict[tuple[str, int, int], list[tuple[int, str, int]]](list), set[tuple[str, str]]()
        for number, (lesson, its) in enumerate(hours.items()):
            for whole, group in (pair for pair in self.audience(lesson) if pair[1]):
                used.add((whole, group))
                for hour, weeks in its:
                    meeting[whole, hour.day, hour.period].append((number, group, weeks))
        together, divisions = defaultdict[str, set[frozenset[str]]](set), defaultdict[str, dict[str, list[str]]](dict)
        for (whole, _day, _period), groups in meeting.items():
            together[whole] |= {
                frozenset((a[1], b[1])) for a, b in combinations(groups[:50], 2) if a[0] != b[0] and a[2] & b[2]
            }
        for row in self.rows["groups"].values():
            if row.get("entireclass") != "1" and (tag := row.get("divisiontag", "0")) != "0":
                divisions[row.get("classid", "")].setdefault(tag, []).append(self.label(row))
        return {
            key: divide(
                draft,
                name,
                place(self.rows["classes"][key]),
                [its for its in divisions[key].values() if any((key, group) in used for group in its)],
                together[key],
            )
            for key, name in self.called["classes"].items()
        }

    def add(self, draft: Draft, row: Element, cards: list[Hour], parts: dict[str, dict[str, list[str]]]) -> None:
        cycle, block = self.cycle, max(1, round(amount(row, "periodspercard", 1)))
        hours, mean, weeks = [x for x, _weeks in cards], amount(row, "periodsperweek", 0), self.mask(row, "weeks")
        total = (self.year.weekly_hours(mean, weeks) if self.year else round(mean * cycle.weeks)) or len(hours)
        subjects = [self.rows["subjects"][x] for x in self.refer(row, "subjectid", "subjects")]
        subject = self.names.one(
            "subjects", next((x.get("name") or x.get("short") for x in subjects), None) or "?", place(row)
        )
        if not total:
            self.interview.note(place(row), _("%(subject)s has no hours, and was left out."), LEFT_OUT, subject=subject)
            return
        audience, rooms = self.audience(row), self.called["classrooms"]
        teachers = [name for x in self.refer(row, "teacherids", "teachers") if (name := self.called["teachers"].get(x))]
        groups = dict.fromkeys(part for whole, group in audience for part in parts[whole][group])
        lesson = Lesson(place(row), subject, list(groups), list(dict.fromkeys(teachers)))
        lesson.audience = "+".join(f"{self.called['classes'][whole]} {group}".strip() for whole, group in audience)
        if self.year:
            self.year.fill(lesson, cards, self.weeks(weeks, self.mask(row, "terms")), total if mean else 0, block)
        else:
            lesson.lectures, lesson.waiting = cut(hours, blocks(total, block))
        if listed := [rooms[x] for x in self.refer(row, "classroomids", "classrooms") if x in rooms]:
            lesson.fields["rooms"] = list(dict.fromkeys([*listed, *(x.room for x in hours if x.room)]))
        if 0 < len(days := ones(self.mask(row, "days"))) < cycle.length:
            marks = (AVAILABLE if day % cycle.length in days else UNAVAILABLE for day in range(len(cycle.days)))
            lesson.fields["availability"] = [mark * len(self.periods) for mark in marks]
        name = draft.add(lesson)
        if "," not in weeks:
            cycle.hold(name, sum(lesson.lengths), ones(weeks) or range(cycle.weeks))

    def read(self, name: str, timetable: Timetable) -> Imported:
        week = {"days": self.cycle.days, "periods": self.bells()}
        draft = Draft(name, week, self.base, self.interview, self.year.patterns if self.year else None)
        for key, room in self.called["classrooms"].items():
            row = self.rows["classrooms"][key]
            draft.item("rooms", room, place(row), capacity=whole_number(row.get("capacity", "")) or None)
        for key, teacher in self.called["teachers"].items():
            draft.item("teachers", teacher, place(self.rows["teachers"][key]))
        lessons = [
            row
            for row in self.table("lessons")
            if self.cards[row.get("id", "")]
            or (self.in_term(mask := self.mask(row, "terms")) and ("," not in mask or not self.term))
        ]
        hours = {row: self.hours(row) for row in lessons}
        parts = self.classes(draft, hours)
        for row, its in hours.items():
            self.add(draft, row, its, parts)
        self.cycle.add_rules(draft)
        for table in (table for table in self.root if len(table) and table.tag not in (*TABLES, *SILENT)):
            self.interview.note(None, _("The table “%(name)s” was left out."), LEFT_OUT, name=shown(table.tag))
        template = _("This format does not carry time off, limits or relations between lessons. Add them here.")
        self.interview.note(None, template, LEFT_OUT)
        return draft.finish(timetable)
