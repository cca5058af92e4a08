"""The growth laws: the wear's state is normal, with a mean and a variance that follow a clock.

State and clock are found by quadrature of the law's own rate.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from typing import cast

from mpmath import mp

from ..laws import Law, decades, gaussian_law, lifetime_references
from ..quadrature import Integrand, Real, integral
from ..reference import Reference, Root, Value
from . import wiener
from .wiener import LAW, all_positive

_SHARE = 0.25  # they are the papers' law once more, at the cost of a second integral

Point = dict[str, float]

_kernel = cast(Value, wiener.REFERENCES["wiener.wear_density"]).function


def _power(power: Real) -> Integrand:
    return lambda x: x**power


def _state(wear: Real, start: Real, exponent: Real = 2) -> Real:
    """The time from `start` to `wear` at the rate wear^(exponent/2)."""
    return integral(_power, [-mp.mpf(exponent) / 2], start, wear, positive=True)


def _clock(time: Real, exponent: Real) -> Real:
    return integral(_power, [exponent - 1], 0, time, positive=True, near=time)


@dataclass(frozen=True)
class _Crack:
    """A law of the state. Without an exponent of its own, it is exponential growth."""

    exponent: Callable[[Random], Point]

    def lengths(self, random: Random) -> tuple[float, Point]:
        """A length, and the arguments that follow it."""
        start = decades(random, -6, 6)
        growth = random.choice((1 + decades(random, -6, 0), decades(random, 0.1, 3)))
        return start * growth, {"start": start, **self.exponent(random)}

    def timed(self, random: Random) -> Point:
        """A point of the papers' law, rescaled so that its limit is the state of ours."""
        limit, rest = self.lengths(random)
        power = 1 - rest.get("exponent", 2) / 2
        size = abs(limit**power - rest["start"] ** power) / abs(power) if abs(power) > 1e-6 else 0
        base = wiener.timed(random)
        scale = (size or math.log(limit / rest["start"])) / base["limit"]
        scaled = {"drift": base["drift"] * scale, "diffusion": base["diffusion"] * scale**2}
        return {"time": base["time"], **scaled, "limit": limit, **rest}

    def references(self, module: str) -> dict[str, Reference]:
        def wear_density(wear: Real, time: Real, drift: Real, diffusion: Real, *law: Real) -> Real:
            state = _state(wear, *law)
            return _kernel(state, time, drift, diffusion) * _slope(wear, *law[1:])

        def states(random: Random) -> Point:
            wear, rest = self.lengths(random)
            shorter = rest["start"] ** 2 / wear
            return {"wear": random.choice((wear, wear, shorter)), **rest}

        def is_law(start: Real, exponent: Real = 0) -> bool:
            return bool(start > 0 and exponent != 2)

        law = gaussian_law(lambda t, b, a, *lengths: (b * t, a * t, _state(*lengths)))
        return {
            **_lifetime(
                module,
                law,
                self.timed,
                lambda b, a, limit, *law: all_positive(b, a, limit - law[0]) and is_law(*law),
            ),
            f"{module}.wear_density": Value(
                "the Gaussian kernel at the state, found by quadrature, over the rate",
                wear_density,
                lambda random: _at_limit(self.timed(random)),
                lambda *point: all_positive(*point[:4]) and is_law(*point[4:]),
                _SHARE,
            ),
            f"{module}.state": Value(
                "quadrature of the reciprocal of the rate",
                _state,
                states,
                lambda wear, *law: wear > 0 and is_law(*law),
                _SHARE,
            ),
            f"{module}.state_slope": Value(
                "the reciprocal of the rate",
                _slope,
                lambda random: {"wear": decades(random, -6, 6), **self.exponent(random)},
                is_law,
            ),
        }


def _slope(wear: Real, exponent: Real = 2) -> Real:
    return 1 / mp.sqrt(wear) ** exponent


def _paris_exponent(random: Random) -> Point:
    near_two = 2 + decades(random, -12, -1) * random.choice((-1, 1))
    return {"exponent": random.choice((random.uniform(0, 8), random.uniform(2, 4), near_two))}


def _at_limit(point: Point) -> Point:
    return {"wear": point.pop("limit"), **point}


def _lifetime(
    module: str, law: Law, timed: Callable[[Random], Point], domain: Callable[..., bool]
) -> dict[str, Reference]:
    def parameters(random: Random) -> Point:
        return {name: value for name, value in timed(random).items() if name != "time"}

    every = lifetime_references(module, law, timed=timed, parameters=parameters, domain=domain)
    names = (f"{module}.{name}" for name in ("lifetime_density", "reliability", "life"))
    return {name: replace(every[name], share=_SHARE) for name in names}


def _aged(random: Random) -> Point:
    """A point of the papers' law, at the age when the clock shows its time."""
    while True:
        base, exponent = wiener.timed(random), decades(random, -0.7, 0.7)
        if 1e-50 < (age := (exponent * base["time"]) ** (1 / exponent)) < 1e50:
            return {**base, "time": age, "exponent": exponent}


def _with_exponent(name: str) -> Callable[[Random], Point]:
    return lambda random: {name: decades(random, -9, 9), "exponent": decades(random, -1, 1)}


# By Leibniz's rule, the clock's derivative is its integrand.
_AGEING = Law(
    lambda t, b, a, limit, alpha: LAW.tails(_clock(t, alpha), b, a, limit),
    lambda t, b, a, limit, alpha: LAW.density(_clock(t, alpha), b, a, limit) * _power(alpha - 1)(t),
)

REFERENCES: dict[str, Reference] = {
    **_Crack(lambda _: {}).references("exponential"),
    **_Crack(_paris_exponent).references("paris"),
    **_lifetime("power_law", _AGEING, _aged, all_positive),
    "power_law.wear_density": Value(
        "the Gaussian kernel, at the clock's reading found by quadrature",
        lambda wear, t, b, a, alpha: _kernel(wear, _clock(t, alpha), b, a),
        lambda random: _at_limit(_aged(random)),
        lambda wear, *rest: all_positive(*rest),
        _SHARE,
    ),
    "power_law.clock": Value(
        "quadrature of the rate", _clock, _with_exponent("time"), all_positive, _SHARE
    ),
    "power_law.age": Root(
        "the age put back into the quadrature of the rate",
        lambda age, clock, alpha: mp.log(_clock(age, alpha) / clock) if age > 0 else mp.nan,
        _with_exponent("clock"),
        all_positive,
        share=_SHARE,
    ),
}
