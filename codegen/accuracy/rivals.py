"""Other ways to compute the same functions, to set our errors beside."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from mpmath import mp, mpf

from wearproof.derivations.audit.printed import printed_formulas
from wearproof.derivations.formula.expression import Expr

from ...derivations.formula.doubles import in_doubles
from ..targets.tools import Implementation, Rows
from .catalog import argument_names, references
from .contract import Sample
from .formula import precise
from .quadrature import WORKING_DIGITS

PRINTED, SCIPY = "printed formula", "scipy.stats"

# Where the rivals come apart: a function, the argument that varies, and the points.
SWEEPS: dict[str, tuple[str, Rows]] = {
    "wiener.life": ("drift", [(0.99, 10 ** (k / 2), 1.0, 1.0) for k in range(-18, 7)]),
    "wiener.log_reliability": ("time", [(10 ** (k / 4), 1.0, 0.25, 1.0) for k in range(-8, 17)]),
    "first_passage.life_at_risk": (
        "risk",
        [(10.0 ** -(1 + k * k), 1.0, 0.1, 1.0) for k in range(17, -1, -1)],
    ),
}

_METHODS = {
    "lifetime_density": "pdf",
    "reliability": "sf",
    "unreliability": "cdf",
    "log_reliability": "logsf",
    "log_unreliability": "logcdf",
    "life": "isf",
    "life_at_risk": "ppf",
}


@dataclass(frozen=True)
class Rival:
    implementation: Implementation
    applies: Callable[[Sample], bool] = lambda sample: True


def rivals(name: str) -> dict[str, Rival]:
    module, _, function = name.partition(".")
    found: dict[str, Rival] = {}
    if module in ("wiener", "first_passage") and function in _METHODS:
        found[SCIPY] = Rival(partial(_scipy, module, _METHODS[function]), partial(_drifts, name))
    for printed in printed_formulas():
        if printed.function == name and not (printed.misprint or printed.formula.has("integral")):
            found.setdefault(PRINTED, _as_printed(name, printed.formula))
    return found


def _drifts(name: str, sample: Sample) -> bool:
    """No rival claims to hold without drift."""
    arguments = dict(zip(argument_names(references()[name]), sample.arguments, strict=True))
    return arguments.get("drift") != 0


def _as_printed(name: str, formula: Expr) -> Rival:
    """Scored only where it is right on paper: a wrong root is no fault of floating point."""
    names = argument_names(references()[name])

    def implementation(rows: Rows) -> list[float]:
        return list(
            map(float, in_doubles(formula, dict(zip(names, np.array(rows).T, strict=True))))
        )

    def is_right(sample: Sample) -> bool:
        if not _drifts(name, sample):
            return False
        with mp.workdps(WORKING_DIGITS):
            value = precise(formula, dict(zip(names, map(mpf, sample.arguments), strict=True)))
            return bool(mp.almosteq(value, mpf(sample.exact), rel_eps=1e-18, abs_eps=0))

    return Rival(implementation, is_right)


def _scipy(module: str, method: str, rows: Rows) -> list[float]:
    from scipy import stats

    def value(first: Any, drift: Any, diffusion: Any, limit: Any) -> float:
        noise = diffusion / (drift * limit)
        law, shape, scale = (
            (stats.fatiguelife, np.sqrt(noise), limit / drift)
            if module == "wiener"
            else (stats.invgauss, noise, limit**2 / diffusion)
        )
        try:
            return float(getattr(law, method)(first, shape, scale=scale))
        except (ArithmeticError, RuntimeError, ValueError):
            return float("nan")

    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        return [value(*row) for row in rows]
