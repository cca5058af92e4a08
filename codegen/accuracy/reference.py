"""A function's true value and condition number, from its definition."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import TypeAlias

from mpmath import mp, mpf

from .quadrature import DIGITS, NUDGE, WORKING_DIGITS, NoConvergence, Real

Argument: TypeAlias = float | tuple[float, ...]  # a tuple is a sequence of measurements
Points: TypeAlias = Callable[[Random], Mapping[str, Argument]]

_NEWTON_STEPS = 8


@dataclass(frozen=True)
class Exact:
    value: str  # a decimal, "inf" or "-inf"
    condition: float  # κ = Σ |x ∂f/∂x / f|


@dataclass(frozen=True)
class Value:
    """A function that its definition gives directly. The callables take mpmath numbers."""

    method: str  # the definition, in a sentence
    function: Callable[..., Real]
    points: Points  # draws one point of the range in which accuracy is promised
    domain: Callable[..., bool]  # where the definition applies; limits at its edges are left out
    share: float = 1.0  # of the usual number of points: less, for a costly and simple function

    def exact(self, arguments: Sequence[Argument], guess: float = math.nan) -> Exact:
        with mp.workdps(WORKING_DIGITS):
            point = _precise(arguments)
            value = mpf(self.function(*point))
            return _exact(value, _sensitivity(self.function, point, value))


@dataclass(frozen=True)
class Root:
    """A function defined by an equation: `residual(value, *arguments)` is zero.

    The residual should be relative, such as a difference of logarithms. Where the equation has
    no solution but the function has a value, such as 0 or infinity, `settled` gives it.
    """

    method: str
    residual: Callable[..., Real]
    points: Points
    domain: Callable[..., bool]
    settled: Callable[..., Real | None] | None = None
    share: float = 1.0

    def exact(self, arguments: Sequence[Argument], guess: float = math.nan) -> Exact:
        """Put `guess` back into the equation, and correct it by Newton's method."""
        with mp.workdps(WORKING_DIGITS):
            point = _precise(arguments)
            if self.settled and (value := self.settled(*point)) is not None:
                return _exact(mpf(value), 0)
            if guess == math.inf and self._is_beyond_doubles(point):
                return _exact(mp.inf, 0)
            if not math.isfinite(guess):
                raise NoConvergence(f"{guess} does not solve the defining equation")
            return self._solve(mpf(guess), point)

    def _is_beyond_doubles(self, point: list[Real]) -> bool:
        """At the largest double the residual is still shrinking toward 0."""
        near, far = (self.residual(mpf(sys.float_info.max) / each, *point) for each in (2, 1))
        return bool(near * far > 0 and abs(far) < abs(near))

    def _solve(self, root: Real, point: list[Real]) -> Exact:
        for _ in range(_NEWTON_STEPS):
            miss = self.residual(root, *point)
            step = (root or 1) * NUDGE
            slope = (self.residual(root + step, *point) - miss) / step
            if not (isinstance(slope, mpf) and slope and mp.isfinite(slope)):
                break
            correction = miss / slope
            # What is left after this correction is about 1e-10 of it.
            if abs(miss) < 1e-10 and abs(correction) <= 1e-10 * abs(root):
                spread = _sensitivity(partial(self.residual, root), point, miss)
                return _exact(root - correction, spread / abs(slope))
            root -= correction
        raise NoConvergence("the value is far from solving the defining equation")


Reference: TypeAlias = Value | Root


def _precise(arguments: Sequence[Argument]) -> list[Real]:
    return [_precise(each) if isinstance(each, tuple) else mpf(each) for each in arguments]


def _sensitivity(function: Callable[..., Real], point: list[Real], value: Real) -> Real:
    """Σ |x ∂f/∂x| over the numbers in `point`."""
    if not mp.isfinite(value):
        return mpf(0)
    return mp.fsum(abs(function(*moved) - value) for moved in _nudged(point)) / NUDGE


def _nudged(point: list[Real]) -> Iterator[list[Real]]:
    for index, each in enumerate(point):
        for moved in _nudged(each) if isinstance(each, list) else [each * (1 + NUDGE)]:
            yield [*point[:index], moved, *point[index + 1 :]]


def _exact(value: Real, sensitivity: Real) -> Exact:
    condition = float(sensitivity / abs(value)) if value else 0.0
    return Exact(mp.nstr(value, DIGITS).lstrip("+"), condition)
