"""How a kind of rule is said."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.messages import gettext_noop as _


class Unit(NamedTuple):
    one: str
    many: str


HOURS = Unit(_("hour"), _("hours"))
PERIODS = Unit(_("period"), _("periods"))
DAYS = Unit(_("day"), _("days"))


@dataclass(frozen=True)
class Phrase:
    """What follows "must" or "should". An infinitive needs no agreement, so one phrase serves any set.

    `%(amount)s` is the range with its unit, such as "at most 4 hours". `per`, `times`, `rooms` and `minutes` are
    added at the end, unless the phrase has a place for them.
    """

    does: str
    unit: Unit = HOURS
    teachers: str = ""  # Instead of `does`, in a rule about teachers alone.
    at_most: Mapping[int, str] = field(default_factory=dict)  # Plainer words for these values of a lone `max`.
    per: Mapping[str, str] = field(default_factory=dict)  # Instead of "a day" and "a week".
    joint: bool = False  # It can only be said of courses taken together, which then goes without saying.
    ordered: bool = False  # The order of the courses matters.
    moments: bool = False  # Its `times` are moments of starting, and not spans.
