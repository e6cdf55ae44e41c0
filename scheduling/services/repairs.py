"""Going on with a repair.

The solver counts moves from the timetable that it starts with. So a resumed repair starts again from the one that was
to be mended, and the earlier result stands until it is beaten.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from solver.messages import Finding
from solver.options import Options, Result
from solver.problem import Problem, Timetable
from solver.score import Score, score


class EarlierRepair:
    def __init__(
        self, problem: Problem, options: Options, origin: Timetable, timetable: Timetable, findings: Iterable[Finding]
    ) -> None:
        self.problem, self.order, self.origin, self.timetable = problem, options.order, origin, timetable
        self.findings = tuple(findings)
        self.score = score(problem, timetable, origin)

    def beats(self, other: Score) -> bool:
        return self.score.key(self.order, repair=True) < other.key(self.order, repair=True)

    def best_figures(self, figures: Mapping[str, int]) -> Mapping[str, int]:
        if not figures:
            return figures
        own = self.score.figures()
        other = Score(**{name: figures.get(name, 0) for name in own})  # type: ignore[arg-type]
        return own if self.beats(other) else figures

    def best_timetable(self, timetable: Timetable) -> Timetable:
        return self.timetable if self.beats(score(self.problem, timetable, self.origin)) else timetable

    def best_result(self, result: Result) -> Result:
        """What is proven about a timetable also holds for one that is better."""
        curve = tuple(replace(point, figures=self.best_figures(point.figures)) for point in result.curve)
        if not self.beats(result.score):
            return replace(result, curve=curve)
        return replace(result, timetable=self.timetable, score=self.score, findings=self.findings, curve=curve)
