"""A file's items and rules, and what it ignored, added to a term's own."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from scheduling.exchange.imported import GUESSED, LEFT_OUT, BadInput, Note, at
from scheduling.exchange.reading.week_patterns import weeks_over
from scheduling.exchange.term_file.document import bells_kept
from scheduling.exchange.term_file.validation import (
    CHOOSERS,
    KINDS,
    check_same_week,
    rule_size_faults,
    size_faults,
    unknown_subjects,
)
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import Ignored, Problem, Rule, Timetable, Walk
from solver.rules.sentences import sentence

SETTINGS = ("weight", "active", "note")


def lists_of(rule: Rule) -> dict[str, Any]:
    """Those whose order means nothing."""
    return {key: its for key in ("teachers", "groups", "subjects") if isinstance(its := getattr(rule, key), tuple)}


def but_for_settings(rule: Rule) -> Hashable:
    in_order: dict[str, Any] = {key: tuple(sorted(its)) for key, its in lists_of(rule).items()}
    return replace(rule, weight=None, active=True, note="", **in_order)


def but_for_numbers(rule: Rule) -> Hashable:
    """A must and a wish about the same thing are often meant side by side, as are a minimum and a maximum."""
    shape = replace(rule, min=None, max=None, minutes=None)
    return but_for_settings(shape), rule.min is None, rule.max is None, rule.weight is None


LIKENESSES: tuple[Callable[[Rule], Hashable], ...] = (lambda rule: rule, but_for_settings, but_for_numbers)


def counterparts(old: Sequence[Rule], new: Sequence[Rule]) -> dict[int, int]:
    """For each new rule that is an old one, perhaps edited, the old one's place. Rules have no names to go by."""
    found: dict[int, int] = {}
    for likeness in LIKENESSES:
        free, taken = defaultdict[Hashable, deque[int]](deque), set(found.values())
        for place, rule in enumerate(old):
            if place not in taken:
                free[likeness(rule)].append(place)
        for index, rule in enumerate(new):
            if index not in found and (places := free.get(likeness(rule))):
                found[index] = places.popleft()
    return found


def rules_over(old: Sequence[Rule], new: Sequence[Rule], unsaid: Collection[str] = ()) -> tuple[Rule, ...]:
    """The old rules keep their places, and the fields that the file has no column for."""
    rules, places = list(old), counterparts(old, new)
    for index, rule in enumerate(new):
        if index in places:
            kept = {key: getattr(old[places[index]], key) for key in unsaid}
            rules[places[index]] = replace(rule, **kept, **lists_of(old[places[index]]))
        else:
            rules.append(rule)
    return tuple(rules)


def effects_on_rules(before: Problem, after: Problem, told: Iterable[Note]) -> Iterator[Note]:
    """What an import does to the rules that the term already had."""
    for old, new in zip(before.rules, after.rules, strict=False):
        if replace(old, note="", active=True) != replace(new, note="", active=True):
            template = _("The term's rule “%(old)s” is taken to have been edited, and becomes “%(new)s”.")
            yield Note(GUESSED, say(template, old=sentence(before, old), new=sentence(after, new)))
    known = {str(note.message.values.get("cause")) for note in told}
    known |= {str(cause) for _path, cause in unknown_subjects(before)}
    for (_rules, place, *_key), cause in unknown_subjects(after):
        if int(place) < len(before.rules) and str(cause) not in known:
            yield Note(LEFT_OUT, at(sentence(after, after.rules[int(place)]), cause))


def ignored_over(old: Sequence[Ignored], new: Sequence[Ignored]) -> tuple[Ignored, ...]:
    told = {(item.name, item.compulsory) for item in new}
    return (*new, *(item for item in old if (item.name, item.compulsory) not in told))


def walks_over(old: Sequence[Walk], new: Sequence[Walk]) -> tuple[Walk, ...]:
    told, known = ({frozenset(walk.between): walk.minutes for walk in its} for its in (new, old))
    kept = (replace(walk, minutes=told.get(frozenset(walk.between), walk.minutes)) for walk in old)
    return (*kept, *(walk for walk in new if frozenset(walk.between) not in known))


def union(base: Problem, new: Problem) -> Problem:
    """A term with a file's items and rules added to it, in place of their namesakes and counterparts."""
    check_same_week(base, len(new.days), len(new.periods))
    items: dict[str, Any] = {
        kind: tuple({x.id: x for x in (*getattr(base, kind), *getattr(new, kind))}.values())
        for kind in (*KINDS, *CHOOSERS)
    }
    items["rules"], items["ignored"] = rules_over(base.rules, new.rules), ignored_over(base.ignored, new.ignored)
    items["weeks"], items["walks"] = weeks_over(base, new), walks_over(base.walks, new.walks)
    items["bells"] = bells_kept(base, new.days, len(new.periods)) | dict(new.bells)
    both = replace(new, name=base.name, calendar=new.calendar or base.calendar, order=new.order or base.order, **items)
    if too_much := [
        at(say(_("The term and the file together")), cause) for cause in (*size_faults(both), *rule_size_faults(both))
    ]:
        raise BadInput(too_much)
    return both


def taught_twice(problem: Problem, timetable: Timetable) -> list[tuple[str, str]]:
    """Each teacher and group that have several courses together."""
    pairs = Counter(
        (x, group) for course in problem.courses for x in timetable.staff(course) for group in course.groups
    )
    return [pair for pair, count in pairs.items() if count > 1]
