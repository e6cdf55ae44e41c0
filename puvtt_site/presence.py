"""A lock that servers and workers share, and that `restore` must have alone. It goes with the process that holds it."""

from __future__ import annotations

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from django.core.management import CommandError
from django.db import DEFAULT_DB_ALIAS, Error, connection, connections

LOCK = 0x70757675
LOOK_EVERY = 2
RUNNING = "puvtt is running on this database. Stop every server and worker, and try again."
RESTORING = "a backup is being restored to this database. Try again when it is done."


@contextmanager
def file_locked(*, alone: bool) -> Iterator[bool]:
    """SQLite's own locks work on every system. The file stays empty."""
    path = f"{connection.settings_dict['NAME']}-in-use"
    with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as lock:
        try:
            lock.execute("PRAGMA journal_mode=OFF")
            lock.execute("BEGIN EXCLUSIVE" if alone else "BEGIN")
            lock.execute("SELECT * FROM sqlite_master")
            held = True
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            held = False
        yield held


@contextmanager
def postgresql_locked(*, alone: bool) -> Iterator[bool]:
    own, released = connections.create_connection(DEFAULT_DB_ALIAS), threading.Event()
    own.inc_thread_sharing()

    def take() -> bool:
        with own.cursor() as cursor:
            cursor.execute(f"SELECT pg_try_advisory_lock{'' if alone else '_shared'}(%s)", [LOCK])
            return bool(cursor.fetchone() == (True,))

    def keep() -> None:
        """The lock is lost when PostgreSQL restarts."""
        while not released.wait(LOOK_EVERY):
            with suppress(Error):
                if not own.is_usable():
                    own.close()
                    take()

    with closing(own):
        held = take()
        (keeper := threading.Thread(target=keep, daemon=True)).start()
        try:
            yield held
        finally:
            released.set()
            keeper.join()


@contextmanager
def using_the_database(*, alone: bool = False) -> Iterator[None]:
    with (file_locked if connection.vendor == "sqlite" else postgresql_locked)(alone=alone) as held:
        if not held:
            raise CommandError(RUNNING if alone else RESTORING)
        yield
