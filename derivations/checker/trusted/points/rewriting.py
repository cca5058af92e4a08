"""The few rewrites that an evaluation needs."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from ....formula.expression import ONE, Expr, apply, symbol
from ..calculus import OutOfReach, derivative


@lru_cache(maxsize=4096)
def differentiated(expr: Expr) -> Expr:
    """`expr` with its derivatives worked out, as far as the rules go."""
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
def frequency(expr: Expr, name: str) -> Expr | None:
    """For the sine or cosine of w*x + c, the formula for w."""
    if expr.op in ("sin", "cos") and name in expr.free_symbols:
        rate = differentiated(apply("diff", expr.args[0], symbol(name)))
        return None if name in rate.free_symbols else rate
    return None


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
