"""Courses that tables list, as corrections of those that a term has."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from scheduling.exchange.reading.recognising import Entry, Recognition, resized
from solver.messages import Message
from solver.problem import Lecture

Item = dict[str, Any]


def entry_of(item: Item, place: Message, *, named: bool, chosen: Mapping[str, str], held: Sequence[Lecture]) -> Entry:
    teachers = item.get("teachers") or filter(None, [chosen.get(item["id"])])
    subject, groups = item.get("subject") or "", frozenset(item.get("groups") or ())
    entry = Entry(item["id"], subject, groups, frozenset(teachers), item.get("hours") or 0, place=place, named=named)
    return replace(entry, activity=item.get("activity")).held(held)


def as_correction(item: Item, index: int, recognition: Recognition) -> Item:
    """Under the name that the term has for it. Only in a table that names its courses does an empty cell unset."""
    name, old = recognition.names[index][0], recognition.old(index)
    if not old:
        return {"groups": [], **item, "id": name, "subject": item.get("subject") or item["id"]}
    if recognition.is_divided(index):
        return {"id": name}
    named = recognition.entries[index].named
    said: Item = {key: value for key, value in item.items() if named or value not in (None, [])} | {"id": name}
    if item.get("weeks") == []:  # The cell says every week.
        said["weeks"] = []
    if "groups" in said and recognition.entries[index].groups == set(recognition.wholes.smallest(old.groups)):
        del said["groups"]
    if "blocks" not in said and said.get("hours"):
        said["blocks"] = resized(old.blocks, said["hours"])
    return said
