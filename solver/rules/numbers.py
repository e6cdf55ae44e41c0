"""What both the arithmetic and the CP-SAT form of a kind are told of a rule."""

from typing import NamedTuple


class RuleNumbers(NamedTuple):
    """A rule's numbers. `weekly` says that the days' values are added up before the range is applied."""

    min: int
    max: int
    weekly: bool
    periods: int
