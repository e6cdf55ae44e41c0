"""From drafts to the term's rules. Those that differ only in whom they name become one."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from scheduling.exchange.reading.fet.constraint import COMPULSORY
from scheduling.exchange.reading.fet.courses import Courses
from scheduling.exchange.reading.fet.document import visible
from scheduling.exchange.reading.fet.plan import Draft
from solver.problem import ALL

Shape = tuple[tuple[str, Any], ...]  # A rule's keys, but for the list that is being gathered.


def shape_of(draft: Draft, courses: Courses) -> Shape:
    keys = {
        "kind": draft.kind,
        "min": draft.min,
        "max": draft.max,
        "per": draft.per,
        "times": None if draft.times is None else courses.charts.of(draft.times),
        "rooms": draft.rooms and tuple(map(visible, draft.rooms)),
        "weight": None if draft.percentage >= COMPULSORY else max(1, round(draft.percentage)),
        "note": f"FET: {draft.source}",
    }
    return tuple((key, value) for key, value in keys.items() if value is not None)


def sets_of(draft: Draft, courses: Courses) -> Iterator[tuple[Shape, str | None, str]]:
    """For each set that a draft judges: the rule's shape, and the list and name under which it can join others."""
    shape, names = shape_of(draft, courses), courses.names(draft.activities or ())
    if draft.people:
        shape += (("courses", names),) if names else ()
        yield from ((shape, draft.people[0], visible(name)) for name in draft.people[1])
    elif draft.each or len(names) == 1:
        shape += (("each", True),)
        yield from ((shape, "courses", name) for name in names)
    else:
        yield (*shape, ("courses", names)), None, ""


def rules_of(courses: Courses) -> list[dict[str, Any]]:
    document = courses.plan.document
    everyone = {"teachers": len(document.teachers), "groups": len(document.groups)}
    gathered: dict[tuple[Shape, str | None], Counter[str]] = defaultdict(Counter)
    for draft in (*courses.plan.drafts, *courses.drafts):
        for shape, key, name in sets_of(draft, courses):
            gathered[shape, key][name] += 1
    rules = []
    for (shape, key), counts in gathered.items():
        rule = {name: list(value) if isinstance(value, tuple) else value for name, value in shape}
        # A wish that the file states twice costs twice.
        for layer in range(max(counts.values()) if "weight" in rule else 1):
            names = [name for name, count in counts.items() if count > layer]
            rules.append({**rule, key: ALL if len(names) == everyone.get(key) else names} if key else rule)
    return rules
