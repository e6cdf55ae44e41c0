"""Schedules as an Excel workbook, each sheet set up to print on one page."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from scheduling.exchange.writing.sheets import add_sheet, fit_row, font, lines_needed, new_workbook, put, saved
from scheduling.presenting.divided_groups import DividedGroup
from scheduling.presenting.schedules import PALETTE, Cell, Schedule, Schedules
from scheduling.presenting.wording import text
from solver import rules
from solver.problem import Resource
from solver.rules.sentences import sentence

LINE = Side(style="thin", color="9AA3AF")
BOX = Border(left=LINE, right=LINE, top=LINE, bottom=LINE)
CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
HEADING: dict[str, Any] = {
    "font": font(bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor="1F3A5F"),
    "alignment": CENTRED,
    "border": BOX,
}
QUIET = PatternFill("solid", fgColor="EEF0F3")
DAY_WIDTH, NARROWEST_LANE = 27, 15
PAGE_LINES = 33  # Of a landscape page that is as wide as five days.
GROUPS_ON_A_PAGE = 12
FIRST_ROW = 4

Table = tuple[list[str], Sequence[tuple[str, str | int]]]


def start_sheet(
    book: Workbook, schedules: Schedules, title: str, widths: Sequence[int], *, pages_tall: int = 1
) -> Worksheet:
    sheet = add_sheet(book, title)
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation, sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = "landscape", 1, pages_tall
    sheet.print_options.horizontalCentered = True
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = sheet.page_margins.bottom = 0.5
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    put(sheet, 1, 1, title, font=font(bold=True, size=18))
    sheet.row_dimensions[1].height, sheet.row_dimensions[FIRST_ROW].height = 26, 22
    put(sheet, 2, 1, schedules.problem.name, font=font(color="555555"))
    if schedules.warning:
        put(sheet, 3, 1, schedules.warning, font=font(bold=True, color="B42318"))
    return sheet


def merge(sheet: Worksheet, areas: Iterable[tuple[int, int, int, int]]) -> None:
    for top, left, bottom, right in areas:
        sheet.merge_cells(start_row=top, start_column=left, end_row=bottom, end_column=right)


def add_table(
    sheet: Worksheet, first_row: int, headings: Sequence[str], rows: Iterable[Sequence[str | int | None]]
) -> None:
    for column, heading in enumerate(headings, start=1):
        put(sheet, first_row, column, heading, **HEADING)
    for row, values in enumerate(rows, start=first_row + 1):
        for column, value in enumerate(values, start=1):
            put(
                sheet,
                row,
                column,
                value,
                border=BOX,
                alignment=Alignment(vertical="center", wrap_text=True),
                font=font(),
            )


def rule_tables(schedules: Schedules) -> Iterator[Table]:
    problem, costs = schedules.problem, Counter[int | None]()
    for violation in schedules.violations:
        costs[violation.rule] += violation.amount
    rules_in_force = [(rule, costs[number]) for number, rule in enumerate(problem.rules) if rule.active]
    musts = [(rule, cost) for rule, cost in rules_in_force if cost and rule.weight is None]
    wishes = sorted(((rule, cost) for rule, cost in rules_in_force if rule.weight), key=lambda pair: -pair[1])
    yield [_("Compulsory rules that are broken"), _("By how much")], [(text(sentence(problem, r)), n) for r, n in musts]
    for heading, compulsory in ((_("Ignored on import, though compulsory"), True), (_("Ignored on import"), False)):
        yield [heading, _("How many")], [(x.name, x.count) for x in problem.ignored if x.compulsory == compulsory]
    yield [_("Wishes"), _("Cost")], [(text(sentence(problem, rule)), cost) for rule, cost in wishes]


def add_summary(book: Workbook, schedules: Schedules, empty: Sequence[Resource]) -> None:
    problem, score = schedules.problem, schedules.score
    width = 84 if problem.rules or problem.ignored else 48
    sheet = start_sheet(book, schedules, _("Summary"), [width, 16, 16], pages_tall=0)
    figures: list[tuple[str, int]] = [
        (_("Rooms used"), score.rooms),
        (_("Idle periods of groups"), score.group_idle),
        (_("Idle periods of teachers"), score.teacher_idle),
        *([(_("Cost of the wishes not met"), score.wishes)] if problem.rules else []),
        (_("Hours placed"), problem.hours - score.unplaced),
        (_("Hours without a place"), score.unplaced),
        *([(_("Breaches of compulsory rules"), score.over_rules)] if problem.rules else []),
    ]
    missing = [(course.id, sum(lengths)) for course, lengths in schedules.unplaced]
    tables: list[Table] = [
        ([_("The whole timetable"), _("Total")], figures),
        ([_("Without a place"), _("Hours")], missing),
    ]
    roles = {"group": _("Group"), "teacher": _("Teacher"), "room": _("Room")}
    left_out: Table = [_("No lectures, and so no sheet"), _("Whose")], [(x.id, roles[x.role]) for x in empty]
    top = FIRST_ROW
    for headings, rows in (table for table in (*tables, *rule_tables(schedules), left_out) if table[1]):
        add_table(sheet, top, headings, rows)
        for row, (words, _number) in enumerate(rows, start=top + 1):
            fit_row(sheet, row, lines_needed(words, width))
        top += len(rows) + 2


def add_cards(sheet: Worksheet, row: int, left: int, lanes: int, cell: Cell) -> Iterator[tuple[int, int, int, int]]:
    """A day has `lanes` columns, which its simultaneous lectures share. Yields the areas to merge."""
    shares = [[card] for card in cell.cards] if lanes > 1 and cell.cards else [cell.cards]
    for number, cards in enumerate(shares):
        first, last = (left + lanes * edge // len(shares) for edge in (number, number + 1))
        content = "\n\n".join("\n".join(card.lines) for card in cards) if cell.height else ""
        written = put(sheet, row, first, content or None, alignment=CENTRED, border=BOX, font=font(size=10))
        if content:
            written.fill = PatternFill("solid", fgColor=PALETTE[cards[0].colour])
            for step in range(cell.height):
                fit_row(sheet, row + step, lines_needed(content, lane_width(lanes) * (last - first)) / cell.height)
        if cell.height * (last - first) > 1:
            yield row, first, row + cell.height - 1, last - 1


def lane_width(lanes: int) -> int:
    return max(NARROWEST_LANE, DAY_WIDTH // lanes)


def add_schedule(book: Workbook, schedules: Schedules, schedule: Schedule) -> None:
    days = schedules.problem.days
    lanes = schedules.abreast(schedule.resource) if isinstance(schedule.resource, DividedGroup) else 1
    sheet = start_sheet(book, schedules, schedule.resource.id, [14, *[lane_width(lanes)] * lanes * len(days)])
    put(sheet, FIRST_ROW, 1, _("Time"), **HEADING)
    row, merges, quiet = (
        FIRST_ROW,
        [],
        {"alignment": CENTRED, "border": BOX, "fill": QUIET, "font": font(9, color="555555")},
    )
    for number, day in enumerate(days):
        put(sheet, row, 2 + number * lanes, day, **HEADING)
        merges += [(row, 2 + number * lanes, row, 1 + (number + 1) * lanes)] * (lanes > 1)
    for line in schedule.rows:
        if line.recess:
            row += 1
            put(sheet, row, 1, line.recess, **quiet)
            put(sheet, row, 2, _("Recess"), **quiet)
            merges.append((row, 2, row, lanes * len(days) + 1))
        row += 1
        put(sheet, row, 1, line.time, alignment=CENTRED, border=BOX, font=font(bold=True, size=10))
        fit_row(sheet, row, max(3, min(4.5, PAGE_LINES / len(schedule.rows))))
        for cell in line.cells:
            merges += add_cards(sheet, row, 2 + cell.day * lanes, lanes, cell)
    merge(sheet, merges)


def add_overview(book: Workbook, schedules: Schedules, groups: Sequence[Resource]) -> None:
    """The whole week down the page, and a column for each group."""
    problem, width = schedules.problem, 22
    shown = [schedules.periods_shown(group) for group in groups]
    periods = range(min(p.start for p in shown), max(p.stop for p in shown))
    sheet = start_sheet(book, schedules, _("Overview"), [13, 12, *[width] * len(groups)], pages_tall=0)
    sheet.page_setup.fitToWidth = math.ceil(len(groups) / GROUPS_ON_A_PAGE)
    sheet.print_title_rows, sheet.print_title_cols, sheet.freeze_panes = (
        f"{FIRST_ROW}:{FIRST_ROW}",
        "A:B",
        f"C{FIRST_ROW + 1}",
    )
    add_table(sheet, FIRST_ROW, [_("Day"), _("Time"), *(group.id for group in groups)], [])
    weeks = [schedules.of(group, periods) for group in groups]
    for day, name in enumerate(problem.days):
        top = FIRST_ROW + 1 + day * len(periods)
        put(sheet, top, 1, name, **HEADING)
        merge(sheet, [(top, 1, top + len(periods) - 1, 1)])
        for step, line in enumerate(weeks[0].rows):
            put(sheet, top + step, 2, line.time, alignment=CENTRED, border=BOX, font=font(9, bold=True))
            fit_row(sheet, top + step, 3)
            for column, week in enumerate(weeks, start=3):
                cards = week.rows[step].cells[day].cards
                content = "\n".join(" · ".join(filter(None, (card.subject, card.lecture.room))) for card in cards)
                cell = put(sheet, top + step, column, content or None, alignment=CENTRED, border=BOX, font=font(9))
                if cards:
                    cell.fill = PatternFill("solid", fgColor=PALETTE[cards[0].colour])
        if day:
            sheet.row_breaks.append(Break(id=top - 1))


def add_loads(book: Workbook, schedules: Schedules, teachers: Sequence[Resource]) -> None:
    sheet = start_sheet(book, schedules, _("Teaching loads"), [38, 70, 10, 10, 10, 10], pages_tall=0)
    sheet.print_title_rows = f"{FIRST_ROW}:{FIRST_ROW}"
    loads, rows = rules.loads(schedules.problem, schedules.timetable), []
    for row, teacher in enumerate((schedules.problem.teacher[each.id] for each in teachers), start=FIRST_ROW + 1):
        courses = loads[teacher.id]
        listing = "\n".join(f"{course.subject} · {', '.join(course.groups)} · {course.hours} h" for course in courses)
        rows.append(
            (
                teacher.id,
                listing,
                len(courses),
                teacher.max_courses,
                sum(course.hours for course in courses),
                teacher.max_hours,
            )
        )
        fit_row(sheet, row, 1.1 * max(lines_needed(listing, 76), lines_needed(teacher.id, 42)))
    add_table(sheet, FIRST_ROW, [_("Teacher"), _("Teaches"), _("Courses"), _("Limit"), _("Hours"), _("Limit")], rows)


def write(schedules: Schedules, resources: Sequence[Resource] | None = None) -> bytes:
    """By default everyone's. A workbook of one schedule has nothing else."""
    book, resources = new_workbook(), schedules.everyone() if resources is None else resources
    drawn = [resource for resource in resources if len(resources) == 1 or schedules.week_of(resource)]
    if len(resources) != 1:
        everyone = list(resources) == schedules.everyone()
        named = {x.key: x for x in (*resources, *(schedules.problem.rooms if everyone else ()))}
        add_summary(book, schedules, [x for x in named.values() if not schedules.week_of(x)])
        for add, role in ((add_overview, "group"), (add_loads, "teacher")):
            if its := [
                resource for resource in resources if resource.role == role and not isinstance(resource, DividedGroup)
            ]:
                add(book, schedules, its)
    for resource in drawn:
        add_schedule(book, schedules, schedules.of(resource))
    return saved(book)
