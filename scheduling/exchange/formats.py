"""Which module reads or writes a file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import IO, Any

from scheduling import limits
from scheduling.exchange import archives, ctt, term_file, workbooks
from scheduling.exchange.cells import Sheet, read_csv
from scheduling.exchange.fet import reading as fet
from scheduling.exchange.imported import LEFT_OUT, BadInput, Imported, Note, at, refuse, shown
from scheduling.exchange.laying_over import effects_on_rules, ignored_over, rules_over
from scheduling.exchange.planning import reading as planning
from scheduling.exchange.planning.matrix import find_matrix
from scheduling.exchange.tables import writing
from scheduling.exchange.tables.finding import tables_in
from scheduling.exchange.tables.headings import KINDS_LIST, heading, in_every_language, plainly
from scheduling.exchange.tables.reading import Reader
from scheduling.exchange.validation import KINDS, check_same_week, rule_size_faults
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import Problem, Timetable

TEXT_TABLES = (".csv", ".tsv", ".txt")
OLD_OR_LOCKED_EXCEL = b"\xd0\xcf\x11\xe0"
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


def sheets_of(name: str, content: bytes, notes: list[Note]) -> list[Sheet]:
    def from_csv(file: str, data: bytes) -> Sheet:
        return read_csv(PurePath(file).name, data, notes, lambda words: bool(heading(words)))

    if content.startswith(OLD_OR_LOCKED_EXCEL):
        refuse(_("This workbook is in Excel's old format or has a password. Save it as .xlsx, without one."))
    if not content.startswith(b"PK") or (name.lower().endswith(TEXT_TABLES) and content[2:3] != b"\x03"):
        return [from_csv(name, content)]
    parts = archives.unpack(content)
    if "[Content_Types].xml" in parts:
        return workbooks.read(content, parts)
    files = {file: data for file, data in parts.items() if not PurePath(file).name.startswith(".")}
    if not files or not all(file.lower().endswith(TEXT_TABLES) for file in files):
        refuse(_("Only CSV files can be imported together or in a ZIP file. Save other spreadsheets as .xlsx."))
    return [from_csv(file, data) for file, data in files.items()]


def read(name: str, file: IO[bytes], base: Problem | None = None, answers: Mapping[str, str] | None = None) -> Imported:
    """Tables and planning workbooks are laid over `base`, if there is one. The other formats stand alone."""
    imported = read_any(name, file, base, answers or {})
    if base and base.rules:
        notes = (*imported.notes, *effects_on_rules(base, union(base, imported.problem), imported.notes))
        return replace(imported, notes=notes)
    return imported


def read_any(name: str, file: IO[bytes], base: Problem | None, answers: Mapping[str, str]) -> Imported:
    content, path = content_of(file), PurePath(name)
    suffix, title = path.suffix.lower(), shown(path.stem).strip() or "?"
    start = content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t")
    if suffix == ".json" or start.startswith(b"{"):
        return term_file.read(content)
    if suffix == ".fet" or start.startswith(b"<?xml"):
        return fet.read(title, content)
    if suffix == ".ctt":
        return ctt.read(content, answers)
    if suffix == ".xlsx" and not content.startswith((b"PK", OLD_OR_LOCKED_EXCEL)):
        refuse(_("The workbook is damaged. Open it in Excel and save it again as .xlsx."))
    notes: list[Note] = []
    sheets = sheets_of(name, content, notes)
    if matrices := [matrix for sheet in sheets if (matrix := find_matrix(sheet))]:
        return planning.read(title, sheets, matrices, base, answers)
    tables = []
    for sheet in sheets:
        if plainly(sheet.text(1, 1)) in in_every_language(KINDS_LIST):
            continue
        tables += (found := tables_in(sheet, notes))
        if sheet.texts and not found:
            notes.append(
                Note(
                    LEFT_OUT, say(_("“%(sheet)s” has none of our headings, and was left out."), sheet=shown(sheet.name))
                )
            )
    if not tables:
        refuse(_("No table was found. The first row needs headings such as Room, Group, Teacher, Subject and Hours."))
    return Reader(tables, title, base, notes).read()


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
