"""Hold a formula against a printed number, with its printed inputs carried as intervals.

`0.042` stands for every value between 0.0415 and 0.0425. The ends themselves are ties, which may
round either way: they never reproduce a number, and never contradict one.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from flint import arb, ctx

from ....formula.balls import Divergent, Inconclusive, Undefined, midpoint, rational
from ....formula.claim import Domain
from ....formula.expression import Expr, number, rational_value
from ..proof import Statement
from .advice import Advice
from .enclose import Encloser
from .region import Place, lies_inside

Interval = tuple[Fraction, Fraction]
Box = Mapping[str, Interval]
_MOST_BOXES = 4000


def rounding_interval(printed: str) -> Interval:
    half = Fraction(10) ** int(Decimal(printed).as_tuple().exponent) / 2
    return Fraction(printed) - half, Fraction(printed) + half


def possible_values(printed: str, domain: Domain) -> Interval:
    """It holds all the values that round to the number and lie in the domain."""
    low, high = rounding_interval(printed)
    low = low if (end := rational_value(domain.low)) is None else max(low, end)
    high = high if (end := rational_value(domain.high)) is None else min(high, end)
    return (Fraction(math.ceil(low)), Fraction(math.floor(high))) if domain.integer else (low, high)


@dataclass(frozen=True)
class Rounded:
    """A formula, whose every symbol has a printed value."""

    statement: Statement
    inputs: Mapping[str, str]
    advice: Advice

    @property
    def box(self) -> Box:
        symbols = self.statement.scope.symbols
        return {n: possible_values(text, symbols[n].domain) for n, text in self.inputs.items()}

    def over(self, box: Box) -> Interval | None:
        """An enclosure of the formula's values, if ball arithmetic finds one."""
        assert isinstance(self.statement.subject, Expr)
        with suppress(Divergent, Inconclusive, Undefined), ctx.workprec(500):
            values = {
                name: rational(low) if low == high else arb(rational(low)).union(rational(high))
                for name, (low, high) in box.items()
            }
            ball = Encloser(100, advice=self.advice).value(self.statement.subject, values)
            ends = (ball.lower(), ball.upper()) if isinstance(ball, arb) else (ball, ball)
            return midpoint(ends[0]), midpoint(ends[1])
        return None

    def admits(self, point: Mapping[str, Fraction]) -> bool:
        """Whether the values round to the inputs, lie in their domains and satisfy `given`."""
        intervals = {name: rounding_interval(text) for name, text in self.inputs.items()}
        place = Place({name: number(value) for name, value in point.items()})
        return all(low < point[name] < high for name, (low, high) in intervals.items()) and (
            lies_inside(self.statement, place, self.advice, set())
        )

    def reproduces(self, printed: str, point: Mapping[str, Fraction]) -> bool:
        low, high = rounding_interval(printed)
        found = self.over({name: (value, value) for name, value in point.items()})
        return found is not None and low < found[0] and found[1] < high and self.admits(point)

    def excludes(self, printed: str) -> bool:
        """Show that no inputs give the number, halving the box until each part misses it."""
        low, high = rounding_interval(printed)
        pending = deque([(self.box, 0)])
        for _ in range(_MOST_BOXES):
            part, splits = pending.popleft()
            if (found := self.over(part)) is None or not (found[1] < low or high < found[0]):
                if not (names := [name for name, (a, b) in part.items() if a < b]):
                    return False
                name = names[splits % len(names)]
                a, b = part[name]
                halves = (a, (a + b) / 2), ((a + b) / 2, b)
                pending += (({**part, name: half}, splits + 1) for half in halves)
            if not pending:
                return True
        return False
