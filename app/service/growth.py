"""Each growth law is the constant-drift model in a state and on a clock of its own."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wearproof.generated import exponential, paris, power_law

from .readings import Floats


class Law(NamedTuple):
    equation: str
    exponents: tuple[float, float] | None = None  # the range in which an exponent is sought
    positive: bool = False  # whether wear must be positive


LAWS = {
    "linear": Law("dz/dt = c"),
    "exponential": Law("dz/dt = c z", positive=True),
    "power": Law("dz/dt = c t^(α−1)", exponents=(0.02, 10)),
    "paris": Law("dz/dt = c z^(m/2)", exponents=(0, 16), positive=True),
}


@dataclass(frozen=True)
class Growth:
    model: str
    start: float  # the level at which the state is 0
    exponent: float | None = None

    @property
    def _paris_exponent(self) -> float:
        return {"exponential": 2.0, "paris": self.exponent}.get(self.model) or 0.0

    def state(self, wear: ArrayLike) -> Floats:
        levels = np.asarray(wear, np.float64)
        if not LAWS[self.model].positive:
            return levels - self.start
        if self._paris_exponent == 2:
            return np.asarray(exponential.state(levels, self.start))
        return np.asarray(paris.state(levels, self.start, self._paris_exponent))

    def value(self, state: Floats, limit: float) -> Floats:
        """The level at each state, looked up closely enough for a plot."""
        if not LAWS[self.model].positive:
            return state + self.start
        ratios = np.exp(np.linspace(-3, 3, 3001) * max(abs(np.log(limit / self.start)), 0.1))
        states = self.state(self.start * ratios)
        known = np.isfinite(states)
        return np.asarray(self.start * np.interp(state, states[known], ratios[known]))

    def log_stretch(self, wear: Floats) -> float:
        """What the change of state adds to the log-likelihood of these readings."""
        if not LAWS[self.model].positive:
            return 0.0
        if self._paris_exponent == 2:
            return float(np.log(exponential.state_slope(wear)).sum())
        return float(np.log(paris.state_slope(wear, self._paris_exponent)).sum())

    def clock(self, time: ArrayLike) -> Floats:
        if self.model == "power" and self.exponent:
            return np.asarray(power_law.clock(time, self.exponent))
        return np.asarray(time, np.float64)

    def elapsed(self, span: ArrayLike, since: ArrayLike) -> Floats:
        """The time in which the clock, from time `since`, advances by `span`."""
        if self.model == "power" and self.exponent:
            until = power_law.age(self.clock(since) + np.asarray(span), self.exponent)
            return np.asarray(np.maximum(until - np.asarray(since), 0))
        return np.asarray(span, np.float64)
