"""The few rewrites that the numeric side needs."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from ...formula.balls import Inconclusive, Undefined, midpoint, rational
from ...formula.expression import ONE, ZERO, Expr, apply, number, rational_value
from ...formula.operations import OPERATIONS
from ..kernel.calculus import OutOfReach, derivative
from .landmarks import frequency


@lru_cache(maxsize=4096)
def differentiated(expr: Expr) -> Expr:
    """`expr` with its derivatives worked out, as far as the kernel can."""
    if not expr.has("diff", "at"):
        return expr
    inner = expr.with_args(*map(differentiated, expr.args))
    if inner.op == "at":
        return inner.args[0].substitute({inner.args[1].name: inner.args[2]})
    try:
        return derivative(inner.args[0], inner.args[1].name) if inner.op == "diff" else inner
    except OutOfReach:
        return inner


@lru_cache(maxsize=4096)
def tidied(expr: Expr) -> Expr:
    """A defined formula with its rational parts computed, and without its zeros and ones."""
    expr = expr.with_args(*map(tidied, expr.args))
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


def in_decimals(expr: Expr) -> Expr:
    """`expr` with 2.79 for 279/100, and 2e25 for a two with 25 zeros."""
    value = rational_value(expr)
    if value is None or expr.op == "neg":
        return expr.with_args(*map(in_decimals, expr.args))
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


def by_logarithms(product: Expr) -> Expr:
    """The same product, if its factors are positive."""
    return apply("exp", apply("sum", apply("log", product.args[0]), *product.args[1:]))


def split_wave(expr: Expr, name: str) -> tuple[Expr, Expr, Expr] | None:
    """For g(x)*sin(w*x + c) or the same with a cosine: the wave, w and g."""
    split = split_factor(expr, lambda factor: frequency(factor, name) is not None)
    rate = frequency(split[0], name) if split else None
    return (split[0], rate, split[1]) if split and rate else None


def split_factor(expr: Expr, wanted: Callable[[Expr], bool]) -> tuple[Expr, Expr] | None:
    """The first factor of a product that is wanted, and the product of the others."""
    if wanted(expr):
        return expr, ONE
    factors = {"mul": expr.args, "neg": expr.args, "div": expr.args[:1]}.get(expr.op, ())
    for place, factor in enumerate(factors):
        if found := split_factor(factor, wanted):
            return found[0], expr.with_args(*expr.args[:place], found[1], *expr.args[place + 1 :])
    return None
