"""Changing a term's rules, and keeping them true to a term that changes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from scheduling import models
from scheduling.presenting.wording import text
from scheduling.services import store
from scheduling.services.refusal import Refusal, Stale
from solver.problem import Problem, Rule
from solver.rules.kinds import CATALOGUE
from solver.rules.narrowing import is_void
from solver.rules.sentences import phrase_of, sentence

TOLD = 12  # Rules whose sentences a warning gives.


def meaning(rule: Rule) -> Rule:
    """Equal for rules that ask the same, as strongly. The order of a list counts only where the kind is about it."""
    keys = {f"{kind}s" for kind in store.NAMED} - ({"courses"} if phrase_of(CATALOGUE[rule.kind]).ordered else set())
    lists: dict[str, Any] = {key: tuple(sorted(its)) for key in keys if isinstance(its := getattr(rule, key), tuple)}
    return replace(rule, active=True, note="", **lists)


def twin_of(problem: Problem, rule: Rule) -> Rule | None:
    meant = meaning(rule)
    return next((other for other in problem.rules if other.kind == rule.kind and meaning(other) == meant), None)


def warnings(problem: Problem, changed: Mapping[int, Rule], goes_on: str) -> Iterator[str]:
    """`goes_on` words the fate of a rule that is not switched off."""
    stops = _("This rule will be left with nothing to apply to, and switched off: “%(rule)s”.")
    fates = [(problem.rules[number], is_void(new)) for number, new in changed.items()]
    for rule, void in sorted(fates, key=lambda fate: not fate[1])[:TOLD]:
        yield (stops if void else goes_on) % {"rule": text(sentence(problem, rule))}
    if len(fates) > TOLD:
        yield _("Other rules that change in the same way: %(count)d.") % {"count": len(fates) - TOLD}


def rewrite(stored: store.Stored, changed: Mapping[int, Rule]) -> None:
    """Call it inside `store.changing`, with a `stored` that was read there."""
    for number, rule in changed.items():
        row = models.Rule.objects.filter(pk=stored.rule_pks[number])
        row.update(revision=F("revision") + 1, **store.rule_row(rule, stored.pks))


def add(stored: store.Stored, rule: Rule) -> models.Rule:
    """Call it inside `store.changing`, with a `stored` that was read there."""
    return stored.term.rules.create(**store.rule_row(rule, stored.pks))


@contextmanager
def changing(row: models.Rule, revision: int) -> Iterator[tuple[store.Stored, int]]:
    """Yields the term and the rule's place in it, unless the rule has changed since the page showed `revision`."""
    with store.changing(row.term_id) as term:
        if not term.rules.filter(pk=row.pk, revision=revision).exists():
            raise Stale
        stored = store.load_problem(term)
        yield stored, stored.place_of(row)


def switch(row: models.Rule, revision: int, *, active: bool) -> None:
    with changing(row, revision) as (stored, number):
        rule = stored.problem.rules[number]
        if active and is_void(rule):
            raise Refusal(_("This rule has nothing left to apply to. Edit it first."))
        rewrite(stored, {number: replace(rule, active=active)})


def delete(row: models.Rule, revision: int) -> None:
    with changing(row, revision):
        row.delete()
