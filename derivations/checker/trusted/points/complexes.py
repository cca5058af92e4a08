"""Formulas on complex balls: for Arb's integrator, and for principal values."""

from __future__ import annotations

import operator
from collections.abc import Callable

from flint import acb, fmpq

from ....formula.balls import Inconclusive
from ....formula.expression import Expr
from ....formula.operations import NAN, OPERATIONS
from .evaluate import Evaluator, Values, program

_PRINCIPAL: dict[str, Callable[..., acb]] = {
    "pow": operator.pow,
    "sqrt": acb.sqrt,
    "log": acb.log,
    "abs": lambda z: acb(abs(z)),
}


def integrand(
    evaluator: Evaluator, body: Expr, variable: str, values: Values
) -> Callable[[acb, bool], acb]:
    """`body` in the form that `acb.integral` asks for."""
    steps = program(body)
    results = [NAN] * len(steps)
    moving: list[tuple[int, Callable[..., acb] | None, tuple[int, ...]]] = []
    for place, (node, _, operands) in enumerate(steps):
        if variable not in node.free_symbols:
            results[place] = acb(evaluator.value(node, values))
        elif node.op == "symbol":
            moving.append((place, None, operands))
        elif node.op in OPERATIONS and (operation := OPERATIONS[node.op].complex):
            moving.append((place, operation, operands))
        else:
            raise Inconclusive

    def function(z: acb, analytic: bool) -> acb:
        evaluator.budget.left -= 2 * len(moving)
        for place, op, operands in moving:
            result = op(*(results[i] for i in operands), analytic=analytic) if op else z
            if not result.is_finite():
                return NAN
            results[place] = result
        return results[-1]

    return function


def principal_value(evaluator: Evaluator, expr: Expr, values: Values) -> acb:
    """The value of `expr` with principal roots, powers and logarithms."""
    results: list[acb] = []
    for node, _, operands in program(expr):
        if node.op == "pow" and not results[operands[0]].real >= 0:
            # Many read (-8)^(1/3) as -2, so what may be an odd root refutes nothing.
            exponent = evaluator.value(node.args[1], values)
            if not isinstance(exponent, fmpq) or (exponent.q > 1 and exponent.q % 2):
                raise Inconclusive
        args, known = [results[i] for i in operands], OPERATIONS.get(node.op)
        if node.op in _PRINCIPAL:
            results.append(_PRINCIPAL[node.op](*args))
        elif known and known.complex and not known.kink:
            results.append(known.complex(*args, analytic=False))
        else:
            results.append(acb(evaluator.value(node, values)))
        if not results[-1].is_finite():
            raise Inconclusive
    return results[-1]
