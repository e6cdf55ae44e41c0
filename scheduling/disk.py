"""Telling a full disk from a fault of ours."""

from __future__ import annotations

import errno
import sqlite3
import tempfile
from pathlib import Path

from solver.messages import gettext_noop as _

FULL = _("The disk is full. Free some space on it, and try again. What you had saved is safe.")
POSTGRESQL_DISK_FULL = "53100"
PROBE_BYTES = 64 * 1024  # More than SQLite needs to open a database.


def has_no_room(folder: Path) -> bool:
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(bytes(PROBE_BYTES))
    except OSError as error:
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    return False


def is_full(error: BaseException | None, *folders: Path) -> bool:
    """Whether a lack of space caused the error. `folders` are those of the SQLite files in use."""
    if error is None:
        return False
    if isinstance(error, OSError):
        # tempfile tries to write in each folder that it might use, and does not say why none would do.
        full = error.errno in (errno.ENOSPC, errno.EDQUOT) or "No usable temporary directory" in str(error)
    elif isinstance(error, sqlite3.Error):
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        # With no room for its log or its shared memory, SQLite only says that it could not write or open a file.
        vague = code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
        full = code == sqlite3.SQLITE_FULL or (vague and any(map(has_no_room, folders)))
    else:
        full = getattr(error, "sqlstate", None) == POSTGRESQL_DISK_FULL
    return full or is_full(error.__cause__ or error.__context__, *folders)
