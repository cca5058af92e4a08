"""What the rigorous evaluation asks of the search. Wrong advice can only widen a ball."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol

from flint import arb

from ....formula.balls import Value
from ....formula.expression import Expr
from ..check import Planner
from .evaluate import Evaluator, Function, Values


class Advice(Planner, Protocol):
    def __hash__(self) -> int: ...

    def at(self, point: Mapping[str, Expr]) -> Advice:
        """The advice for formulas in which these symbols have their values."""

    def cuts(self, evaluator: Evaluator, integral: Expr, values: Values) -> list[Value]:
        """Where to cut the range."""

    def size(self, function: Function, low: Value, high: Value) -> arb:
        """About how large the integral of the function's magnitude is."""

    def root(self, node: Expr, values: Values) -> Value:
        """About where the solution lies."""
