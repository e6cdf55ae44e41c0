"""Verdicts in a mark and a few words."""

from __future__ import annotations

from collections.abc import Container

from django.utils.formats import number_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.editing.proposals import Proposal, is_pointless
from scheduling.editing.working_timetable import Verdict, WorkingTimetable, sums_of
from scheduling.presenting import means
from scheduling.presenting.schedules import some_weeks
from scheduling.presenting.wording import text
from solver import rules
from solver.occupancy import weeks_of
from solver.problem import UNAVAILABLE, Course, Lecture, Problem
from solver.rules import OVER_RULES
from solver.rules.violation import STUDENT_CLASHES
from solver.score import decisive_ranks


def signed(change: float) -> str:
    return number_format(change).replace("-", "−") if change <= 0 else f"+{number_format(change)}"


def for_students(problem: Problem, verdict: Verdict) -> list[str]:
    """Who would clash, and what is gained if more clashes end than begin."""
    found = []
    if count := verdict.torn.students:
        found.append(
            ngettext("%(count)d student would clash", "%(count)d students would clash", count) % {"count": count}
        )
    elif verdict.torn.choices:
        found.append(_("whoever picks an option would clash"))
    if (change := means.mean(verdict.deltas[STUDENT_CLASHES], problem.week_count)) < 0:
        found.append(_("students' clashes %(change)s") % {"change": signed(change)})
    return found


def effect(problem: Problem, verdict: Verdict) -> str:
    """In the mean week."""
    names = {
        "wishes": _("wishes %(change)s"),
        "rooms": _("rooms %(change)s"),
        "group_idle": _("group idle %(change)s"),
        "teacher_idle": _("teacher idle %(change)s"),
    }
    parts = [
        words % {"change": signed(means.shown(aim, verdict.deltas[aim], problem.week_count))}
        for aim, words in names.items()
        if verdict.deltas[aim]
    ]
    parts[:0] = for_students(problem, verdict)
    if verdict.limits:
        parts.insert(0, _("over a limit"))
    if verdict.unfinished:
        parts.insert(0, _("a must needs more lectures"))
    elif verdict.deltas[OVER_RULES] < 0:
        parts.insert(0, _("better for a must"))
    return ", ".join(parts) or _("same figures")


def reasons(verdict: Verdict) -> list[str]:
    found = verdict.obstacles or [*verdict.unfinished, *verdict.limits]
    return list(dict.fromkeys(text(violation.message) for violation in found))


def figure(problem: Problem, verdict: Verdict, order: str) -> str:
    """The change in the first figure, by the order, that changes."""
    weeks = problem.week_count
    totals = {**verdict.deltas, "rooms": verdict.deltas["rooms"] * weeks}
    totals |= sums_of(totals)
    return signed(means.mean(next(filter(None, (totals.get(rank, 0) for rank in decisive_ranks(order)[1:])), 0), weeks))


def in_the_way(working: WorkingTimetable, lecture: Lecture, own: Container[str]) -> tuple[str, str] | None:
    """What no chain could mend: its own charts, or a lecture that must stay."""
    for key in rules.users(working.problem, working.timetable, lecture._replace(room=None)):
        if any(working.problem.resource[key].mark(lecture.day, period) == UNAVAILABLE for period in lecture.periods):
            return "unavailable", _("Unavailable: %(name)s") % {"name": key[1]}
    for key in rules.users(working.problem, working.timetable, lecture._replace(room=None)):
        for other in (x for x in working.during(key, lecture) if x.locked or x.course not in own):
            template = _("Locked: %(name)s") if other.locked else _("Another programme's: %(name)s")
            return "busy", template % {"name": other.course}
    return None


def partners(working: WorkingTimetable, proposal: Proposal) -> str:
    """What it swaps with, by subject. Its own subject would read as a swap with itself, so then it is the course."""
    moved = working.problem.course[proposal.lecture.course]

    def name(other: Course) -> str:
        if other is moved:
            return _("another of its lectures")
        return other.id if other.subject == moved.subject else other.subject

    return ", ".join(dict.fromkeys(name(working.problem.course[x.course]) for x in proposal.partners))


def cell(
    working: WorkingTimetable, proposal: Proposal, order: str = "ALL", own: Container[str] | None = None
) -> dict[str, str | int]:
    """A state, a figure for its mark, and the words for it."""
    verdict, lecture, mark = proposal.verdict, proposal.lecture, ""
    if verdict.clashes:
        chain = "chain", _("Needs a chain: drop it here to see ways to make room")
        state, label = in_the_way(working, lecture, working.problem.course if own is None else own) or chain
        detail = " ".join(reasons(verdict)[:1]) if state == "chain" else ""
    elif verdict.musts:
        state, label, detail = "must", _("Breaks a must"), " ".join(reasons(verdict)[:2])
    elif is_pointless(proposal):
        state, label, detail = "same", _("Same course"), ""
    else:
        others = partners(working, proposal)
        state, label = ("swap", _("Swap with %(name)s") % {"name": others}) if others else ("free", _("Free"))
        detail, mark = effect(working.problem, verdict), figure(working.problem, verdict, order)
        if any(verdict.torn):
            state, mark = "torn", str(verdict.torn.students or "")
            label, detail = (label, detail) if others else (capfirst(detail), "")
    words = f"{label}{'.' if state == 'chain' else ':'} {detail}" if detail else label
    if weeks := some_weeks(working.problem, weeks_of(working.problem)[lecture.weeks]):
        words = f"{capfirst(weeks)} · {words}"
    place: dict[str, str | int] = {"day": lecture.day, "period": lecture.period, "weeks": lecture.weeks or ""}
    return place | {"state": state, "figure": mark, "words": words}
