"""Which module reads a file, by its extension."""

from __future__ import annotations

from typing import IO

from scheduling import limits
from scheduling.exchange import ctt, term_file
from scheduling.exchange.imported import Imported, refuse
from solver.messages import gettext_noop as _


def read(name: str, file: IO[bytes]) -> Imported:
    content = file.read(limits.FILE_BYTES + 1)
    if len(content) > limits.FILE_BYTES:
        refuse(_("The file is larger than %(most)d MB."), most=limits.FILE_BYTES // limits.MEGABYTE)
    return ctt.read(content) if name.lower().endswith(".ctt") else term_file.read(content)
