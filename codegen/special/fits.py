"""Fits for languages whose library has no Phi_inv, no erf, no Gamma, or only a slow Phi.

They are made here from Arb's values, and held against Arb between the nodes before they are used.
The three ranges of Phi_inv and their variables are Wichura's (Algorithm AS 241, 1988).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from flint import arb, arb_mat, arb_poly, ctx

from ..errors import NotProved

LARGEST_ERROR = 2.0**-54
_NODES, _CHECKS, _PASSES, _BITS = 48, 400, 4, 512


@dataclass(frozen=True)
class Fit:
    """numerator(x)/denominator(x), highest powers first."""

    numerator: tuple[float, ...]
    denominator: tuple[float, ...]
    error: float  # the largest relative error found, before rounding to doubles


def _centre(x: arb) -> arb:
    """Phi_inv(1/2 + q)/q, where x = 0.180625 - q^2."""
    q = (arb(0.180625) - x).sqrt()
    return arb(2).sqrt() * (2 * q).erfinv() / q


def _tail(shift: float) -> Callable[[arb], arb]:
    """-Phi_inv(p), where x = sqrt(-log(p)) - shift."""
    return lambda x: arb(2).sqrt() * (2 * (-((x + shift) ** 2)).exp()).erfcinv()


def _small_erf(x: arb) -> arb:
    """erf(s)/s, where x = s^2."""
    return x.sqrt().erf() / x.sqrt()


def _small_log_gamma(x: arb) -> arb:
    """log(Gamma(1 + x))/(x (x - 1))."""
    return (1 + x).lgamma() / (x * (x - 1))


# Each function, the end of its range from 0, and the degree of numerator and denominator.
_RANGES: dict[str, tuple[Callable[[arb], arb], float, int]] = {
    "QUANTILE_CENTRE": (_centre, 0.180625, 8),
    "QUANTILE_TAIL": (_tail(1.6), 3.4, 8),
    "QUANTILE_FAR_TAIL": (_tail(5.0), 22.5, 8),
    "SMALL_ERF": (_small_erf, 1.0, 5),
    "SMALL_LOG_GAMMA": (_small_log_gamma, 1.0, 7),
}
NAMES = tuple(_RANGES)


def _nodes(end: float, count: int) -> list[arb]:
    return [end * (1 - (arb(2 * k + 1) / (2 * count)).cos_pi()) / 2 for k in range(count)]


@cache
def fit(name: str) -> Fit:
    """Least squares in the relative error, reweighted by the last pass's denominator."""
    function, end, degree = _RANGES[name]
    with ctx.workprec(128):
        points = [(x.mid(), function(x.mid()).mid()) for x in _nodes(end, _NODES)]
        checks = [(x, function(x)) for x in _nodes(end, _CHECKS)]
    with ctx.workprec(_BITS):
        above = below = arb_poly([1])
        for _ in range(_PASSES):
            rows, sides = [], []
            for x, y in points:
                powers = [x**power / below(x) for power in range(degree + 1)]
                rows.append([each / y for each in powers] + [-each for each in powers[1:]])
                sides.append([powers[0]])
            design = arb_mat(rows).mid()
            found = (design.transpose() * design).solve(design.transpose() * arb_mat(sides).mid())
            solution = found.mid().entries()
            above, below = arb_poly(solution[: degree + 1]), arb_poly([1, *solution[degree + 1 :]])
        errors = [abs(above(x) / below(x) / y - 1) for x, y in checks]
        error = max(float(each.upper()) for each in errors)
        if not all(each < LARGEST_ERROR for each in errors):
            raise NotProved(f"the fit {name} is off by {error:.2g}")
    return Fit(_doubles(above), _doubles(below), error)


@cache
def normal_tail_pieces() -> tuple[float, ...]:
    """For each k up to 48, the polynomial of degree 8 in d that interpolates Phi(-k/16 - d)."""
    table: list[float] = []
    with ctx.workprec(192):
        nodes, checks = ([x - 1 / 32 for x in _nodes(1 / 16, count)] for count in (9, 16))
        for piece in range(49):
            tails = [[_normal_tail(d + piece / 16) for d in each] for each in (nodes, checks)]
            found = arb_poly.interpolate(nodes, tails[0])
            pairs = zip(checks, tails[1], strict=True)
            if not all(abs(found(d) / tail - 1) < LARGEST_ERROR for d, tail in pairs):
                raise NotProved(f"the fit of Phi near {-piece / 16} is not close enough")
            # A coefficient that is 0 by symmetry must not be printed as noise.
            table += [0.0 if abs(each) < 1e-30 else each for each in _doubles(found)]
    return tuple(table)


def _normal_tail(x: arb) -> arb:
    return (x / arb(2).sqrt()).erfc() / 2


def _doubles(polynomial: arb_poly) -> tuple[float, ...]:
    return tuple(float(each) for each in reversed(polynomial.coeffs()))
