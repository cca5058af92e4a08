"""Evaluate a formula as it is written, precisely, with mpmath."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any

from mpmath import mp, mpf
from scipy import special

from wearproof.derivations.formula.doubles import NotComputable
from wearproof.derivations.formula.expression import Expr
from wearproof.derivations.formula.operations import CONSTANTS, FUNCTIONS, counterpart

from .laws import derivative
from .quadrature import DIGITS, Family, Integrand, Real, integral

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": operator.pow,
    "neg": operator.neg,
}


def _quantile(chance: Real) -> Real:
    """mpmath's own loses the far tail."""
    if not 0 < chance < 1:
        return mp.nan
    return (
        -_lower_quantile(1 - chance, mp.prec) if chance > 0.5 else _lower_quantile(chance, mp.prec)
    )


@lru_cache(maxsize=256)
def _lower_quantile(chance: Real, bits: int) -> Real:
    """A step of Newton's method on log Φ from half the bits, down to SciPy's double."""
    if bits <= 48:
        return mpf(special.ndtri_exp(float(mp.log(chance))))
    score = _lower_quantile(chance, bits // 2 + 8)
    with mp.workprec(bits + 16):
        below = mp.ncdf(score)
        return score - mp.log(below / chance) * below / mp.npdf(score)


_PRECISE: dict[str, Any] = {
    **{name: counterpart(name, mp, each.mpmath) for name, each in FUNCTIONS.items()},
    **_ARITHMETIC,
    "min": min,
    "max": max,
    "Phi_inv": _quantile,
}


def precise(formula: Expr, values: Mapping[str, Real]) -> Real:
    """The value at mpmath's current precision, with integrals by quadrature; NaN if not real."""
    match formula.op, formula.args:
        case "number", _:
            return mpf(formula.name)
        case "symbol", _:
            return values[formula.name]
        case constant, _ if constant in CONSTANTS:
            return +counterpart(constant, mp, CONSTANTS[constant].mpmath)
        case "oo", _:
            return mp.inf
        case "at", (body, variable, point):
            return precise(body, {**values, variable.name: precise(point, values)})
        case "diff", (body, variable):
            if body.has("integral"):
                raise NotComputable("take the derivative under the integral sign")
            name = variable.name
            return derivative(lambda x: precise(body, {**values, name: x}), values[name])
        case "integral", (body, variable, *ends):
            names = tuple(sorted(body.free_symbols - {variable.name}))
            low, high = (precise(end, values) for end in ends)
            family, parameters = _family(body, variable.name, names), [values[n] for n in names]
            return integral(family, parameters, low, high, positive=min(low, high) >= 0)
        case ("sum" | "product") as kind, (body, variable, *ends):
            low, high = (precise(end, values) for end in ends)
            if not mp.isfinite(high - low):
                raise NotComputable(f"an infinite {kind} has no numeric reference")
            indices = range(int(mp.nint(low)), int(mp.nint(high)) + 1)
            terms = [precise(body, {**values, variable.name: mpf(k)}) for k in indices]
            return mp.fsum(terms) if kind == "sum" else mp.fprod(terms)
        case op, args if op in _PRECISE:
            operands = [precise(arg, values) for arg in args]
            value = _PRECISE[op](*operands)
            if op in ("add", "sub") and _is_lost(value, operands[0]) and formula.has("integral"):
                raise NotComputable(
                    "the definition cancels the digits of its integral here, so it gives no "
                    "reference: write the small difference as an integral of its own"
                )
            return value if isinstance(value, mpf) else mp.nan
    raise NotComputable(f"`{formula.name or formula.op}` has no numeric reference")


def _is_lost(difference: Real, term: Real) -> bool:
    """Whether fewer than 20 of an integral's digits are left."""
    return bool(abs(difference) * 10 ** (DIGITS - 20) < abs(term))


@cache
def _family(body: Expr, variable: str, names: tuple[str, ...]) -> Family:
    def family(*parameters: Real) -> Integrand:
        values = dict(zip(names, parameters, strict=True))
        return lambda x: precise(body, {**values, variable: x})

    return family
