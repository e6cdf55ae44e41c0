"""The names that courses are given after their groups, subject and activity."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from django.db.models import F

from scheduling import limits
from scheduling.models import Course, Group, Term
from scheduling.presenting.divided_groups import audience
from solver import problem


def stem_of(groups: Iterable[str], subject: str, activity: str = "") -> str:
    return " ".join(filter(None, ["+".join(groups), subject, activity]))[: limits.NAME_LENGTH - 6]


def free_name(stem: str, taken: Collection[str]) -> str:
    return next(name for n in count(1) if (name := stem if n == 1 else f"{stem} ({n})") not in taken)


def course_name(term: Term, groups: Iterable[str], subject: str, activity: str = "") -> str:
    stem = stem_of(groups, subject, activity)
    return free_name(stem, set(term.courses.filter(name__startswith=stem).values_list("name", flat=True)))


def divisions(term_id: int) -> problem.Problem:
    """Only the term's groups and what they are part of, which is enough for `wholes_of` and `audience`."""
    rows = Group.objects.filter(term=term_id).values_list("name", "part_of")
    return problem.Problem("", (), (), groups=tuple(problem.Group(name, part_of=tuple(its)) for name, its in rows))


@dataclass(frozen=True)
class Naming:
    """A course's name, and what one is made from."""

    name: str
    subject: str
    activity: str
    groups: list[str]
    audience: list[str]

    @property
    def stem(self) -> str:
        return stem_of(self.audience, self.subject, self.activity)

    @property
    def generated(self) -> bool:
        """Whether it is just its groups, in any order, and its subject, with perhaps its activity and a number."""
        for name in (self.name, re.sub(r" \([0-9]+\)$", "", self.name)):
            if name == self.stem:
                return True
            name = name.removesuffix(f" {self.activity}") if self.activity else name
            written = sorted(name.removesuffix(f" {self.subject}").split("+"))
            reordered = (sorted("+".join(its).split("+")) for its in (self.audience, self.groups))
            if name.endswith(f" {self.subject}") and written in reordered:
                return True
        return False


def namings(term_id: int) -> dict[int, Naming]:
    divided, groups = divisions(term_id), defaultdict(list)
    links = Course.groups.through.objects.filter(course__term=term_id).order_by("pk")
    for pk, group in links.values_list("course", "group__name"):
        groups[pk].append(group)
    rows = Course.objects.filter(term=term_id).values_list("pk", "name", "subject__name", "activity")
    return {
        pk: Naming(name, subject, activity, groups[pk], audience(divided, groups[pk]))
        for pk, name, subject, activity in rows
    }


@contextmanager
def following(term_id: int) -> Iterator[None]:
    """Generated names follow what the block does to groups, subjects and activities. Use it inside `store.changing`."""
    before = namings(term_id)
    yield
    after = namings(term_id)
    stems = {
        pk: new.stem
        for pk, new in after.items()
        if (old := before.get(pk)) and old.name == new.name and old.stem != new.stem and old.generated
    }
    taken = {new.name for new in after.values()}
    for pk, stem in stems.items():
        taken.remove(after[pk].name)
        taken.add(name := free_name(stem, taken))
        Course.objects.filter(pk=pk).update(name=name, revision=F("revision") + 1)
