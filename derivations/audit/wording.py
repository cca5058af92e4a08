"""Computed numbers as parts of sentences."""

from __future__ import annotations

from collections.abc import Mapping

from .records import Assumed, Effect, Sensitivity


def amount(value: float, unit: str) -> str:
    """Enough digits to tell an example's values apart, and no more."""
    coarse = unit == "%" or (unit in ("h", "months") and abs(value) < 1000)
    digits = f"{value:.{3 if coarse else 4}g}".replace("-", "−")
    return f"{digits}%" if unit == "%" else f"{digits} {unit}".rstrip()


def assuming(point: Mapping[Assumed, float]) -> str:
    """Such as "R = 0.99 and Table 1's coefficients"."""
    phrases = [
        each.choices[round(x)] if each.choices else each.phrase.format(amount(x, each.unit))
        for each, x in point.items()
    ]
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def plausible(assumed: Assumed) -> str:
    """Its range."""
    ends = f"{amount(assumed.low, '')} to {amount(assumed.high, assumed.unit)}"
    return " or ".join(assumed.choices) or ends


def moved(effect: Effect) -> str:
    printed, mended = (amount(each, effect.unit) for each in (effect.printed, effect.mended))
    if effect.is_risk:
        return f"{mended}, not {printed}"
    return f"{printed} instead of {mended} ({_change(effect.factor)})"


def extent(effect: Effect, sensitivity: Sensitivity) -> str:
    """From its least size to its greatest."""
    if effect.is_risk:
        ends = (f"{each:.3g}" if each < 100 else f"{each:.0f}" for each in sensitivity.factor)
        return f"{' to '.join(dict.fromkeys(ends))} times the stated risk"
    return " to ".join(dict.fromkeys(map(_change, sensitivity.factor)))


def _change(factor: float) -> str:
    if factor == 1:
        return "0%"
    return f"{factor - 1:+.{0 if abs(factor - 1) >= 0.1 else 1}%}".replace("-", "−")
