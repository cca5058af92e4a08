"""Evaluate a formula tree at a point.

`Evaluator` does algebra and finite sums, rigorously. Calculus is left to its two subclasses:
`Encloser` is rigorous, and the search's `Estimator` shares no rule with the proofs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx, fmpq

from ....formula.balls import (
    EXACT_BITS,
    Divergent,
    Inconclusive,
    Undefined,
    Value,
    is_infinite,
    midpoint,
    rational,
    whole,
)
from ....formula.claim import Relation
from ....formula.expression import BINDERS, ONE, Expr, apply
from ....formula.operations import OPERATIONS

Values = Mapping[str, Value]
Function = Callable[[Value], Value]

CALCULUS = ("diff", "integral", "limit")
MOST_TERMS = 3000
_BLOCKS = 200
_COSTS = {"Phi_inv": 60, "Phi": 5, "erf": 4, "erfc": 4, "Gamma": 3}  # in multiplications
_ARITHMETIC = ("add", "sub", "mul", "div")


class NotFinite(Divergent):
    """An integral is infinite or has no value, and it is not known which."""


class Instruction(NamedTuple):
    node: Expr
    operation: Callable[..., Value] | None  # None for symbols and calculus
    operands: tuple[int, ...]


@lru_cache(maxsize=4096)
def program(expr: Expr) -> tuple[Instruction, ...]:
    """Each distinct subformula once, operands first. Calculus counts as a leaf."""
    places: dict[Expr, int] = {}
    steps: list[Instruction] = []

    def visit(node: Expr) -> int:
        if node.op == "sub" and node.args[0] == ONE and node.args[1].op in ("Phi", "erf"):
            # An upper tail, which the subtraction would lose.
            x = node.args[1].args[0]
            return visit(apply("Phi", -x) if node.args[1].op == "Phi" else apply("erfc", x))
        if node not in places:
            operation = OPERATIONS[node.op].enclose if node.op in OPERATIONS else None
            operands = tuple(map(visit, node.args)) if operation else ()
            if node.op == "number":
                operation = _constant(rational(Fraction(node.name)))
            places[node] = len(steps)
            steps.append(Instruction(node, operation, operands))
        return places[node]

    visit(expr)
    return tuple(steps)


_Steps = list[tuple[int, Instruction]]


@lru_cache(maxsize=1024)
def _split(body: Expr, name: str) -> tuple[_Steps, _Steps, list[int]]:
    """The steps that do not depend on `name`, those that do, and which of the first may be
    rounded to balls because only arithmetic uses them."""
    steps = list(enumerate(program(body)))
    moving = [step for step in steps if name in step[1].node.free_symbols]
    fixed = [step for step in steps if name not in step[1].node.free_symbols]
    exact = {i for _, step in moving if step.node.op not in _ARITHMETIC for i in step.operands}
    used = {i for _, step in moving for i in step.operands}
    return fixed, moving, [place for place, _ in fixed if place in used - exact]


def _constant(value: Value) -> Callable[[], Value]:
    return lambda: value


@lru_cache(maxsize=4096)
def is_algebraic(expr: Expr) -> bool:
    """Whether plain ball arithmetic evaluates it."""
    return not expr.has(*CALCULUS, "root") and not any(
        bound.has("oo") for node in expr.walk() if node.op in BINDERS for bound in node.args[2:]
    )


def is_cheap(relation: Relation) -> bool:
    """Whether a point costs microseconds: no quadrature, no limit and no infinite sum."""
    binders = (node for node in relation.gap.walk() if node.op in BINDERS)
    return all(is_algebraic(node.with_args(node.args[1], *node.args[1:])) for node in binders)


class Budget:
    """Work is counted in operations, not seconds, so that verdicts repeat on any machine.

    An operation on long numbers counts as several.
    """

    def __init__(self, operations: int) -> None:
        self.left = operations

    def spend(self, operations: int) -> None:
        self.left -= operations * (1 + ctx.prec // 400)
        if self.left < 0:
            raise Inconclusive


class Evaluator:
    """Evaluates at flint's current precision. Calculus aims at `bits` correct bits."""

    def __init__(self, bits: int = 53, budget: Budget | None = None) -> None:
        self.bits = bits
        self.budget = budget or Budget(1_000_000)

    def value(self, expr: Expr, values: Values) -> Value:
        return self.trace(expr, values)[-1]

    def trace(self, expr: Expr, values: Values) -> list[Value]:
        """The value of each instruction of `program(expr)`."""
        steps = program(expr)
        results: list[Value] = [None] * len(steps)
        self.budget.spend(len(steps) + 1)
        self._run(enumerate(steps), values, results)
        return results

    def function(self, body: Expr, variable: Expr, values: Values, exact: bool = True) -> Function:
        """`body` as a function of one variable. What does not depend on it is evaluated once.

        Without `exact`, it is quicker on balls, and rounds even on rationals.
        """
        fixed, moving, roundable = _split(body, variable.name)
        results: list[Value] = [None] * (len(fixed) + len(moving))
        self.budget.spend(len(fixed))
        self._run(fixed, values, results)
        for place in () if exact else roundable:
            results[place] = arb(results[place])
        inner, cost = dict(values), sum(_COSTS.get(step.node.op, 1) for _, step in moving) + 1

        def evaluate(x: Value) -> Value:
            inner[variable.name] = x
            self.budget.spend(cost)
            self._run(moving, inner, results)
            return results[-1]

        return evaluate

    def _run(
        self, steps: Iterable[tuple[int, Instruction]], values: Values, results: list[Value]
    ) -> None:
        for place, (node, operation, operands) in steps:
            try:
                if operation is None:
                    leaf = node.op == "symbol"
                    results[place] = values[node.name] if leaf else self._bound(node, values)
                elif len(operands) == 2:
                    results[place] = operation(results[operands[0]], results[operands[1]])
                elif len(operands) == 1:
                    results[place] = operation(results[operands[0]])
                else:
                    results[place] = operation(*(results[i] for i in operands))
            except Undefined as error:
                error.node = error.node or node
                raise

    def _bound(self, node: Expr, values: Values) -> Value:
        if node.op == "at":
            body, variable, where = node.args
            return self.value(body, {**values, variable.name: self.value(where, values)})
        if node.op in ("sum", "product"):
            low, high = (self.value(bound, values) for bound in node.args[2:])
            if not (is_infinite(low) or is_infinite(high)):
                return self._finite(node, values, whole(low), whole(high))
        return self.calculus(node, values)

    def _finite(self, node: Expr, values: Values, low: int | None, high: int | None) -> Value:
        # Conventions differ on a range that runs backwards, so it has no value here.
        if low is None or high is None or high < low - 1:
            raise Undefined(on_edge=False)
        if high - low > MOST_TERMS:
            return self._long_sum(node, values, low, high)
        total = fmpq(int(node.op == "product"))
        if high >= low:
            term = self.function(node.args[0], node.args[1], values)
            for k in range(low, high + 1):
                total = total + term(fmpq(k)) if node.op == "sum" else total * term(fmpq(k))
                if isinstance(total, fmpq) and total.height_bits() > EXACT_BITS:
                    total = arb(total)
        return total

    def _long_sum(self, node: Expr, values: Values, low: int, high: int) -> Value:
        """A crude enclosure, by blocks of terms that grow in length."""
        if node.op != "sum" or not is_algebraic(node.args[0]):
            raise Inconclusive
        term = self.function(node.args[0], node.args[1], values)
        growth = arb(high - low).log() / _BLOCKS
        starts = {low + int(midpoint((k * growth).exp())) for k in range(_BLOCKS)}
        blocks = pairwise(sorted({low, high + 1, *starts}))
        return sum((b - a) * term(arb(a).union(arb(b - 1))) for a, b in blocks)

    def calculus(self, node: Expr, values: Values) -> Value:
        """The value of a derivative, an integral, a limit or an infinite sum or product."""
        raise Inconclusive
