"""The score adds most figures up over a term's weeks. People are shown the mean for a week."""

from __future__ import annotations

from collections.abc import Mapping

from django.utils.translation import gettext as _

from solver.rules import LIMITS, OVER_RULES, STUDENT_CLASHES, WISHES
from solver.score import COMFORT

WEEKS = "weeks"  # Among stored figures: how many weeks they were added up over, if several.
SUMMED = frozenset(
    {"group_idle", "teacher_idle", STUDENT_CLASHES, WISHES, OVER_RULES, *COMFORT, *LIMITS} - {"over_courses"}
)


def mean(total: float, weeks: int) -> float:
    """Two decimals tell any two totals apart, since a term has fewer than 100 weeks. A whole number is an int."""
    return round(total / weeks, 2) if total % weeks else total // weeks


def shown(name: str, total: float, weeks: int) -> float:
    """A figure of the score, or a bound on it."""
    return mean(total, weeks) if name in SUMMED else total


def excess(totals: Mapping[str, int], weeks: int) -> float:
    """Over all the limits, of which one counts only once."""
    return mean(sum(totals.get(name, 0) * (1 if name in SUMMED else weeks) for name in LIMITS), weeks)


def per_week(label: str, weeks: int) -> str:
    return _("%(figure)s, per week") % {"figure": label} if weeks > 1 else label


def with_weeks(totals: Mapping[str, int], weeks: int) -> dict[str, int]:
    """For storing, since the term's weeks may change."""
    return {**totals, WEEKS: weeks} if weeks > 1 else dict(totals)
