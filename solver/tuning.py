"""Every number that steers the search, with its reason, in a group for each part of it.

docs/solver.md says what each device is worth.

Weights and temperatures are on one scale, on which an idle period of the less important kind costs 1.
Effort is moves for each lecture. Work is counted by the kernel, so that it does not depend on the machine.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Moves:
    """Moves in time. Each share is of the moves that are left when the ones above it have had theirs."""

    waiting_share: float = 0.25  # On lectures that have no place, while there are any.
    aimed_share: float = 0.5  # On lectures in trouble: on a large term most are fine where they are.
    ejecting_share: float = 0.3  # May send one lecture elsewhere, where it cannot trade places.
    lenient_share: float = 0.02  # May break a tie, or start where a rule forbids: placing a lecture comes first.
    pattern_share: float = 0.5  # Give another pattern to a lecture that has the choice.
    in_place_share: float = 0.3  # Of those, the ones that keep its time.
    together_share: float = 0.5  # Take along what its group has then in the other weeks, or half a gap would stay.
    least_foreseen: float = 0.3  # Moves are judged by their days first, while that gives up this share of them.
    longest_chain: int = 12  # Lectures. Longer chains are nearly always refused, after much work.


@dataclass(frozen=True, kw_only=True)
class RoomMoves:
    """Moves between rooms."""

    pool_share: float = 0.05  # Change only a room.
    minded_pool_share: float = 0.15  # The same, for a course whose rooms a rule looks at.
    usual_room_share: float = 0.6  # Such a course asks for a room that it already has.
    gather_share: float = 0.2  # It takes all its lectures there: one alone would not save a room.
    room_share: float = 0.3  # Under rules, a move in time insists on a room, and trades with whoever has it.


@dataclass(frozen=True, kw_only=True)
class Restaffing:
    """Changes of teacher."""

    restaff_share: float = 0.5  # Moves spent on them, for each other move.
    restaff_waiting_share: float = 0.3  # For a course that has a lecture waiting.
    longest_handover: int = 4  # Courses that change hands in a chain.
    full_handover_share: float = 0.95  # A teacher with a full load hands a course on to take another.
    handover_share: float = 0.3  # So does one who has room, so that loads stay level.
    trade_share: float = 0.7  # The course that is handed on goes to the teacher who was freed.
    settling_effort: float = 1.5  # For the lectures near the change, at each stage.
    settling_stages: int = 6  # Before the change is judged. It is given up earlier if it recovers too slowly.
    settling_slack: float = 4.0  # Temperatures by which it may lag before that.
    new_teacher_share: float = 0.3  # Of the weight of a moved lecture: a director wants no change without a reason.


@dataclass(frozen=True, kw_only=True)
class BaseWeights:
    """Those that enforced the strict order would freeze the search."""

    unplaced: float = 3.0  # An hour. It grows with the root of the groups, whose idle time leaving it out may save.
    over: float = 2.0  # A unit of rank 2.
    first_aim: tuple[float, ...] = (1.7, 2.0, 3.0)  # One is drawn for each round, since terms differ.
    third_aim: float = 0.5
    # Of their weight, for wishes that rank below idle time. There are so many that they would else outvote it.
    trailing_wishes: tuple[float, ...] = (0.0, 0.0, 0.2, 1.0)
    trailing_fade: float = 0.5  # Each round that heeds them and ends worse on a higher rank makes such rounds rarer.
    least_trailing: float = 0.15
    summed_aim: float = 1.3  # Each, under the order ALL.
    leading_wish: float = 1.0  # The heaviest wish, when wishes rank above idle time.
    idle_under_wishes: tuple[float, ...] = (0.0, 0.0, 0.3)  # Of the lightest wish, while wishes can still fall.
    comfort: float = 0.15  # In ordinary rounds, where it only breaks ties.
    staying_in_room: float = 0.01  # Outside a repair, it only breaks ties between rooms.


@dataclass(frozen=True, kw_only=True)
class Clashes:
    """What a period weighs in which two courses that share students meet."""

    weight: float = 2.0  # For the mean pair.
    power: float = 0.25  # Of the students that they share. To be rid of all clashes, a small one matters as much.
    ceiling: float = 10.0  # How many times heavier a pair may grow while it clashes.
    # Some may be unavoidable. So while there are any, most later rounds weigh each pair by its students alone.
    by_heads_share: float = 0.8
    colder: float = 0.15  # Such a round ends so much colder, since one student weighs little.


@dataclass(frozen=True, kw_only=True)
class RepairWeights:
    """What a change weighs in a repair."""

    moved_in_repair: float = 1.5
    aims_in_repair: float = 0.125  # Of their usual weights, since moves rank above them.
    restaffed_share: float = 0.5  # In a repair, of the weight of a moved lecture.
    rehoused_share: float = 0.35  # The two add up to less than 1, or a lecture would sooner move.
    clash_share: float = 0.2  # Of a moved lecture's weight too, for the mean pair of courses.
    loose_share: float = 0.7  # Of a repair's rounds while the moves can still fall: teachers and rooms hardly count.
    loose: float = 0.03  # Of their usual shares.
    firmness: tuple[float, ...] = (2.0, 4.0)  # Of all weights in its other rounds, so that heat changes no room.


@dataclass(frozen=True, kw_only=True)
class Adapting:
    """Weights that grow while their rule stays broken, and sink back after: the way out of a plateau."""

    spell: int = 1000  # Moves between two adjustments, at least.
    growth: float = 1.03
    decay: float = 0.997
    ceiling: float = 10.0  # How many times heavier ranks 1 and 2 may grow.
    harden_from: float = 0.5  # Of a round. From then on they only grow, so that it ends with its rules kept.
    hard_growth: float = 1.06
    shunned_share: float = 0.25  # Of a rule's weight, for each lecture in the room or start that its set should leave.
    rethinking_share: float = 0.02  # Of the spells at the ceiling. The set then tries to leave another.


@dataclass(frozen=True, kw_only=True)
class RoomPrices:
    """The price of a room beyond the budget, for one period. It grows where it is paid."""

    extra_room: float = 6.0
    dearest_room: float = 18.0
    low_extra_room: float = 0.5  # Below an idle period, so that a lecture too many can wander to a free room.
    low_dearest_room: float = 3.0  # No dearer than an unplaced hour, which would be paid in its place.
    low_price_share: float = 0.75  # Of the rounds while rooms are the first rank that is not proven.
    packed: float = 0.95  # Where rooms are fuller than this, no period is the cause, and high prices only freeze all.
    packed_dearest_room: float = 1.5
    cheap_until: float = 0.85  # Of a round. Then prices may rise after all, so that the budget is kept.


@dataclass(frozen=True, kw_only=True)
class Rounds:
    """How long they are."""

    first_effort: float = 400  # Easy terms are done in a short round.
    effort_growth: float = 1.7  # Hard ones need long ones.
    longest_effort: float = 6000
    longest_share: float = 0.1  # A round may exceed that effort if it is within this share of the moves so far.
    longest_share_for_wishes: float = 0.7  # Wishes gain more from one long cooling than from many short ones.
    fewest_moves: int = 10_000
    small_term: int = 100  # Lectures. Below that, the effort falls in proportion.


@dataclass(frozen=True, kw_only=True)
class Heat:
    """Where a round starts from, and how far it cools."""

    hot: float = 0.7  # Forgets the timetable that it starts from.
    warm: float = 0.25  # Keeps its outline.
    cold: float = 0.12
    # Shares added to `warm` if no lecture is weekly. Lectures in turns freeze sooner, so the first rounds are warmer.
    # That melts the outline, which most later rounds must keep to close the last gaps.
    first_for_weeks: float = 1.2
    later_for_weeks: tuple[float, ...] = (1.2, 0.3, 0.0, -0.3)
    chill_lateness: float = 4.0  # The power of a round's progress by which it cools further for the lightest layer.
    cold_sharing: float = 0.6  # Heat grows with the groups that share a lecture; the final heat by this power.
    hot_share: float = 0.8
    large_term: int = 1000  # Lectures. It cannot afford to forget while warm rounds still improve it.
    hot_share_while_improving: float = 0.1
    improving: float = 1.5  # It is improving until the work is so many times that at the last improvement.
    afresh_share: float = 0.4  # Of hot rounds, those with new teachers and days.
    settled_rounds: int = 4  # Before which nothing starts afresh, comfort does not count, and rooms stay few.


@dataclass(frozen=True, kw_only=True)
class KeepingRound:
    """A round before all others, too cool to lose the starting timetable. It finds what a small change to the data
    gains at once, where a short search that melted the timetable would not get back to one as good.
    """

    effort: float = 0
    heat: float = 0.15


@dataclass(frozen=True, kw_only=True)
class LastRound:
    """Under a time limit, wishes that lead get one cooling for all the time that is left."""

    begins: float = 0.1  # Of the limit. Until then short rounds run, so that there is a result to stop at.
    hot: float = 0.15  # For each group that shares the mean lecture, since a move upsets the days of them all.
    least_hot: float = 0.3
    cold_sharing: float = 0.3  # The final heat grows with those groups by this power.
    longest_chain: int = 6  # It gains more from many cheap moves than from a few dear ones.
    ejecting_share: float = 0.1
    hard: float = 3.3  # Ranks 1 and 2 weigh so much more, or that heat would leave lectures out.


@dataclass(frozen=True, kw_only=True)
class SingleMindedRounds:
    """Rounds that leave the aims aside while a higher rank is unsettled."""

    share: float = 0.5
    aims: tuple[float, ...] = (0.0, 0.25)  # Of their usual weights.
    ceiling: tuple[float, ...] = (10.0, 40.0)


@dataclass(frozen=True, kw_only=True)
class Mending:
    """Rounds that want only a valid timetable, while compulsory rules are broken. Each goes on from the last."""

    effort: float = 2000
    weights: tuple[tuple[float, float], ...] = ((3.0, 2.0), (1.2, 2.0), (1.2, 4.0))  # Unplaced, and over.
    ceiling: tuple[float, ...] = (10.0, 40.0, 100.0)
    hot_share: float = 0.25  # These start hot, to leave a dead end.
    share: float = 1.0
    giving_up_share: float = 0.8  # Of them, those that heed the aims once a whole patience has mended nothing.
    gentler: float = 0.4  # After a round that lost validity, the aims weigh so much beside ranks 1 and 2.
    bolder: float = 1.3  # After one that kept it.
    gentlest: float = 0.02


@dataclass(frozen=True, kw_only=True)
class RoomBudgets:
    """How much each budget of rooms appeals, beside 1 for the rooms that the best timetable has."""

    one_room_fewer: float = 4.0  # When rooms are the first rank that is not proven.
    one_room_fewer_later: float = 1.5  # When they are a lower one.
    fewest_rooms: float = 2.0  # Straight to the bound, or half way there.
    all_rooms_for_validity: float = 4.0
    more_rooms_for_aims: float = 0.7
    about_as_well: float = 0.12  # Of the best sum, under ALL. Less with many weeks, since a room counts once for all.
    one_room_fewer_for_sum: float = 0.3
    fewest_rooms_for_sum: float = 8.0  # One more than the bound.
    hopeless: float = 2.0  # Times the best sum. After a round that did so badly, still fewer rooms are not tried.
    all_rooms_for_sum: float = 0.05  # After the first round that had them all.
    fading_after: int = 2  # Tries of one budget, beyond which its appeal falls with their root.


@dataclass(frozen=True, kw_only=True)
class Polish:
    """Rounds for comfort."""

    effort: float = 3000
    heat: tuple[float, ...] = (0.2, 0.25, 0.33)  # So low that the ranks above it barely stir.
    cold: float = 0.08
    rather_not: float = 0.6
    split_days: float = 0.42
    moved: tuple[float, ...] = (0.3, 0.8)
    moved_in_repair: float = 4.0
    time_share: float = 0.15  # Of a time limit, kept for the end.
    time_share_for_wishes: float = 0.03  # While they can still fall, they make better use of it.
    rounds: int = 3  # When the search is over early, and the director waits only for comfort.
    returning_work: int = 500_000  # Lectures loaded, at the end, to try old teachers and rooms again.
    resting: float = 1.3  # Once the work is so many times that at the last improvement, comfort gets some rounds.
    resting_polish_share: float = 0.25


@dataclass(frozen=True, kw_only=True)
class Patience:
    """When a run has stopped improving: both of these have passed since it last did."""

    work: float = 200_000  # For each lecture.
    ratio: float = 1.0  # Of the work until then: a run that found something late may do so again.
    for_a_room: float = 2.0  # Times as long while a room might be saved. No small gain comes first to show the way.


@dataclass(frozen=True, kw_only=True)
class Proofs:
    """When CP-SAT runs, and on what."""

    prover_share: float = 0.4  # Of one thread's time.
    prover_share_under_rules: float = 0.1  # Its models are larger then, and its bounds seldom meet the result.
    prover_start: float = 0.3  # Seconds that it may have at once, which settle a tiny term.
    prover_lull: float = 0.15  # It waits until this share of the time to the last improvement has passed again.
    local_seconds: float = 0.5  # For a model of a few courses.
    whole_seconds: float = 2.0  # For the whole of a small term, and the least for a larger one.
    whole_share: float = 0.5  # Of the time so far, for a larger one.
    whole_from: float = 0.3  # Of the patience spent. Before that, the annealing may still beat what it would prove.
    takeover_from: float = 0.5  # Then it has one thread until the time limit, and with all patience spent, every one.
    last_from: float = 0.2  # Of the patience spent. With no time limit, a hopeful proof then gets one thread.
    last_gap: int = 10  # Between the best and its bound, at most. A wider one is seldom closed in that effort.
    last_effort: float = 0.0015  # In CP-SAT's own seconds, for each unit of the model's size.
    most_last_effort: float = 15.0
    small_model: int = 2_500  # Solved whole at once: looking at its parts first would take longer.
    local_model: int = 5_000
    takeover_model: int = 15_000  # A larger one is seldom settled, and the annealing makes better use of the time.
    takeover_bound: float = 0.3  # Of the best figure. So is one whose bound is still below this.
    largest_model: int = 60_000  # Larger ones take seconds to build, and prove nothing in minutes.


@dataclass(frozen=True, kw_only=True)
class Tuning:
    moves: Moves = Moves()
    room_moves: RoomMoves = RoomMoves()
    restaffing: Restaffing = Restaffing()
    weights: BaseWeights = BaseWeights()
    clashes: Clashes = Clashes()
    repair: RepairWeights = RepairWeights()
    adapting: Adapting = Adapting()
    prices: RoomPrices = RoomPrices()
    rounds: Rounds = Rounds()
    heat: Heat = Heat()
    keeping: KeepingRound = KeepingRound()
    last_round: LastRound = LastRound()
    single_minded: SingleMindedRounds = SingleMindedRounds()
    mending: Mending = Mending()
    budgets: RoomBudgets = RoomBudgets()
    polish: Polish = Polish()
    patience: Patience = Patience()
    proofs: Proofs = Proofs()

    def but(self, **groups: dict[str, Any]) -> Tuning:
        """With some numbers changed, as in `but(heat={"hot": 1.0})`."""
        return replace(self, **{name: replace(getattr(self, name), **numbers) for name, numbers in groups.items()})


# A trial of advice keeps what it starts from, and wants neither proofs nor comfort.
TRIAL = Tuning(
    keeping=KeepingRound(effort=200),
    proofs=Proofs(prover_share=0, prover_start=-1),
    polish=Polish(rounds=0, time_share=0, resting_polish_share=0, returning_work=0),
)


@dataclass(frozen=True, kw_only=True)
class AdviceTuning:
    usual_patience: float = 0.9  # For the unchanged data, which gains are counted from. At 1 it would wait for a proof.
    usual_share: float = 0.2  # Of the time, at most.
    search_share: float = 0.97  # Of the time. The rest is for the last trials to end and be judged.
    overtaken_share: float = 0.25  # Of the time left after a round, for leads that the unchanged data caught up with.
    # For each round: the patience of a trial, how many leads get one, and its share of the time that is left.
    # The first round tries every lead.
    rounds: tuple[tuple[float, int, float], ...] = ((0.04, 0, 0.45), (0.1, 30, 0.45), (0.3, 12, 0.55), (0.6, 4, 0.6))
    polish_patience: float = 0.02  # For the pieces that are shown, whose timetables people may come to use.
    polish_rounds: int = 5
