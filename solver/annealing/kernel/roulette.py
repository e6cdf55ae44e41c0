"""The paper's annealing: within days, pulling the first or last lecture of whoever waits into a gap.

It knows one layer, in which an owner's number is also its row.
"""

from __future__ import annotations

from solver.annealing.addressing import Array
from solver.annealing.compiler import entry, inner, leading_zeros, trailing_zeros
from solver.annealing.kernel.arithmetic import gaps
from solver.annealing.kernel.booking import (
    begin,
    cheapest_pool,
    conclude,
    fits,
    keep_if_best,
    price,
    put,
    revert,
    take,
)
from solver.annealing.kernel.chance import below, draw, tolerance
from solver.annealing.kernel.costs import FULL, idle_count
from solver.annealing.kernel.restaffing import undo_excursion
from solver.annealing.kernel.state import GROUP_IDLE, NOW, TEACHER_IDLE, State
from solver.rules.kind import NONE


@inner
def evaluation(s: State, factors: Array) -> float:
    value = 0.0
    for measure in range(len(factors)):
        value += factors[measure] * s.totals[NOW, measure]
    return value


@inner
def spin(s: State) -> tuple[int, int]:
    """A group or teacher and a day, with a chance in proportion to the idle time."""
    ticket = below(s, s.totals[NOW, GROUP_IDLE] + s.totals[NOW, TEACHER_IDLE])
    for number in range(len(s.courses), len(s.owners)):
        for d in range(s.run[0].days):
            ticket -= s.run[0].weeks * s.owners[number].copies * idle_count(s, number, d, s.days[number, d].busy)
            if ticket < 0:
                return number, d
    return NONE, NONE


@inner
def try_to_put(s: State, number: int, day: int, period: int) -> bool:
    lecture = s.lectures[number]
    if lecture.locked or not fits(s, lecture, day, period):
        return False
    pool, cost = cheapest_pool(s, lecture, day * s.run[0].periods + period)
    if cost < FULL:
        put(s, number, day, period, pool)
    return cost < FULL


@inner
def exchange(s: State, number: int, period: int, partner: int) -> bool:
    """Exchange a lecture with the cell that the partner holds, or with NONE an empty one."""
    day, origin = s.lectures[number].day, s.lectures[number].period
    begin(s)
    take(s, number)
    if partner != NONE:
        take(s, partner)
    return try_to_put(s, number, day, period) and (partner == NONE or try_to_put(s, partner, day, origin))


@inner
def pull_into_a_gap(s: State, owner: int, day: int) -> bool:
    """Open the exchange that leaves the least idle time, if there is any."""
    busy, first_slot = s.days[owner, day].busy, day * s.run[0].periods
    holes = gaps(busy) & s.days[owner, day].open
    lowest, best, best_period, best_partner = FULL, NONE, NONE, NONE
    for end in (trailing_zeros(busy), 63 - leading_zeros(busy)):
        number = s.booked[owner, first_slot + end]
        for cell in range(-s.run[0].periods, len(s.lectures)):
            partner, period = (NONE, -cell - 1) if cell < 0 else (cell, s.lectures[cell].period)
            if (partner == NONE or s.lectures[partner].day == day) and holes >> period & 1:
                cost = price(s, FULL, False) + draw(s) * 1e-12 if exchange(s, number, period, partner) else FULL
                revert(s)
                if cost < lowest:
                    lowest, best, best_period, best_partner = cost, number, period, partner
    return best != NONE and exchange(s, best, best_period, best_partner)


@entry
def roulette(s: State, moves: int, temperature: float, factors: Array) -> None:
    """One stretch of a Markov chain. The evaluation function is the sum of the measures times their factors."""
    run = s.run[0]
    for _ in range(moves):
        owner, day = spin(s)
        if owner == NONE:
            return
        limit = evaluation(s, factors) + tolerance(s, temperature)
        run.excursion += 1
        run.strayed = run.restaffed = 0
        if pull_into_a_gap(s, owner, day):
            conclude(s)
            keep_if_best(s)
            if evaluation(s, factors) > limit:
                undo_excursion(s)
