"""Scan many points in floating point, to suggest a few for ball arithmetic. Nothing is trusted."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ....formula.claim import Domain, Relation
from ....formula.doubles import Doubles
from ....formula.expression import Expr, number
from ...trusted.points.rewriting import differentiated
from .region import ends
from .sampling import Sample

Floats = NDArray[np.float64]

_POINTS = 8000
_DECADES = (0.5, 1, 2, 4)  # the spread of each batch, as a standard deviation


def suspects(relation: Relation, base: Sample) -> Iterator[Sample]:
    """From each batch, the points at which the relation looks worst."""
    chart, random = base.chart, np.random.default_rng(2018)
    for decades in _DECADES if chart.free else ():
        with np.errstate(all="ignore"):
            points = {name: _draw(chart.domains[name], decades, random) for name in chart.free}
            points |= {name: _value(expr, points) for name, expr in chart.solved.items()}
            slack = _slack(relation, points)
            for constraint in chart.constraints:
                if constraint.op != "=":
                    slack = np.where(_slack(constraint, points) >= 0, slack, np.nan)
        for index in np.argsort(slack)[:4]:
            if np.isfinite(slack[index]) and (slack[index] < -1e-9 or relation.op != "="):
                drawn = {name: Fraction(f"{points[name][index]:.9g}") for name in chart.free}
                if sample := base.moved({name: number(x) for name, x in drawn.items()}):
                    yield sample


def _draw(domain: Domain, decades: float, random: np.random.Generator) -> Floats:
    low, high = (None if end is None else float(end) for end in ends(domain))
    size: Floats = 10 ** random.normal(decades / 2 * domain.integer, decades, _POINTS)
    if low is not None and high is not None:
        drawn = low + (high - low) * size / (1 + size)
    elif low is not None:
        drawn = low + size
    else:
        drawn = size * random.choice((1, -1), _POINTS) if high is None else high - size
    return np.round(drawn) if domain.integer else drawn


def _slack(relation: Relation, points: dict[str, Floats]) -> Floats:
    """By how much a relation holds, as a share of its sides. Negative where it fails."""
    left, right = _value(relation.left, points), _value(relation.right, points)
    share = (left - right) / (abs(left) + abs(right) + 1e-6)
    signed: Floats = {"<": -share, ">": share, "=": -abs(share), "!": abs(share)}[relation.op[0]]
    return signed


def _value(expr: Expr, points: dict[str, Floats]) -> Floats:
    value = Doubles(points, unknown=lambda _: np.nan)(differentiated(expr))
    return np.broadcast_to(value, _POINTS)
