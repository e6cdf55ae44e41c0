"""From an item that was merged away to the one that took its place."""

from __future__ import annotations

from collections.abc import Container, Mapping

from scheduling.models import FormerItem, Term
from scheduling.services import store


def record(term: Term, kind: str, key: int, name: str, successor: int) -> FormerItem:
    return term.former_items.create(kind=kind, key=key, name=name, successor=successor)


def successors(term: Term, kind: str) -> dict[int, int]:
    return dict(term.former_items.filter(kind=kind).values_list("key", "successor"))


def followed(successor: Mapping[int, int], known: Container[int]) -> dict[int, int]:
    """For each former key that is not among the `known`, the first of its successors that is."""
    found = {}
    for former in successor:
        key, seen = former, set[int]()
        while key not in known and key in successor and key not in seen:
            seen.add(key)
            key = successor[key]
        if key != former and key in known:
            found[former] = key
    return found


def present_keys(term: Term, kind: str) -> dict[int, int]:
    """The row that each former item now is."""
    rows = store.MODELS[kind].objects.filter(term=term).values_list("pk", flat=True)
    return followed(successors(term, kind), set(rows))


def present_names(stored: store.Stored) -> dict[str, dict[str, str]]:
    """For each kind, what each former name now means, unless something has been given that name since."""
    found, rows = dict[str, dict[str, str]](), list(stored.term.former_items.all())
    for kind in {row.kind for row in rows}:
        its, names = [row for row in rows if row.kind == kind], stored.choices(kind)
        keys, taken = followed({row.key: row.successor for row in its}, names), set(names.values())
        now = ((row.name, names.get(keys.get(row.successor, row.successor))) for row in its)
        found[kind] = {former: present for former, present in now if present and former not in taken}
    return found


def present_token(token: str) -> str:
    """Of the availability link that this one is, or leads to."""
    former = FormerItem.objects.filter(token=token).exclude(token="").last()
    return former.successor_token if former else token
