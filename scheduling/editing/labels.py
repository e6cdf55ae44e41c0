"""Verdicts in the few words that fit in a cell."""

from __future__ import annotations

from django.utils.translation import gettext as _

from scheduling.editing.desk import Desk, Verdict
from scheduling.editing.proposals import Proposal, is_pointless
from scheduling.presenting.wording import text
from solver.rules import Violation


def effect(verdict: Verdict) -> str:
    names = {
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
    return ", ".join(parts) or _("same rooms and idle time")


def reasons(verdict: Verdict) -> list[str]:
    return list(dict.fromkeys(text(violation.message) for violation in verdict.clashes or verdict.limits))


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
    elif is_pointless(proposal):
        state, label = "same", _("Same course")
    else:
        state, label = ("swap", _("Swap")) if proposal.partners else ("free", _("Free"))
        detail = effect(verdict)
    where = {"day": proposal.lecture.day, "period": proposal.lecture.period}
    return {**where, "state": state, "label": label, "detail": detail, "title": " ".join(reasons(verdict))}
