"""Simulated fleets, and their true risk from the true parameters. No code of ours is used."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

_SCORES = np.linspace(-7, 7, 1401)
_SHARES = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


@dataclass(frozen=True)
class Fleet:
    """By default the 2018 paper's battery. The spreads but `diffusion` are standard deviations."""

    drift: float = 0.09
    diffusion: float = 0.015
    limit: float = 7.93
    drift_sd: float = 0.0
    start_sd: float = 0.0
    noise_sd: float = 0.0
    watched: float = 60.0
    steps: int = 10
    irregular: bool = False  # each unit is read at times of its own, and for a time of its own
    first: str = "noisy"  # or "exact"; or "zeroed", where it is subtracted from all the readings
    first_time: float = 0.0
    gamma: bool = False  # wear that only grows, by jumps, with the same mean and variance

    def simulate(self, random, units):
        """Columns of time, value and unit; and each unit's true last level and drift."""
        spans = np.ones((units, self.steps))
        if self.irregular:
            spans = random.uniform(0.2, 1.8, spans.shape) * random.uniform(0.7, 1.3, (units, 1))
        spans *= self.watched / self.steps
        spans = np.hstack([np.full((units, 1), self.first_time), spans])
        drifts = random.normal(self.drift, self.drift_sd, (units, 1))
        if self.gamma:
            jump = self.diffusion / self.drift
            gains = random.gamma(np.maximum(drifts, 1e-12) * spans / jump, jump)
        else:
            gains = random.normal(drifts * spans, np.sqrt(self.diffusion * spans))
        levels = random.normal(0, self.start_sd, (units, 1)) + gains.cumsum(axis=1)
        noise = random.normal(0, self.noise_sd, levels.shape)
        if self.first == "exact":
            noise[:, 0] = 0
        if self.first == "zeroed":
            noise -= noise[:, :1].copy()
        names = np.repeat(np.arange(units), self.steps + 1)
        columns = spans.cumsum(axis=1).ravel(), (levels + noise).ravel(), names
        return columns, (levels[:, -1], drifts[:, 0])

    def risk(self, time):
        """That a new unit has crossed the limit by this age."""
        if not self.start_sd:
            return float(self.unit_risk(time, self.limit, self.drift, self.drift_sd))
        distances = self.limit - self.start_sd * _SCORES
        return float(_SHARES @ self.unit_risk(time, distances, self.drift, self.drift_sd))

    def unit_risk(self, time, distance, drift, drift_sd=0.0):
        time, room = np.maximum(time, 1e-300), np.maximum(distance, 1e-300)
        if self.gamma:
            jump, drifts = self.diffusion / self.drift, drift + drift_sd * _SCORES[::20]
            shapes = np.multiply.outer(time, np.maximum(drifts, 1e-12)) / jump
            tails = special.gammaincc(shapes, np.asarray(room)[..., None] / jump)
            return tails @ _SHARES[::20] / _SHARES[::20].sum()
        a, variance = self.diffusion, drift_sd**2
        size = np.sqrt(a * time + variance * time**2) + 1e-150
        risk = special.ndtr((drift * time - room) / size)
        if a:
            mirror = (room + drift * time + 2 * variance * room * time / a) / size
            strength = 2 * room * (drift + variance * room / a) / a
            risk = risk + np.exp(np.minimum(strength + special.log_ndtr(-mirror), 0))
        return np.where(distance > 0, np.minimum(risk, 1), 1)

    @cached_property
    def life(self):
        """At a risk of 1%, for someone who knows the parameters."""
        middle = self.limit / self.drift
        return optimize.brentq(lambda time: self.risk(time) - 0.01, 1e-6 * middle, 2 * middle)


@dataclass(frozen=True)
class Pumps:
    """The pump paper's efficiency. `kept` is the correlation between two scores of one unit."""

    kept: float = 0.99
    followed: bool = True  # else each reading is of another unit
    irregular: bool = False
    own_rates: bool = False  # a unit's rate is independent of its start, so the spread is curved
    limit = 0.75

    def simulate(self, random, units):
        time = np.tile(np.linspace(0, 1000, 5), (units, 1))
        if self.irregular:
            time = np.clip(time + random.uniform(-100, 100, time.shape), 0, None)
        start, rate = random.normal(size=(2, units, 1))
        steady = 0.02 * start + 1.2e-5 * time * (rate if self.own_rates else start)
        fresh = self._sd(time) * random.normal(size=time.shape)
        value = 0.915 - 6.2e-5 * time + np.sqrt(self.kept) * steady + np.sqrt(1 - self.kept) * fresh
        names = np.repeat(np.arange(units), 5) if self.followed else np.arange(time.size)
        return time.ravel(), value.ravel(), names

    def _sd(self, time):
        return (np.hypot if self.own_rates else np.add)(0.02, 1.2e-5 * time)

    def risk(self, time):
        return special.ndtr((self.limit - 0.915 + 6.2e-5 * time) / self._sd(time))

    @cached_property
    def life(self):
        return optimize.brentq(lambda time: self.risk(time) - 0.01, 0, 1e4)
