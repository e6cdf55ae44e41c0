"""A rule in words."""

from __future__ import annotations

from solver.messages import Message, say
from solver.problem import Problem, Rule
from solver.rules.kinds import CATALOGUE


def sentence(problem: Problem, rule: Rule) -> Message:
    return say(CATALOGUE[rule.kind].words)
