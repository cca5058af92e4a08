"""Write SymPy's answer as a formula. It is typeset as it stands, so order and shape matter."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from ..expression import INFINITY, ONE, Expr, apply, number, symbol
from ..operations import CONSTANTS, counterpart
from .functions import FUNCTIONS, RANGES, Value, with_phi
from .order import TALL, factors_in_order, is_negative, leading_term, terms_in_order

_NAMES = {node: name for name, node in (FUNCTIONS | RANGES).items()}


class Untranslatable(ValueError):
    """SymPy's answer holds something that our formulas cannot say."""


def from_sympy(value: Value) -> Expr:
    """The formula for a SymPy expression, in the order and shape that a person would write it."""
    return _write(with_phi(sp.sympify(value, strict=True)))


def _write(value: Value) -> Expr:
    if value.is_Rational:
        return number(Fraction(value.p, value.q))
    if value.is_Symbol:
        return symbol(value.name)
    constants = {counterpart(name, sp, each.sympy): Expr(name) for name, each in CONSTANTS.items()}
    constants |= {sp.oo: INFINITY, -sp.oo: -INFINITY, sp.E: apply("exp", 1)}
    if value in constants:
        return constants[value]
    if value.is_Add:
        return _write_sum(value)
    if value.is_Mul or value.is_Pow:
        negative, size = _write_product(value)
        return -size if negative else size
    if isinstance(value, AppliedUndef):
        return Expr("call", tuple(map(_write, value.args)), value.name)
    if isinstance(value, (sp.Derivative, sp.Subs, sp.Limit, *RANGES.values())):
        return _write_operator(value)
    if value.func not in _NAMES:
        raise Untranslatable(f"no formula for SymPy's {value.func.__name__}")
    name, args = _NAMES[value.func], map(_write, value.args)
    if name in ("cos", "cosh", "abs"):
        return apply(name, _write_product(value.args[0], free_sign=True)[1])
    if name in ("min", "max"):
        return reduce(lambda left, right: apply(name, left, right), args)
    return apply(name, *args)


def _write_operator(value: Value) -> Expr:
    body = _write(value.args[0])
    if isinstance(value, sp.Limit):
        _, variable, target, direction = value.args
        side = "" if target.is_infinite else {"+": "right", "-": "left"}.get(str(direction), "")
        return Expr("limit", (body, _write(variable), _write(target)), side)
    layers: list[tuple[Value, ...]]
    if isinstance(value, sp.Derivative):
        if not all(x.is_Symbol and count.is_Integer for x, count in value.variable_count):
            raise Untranslatable("no formula for this kind of derivative")
        name, layers = "diff", [(variable,) for variable in value.variables]
    elif isinstance(value, sp.Subs):
        name, layers = "at", list(zip(value.variables, value.point, strict=True))
    else:
        name, layers = _NAMES[value.func], value.limits
        if any(len(layer) != 3 for layer in layers):
            raise Untranslatable("no formula for an indefinite integral")
    for layer in layers:
        body = apply(name, body, *map(_write, layer))
    return body


def _write_sum(total: Value) -> Expr:
    (negative, size), *others = map(_write_product, terms_in_order(total))
    written = -size if negative else size
    for negative, size in others:
        written = written - size if negative else written + size
    return written


def _write_product(product: Value, *, free_sign: bool = False) -> tuple[bool, Expr]:
    """Whether a product starts with a minus, and the rest of it as one fraction."""
    coefficient, rest = product.as_coeff_Mul(rational=True)
    factors = [] if rest == 1 else factors_in_order(rest)
    powers = [factor.args if factor.is_Pow else (factor, sp.S.One) for factor in factors]
    coefficient, powers = _settle_signs(coefficient, powers, free_sign)
    coefficient, powers, root_above, root_below = _gather_roots(coefficient, powers)
    above, below, after, last_below = (list[Expr]() for _ in range(4))
    for base, power in powers:
        if power.is_Number and power < 0:
            (last_below if isinstance(base, TALL) else below).append(_write_power(base, -power))
        else:
            (after if isinstance(base, TALL) else above).append(_write_power(base, power))
    if root_above and root_below:
        after.insert(0, apply("sqrt", _times(root_above) / _times(root_below)))
    elif root_above or root_below:
        root, row = apply("sqrt", _times(root_above or root_below)), above if root_above else below
        row.insert(len(row) if root.free_symbols else 0, root)
    if last_below:
        above, below, after = above + after, below + last_below, []
    if abs(coefficient.p) != 1:
        above.insert(0, number(abs(coefficient.p)))
    if coefficient.q != 1:
        below.insert(0, number(coefficient.q))
    front = [_times(above) / _times(below)] if below else above
    return coefficient.p < 0, _times(front + after)


_Powers: TypeAlias = list[tuple[Value, Value]]


def _settle_signs(coefficient: Value, powers: _Powers, free_sign: bool) -> tuple[Value, _Powers]:
    """Turn each bracket so that it starts with a plus, and let one swallow a leading minus."""
    settled: _Powers = []
    reversible = []
    for base, power in powers:
        if base.is_Add and power.is_Integer:
            if is_negative(leading_term(base)):
                base, coefficient = -base, coefficient * (-1) ** power
            if power.is_odd and any(map(is_negative, base.args)):
                reversible.append((bool(power < 0), len(settled)))
        settled.append((base, power))
    if coefficient < 0 and reversible and not free_sign:
        index = min(reversible)[1]
        settled[index], coefficient = (-settled[index][0], settled[index][1]), -coefficient
    return coefficient, settled


def _gather_roots(
    coefficient: Value, powers: _Powers
) -> tuple[Value, _Powers, list[Expr], list[Expr]]:
    """Undo SymPy's splitting of `sqrt(2*pi*a*t)`, for factors known not to be negative."""
    roots = [(x, n) for x, n in powers if n.is_Rational and n.q == 2 and x.is_nonnegative]
    any_below = any(power < 0 for _, power in roots)
    rest, above, below = [], list[Expr](), list[Expr]()
    for base, power in powers:
        if (base, power) in roots:
            if base.is_Integer and (any_below or coefficient.q % base == 0):
                coefficient, power = coefficient * base, power - 1
            (above if power > 0 else below).append(_write(base))
            power -= sp.sign(power) / 2
        if power != 0:
            rest.append((base, power))
    return coefficient, rest, above, below


def _write_power(base: Value, power: Value) -> Expr:
    if power == sp.S.Half:
        return apply("sqrt", _write(base))
    return _write(base) if power == 1 else _write(base) ** _write(power)


def _times(factors: Iterable[Expr]) -> Expr:
    first, *others = list(factors) or [ONE]
    return reduce(mul, others, first)
