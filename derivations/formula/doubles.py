"""Evaluate a formula in doubles, as it is written. No verdict rests on this."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .expression import Expr
from .operations import OPERATIONS


class NotComputable(ArithmeticError):
    """The formula holds an operation that has no numeric meaning here."""


def _refuse(node: Expr) -> Any:
    raise NotComputable(f"`{node.name or node.op}` cannot be typed in as it stands")


class Doubles:
    """Call it on formulas. It computes each subformula once, on numbers or NumPy arrays.

    The result of each operation passes through `then`. `unknown` gives the value of whatever is
    neither an operation nor among `values`, such as an integral.
    """

    def __init__(
        self,
        values: Mapping[str, Any],
        then: Callable[[Any], Any] = np.asarray,
        unknown: Callable[[Expr], Any] = _refuse,
    ) -> None:
        self._values, self._then, self._unknown = values, then, unknown
        self._done: dict[Expr, Any] = {}

    def __call__(self, formula: Expr) -> Any:
        with np.errstate(all="ignore"):
            return self._value(formula)

    def _value(self, node: Expr) -> Any:
        if node not in self._done:
            if node.op == "number":
                value: Any = np.float64(node.name)
            elif node.op == "symbol" and node.name in self._values:
                value = np.asarray(self._values[node.name], dtype=np.float64)
            elif operation := OPERATIONS.get(node.op):
                value = operation.double(*map(self._value, node.args))
                value = self._then(value) if node.args else value
            else:
                value = self._unknown(node)
            self._done[node] = value
        return self._done[node]


def in_doubles(
    formula: Expr, values: Mapping[str, Any], then: Callable[[Any], Any] = np.asarray
) -> Any:
    """What typing the formula into a program or a spreadsheet gives, rounding and all."""
    return Doubles(values, then)(formula)
