"""Once a group is divided, its name in a file means all its parts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from scheduling.exchange.reading.laying_over import rules_over
from solver.problem import Group, Problem, Rule

INHERITED = ("programme", "max_daily_hours", "availability")


class Wholes:
    def __init__(self, term: Problem | None) -> None:
        self.parts: dict[str, list[Group]] = defaultdict(list)
        for group in term.groups if term else ():
            for whole in group.part_of:
                self.parts[whole].append(group)
        self.term = term
        self.stand_ins = {name: self.stand_in(name) for name in self.parts if term and name not in term.group}

    def stand_in(self, name: str) -> Group:
        parts = self.parts[name]
        shared: dict[str, Any] = {
            key: getattr(parts[0], key) for key in INHERITED if len({getattr(part, key) for part in parts}) == 1
        }
        return Group(name, size=sum(part.size or 0 for part in parts) or None, **shared)

    def smallest(self, groups: Iterable[str]) -> tuple[str, ...]:
        its = ([part.id for part in self.parts[name]] if name in self.parts else [name] for name in groups)
        return tuple(dict.fromkeys(name for names in its for name in names))

    def with_stand_ins(self) -> Problem | None:
        """The term as a reader should see it: with a group for each whole, which `dissolved` takes out again."""
        term = self.term
        return replace(term, groups=(*term.groups, *self.stand_ins.values())) if term and self.stand_ins else term

    def shared_out(self, whole: Group, groups: dict[str, Group]) -> Iterator[Group]:
        """The parts, with what the file changed in their whole."""
        before, parts = self.stand_ins[whole.id], self.parts[whole.id]
        for number, part in enumerate(parts):
            said: dict[str, Any] = {
                key: getattr(whole, key) for key in INHERITED if getattr(whole, key) != getattr(before, key)
            }
            if whole.size and whole.size != before.size:
                said["size"] = whole.size // len(parts) + (number < whole.size % len(parts))
            yield replace(groups.get(part.id, part), **said)

    def dissolved(self, read: Problem) -> Problem:
        if not self.term or self.stand_ins.keys().isdisjoint(read.group):
            return read
        groups = {group.id: group for group in read.groups if group.id not in self.stand_ins}
        for whole in (group for group in read.groups if group.id in self.stand_ins):
            groups |= {part.id: part for part in self.shared_out(whole, groups)}

        def names_one(names: object) -> bool:
            return isinstance(names, tuple) and not self.stand_ins.keys().isdisjoint(names)

        courses = (replace(x, groups=self.smallest(x.groups)) if names_one(x.groups) else x for x in read.courses)
        plain: list[Rule] = [rule for rule in read.rules if not names_one(rule.groups)]
        widened = [replace(x, groups=self.smallest(x.groups or ())) for x in read.rules if names_one(x.groups)]
        return replace(read, groups=tuple(groups.values()), courses=tuple(courses), rules=rules_over(plain, widened))
