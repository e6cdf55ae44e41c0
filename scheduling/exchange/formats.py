"""Which module reads or writes a file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import IO, Any

from scheduling import limits
from scheduling.exchange import term_file
from scheduling.exchange.imported import GUESSED, BadInput, Imported, Note, Question, Unsettled, refuse, shown
from scheduling.exchange.reading import json_file, markup
from scheduling.exchange.reading.asc import reading as asc
from scheduling.exchange.reading.books.opening import sheets_of
from scheduling.exchange.reading.ctt import reading as ctt
from scheduling.exchange.reading.divided_groups import Wholes
from scheduling.exchange.reading.fet import reading as fet
from scheduling.exchange.reading.fet import tables as fet_tables
from scheduling.exchange.reading.fet.columns import are_fets
from scheduling.exchange.reading.interview import Interview, Memory
from scheduling.exchange.reading.laying_over import effects_on_rules
from scheduling.exchange.reading.laying_over import union as union
from scheduling.exchange.reading.lecture_weeks import with_weeks_filled
from scheduling.exchange.reading.lessons.draft import SEVERAL, allowing_several
from scheduling.exchange.reading.planning import reading as planning
from scheduling.exchange.reading.planning.matrix import find_matrix
from scheduling.exchange.reading.renaming import renamed_term, renamed_timetable
from scheduling.exchange.reading.tables.path import Workbook
from scheduling.exchange.reading.untis import reading as untis
from scheduling.exchange.reading.untis import records
from scheduling.exchange.term_file.document import item_data, item_over
from scheduling.exchange.writing import data_tables
from solver.messages import gettext_noop as _
from solver.messages import names, say
from solver.problem import Course, Problem, Timetable

WRITERS: dict[str, Callable[[Problem, Timetable], bytes]] = {
    ".json": term_file.write,
    ".xlsx": data_tables.write_workbook,
    ".zip": data_tables.write_zip,
    ".csv": lambda problem, timetable: data_tables.lectures_csv(problem, timetable, timetable.lectures),
}
LOCKS = _("Keep the term's locks?")
FATES = (("keep", say(_("Yes, keep them"))), ("release", say(_("No, unlock as the file says"))))


def content_of(file: IO[bytes]) -> bytes:
    content = file.read(limits.FILE_BYTES + 1)
    if len(content) > limits.FILE_BYTES:
        refuse(_("The file is larger than %(most)d MB."), most=limits.FILE_BYTES // limits.MEGABYTE)
    return content


def read(
    name: str,
    file: IO[bytes],
    base: Problem | None = None,
    answers: Mapping[str, str] | None = None,
    *,
    timetable: Timetable | None = None,
    former_names: Mapping[str, Mapping[str, str]] | None = None,
    memory: Memory = lambda _signature: {},
    forgiving: bool = False,
    foreign: Collection[tuple[str, str]] = (),
) -> Imported:
    """All but term files, .fet and .ctt, which stand alone, are laid over `base`, if there is one.

    Its `timetable` helps to recognise its courses. `former_names` has, by kind, today's name of each item that was
    merged into another. An enrolment list takes no student out of the `foreign` groups and courses.
    `correcting.corrected` gives the term that results.
    """
    former = {(kind, old): new for kind, its in (former_names or {}).items() for old, new in its.items()}
    interview = Interview(answers or {}, memory=memory, forgiving=forgiving, former_names=former, foreign=foreign)
    timetable, wholes = timetable or Timetable(), Wholes(base)
    try:
        imported = read_any(name, content_of(file), wholes.with_stand_ins(), timetable, interview)
    except BadInput as error:
        if isinstance(error, Unsettled) or not interview.questions:
            raise
        raise Unsettled(error.every, interview.questions, ()) from None
    if not imported.excerpts:  # Tables keep an interview for each attempt, and give the last one's.
        own, told = imported.notes, interview.told()
        notes = (*own, *told) if imported.problem.ignored else (*told, *own)
        imported = replace(imported, notes=notes, questions=interview.questions)
    if not base:
        return imported
    imported = with_locks_settled(replace(imported, problem=wholes.dissolved(imported.problem)), timetable, interview)
    base = renamed_term(base, imported.renamed)
    effects = list(effects_on_rules(base, union(base, imported.problem), imported.notes)) if base.rules else []
    relaxed = base.courses and base.one_course_per_group and not imported.problem.one_course_per_group
    if relaxed and all(note.message.template != SEVERAL for note in imported.notes):
        effects.append(Note(GUESSED, say(_("The file lets a teacher have several courses with one group."))))
    return replace(imported, notes=(*imported.notes, *effects))


def with_locks_settled(imported: Imported, timetable: Timetable, interview: Interview) -> Imported:
    """A file that says what is locked may be older than the term's locks, so it releases none unasked."""
    given, present = imported.timetable, renamed_timetable(timetable, imported.renamed)
    locked = Counter(x.course for x in present.locks().lectures)
    locked.subtract(x.course for x in given.locks().lectures)
    courses = set(+locked) & {lecture.course for lecture in given.lectures}
    courses |= present.held_teachers.intersection(given.teachers) - given.held_teachers
    if not imported.unlocks or not courses:
        return imported
    label = say(_("The file leaves unlocked what the term has locked in %(names)s."), names=names(sorted(courses)))
    unlocks = interview.ask(Question("locks", LOCKS, label, "keep", FATES)) == "release"
    return replace(imported, unlocks=unlocks, questions=(*imported.questions, interview.asked["locks"]))


def without_merged(imported: Imported, base: Problem | None, interview: Interview) -> Imported:
    """For a file whose names are exact, and so are not settled as it is read."""
    problem, former = imported.problem, interview.former_names
    has = {
        *problem.resource,
        *(("subject", name) for name in (*problem.experts, *(x.subject for x in problem.courses))),
    }
    if not base or not (merged := {key: new for key, new in former.items() if key in has and key not in base.resource}):
        return imported
    items: dict[str, Any] = {}
    for kind in ("rooms", "groups", "teachers"):
        its = {x.id: x for x in getattr(problem, kind) if x.key not in merged}
        heirs = (base.resource.get((role, new)) for (role, _old), new in merged.items() if f"{role}s" == kind)
        items[kind] = (*its.values(), *{x.id: x for x in heirs if x and x.id not in its}.values())
    for (_kind, old), new in merged.items():
        interview.note(None, _("“%(value)s” was read as “%(name)s”."), value=shown(old), name=new)
    problem = renamed_term(replace(problem, **items), merged)
    return replace(imported, problem=problem, timetable=renamed_timetable(imported.timetable, merged))


def standing_alone(imported: Imported, base: Problem | None, timetable: Timetable, interview: Interview) -> Imported:
    """A .fet or .ctt file cannot ask for one course per teacher and group, so it does not switch that off."""
    imported = without_merged(imported, base, interview)
    problem = imported.problem
    if base and base.courses:
        problem = replace(problem, one_course_per_group=base.one_course_per_group)
        problem = allowing_several(problem, imported.timetable, base, interview)
    imported = replace(imported, problem=problem, listed=frozenset(problem.course))
    return with_weeks_kept(imported, base, timetable, interview) if base else imported


def with_weeks_kept(imported: Imported, base: Problem, timetable: Timetable, interview: Interview) -> Imported:
    """Nor can it give a course weeks, an activity or a code, so those of the term stay."""

    def kept(course: Course) -> Course:
        if not (old := base.course.get(course.id)):
            return course
        lengths = {"hours": course.hours, "blocks": list(course.blocks)}
        each = tuple(map(tuple, item_over(item_data(old), lengths).get("block_weeks", ())))
        return replace(course, weeks=old.weeks, block_weeks=each, activity=old.activity, code=old.code)

    problem = replace(imported.problem, courses=tuple(map(kept, imported.problem.courses)), weeks=base.weeks)
    silent = range(len(imported.timetable.lectures))
    return with_weeks_filled(replace(imported, problem=problem), silent, timetable, interview)


def read_any(name: str, content: bytes, base: Problem | None, timetable: Timetable, interview: Interview) -> Imported:
    path = PurePath(name)
    suffix, title = path.suffix.lower(), shown(path.stem).strip() or "?"
    start = content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t")
    if suffix == ".json" or start.startswith(b"{"):
        imported = without_merged(json_file.read(content, interview), base, interview)
        return replace(imported, listed=frozenset(imported.problem.course), unlocks=True)
    if suffix in (".fet", ".xml") or start.startswith((b"<?xml", b"<fet", b"<timetable")):
        root = markup.parse(content, interview)
        if root.tag not in ("fet", asc.ROOT):
            refuse(_("This is XML, but neither a FET file nor aSc's 2012 XML."))
        if root.tag == "fet":
            return standing_alone(fet.read(title, root, interview), base, timetable, interview)
        return asc.Export(root, base, interview).read(title, timetable)
    if suffix == ".ctt":
        return standing_alone(ctt.read(content, interview), base, timetable, interview)
    sheets = sheets_of(name, content, interview)
    if any(records.number_of(sheet) in records.READ for sheet in sheets):
        return untis.Export(sheets, base, interview).read(title, timetable)
    if are_fets(sheets):
        return fet_tables.Export(sheets, base, interview).read(title, timetable)
    if matrices := [matrix for sheet in sheets if not sheet.hidden and (matrix := find_matrix(sheet))]:
        return planning.read(title, sheets, matrices, base, timetable, interview)
    return Workbook(sheets, base, interview).read(title, timetable)
