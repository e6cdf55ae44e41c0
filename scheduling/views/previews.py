"""The marks that a lecture in hand puts on the cells. Each pattern that it may have gets a part of every cell."""

from __future__ import annotations

from typing import Any

from scheduling.editing import labels
from scheduling.editing.proposals import Mover, Proposal
from scheduling.presenting.schedules import weeks_label
from scheduling.views.workspace import Workspace
from solver.occupancy import weeks_of

MOST_PARTS = 3  # More could not be read or hit, so a cell then offers only its best.


def best_of_each_cell(mover: Mover, found: list[Proposal], order: str) -> list[Proposal]:
    def rank(proposal: Proposal) -> tuple[object, ...]:
        changes_weeks = bool(mover.removed) and proposal.lecture.weeks != mover.lecture.weeks
        return bool(proposal.verdict.obstacles), changes_weeks, len(proposal.partners), proposal.verdict.key(order)

    best = {(x.lecture.day, x.lecture.period): x for x in sorted(found, key=rank, reverse=True)}
    best.pop((mover.lecture.day, mover.lecture.period), None)
    return list(best.values())


def patterns_in_view(view: Workspace, mover: Mover) -> list[str | None]:
    return [name for name in mover.patterns if view.filter.has_pattern(name)] or list(mover.patterns)


def marks(view: Workspace, mover: Mover, found: list[Proposal]) -> dict[str, Any]:
    """`part` is the one that has the lecture's own weeks."""
    editor, names = view.editor, patterns_in_view(view, mover)
    parts = {name: part for part, name in enumerate(names)} if len(names) <= MOST_PARTS else {}
    cells = []
    for proposal in found if parts else best_of_each_cell(mover, found, editor.order):
        cell = labels.cell(editor.working, proposal, editor.order, editor.own)
        if len(names) > 1:
            weeks = proposal.lecture.weeks
            cell |= {"part": parts.get(weeks, 0), "label": weeks_label(view.problem, weeks_of(view.problem)[weeks])}
        cells.append(cell)
    return {"cells": cells, "parts": len(parts) or 1, "part": parts.get(mover.lecture.weeks, 0)}
