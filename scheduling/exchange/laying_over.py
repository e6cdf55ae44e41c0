"""A file's rules, and what it ignored, added to a term's own."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from scheduling.exchange.imported import GUESSED, LEFT_OUT, Note, at
from scheduling.exchange.validation import unknown_subjects
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import Ignored, Problem, Rule
from solver.rules.sentences import sentence

SETTINGS = ("weight", "active", "note")


def but_for_settings(rule: Rule) -> Hashable:
    return replace(rule, weight=None, active=True, note="")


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
            rules[places[index]] = replace(rule, **{key: getattr(old[places[index]], key) for key in unsaid})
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
