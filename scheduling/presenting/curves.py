"""A run's convergence curve, as the coordinates of an SVG drawing."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from scheduling.presenting.means import WEEKS, shown
from scheduling.presenting.proofs import labels
from solver.rules import OVER_RULES, STUDENT_CLASHES, WISHES

LEFT, RIGHT, TOP, BOTTOM = 40, 700, 12, 190
FIRST_SECOND = 0.1
ON_THE_RIGHT = frozenset({WISHES, STUDENT_CLASHES})


def drawing(curve: Sequence[Mapping[str, float]], seconds: float) -> dict[str, Any] | None:
    """Time is logarithmic, since most of the gain comes in the first moments.

    Wishes and students' clashes have a scale of their own, since they would flatten the other lines.
    """
    if not curve:
        return None
    weeks = int(curve[-1].get(WEEKS, 1))
    curve = [{name: shown(name, value, weeks) for name, value in point.items()} for point in curve]
    end = max(seconds, curve[-1]["seconds"], 1.0)
    drawn = {measure: label for measure, label in labels(weeks).items() if all(measure in point for point in curve)}
    if not any(point.get(OVER_RULES) for point in curve):
        drawn.pop(OVER_RULES, None)

    def top(measures: Iterable[str]) -> int:
        return 2 * math.ceil(max(point.get(measure, 0) for measure in measures for point in curve) / 2) or 2

    most, dearest = top(drawn.keys() - ON_THE_RIGHT), top(ON_THE_RIGHT)

    def x(time: float) -> int:
        return round(
            LEFT + (RIGHT - LEFT) * math.log(max(time, FIRST_SECOND) / FIRST_SECOND) / math.log(end / FIRST_SECOND)
        )

    def y(value: float, scale: int) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * value / scale)

    def steps(measure: str) -> str:
        scale = dearest if measure in ON_THE_RIGHT else most
        rest = "".join(f"H{x(point['seconds'])}V{y(point[measure], scale)}" for point in curve[1:])
        return f"M{x(curve[0]['seconds'])} {y(curve[0][measure], scale)}{rest}H{x(max(seconds, curve[-1]['seconds']))}"

    def marks(scale: int) -> list[tuple[int, int]]:
        return [(y(value, scale), value) for value in (0, scale // 2, scale)]

    return {
        "lines": {measure: steps(measure) for measure in drawn},
        "labels": drawn,
        "times": [(x(time), f"{time:g}") for time in (0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000) if time <= end],
        "values": marks(most),
        "costs": marks(dearest) if drawn.keys() & ON_THE_RIGHT else [],
        "on_the_right": ON_THE_RIGHT,
    }
