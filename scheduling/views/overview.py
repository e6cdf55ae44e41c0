"""Every group's week at a glance."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from django.utils.html import format_html, format_html_join

from scheduling.presenting.schedules import Card, Cell, Schedule, Schedules
from scheduling.views.filters import Filter
from scheduling.views.grids import half_of
from solver.problem import UNAVAILABLE

Drawn = tuple[str, str, str]  # A cell's class, content and title.


def initials(subject: str) -> str:
    words = [word for word in re.findall(r"[\w.]+", subject) if len(word) > 3] or [subject]
    return words[-1][:6] if len(words) == 1 else f"{words[0][:3]}{words[-1][:3].capitalize()}"


class Overview:
    """`clashing` has the identities of the lectures that clash, and `torn` of those whose students do."""

    def __init__(self, schedules: Schedules, shown: Filter, clashing: Container[int], torn: Container[int]) -> None:
        self.problem, self.shown, self.clashing, self.torn = schedules.problem, shown, clashing, torn
        self.short = {subject: initials(subject) for subject in schedules.colours}

    def card(self, card: Card) -> Drawn:
        style = f"c{card.colour}{' clash' * (id(card.lecture) in self.clashing)}"
        style += " option" * bool(card.option) + " students-clash" * (id(card.lecture) in self.torn)
        return style, card.code or self.short[card.subject], " · ".join(card.lines)

    def cell(self, cell: Cell) -> Drawn:
        if not cell.cards:
            return "idle" if cell.idle else "closed" if cell.mark == UNAVAILABLE else "", "", ""
        if not (cards := [card for card in cell.cards if self.shown.has_course(card.lecture.course)]):
            return "filtered", "", ""
        if len(cards) == 1 and not cards[0].weeks:
            style, name, title = self.card(cards[0])
            return style, cards[0].sign + name, title
        parts = ((*self.card(card), card.sign + card.weeks_label) for card in cards)
        content = format_html_join("", '<span class="{0}" title="{2}">{1}<small>{3}</small></span>', parts)
        return "", format_html('<div class="cards {}">{}</div>', half_of(self.shown, cards), content), ""

    def rows(self, week: Schedule) -> Iterator[tuple[str, list[Drawn]]]:
        return ((row.time[:5], list(map(self.cell, row.cells))) for row in week.rows)
