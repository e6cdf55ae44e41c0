"""A term and its timetable as tables that read back with nothing lost."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import astuple
from itertools import groupby, zip_longest
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Alignment, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from scheduling.exchange.reading import archives
from scheduling.exchange.reading.tables import student_headings as of_students
from scheduling.exchange.reading.tables.headings import COLUMNS, HEADINGS, KINDS_LIST, NOBODY, TITLES
from scheduling.exchange.reading.tables.roles import LABELS
from scheduling.exchange.reading.tables.rules import MUST, PER, kind_labels, rule_rows
from scheduling.exchange.reading.tables.values import joined
from scheduling.exchange.reading.tables.week_cells import written
from scheduling.exchange.term_file import version_of
from scheduling.exchange.writing.long_lists import continued
from scheduling.exchange.writing.sheets import (
    add_sheet,
    as_csv,
    escaped,
    fit_row,
    font,
    lines_needed,
    new_workbook,
    put,
    saved,
)
from scheduling.presenting.patterns import EVEN, ODD
from scheduling.presenting.patterns import TITLES as READY
from scheduling.presenting.wording import text
from solver.occupancy import weeks_of
from solver.problem import (
    AVAILABLE,
    RATHER_NOT,
    Course,
    Group,
    Lecture,
    Period,
    Problem,
    Resource,
    Room,
    Rule,
    Teacher,
    Timetable,
)
from solver.rules.kinds import CATALOGUE
from solver.score import EVERY_ORDER
from solver.week_words import weeks_in_words

Rows = list[list[Any]]
MARKS = {AVAILABLE: "x", RATHER_NOT: "?"}
ROWS_TO_FILL = 500
KINDS_SHEET = "kinds"  # A drop-down's own list holds only 255 characters.
NAMES = {kind: ours for kind, (ours, _others) in TITLES.items()} | of_students.TITLES
KEYS = COLUMNS | of_students.COLUMNS
WRAPPED = Alignment(wrap_text=True, vertical="top")


def cell(value: Any) -> Any:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return escaped(value) if isinstance(value, str) else value


def item_row(problem: Problem, kind: str, item: Resource, timetable: Timetable) -> Iterator[Any]:
    for field in COLUMNS[kind].values():
        value = timetable.teachers.get(item.id) if field == "chosen" else getattr(item, field, None)
        if field == "held":
            value = (item.id in timetable.held_teachers and item.id in timetable.teachers) or None
        elif field == "blocks":
            value = "+".join(map(str, value or ()))
        elif field == "weeks":
            value = written(problem, value) if value else None
        elif field == "block_weeks":
            value = "; ".join(written(problem, names) for names in value or ())
        elif isinstance(value, tuple):
            value = joined(value) or (_(NOBODY) if field == "teachers" else None)
        yield value


def chart_rows(problem: Problem) -> Iterator[list[Any]]:
    """Periods that are marked alike share a row, and those never available have none."""
    for resource in problem.resource.values():
        if resource.availability:
            marks = [
                [MARKS.get(day[period]) for day in resource.availability] for period in range(len(problem.periods))
            ]
            runs = [(same, list(periods)) for same, periods in groupby(range(len(marks)), marks.__getitem__)]
            for same, periods in [run for run in runs if any(run[0])] or runs:
                end = problem.periods[periods[-1]].end.replace("00:00", "24:00")
                yield [_(HEADINGS[resource.role][0]), resource.id, problem.periods[periods[0]].start, end, *same]


def lecture_row(problem: Problem, lecture: Lecture) -> list[Any]:
    bells, course = problem.bells_on(lecture.day), problem.course[lecture.course]
    says_weeks = lecture.weeks or course.weeks or course.block_weeks
    return [
        lecture.course,
        problem.days[lecture.day],
        bells[lecture.period].start if lecture.period < len(bells) else f"#{lecture.period + 1}",
        lecture.length,
        lecture.room,
        lecture.locked,
        written(problem, [lecture.weeks] if lecture.weeks else []) if says_weeks else None,
    ]


def week_rows(problem: Problem) -> dict[str, Rows]:
    weeks = weeks_of(problem)
    return {
        "patterns": [
            [written(problem, [name]), text(weeks_in_words(weeks[name], problem.week_count))] for name in problem.weeks
        ],
        "bells": [
            [day, *(astuple(period) if period else (None, None))]
            for day, periods in problem.bells.items()
            for period in periods or (None,)
        ],
        "walks": [[*walk.between, walk.minutes] for walk in problem.walks],
    }


def chooser_rows(problem: Problem, kind: str) -> Iterator[list[Any]]:
    """Of the students, or the option sets."""
    for item in getattr(problem, kind):
        values = (getattr(item, field) for field in KEYS[kind].values())
        yield [joined(value) or None if isinstance(value, tuple) else value for value in values]


def unused(problem: Problem) -> set[str]:
    """The tables and columns that a term is spared."""
    used = {key: any(getattr(course, key) for course in problem.courses) for key in ("code", "activity")}
    used |= dict.fromkeys(("weeks", "block_weeks", "week_count", "patterns"), bool(problem.weeks))
    used |= {"bells": bool(problem.bells), "walks": bool(problem.walks), "ignored": bool(problem.ignored)}
    used |= {kind: bool(getattr(problem, kind)) for kind in of_students.TITLES}
    return {key for key, is_used in used.items() if not is_used}


def with_header(
    keys: Collection[str], rows: Iterable[Iterable[Any]], spared: Collection[str], more: Iterable[str] = ()
) -> Rows:
    header, gone = [*(_(LABELS[key]) for key in keys), *more], {n for n, key in enumerate(keys) if key in spared}
    return [[cell(value) for n, value in enumerate(row) if n not in gone] for row in (header, *rows)]


def tables(problem: Problem, timetable: Timetable, spared: Collection[str]) -> dict[str, Rows]:
    calendar = problem.calendar
    dates = (
        [str(calendar.first_day), str(calendar.last_day), calendar.time_zone, "; ".join(map(str, calendar.holidays))]
        if calendar
        else [None] * 4
    )
    weekdays = {day: _(key.title()) for day, key in calendar.weekdays} if calendar else {}
    rows: dict[str, Iterable[Iterable[Any]]] = {
        "term": [
            [problem.name, problem.one_course_per_group, *dates, version_of(problem), problem.order, problem.week_count]
        ],
        "week": [
            [day, period and period.start, period and period.end, weekdays.get(day)]
            for day, period in zip_longest(problem.days, problem.periods)
        ],
        **{
            kind: continued([item_row(problem, kind, item, timetable) for item in getattr(problem, kind)])
            for kind in ("rooms", "groups", "teachers", "courses")
        },
        "availability": chart_rows(problem),
        "rules": continued(rule_rows(problem)),
        "ignored": map(astuple, problem.ignored),
        "timetable": (lecture_row(problem, lecture) for lecture in timetable.lectures),
        **week_rows(problem),
        **{kind: continued(chooser_rows(problem, kind)) for kind in of_students.TITLES},
    }
    return {
        kind: with_header(
            KEYS[kind], its, set(spared) - set(of_students.TITLES), problem.days if kind == "availability" else ()
        )
        for kind, its in rows.items()
        if kind not in spared
    }


def lectures_csv(problem: Problem, timetable: Timetable, lectures: Iterable[Lecture]) -> bytes:
    """One flat table for other programs. It can be imported too."""
    rows = (
        [
            *lecture_row(problem, x),
            problem.bell(x.day, x.periods[-1]).end,
            problem.course[x.course].subject,
            "; ".join(problem.course[x.course].groups),
            "; ".join(timetable.staff(problem.course[x.course])),
            problem.course[x.course].code,
            problem.course[x.course].activity,
        ]
        for x in sorted(lectures, key=lambda x: (x.day, x.period, x.course))
    )
    keys = [*COLUMNS["timetable"], "end", "subject", "group", "teacher", "code", "activity"]
    return as_csv(with_header(keys, rows, unused(problem)))


def write_zip(problem: Problem, timetable: Timetable) -> bytes:
    return archives.pack(
        {f"{_(NAMES[kind])}.csv": as_csv(rows) for kind, rows in tables(problem, timetable, unused(problem)).items()}
    )


def add_drop_downs(sheet: Worksheet, kind: str, rows: Rows, spared: Collection[str], *, has_patterns: bool) -> None:
    """They offer, and do not insist: a cell may hold several names."""

    def column_of(table: str, letter: str = "A") -> str:
        return f"{quote_sheetname(_(TITLES[table][0]))}!${letter}$2:${letter}$5000"

    yes_or_no = f'"{_("yes")},{_("no")}"'
    choices = {key: column_of(f"{key}s") for key in ("room", "group", "teacher", "course") if kind != f"{key}s"}
    choices |= {
        "chosen": column_of("teachers"),
        **dict.fromkeys(
            ("locked", "held", "needs_room", "one_course_per_group", "each", "active", "compulsory", "apart", "dealt"),
            yes_or_no,
        ),
        "order": f'"{",".join(EVERY_ORDER)}"',
        "per": f'"{",".join(map(_, PER.values()))}"',
        "weight": f'"{_(MUST)},1,2,5,10"',
        "rule": f"{KINDS_SHEET}!$A$2:$A${len(CATALOGUE) + 1}",
    }
    choices["role"] = '"' + ",".join(_(HEADINGS[role][0]) for role in ("teacher", "group", "room", "course")) + '"'
    choices |= {
        "bell_day": column_of("week"),
        **dict.fromkeys(("from_building", "to_building"), column_of("rooms", "D")),
    }
    if kind not in ("week", "bells"):
        choices |= {"day": column_of("week"), "start": column_of("week", "B"), "end": column_of("week", "C")}
    odd, even = (str(READY[name]) for name in (ODD, EVEN))
    usual = [*map(str, READY.values()), "1-6", *([f"{odd} / {even}"] if kind == "courses" else [])]
    choices["weeks"] = column_of("patterns") if has_patterns and kind != "patterns" else f'"{",".join(usual)}"'
    keys = [key for key in KEYS[kind] if key not in spared or key in of_students.TITLES]
    for column, key in zip(range(1, len(rows[0]) + 1), [*keys, *["mark"] * len(rows[0])], strict=False):
        if formula := '"x,?"' if key == "mark" else choices.get(key):
            validation = DataValidation(type="list", formula1=formula, allow_blank=True, showErrorMessage=False)
            validation.add(f"{get_column_letter(column)}2:{get_column_letter(column)}{len(rows) + ROWS_TO_FILL}")
            sheet.add_data_validation(validation)


def finish_rules(book: Workbook) -> None:
    sheet, kinds = book[_(TITLES["rules"][0])], add_sheet(book, KINDS_SHEET)
    kinds.sheet_state, sheet.freeze_panes = "hidden", "B2"
    for row, label in enumerate([_(KINDS_LIST), *kind_labels().values()], start=1):
        put(kinds, row, 1, label)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 60, 42
    quiet, top = font(color="555555", italic=True), Alignment(horizontal="left", vertical="top")
    for row, (said, *others) in enumerate(sheet.iter_rows(min_row=2), start=2):
        fit_row(sheet, row, min(4, lines_needed(str(said.value or ""), 60)))
        said.font, said.alignment = quiet, WRAPPED
        for other in others:
            other.alignment, other.number_format = top, "@" if other.value is None else other.number_format


def write_workbook(problem: Problem, timetable: Timetable, *, to_fill_in: bool = False) -> bytes:
    """The format's version marks a whole export, whose names are taken letter for letter. A template has none."""
    spared = {"ignored", *of_students.TITLES} if to_fill_in else unused(problem)
    book, filled = new_workbook(), tables(problem, timetable, spared)
    if to_fill_in:
        for key in ("version", "week_count"):
            filled["term"][1][list(COLUMNS["term"]).index(key)] = None
    style = {
        "font": font(bold=True, color="FFFFFF"),
        "fill": PatternFill("solid", fgColor="1F3A5F"),
        "alignment": Alignment(wrap_text=True, vertical="center"),
    }
    for kind, rows in filled.items():
        sheet = add_sheet(book, _(NAMES[kind]))
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values, start=1):
                if value not in (None, ""):
                    put(
                        sheet,
                        row,
                        column,
                        value,
                        **(style if row == 1 else {"number_format": "@"} if isinstance(value, str) else {}),
                    )
        for column, values_below in enumerate(zip(*rows, strict=True), start=1):
            dimension = sheet.column_dimensions[get_column_letter(column)]
            dimension.width = min(50, max(14, 2 + max((len(str(value)) for value in values_below[1:]), default=0)))
            dimension.number_format = "@"  # So that a group typed as 1-1 does not become a date.
        sheet.row_dimensions[1].height, sheet.freeze_panes = 46, "A2"
        add_drop_downs(sheet, kind, rows, spared, has_patterns=bool(problem.weeks))
    finish_rules(book)
    return saved(book)


def template() -> bytes:
    """The workbook of a small term, whose rows show what goes where."""
    days = (_("Monday"), _("Tuesday"), _("Wednesday"), _("Thursday"), _("Friday"))
    maths, physics, english, lab = _("Mathematics"), _("Physics"), _("English"), _("lab")
    first, second = (_("Teacher %(number)d") % {"number": number} for number in (1, 2))
    problem = Problem(
        _("Example term"),
        days,
        tuple(Period(f"{hour:02}:00", f"{hour:02}:55") for hour in range(8, 18)),
        (Room("A1", 35), Room("A2", 60), Room("L1", 30, lab)),
        (Group("1A", _("Engineering"), 28, availability=("1111110000",) * 5), Group("1B", _("Engineering"), 25)),
        (
            Teacher(first, (maths, physics), max_courses=3),
            Teacher(second, (physics,), availability=("11110000??",) * 4 + ("0" * 10,)),
        ),
        (
            Course(f"1A {maths}", maths, ("1A",), 5),
            Course(f"1A {physics}", physics, ("1A",), 3, blocks=(2, 1), room_kind=lab),
            Course(f"1B {physics}", physics, ("1B",), 3, teachers=(second,)),
            Course(english, english, ("1A", "1B"), 2, teachers=()),
        ),
        rules=(
            Rule("in_a_row", teachers="all", max=4),
            Rule("hours", groups="all", min=2, per="day", weight=1),
            Rule("starts_at", subjects=(physics,), times=("1111000000",) * 5, weight=5),
        ),
    )
    return write_workbook(problem, Timetable((Lecture(english, 0, 0, locked=True),)), to_fill_in=True)
