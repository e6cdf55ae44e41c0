"""Which module reads or writes a file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import IO, Any

from scheduling import limits
from scheduling.exchange import asc, ctt, markup, term_file
from scheduling.exchange.books.opening import sheets_of
from scheduling.exchange.fet import reading as fet
from scheduling.exchange.fet import tables as fet_tables
from scheduling.exchange.fet.columns import are_fets
from scheduling.exchange.imported import BadInput, Imported, Unsettled, at, refuse, shown
from scheduling.exchange.interview import Interview, Memory
from scheduling.exchange.laying_over import effects_on_rules, ignored_over, rules_over
from scheduling.exchange.planning import reading as planning
from scheduling.exchange.planning.matrix import find_matrix
from scheduling.exchange.tables import writing
from scheduling.exchange.tables.path import Workbook
from scheduling.exchange.untis import reading as untis
from scheduling.exchange.untis import records
from scheduling.exchange.validation import KINDS, check_same_week, rule_size_faults
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import Problem, Timetable

WRITERS: dict[str, Callable[[Problem, Timetable], bytes]] = {
    ".json": term_file.write,
    ".xlsx": writing.write_workbook,
    ".zip": writing.write_zip,
    ".csv": lambda problem, timetable: writing.lectures_csv(problem, timetable, timetable.lectures),
}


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
    memory: Memory = lambda _signature: {},
    forgiving: bool = False,
) -> Imported:
    """All but term files, .fet and .ctt, which stand alone, are laid over `base`, if there is one."""
    interview = Interview(answers or {}, memory=memory, forgiving=forgiving)
    try:
        imported = read_any(name, content_of(file), base, interview)
    except BadInput as error:
        if isinstance(error, Unsettled) or not interview.questions:
            raise
        raise Unsettled(error.every, interview.questions, ()) from None
    if not imported.excerpts:  # Tables keep an interview for each attempt, and give the last one's.
        own, told = imported.notes, interview.told()
        notes = (*own, *told) if imported.problem.ignored else (*told, *own)
        imported = replace(imported, notes=notes, questions=interview.questions)
    if base and base.rules:
        notes = (*imported.notes, *effects_on_rules(base, union(base, imported.problem), imported.notes))
        return replace(imported, notes=notes)
    return imported


def read_any(name: str, content: bytes, base: Problem | None, interview: Interview) -> Imported:
    path = PurePath(name)
    suffix, title = path.suffix.lower(), shown(path.stem).strip() or "?"
    start = content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t")
    if suffix == ".json" or start.startswith(b"{"):
        return term_file.read(content, interview)
    if suffix in (".fet", ".xml") or start.startswith((b"<?xml", b"<fet", b"<timetable")):
        root = markup.parse(content, interview)
        if root.tag not in ("fet", asc.ROOT):
            refuse(_("This is XML, but neither a FET file nor aSc's 2012 XML."))
        return fet.read(title, root, interview) if root.tag == "fet" else asc.Export(root, base, interview).read(title)
    if suffix == ".ctt":
        return ctt.read(content, interview)
    sheets = sheets_of(name, content, interview)
    if any(records.number_of(sheet) in records.READ for sheet in sheets):
        return untis.Export(sheets, base, interview).read(title)
    if are_fets(sheets):
        return fet_tables.Export(sheets, base, interview).read(title)
    if matrices := [matrix for sheet in sheets if not sheet.hidden and (matrix := find_matrix(sheet))]:
        return planning.read(title, sheets, matrices, base, interview)
    return Workbook(sheets, base, interview).read(title)


def union(base: Problem, new: Problem) -> Problem:
    """A term with a file's items and rules added to it, in place of their namesakes and counterparts."""
    check_same_week(base, len(new.days), len(new.periods))
    items: dict[str, Any] = {
        kind: tuple({x.id: x for x in (*getattr(base, kind), *getattr(new, kind))}.values()) for kind in KINDS
    }
    items["rules"], items["ignored"] = rules_over(base.rules, new.rules), ignored_over(base.ignored, new.ignored)
    both = replace(new, name=base.name, calendar=new.calendar or base.calendar, order=new.order or base.order, **items)
    if too_much := [at(say(_("The term and the file together")), cause) for cause in rule_size_faults(both)]:
        raise BadInput(too_much)
    return both
