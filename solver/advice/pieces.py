"""A piece of advice: a request, and a timetable that shows what it gains."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from solver.advice.requests import Request, joined
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import Problem, Timetable
from solver.rules import OVER
from solver.score import CLASHES, SUMS, Score, decisive_ranks

MOST_PIECES = 15
# For a gain of one and of more, then for a loss of one and of more.
OUTCOMES = {
    "unplaced": (_("1 more hour would have a place"), _("%(count)d more hours would have a place"), "", ""),
    "over": (
        _("musts and limits would be missed by 1 less"),
        _("musts and limits would be missed by %(count)d less"),
        _("musts and limits would be missed by 1 more"),
        _("musts and limits would be missed by %(count)d more"),
    ),
    CLASHES: (
        _("students would have 1 clash fewer"),
        _("students would have %(count)d clashes fewer"),
        _("students would have 1 more clash"),
        _("students would have %(count)d more clashes"),
    ),
    "rooms": (
        _("1 room fewer would be needed"),
        _("%(count)d rooms fewer would be needed"),
        _("1 more room would be needed"),
        _("%(count)d more rooms would be needed"),
    ),
    "group_idle": (
        _("groups would wait 1 period less"),
        _("groups would wait %(count)d periods less"),
        _("groups would wait 1 period more"),
        _("groups would wait %(count)d periods more"),
    ),
    "teacher_idle": (
        _("teachers would wait 1 period less"),
        _("teachers would wait %(count)d periods less"),
        _("teachers would wait 1 period more"),
        _("teachers would wait %(count)d periods more"),
    ),
    "wishes": (
        _("wishes would cost 1 less"),
        _("wishes would cost %(count)d less"),
        _("wishes would cost 1 more"),
        _("wishes would cost %(count)d more"),
    ),
}
# For a gain and for a loss of a week's mean that is no whole number.
MEAN_OUTCOMES = {
    "over": (
        _("musts and limits would be missed by %(mean)s less in an average week"),
        _("musts and limits would be missed by %(mean)s more in an average week"),
    ),
    CLASHES: (
        _("students would have %(mean)s clashes fewer in an average week"),
        _("students would have %(mean)s more clashes in an average week"),
    ),
    "group_idle": (
        _("groups would wait %(mean)s periods less in an average week"),
        _("groups would wait %(mean)s periods more in an average week"),
    ),
    "teacher_idle": (
        _("teachers would wait %(mean)s periods less in an average week"),
        _("teachers would wait %(mean)s periods more in an average week"),
    ),
    "wishes": (
        _("wishes would cost %(mean)s less in an average week"),
        _("wishes would cost %(mean)s more in an average week"),
    ),
}
ONCE = ("unplaced", "over_courses", "rooms")  # The other figures are summed over the weeks.


def in_a_week(problem: Problem, score: Score, name: str) -> Fraction:
    if name == "over":
        return sum((in_a_week(problem, score, part) for part in OVER), Fraction())
    return Fraction(getattr(score, name), 1 if name in ONCE else problem.week_count)


def outcome(name: str, gain: Fraction) -> Message:
    if gain.denominator == 1:
        return say(OUTCOMES[name][2 * (gain < 0) + (abs(gain) > 1)], count=int(abs(gain)))
    return say(MEAN_OUTCOMES[name][gain < 0], mean=f"{round(float(abs(gain)), 2):g}")


def standing(score: Score, order: str) -> tuple[int, ...]:
    """The smaller is the better. Comfort is no reason to ask anybody for anything."""
    return (len(score.broken), *(getattr(score, rank) for rank in decisive_ranks(order)))


@dataclass(frozen=True)
class Piece:
    request: Request
    timetable: Timetable
    score: Score  # With the request granted.
    order: str

    def gains(self, usual: Score) -> dict[str, int]:
        """Of the figures that differ, and that the order counts. A loss is below 0."""
        counted = {part for rank in decisive_ranks(self.order) for part in SUMS.get(rank, (rank,))}
        found = {name: getattr(usual, name) - getattr(self.score, name) for name in OUTCOMES if name in counted}
        return {name: gain for name, gain in found.items() if gain}

    def gains_in_a_week(self, problem: Problem, usual: Score) -> dict[str, Fraction]:
        found = {}
        for name, gain in self.gains(usual).items():
            mean = in_a_week(problem, usual, name) - in_a_week(problem, self.score, name)
            # Where one limit is traded for another, the mean may point the other way than the rank does.
            found[name] = mean if mean * gain > 0 else Fraction(gain, problem.week_count)
        return found

    def merit(self, usual: Score) -> tuple[float, ...]:
        """The smaller comes first: by the rank on which it gains, then by that gain for its size."""
        pairs = zip(standing(self.score, self.order), standing(usual, self.order), strict=True)
        rises = [new - old for new, old in pairs]
        rank = next((rank for rank, rise in enumerate(rises) if rise), len(rises) - 1)
        return (rises[rank] >= 0, rank, rises[rank] / self.request.size, *rises)

    def sentence(self, problem: Problem, usual: Score) -> Message:
        gains = self.gains_in_a_week(problem, usual)
        good, bad = ([outcome(name, gain) for name, gain in gains.items() if gain * sign > 0] for sign in (1, -1))
        if bad:
            template = _("If %(request)s, %(gain)s, but %(loss)s.")
            return say(template, request=self.request.words(problem), gain=joined(good), loss=joined(bad))
        return say(_("If %(request)s, %(gain)s."), request=self.request.words(problem), gain=joined(good))


def ranked(pieces: Iterable[Piece], usual: Score, order: str) -> list[Piece]:
    """Nobody is asked for more where less gains as much. The best request for a single period is never cut off."""

    def whom(piece: Piece) -> tuple[str, str, str]:
        return piece.request.kind, piece.request.role, piece.request.name

    useful: list[Piece] = []
    for piece in sorted(pieces, key=lambda x: (x.request.size, standing(x.score, order))):
        rivals = (usual, *(other.score for other in useful if whom(other) == whom(piece)))
        if all(standing(piece.score, order) < standing(rival, order) for rival in rivals):
            useful.append(piece)
    useful.sort(key=lambda piece: piece.merit(usual))
    singles = [piece for piece in useful if (piece.request.kind, piece.request.size) == ("opening", 1)]
    # The greatest gain and the best single period on each rank, and then whatever else there is room for.
    kept = [min(useful, key=lambda x: standing(x.score, order))] if useful else []
    kept += {piece.merit(usual)[1]: piece for piece in reversed(singles)}.values()
    chosen = dict.fromkeys(map(id, (*kept, *useful)))
    return [piece for piece in useful if id(piece) in list(chosen)[:MOST_PIECES]]
