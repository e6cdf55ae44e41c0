"""Weeks in a cell: a pattern's name or the weeks themselves, `odd / even` for a choice, and `;` between blocks."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from django.conf import settings
from django.utils import translation

from scheduling import limits
from scheduling.exchange.imported import shown
from scheduling.exchange.reading.cells import Sheet
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.nobody import is_no_time
from scheduling.exchange.reading.tables.table import Table
from scheduling.exchange.reading.week_patterns import NO_COUNT, WeekPatterns, asked_count, repeated
from scheduling.exchange.reading.week_ranges import MASK, is_either, last_week_in, weeks_in
from scheduling.presenting.patterns import TITLES, title
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _
from solver.problem import Problem
from solver.week_words import odd_weeks

QUOTED = r'"(?:[^"]|"")*+"'
BLOCK = re.compile(rf"(?:{QUOTED}|[^;])++")
OPTION = re.compile(rf" or? | ?({QUOTED})|((?:(?! or? )[^;/|]|(?<=\d)/(?=\d))++)", re.IGNORECASE)
AWKWARD = re.compile(r'[;/|"\n]| or? |^[\s(]|\s$|^[-…\d]+$', re.IGNORECASE)
USUAL_TERM = 14  # Weeks, where a file only speaks of halves.
NO_WEEKS = _("“%(value)s” is neither the name of a pattern nor weeks from 1 to %(most)d, such as “1-6, 9” or “odd”.")


class Option(NamedTuple):
    words: str
    quoted: bool


@cache
def ready_names() -> dict[str, str]:
    """Of the patterns that every term gets, by their folded titles in any language."""
    found: dict[str, str] = {}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found |= {folded(str(words)): name for name, words in TITLES.items()}
    return found


def written(problem: Problem, names: Sequence[str]) -> str:
    def one(name: str) -> str:
        awkward = AWKWARD.search(name) or ready_names().get(folded(name), name) != name
        return '"' + name.replace('"', '""') + '"' if awkward else title(problem, name)

    return " / ".join(map(one, names)) or f"({translation.gettext('every week')})"


def pattern_named(cell: str) -> str:
    is_quoted = re.fullmatch(QUOTED, cell)
    return cell[1:-1].replace('""', '"') if is_quoted else ready_names().get(folded(cell), cell)


def options_in(cell: str) -> list[Option]:
    return [
        Option(quoted[1:-1].replace('""', '"') if quoted else bare.strip(), bool(quoted))
        for quoted, bare in OPTION.findall(cell)
        if quoted or bare.strip()
    ]


def pattern_names(tables: Iterable[Table], base: Problem | None) -> set[str]:
    """Folded."""
    listed = (name for table in tables for name in table.values(*table.every("pattern")))
    return set(map(folded, (*listed, *(base.weeks if base else ()))))


def says_weeks(cell: str, names: Collection[str]) -> bool:
    return bool(MASK.fullmatch(cell) or weeks_in(cell, limits.WEEKS)) or all(
        x.quoted or folded(x.words) in names or is_either(x.words) or weeks_in(x.words, limits.WEEKS)
        for line in cell.splitlines()
        for x in options_in(line)
    )


def stated_count(tables: Iterable[Table]) -> Iterator[int]:
    for table in (table for table in tables if table.kind == "term" and table.has("week_count")):
        for row in table.rows:
            count = table.sheet.number(row, column := table.columns["week_count"])
            if count is not None and not 1 <= count <= limits.WEEKS:
                table.sheet.refuse(row, column, NO_COUNT, value=count, least=1, most=limits.WEEKS)
            yield from filter(None, [count])


class WeekCells:
    """Of all of a file's tables, since the last week that any names tells how long the term is."""

    def __init__(self, tables: Sequence[Table], base: Problem | None, interview: Interview) -> None:
        known = pattern_names(tables, base)
        cells = {
            (table.kind == "patterns", cell)
            for table in tables
            for cell in table.values(*table.every("weeks", "block_weeks"))
        }
        said = [
            x.words
            for defines, cell in cells
            for line in cell.splitlines()
            for x in options_in(line)
            if defines or not (x.quoted or folded(x.words) in known)
        ]
        self.stated = next(stated_count(tables), 0)
        last = max((n for words in said if (n := last_week_in(words)) <= limits.WEEKS), default=0)
        usual = [weeks_in(words, USUAL_TERM) for words in said if not last_week_in(words)]
        in_turns = {repeated(weeks, 2, USUAL_TERM) for weeks in (1, 2, 3)}
        has_halves = any(weeks and weeks not in in_turns for weeks in usual)
        # A list whose weeks are only 1 and 2 means the two of a fortnight.
        self.fortnight = last <= 2 and not any(x.kind in ("patterns", "courses", "timetable") for x in tables)
        count = self.stated
        if not count and (last or any(map(is_either, said)) or set(usual) - {None, repeated(1, 1, USUAL_TERM)}):
            guess = USUAL_TERM if has_halves and last <= 2 else max(last, 2)
            count = asked_count(base, interview, max(last, 2), guess, sure=guess == 2)
        self.patterns = WeekPatterns(base, count)
        self.named: dict[str, str] = {}
        self.learn_names()

    def learn_names(self) -> None:
        self.named = {folded(name): name for name in reversed(self.patterns.named)}

    def name_of(self, option: Option) -> str | None:
        if not option.quoted and option.words.startswith("("):
            return None
        if not option.quoted and (name := ready_names().get(folded(option.words))) in self.patterns.named:
            return name
        return option.words if option.words in self.patterns.named else self.named.get(folded(option.words))

    def weeks(self, words: str) -> int | None:
        if self.fortnight and last_week_in(words) and (weeks := weeks_in(words, 2)):
            return repeated(weeks, 2, self.patterns.count)
        return weeks_in(words, self.patterns.count)

    def choice(self, cell: str, sheet: Sheet, row: int, column: int) -> list[str | int]:
        """The names or the sets of weeks among which the cell leaves a choice."""
        if (row, column) in sheet.dates:
            template = _("Excel has turned this into the date %(value)s. Format the cell as text and type it again.")
            sheet.refuse(row, column, template, value=shown(cell))
        options, patterns = options_in(cell), self.patterns
        if not (options and all(map(self.name_of, options))):
            if weeks := self.weeks(cell) or (is_no_time(cell) and patterns.every):
                return [weeks]
            if is_either(cell) and patterns.count > 1:
                return [odd_weeks(patterns.count), patterns.every ^ odd_weeks(patterns.count)]
        found = [self.name_of(x) or (not x.quoted and self.weeks(x.words)) for x in options]
        if not found or not all(found):
            sheet.refuse(row, column, NO_WEEKS, value=shown(cell), most=self.most)
        return [each for each in found if each]

    @property
    def most(self) -> int:
        return self.stated or (self.patterns.count if self.named else limits.WEEKS)

    def sets(self, cell: str, sheet: Sheet, row: int, column: int) -> tuple[int, ...]:
        return tuple(self.patterns.of(x) if isinstance(x, str) else x for x in self.choice(cell, sheet, row, column))

    def names(self, cell: str, sheet: Sheet, row: int, column: int) -> list[str]:
        """None of them is every week."""
        found = [x if isinstance(x, str) else self.patterns.name(x) for x in self.choice(cell, sheet, row, column)]
        return [] if None in found else list(dict.fromkeys(filter(None, found)))

    def of_blocks(self, cell: str, sheet: Sheet, row: int, column: int) -> list[list[str]]:
        return [self.names(part.strip(), sheet, row, column) for part in BLOCK.findall(cell) if part.strip()]
