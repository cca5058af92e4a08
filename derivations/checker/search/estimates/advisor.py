"""The search, as the trusted part sees it: it plans proofs, and advises on enclosures."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx

from ....formula.balls import Inconclusive, Value, rational
from ....formula.expression import Expr
from ...trusted.points.enclose import Encloser
from ...trusted.points.evaluate import Evaluator, Function, Values
from ..proofs.planner import ProofSearch
from .estimator import Estimator, breakpoints
from .quadrature import integrate


@dataclass(frozen=True)
class Advisor(ProofSearch):
    def at(self, point: Mapping[str, Expr]) -> Advisor:
        return Advisor(tuple(hint.substitute(point) for hint in self.hints))

    def cuts(self, evaluator: Evaluator, integral: Expr, values: Values) -> list[Value]:
        return breakpoints(evaluator, integral, values)[1:-1]

    def size(self, function: Function, low: Value, high: Value) -> arb:
        return integrate(lambda x: abs(function(x)), low, high, 4)

    def root(self, node: Expr, values: Values) -> Value:
        return Estimator(200).value(node, values)


def enclose(expr: Expr, point: Mapping[str, Fraction], digits: int = 30) -> arb:
    """A ball around the value of an expanded formula, good to `digits` if that is in reach."""
    values = {name: rational(value) for name, value in point.items()}
    bits = digits * 10 // 3 + 16
    for remaining in reversed(range(5)):
        try:
            with ctx.workprec(bits + 32):
                found = arb(Encloser(bits, advice=Advisor()).value(expr, values))
            if not remaining or found.rel_accuracy_bits() > digits * 10 // 3:
                break
        except Inconclusive:
            if not remaining:
                raise
        bits *= 2
    return found
