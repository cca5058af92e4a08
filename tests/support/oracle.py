"""A second opinion for the mutation test, by mpmath. No verdict rests on it.

It shares only the formula tree with the checker: points, functions and calculus are its own.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from random import Random
from typing import Any, TypeAlias

import mpmath
from mpmath import mp, mpf

from wearproof.derivations.checker.outcome import Witness
from wearproof.derivations.formula.claim import (
    COMPARISONS,
    Claim,
    Definition,
    Domain,
    Relation,
    Scope,
)
from wearproof.derivations.formula.expression import INFINITY, ZERO, Expr, apply, symbol
from wearproof.derivations.formula.operations import FUNCTIONS, counterpart

Number: TypeAlias = Any
Point = Mapping[str, Number]

_DIGITS = 20
_TOLERANCE = 1e-9
_POINTS = 6
_OPERATIONS: dict[str, Callable[..., Number]] = {
    **{name: counterpart(name, mpmath, each.mpmath) for name, each in FUNCTIONS.items()},
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "pow", "abs")},
    "div": operator.truediv,
    "min": min,
    "max": max,
    "Phi_inv": lambda p: mpmath.sqrt(2) * mpmath.erfinv(2 * p - 1),
    "euler_gamma": lambda: +mp.euler,
    "pi": lambda: +mp.pi,
    "oo": lambda: mp.inf,
}
_NO_VALUE = (ArithmeticError, ValueError, TypeError, mp.NoConvergence)


def holds(claim: Claim) -> bool | None:
    """Whether the first link holds at seeded points of the domain; None if no point told."""
    relation, given, domains = _concrete(claim)
    costly = (relation.left - relation.right).has("integral", "limit")
    told = 0
    with mp.workdps(_DIGITS):
        for point in _points(domains, given):
            if (truth := _truth(relation, point)) is False:
                return False
            told += truth is True
            if told == (2 if costly else _POINTS):
                break
    return True if told else None


def fails_at(claim: Claim, witness: Witness) -> bool | None:
    """Whether the first link fails at a witness that satisfies `given`; None if it cannot tell."""
    heads = {key: key.rstrip(")").replace("(", ", ").split(", ") for key in witness.point}
    functions = {
        name: Definition(witness.point[key], tuple(parameters))
        for key, (name, *parameters) in heads.items()
        if parameters
    }
    scope = Scope(claim.scope.symbols, {**claim.scope.definitions, **functions})
    with mp.workdps(_DIGITS):
        point = {key: value(expr, {}) for key, expr in witness.point.items() if "(" not in key}
        relation, *given = map(scope.expand_relation, (claim.links[0], *claim.given))
        if any(_truth(condition, point) is False for condition in given):
            return False
        truth = _truth(relation, point)
    return None if truth is None else not truth


def value(expr: Expr, point: Point) -> Number:
    if expr.op == "number":
        return mpf(expr.name)
    if expr.op == "symbol":
        return point[expr.name]
    if expr.op in _OPERATIONS:
        result = _OPERATIONS[expr.op](*(value(arg, point) for arg in expr.args))
        if isinstance(result, mpmath.mpc):
            raise ValueError("no real value")
        return result
    body, variable, *bounds = expr.args
    order = 1
    while expr.op == body.op == "diff" and body.args[1] == variable:
        body, order = body.args[0], order + 1
    ends = [value(bound, point) for bound in bounds]

    def function(x: Number) -> Number:
        return value(body, {**point, variable.name: x})

    match expr.op:
        case "at":
            return function(ends[0])
        case "diff":
            x = point[variable.name]
            return mp.diff(function, x, order, relative=bool(x))
        case "integral":
            return _integral(function, *ends)
        case "limit":
            side = -1 if expr.name == "left" else 1
            # Quadrature cannot follow a peak all the way in.
            return _limit(function, ends[0], side, 3 if body.has("integral") else 30)
    if any(map(mp.isinf, ends)):
        return (mp.nsum if expr.op == "sum" else mp.nprod)(function, ends)
    terms = map(function, mp.arange(ends[0], ends[1] + 1))
    return mp.fsum(terms) if expr.op == "sum" else mp.fprod(terms)


def _integral(function: Callable[[Number], Number], low: Number, high: Number) -> Number:
    if high < low:
        return -_integral(function, high, low)
    cuts = [low, *(x for x in (-6, 0, 1, 6) if low < x < high), high]
    scale = mp.quad(lambda x: abs(function(x)), cuts, maxdegree=2) or 1  # its tolerance is absolute
    result, error = mp.quad(lambda x: function(x) / scale, cuts, error=True, maxdegree=6)
    if error > _TOLERANCE / 100:
        raise ArithmeticError("the quadrature did not settle")
    return result * scale if abs(result) > _TOLERANCE else mpf(0)


def _limit(function: Callable[[Number], Number], target: Number, side: int, decades: int) -> Number:
    with mp.workdps(max(mp.dps, 4 * decades)):
        steps = (mpf(10) ** decades, mpf(10) ** (decades * 4 // 3))
        places = (mp.sign(target) * n if mp.isinf(target) else target + side / n for n in steps)
        near, nearer = map(function, places)
    if abs(nearer) > 100 * abs(near) > 1000:
        return mp.sign(nearer) * mp.inf
    if abs(nearer - near) > _TOLERANCE * max(1, abs(nearer)) / 100:
        raise ArithmeticError("the limit did not settle")
    return nearer if abs(nearer) > abs(near) / 100 else mpf(0)


def _truth(relation: Relation, point: Point) -> bool | None:
    try:
        sign = _sign_of_difference(relation, point)
    except _NO_VALUE:
        return None
    if sign is None:
        return True if relation.op in ("=", "<=", ">=") else None
    return bool(COMPARISONS[relation.op](sign, 0))


def _sign_of_difference(relation: Relation, point: Point) -> Number | None:
    """None if the sides are too close to tell. A true difference survives more digits."""
    left, right = value(relation.left, point), value(relation.right, point)
    if left == right:
        return 0 if left == 0 or mp.isinf(left) else None
    if mp.isnan(difference := left - right):
        raise ValueError("no value")
    if mp.isfinite(difference):
        if abs(difference) <= _TOLERANCE * max(abs(left), abs(right)):
            return None
        if abs(difference) < 1e-6:
            both = relation.left - relation.right
            if mp.dps == _DIGITS and both.has("diff") and not both.has("integral"):
                # A difference quotient loses a tail beside 1, unless the digits reach down to it.
                with mp.extradps(min(int(-mp.log10(abs(difference))), 500)):
                    return _sign_of_difference(relation, point)
            with mp.extradps(10):
                again = value(both, point)
            if abs(again - difference) > abs(difference) / 100:
                return None
    return mp.sign(difference)


def _concrete(claim: Claim) -> tuple[Relation, list[Relation], dict[str, Domain]]:
    """The first link, `given` and the symbols' domains, with a formula for each function."""
    domains = {name: entry.domain for name, entry in claim.scope.symbols.items()}
    functions = {}
    for name, entry in claim.scope.symbols.items():
        if entry.parameters:
            rates = [f"{name} by {parameter}" for parameter in entry.parameters]
            domains |= dict.fromkeys(rates, Domain())
            phase = sum(map(operator.mul, map(symbol, rates), map(symbol, entry.parameters)), ZERO)
            body = _varied(symbol(f"{name} itself"), entry.domain, apply("cos", phase + 1))
            domains[f"{name} itself"] = entry.domain
            functions[name] = Definition(body, entry.parameters)
    relation, *given = (
        Scope({}, functions).expand_relation(claim.scope.expand_relation(each))
        for each in (claim.links[0], *claim.given)
    )
    used = relation.free_symbols.union(*(each.free_symbols for each in given))
    return relation, given, {name: domains[name] for name in sorted(used)}


def _varied(level: Expr, domain: Domain, wave: Expr) -> Expr:
    """A value of the domain, moved by a wave without leaving it."""
    if domain.integer:
        return level
    end = (
        domain.low if domain.low != -INFINITY else ZERO if domain.high == INFINITY else domain.high
    )
    return end + (level - end) * (2 + wave) / 3


def _points(domains: Mapping[str, Domain], given: list[Relation]) -> Iterator[Point]:
    """Random points that satisfy `given`: equations are solved for, the rest is by rejection."""
    random = Random(1982)
    ranges = [r for name, domain in domains.items() for r in domain.relations(symbol(name))]
    equations = [relation for relation in given if relation.op == "="]
    found = 0
    for _ in range(60 if equations else 600):
        point = {name: _draw(domain, random) for name, domain in domains.items()}
        for equation in equations:
            with suppress(*_NO_VALUE, IndexError):
                point |= _solved(equation, point, domains, random)
        if all(_truth(relation, point) for relation in (*ranges, *given)):
            yield point
            if (found := found + 1) == 2 * _POINTS:
                return


def _draw(domain: Domain, random: Random) -> Number:
    low, high = value(domain.low, {}), value(domain.high, {})
    size = mpf(random.uniform(1, 6) if domain.integer else random.lognormvariate(0, 0.6))
    if mp.isfinite(high - low):
        drawn = low + (high - low) * random.uniform(0.02, 0.98)
    elif mp.isinf(low) and mp.isinf(high):
        drawn = size * random.choice((1, -1))
    else:
        drawn = low + size if mp.isfinite(low) else high - size
    return mp.nint(drawn) if domain.integer else drawn


def _solved(
    equation: Relation, point: Point, domains: Mapping[str, Domain], random: Random
) -> Point:
    for lone, other in ((equation.left, equation.right), (equation.right, equation.left)):
        if lone.op == "symbol" and lone.name not in other.free_symbols:
            return {lone.name: value(other, point)}
    name = random.choice(sorted(n for n in equation.free_symbols if not domains[n].integer))

    def residual(x: Number) -> Number:
        return value(equation.left - equation.right, {**point, name: x})

    return {name: mp.findroot(residual, point[name])}
