"""What can be wrong with a rule. Files and forms both ask here, and the catalogue says what each kind takes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields

from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import ALL, AVAILABLE, RATHER_NOT, UNAVAILABLE, Problem, Rule
from solver.quoting import Speller, shown
from solver.rules.kind import RANGE, Kind
from solver.rules.kinds import CATALOGUE

WEIGHTS = range(1, 1001)
PER = ("week", "day")
COMMON = ("kind", "teachers", "groups", "courses", "subjects", "each", "weight", "active", "note")
PARAMETERS = {field.name: field.default for field in fields(Rule) if field.name not in COMMON}
UNKNOWN = {
    "rooms": _("there is no room named “%(name)s”."),
    "groups": _("there is no group named “%(name)s”."),
    "teachers": _("there is no teacher named “%(name)s”."),
    "courses": _("there is no course named “%(name)s”."),
}
TWICE = _("“%(name)s” appears twice.")
MARKS = {
    AVAILABLE + RATHER_NOT + UNAVAILABLE: _("“%(mark)s” is not one of the marks 1, ? and 0."),
    AVAILABLE + UNAVAILABLE: _("“%(mark)s” is not one of the marks 1 and 0."),
}

Fault = tuple[str, Message]


def chart_faults(
    chart: Sequence[str], days: Sequence[str], periods: int, marks: str = AVAILABLE + RATHER_NOT + UNAVAILABLE
) -> Iterator[tuple[tuple[int, ...], Message]]:
    """Each fault with its row, if it has one."""
    if len(chart) != len(days):
        yield (
            (),
            say(_("the chart needs one row for each day: %(days)d, not %(rows)d."), rows=len(chart), days=len(days)),
        )
        return
    for day, row in enumerate(chart):
        if len(row) != periods:
            template = _("%(day)s needs one mark for each period: %(periods)d, not %(marks)d.")
            yield (day,), say(template, day=days[day], marks=len(row), periods=periods)
        elif odd := set(row) - set(marks):
            yield (day,), say(MARKS[marks], mark=shown(min(odd)))


def parameter_faults(kind: Kind, rule: Rule, written: Collection[str]) -> Iterator[Fault]:
    given = [key for key, default in PARAMETERS.items() if key in written or getattr(rule, key) != default]
    for key in given:
        if key not in kind.takes:
            yield key, say(_("this kind of rule does not take this."))
    for key in kind.needs:
        if getattr(rule, key) is None:
            yield key, say(_("this kind of rule needs this."))
    if (ends := [key for key in RANGE if key in kind.takes]) and rule.min is None and rule.max is None:
        yield ends[-1], say(_("this rule needs a minimum, a maximum or both."))


def number_faults(rule: Rule) -> Iterator[Fault]:
    for key in (*RANGE, "minutes"):
        if (value := getattr(rule, key) or 0) < 0:
            yield key, say(_("%(value)s is too small; the least is %(ge)d."), value=value, ge=0)
    if rule.min is not None and rule.max is not None and rule.min > rule.max:
        yield "min", say(_("the minimum, %(min)d, is above the maximum, %(max)d."), min=rule.min, max=rule.max)
    if rule.weight is not None and rule.weight not in WEIGHTS:
        template = _("a wish weighs from %(least)d to %(most)d, not %(value)s. A compulsory rule has no weight.")
        yield "weight", say(template, least=WEIGHTS[0], most=WEIGHTS[-1], value=shown(rule.weight))


def name_faults(problem: Problem, rule: Rule, speller: Speller) -> Iterator[Fault]:
    for key in (*UNKNOWN, "subjects"):
        names = getattr(rule, key)
        for name, count in Counter(() if names == ALL else names).items():
            if key in UNKNOWN and name not in (known := getattr(problem, key.removesuffix("s"))):
                yield key, speller.unknown(UNKNOWN[key], name, known)
            elif count > 1:
                yield key, say(TWICE, name=shown(name))


def faults(
    problem: Problem, rule: Rule, written: Collection[str] = (), speller: Speller | None = None
) -> Iterator[Fault]:
    """The key and the cause of each thing wrong. `written` are keys that were given, even if with their default."""
    speller = speller or Speller()
    if rule.kind in CATALOGUE:
        yield from parameter_faults(CATALOGUE[rule.kind], rule, written)
    else:
        yield "kind", speller.unknown(_("there is no kind of rule named “%(name)s”."), rule.kind, CATALOGUE)
    yield from name_faults(problem, rule, speller)
    yield from number_faults(rule)
    if rule.per not in PER:
        yield "per", say(_("“%(value)s” is neither “day” nor “week”."), value=shown(rule.per))
    if rule.times is not None:
        for _row, cause in chart_faults(rule.times, problem.days, len(problem.periods), AVAILABLE + UNAVAILABLE):
            yield "times", cause
