"""A rule as a row of the Rules table, and back."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import cache
from typing import Any

from django.utils.translation import gettext

from scheduling.exchange.imported import BadInput, shown
from scheduling.exchange.reading.tables import rule_times
from scheduling.exchange.reading.tables.headings import COLUMNS, NOBODY, in_every_language, plainly
from scheduling.exchange.reading.tables.values import Row, joined
from scheduling.presenting.wording import text
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import ALL, Problem
from solver.quoting import with_hint
from solver.rules.kinds import CATALOGUE
from solver.rules.sentences import sentence

EVERYBODY, MUST = _("(all)"), _("must")
PER = {"day": _("day"), "week": _("week")}
OTHER_WORDS = {
    ALL: ("all", "todos", "todas", "todo"),
    "must": ("compulsory", "obligatoria", "obligatorio"),
    "day": ("daily", "per day", "a day", "dia", "diario", "al dia", "por dia"),
    "week": ("weekly", "per week", "a week", "semana", "semanal", "a la semana", "por semana"),
}
SENTENCE_LENGTH = 2_000


def spellings(template: str, key: str) -> set[str]:
    return {*in_every_language(template), *OTHER_WORDS[key]}


def kinds_by_words() -> dict[str, str]:
    """By their name in a term file, or by their words in any language if no other kind has the same."""
    found: dict[str, set[str]] = {}
    for kind in CATALOGUE.values():
        for words in in_every_language(kind.words):
            found.setdefault(words, set()).add(kind.name)
    unique = {words: names.pop() for words, names in found.items() if len(names) == 1}
    return unique | {plainly(name): name for name in CATALOGUE}


def kind_labels() -> dict[str, str]:
    kinds, words = kinds_by_words(), {name: gettext(kind.words) for name, kind in CATALOGUE.items()}
    return {name: its if kinds.get(plainly(its)) == name else name for name, its in words.items()}


def listed(names: tuple[str, ...] | str | None) -> str | None:
    if not isinstance(names, tuple):
        return names and gettext(EVERYBODY)
    return joined(names, reserved=OTHER_WORDS[ALL]) or gettext(NOBODY)


def rule_rows(problem: Problem) -> Iterator[list[Any]]:
    labels, times = kind_labels(), cache(lambda chart: rule_times.written(chart, problem) or gettext(NOBODY))
    for rule in problem.rules:
        values = vars(rule) | {
            **{key: listed(getattr(rule, key)) for key in ("teachers", "groups", "courses", "subjects", "rooms")},
            "sentence": text(sentence(problem, rule))[:SENTENCE_LENGTH],
            "kind": labels[rule.kind],
            "weight": rule.weight or gettext(MUST),
            "each": rule.each or None,
            "per": gettext(PER[rule.per]) if "per" in CATALOGUE[rule.kind].takes else None,
            "times": rule.times and times(rule.times),
        }
        if rule.courses == ALL and (rule.teachers, rule.groups, rule.subjects) != (None, None, None):
            values["courses"] = None
        yield [values[field] for field in COLUMNS["rules"].values()]


class RuleReader:
    """`known` has the names of the term's teachers, groups, courses, subjects and rooms."""

    def __init__(self, problem: Problem, known: Mapping[str, Collection[str]]) -> None:
        self.known, self.kinds = known, kinds_by_words()
        self.chart = cache(lambda words: rule_times.read(words, problem))

    def kind(self, row: Row) -> str:
        if not (words := plainly(row.text("rule"))):
            row.refuse("rule", _("the kind of rule is missing. Choose one from the list."))
        if words not in self.kinds:
            cause = say(_("there is no kind of rule named “%(name)s”."), name=shown(row.text("rule")))
            row.refuse("rule", "%(cause)s", cause=with_hint(cause, words, self.kinds))
        return self.kinds[words]

    def names(self, row: Row, key: str) -> list[str] | str | None:
        words, known = row.text(key), self.known[f"{key}s"]
        if key != "room" and plainly(words.strip("()")) in OTHER_WORDS[ALL]:
            if words in known and not words.startswith("("):
                template = _('“%(value)s” could mean all of them, or the one of that name. Write (all) or "%(value)s".')
                row.refuse(key, template)
            return None if key == "subject" else ALL
        found = row.names_or_nobody(key, f"{key}s")
        if words and found is None:
            row.refuse(key, _("“%(value)s” names nobody. Write (none) if that is meant."))
        return found

    def weight(self, row: Row) -> int | None:
        words = row.text("weight")
        if not words or plainly(words) in spellings(MUST, "must"):
            return None
        if not words.lstrip("-")[:1].isdigit():
            row.refuse("weight", _("“%(value)s” should be “must”, or a wish's weight as a number."))
        return row.number("weight")

    def per(self, row: Row) -> str | None:
        words = plainly(row.text("per"))
        return next((key for key, ours in PER.items() if words in spellings(ours, key)), row.text("per") or None)

    def times(self, row: Row) -> list[str] | None:
        words = row.name("times")
        try:
            return list(self.chart("" if row.says_nobody("times") else words)) if words else None
        except BadInput as error:
            row.refuse("times", "%(cause)s", cause=error.messages[0])

    def data(self, row: Row) -> dict[str, Any]:
        """As in a term file."""
        return {
            "kind": self.kind(row),
            **{f"{key}s": self.names(row, key) for key in ("teacher", "group", "course", "subject", "room")},
            **{key: row.number(key) for key in ("min", "max", "minutes")},
            **{key: row.flag(key) for key in ("each", "active")},
            "per": self.per(row),
            "times": self.times(row),
            "weight": self.weight(row),
            "note": row.text("note"),
        }
