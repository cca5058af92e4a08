"""Verify code for a result of the user's own against the formula that defines it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import Any

from mpmath import mp, mpf

from wearproof.derivations.errors import InputError
from wearproof.derivations.formula.claim import COMPARISONS, Domain, Relation, Scope
from wearproof.derivations.formula.expression import Expr
from wearproof.derivations.formula.write.plain import to_plain

from .catalog import answer
from .contract import FunctionAccuracy, judge_worst
from .formula import precise
from .laws import decades
from .load import on_arrays, one_by_one
from .quadrature import Real
from .reference import Value

_DECADES = 3  # on either side of 1, or of an end of the domain
_TRIES = 2000
# A definition may cancel as 1 - exp(-x) does, by as many decades as the doubles span.
_SPARE_DIGITS = 620


def verify_formula(
    function: Callable[..., Any],
    definition: Expr,
    scope: Scope,
    given: Sequence[Relation],
    arguments: Sequence[str],
    *,
    points: int = 24,
) -> FunctionAccuracy:
    """Hold `function` to the contract on seeded points of the domains that satisfy `given`."""
    definition = scope.expand(definition)
    conditions = [*map(scope.expand_relation, given), *scope.domain_relations(frozenset(arguments))]

    def evaluate(formula: Expr, point: Sequence[Real]) -> Real:
        return precise(formula, dict(zip(arguments, map(mpf, point), strict=True)))

    def defined(*point: Real) -> Real:
        with mp.extradps(_SPARE_DIGITS):
            return evaluate(definition, point)

    def inside(*point: Real) -> bool:
        try:
            return all(
                COMPARISONS[each.op](evaluate(each.left, point), evaluate(each.right, point))
                for each in conditions
            )
        except ZeroDivisionError:
            return False

    def sample(random: Random) -> dict[str, float]:
        for _ in range(_TRIES):
            point = {name: _draw(random, scope.symbols[name].domain) for name in arguments}
            if inside(*point.values()):
                return point
        wanted = ", ".join(map(to_plain, conditions))
        raise InputError(f"found no point with {wanted} at which to verify the code")

    method = f"the definition {to_plain(definition)}, at 50 digits"
    reference = Value(method, defined, sample, inside)
    rows = [tuple(sample(Random(seed)).values()) for seed in range(points)]
    runs = zip(rows, on_arrays(function, rows), one_by_one(function, rows), strict=True)
    samples = [judge_worst(row, values, answer(reference, row, math.nan)) for row, *values in runs]
    return FunctionAccuracy(function.__name__, tuple(arguments), method, tuple(samples))


def _draw(random: Random, domain: Domain) -> float:
    low, high = (precise(end, {}) for end in (domain.low, domain.high))
    ends = [(end, inward) for end, inward in ((low, 1), (high, -1)) if mp.isfinite(end)]
    end, inward = random.choice(ends or [(0, 1), (0, -1)])
    if len(ends) == 2:
        distance = (high - low) * random.choice((random.random(), decades(random, -_DECADES, 0)))
    else:
        reach = random.choice((1, _DECADES))
        distance = decades(random, 0, 2) if domain.integer else decades(random, -reach, reach)
    value = float(end + inward * distance)
    return float(round(value)) if domain.integer else value
