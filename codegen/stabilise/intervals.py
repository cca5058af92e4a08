"""Formulas in doubles, on many points at once, and how far their rounding could take them.

An error that is measured may be small by luck. These intervals give each operation a whole unit in
the last place, and know that an overflow stands for any larger number. They only guide the search.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import Any

import numpy as np

from ...derivations.formula.claim import COMPARISONS, Relation
from ...derivations.formula.doubles import Doubles
from ...derivations.formula.expression import Expr, rational_value
from ..accuracy.contract import UNIT
from ..accuracy.doubles import LARGEST, SMALLEST, Floats, Mask
from ..accuracy.truth import distance
from ..targets.special_values import name_of
from .table import table

_SHORT, _LONG = 2.0**-42, 2.0**-28
_EXACT = ("symbol", "neg", "abs", "sign", "min", "max", "oo")


class Points:
    """Remembers the value of every subformula, since candidates share most of theirs."""

    def __init__(self, names: Sequence[str], rows: Floats) -> None:
        self.names, self.rows = names, rows
        columns = dict(zip(names, np.ascontiguousarray(rows.T), strict=True))
        self._value = Doubles(columns, unknown=self._called)
        self._ranges: dict[Expr, tuple[Any, Any]] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def only(self, chosen: Any) -> Points:
        return Points(self.names, self.rows[chosen])

    def values(self, formula: Expr) -> Floats:
        return np.broadcast_to(self._value(formula), len(self))

    def table(self, formulas: Sequence[Expr]) -> Floats:
        """A row of values for each formula."""
        found = np.empty((len(formulas), len(self)))
        for place, formula in enumerate(formulas):
            found[place] = self._value(formula)
        return found

    def holds(self, relations: Iterable[Relation]) -> Mask:
        found = np.ones(len(self), bool)
        for each in relations:
            found &= COMPARISONS[each.op](self._value(each.left), self._value(each.right))
        return found

    @np.errstate(all="ignore")
    def doubt(self, formula: Expr, truth: Floats | None = None) -> Floats:
        """The relative error that rounding could cause, in units of 2^-52."""
        value, (low, high) = self.values(formula), self._range(formula)
        value = value if truth is None else np.where(np.isnan(truth), value, truth)
        units: Floats = np.maximum(distance(low, value), distance(high, value)) / UNIT
        return np.maximum(units - _slack(formula), 0)

    @np.errstate(all="ignore")
    def condition(self, formula: Expr) -> Floats:
        """κ from difference quotients in doubles. It holds where the formula keeps some digits."""
        value, total = self.values(formula), np.zeros(len(self))

        def change(place: int, step: float) -> Floats:
            rows = self.rows.copy()
            rows[:, place] *= 1 + step
            moved = Points(self.names, rows).values(formula)
            found = np.minimum(distance(moved, value), 1)
            return np.where(np.isfinite(rows[:, place]) & ~np.isnan(moved), found, 0)

        for place in range(len(self.names)):
            short = np.maximum(change(place, _SHORT), change(place, -_SHORT))
            # Rounding blurs the short stride unless the slope is steep. At a jump, no digit counts.
            gentle = np.minimum(change(place, -_LONG) / _LONG, 2.0**20)
            steep = np.where(short > 0.01, LARGEST / 8, short / _SHORT)
            total += np.where(steep > 2.0**20, steep, gentle)
        return total

    @np.errstate(all="ignore")
    def is_zero(self, formula: Expr) -> Mask:
        """Exactly, and not by underflow or by cancellation."""
        return np.broadcast_to(_is_zero(*self._range(formula)), len(self))

    def _called(self, node: Expr) -> Any:
        return table()[node.name].double(*map(self._value, node.args))

    def _range(self, node: Expr) -> tuple[Any, Any]:
        if node not in self._ranges:
            self._ranges[node] = self._enclose(node)
        return self._ranges[node]

    def _enclose(self, node: Expr) -> tuple[Any, Any]:
        value = self._value(node)
        if (exact := rational_value(node)) is not None and np.isfinite(value):
            return (value, value) if Fraction(float(value)) == exact else _widened(value, value)
        ranges = [self._range(each) for each in node.args]
        corners = [value]
        if any(low is not high for low, high in ranges):
            ends = [(low,) if low is high else (low, high) for low, high in ranges]
            corners += [table()[name_of(node)].double(*corner) for corner in product(*ends)]
        low, high = reduce(np.fmin, corners), reduce(np.fmax, corners)
        if node.op in _EXACT:
            return low, high
        below, above = _widened(low, high)
        if node.op in ("add", "sub"):
            kept = np.maximum(abs(low), abs(high)) < SMALLEST
        elif node.op in ("log", "acos", "acosh"):
            kept = _is_zero(low, high)
        else:
            kept = (value == 0) & reduce(np.logical_or, (_is_zero(*x) for x in ranges), False)
            if node.op in ("mul", "div") and any(map(_is_power_of_two, node.args)):
                kept = kept | ((abs(value) >= SMALLEST) & (abs(value) <= LARGEST))
        return np.where(kept, low, below), np.where(kept, high, above)


def _slack(formula: Expr) -> float:
    """Intervals overstate most the many small errors of a product of roots that is then squared."""
    squares = (x.args[0] for x in formula.walk() if x.op == "pow" and x.args[1].name == "2")
    roots = {x for square in squares for x in square.walk() if x.op == "sqrt"}
    return min(3.0 * len(roots), 24.0)


def _is_zero(low: Any, high: Any) -> Any:
    return (low == 0) & (high == 0)


def _is_power_of_two(node: Expr) -> bool:
    return node.op == "number" and math.frexp(float(node.name))[0] == 0.5


def _widened(low: Any, high: Any) -> tuple[Any, Any]:
    """By one double each way. What has underflowed keeps its sign."""
    below = np.nextafter(low, np.where(np.signbit(low), np.minimum(low, -LARGEST), 0.0))
    above = np.nextafter(high, np.where(np.signbit(high), -0.0, np.maximum(high, LARGEST)))
    return below, above
