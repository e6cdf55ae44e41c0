"""Reading and writing the files that a command names."""

from __future__ import annotations

import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from puvtt_site import guesses
from scheduling.exchange import formats
from scheduling.exchange.imported import Imported, refuse
from scheduling.exchange.reading import archives, weekdays
from scheduling.exchange.reading.books.opening import TEXT_TABLES
from scheduling.presenting.wording import text
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import Problem

COMPLETE, INCOMPLETE, UNUSABLE = range(3)


def warn(path: Path, messages: Iterable[Message]) -> None:
    for message in messages:
        print(f"{path}: {' '.join(text(message).splitlines())}", file=sys.stderr)


def warn_of_weekdays(path: Path, problem: Problem) -> None:
    if guess := weekdays.guess_told(problem):
        warn(path, [guess, say(_("Say which they are under calendar.weekdays, or in the workbook's Week sheet."))])


def opened(path: Path) -> IO[bytes]:
    """A folder of text tables is read as a ZIP file of them would be."""
    if not path.is_dir():
        return path.open("rb")
    tables = sorted(table for table in path.iterdir() if table.suffix.lower() in TEXT_TABLES)
    return io.BytesIO(archives.pack({table.name: table.read_bytes() for table in tables}))


def read(path: Path, answers: Sequence[str] = (), base: Imported | None = None) -> Imported:
    """With nobody to ask, it takes the best guess and warns."""
    given = {key: value for key, _equals, value in (answer.partition("=") for answer in answers)}
    problem, timetable = (base.problem, base.timetable) if base else (None, None)
    try:
        with opened(path) as file:
            imported = formats.read(path.name, file, problem, given, timetable=timetable)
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
    finally:
        if not special:
            with suppress(OSError):
                draft.unlink(missing_ok=True)


def remove(path: Path) -> None:
    try:
        path.unlink()
    except OSError as error:
        refuse(_("%(path)s cannot be written: %(reason)s."), path=str(path), reason=error.strerror or str(error))


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        refuse(_("%(path)s cannot be written: %(reason)s."), path=str(path), reason=error.strerror or str(error))


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """Ctrl-C then only asks a search to stop, so that it keeps what it has."""
    interrupted = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted.is_set
    finally:
        signal.signal(signal.SIGINT, usual)
