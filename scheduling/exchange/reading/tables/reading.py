"""From tables to a term. With a base term they add to it, and change only the columns that they have."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from scheduling import limits
from scheduling.exchange.imported import LEFT_OUT, BadInput, Imported, at, shown
from scheduling.exchange.reading import notation, weekdays
from scheduling.exchange.reading.laying_over import SETTINGS, ignored_over, rules_over
from scheduling.exchange.reading.lecture_weeks import with_weeks_filled
from scheduling.exchange.reading.lessons.draft import allowing_several
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.renaming import renamed_timetable
from scheduling.exchange.reading.tables import week_tables
from scheduling.exchange.reading.tables.headings import COLUMNS, HEADINGS, NO, YES, heading, plainly
from scheduling.exchange.reading.tables.items import Items
from scheduling.exchange.reading.tables.rules import RuleReader
from scheduling.exchange.reading.tables.table import OWNERS, Table
from scheduling.exchange.reading.tables.values import Row, each
from scheduling.exchange.reading.tables.week_cells import WeekCells
from scheduling.exchange.term_file import overlay
from scheduling.exchange.term_file.validation import KINDS, UNKNOWN, Path, check_same_week, validate
from scheduling.presenting.wording import folded
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE, Lecture, Problem, Timetable
from solver.quoting import with_hint

NUMBERED = re.compile(r"#([1-9][0-9]?)")
MARKS = {"": UNAVAILABLE, "?": RATHER_NOT, **dict.fromkeys(YES, AVAILABLE), **dict.fromkeys(NO, UNAVAILABLE)}


def ignored_data(row: Row) -> dict[str, Any]:
    return {"name": row.text("ignored"), "count": row.number("count"), "compulsory": row.flag("compulsory")}


class Reader:
    def __init__(
        self,
        tables: Sequence[Table],
        name: str,
        base: Problem | None,
        present: Timetable,
        names: Names,
        week_cells: WeekCells,
    ) -> None:
        self.present, self.week_cells = present, week_cells
        self.silent: set[int] = set()  # The lectures whose rows give no weeks.
        self.tables, self.base, self.names, self.interview = tables, base, names, names.interview
        self.data: dict[str, Any] = {"name": base.name if base else name}
        self.by_kind: dict[str, list[Row]] = defaultdict(list)
        for table in tables:
            self.by_kind[table.kind] += (Row(table, row, names) for row in table.rows)
        self.places: dict[Path, Message] = {}
        self.items = Items(self.by_kind, base, names, self.places, week_cells)
        week_tables.read_patterns(self.rows("patterns"), week_cells, self.places)

    def rows(self, kind: str) -> list[Row]:
        return self.by_kind[kind]

    def term(self) -> None:
        for row in self.rows("term"):
            self.data |= {"name": row.text("term") or self.data["name"], "version": row.number("version") or 1}
            self.places |= {("name",): row.place("term"), ("version",): row.place("version")}
            self.places["weeks",] = row.place("week_count")
            if row.text("order"):
                self.data["order"], self.places["order",] = plainly(row.text("order")).upper(), row.place("order")
            if row.flag("one_course_per_group") is not None:
                self.data["one_course_per_group"] = row.flag("one_course_per_group")
            if any(map(row.text, ("first_day", "last_day", "holidays"))):
                days = {key: next(iter(row.dates(key)), None) for key in ("first_day", "last_day")}
                self.data["calendar"] = {
                    **days,
                    "time_zone": row.text("time_zone") or None,
                    "holidays": row.dates("holidays"),
                }
                self.places |= {("calendar", key): row.place(key) for key in self.data["calendar"]}

    def week(self) -> None:
        for row in self.rows("week"):
            if row.text("day"):
                self.places["days", len(self.data.setdefault("days", []))] = row.place("day")
                self.data["days"].append(row.text("day"))
            if week_tables.add_period(row, periods := self.data.get("periods", [])):
                self.data["periods"], self.places["periods", len(periods) - 1] = periods, row.place("start")
        if self.base is None and not {"days", "periods"} <= self.data.keys():
            self.data = {"days": list(notation.ENGLISH[:5]), "periods": notation.plain_periods(12), **self.data}
            self.interview.note(
                None, _("The week is not given in full, so Monday to Friday or 08:00 to 20:00 was used.")
            )

    def weekdays(self) -> None:
        """Those of the base term stay, unless the table has the column."""
        rows = [row for row in self.rows("week") if "weekday" in row.table.columns]
        said = dict(self.base.calendar.weekdays) if self.base and self.base.calendar and not rows else {}
        for row in (row for row in rows if row.text("day") and row.text("weekday")):
            if (found := weekdays.by_name([row.text("weekday")])) is None:
                row.refuse("weekday", _("“%(value)s” is not a weekday."))
            said[row.text("day")] = weekdays.KEYS[found[0]]
        if self.data.get("calendar"):
            self.data["calendar"]["weekdays"] = {day: said[day] for day in said if day in self.data["days"]}
        elif said:
            self.interview.note(None, _("The weekdays were left out, since the term has no dates."), LEFT_OUT)

    def periods_in(self, row: Row, *keys: str) -> list[int]:
        if not (inside := notation.periods_between(row.times(*keys), [p["start"] for p in self.data["periods"]])):
            row.refuse(keys[0], _("no period of the week starts at “%(value)s”."))
        return inside

    def periods_on(self, row: Row, term: Problem, day: int) -> list[int]:
        """By the day's own bells. A lecture past the end of a short day has no time, and goes by its number."""
        if numbered := NUMBERED.fullmatch(row.text("start")):
            return [int(numbered[1]) - 1]
        if term.days[day] not in term.bells:
            return self.periods_in(row, "start", "end")
        starts = [period.start for period in term.bells_on(day)]
        if not (inside := notation.periods_between(row.times("start", "end"), starts)):
            template = _("%(day)s has its own bells, and none of its periods starts at “%(value)s”.")
            row.refuse("start", template, day=term.days[day])
        return inside

    def weeks_of(self, row: Row) -> str | None:
        if not row.text("weeks"):
            return None
        if len(names := self.week_cells.names(row.text("weeks"), row.sheet, row.at, row.table.columns["weeks"])) > 1:
            row.refuse("weeks", _("“%(value)s” is a choice, but a lecture with a time has one pattern of weeks."))
        return next(iter(names), None)

    def shifts(self) -> None:
        for row, group in zip(self.items.sources["groups"], self.data["groups"], strict=False):
            if row.text("shift"):
                inside = notation.shift_periods(row.text("shift"), self.data["periods"]) or self.periods_in(
                    row, "shift"
                )
                marks = "".join(AVAILABLE if n in inside else UNAVAILABLE for n in range(len(self.data["periods"])))
                group["availability"] = [marks] * len(self.data["days"])

    def day_columns(self, table: Table) -> dict[int, int]:
        taken = {column for key, column in table.columns.items() if key in (*COLUMNS["availability"], *OWNERS)}
        headings = {column: words for column, words in table.headings.items() if column not in taken}
        weekdays, found = notation.weekdays_in_order(list(headings.values())), dict[int, int]()
        for position, (column, words) in enumerate(headings.items()):
            weekday = weekdays[position] if weekdays else notation.weekday_among(words, headings.values())
            day = notation.day_named(words, self.data["days"], weekday)
            if day is None or day in found.values():
                template = _("“%(value)s” is not one of the term's days, or could be two of them. Write it in full.")
                table.sheet.refuse(table.header, column, template, value=shown(words))
            found[column] = day
        return found

    def owner(self, row: Row, by_name: dict[str, dict[str, Any]]) -> tuple[str, str]:
        key = next(key for key in ("name", *OWNERS) if key in row.table.columns)
        role, name = heading(row.text("role")) or key, row.name(key)
        having = [kind for kind in KINDS if name in by_name[kind]] or [x for x in KINDS if self.names.find(x, name)]
        kinds = [f"{role}s"] if role in OWNERS else having or ["teachers"]
        if len(kinds) > 1 or (row.text("role") and role not in OWNERS):
            row.refuse(key, _("say in a column “Whose” whether “%(value)s” is a teacher, a group, a room or a course."))
        if (name := row.one(key, kinds[0])) not in by_name[kinds[0]]:
            row.refuse(
                key, "%(cause)s", cause=with_hint(say(UNKNOWN[kinds[0]], name=shown(name)), name, by_name[kinds[0]])
            )
        return kinds[0], name

    def charts(self) -> None:
        """Whoever is listed is unavailable wherever no row says otherwise."""
        by_name = {kind: {item.get("id"): item for item in self.data[kind]} for kind in KINDS}
        charts: dict[tuple[str, str], dict[tuple[int, int], str]] = defaultdict(dict)
        columns = {table: self.day_columns(table) for table in self.tables if table.kind == "availability"}

        def paint(row: Row) -> None:
            chart, periods = charts[self.owner(row, by_name)], self.periods_in(row, "start", "end")
            for column, day in columns[row.table].items():
                words = row.sheet.value(row.at, column)
                if (mark := MARKS.get(folded(words))) is None:
                    template = _("“%(value)s” should be x for available, ? for rather not, or empty.")
                    row.sheet.refuse(row.at, column, template, value=shown(words))
                for period in periods if words else ():
                    if chart.setdefault((day, period), mark) != mark:
                        row.sheet.refuse(row.at, column, _("an earlier row says otherwise about the same time."))

        each(self.rows("availability"), paint)
        for (kind, name), chart in charts.items():
            periods_a_day = range(len(self.data["periods"]))
            by_name[kind][name]["availability"] = [
                "".join(chart.get((day, period), UNAVAILABLE) for period in periods_a_day)
                for day in range(len(self.data["days"]))
            ]

    def lectures_listed(self) -> dict[str, list[Lecture]]:
        """Enough to recognise courses by. Faults are left for `timetable` to name."""
        found, base = defaultdict[str, list[Lecture]](list), self.base
        if not base or not self.rows("courses"):
            return found
        for row in self.rows("timetable"):
            with suppress(BadInput):
                inside = self.periods_on(row, base, day := row.day("day", base.days, base.days))
                length = min(row.number("length") or len(inside), len(base.periods))
                found[row.text("course")].append(Lecture("", day, inside[0], length, weeks=self.weeks_of(row)))
        return found

    def timetable(self, term: Problem) -> None:
        lectures, days = list[dict[str, Any]](), {row.text("day") for row in self.rows("timetable")}
        days = set(sorted(days)[: limits.DAYS])
        open_choice = {course.get("id") for course in self.data["courses"] if course.get("teachers") is None}

        def add(row: Row) -> None:
            course, day = row.one("course", "courses"), row.day("day", self.data["days"], days)
            periods = self.periods_on(row, term, day)
            when = {"day": day, "period": periods[0], "weeks": self.weeks_of(row)}
            self.silent.update([] if row.text("weeks") else [len(lectures)])
            length = len(periods) if row.number("length") is None else row.number("length")
            path = "timetable", "lectures", len(lectures)
            self.places |= {(*path, field): row.place(key) for key, field in COLUMNS["timetable"].items()}
            lectures.append(
                {
                    "course": course or None,
                    **when,
                    "length": length,
                    "room": next(iter(self.names.real("rooms", [row.name("room")], row.place("room"))), None),
                    "locked": row.flag("locked"),
                }
            )
            if course in open_choice and (teacher := self.items.teacher(row, "teacher")):
                self.places["timetable", "teachers", course] = row.place("teacher")
                if self.items.chosen.setdefault(course, teacher) != teacher:
                    row.refuse(
                        "teacher",
                        _("a course has one teacher, and this one already has %(name)s."),
                        name=self.items.chosen[course],
                    )

        each(self.rows("timetable"), add)
        self.data["timetable"] = {
            "teachers": self.items.chosen,
            "held_teachers": list(self.items.held),
            "lectures": lectures,
        }
        self.places |= {("timetable", "held_teachers", n): place for n, place in enumerate(self.items.held.values())}

    def rules(self, problem: Problem) -> None:
        """The file's alone, so that a fault is located in it. The base term's are put back afterwards."""
        known = {kind: getattr(problem, kind[:-1]) for kind in KINDS}
        reader = RuleReader(problem, known | {"subjects": set(self.names.rolls["subjects"].exact)})
        for kind in ("rules", "ignored"):
            self.data[kind] = each(self.rows(kind), reader.data if kind == "rules" else ignored_data)
            for index, row in enumerate(self.rows(kind)):
                for key, field in COLUMNS[kind].items():
                    place = row.place(key) if key in row.table.columns else at(row.place(), say(HEADINGS[key][0]))
                    self.places[kind, index, field] = place

    def over_the_base(self, problem: Problem, base: Problem) -> Problem:
        said = {key for table in self.tables if table.kind == "rules" for key in table.columns}
        rules = rules_over(base.rules, problem.rules, [key for key in SETTINGS if key not in said])
        return replace(problem, rules=rules, ignored=ignored_over(base.ignored, problem.ignored))

    def locate(self, path: Path) -> Message:
        known = (self.places[path[:length]] for length in range(len(path), 0, -1) if path[:length] in self.places)
        place = next(known, say(_("The whole file")))
        return (
            place
            if path[:3] in self.places or len(path) < 3 or path[0] not in KINDS
            else at(place, say("%(field)s", field=str(path[2])))
        )

    def read(self, implied_week: dict[str, Any] | None = None) -> Imported:
        """The notes are the interview's, but for those of validation."""
        self.term()
        self.data |= implied_week or {}
        self.week()
        self.data |= self.items.read()
        found = self.items.recognise(self.present, self.lectures_listed())
        self.base = found.base
        days = self.data.get("days") or (self.base.days if self.base else ())
        self.data["bells"] = week_tables.read_bells(self.rows("bells"), days, self.places)
        self.data["walks"] = week_tables.read_walks(self.rows("walks"), self.places)
        self.data = overlay(self.base, self.data | {"weeks": self.week_cells.patterns.data()})
        self.weekdays()
        check_same_week(self.base, len(self.data["days"]), len(self.data["periods"]))
        # Charts, lectures and rules are read against a week and names known to be sound.
        sound = validate(self.data, self.locate).problem
        self.shifts()
        self.charts()
        self.timetable(sound)
        self.rules(sound)
        week_tables.keep_count(self.week_cells)
        imported = validate(self.data | {"weeks": self.week_cells.patterns.data()}, self.locate)
        present = renamed_timetable(self.present, found.renamed)
        imported = with_weeks_filled(imported, self.silent, present, self.interview)
        problem = self.over_the_base(imported.problem, self.base) if self.base else imported.problem
        if not any(row.text("one_course_per_group") for row in self.rows("term")) and found.listed:
            problem = allowing_several(problem, Timetable(), self.base, self.interview)
        unlocks = any(table.has("locked", "held") for table in self.tables)
        return replace(imported, problem=problem, listed=found.listed, renamed=found.renamed, unlocks=unlocks)
