"""Remembering how each person's tables are read."""

from __future__ import annotations

from collections.abc import Iterable

from django.contrib.auth.models import User

from scheduling.exchange.imported import Excerpt
from scheduling.exchange.reading.interview import Memory
from scheduling.exchange.reading.tables.table import NOTHING
from scheduling.models import SavedReading


def memory_of(author: User) -> Memory:
    known = dict(SavedReading.objects.filter(author=author).values_list("signature", "roles"))
    return lambda signature: known.get(signature, {})


def remember(author: User, excerpts: Iterable[Excerpt]) -> None:
    """Only corrections. That a table was left out is no fact about its headings."""
    for excerpt in excerpts:
        corrected = any(question.changed for question in (excerpt.kind, *excerpt.columns))
        if excerpt.signature and corrected and excerpt.kind.answer != NOTHING:
            roles = {question.key.rpartition("-")[2]: question.answer for question in excerpt.columns}
            defaults = {"roles": roles | {"kind": excerpt.kind.answer}}
            SavedReading.objects.update_or_create(author=author, signature=excerpt.signature, defaults=defaults)
