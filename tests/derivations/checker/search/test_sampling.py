"""Sample points lie in the region, and reach its far corners."""

from itertools import chain

import pytest

from wearproof.derivations.checker.search.estimates.landmarks import landmarks
from wearproof.derivations.checker.search.witnesses.problem import Problem
from wearproof.derivations.checker.search.witnesses.region import approximate


def problem_of(claim):
    return Problem(claim, claim.links[0])


def values(samples):
    return [{name: approximate(value) for name, value in s.point.items()} for s in samples]


@pytest.mark.parametrize(
    ("given", "admits"),
    [
        ((), lambda x, t, p, n: True),
        (("1000 < x < 1000.001",), lambda x, t, p, n: 1000 < x < 1000.001),
        (("x > t*n", "t < p/10^6"), lambda x, t, p, n: x > t * n and t < p / 10**6),
        (("x + t = p",), lambda x, t, p, n: abs(x + t - p) < 1e-100),
        (("x >= 2", "x <= 2"), lambda x, t, p, n: x == 2),
    ],
)
def test_every_point_is_in_the_region(stating, given, admits):
    problem = problem_of(stating("abs(x - t) = p*n", *given))
    sampler, marks = problem.sampler, landmarks(problem.relation.gap)
    bases = list(sampler.ordinary(2))
    others = (sampler.special(bases, True), sampler.landmarks(bases, marks), sampler.wide(10, 8))
    points = values(chain(bases, *others))
    assert len(points) > 10
    for point in points:
        assert point["t"] > 0 and 0 < point["p"] < 1
        assert point["n"] >= 1 and point["n"].denominator == 1
        assert admits(**point)


def test_points_span_decades_and_signs(stating):
    found = [point["x"] for point in values(problem_of(stating("x = 0")).sampler.wide(80, 16))]
    assert min(found) < -1e8 and max(found) > 1e8 and min(map(abs, found)) < 1e-8


def test_a_kink_is_met_exactly_and_on_both_sides(stating):
    problem = problem_of(stating("abs(3*x - 1000) = 0"))
    bases, marks = list(problem.sampler.ordinary(1)), landmarks(problem.relation.gap)
    offsets = [3 * point["x"] - 1000 for point in values(problem.sampler.landmarks(bases, marks))]
    assert 0 in offsets
    assert any(-1e-6 < offset < 0 for offset in offsets)
    assert any(0 < offset < 1e-6 for offset in offsets)


def test_every_root_of_a_given_equation_is_tried(stating):
    sampler = problem_of(stating("x = 0", "x^3 - 7*x + 6 = 0")).sampler
    assert {point["x"] for point in values(sampler.ordinary(8))} == {1, 2, -3}
