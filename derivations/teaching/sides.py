"""Both sides of a refuted relation along one symbol, through its witness. For a picture only."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..checker.outcome import Outcome
from ..formula.claim import COMPARISONS, Claim, Definition, Domain, Relation, Scope
from ..formula.doubles import NotComputable, in_doubles
from ..formula.expression import ZERO, Expr, number
from ..formula.read.plain import parse_head
from ..runtime.runner import Failure, run_all, trimmed

_SECONDS = 8.0
_LARGEST = 1e100  # that an axis can show
_POINTS = 121
_SLOW_POINTS = 25  # where each takes a quadrature


@dataclass(frozen=True)
class Sides:
    symbol: str
    witness: float  # its value there
    places: tuple[float, ...]
    left: tuple[float, ...]  # NaN where it has no value, or a condition fails
    right: tuple[float, ...]
    is_integer: bool


def sides(claim: Claim, outcome: Outcome) -> Sides | None:
    """None if the sides are constants, or cannot be evaluated in time."""
    if not outcome.witness:
        return None
    link = replace(claim, links=(claim.links[outcome.link or 0],))
    job = trimmed(link), dict(outcome.witness.point)
    [answer] = run_all(_trace, [job], timeout=_SECONDS, cached=True)
    return None if isinstance(answer, Failure) else answer


def _trace(job: tuple[Claim, dict[str, Expr]]) -> Sides | None:
    from ..checker.decide import closed_form

    claim, witness = job
    scope = _with_functions(claim.scope, witness)
    link, *given = map(scope.expand_relation, (*claim.links, *claim.given))
    point = {name: float(in_doubles(x, {})) for name, x in witness.items() if "(" not in name}
    plain = [
        side
        if _is_computable(side, point)
        else closed_form(side, tuple(given), scope, claim.antiderivatives) or side
        for side in (link.left, link.right)
    ]
    count = _POINTS if all(_is_computable(side, point) for side in plain) else _SLOW_POINTS
    varied = {node.args[1].name for node in link.gap.walk() if node.op == "diff"}
    names = link.free_symbols & point.keys()
    for name in sorted(names, key=lambda n: (n not in varied, n not in "tzx", n)):
        domain = scope.symbols[name].domain
        places = _around(point[name], domain, count)
        values = {**point, name: places}
        allowed = np.ones(len(places), bool)
        for each in given:
            with suppress(NotComputable):
                ends = in_doubles(each.left, values), in_doubles(each.right, values)
                allowed &= COMPARISONS[each.op](*ends)
        if allowed.sum() < 3:
            continue
        both = np.array([_along(side, point, name, places) for side in plain])
        both = np.where(allowed & (abs(both) < _LARGEST), both, math.nan)
        if np.isfinite(both).any():
            left, right = map(tuple, both.tolist())
            return Sides(name, point[name], tuple(places.tolist()), left, right, domain.integer)
    return None


def _with_functions(scope: Scope, witness: dict[str, Expr]) -> Scope:
    """The scope in which each arbitrary function is the one that the witness chose."""
    heads = {parse_head(key): body for key, body in witness.items() if "(" in key}
    chosen = {name: Definition(body, parameters) for (name, parameters), body in heads.items()}
    symbols = {name: entry for name, entry in scope.symbols.items() if name not in chosen}
    return Scope(symbols, {**scope.definitions, **chosen})


def _is_computable(side: Expr, point: dict[str, float]) -> bool:
    with suppress(NotComputable):
        in_doubles(side, point)
        return True
    return False


def _around(value: float, domain: Domain, count: int) -> np.ndarray:
    low, high = (
        float(in_doubles(end, {})) if not end.has("oo") else sign * math.inf
        for sign, end in ((-1, domain.low), (1, domain.high))
    )
    if domain.integer:
        near = (value + step for step in range(-10, 11))
        return np.array([x for x in near if x == value or low < x < high])
    reach = 3 * max(abs(value), 1)
    places = np.linspace(max(low, value - reach), min(high, value + reach), count + 2)[1:-1]
    return np.union1d(places, [value])


def _along(side: Expr, point: dict[str, float], name: str, places: np.ndarray) -> np.ndarray:
    from ..checker.search.estimates.estimator import estimate

    with suppress(NotComputable):
        return np.broadcast_to(in_doubles(side, {**point, name: places}), places.shape)
    found = []
    for place in places.tolist():
        exact = {key: number(Fraction(x)) for key, x in {**point, name: place}.items()}
        numbers = estimate(Relation(side, "<", ZERO), exact).numbers
        found.append(float(numbers[0]) if numbers else math.nan)
    return np.array(found)
