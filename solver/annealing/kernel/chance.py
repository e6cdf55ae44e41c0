"""An explicit random generator (splitmix64), so that a seed decides a search whichever thread runs it."""

from __future__ import annotations

import math

import numpy as np

from solver.annealing.compiler import inline
from solver.annealing.kernel.state import State


@inline
def draw(s: State) -> int:
    """31 random bits."""
    run = s.run[0]
    z = np.uint64(run.random) + np.uint64(0x9E3779B97F4A7C15)
    run.random = np.int64(z)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(z >> np.uint64(33)))


@inline
def below(s: State, limit: int) -> int:
    return (draw(s) * limit) >> 31


@inline
def chance(s: State, probability: float) -> bool:
    return draw(s) < probability * 2147483648.0


@inline
def pick(s: State, first: int, end: int) -> int:
    """A random member of a stretch of `lists`."""
    return int(s.lists[first + below(s, end - first)])


@inline
def tolerance(s: State, temperature: float) -> float:
    """How much worse a move may make things and still be accepted, by the Metropolis rule."""
    return -temperature * math.log((draw(s) + 1) / 2147483648.0)
