"""Verdicts in the few words that fit in a cell."""

from __future__ import annotations

from django.utils.translation import gettext as _

from scheduling.editing.desk import Desk, Verdict
from scheduling.editing.proposals import Proposal, is_pointless
from scheduling.presenting.wording import text
from solver.rules import OVER_RULES, Violation
from solver.rules.sentences import sentence


def effect(verdict: Verdict) -> str:
    names = {
        "wishes": _("wishes %(change)s"),
        "rooms": _("rooms %(change)s"),
        "group_idle": _("group idle %(change)s"),
        "teacher_idle": _("teacher idle %(change)s"),
    }
    parts = [
        words % {"change": f"{verdict.deltas[aim]:+d}".replace("-", "−")}
        for aim, words in names.items()
        if verdict.deltas[aim]
    ]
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


def obstacle(desk: Desk, proposal: Proposal, clash: Violation) -> tuple[str, str]:
    role, name = clash.about
    if clash.code == "unavailable":
        return "unavailable", _("Unavailable: %(name)s") % {"name": name}
    if clash.code != "clash":
        return "busy", text(clash.message)
    if role == "room":
        return "busy", _("No free room")
    other = next((x for x in clash.lectures if x not in proposal.change.added), clash.lectures[0])
    course = desk.problem.course[other.course]
    what = ", ".join(course.groups) if role == "teacher" and course.groups else course.subject
    return "busy", _("Busy with %(what)s: %(name)s") % {"name": name, "what": what}


def cell(desk: Desk, proposal: Proposal) -> dict[str, str | int]:
    verdict, detail = proposal.verdict, ""
    if verdict.clashes:
        first = min(verdict.clashes, key=lambda clash: (clash.code != "unavailable", clash.about[0] == "room"))
        state, label = obstacle(desk, proposal, first)
        if proposal.locked:
            state, label = "busy", _("Locked: %(name)s") % {"name": desk.problem.course[proposal.locked.course].subject}
    elif verdict.musts:
        rule = desk.problem.rules[verdict.musts[0].rule or 0]
        state, label = "must", text(sentence(desk.problem, rule))
    elif is_pointless(proposal):
        state, label = "same", _("Same course")
    else:
        state, label = ("swap", _("Swap")) if proposal.partners else ("free", _("Free"))
        detail = effect(verdict)
    where = {"day": proposal.lecture.day, "period": proposal.lecture.period}
    return {**where, "state": state, "label": label, "detail": detail, "title": " ".join(reasons(verdict))}
