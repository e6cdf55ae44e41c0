"""The small things that a director could ask for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from itertools import count
from typing import Any, ClassVar

from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, Problem, Resource, Rule
from solver.rules.sentences import sentence

Cell = tuple[int, int]


def with_resource(problem: Problem, new: Resource) -> Problem:
    field = f"{new.role}s"
    items: dict[str, Any] = {field: tuple(new if x.id == new.id else x for x in getattr(problem, field))}
    return replace(problem, **items)


def joined(parts: list[Message]) -> Message:
    if len(parts) == 1:
        return parts[0]
    template = _("%(first)s and %(last)s") if len(parts) == 2 else "%(first)s, %(last)s"
    return say(template, first=parts[0], last=joined(parts[1:]))


@dataclass(frozen=True)
class Request:
    """`role` and `name` say whom to ask."""

    kind: ClassVar[str]
    role: str
    name: str

    @property
    def size(self) -> int:
        """In periods opened, or what seems as much to ask."""
        raise NotImplementedError

    def granted(self, problem: Problem) -> Problem:
        raise NotImplementedError

    def words(self, problem: Problem) -> Message:
        """To follow "If"."""
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, **asdict(self)}


@dataclass(frozen=True)
class Opening(Request):
    kind = "opening"
    cells: tuple[Cell, ...]

    WORDS: ClassVar = {
        "teacher": _("%(name)s could teach on %(when)s"),
        "group": _("%(name)s could attend on %(when)s"),
        "room": _("%(name)s were open on %(when)s"),
    }

    @property
    def size(self) -> int:
        return len(self.cells)

    def granted(self, problem: Problem) -> Problem:
        resource, opened = problem.resource[self.role, self.name], set(map(tuple, self.cells))
        chart = (
            "".join(AVAILABLE if (day, period) in opened else mark for period, mark in enumerate(marks))
            for day, marks in enumerate(resource.availability or ())
        )
        return with_resource(problem, replace(resource, availability=tuple(chart)))

    def words(self, problem: Problem) -> Message:
        return say(self.WORDS[self.role], name=self.name, when=joined([problem.when(*cell) for cell in self.cells]))


@dataclass(frozen=True)
class Allowance(Request):
    kind = "allowance"
    limit: str  # The field that rises by one.

    WORDS: ClassVar = {
        "max_courses": _("%(name)s could take one more course"),
        "max_hours": _("%(name)s could teach one more hour a week"),
        "max_daily_hours": _("%(name)s could have one more hour in a day"),
        "max_days": _("%(name)s could come on one more day"),
    }
    SIZES: ClassVar = {"max_courses": 4, "max_hours": 1, "max_daily_hours": 2, "max_days": 3}

    @property
    def size(self) -> int:
        return self.SIZES[self.limit]

    def granted(self, problem: Problem) -> Problem:
        resource = problem.resource[self.role, self.name]
        raised: dict[str, Any] = {self.limit: getattr(resource, self.limit) + 1}
        return with_resource(problem, replace(resource, **raised))

    def words(self, problem: Problem) -> Message:
        return say(self.WORDS[self.limit], name=self.name)


@dataclass(frozen=True)
class ExtraRoom(Request):
    """One more like the room that is named, and always open."""

    kind = "room"

    @property
    def size(self) -> int:
        return 8

    def new_name(self, problem: Problem) -> str:
        return next(name for n in count(2) if (name := f"{self.name[:280]} ({n})") not in problem.room)

    def granted(self, problem: Problem) -> Problem:
        room = replace(problem.room[self.name], id=self.new_name(problem), availability=None)
        return replace(problem, rooms=(*problem.rooms, room))

    def words(self, problem: Problem) -> Message:
        return say(_("there were one more room like %(name)s"), name=self.name)


@dataclass(frozen=True)
class Easing(Request):
    """The name is the rule's place in the term's list."""

    kind = "easing"
    end: str

    @property
    def size(self) -> int:
        return 3

    def eased(self, problem: Problem) -> Rule:
        rule = problem.rules[int(self.name)]
        moved: dict[str, Any] = {self.end: getattr(rule, self.end) + (1 if self.end == "max" else -1)}
        return replace(rule, **moved)

    def granted(self, problem: Problem) -> Problem:
        number = int(self.name)
        return replace(problem, rules=(*problem.rules[:number], self.eased(problem), *problem.rules[number + 1 :]))

    def words(self, problem: Problem) -> Message:
        template = _("the must “%(rule)s” allowed %(number)d")
        rule = sentence(problem, problem.rules[int(self.name)])
        return say(template, rule=rule, number=getattr(self.eased(problem), self.end))


def from_json(data: Mapping[str, Any]) -> Request:
    kind = next(each for each in Request.__subclasses__() if each.kind == data["kind"])
    return kind(**{key: value for key, value in data.items() if key != "kind"})
