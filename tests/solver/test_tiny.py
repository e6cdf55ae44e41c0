"""The random rules must be able to be broken, or the tests that use them could not fail."""

import random
from dataclasses import replace

import pytest

from solver.rules.kinds import CATALOGUE
from tests.solver.tiny import random_rule, random_term


@pytest.mark.parametrize("takes", [("min",), ("max",), ("min", "max"), ()])
def test_a_random_rule_has_a_range_with_just_the_ends_that_its_kind_takes(takes):
    problem, kind = random_term(0)[0], replace(CATALOGUE["span"], takes=takes)
    rules = [random_rule(problem, random.Random(seed), kind) for seed in range(30)]
    ends = [{end for end in ("min", "max") if getattr(rule, end) is not None} for rule in rules]
    assert set().union(*ends) == set(takes)
    assert all(ends) == bool(takes)
