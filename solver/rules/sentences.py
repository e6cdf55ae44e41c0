"""A rule in words: who, "must" or "should", and its kind's phrase."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import ALL, Problem, Rule
from solver.rules.kind import RANGE, Kind
from solver.rules.kinds import CATALOGUE
from solver.rules.naming import Words, all_of, one_of, times_in_words, whole_of
from solver.rules.phrase import Phrase, Unit

# By whether the rule is compulsory, and whether it forbids. Spanish tells one from several, which English does not.
OF_ONE = {
    (True, False): _("%(one)s must %(do)s"),
    (True, True): _("%(one)s must not %(do)s"),
    (False, False): _("%(one)s should %(do)s"),
    (False, True): _("%(one)s should not %(do)s"),
}
OF_SEVERAL = {
    (True, False): _("%(several)s must %(do)s"),
    (True, True): _("%(several)s must not %(do)s"),
    (False, False): _("%(several)s should %(do)s"),
    (False, True): _("%(several)s should not %(do)s"),
}
PER = {"day": _("a day"), "week": _("a week")}
# For a parameter that a phrase has no place for.
CLAUSES = {
    "per": "%(do)s %(value)s",
    "times": "%(do)s %(value)s",
    "rooms": _("%(do)s in %(value)s"),
    "minutes": _("%(do)s (minutes: %(value)s)"),
}


class Who(NamedTuple):
    words: Words
    several: bool


def phrase_of(kind: Kind) -> Phrase:
    """An entry with no phrase of its own is said with its `words`."""
    if kind.says:
        return kind.says
    general = _("have %(amount)s") if set(RANGE) & set(kind.takes) else _("keep to this: %(words)s")
    return Phrase(general, Unit(kind.words, kind.words))


def people(problem: Problem, rule: Rule) -> Who:
    teachers, groups = rule.teachers or (), rule.groups or ()
    if teachers == groups == ALL:
        return Who(say(_("All teachers and all groups")), True)
    if ALL in (teachers, groups):
        everyone, others = (_("All teachers"), groups) if teachers == ALL else (_("All groups"), teachers)
        return Who(all_of([say(everyone), *others]), True)
    if not teachers and len(groups) > 2 and (whole := whole_of(problem, groups)):
        return Who(say(_("The groups of %(name)s"), name=whole), True)
    return Who(all_of([*teachers, *groups]), len(teachers) + len(groups) > 1)


def courses(rule: Rule, phrase: Phrase) -> Who:
    words: Words
    if rule.courses != ALL:
        words = all_of(rule.courses)
        if len(rule.courses) < 2:
            return Who(words, False)
        if rule.each:
            return Who(say(_("Each of %(courses)s"), courses=words), False)
    elif rule.subjects is not None:
        if rule.each:
            return Who(say(_("Every course of %(subjects)s"), subjects=all_of(rule.subjects)), False)
        words = say(_("The courses of %(subjects)s"), subjects=all_of(rule.subjects))
    elif rule.each:
        return Who(say(_("Every course")), False)
    else:
        words = say(_("All courses"))
    return Who(words if phrase.joint else say(_("%(courses)s, taken together,"), courses=words), True)


def amount(rule: Rule, unit: Unit, blank: Words | None) -> Message:
    least, most = rule.min or 0, rule.max
    units = say(unit.one if (least if most is None else most) == 1 else unit.many)
    if blank:
        return say("%(range)s %(units)s", range=blank, units=units)
    if most is None:
        return say(_("at least %(min)d %(units)s"), min=least, units=units)
    if most == 0:
        return say(_("any %(units)s"), units=units)
    if least == most:
        return say(_("exactly %(max)d %(units)s"), max=most, units=units)
    if least:
        return say(_("between %(min)d and %(max)d %(units)s"), min=least, max=most, units=units)
    return say(_("at most %(max)d %(units)s"), max=most, units=units)


def parameters(problem: Problem, rule: Rule, kind: Kind, phrase: Phrase) -> dict[str, Words]:
    """Those that are worth saying."""
    found: dict[str, Words] = {}
    if "per" in kind.takes and rule.max != 0:
        only_when_in = rule.per == "day" and rule.min
        found["per"] = say(_("on each day with lectures") if only_when_in else (phrase.per or PER)[rule.per])
    if rule.times is not None:
        found["times"] = times_in_words(problem, rule.times, phrase.moments)
    elif "times" in kind.needs:
        found["times"] = say(_("at any time"))
    if rule.rooms is not None or "rooms" in kind.needs:
        found["rooms"] = one_of(rule.rooms or ())
    if "minutes" in kind.takes:
        found["minutes"] = str(rule.minutes or 0)
    return found


def action(problem: Problem, rule: Rule, blanks: Mapping[str, Words]) -> tuple[Message, bool]:
    """What is to be done, and whether it follows a "not"."""
    kind = CATALOGUE[rule.kind]
    phrase = phrase_of(kind)
    template = (rule.teachers is not None and rule.groups is None and phrase.teachers) or phrase.does
    forbids = rule.max == 0 and "range" not in blanks
    if rule.max is not None and rule.max in phrase.at_most and not rule.min and "range" not in blanks:
        template, forbids = phrase.at_most[rule.max], False
    values = {"amount": amount(rule, phrase.unit, blanks.get("range")), "words": say(kind.words)}
    given = parameters(problem, rule, kind, phrase) | dict(blanks)
    do = Message(template, {key: value for key, value in (values | given).items() if f"%({key})" in template})
    for key, clause in CLAUSES.items():
        if key in given and key not in do.values:
            do = say(clause, do=do, value=given[key])
    return do, forbids


def sentence(problem: Problem, rule: Rule, blanks: Mapping[str, Words] | None = None) -> Message:
    """With no full stop. `blanks` stand in for the words of `who`, the `range` or a parameter."""
    blanks = blanks or {}
    personal = rule.teachers is not None or rule.groups is not None
    who = people(problem, rule) if personal else courses(rule, phrase_of(CATALOGUE[rule.kind]))
    do, forbids = action(problem, rule, blanks)
    frames, role = (OF_SEVERAL, "several") if who.several else (OF_ONE, "one")
    said = Message(frames[rule.weight is None, forbids], {role: blanks.get("who", who.words), "do": do})
    if personal and rule.courses != ALL:
        said = say(_("%(rule)s, counting only %(courses)s"), rule=said, courses=all_of(rule.courses))
    if rule.subjects is not None and (personal or rule.courses != ALL):
        said = say(_("%(rule)s, in courses of %(subjects)s"), rule=said, subjects=all_of(rule.subjects))
    return said
