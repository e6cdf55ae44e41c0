"""A run's convergence curve, as the coordinates of an SVG drawing."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

LEFT, RIGHT, TOP, BOTTOM = 40, 700, 12, 190
FIRST_SECOND = 0.1
MEASURES = ("rooms", "group_idle", "teacher_idle", "unplaced")


def drawing(curve: Sequence[Mapping[str, float]], seconds: float) -> dict[str, Any] | None:
    """Time is logarithmic, since most of the gain comes in the first moments."""
    if not curve:
        return None
    end = max(seconds, curve[-1]["seconds"], 1.0)
    most = 2 * math.ceil(max(point[measure] for point in curve for measure in MEASURES) / 2) or 2

    def x(time: float) -> int:
        return round(
            LEFT + (RIGHT - LEFT) * math.log(max(time, FIRST_SECOND) / FIRST_SECOND) / math.log(end / FIRST_SECOND)
        )

    def y(value: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * value / most)

    def steps(measure: str) -> str:
        rest = "".join(f"H{x(point['seconds'])}V{y(point[measure])}" for point in curve[1:])
        return f"M{x(curve[0]['seconds'])} {y(curve[0][measure])}{rest}H{x(max(seconds, curve[-1]['seconds']))}"

    return {
        "lines": {measure: steps(measure) for measure in MEASURES},
        "times": [(x(time), f"{time:g}") for time in (0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000) if time <= end],
        "values": [(y(value), value) for value in (0, most // 2, most)],
    }
