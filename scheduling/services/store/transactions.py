"""Reading one moment of a term, and writing it one at a time."""

from __future__ import annotations

import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import connection, transaction

from scheduling import models

KEYS_IN_A_QUERY = 900  # SQLite takes 32,766 variables, or 999 before 3.32.
_in_snapshot = ContextVar("in_snapshot", default=False)


@contextmanager
def snapshot() -> Iterator[None]:
    """Reads that see one moment of the database, and hold up no writer."""
    if connection.in_atomic_block or _in_snapshot.get():
        yield
        return
    with connection.cursor() as cursor:
        # Not `atomic`, which on SQLite takes the one write lock.
        cursor.execute("BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        _in_snapshot.set(True)
        try:
            yield
        finally:
            _in_snapshot.set(False)
            cursor.execute("ROLLBACK")


@contextmanager
def writing(term_id: int) -> Iterator[models.Term]:
    """One writer at a time for each term. Yields the term as it now is."""
    with transaction.atomic():
        yield models.Term.objects.select_for_update(no_key=True).get(pk=term_id)


@contextmanager
def changing(term_id: int) -> Iterator[models.Term]:
    """A change to the term's data, after which what was proven about its timetables no longer counts."""
    with writing(term_id) as term:
        term.revision, term.stamp = term.revision + 1, uuid.uuid4()
        term.save(update_fields=["revision", "stamp"])
        yield term


def batches(keys: Sequence[int]) -> Iterator[Sequence[int]]:
    """For a filter by a list of keys that may be long."""
    return (keys[start : start + KEYS_IN_A_QUERY] for start in range(0, len(keys), KEYS_IN_A_QUERY))
