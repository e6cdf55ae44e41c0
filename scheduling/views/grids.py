"""A week as the timetable's page draws it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from scheduling.presenting.schedules import Card, Cell, Schedules, times_of
from scheduling.presenting.wording import text
from scheduling.views.filters import Filter
from scheduling.views.troubles import Troubles
from solver.messages import Message
from solver.occupancy import weeks_of
from solver.problem import Lecture, Resource


def half_of(shown: Filter, cards: Sequence[Card]) -> str:
    """A card that is alone in its cell, and absent for half the term, leaves room for the other weeks."""
    if len(cards) != 1 or not cards[0].weeks or shown.week:
        return ""
    weeks = weeks_of(shown.problem)[cards[0].lecture.weeks]
    return "" if 2 * weeks.bit_count() > shown.problem.week_count + 1 else "early" if weeks & 1 else "late"


def week_drawn(
    schedules: Schedules,
    resource: Resource,
    periods: range,
    lectures: Mapping[int, Lecture],
    troubles: Troubles | None,
    pointed_at: int,
    shown: Filter,
) -> dict[str, Any]:
    """`lectures` are by their rows' keys. Without `troubles`, no card is marked as at fault."""
    problem, own = schedules.problem, list(filter(shown.shows, schedules.week_of(resource)))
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
        torn = text(troubles.torn[id(lecture)].message) if troubles and id(lecture) in troubles.torn else ""
        styles = {
            "option": card.option,
            "students-clash": torn and not told[0],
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
            "needs_room": problem.course[lecture.course].needs_room,
            "held": lecture.course in schedules.timetable.held_teachers,
            "faults": told[0],
            "musts": told[1],
            "torn": torn,
            "style": " ".join(style for style, holds in styles.items() if holds),
            "title": " — ".join(filter(None, [" · ".join(card.lines), *told, torn])),
        }

    def filled(cell: Cell) -> tuple[Cell, list[dict[str, Any]], str, str | None]:
        """With its cards, the half that they take, and its time if its day has a column of times."""
        cards = [card for card in cell.cards if shown.has_course(card.lecture.course)]
        time = (
            None
            if cell.day not in timed
            else ""
            if cell.ended
            else times_of(problem, cell.day, range(cell.period, cell.period + 1))
        )
        return cell, [drawn(card, cell.period) for card in cards], half_of(shown, cards), time

    rows = schedules.of(resource, periods, shown.week_index).rows
    timed = {cell.day for row in rows for cell in row.cells if cell.time}
    return {
        "name": resource.id,
        "days": [(name, day in timed) for day, name in enumerate(problem.days)],
        "columns": len(problem.days) + len(timed),
        "labelled": bool(shown.weeks or shown.activities),
        "rows": [{"row": row, "cells": list(map(filled, row.cells))} for row in rows],
        "elsewhere": sum(p not in periods for x in own for p in x.periods),
    }
