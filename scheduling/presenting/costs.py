"""What each rule costs a timetable."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from scheduling.presenting.means import mean
from solver.messages import Message
from solver.problem import Problem
from solver.rules.sentences import sentence
from solver.score import Score

MOST_SHOWN = 30
KEPT_SHOWN = 10  # Wishes that are kept fill the list up to this length.


class Cost(NamedTuple):
    """One rule, with its amount in each of the timetables. `number` is its place in the term's list, if it has one."""

    number: int | None
    sentence: Message
    weight: int | None
    amounts: tuple[int, ...]
    weeks: int = 1  # Over which the amounts are added up.

    @property
    def costs(self) -> list[float]:
        return [mean(amount * (self.weight or 1), self.weeks) for amount in self.amounts]


class Costs(NamedTuple):
    """Broken musts, and then the dearest wishes. Of the rules left off, `more` are broken and `kept` are not."""

    rows: Sequence[Cost]
    more: int
    kept: int

    @property
    def weeks(self) -> int:
        return self.rows[0].weeks if self.rows else 1


def amounts(problem: Problem, score: Score) -> dict[int, int]:
    """Of each active rule, by its place in the term's list."""
    return dict(zip((n for n, rule in enumerate(problem.rules) if rule.active), score.amounts, strict=True))


def costs(problem: Problem, *scores: Score) -> Costs | None:
    """None for a term with no rules."""
    rules, each = problem.rules, [amounts(problem, score) for score in scores]
    worst = {number: max(its[number] for its in each) for number in each[0]}
    broken = sorted(
        filter(worst.get, worst), key=lambda n: (rules[n].weight is not None, -worst[n] * (rules[n].weight or 1))
    )
    kept = [n for n in worst if not worst[n] and rules[n].weight is not None][: max(0, KEPT_SHOWN - len(broken))]
    rows = [
        Cost(n, sentence(problem, rules[n]), rules[n].weight, tuple(its[n] for its in each), problem.week_count)
        for n in (*broken[:MOST_SHOWN], *kept)
    ]
    return Costs(rows, max(0, len(broken) - MOST_SHOWN), len(worst) - len(broken) - len(kept)) if worst else None
