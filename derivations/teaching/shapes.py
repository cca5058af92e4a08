"""Tell a formula that was only copied from one that was worked on."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import lru_cache

from ..formula.expression import BINDERS, Expr, number, symbol

Monomial = frozenset[tuple[Hashable, int]]  # factors, with their powers
Shape = frozenset[tuple[Monomial, Fraction]]  # terms, with their coefficients

_MOST_BITS = 10_000  # in a coefficient: a tower of powers stays as it is written
_CONSTANT: Monomial = frozenset()


@lru_cache(maxsize=8192)
def shape(expr: Expr) -> Shape:
    """What is left when order, padding such as `+ x - x`, and names of dummies are forgotten."""
    match expr.op:
        case "number":
            return _collected([(_CONSTANT, Fraction(expr.name))])
        case "add":
            return _collected([*shape(expr.args[0]), *shape(expr.args[1])])
        case "sub":
            return shape(expr.args[0] + -expr.args[1])
        case "neg":
            return _collected([(term, -factor) for term, factor in shape(expr.args[0])])
        case "mul" | "div":
            first, second = map(shape, expr.args)
            return _product((first, 1), (second, 1 if expr.op == "mul" else -1))
        case "sqrt":
            return shape(expr.args[0] ** number(Fraction(1, 2)))
        case binder if binder in BINDERS:
            body, variable, *bounds = expr.args
            expr = expr.with_args(body.substitute({variable.name: symbol("_")}), *bounds)
    parts = tuple(map(shape, expr.args))
    if expr.op == "pow" and len(parts[1]) == 1:
        [(term, power)] = parts[1]
        bits = max(
            (max(abs(c.numerator), c.denominator).bit_length() for _, c in parts[0]), default=1
        )
        if not term and power.denominator == 1 and abs(power) * bits <= _MOST_BITS:
            return _product((parts[0], int(power)))
    return frozenset([(frozenset([((expr.op, expr.name, parts), 1)]), Fraction(1))])


def contains(whole: Expr, part: Expr) -> bool:
    wanted = shape(part)
    return any(node.op == part.op and shape(node) == wanted for node in whole.walk())


def replaced(whole: Expr, part: Expr, by: Expr) -> Expr:
    if whole.op == part.op and shape(whole) == shape(part):
        return by
    return whole.with_args(*(replaced(arg, part, by) for arg in whole.args))


def _collected(terms: list[tuple[Monomial, Fraction]]) -> Shape:
    total: dict[Monomial, Fraction] = {}
    for term, factor in terms:
        total[term] = total.get(term, Fraction(0)) + factor
    return frozenset((term, factor) for term, factor in total.items() if factor)


def _product(*factors: tuple[Shape, int]) -> Shape:
    coefficient, powers = Fraction(1), dict[Hashable, int]()
    for base, power in factors:
        if not base and power > 0:
            return base
        term, factor = next(iter(base)) if len(base) == 1 else (frozenset([(base, 1)]), 1)
        coefficient *= Fraction(factor) ** power
        for atom, own in term:
            powers[atom] = powers.get(atom, 0) + own * power
    left = [(atom, power) for atom, power in powers.items() if power]
    if len(left) == 1 and left[0][1] == 1 and isinstance(bracket := left[0][0], frozenset):
        return _collected([(term, factor * coefficient) for term, factor in bracket])
    return frozenset([(frozenset(left), coefficient)])
