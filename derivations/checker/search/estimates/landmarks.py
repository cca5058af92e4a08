"""Where things happen in a formula: its zeros, kinks, poles and branch points."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import combinations, pairwise, zip_longest

from flint import arb, ctx, fmpq

from ....formula.balls import Divergent, Inconclusive, Undefined, Value, sign_of
from ....formula.expression import ONE, ZERO, Expr, apply, rational_value
from ....formula.operations import FUNCTIONS
from ...trusted.points.edges import kinks, requirements
from ...trusted.points.evaluate import Function
from ...trusted.points.rewriting import frequency


@lru_cache(maxsize=1024)
def landmarks(expr: Expr) -> tuple[Expr, ...]:
    """Formulas at whose zeros `expr` has a pole, a kink, a branch point, a peak or a step."""
    found = []
    for node in expr.walk():
        found += [*kinks(node), *(needed.gap for needed in requirements(node))]
        if node.op == "pow" or (node.op in FUNCTIONS and FUNCTIONS[node.op].turns):
            found.append(node.args[0])
            if node.op == "pow" and node.args[1].free_symbols:
                found.append(node.args[0] - 1)  # a high power is a step there
        elif node.op in ("min", "max"):
            found += node.args
        elif node.op in ("integral", "sum"):
            if node.op == "integral" and not any(bound.has("oo") for bound in node.args[2:]):
                found.append(node.args[3] - node.args[2])
            rates = frequencies(node.args[0], node.args[1].name)
            found += [*rates, *(first - second for first, second in combinations(rates, 2))]
    factors = (factor for mark in found for factor in _factors(mark))
    return tuple(dict.fromkeys(factor for factor in factors if factor.free_symbols))


@lru_cache(maxsize=1024)
def peaks(expr: Expr, name: str) -> tuple[Expr, ...]:
    """The vertices of quadratics in exponents and denominators."""
    inner = (node.args[-1] for node in expr.walk() if node.op in ("exp", "div"))
    quadratics = (_coefficients(part, name) for part in inner if name in part.free_symbols)
    return tuple(-terms[1] / (2 * terms[2]) for terms in quadratics if terms and len(terms) == 3)


def _factors(expr: Expr) -> Iterator[Expr]:
    if expr.op in ("mul", "div"):
        for arg in expr.args:
            yield from _factors(arg)
    elif expr.op in ("neg", "pow", "sqrt", "abs"):
        yield from _factors(expr.args[0])
    elif not (expr.op in FUNCTIONS and FUNCTIONS[expr.op].never_zero):
        yield expr


@lru_cache(maxsize=4096)
def solve(expr: Expr, name: str, target: Expr = ZERO) -> tuple[Expr, ...] | None:
    """Candidates for `name` that make `expr` equal `target`, or None if there is no formula.

    Candidates may be undefined or spurious: whoever uses one checks it.
    """
    if expr.op == "symbol":
        return (target,)
    inside = [name in arg.free_symbols for arg in expr.args]
    if inside == [True, True] and expr.op == "mul" and target == ZERO:
        left, right = (solve(arg, name) for arg in expr.args)
        return None if left is None or right is None else left + right
    if inside == [True, True] and expr.op in ("add", "sub", "mul", "div"):
        above, below = expr.args if expr.op == "div" else (expr, ONE)
        return _polynomial_roots(_coefficients(above - target * below, name))
    if inside == [True]:
        inner = expr.args[0]
        if expr.op == "neg":
            targets = [-target]
        elif expr.op in FUNCTIONS and (preimages := FUNCTIONS[expr.op].preimages):
            targets = preimages(target)
        else:
            return None
    elif sum(inside) == 1 and expr.op in ("add", "sub", "mul", "div", "pow"):
        inner, other = expr.args if inside[0] else reversed(expr.args)
        targets = _undo(expr.op, inside[0], other, target)
    else:
        return None
    solved = [solve(inner, name, value) for value in targets]
    return None if None in solved else tuple(root for roots in solved for root in roots or ())


@lru_cache(maxsize=1024)
def frequencies(expr: Expr, name: str) -> tuple[Expr, ...]:
    """The frequency of each wave in a formula."""
    return tuple(filter(None, (frequency(node, name) for node in expr.walk())))


def _undo(op: str, first: bool, other: Expr, target: Expr) -> list[Expr]:
    match op:
        case "add":
            return [target - other]
        case "sub":
            return [target + other if first else other - target]
        case "mul":
            return [target / other]
        case "div":
            return [target * other if first else other / target]
    if not first:
        return [apply("log", target) / apply("log", other)]
    size = apply("abs", target)
    root = apply("sqrt", size) if rational_value(other) == 2 else size ** (1 / other)
    return [root, -root]


def _coefficients(expr: Expr, name: str) -> list[Expr] | None:
    """The coefficients of a polynomial in `name`, constant first, up to the second degree."""
    if name not in expr.free_symbols:
        return [expr]
    if expr.op == "symbol":
        return [ZERO, ONE]
    if expr.op == "pow" and rational_value(expr.args[1]) == 2:
        return _coefficients(expr.args[0] * expr.args[0], name)
    if expr.op == "neg":
        return _coefficients(0 - expr.args[0], name)
    if expr.op not in ("add", "sub", "mul", "div"):
        return None
    left, right = (_coefficients(arg, name) for arg in expr.args)
    if left is None or right is None:
        return None
    if expr.op == "div":
        return [term / right[0] for term in left] if len(right) == 1 else None
    if expr.op != "mul":
        return [expr.with_args(*pair) for pair in zip_longest(left, right, fillvalue=ZERO)]
    product = [ZERO] * (len(left) + len(right) - 1)
    for i, first in enumerate(left):
        for j, second in enumerate(right):
            product[i + j] += first * second
    return product if len(product) <= 3 else None


def _polynomial_roots(coefficients: list[Expr] | None) -> tuple[Expr, ...] | None:
    if coefficients is None:
        return None
    if len(coefficients) == 2:
        return (-coefficients[0] / coefficients[1],)
    c, b, a = coefficients
    root = apply("sqrt", b * b - 4 * a * c)
    return (root - b) / (2 * a), (-root - b) / (2 * a)


_SIZES = [fmpq(10) ** k for k in (-30, -12, -6, -3, -2)]
_SIZES += [fmpq(k, 10) for k in (1, 3, 5, 7, 10, 15, 20, 30, 45, 65, 100, 200, 400)]
_SIZES += [fmpq(10) ** k for k in (2, 3, 4, 6, 12, 30)]
_GRID = [*(-size for size in reversed(_SIZES)), fmpq(0), *_SIZES]


def sign_changes(function: Function, most: int = 4) -> list[Value]:
    """Zeros found by scanning the real line and refining each change of sign."""
    signs = []
    for x in _GRID:
        with suppress(Undefined, Inconclusive, Divergent):
            signs.append((x, sign_of(function(x))))
    exact = [x for x, sign in signs if sign == 0]
    brackets = [(a, b) for (a, s), (b, t) in pairwise(signs) if s * t < 0]
    found = sorted(exact, key=abs)[:most]
    for low, high in sorted(brackets, key=lambda ends: abs(ends[0] + ends[1]))[:most]:
        with suppress(Undefined, Inconclusive, Divergent):
            found.append(_refine(function, arb(low).mid(), arb(high).mid()))
    return found


def _refine(function: Function, a: arb, b: arb) -> arb:
    """Shrink a bracket: by halving at first, then by the Illinois method."""
    fa, fb = arb(function(a)), arb(function(b))
    for step in range(160):
        if abs(b - a) < abs(b) * arb(2) ** (16 - ctx.prec):
            break
        if abs(b - a) > abs(b) / 64 or step % 16 == 15:
            x = ((a * b).sqrt() * sign_of(a) if a * b > 0 else (a + b) / 2).mid()
        else:
            x = (b - fb.mid() * (b - a) / (fb.mid() - fa.mid())).mid()
        fx = arb(function(x))
        if fx.contains(0):
            return x + arb(0, (abs(fx) * abs(b - a) / abs(fb.mid() - fa.mid()) * 16).upper())
        a, fa = (b, fb) if fx * fb < 0 else (a, fa / 2)
        b, fb = x, fx
    return a.union(b)
