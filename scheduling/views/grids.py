"""A week as the timetable's page draws it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from scheduling.presenting.schedules import Card, Schedules
from scheduling.presenting.wording import text
from scheduling.views.troubles import Troubles
from solver.messages import Message
from solver.problem import Lecture, Resource


def week_drawn(
    schedules: Schedules,
    resource: Resource,
    periods: range,
    lectures: Mapping[int, Lecture],
    troubles: Troubles | None,
    pointed_at: int,
) -> dict[str, Any]:
    """`lectures` are by their rows' keys. Without `troubles`, no card is marked as at fault."""
    own = schedules.week_of(resource)
    courses = {lecture.course for lecture in own}
    pks = {id(lecture): pk for pk, lecture in lectures.items() if lecture.course in courses}
    faults, musts = defaultdict[int, list[Message]](list), defaultdict[Lecture, list[Message]](list)
    for violation in troubles.clashes if troubles else ():
        for lecture in violation.lectures:
            faults[id(lecture)].append(violation.message)
    for lecture, violation in troubles.broken_by(own) if troubles else ():
        musts[lecture].append(violation.message)

    def drawn(card: Card, period: int) -> dict[str, Any]:
        lecture, pk = card.lecture, pks[id(card.lecture)]
        told = [" ".join(map(text, its)) for its in (faults[id(lecture)], musts[lecture])]
        styles = {
            "clash": told[0],
            "breach": told[1] and not told[0],
            "pointed-at": pk == pointed_at,
            "locked": lecture.locked,
            "continued": period != lecture.period,
            "continues": period != lecture.periods[-1],
        }
        return {
            "card": card,
            "pk": pk,
            "needs_room": schedules.problem.course[lecture.course].needs_room,
            "held": lecture.course in schedules.timetable.held_teachers,
            "faults": told[0],
            "musts": told[1],
            "style": " ".join(style for style, holds in styles.items() if holds),
            "title": " — ".join(filter(None, [" · ".join(card.lines), *told])),
        }

    rows = [
        {"row": row, "cells": [(cell, [drawn(card, cell.period) for card in cell.cards]) for cell in row.cells]}
        for row in schedules.of(resource, periods).rows
    ]
    return {"name": resource.id, "rows": rows, "elsewhere": sum(p not in periods for x in own for p in x.periods)}
