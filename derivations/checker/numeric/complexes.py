"""Formulas on complex balls: for Arb's integrator, and for principal values."""

from __future__ import annotations

import operator
from collections.abc import Callable

from flint import acb, arb, fmpq

from ...formula.expression import Expr
from .evaluate import Evaluator, Values, program
from .values import ENTIRE, Inconclusive

_NAN = acb(arb.nan(), arb.nan())
_MEROMORPHIC = (*ENTIRE, "erfc", "tan", "cot", "sec", "csc", "tanh", "coth", "sech", "csch")


def _cut(name: str, clear: Callable[[acb], bool]) -> Callable[[acb], acb]:
    return lambda z: getattr(z, name)() if clear(z) else _NAN


def _inside_unit(z: acb) -> bool:
    return bool(z.imag != 0 or abs(z.real) < 1)


_COMMON: dict[str, Callable[..., acb]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg")},
    **{name: getattr(acb, name) for name in _MEROMORPHIC},
    **{name: _cut(name, _inside_unit) for name in ("asin", "acos", "atanh")},
    **{name: _cut(name, lambda z: _inside_unit(z * 1j)) for name in ("atan", "asinh")},
    "acosh": _cut("acosh", lambda z: bool(z.imag != 0 or z.real > 1)),
    "div": operator.truediv,
    "Gamma": acb.gamma,
    "Phi": lambda z: (-z / arb(2).sqrt()).erfc() / 2,
}


def _piecewise(analytic: bool) -> dict[str, Callable[..., acb]]:
    """Off the branch cuts only, so that an integrand is real wherever it is finite."""

    def power(base: acb, exponent: acb) -> acb:
        whole = exponent.imag.is_zero() and exponent.real.is_integer()
        return base**exponent if whole else (exponent * base.log(analytic=True)).exp()

    return {
        **_COMMON,
        "pow": power,
        "sqrt": lambda z: z.sqrt(analytic=True),
        "log": lambda z: z.log(analytic=True),
        "abs": lambda z: z.real_abs(analytic=analytic),
        "sign": lambda z: z.real_sgn(analytic=analytic),
        "min": lambda z, w: z.real_min(w, analytic=analytic),
        "max": lambda z, w: z.real_max(w, analytic=analytic),
    }


_INTEGRAND = {analytic: _piecewise(analytic) for analytic in (False, True)}


def integrand(
    evaluator: Evaluator, body: Expr, variable: str, values: Values
) -> Callable[[acb, bool], acb]:
    """`body` in the form that `acb.integral` asks for."""
    steps = program(body)
    results = [_NAN] * len(steps)
    moving = []
    for place, (node, _, operands) in enumerate(steps):
        if variable not in node.free_symbols:
            results[place] = acb(evaluator.value(node, values))
        elif node.op == "symbol" or node.op in _INTEGRAND[True]:
            moving.append((place, node.op, operands))
        else:
            raise Inconclusive

    def function(z: acb, analytic: bool) -> acb:
        operations = _INTEGRAND[bool(analytic)]
        evaluator.budget.left -= 2 * len(moving)
        for place, op, operands in moving:
            result = operations[op](*(results[i] for i in operands)) if operands else z
            if not result.is_finite():
                return _NAN
            results[place] = result
        return results[-1]

    return function


def principal_value(evaluator: Evaluator, expr: Expr, values: Values) -> acb:
    """The value of `expr` with principal roots, powers and logarithms."""

    operations = {**_COMMON, "pow": operator.pow, "sqrt": acb.sqrt, "log": acb.log}
    operations["abs"] = lambda z: acb(abs(z))
    results: list[acb] = []
    for node, _, operands in program(expr):
        if node.op == "pow" and not results[operands[0]].real >= 0:
            # Many read (-8)^(1/3) as -2, so what may be an odd root refutes nothing.
            exponent = evaluator.value(node.args[1], values)
            if not isinstance(exponent, fmpq) or (exponent.q > 1 and exponent.q % 2):
                raise Inconclusive
        if node.op in operations:
            results.append(operations[node.op](*(results[i] for i in operands)))
        else:
            results.append(acb(evaluator.value(node, values)))
        if not results[-1].is_finite():
            raise Inconclusive
    return results[-1]
