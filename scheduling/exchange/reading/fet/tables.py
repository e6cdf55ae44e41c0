"""From the CSV files that FET exports to a term."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from scheduling import limits
from scheduling.exchange.imported import LEFT_OUT, Imported, shown
from scheduling.exchange.reading import notation
from scheduling.exchange.reading.cells import Sheet, whole_number
from scheduling.exchange.reading.fet.columns import in_fets_order, kind_of
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.draft import Draft, Lesson, cut
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.tables.grids import spans_of
from scheduling.exchange.reading.tables.totals import without_totals
from scheduling.exchange.reading.times.frame import Frame, Moment
from scheduling.exchange.term_file.validation import week_is_in_use
from solver.messages import Message
from solver.messages import gettext_noop as _
from solver.problem import Lecture, Problem, Timetable

FULL_WEIGHT = 100


class Export:
    def __init__(self, sheets: Sequence[Sheet], base: Problem | None, interview: Interview) -> None:
        self.base, self.interview, self.names = base, interview, Names(base, interview)
        self.rows: dict[str, list[tuple[Sheet, int]]] = defaultdict(list)
        for sheet in sheets:
            if kind := kind_of(sheet):
                own = in_fets_order(sheet, kind, interview)
                self.rows[kind] += ((own, row) for row in without_totals(own, list(own.rows), interview.notes))
            elif sheet.texts:
                interview.note(None, _("The table “%(name)s” was left out."), LEFT_OUT, name=shown(sheet.name))
        self.inside: dict[str, dict[str, None]] = defaultdict(dict)

    def students(self, draft: Draft) -> None:
        """A row names a year, a group or a subgroup, with or without those above it. The smallest become groups."""
        above, sizes, wholes = ["", "", ""], dict[str, tuple[Message, int | None]](), defaultdict[str, list[str]](list)
        for sheet, row in self.rows["students"]:
            for level in (level for level in range(3) if sheet.text(row, 2 * level + 1)):
                place = sheet.place(row, 2 * level + 1)
                name = above[level] = self.names.one("groups", sheet.text(row, 2 * level + 1), place)
                sizes.setdefault(name, (place, sheet.number(row, 2 * level + 2)))
                wholes[name] += (whole for whole in reversed(above[:level]) if whole not in ("", name))
        larger = {whole for its in wholes.values() for whole in its}
        for name in (name for name in sizes if name not in larger):
            draft.item("groups", name, sizes[name][0], size=sizes[name][1] or None, part_of=wholes[name])
            for whole in wholes[name]:
                self.inside[whole][name] = None

    def lesson(self, sheet: Sheet, row: int, first: int) -> Lesson:
        """Both files have the students, subject and teachers side by side."""
        place = sheet.place(row, first + 1)

        def listed(kind: str, column: int) -> list[str]:
            cell = sheet.text(row, column)
            return self.names.real(
                kind, [cell] if self.names.find(kind, cell) else map(str.strip, cell.split("+")), place
            )

        sets = listed("groups", first)
        groups = dict.fromkeys(group for name in sets for group in self.inside.get(name) or [name])
        subject = self.names.one("subjects", sheet.text(row, first + 1) or "?", place)
        return Lesson(place, subject, list(groups), listed("teachers", first + 2), audience="+".join(sets))

    def activities(self) -> Iterator[tuple[Lesson, list[dict[str, Any]]]]:
        """Each with the rules that its row states."""
        for sheet, row in self.rows["activities"]:
            lesson, total, split = self.lesson(sheet, row, 1), sheet.number(row, 5), sheet.text(row, 6)
            if split and not re.fullmatch(r"[1-9][0-9]{0,2}(?: ?\+ ?[1-9][0-9]{0,2})*", split):
                sheet.refuse(row, 6, _("“%(value)s” should be lengths such as 2+2+1."), value=shown(split))
            lesson.waiting = [int(part) for part in split.split("+")] if split else [total] if total else []
            if total is not None and total != sum(lesson.waiting):
                template = _("the blocks add up to %(blocks)d, but the hours are %(hours)d.")
                sheet.refuse(row, 6, template, blocks=sum(lesson.waiting), hours=total)
            rules, written = list[dict[str, Any]](), sheet.text(row, 8).replace(",", ".")
            if written and not re.fullmatch(r"[0-9]{1,3}(?:\.[0-9]+)?", written):
                sheet.refuse(row, 8, _("“%(value)s” is not a whole number."), value=shown(written))
            if len(lesson.waiting) > 1 and (days := sheet.number(row, 7)):
                weight = float(written or FULL_WEIGHT)
                rules.append(
                    {
                        "kind": "days_apart",
                        "min": days,
                        "weight": None if weight >= FULL_WEIGHT else max(1, round(weight)),
                    }
                )
                if weight < FULL_WEIGHT and (
                    sheet.text(row, 9).lower() in ("true", "yes") or whole_number(sheet.text(row, 9))
                ):
                    rules.append({"kind": "periods_apart", "max": 0})
            if lesson.waiting:
                yield lesson, rules
            else:
                self.interview.note(
                    lesson.place, _("%(subject)s has no hours, and was left out."), LEFT_OUT, subject=lesson.subject
                )

    def moments(self) -> tuple[Frame, list[Moment]]:
        """Hours whose names are neither times nor numbers are taken in the order of their names."""
        rows = self.rows["timetable"]
        hours = sorted({sheet.text(row, 3) for sheet, row in rows}, key=lambda name: (len(name), name))
        times = {name: found for name in hours if (found := notation.parse_times(name)) and not name.isdigit()}
        hours = sorted(hours, key=times.__getitem__) if len(times) == len(hours) else hours
        spans, numbered = spans_of(dict(enumerate(hours)))
        if len(spans) < len(hours) or len(set(spans.values())) < len(hours):
            spans, numbered = {n: (n + 1, n + 2) for n in range(min(len(hours), limits.PERIODS))}, True
        span = {name: spans.get(n, (limits.PERIODS + 1, limits.PERIODS + 2)) for n, name in enumerate(hours)}
        moments = [Moment(sheet.text(row, 2), span[sheet.text(row, 3)], numbered) for sheet, row in rows]
        if self.base and week_is_in_use(self.base):
            return Frame.of(self.base, moments), moments
        if not moments:
            self.interview.note(
                None, _("The week is not given in full, so Monday to Friday or 08:00 to 20:00 was used.")
            )
            return Frame.plain(), moments
        return Frame.implied([], moments, self.interview), moments

    def placed(self, frame: Frame, moments: list[Moment]) -> Iterator[Lesson]:
        """Each activity of the timetable, with its one lecture."""
        found: dict[str, Lesson] = {}
        for (sheet, row), moment in zip(self.rows["timetable"], moments, strict=True):
            day, periods = frame.locate(moment, sheet.place(row, 3), self.interview)
            room = next(iter(self.names.real("rooms", [sheet.text(row, 8)], sheet.place(row, 8))), None)
            if (number := sheet.text(row, 1)) not in found:
                found[number] = self.lesson(sheet, row, 4)
            found[number].lectures += (Lecture("", day, period, 1, room) for period in periods)
        for lesson in found.values():
            lesson.lectures = cut(lesson.lectures, [len(set(lesson.lectures))])[0]
            yield lesson

    def read(self, name: str, timetable: Timetable) -> Imported:
        frame, moments = self.moments()
        draft = Draft(name, frame.data(), self.base, self.interview)
        self.students(draft)
        for kind, table in (("teachers", "teachers"), ("rooms", "rooms_and_buildings")):
            self.names.keep_apart(kind, (sheet.text(row, 1) for sheet, row in self.rows[table]))
            for sheet, row in self.rows[table]:
                fields = (
                    {"capacity": sheet.number(row, 2), "building": sheet.text(row, 3) or None}
                    if kind == "rooms"
                    else {}
                )
                if own := self.names.one(kind, sheet.text(row, 1), sheet.place(row, 1)):
                    draft.item(kind, own, sheet.place(row, 1), **fields)
        lessons, alike = list(self.activities()), defaultdict[object, list[Lesson]](list)
        for lesson, _rules in lessons:
            alike[lesson.subject, frozenset(lesson.groups), frozenset(lesson.teachers)].append(lesson)
        for part in self.placed(frame, moments):
            its, length = alike[part.subject, frozenset(part.groups), frozenset(part.teachers)], sum(part.lengths)
            if not its:
                its.append(part)
                lessons.append((part, []))
                continue
            whole = next((lesson for lesson in its if length in lesson.waiting), its[0])
            whole.lectures += part.lectures
            if length in whole.waiting:
                whole.waiting.remove(length)
        shared = defaultdict[tuple[tuple[str, Any], ...], list[str]](list)
        for lesson, rules in lessons:
            lesson.fields["max_per_day"] = sum(lesson.lengths)  # As in FET, where only min days spread them.
            course = draft.add(lesson)
            for rule in rules:
                shared[tuple(rule.items())].append(course)
        for rule_fields, courses in shared.items():
            draft.rule(**dict(rule_fields), courses=courses, each=True)
        if any(sheet.text(row, 4) for sheet, row in self.rows["activities"]) or self.rows["activity_tags"]:
            self.interview.note(None, _("Activity tags were left out."), LEFT_OUT)
        return draft.finish(timetable)
