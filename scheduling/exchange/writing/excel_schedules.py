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
from scheduling.exchange.writing.term_dates import key_to_weeks
from scheduling.presenting.divided_groups import DividedGroup
from scheduling.presenting.means import mean, per_week
from scheduling.presenting.schedules import (
    PALETTE,
    TURNS_ABREAST,
    Card,
    Cell,
    Row,
    Schedule,
    Schedules,
    abreast,
    some_weeks,
    title_of,
)
from scheduling.presenting.wording import text
from solver import rules
from solver.occupancy import by_weeks, weeks_of
from solver.problem import Course, Resource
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
ENDED = PatternFill("lightUp", fgColor="9AA3AF", bgColor="EEF0F3")
SMALL_PRINT: dict[str, Any] = {"alignment": CENTRED, "border": BOX, "font": font(9, color="555555")}
DAY_WIDTH, NARROWEST_LANE, NARROWEST_IN_TURNS = 27, 15, 36
PAGE_LINES = 33  # Of a landscape page that is as wide as five days.
GROUPS_ON_A_PAGE = 12
OPTIONS_ABREAST = 3
FIRST_ROW = 4

Area = tuple[int, int, int, int]  # Top, left, bottom and right.
Table = tuple[list[str], Sequence[tuple[str, str | float]]]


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


def merge(sheet: Worksheet, areas: Iterable[Area]) -> None:
    for top, left, bottom, right in areas:
        sheet.merge_cells(start_row=top, start_column=left, end_row=bottom, end_column=right)


def add_table(
    sheet: Worksheet, first_row: int, headings: Sequence[str], rows: Iterable[Sequence[str | float | None]]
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
    weeks = problem.week_count
    rules_in_force = [(rule, mean(costs[number], weeks)) for number, rule in enumerate(problem.rules) if rule.active]
    musts = [(rule, cost) for rule, cost in rules_in_force if cost and rule.weight is None]
    wishes = sorted(((rule, cost) for rule, cost in rules_in_force if rule.weight), key=lambda pair: -pair[1])
    headings = [_("Compulsory rules that are broken"), per_week(_("By how much"), weeks)]
    yield headings, [(text(sentence(problem, rule)), cost) for rule, cost in musts]
    for heading, compulsory in ((_("Ignored on import, though compulsory"), True), (_("Ignored on import"), False)):
        yield [heading, _("How many")], [(x.name, x.count) for x in problem.ignored if x.compulsory == compulsory]
    yield [_("Wishes"), per_week(_("Cost"), weeks)], [(text(sentence(problem, rule)), cost) for rule, cost in wishes]


def add_summary(book: Workbook, schedules: Schedules, empty: Sequence[Resource]) -> None:
    problem, score, weeks = schedules.problem, schedules.score, schedules.problem.week_count
    width = 84 if problem.rules or problem.ignored else 48
    sheet = start_sheet(book, schedules, _("Summary"), [width, 16 if weeks == 1 else 28, 16], pages_tall=0)

    def weekly(label: str, total: int) -> tuple[str, float]:
        return per_week(label, weeks), mean(total, weeks)

    figures: list[tuple[str, float]] = [
        *([weekly(_("Students' clashes"), score.student_clashes)] if problem.students else []),
        (_("Rooms used"), score.rooms),
        weekly(_("Idle periods of groups"), score.group_idle),
        weekly(_("Idle periods of teachers"), score.teacher_idle),
        *([weekly(_("Cost of the wishes not met"), score.wishes)] if problem.rules else []),
        (_("Hours placed"), problem.hours - score.unplaced),
        (_("Hours without a place"), score.unplaced),
        *([weekly(_("Breaches of compulsory rules"), score.over_rules)] if problem.rules else []),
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


def card_text(card: Card, time: str) -> str:
    """In few lines, since a tall sheet prints small."""
    held = " · ".join(filter(None, [card.option, card.sign and f"{card.sign} {card.activity}", card.weeks]))
    details = [" · ".join(card.details)] if held else card.details
    return "\n".join(filter(None, [time, card.title, held, *details]))


def fill_of(cards: Sequence[Card]) -> PatternFill:
    """Subjects that take turns in one cell, or are options, have no colour of their own there."""
    is_mixed = any(card.weeks or card.option for card in cards) and len({card.colour for card in cards}) > 1
    return QUIET if is_mixed else PatternFill("solid", fgColor=PALETTE[cards[0].colour])


def add_cards(sheet: Worksheet, row: int, left: int, lanes: int, width: int, cell: Cell) -> Iterator[Area]:
    """A day has `lanes` columns of this width, which the lectures of a cell share. Yields the areas to merge."""
    count, parts = len(cell.cards), min(lanes, len(cell.cards)) or 1
    for number in range(parts):
        cards = cell.cards[count * number // parts : count * (number + 1) // parts]
        first, last = (left + lanes * edge // parts for edge in (number, number + 1))
        content = "\n\n".join(card_text(card, cell.merged_time) for card in cards) if cell.height else ""
        written = put(sheet, row, first, content or None, alignment=CENTRED, border=BOX, font=font(size=10))
        if content:
            written.fill = fill_of(cards)
            for step in range(cell.height):
                fit_row(sheet, row + step, lines_needed(content, width * (last - first)) / cell.height)
        elif cell.ended:
            written.fill = ENDED
        elif cell.time and not cards:
            put(sheet, row, first, cell.time, **SMALL_PRINT)
        if cell.height * (last - first) > 1:
            yield row, first, row + cell.height - 1, last - 1


def add_recess(sheet: Worksheet, row: int, lanes: int, line: Row) -> Iterator[Area]:
    """Day by day, if some have bells of their own. Yields the areas to merge."""
    put(sheet, row, 1, line.recess, **SMALL_PRINT, fill=QUIET)
    width = lanes * len(line.cells) if line.recess_is_shared else lanes
    for cell in line.cells[:1] if line.recess_is_shared else line.cells:
        words = _("Recess") if cell.recess == line.recess else cell.recess and f"{_('Recess')} {cell.recess}"
        put(sheet, row, left := 2 + cell.day * lanes, words or None, **SMALL_PRINT, fill=ENDED if cell.ended else QUIET)
        if width > 1:
            yield row, left, row, left + width - 1


def add_key(sheet: Worksheet, top: int, lines: Iterable[str], widths: Sequence[int]) -> None:
    for row, line in enumerate(lines, start=top):
        put(sheet, row, 1, line, font=font(10), alignment=Alignment(vertical="center", wrap_text=True))
        merge(sheet, [(row, 1, row, len(widths))])
        fit_row(sheet, row, lines_needed(line, sum(widths)))


def lane_width(lanes: int, schedule: Schedule) -> int:
    """Cards that take turns say more. A long day gets wider ones, so that the sheet keeps the shape of its page."""
    in_turns = lanes > 1 and any(card.weeks for row in schedule.rows for cell in row.cells for card in cell.cards)
    day = min(2 * DAY_WIDTH, max(NARROWEST_IN_TURNS, 4 * len(schedule.rows))) if in_turns else DAY_WIDTH
    return max(NARROWEST_LANE, day // lanes)


def lanes_of(schedules: Schedules, resource: Resource) -> int:
    own = abreast(schedules.booked_for(resource))
    if not isinstance(resource, DividedGroup):
        own = min(TURNS_ABREAST, own) if schedules.problem.weeks else 1
    has_options = resource.role == "group" and schedules.options_of(resource.id)
    return max(own, min(OPTIONS_ABREAST, abreast(schedules.week_of(resource)))) if has_options else own


def add_schedule(book: Workbook, schedules: Schedules, schedule: Schedule) -> None:
    days, lanes = schedules.problem.days, lanes_of(schedules, schedule.resource)
    lectures, width = schedules.week_of(schedule.resource), lane_width(lanes, schedule)
    widths = [14, *[width] * lanes * len(days)]
    sheet = start_sheet(book, schedules, schedule.resource.id, widths)
    put(sheet, FIRST_ROW, 1, _("Time"), **HEADING)
    row, merges = FIRST_ROW, list[Area]()
    for number, day in enumerate(days):
        put(sheet, row, 2 + number * lanes, day, **HEADING)
        merges += [(row, 2 + number * lanes, row, 1 + (number + 1) * lanes)] * (lanes > 1)
    for line in schedule.rows:
        if line.recess:
            row += 1
            merges += add_recess(sheet, row, lanes, line)
        row += 1
        put(sheet, row, 1, line.time, alignment=CENTRED, border=BOX, font=font(bold=True, size=10))
        fit_row(sheet, row, max(3, min(4.5, PAGE_LINES / len(schedule.rows))))
        for cell in line.cells:
            merges += add_cards(sheet, row, 2 + cell.day * lanes, lanes, width, cell)
    merge(sheet, merges)
    add_key(sheet, row + 2, key_to_weeks(schedules.problem, lectures), widths)


def briefly(card: Card) -> str:
    return " · ".join(
        filter(None, [card.title, card.option, f"{card.sign} {card.tag}".strip(), card.weeks, card.lecture.room])
    )


def add_overview(book: Workbook, schedules: Schedules, groups: Sequence[Resource]) -> None:
    """The whole week down the page, each day by its own bells, and a column for each group."""
    problem = schedules.problem
    says_more = problem.weeks or schedules.options or any(course.code or course.activity for course in problem.courses)
    width, on_a_page = (40, GROUPS_ON_A_PAGE // 2) if says_more else (22, GROUPS_ON_A_PAGE)
    shown = [schedules.periods_shown(group) for group in groups]
    periods, widths = range(min(p.start for p in shown), max(p.stop for p in shown)), [13, 12, *[width] * len(groups)]
    sheet = start_sheet(book, schedules, _("Overview"), widths, pages_tall=0)
    sheet.page_setup.fitToWidth = math.ceil(len(groups) / on_a_page)
    sheet.print_title_rows, sheet.print_title_cols, sheet.freeze_panes = (
        f"{FIRST_ROW}:{FIRST_ROW}",
        "A:B",
        f"C{FIRST_ROW + 1}",
    )
    add_table(sheet, FIRST_ROW, [_("Day"), _("Time"), *(group.id for group in groups)], [])
    weeks, row = [schedules.of(group, periods) for group in groups], FIRST_ROW
    for day, name in enumerate(problem.days):
        top = row + 1
        for lines in zip(*(week.rows for week in weeks), strict=True):
            cells = [line.cells[day] for line in lines]
            if cells[0].ended and not any(cell.cards for cell in cells):
                continue
            row += 1
            put(sheet, row, 2, cells[0].time or lines[0].time, alignment=CENTRED, border=BOX, font=font(9, bold=True))
            fit_row(sheet, row, 3)
            for column, cell in enumerate(cells, start=3):
                content = "\n".join(map(briefly, cell.cards))
                written = put(sheet, row, column, content or None, alignment=CENTRED, border=BOX, font=font(9))
                if cell.cards:
                    written.fill = fill_of(cell.cards)
                if says_more:
                    fit_row(sheet, row, lines_needed(content, width + 8))  # The type is small.
        if row >= top:
            put(sheet, top, 1, name, **HEADING)
            merge(sheet, [(top, 1, row, 1)])
            if top > FIRST_ROW + 1:
                sheet.row_breaks.append(Break(id=top - 1))
    lectures = schedules.lectures_of(groups)
    tags = {card.tag: card for card in (schedules.card(lecture, "group") for lecture in lectures) if card.tag}
    activities = " · ".join(f"{card.sign} {card.tag}: {card.activity}" for card in tags.values())
    add_key(sheet, row + 2, filter(None, [activities, *key_to_weeks(problem, lectures)]), widths[: 2 + on_a_page])


def load_in_words(schedules: Schedules, course: Course) -> str:
    """Such as "PHY101 Physics · lab · 1A · 2 h + 3 h odd weeks". Hours without a place have no weeks yet."""
    problem, lectures = schedules.problem, rules.week_of(schedules.booked, course.key)
    hours = Counter[str]()
    for lecture in lectures:
        hours[some_weeks(problem, weeks_of(problem)[lecture.weeks])] += lecture.length
    if not hours.keys() - {""} and not course.weeks and not course.block_weeks:
        parts = [f"{course.hours} h"]
    else:
        parts = [f"{count} h {weeks}".strip() for weeks, count in sorted(hours.items())]
        if missing := sum(rules.missing_lengths(course, lectures)):
            parts.append(_("%(count)d h without a place") % {"count": missing})
    named = filter(None, [title_of(course.code, course.subject), course.activity])
    return " · ".join(filter(None, [*named, ", ".join(course.groups), " + ".join(parts)]))


def weekly_hours(schedules: Schedules, teacher: Resource) -> tuple[float, int]:
    """The mean, and those of the busiest week, which is what the limit is for."""
    problem = schedules.problem
    each = [(weeks, sum(x.length for x in held)) for weeks, held in by_weeks(problem, schedules.week_of(teacher))]
    return mean(sum(weeks.bit_count() * n for weeks, n in each), problem.week_count), max(n for _weeks, n in each)


def add_loads(book: Workbook, schedules: Schedules, teachers: Sequence[Resource]) -> None:
    has_weeks = bool(schedules.problem.weeks)
    headings = [_("Mean hours"), _("Busiest week")] if has_weeks else [_("Hours")]
    widths = [38, 70, 10, 10, *([20, 20] if has_weeks else [10]), 10]
    sheet = start_sheet(book, schedules, _("Teaching loads"), widths, pages_tall=0)
    sheet.print_title_rows = f"{FIRST_ROW}:{FIRST_ROW}"
    loads, rows = rules.loads(schedules.problem, schedules.timetable), []
    for row, teacher in enumerate((schedules.problem.teacher[each.id] for each in teachers), start=FIRST_ROW + 1):
        courses = loads[teacher.id]
        listing = "\n".join(load_in_words(schedules, course) for course in courses)
        hours = weekly_hours(schedules, teacher) if has_weeks else [sum(course.hours for course in courses)]
        rows.append((teacher.id, listing, len(courses), teacher.max_courses, *hours, teacher.max_hours))
        fit_row(sheet, row, 1.1 * max(lines_needed(listing, 76), lines_needed(teacher.id, 42)))
    add_table(sheet, FIRST_ROW, [_("Teacher"), _("Teaches"), _("Courses"), _("Limit"), *headings, _("Limit")], rows)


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
