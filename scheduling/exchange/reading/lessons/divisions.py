"""Classes that are divided for some lessons. The smallest parts become our groups."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import combinations, product
from typing import Any

from scheduling.exchange.reading.lessons.draft import Draft
from solver.messages import Message

MOST_PARTS = 32


def parts_of(divisions: Sequence[Sequence[str]], together: Collection[frozenset[str]] = ()) -> list[tuple[str, ...]]:
    """Each part is the students who are in one group of each division.

    Groups that meet `together` have no students in common. Where the parts would be too many, one for each pair of
    groups keeps the same lessons apart.
    """
    if math.prod(map(len, divisions)) <= MOST_PARTS:
        every = list(product(*divisions))
    else:
        every = [part for pair in combinations(divisions, 2) for part in product(*pair)] or list(product(*divisions))
    possible = [part for part in every if not any(frozenset(pair) in together for pair in combinations(part, 2))]
    placed = {group for part in possible for group in part}
    return possible + [(group,) for division in divisions for group in division if group not in placed]


def divide(
    draft: Draft,
    name: str,
    place: str | Message,
    divisions: Sequence[Sequence[str]],
    together: Collection[frozenset[str]] = (),
    **fields: Any,
) -> dict[str, list[str]]:
    """Adds a class's parts as groups. Returns those of each of its groups, and under "" all of them."""
    parts = [part for part in parts_of(divisions, together) if part]
    if not parts:
        draft.item("groups", name, place, **fields)
        return {"": [name]}
    found, size = defaultdict[str, list[str]](list), fields.pop("size", None)
    for number, part in enumerate(parts):
        own, wholes = f"{name} {' + '.join(part)}", [f"{name} {group}" for group in part if len(part) > 1]
        share = size and size // len(parts) + (number < size % len(parts))
        draft.item("groups", own, place, part_of=[*wholes, name], size=share, **fields)
        for group in ("", *part):
            found[group].append(own)
    return dict(found)
