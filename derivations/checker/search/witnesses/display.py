"""A witness as its reader wants it: short numbers, and each function written out."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx, fmpq

from ....formula.balls import (
    Divergent,
    Inconclusive,
    Undefined,
    Value,
    is_infinite,
    magnitude,
    midpoint,
    rational,
)
from ....formula.claim import Relation
from ....formula.expression import ONE, ZERO, Expr, number, rational_value
from ....formula.operations import OPERATIONS
from ....formula.write.plain import to_plain
from ...trusted.points.compare import Effort, Reading
from ...trusted.points.region import Place
from ...trusted.points.rewriting import differentiated
from ...trusted.points.witness import Refutation
from ..estimates.estimator import estimate
from .confirming import bits_in_common
from .region import approximate, rounded

_ROUGH = Effort(agreement=24, most_bits=200)


def shown(place: Place) -> dict[str, Expr]:
    found = dict(place.point)
    for name, function in place.functions.items():
        found[f"{name}({', '.join(function.parameters)})"] = differentiated(function.body)
    return {name: _in_decimals(_tidied(_without_roots(value))) for name, value in found.items()}


def where(place: Place) -> str:
    """A phrase to end a sentence with."""
    parts = [f"`{name} = {to_plain(value)}`" for name, value in shown(place).items()]
    return f" at {', '.join(parts)}" if parts else ""


def _without_roots(expr: Expr) -> Expr:
    if not expr.has("root"):
        return expr
    if expr.free_symbols - {node.args[1].name for node in expr.walk() if node.op == "root"}:
        return expr.with_args(*map(_without_roots, expr.args))
    value = approximate(expr)
    return number(rounded(value, abs(value) / 10**20))


def _finer(refutation: Refutation) -> Reading:
    """An estimate's digits in place of a crude enclosure that contains it."""
    reading, place, claimed = refutation.reading, refutation.place, refutation.statement.subject
    balls = {"left": reading.left, "right": reading.right}
    crude = {n: x for n, x in balls.items() if isinstance(x, arb) and x.rel_accuracy_bits() < 24}
    if not crude or not isinstance(claimed, Relation):
        return reading
    near = vars(estimate(place.concrete(claimed), place.point, _ROUGH))
    inside = (n for n, x in crude.items() if isinstance(near[n], arb) and x.contains(near[n]))
    return replace(reading, **{name: near[name] for name in inside})


def sides(refutation: Refutation) -> tuple[str, str]:
    """Both sides, with enough digits to tell them apart."""
    reading = _finer(refutation)
    left, right = reading.left, reading.right
    numbers = reading.numbers
    negligible = arb.pos_inf()
    with ctx.workprec(1 << 14):
        digits = min(max(10, bits_in_common(reading) * 3 // 10 + 5), 4000)
        if numbers and (apart := magnitude(numbers[0] - numbers[1])) is not None:
            negligible = arb((1, apart - 16))
        return _decimal(left, digits, negligible), _decimal(right, digits, negligible)


def _decimal(value: Value | Exception | None, digits: int, negligible: arb) -> str:
    if value is None or isinstance(value, Exception):
        return "divergent" if isinstance(value, Divergent) else "undefined"
    ball = arb(value)
    if is_infinite(ball):
        return "oo" if ball > 0 else "-oo"
    if ball.contains(0) and ball.rad() < negligible:
        return "0"
    known = max(1, min(digits, ball.rel_accuracy_bits() * 3 // 10))
    mantissa, _, exponent = ball.mid().str(known, radius=False).partition("e")
    if exponent and 0 < int(exponent) < 6:
        mantissa, exponent = f"{Decimal(f'{mantissa}e{exponent}'):f}", ""
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return f"{mantissa}e{int(exponent)}" if exponent else str(mantissa)


@lru_cache(maxsize=4096)
def _tidied(expr: Expr) -> Expr:
    """A defined formula with its rational parts computed, and without its zeros and ones."""
    expr = expr.with_args(*map(_tidied, expr.args))
    literals = [rational_value(arg) for arg in expr.args]
    if literals and expr.op in OPERATIONS and None not in literals:
        try:
            value = OPERATIONS[expr.op].enclose(*(rational(x) for x in literals if x is not None))
            if isinstance(value, fmpq) and value.height_bits() > 1000:
                return expr
            if isinstance(value, fmpq) or (value.is_exact() and value.bits() < 9):
                return number(midpoint(value))
        except (Undefined, Inconclusive):
            return expr
    if expr.op not in ("add", "sub", "mul", "div", "pow"):
        return expr
    (left, right), (a, b) = expr.args, literals
    if expr.op in ("mul", "div") and (a == 0 or (b == 0 and expr.op == "mul")):
        return ZERO
    if right == (ZERO if expr.op in ("add", "sub") else ONE):
        return left
    if (expr.op, left) in (("add", ZERO), ("mul", ONE)):
        return right
    return -right if (expr.op, left) in (("sub", ZERO), ("mul", -ONE)) else expr


def _in_decimals(expr: Expr) -> Expr:
    """`expr` with 2.79 for 279/100, and 2e25 for a two with 25 zeros."""
    value = rational_value(expr)
    if value is None or expr.op == "neg":
        return expr.with_args(*map(_in_decimals, expr.args))
    places = value.denominator.bit_length()
    if value == 0 or (scaled := value * Fraction(10) ** places).denominator > 1:
        return expr
    digits = str(scaled).rstrip("0")
    exponent = len(str(scaled)) - len(digits) - places
    if exponent > 6 or exponent + len(digits) < -5:
        return Expr("number", name=f"{digits}e{exponent}")
    digits = digits.rjust(1 - exponent, "0") + "0" * exponent
    return Expr(
        "number", name=f"{digits[:exponent]}.{digits[exponent:]}" if exponent < 0 else digits
    )
