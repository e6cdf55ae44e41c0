"""From a planning workbook to a term."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from scheduling import limits
from scheduling.exchange.imported import GUESSED, LEFT_OUT, Imported, Note, Question, refuse, shown
from scheduling.exchange.reading import notation
from scheduling.exchange.reading.cells import Sheet
from scheduling.exchange.reading.divided_groups import Wholes
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lecture_weeks import with_weeks_filled
from scheduling.exchange.reading.lessons.draft import allowing_several
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.planning.by_hand import WANTED, ByHand
from scheduling.exchange.reading.planning.charts import Charts
from scheduling.exchange.reading.planning.courses import Courses
from scheduling.exchange.reading.planning.matrix import Matrix, read_sections
from scheduling.exchange.reading.recognising import Recognition
from scheduling.exchange.reading.renaming import Renamed, renamed_timetable
from scheduling.exchange.reading.tables.course_lists import as_correction, entry_of
from scheduling.exchange.reading.tables.grid_marks import are_of_availability
from scheduling.exchange.reading.tables.grids import Grid, find_grids
from scheduling.exchange.reading.tables.path import note_hidden
from scheduling.exchange.term_file import overlay
from scheduling.exchange.term_file.validation import Path, check_same_week, validate
from scheduling.presenting.wording import folded, text
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, UNAVAILABLE, Problem, Timetable

STAFFING, ROOMS, SHIFTS = (
    _("Who teaches what?"),
    _("The workbook has no rooms. Which are there?"),
    _("When is each shift?"),
)
WHO = (
    ("solver", say(_("The solver chooses, among those who have the subject"))),
    ("matrix", say(_("As in the matrix"))),
)
MOST_GRIDS = 500


def grids_in(
    sheets: Sequence[Sheet], matrices: Sequence[Matrix], groups: Sequence[str], interview: Interview
) -> tuple[list[Grid], list[Grid]]:
    """The teachers' availability, and the timetable made by hand, if it is wanted: the grids under groups' names."""
    prefixes, charts, by_hand = tuple(folded(group) + " " for group in groups), list[Grid](), list[Grid]()
    for sheet in sheets:
        grids, read = [] if sheet.hidden else find_grids(sheet), len(charts) + len(by_hand)
        of_groups = [grid for grid in grids if (folded(grid.name) + " ").startswith(prefixes)]
        if 3 * len(of_groups) < len(grids):
            charts += (grid for grid in grids if grid not in of_groups)
        elif of_groups and not are_of_availability(of_groups) and interview.ask(WANTED) == "yes":
            by_hand += of_groups
        is_read = len(charts) + len(by_hand) > read or any(matrix.sheet is sheet for matrix in matrices)
        note_hidden(sheet, interview, is_read=is_read)
        if sheet.texts and not is_read and not sheet.hidden:
            template = _("The sheet “%(sheet)s” is neither a load matrix nor teachers' availability, and was left out.")
            interview.note(None, template, LEFT_OUT, sheet=shown(sheet.name))
    return charts, by_hand


def settle_names(matrix: Matrix, known: Names) -> None:
    """A column of hours that are given to nobody yet leaves those courses vacant."""
    settled: dict[str, int] = {}
    for written, column in matrix.teachers.items():
        place = matrix.sheet.place(matrix.header, column)
        for name in known.real("teachers", [written], place):
            if settled.setdefault(name, column) != column:
                matrix.sheet.refuse(matrix.header, column, _("“%(name)s” appears twice."), name=shown(written))
    matrix.teachers = settled
    read_sections(matrix, known.interview.notes)
    for section in matrix.sections:
        section.groups = known.real("groups", section.groups, matrix.place(section.row))
        for line in section.lines:
            line.subject = known.find("subjects", line.subject) or line.subject


def groups_with_shifts(
    matrices: Sequence[Matrix], data: dict[str, Any], seen_at: Mapping[str, set[int]], interview: Interview
) -> list[dict[str, Any]]:
    periods, shifts, found = data["periods"], dict[str, range](), dict[str, dict[str, Any]]()
    for matrix, section in ((each, section) for each in matrices for section in each.sections):
        key = folded(section.shift)
        if key not in shifts:
            guess, ends = notation.shift_periods(key, periods), []
            for end, label, index in (("start", _("%(shift)s: from"), 0), ("end", _("%(shift)s: until"), -1)):
                choices = tuple((str(n), say("%(time)s", time=period[end])) for n, period in enumerate(periods))
                answer = str((guess or range(len(periods)))[index])
                question = Question(
                    f"shift-{len(shifts) + 1}-{end}",
                    SHIFTS,
                    say(label, shift=section.shift),
                    answer,
                    choices,
                    bool(guess),
                )
                ends.append(int(interview.ask(question)))
            shifts[key] = range(min(ends), max(ends) + 1)
        for group in section.groups:
            inside = {*shifts[key], *seen_at.get(group, ())}
            if extra := sorted(inside - set(shifts[key])):
                template = _("a teacher's grid has %(group)s at %(times)s, so its shift was widened to that.")
                interview.note(
                    matrix.place(section.row), template, group=group, times=names(periods[n]["start"] for n in extra)
                )
            before = found[group]["availability"][0] if group in found else UNAVAILABLE * len(periods)
            marks = "".join(AVAILABLE if n in inside else before[n] for n in range(len(periods)))
            programme = re.match(r"[^\W\d]{2,}(?=[\s-]*\d)", group)
            found[group] = {
                "id": group,
                "programme": programme and programme[0],
                "availability": [marks] * len(data["days"]),
            }
    return list(found.values())


def rooms(groups: int, base: Problem | None, interview: Interview) -> list[dict[str, str]]:
    if base and base.rooms:
        return []
    answer = interview.ask(
        Question("rooms", ROOMS, say(_("Their number, or their names with commas between")), str(groups))
    )
    if answer.isascii() and answer.isdigit():
        count = min(int(answer[:9]), limits.ITEMS + 1)
        return [{"id": text(say(_("Room %(number)d"), number=number))} for number in range(1, count + 1)]
    return [{"id": name.strip()} for name in re.split("[,;]", answer) if name.strip()]


def duties(name: str, parts: Sequence[Courses], base: Problem | None) -> dict[str, Any]:
    """A teacher whom another programme shares keeps what that one gave them."""
    subjects = [subject for part in parts for subject in part.expertise[name]]
    given = [course for part in parts for course in part.courses if course["dealt"] == name]
    if base and (known := base.teacher.get(name)):
        wholes = Wholes(base)

        def which(subject: str, groups: Sequence[str]) -> tuple[str, frozenset[str]]:
            return subject, frozenset(wholes.smallest(groups))

        here = {which(course["subject"], course["groups"]) for part in parts for course in part.courses}
        stored = {which(course.subject, course.groups) for course in base.courses}
        elsewhere = {subject for subject, _groups in stored - here}
        if elsewhere.intersection(known.subjects):
            new = sum(which(course["subject"], course["groups"]) not in stored for course in given)
            limit = None if known.max_courses is None else known.max_courses + new
            return {"id": name, "subjects": [*known.subjects, *subjects], "max_courses": limit}
    return {"id": name, "subjects": subjects, **({"max_courses": len(given)} if given else {})}


def with_courses_recognised(data: dict[str, Any], same: Recognition, called: Renamed) -> dict[str, Any]:
    by_hand = data.get("timetable", {})
    lectures = [x | {"course": called["course", x["course"]]} for x in by_hand.get("lectures", ())]
    teachers = {called["course", course]: teacher for course, teacher in by_hand.get("teachers", {}).items()}
    courses = [as_correction(course, n, same) for n, course in enumerate(data["courses"])]
    return data | {"courses": courses, "timetable": {"teachers": teachers, "lectures": lectures}}


def read(
    name: str,
    sheets: Sequence[Sheet],
    matrices: Sequence[Matrix],
    base: Problem | None,
    timetable: Timetable,
    interview: Interview,
) -> Imported:
    notes, known = interview.notes, Names(base, interview)
    for matrix in matrices:
        settle_names(matrix, known)
    teachers = {
        teacher: matrix.sheet.place(matrix.header, column)
        for matrix in matrices
        for teacher, column in matrix.teachers.items()
    }
    groups = list(
        dict.fromkeys(group for matrix in matrices for section in matrix.sections for group in section.groups)
    )
    grids, by_hand = grids_in(sheets, matrices, groups, interview)
    if len(grids) + len(by_hand) > MOST_GRIDS:
        refuse(_("The workbook has more than %(most)d availability grids."), most=MOST_GRIDS)
    keep = interview.ask(Question("teachers", STAFFING, say(_("Teachers of the courses")), WHO[0][0], WHO)) == "matrix"
    data: dict[str, Any] = {"name": base.name if base else name, "rooms": rooms(len(groups), base, interview)}
    found, charts = Charts(grids, groups, interview) if grids else None, {}
    if found:
        data |= {"days": found.days, "periods": found.periods}
        charts = found.read(list(teachers))
    elif base:
        data |= {"days": list(base.days), "periods": [vars(period) for period in base.periods]}
    else:
        data |= {"days": list(notation.ENGLISH[:5]), "periods": notation.plain_periods(12)}
        notes.append(
            Note(GUESSED, say(_("The week is not given in full, so Monday to Friday or 08:00 to 20:00 was used.")))
        )
    check_same_week(base, len(data["days"]), len(data["periods"]))
    data["groups"] = groups_with_shifts(matrices, data, found.seen_at if found else {}, interview)
    parts = [Courses(matrix, interview, found.taught if found else {}, keep_teachers=keep) for matrix in matrices]
    data["courses"], data["teachers"] = [course for part in parts for course in part.data()], []
    for teacher in {**teachers, **charts}:
        data["teachers"].append(
            {**duties(teacher, parts, base), **({"availability": charts[teacher]} if teacher in charts else {})}
        )
        if teacher not in charts and not (base and teacher in base.teacher):
            interview.note(
                teachers[teacher], _("%(name)s has no grid, and is always available until you paint one."), name=teacher
            )
    notes.append(
        Note(GUESSED, say(_("Each teacher's subjects, and limit of courses, are those that the matrix gives them.")))
    )
    if by_hand:
        room_names = [*(room["id"] for room in data["rooms"]), *(base.room if base else ())]
        ByHand(data, room_names, known, interview).add(by_hand)
    course_places = [part.matrix.place(row) for part in parts for row in part.rows]

    def locate(path: Path) -> Message:
        places = {"courses": course_places, "teachers": list(teachers.values())}.get(str(path[0]), [])
        index = path[1] if len(path) > 1 and isinstance(path[1], int) else len(places)
        return places[index] if index < len(places) else say("%(part)s", part=str(path[0]))

    entries = [
        entry_of(course, locate(("courses", n)), named=False, chosen={}, held=())
        for n, course in enumerate(data["courses"])
    ]
    same = Recognition(entries, base, timetable, interview)
    called = {("course", entry.name): its[0] for entry, its in zip(entries, same.names, strict=True)}
    imported = validate(overlay(same.base, with_courses_recognised(data, same, called)), locate)
    if by_hand:
        silent, present = range(len(imported.timetable.lectures)), renamed_timetable(timetable, same.renamed)
        imported = with_weeks_filled(imported, silent, present, interview)
        imported = replace(
            imported, problem=allowing_several(imported.problem, imported.timetable, same.base, interview)
        )
    return replace(imported, listed=same.listed, renamed=same.renamed)
