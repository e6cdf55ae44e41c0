"""One term from all that a file's regions were read as."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from scheduling.exchange.imported import LEFT_OUT, BadInput, Imported, refuse
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.draft import Draft
from scheduling.exchange.reading.lessons.free_times import FreeTimes, chart_of
from scheduling.exchange.reading.lessons.meetings import lessons_of
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.renaming import renamed_timetable
from scheduling.exchange.reading.tables import grid_reading
from scheduling.exchange.reading.tables.free_time_lists import OfferList
from scheduling.exchange.reading.tables.grid_marks import are_of_availability
from scheduling.exchange.reading.tables.grids import Grid
from scheduling.exchange.reading.tables.headings import COLUMNS
from scheduling.exchange.reading.tables.kinds import LISTS_OF_NAMES, roles_read
from scheduling.exchange.reading.tables.programmes import Programmes
from scheduling.exchange.reading.tables.reading import Reader
from scheduling.exchange.reading.tables.roles import WEEK
from scheduling.exchange.reading.tables.section_lists import SectionList
from scheduling.exchange.reading.tables.table import GRIDS, MEETINGS, OFFERS, SUBJECTS, Table
from scheduling.exchange.reading.tables.week_cells import WeekCells
from scheduling.exchange.reading.times.frame import Frame, Moment
from scheduling.exchange.term_file.validation import week_is_in_use
from solver.messages import gettext_noop as _
from solver.problem import Problem, Timetable


class GridSheet(NamedTuple):
    kind: str
    grids: list[Grid]


def by_owner(
    offers: Iterable[tuple[str, str, FreeTimes]], teachers: Collection[str], names: Names, interview: Interview
) -> dict[tuple[str, str], FreeTimes]:
    """Rows add up, but a later reply to a form replaces the earlier one."""
    found: dict[tuple[str, str], FreeTimes] = {}
    for role, written, offer in offers:
        kind = f"{role}s"
        if names.is_vacancy(kind, written, offer.place):
            continue
        name = (
            names.teacher_among(teachers, written, offer.place)
            if role == "teacher"
            else names.one(kind, written, offer.place)
        )
        if (first := found.setdefault((kind, name), offer)) is not offer and offer.is_whole:
            interview.note(first.place, _("%(name)s replied again, so this reply was left out."), LEFT_OUT, name=name)
            found[kind, name] = offer
        elif first is not offer:
            first.marks += offer.marks
    return found


def frame_for(
    meetings: list[Moment],
    offered: list[Moment],
    cells: list[Moment],
    base: Problem | None,
    interview: Interview,
    *,
    fixed: bool = False,
) -> Frame:
    """A term keeps its week if that is in use, or if the lectures fit it."""
    if base and (fixed or week_is_in_use(base) or base.teachers or meetings):
        own = Frame.of(base, [*meetings, *offered])
        if fixed or week_is_in_use(base) or all(map(own.fits, meetings)):
            return own
    return Frame.implied(meetings or ([] if cells else offered), cells, interview)


def assemble(
    name: str,
    tables: Sequence[Table],
    grid_sheets: Sequence[GridSheet],
    base: Problem | None,
    timetable: Timetable,
    interview: Interview,
) -> Imported:
    if faults := [fault for table in tables for fault in table.faults if table.kind != GRIDS]:
        raise BadInput(faults)
    names, ours = Names(base, interview), [table for table in tables if table.kind in (*COLUMNS, SUBJECTS)]
    week_cells = WeekCells(
        [table for table in tables if "weeks" in roles_read(table.kind) or table.kind == "term"], base, interview
    )
    reader, sheets = Reader(ours, name, base, timetable, names, week_cells), list(grid_sheets)
    for table in (table for table in tables if table.kind == GRIDS):
        table.faults = []
        if grids := list(grid_reading.grids_of(table)):
            sheets.append(GridSheet(OFFERS if are_of_availability(grids) else MEETINGS, grids))
        interview.bad_rows += table.faults
    lectures, charts = ([grid for x in sheets if x.kind == kind for grid in x.grids] for kind in (MEETINGS, OFFERS))
    numbered = [grid_reading.named(grid, n, interview) for n, grid in enumerate([*lectures, *charts], start=1)]
    lectures, charts = numbered[: len(lectures)], numbered[len(lectures) :]
    programmes = Programmes(base, interview)
    lists = [SectionList(table, names, programmes, week_cells, interview) for table in tables if table.kind == MEETINGS]
    meetings = [meeting for each in lists for meeting in each.meetings()]
    meetings += grid_reading.meetings_in(lectures, names, interview)
    listed = [x for x in tables if x.kind == OFFERS or (x.kind in LISTS_OF_NAMES and x.has("when", "slot", *WEEK))]
    offers = [offer for table in listed for offer in OfferList(table, interview).offers()]
    offers += grid_reading.offers_in(charts, names, interview) if charts else ()
    if not meetings and not offers:
        if interview.bad_rows and not ours:
            raise BadInput(interview.bad_rows)
        if not ours:
            refuse(_("The file has headings, but no lecture or time that could be read."))
        return reader.read()

    moments = [meeting.moment for meeting in meetings if meeting.moment]
    offered = [moment for _role, _name, offer in offers for moment, _mark in offer.marks]
    cells = [slot.moment for grid in numbered for slot in grid.slots]
    frame = None if any(table.kind == "week" for table in ours) else frame_for(moments, offered, cells, base, interview)
    known = reader.read(frame.data() if frame else None) if ours else None
    term, base = base, known.problem if known else base
    frame = frame or frame_for(moments, offered, cells, base, interview, fixed=True)
    draft = Draft(name, frame.data(), base, interview, week_cells.patterns)
    for lesson in lessons_of(meetings, frame, draft.patterns, interview):
        lesson.partial |= any(lesson.subject in each.spoilt for each in lists)
        draft.add(lesson)
    for group, (programme, place) in programmes.of_groups().items():
        draft.item("groups", group, place, programme=programme)
    teachers = [*(base.teacher if base else ()), *draft.items["teachers"]]
    for (kind, owner), offer in by_owner(offers, dict.fromkeys(teachers), names, interview).items():
        draft.item(kind, owner, offer.place, availability=chart_of(offer, frame, interview))
    imported = draft.finish(renamed_timetable(timetable, known.renamed) if known else timetable)
    if not known:
        return imported
    own = renamed_timetable(known.timetable, imported.renamed)
    kept = [lecture for lecture in own.lectures if lecture.course not in draft.lessons]
    chosen = {**own.teachers, **imported.timetable.teachers}
    both = replace(own, lectures=(*kept, *imported.timetable.lectures), teachers=chosen)
    renamed = {key: imported.renamed.get((key[0], new), new) for key, new in known.renamed.items()}
    renamed |= {key: new for key, new in imported.renamed.items() if term and key[1] not in known.renamed.values()}
    listed_too = {imported.renamed.get(("course", course), course) for course in known.listed}
    return replace(imported, timetable=both, notes=known.notes, renamed=renamed, listed=imported.listed | listed_too)
