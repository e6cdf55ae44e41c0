"""The subcommands that work on files and need no database."""

from __future__ import annotations

import io
import json
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO

import django
from django.conf import settings
from django.utils import translation

from puvtt_site import guesses, language
from scheduling.exchange import archives, calendars, formats, term_file
from scheduling.exchange.books.opening import TEXT_TABLES
from scheduling.exchange.imported import BadInput, Imported, Unsettled, refuse
from scheduling.presenting.schedules import Schedules
from scheduling.presenting.wording import text
from solver.messages import Contradiction, Finding, Message, say
from solver.messages import gettext_noop as _
from solver.options import Cooling, Options
from solver.preparation import findings
from solver.problem import Problem
from solver.rules import OVER_RULES, WISHES, Violation, violations
from solver.score import Score

COMPLETE, INCOMPLETE, UNUSABLE = range(3)


def warn(path: Path, messages: Iterable[Message]) -> None:
    for message in messages:
        print(f"{path}: {' '.join(text(message).splitlines())}", file=sys.stderr)


def opened(path: Path) -> IO[bytes]:
    """A folder of text tables is read as a ZIP file of them would be."""
    if not path.is_dir():
        return path.open("rb")
    tables = sorted(table for table in path.iterdir() if table.suffix.lower() in TEXT_TABLES)
    return io.BytesIO(archives.pack({table.name: table.read_bytes() for table in tables}))


def read(path: Path, answers: Sequence[str] = (), base: Problem | None = None) -> Imported:
    """With nobody to ask, it takes the best guess and warns."""
    given = {key: value for key, _equals, value in (answer.partition("=") for answer in answers)}
    try:
        with opened(path) as file:
            imported = formats.read(path.name, file, base, given)
    except OSError as error:
        refuse(_("The file cannot be read: %(reason)s."), reason=error.strerror or str(error))
    warn(path, (note.message for note in imported.notes))
    warn(path, (guesses.taken_as(x) for x in imported.questions if given.pop(x.key, None) is None and not x.sure))
    if given:
        refuse(_("The file raises no question called %(key)s."), key=next(iter(given)))
    return imported


def check_writable(path: Path) -> None:
    """Before the work, so that a mistyped folder does not cost a solve."""
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        refuse(_("%(path)s cannot be written. Check that its folder exists."), path=str(path))


def write(path: Path, content: bytes) -> None:
    """Whole or not at all: OUT may be the only copy of IN."""
    special = path.exists() and not path.is_file()
    draft = path if special else path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        if not special:
            draft.replace(path.resolve())
    except OSError as error:
        refuse(_("%(path)s cannot be written: %(reason)s."), path=str(path), reason=error.strerror or str(error))


def solve(arguments: Namespace) -> int:
    try:
        cooling = Cooling(
            arguments.initial_temperature, arguments.final_temperature, arguments.cooling_factor, arguments.chain_length
        )
        given = {key: getattr(arguments, key) for key in ("order", "seconds", "seed", "repair", "method")}
        options = Options(cooling=cooling, **{key: value for key, value in given.items() if value is not None})
    except ValueError as error:
        print(f"puvtt solve: {error}", file=sys.stderr)
        return UNUSABLE
    imported = read(arguments.input, arguments.answer)
    options = options.for_term(imported.problem)
    for path in filter(None, (arguments.out, arguments.xlsx)):
        check_writable(path)
    from solver import pipeline

    interrupted = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        result = pipeline.solve(imported.problem, options, imported.timetable, stop=interrupted.is_set)
    finally:
        signal.signal(signal.SIGINT, usual)
    report = term_file.report(result.score, result.findings)
    report |= {
        "bounds": dict(result.bounds),
        "optimal": result.optimal,
        "order": options.order,
        "seconds": round(result.seconds, 2),
    }
    write(arguments.out, term_file.write(imported.problem, result.timetable, report))
    if arguments.xlsx:
        from scheduling.exchange import excel_schedules

        write(arguments.xlsx, excel_schedules.write(Schedules(imported.problem, result.timetable)))
    print(json.dumps(report, ensure_ascii=False, indent=1))
    return COMPLETE if result.score.complete else INCOMPLETE


def rules_not_kept(broken: Sequence[Violation]) -> Iterator[Finding]:
    yield from (Finding("over_rule", item.message) for item in broken if item.measure == OVER_RULES)
    for item in broken:
        if item.measure == WISHES:
            yield Finding("wish", say(_("%(fault)s It costs %(cost)d."), fault=item.message, cost=item.amount))


def check(arguments: Namespace) -> int:
    imported = read(arguments.input, arguments.answer)
    problem, timetable = imported.problem, imported.timetable
    broken = violations(problem, timetable)
    found = Score.of(problem, timetable, broken)
    told = [*findings.check(problem, timetable), *rules_not_kept(broken)]
    fatal = [finding for finding in told if finding.code == "contradiction"]
    print(json.dumps(term_file.report(found, told), ensure_ascii=False, indent=1))
    if fatal:
        raise Contradiction(fatal)
    return COMPLETE if found.complete else INCOMPLETE


def convert(arguments: Namespace) -> int:
    suffix = arguments.out.suffix.lower()
    if suffix not in (*formats.WRITERS, ".ics"):
        refuse(
            _("%(path)s should end in one of %(endings)s."),
            path=str(arguments.out),
            endings=", ".join([*formats.WRITERS, ".ics"]),
        )
    base = read(arguments.into) if arguments.into else None
    imported = read(arguments.input, arguments.answer, base.problem if base else None)
    problem, timetable = imported.problem, imported.timetable
    if base:
        problem = formats.union(base.problem, problem)
        timetable = timetable if timetable.lectures else base.timetable
    if suffix == ".ics":
        write(
            arguments.out,
            calendars.write(Schedules(problem, timetable), timetable.lectures, problem.name, problem.name),
        )
    else:
        write(arguments.out, formats.WRITERS[suffix](problem, timetable))
    return COMPLETE


def run(arguments: Namespace) -> int:
    if not settings.configured:
        os.environ.pop("DJANGO_SETTINGS_MODULE", None)
        settings.configure(**{name: value for name, value in vars(language).items() if name.isupper()})
        django.setup()
    with translation.override(translation.get_supported_language_variant(arguments.language)):
        return dispatch(arguments)


def dispatch(arguments: Namespace) -> int:
    try:
        return {"solve": solve, "check": check, "convert": convert}[arguments.command](arguments)
    except BadInput as error:
        warn(arguments.input, error.messages)
        warn(arguments.input, guesses.ways_to_settle(error) if isinstance(error, Unsettled) else ())
    except Contradiction as error:
        warn(arguments.input, (finding.message for finding in error.findings))
    return UNUSABLE
