"""Look for inputs, within their rounding, at which a formula gives a printed number."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import TypeVar

from ...trusted.points.rounding import Rounded, rounding_interval

Number = TypeVar("Number", Fraction, float)
Value = TypeVar("Value")
Point = dict[str, Fraction]
_HAIR = Fraction(1, 2**100)  # of an interval's width


def carried(
    function: Callable[..., Value], *inputs: tuple[Number, Number, Number]
) -> list[tuple[tuple[Number, ...], Value]]:
    """The function at the inputs, each a value with its two ends; then at each corner."""
    points: list[tuple[Number, ...]] = [tuple(each[0] for each in inputs)]
    points += product(*(sorted({low, high}) for _, low, high in inputs))
    return [(point, function(*point)) for point in points]


def at_corners(rounded: Rounded) -> list[tuple[Point, Fraction | None]]:
    """At the inputs as printed, or else inside their domains; then just short of the ties."""
    spans = {}
    for name, (low, high) in rounded.box.items():
        domain = rounded.statement.scope.symbols[name].domain
        ties, hair = rounding_interval(rounded.inputs[name]), (high - low) * _HAIR
        middle = (low + high) / 2 or high / 2
        step = Fraction(low < high) if domain.integer else hair
        low += step * (low in ties or not (domain.low_closed or domain.integer))
        high -= step * (high in ties or not (domain.high_closed or domain.integer))
        printed = Fraction(rounded.inputs[name])
        is_inside = low <= printed <= high and (printed or not domain.nonzero)
        spans[name] = printed if is_inside else middle, low, high

    def named(values: Sequence[Fraction]) -> Point:
        return dict(zip(spans, values, strict=True))

    found = carried(lambda *values: value_at(rounded, named(values)), *spans.values())
    return [(named(at), value) for at, value in found]


def value_at(rounded: Rounded, point: Point) -> Fraction | None:
    found = rounded.over({name: (value, value) for name, value in point.items()})
    return found and (found[0] + found[1]) / 2


def candidates(
    rounded: Rounded, printed: str, known: list[tuple[Point, Fraction]]
) -> Iterator[Point]:
    """The known points that give the number, then one between two that straddle it."""
    low, high = rounding_interval(printed)
    yield from (point for point, value in known if low < value < high)
    below = next((point for point, value in known if value <= low), None)
    above = next((point for point, value in known if value >= high), None)
    symbols = rounded.statement.scope.symbols
    for _ in range(400):
        if below is None or above is None:
            return
        middle = {name: (below[name] + above[name]) / 2 for name in below}
        middle |= {n: Fraction(round(x)) for n, x in middle.items() if symbols[n].domain.integer}
        if middle in (below, above) or (value := value_at(rounded, middle)) is None:
            return
        if low < value < high:
            yield middle
            return
        below, above = (middle, above) if value <= low else (below, middle)


def without_final_zeros(printed: str) -> str:
    """2800 may have been rounded to hundreds, as 28e2."""
    digits = printed.rstrip("0")
    if digits == printed or not re.fullmatch(r"-?[0-9]+", digits):
        return printed
    return f"{digits}e{len(printed) - len(digits)}"
