"""Hand a formula to SymPy."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from operator import add, mul, neg, sub, truediv

import sympy as sp

from ..claim import Domain, Scope
from ..expression import BINDERS, Expr
from ..operations import CONSTANTS, counterpart
from .functions import FUNCTIONS, RANGES, Value

_OPERATIONS: dict[str, Value] = {
    **FUNCTIONS,
    "add": add,
    "sub": sub,
    "mul": mul,
    "div": truediv,
    "pow": pow,
    "neg": neg,
    "sqrt": sp.sqrt,
    "diff": sp.Derivative,
    **{name: partial(counterpart, name, sp, each.sympy) for name, each in CONSTANTS.items()},
    "oo": lambda: sp.oo,
}
_DIRECTIONS = {"right": "+", "left": "-"}


def to_sympy(expr: Expr, scope: Scope) -> Value:
    """The SymPy form of a formula, with definitions written out and domains as assumptions.

    Derivatives, integrals, sums and limits stay unevaluated until `.doit()`.
    """
    return _to_sympy(scope.expand(expr), scope, {})


def _to_sympy(expr: Expr, scope: Scope, bound: Mapping[str, Value]) -> Value:
    if expr.op == "number":
        return sp.Rational(Fraction(expr.name))
    if expr.op == "symbol":
        if expr.name in bound:
            return bound[expr.name]
        return sp.Symbol(expr.name, **_assumptions(expr.name, scope))
    if expr.op in BINDERS:
        return _bind(expr, scope, bound)
    args = [_to_sympy(arg, scope, bound) for arg in expr.args]
    if expr.op == "call":
        return sp.Function(expr.name, **_assumptions(expr.name, scope))(*args)
    return _OPERATIONS[expr.op](*args)


def _bind(expr: Expr, scope: Scope, bound: Mapping[str, Value]) -> Value:
    """A bound variable takes its assumptions from its bounds, not from its declaration."""
    name = expr.args[1].name
    ends = [_to_sympy(end, scope, bound) for end in expr.args[2:]]
    facts = {"integer" if expr.op in ("sum", "product") or expr.name == "integer" else "real": True}
    positive = (
        all(end.is_extended_nonnegative for end in ends)
        if expr.op == "integral"
        else ends[0].is_extended_positive or (expr.name == "right" and ends[0].is_nonnegative)
    )
    variable = sp.Symbol(name, **facts, **({"positive": True} if positive else {}))
    if any(variable in end.free_symbols for end in ends):
        variable = sp.Dummy(f"{name}_bound", **variable.assumptions0)
    body = _to_sympy(expr.args[0], scope, {**bound, name: variable})
    if expr.op == "at":
        return body.subs(variable, ends[0])
    if expr.op == "limit":
        return sp.Limit(body, variable, ends[0], _DIRECTIONS.get(expr.name, "+-"))
    return RANGES[expr.op](body, (variable, *ends))


def _assumptions(name: str, scope: Scope) -> dict[str, bool]:
    domain = scope.symbols[name].domain if name in scope.symbols else Domain()
    facts = {"integer" if domain.integer else "real": True}
    low, high = (_to_sympy(end, scope, {}) for end in (domain.low, domain.high))
    if low.is_nonnegative:
        reaches_zero = low.is_zero and domain.low_closed and not domain.nonzero
        facts["nonnegative" if reaches_zero else "positive"] = True
    elif high.is_nonpositive:
        reaches_zero = high.is_zero and domain.high_closed and not domain.nonzero
        facts["nonpositive" if reaches_zero else "negative"] = True
    elif domain.nonzero:
        facts["nonzero"] = True
    return facts
