"""From Untis's files to a term."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from scheduling import limits
from scheduling.exchange.imported import LEFT_OUT, Imported, shown
from scheduling.exchange.reading import notation
from scheduling.exchange.reading.cells import Sheet
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.cycles import Cycle, unfolds
from scheduling.exchange.reading.lessons.divisions import divide
from scheduling.exchange.reading.lessons.draft import Draft, Lesson, cut
from scheduling.exchange.reading.lessons.meetings import keep_one_room
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.untis import records as files
from scheduling.exchange.reading.untis.couplings import Line, Strand, share_out, strands_of, weeks_among
from scheduling.exchange.reading.untis.records import Record
from scheduling.exchange.reading.untis.weeks import ALTERNATE, LessonWeeks, may_differ
from scheduling.exchange.term_file.validation import week_is_in_use
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE, Lecture, Problem, Timetable

LISTS = {"groups": files.CLASSES, "teachers": files.TEACHERS, "rooms": files.ROOMS, "subjects": files.SUBJECTS}
REQUESTED = {"K": "groups", "L": "teachers", "R": "rooms", "F": "subjects"}
MARKS = {-3: UNAVAILABLE, -2: RATHER_NOT, -1: RATHER_NOT}
USUAL_DAY, LAST_NUMBER = 8, 10**9


class Export:
    def __init__(self, sheets: Sequence[Sheet], base: Problem | None, interview: Interview) -> None:
        self.base, self.interview, self.names = base, interview, Names(base, interview)
        self.rows = files.records(sheets)
        for sheet in sheets:
            if files.number_of(sheet) not in files.READ and sheet.texts:
                interview.note(None, _("The table “%(name)s” was left out."), LEFT_OUT, name=shown(sheet.name))
        self.long = {kind: self.long_names(kind) for kind in LISTS}
        self.lessons: dict[int, list[Record]] = defaultdict(list)
        self.placed: dict[int, list[Record]] = defaultdict(list)
        for rows, number in ((self.lessons, files.LESSONS), (self.placed, files.TIMETABLE)):
            for record in self.rows[number]:
                rows[record.number(1, 0, LAST_NUMBER)].append(record)
        for kind, listed in self.long.items():
            self.names.keep_apart(kind, (x for x in listed.values() if not self.names.is_vacancy(kind, x, "Untis")))
        times = [self.time(x, 6) for x in self.rows[files.TIMETABLE]] + [
            self.time(x, 3) for x in self.rows[files.REQUESTS]
        ]
        self.first = min([1, *(period for _day, period in times)])
        self.week = self.week_for(times)
        alternate = {found[1].upper() for x in self.rows[files.LESSONS] if (found := ALTERNATE.fullmatch(x.text(12)))}
        cycle, lessons = 2 if len(alternate) == 2 else 1, self.rows[files.LESSONS]
        days = max([5, *(day + 1 for day, _period in times)])
        unfolded = may_differ(lessons) and unfolds(base, days, cycle, interview)
        if unfolded and cycle > 1 and base and self.week["days"] == list(base.days) and len(base.days) >= 2 * days:
            self.week["days"] = [day.removesuffix(" A") for day in base.days[: len(base.days) // 2]]
        self.cycle = Cycle(self.week["days"], cycle if unfolded else 1, interview)
        self.year = None if unfolded else LessonWeeks(lessons, base, interview)

    def long_names(self, kind: str) -> dict[str, str]:
        """Classes and rooms go by their short names. So does whoever shares a long one."""
        rows = [x for x in self.rows[LISTS[kind]] if x.text(1)]
        long = {x.text(1): f"{x.text(29) if kind == 'teachers' else ''} {x.text(2)}".strip() for x in rows}
        times = Counter(long.values())
        wanted = kind in ("teachers", "subjects")
        return {
            short: name if wanted and name and times[name] == 1 and name not in long else short
            for short, name in long.items()
        }

    def name(self, kind: str, record: Record, field: int, short: str | None = None) -> str:
        short = record.text(field) if short is None else short
        return next(iter(self.names.real(kind, [self.long[kind].get(short, short)], record.place(field))), "")

    def time(self, record: Record, field: int) -> tuple[int, int]:
        return record.number(field, 1, len(notation.ENGLISH)) - 1, record.number(field + 1, 0, limits.PERIODS - 1)

    def week_for(self, times: list[tuple[int, int]]) -> dict[str, Any]:
        days = max([5, *(day + 1 for day, _period in times)])
        periods = max([1, *(period + 1 - self.first for _day, period in times)])
        if (base := self.base) and week_is_in_use(base) and len(base.days) >= days and len(base.periods) >= periods:
            return {"days": list(base.days), "periods": [vars(period) for period in base.periods]}
        self.interview.note(None, _("The file has no times of day, so the periods were given plain ones."))
        least = USUAL_DAY if not self.placed else USUAL_DAY - 2
        return {"days": list(notation.ENGLISH[:days]), "periods": notation.plain_periods(max(least, periods))}

    def line(self, record: Record, first: int, **more: Any) -> Line:
        """Both files have the class, teacher, subject and room side by side."""
        rooms = (self.name("rooms", record, first + 3, short) for short in record.text(first + 3).split("~"))
        whole, teacher, subject = (
            self.name(kind, record, first + n) for n, kind in enumerate(("groups", "teachers", "subjects"))
        )
        return Line(record.place(), whole, teacher, subject, tuple(filter(None, rooms)), **more)

    def weeks_of(self, record: Record, first: Record) -> int:
        return self.year.of(record, first) if self.year else 1

    def couplings(self) -> dict[int, list[Strand]]:
        found = {}
        for number in dict.fromkeys([*self.lessons, *self.placed]):
            rows = self.lessons[number]
            if rows and "i" in rows[0].text(24):
                self.interview.note(rows[0].place(), _("this lesson is marked as ignored, and was left out."), LEFT_OUT)
                continue
            planned = [self.line(x, 5, group=x.text(42), weeks=self.weeks_of(x, rows[0])) for x in rows]
            lines = list(planned)
            for record in self.placed[number]:
                day, period = self.time(record, 6)
                line = self.line(record, 2, time=(day, period - self.first))
                every = self.year.patterns.every if self.year else 1
                lines += (line._replace(weeks=weeks) for weeks in weeks_among(planned, line) or [every])
            found[number] = strands_of(lines)
        return found

    def wanted(self, rows: list[Record], placed: int) -> list[int]:
        hours = max([x.number(2, 0, limits.COURSE_HOURS) for x in rows if x.text(2)] or [placed])
        block = min(hours, max([0, *(x.count(30) for x in rows)]))
        blocks = [block] if block > 1 else []
        blocks += [2] * min((hours - sum(blocks)) // 2, max([0, *(x.count(28) for x in rows)]))
        return blocks + [1] * (hours - sum(blocks))

    def add(self, draft: Draft, number: int, strand: Strand, parts: dict[str, dict[str, list[str]]]) -> str | None:
        rows, place = self.lessons[number], strand.lines[0].place
        letter = ALTERNATE.fullmatch(rows[0].text(12)) if rows and self.cycle.weeks > 1 else None
        weeks = ["AB".index(letter[1].upper())] if letter else range(self.cycle.weeks)
        rooms: dict[tuple[int, int], list[str]] = defaultdict(list)
        for line in strand.lines:
            if line.time:
                rooms[line.time] += (room for room in line.rooms if room not in rooms[line.time])
        for its in [its for its in rooms.values() if len(its) > 1][:1]:
            keep_one_room(self.interview, place, its[0])
        pattern = self.year.patterns.name(strand.weeks) if self.year else None
        hours = [
            Lecture("", self.cycle.day(n, day), period, 1, next(iter(its), None), weeks=pattern)
            for n in weeks
            for (day, period), its in rooms.items()
        ]
        groups = dict.fromkeys(
            part for whole, its in strand.audience.items() for group in its or [""] for part in parts[whole][group]
        )
        lesson = Lesson(
            place, " / ".join(strand.names("subject"))[:200] or f"({number})", list(groups), strand.names("teacher")
        )
        lesson.audience = "+".join(f"{whole} {''.join(its[:1])}".strip() for whole, its in strand.audience.items())
        lesson.lectures, lesson.waiting = cut(hours, self.wanted(rows, len(rooms)) * len(weeks))
        if self.year and self.year.differ:
            lesson.weeks, lesson.shows_weeks = self.year.patterns.names(strand.weeks), True
        if not lesson.lengths:
            self.interview.note(
                place, _("%(subject)s has no hours, and was left out."), LEFT_OUT, subject=lesson.subject
            )
            return None
        if any(line.rooms and not line.time for line in strand.lines):
            lesson.fields["rooms"] = list(dict.fromkeys(room for line in strand.lines for room in line.rooms))
        self.cycle.hold(name := draft.add(lesson), sum(lesson.lengths), weeks)
        return name

    def charts(self) -> dict[tuple[str, str], list[str]]:
        marks: dict[tuple[str, str], dict[tuple[int, int], str]] = defaultdict(dict)
        favoured = 0
        for record in self.rows[files.REQUESTS]:
            if record.text(1).upper() not in REQUESTED:
                record.sheet.refuse(
                    record.row, 1, _("“%(value)s” should be L, K, R or F."), value=shown(record.text(1))
                )
            kind, (day, period), value = (
                REQUESTED[record.text(1).upper()],
                self.time(record, 3),
                record.number(5, -3, 3),
            )
            favoured += value > 0
            if (name := self.name(kind, record, 2)) and value < 0:
                marks[kind, name][day, period - self.first] = MARKS[value]
                self.places.setdefault((kind, name), record.place(2))
        if favoured:
            self.interview.note(
                None, _("Requests in favour of a period were left out: %(count)d."), LEFT_OUT, count=favoured
            )
        days, periods = range(len(self.cycle.days)), range(len(self.week["periods"]))
        return {
            owner: [
                "".join(its.get((day % self.cycle.length, period), AVAILABLE) for period in periods) for day in days
            ]
            for owner, its in marks.items()
        }

    def listed(self, kind: str) -> dict[str, dict[str, Any]]:
        """What the lists of classes, teachers and rooms say of each."""
        found = {}
        for x in self.rows[LISTS[kind]]:
            stated: dict[str, dict[str, Any]] = {
                "groups": {"max_daily_hours": x.count(8), "size": x.count(17) + x.count(18), "programme": x.text(15)},
                "teachers": {"max_daily_hours": x.count(9)},
                "rooms": {"capacity": x.count(8)},
            }
            if name := self.name(kind, x, 1):
                found[name], self.places[kind, name] = (
                    {key: value or None for key, value in stated[kind].items()},
                    x.place(),
                )
                if kind != "rooms" and (least := x.count(7 if kind == "groups" else 8)) > 1:
                    self.least[kind, least].append(name)
        return found

    def read(self, name: str, timetable: Timetable) -> Imported:
        self.places: dict[tuple[str, str], Any] = {}
        self.least: dict[tuple[str, int], list[str]] = defaultdict(list)
        patterns = self.year.patterns if self.year else None
        draft = Draft(name, self.week | {"days": self.cycle.days}, self.base, self.interview, patterns)
        couplings, items = self.couplings(), {kind: self.listed(kind) for kind in ("groups", "teachers", "rooms")}
        charts, divisions = self.charts(), share_out(couplings.values())
        for line in (
            line for strands in couplings.values() for strand in strands for line in strand.lines if line.whole
        ):
            items["groups"].setdefault(line.whole, {})
            self.places.setdefault(("groups", line.whole), line.place)
        for (kind, owner), chart in charts.items():
            items.get(kind, {}).setdefault(owner, {})["availability"] = chart
        for kind in ("teachers", "rooms"):
            for owner, fields in items[kind].items():
                draft.item(kind, owner, self.places[kind, owner], **fields)
        parts = {
            x: divide(draft, x, self.places["groups", x], *divisions[x], **fields)
            for x, fields in items["groups"].items()
        }
        for number, strands in couplings.items():
            if len(courses := list(filter(None, (self.add(draft, number, strand, parts) for strand in strands)))) > 1:
                draft.rule("same_time", courses=courses, note=f"Untis {number}")
        for lesson in draft.lessons.values():
            lesson.fields["availability"] = charts.get(("subjects", lesson.subject))
        for (kind, least), owners in self.least.items():
            everybody = [part for owner in owners for part in parts[owner][""]] if kind == "groups" else owners
            draft.rule("hours", **{kind: everybody}, per="day", min=least, weight=1)
        self.cycle.add_rules(draft)
        groups = {x.text(12) for x in self.rows[files.LESSONS] if x.text(12)}
        unread = {x for x in groups if not (self.cycle.weeks > 1 and ALTERNATE.fullmatch(x))}
        if others := sorted(self.year.unread if self.year else unread):
            template = _("Lessons of these lesson groups were read as meeting every week: %(names)s.")
            self.interview.note(None, template, names=shown(", ".join(others)))
        return draft.finish(timetable)
