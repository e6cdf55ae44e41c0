"""The rules that a director picks from. Each is only a start: every blank can be changed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from django.utils.translation import gettext

from scheduling.presenting.topics import is_about_rooms, topic_of
from scheduling.presenting.wording import text
from solver.messages import gettext_noop as _
from solver.problem import ALL, AVAILABLE, UNAVAILABLE, Chart, Problem, Resource, Rule
from solver.rules.kinds import CATALOGUE
from solver.rules.sentences import sentence

SOME: tuple[str, ...] = ()  # The director is to tick them.


class Starter(NamedTuple):
    title: str  # A template.
    rule: Rule
    times: Callable[[Problem], Chart] | None = None

    def for_term(self, problem: Problem, about: Resource | None = None) -> Rule:
        rule = replace(self.rule, times=self.times(problem) if self.times else None)
        named: dict[str, Any] = {f"{about.role}s": (about.id,)} if about and self.suits(about) else {}
        return replace(rule, **named)

    def is_of_use(self, problem: Problem) -> bool:
        """Some kinds can say nothing until the term has weeks, buildings or seats."""
        needs = {
            "same_weeks": bool(problem.weeks),
            "walking": len({room.building for room in problem.rooms if room.building}) > 1,
            "oversized": any(room.capacity is not None for room in problem.rooms),
        }
        return needs.get(self.rule.kind, True)

    def suits(self, about: Resource) -> bool:
        rule = self.rule
        if about.role == "course":
            return rule.teachers is None and rule.groups is None
        return getattr(rule, f"{about.role}s") is not None


def daily(problem: Problem, periods: range | list[int]) -> Chart:
    row = "".join(AVAILABLE if period in periods else UNAVAILABLE for period in range(len(problem.periods)))
    return (row,) * len(problem.days)


def starting(problem: Problem, earliest: str, before: str) -> list[int]:
    return [index for index, period in enumerate(problem.periods) if earliest <= period.start < before]


def unpainted(problem: Problem) -> Chart:
    return daily(problem, [])


def evenings(problem: Problem) -> Chart:
    return daily(problem, starting(problem, "17:00", "24:00") or [len(problem.periods) - 1])


def mornings(problem: Problem) -> Chart:
    return daily(problem, starting(problem, "00:00", "12:00") or [0])


def lunch_periods(problem: Problem) -> list[int]:
    return starting(problem, "12:00", "15:00")


def midday(problem: Problem) -> Chart:
    return daily(problem, lunch_periods(problem) or [len(problem.periods) // 2])


def odd_periods(problem: Problem) -> Chart:
    return daily(problem, range(0, len(problem.periods), 2))


EXAMPLES = (
    Starter(_("A break after some hours"), Rule("in_a_row", teachers=ALL, max=4)),
    Starter(_("No trip for just one hour"), Rule("hours", teachers=ALL, per="day", min=2)),
    Starter(_("A limit for each day"), Rule("hours", teachers=ALL, per="day", max=6)),
    Starter(_("A full load"), Rule("hours", teachers=SOME, min=18)),
    Starter(_("Days off"), Rule("days", teachers=ALL, max=4)),
    Starter(_("Few evenings"), Rule("days", teachers=ALL, max=2), evenings),
    Starter(_("Few gaps"), Rule("idle", teachers=ALL, max=2)),
    Starter(_("No isolated hours"), Rule("in_a_row", teachers=ALL, min=2)),
    Starter(_("A short day on campus"), Rule("span", teachers=ALL, max=8)),
    Starter(_("No early start after a late finish"), Rule("rest", teachers=ALL, min=3)),
    Starter(_("Time for lunch"), Rule("free", teachers=ALL, min=1), midday),
    Starter(_("Keep a subject from a teacher"), Rule("hours", teachers=SOME, subjects=SOME, max=0)),
    Starter(_("No gaps"), Rule("idle", groups=ALL, max=0)),
    Starter(_("Balanced, level days"), Rule("unevenness", groups=ALL, max=1)),
    Starter(_("Start early, in the first period"), Rule("late_start", groups=ALL, max=0)),
    Starter(_("A limit for each day"), Rule("hours", groups=ALL, per="day", max=6)),
    Starter(_("No very short days"), Rule("hours", groups=ALL, per="day", min=3)),
    Starter(_("Days off"), Rule("days", groups=ALL, max=4)),
    Starter(_("A break after some hours"), Rule("in_a_row", groups=ALL, max=4)),
    Starter(_("A short day on campus"), Rule("span", groups=ALL, max=8)),
    Starter(_("Time for lunch"), Rule("free", groups=ALL, min=1), midday),
    Starter(_("Few hard subjects in a day"), Rule("hours", groups=ALL, subjects=SOME, per="day", max=3)),
    Starter(_("A regular hour"), Rule("start_times", each=True, max=1)),
    Starter(_("A day's hours kept together"), Rule("stretches", each=True, max=1)),
    Starter(_("Spread over the week"), Rule("days", courses=SOME, each=True, min=3)),
    Starter(_("Days between, such as Monday and Thursday"), Rule("days_apart", courses=SOME, each=True, min=2)),
    Starter(_("A pause between two courses"), Rule("periods_apart", courses=SOME, min=1)),
    Starter(_("Never at the same time"), Rule("at_once", courses=SOME, max=1)),
    Starter(_("Shared equipment, such as two projectors"), Rule("at_once", courses=SOME, max=2)),
    Starter(_("In parallel, such as electives or English"), Rule("same_time", courses=SOME)),
    Starter(_("Same day for theory and lab"), Rule("same_days", courses=SOME)),
    Starter(_("In the same weeks, such as both parts of a lab"), Rule("same_weeks", courses=SOME)),
    Starter(_("First theory, then lab"), Rule("in_order", courses=SOME)),
    Starter(_("Last in the day, such as sport"), Rule("ends_day", courses=SOME, each=True)),
    Starter(_("In the morning"), Rule("starts_at", courses=SOME, each=True), mornings),
    Starter(_("Double lectures on odd periods"), Rule("starts_at", courses=SOME, each=True), odd_periods),
    Starter(_("Keep some times clear"), Rule("hours", courses=SOME, each=True, max=0), unpainted),
    Starter(_("No double across lunch or a recess"), Rule("across_recess", each=True, minutes=10)),
    Starter(_("Always the same room"), Rule("rooms", each=True, max=1)),
    Starter(_("One room for lectures in a row"), Rule("keeps_room", groups=ALL)),
    Starter(_("A group's home room"), Rule("in_rooms", groups=SOME, rooms=SOME)),
    Starter(_("A teacher's own room"), Rule("in_rooms", teachers=SOME, rooms=SOME)),
    Starter(_("The best rooms for a course"), Rule("in_rooms", courses=SOME, each=True, rooms=SOME)),
    Starter(_("Allow a slightly small room, at a cost"), Rule("seats", each=True)),
    Starter(_("No seminar in the great hall"), Rule("oversized", each=True)),
    Starter(_("Minutes to walk between buildings"), Rule("walking", groups=ALL)),
    Starter(_("Minutes to walk between buildings"), Rule("walking", teachers=ALL)),
    Starter(_("Few journeys between buildings"), Rule("building_changes", groups=ALL, per="day", max=1)),
    Starter(_("Few journeys between buildings"), Rule("building_changes", teachers=ALL, per="day", max=1)),
    Starter(_("Time to travel between buildings"), Rule("travel", groups=ALL, min=1)),
    Starter(_("Time to travel between buildings"), Rule("travel", teachers=ALL, min=1)),
)


def plain_starters() -> Iterator[Starter]:
    """For each kind that has no example."""
    shown = {starter.rule.kind for starter in EXAMPLES}
    for kind in (kind for kind in CATALOGUE.values() if kind.name not in shown):
        rule = Rule(
            kind.name,
            min=1 if "min" in kind.takes and "max" not in kind.takes else None,
            max=1 if "max" in kind.takes else None,
            minutes=0 if "minutes" in kind.needs else None,
            rooms=SOME if "rooms" in kind.takes else None,
        )
        sets = replace(rule, teachers=ALL), replace(rule, groups=ALL), replace(rule, courses=SOME)
        for each in sets[1:] if is_about_rooms(kind) else sets:
            yield Starter(kind.words, each, unpainted if "times" in kind.needs else None)


def starters() -> dict[str, Starter]:
    """By a key for addresses."""
    found: dict[str, Starter] = {}
    for starter in (*EXAMPLES, *plain_starters()):
        stem = f"{topic_of(starter.rule)}-{starter.rule.kind}"
        found[next(key for n in range(1, len(found) + 2) if (key := f"{stem}-{n}") not in found)] = starter
    return found


def in_words(problem: Problem, rule: Rule) -> str:
    """With stand-ins for what is still to be ticked or painted."""
    some = {
        "teachers": _("A teacher"),
        "groups": _("A group"),
        "courses": _("A course"),
        "subjects": _("some subjects"),
    }
    names: dict[str, Any] = {key: (gettext(words),) for key, words in some.items() if getattr(rule, key) == SOME}
    blanks = {"rooms": gettext("certain rooms")} if rule.rooms == SOME else {}
    if rule.times and AVAILABLE not in "".join(rule.times):
        blanks["times"] = gettext("at certain times")
    if rule.courses == SOME and not rule.each:
        names["courses"], blanks["who"] = ALL, gettext("Some courses")
    elif rule.courses != ALL and len(rule.courses) == 1 and not rule.each:
        names["courses"] = (*rule.courses, gettext("other courses"))
    return text(sentence(problem, replace(rule, **names), blanks))
