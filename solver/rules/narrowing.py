"""What becomes of a rule when what it names goes."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from solver.problem import AVAILABLE, Problem, Rule


def is_void(rule: Rule) -> bool:
    """Whether one of its lists is left with nobody, or its chart with no time."""
    personal = rule.teachers is not None or rule.groups is not None
    no_time = rule.times is not None and AVAILABLE not in "".join(rule.times)
    return (
        (personal and not rule.teachers and not rule.groups)
        or () in (rule.courses, rule.subjects, rule.rooms)
        or no_time
    )


def narrowed(rule: Rule, **changes: Any) -> Rule:
    """A void rule is switched off: with a minimum, or with no room or time left, nothing could keep it."""
    new = replace(rule, **changes)
    return replace(new, active=False) if is_void(new) and new != rule else new


def without(problem: Problem, gone: Mapping[str, Collection[str]]) -> dict[int, Rule]:
    """What becomes of each rule that names one of these, by its place in the term's list."""
    found = {}
    for number, rule in enumerate(problem.rules):
        lists = {kind: names for kind in gone if isinstance(names := getattr(rule, f"{kind}s"), tuple)}
        left = {f"{kind}s": tuple(x for x in names if x not in gone[kind]) for kind, names in lists.items()}
        if (new := narrowed(rule, **left)) != rule:
            found[number] = new
    return found
