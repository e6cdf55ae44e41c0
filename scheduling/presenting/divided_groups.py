"""Groups that are divided into sections. Only the sections are in the term; a whole is what they are `part_of`."""

from __future__ import annotations

import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver.derived import derived
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE, Group, Problem

FIRST_NUMBER, NUMBERS = 100_000_000, 899_999_999


@dataclass(frozen=True)
class DividedGroup(Group):
    sections: tuple[str, ...] = ()


def number_of(name: str) -> int:
    """What stands for a whole in addresses, where a group has its row's key."""
    return FIRST_NUMBER + zlib.crc32(name.encode()) % NUMBERS


def chart_of(sections: Sequence[Group]) -> tuple[str, ...] | None:
    """Open wherever any section is."""
    charts = list({section.availability for section in sections})
    if len(charts) == 1 or None in charts:
        return charts[0] if len(charts) == 1 else None
    best = (AVAILABLE, RATHER_NOT, UNAVAILABLE).index
    days = zip(*filter(None, charts), strict=True)
    return tuple("".join(min(marks, key=best) for marks in zip(*day, strict=True)) for day in days)


@derived
def divided_groups_of(problem: Problem) -> dict[str, DividedGroup]:
    inside = defaultdict(list)
    for group in problem.groups:
        for name in (name for name in group.part_of if name not in problem.group):
            inside[name].append(group)
    return {
        name: DividedGroup(name, its[0].programme, availability=chart_of(its), sections=tuple(x.id for x in its))
        for name, its in inside.items()
        if len(its) > 1
    }


def audience(problem: Problem, groups: Sequence[str]) -> list[str]:
    """With a whole's name in place of all its sections."""
    wholes, left = divided_groups_of(problem), dict.fromkeys(groups)
    around = dict.fromkeys(name for group in groups for name in problem.group[group].part_of if name in wholes)
    found = []
    for whole in sorted(map(wholes.__getitem__, around), key=lambda whole: -len(whole.sections)):
        if all(section in left for section in whole.sections):
            found.append(whole.id)
            for section in whole.sections:
                del left[section]
    return [*found, *left]


def with_divided_groups(problem: Problem, groups: Mapping[int, str]) -> dict[int, str]:
    """Groups by their keys, each whole before its first section."""
    wholes, found = divided_groups_of(problem), dict[int, str]()
    for key, name in groups.items():
        found |= {number_of(whole): whole for whole in reversed(problem.group[name].part_of) if whole in wholes}
        found[key] = name
    return found
