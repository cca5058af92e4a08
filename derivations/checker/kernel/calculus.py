"""Derivatives of formula trees, and each function in terms of a few core ones."""

from collections.abc import Callable
from functools import lru_cache, reduce
from operator import add

from ...formula.expression import INFINITY, ONE, PI, ZERO, Expr, apply, number, rational_value


def _exp(x: Expr) -> Expr:
    return apply("exp", x)


def _sqrt(x: Expr | int) -> Expr:
    return apply("sqrt", x)


def _bell(x: Expr) -> Expr:
    return _exp(-(x**2) / 2) / _sqrt(2 * PI)


# Each right side is defined exactly where the function is.
IN_CORE_TERMS: dict[str, Callable[..., Expr]] = {
    "min": lambda x, y: (x + y - apply("abs", x - y)) / 2,
    "max": lambda x, y: (x + y + apply("abs", x - y)) / 2,
    "erf": lambda x: 2 * apply("Phi", _sqrt(2) * x) - 1,
    "erfc": lambda x: 2 * apply("Phi", -_sqrt(2) * x),
    "tan": lambda x: apply("sin", x) / apply("cos", x),
    "cot": lambda x: apply("cos", x) / apply("sin", x),
    "sec": lambda x: 1 / apply("cos", x),
    "csc": lambda x: 1 / apply("sin", x),
    "acos": lambda x: PI / 2 - apply("asin", x),
    "sinh": lambda x: (_exp(x) - _exp(-x)) / 2,
    "cosh": lambda x: (_exp(x) + _exp(-x)) / 2,
    "tanh": lambda x: (_exp(2 * x) - 1) / (_exp(2 * x) + 1),
    "coth": lambda x: (_exp(2 * x) + 1) / (_exp(2 * x) - 1),
    "sech": lambda x: 2 / (_exp(x) + _exp(-x)),
    "csch": lambda x: 2 / (_exp(x) - _exp(-x)),
    "asinh": lambda x: apply("log", x + _sqrt(x**2 + 1)),
    "acosh": lambda x: apply("log", x + _sqrt(x - 1) * _sqrt(x + 1)),
    "atanh": lambda x: apply("log", (1 + x) / (1 - x)) / 2,
}

# Each slope is undefined wherever the function has none, so kinks and jumps leave a trace.
_SLOPES: dict[str, Callable[[Expr], Expr]] = {
    "sqrt": lambda x: 1 / (2 * _sqrt(x)),
    "exp": _exp,
    "log": lambda x: 1 / x,
    "abs": lambda x: x / apply("abs", x),
    "sign": lambda x: 0 / x,
    "Phi": _bell,
    "Phi_inv": lambda x: 1 / _bell(apply("Phi_inv", x)),
    "sin": lambda x: apply("cos", x),
    "cos": lambda x: -apply("sin", x),
    "asin": lambda x: 1 / _sqrt(1 - x**2),
    "atan": lambda x: 1 / (1 + x**2),
    # These would lose digits in their core terms.
    "erf": lambda x: 2 * _exp(-(x**2)) / _sqrt(PI),
    "erfc": lambda x: -2 * _exp(-(x**2)) / _sqrt(PI),
    "asinh": lambda x: 1 / _sqrt(1 + x**2),
}


class OutOfReach(Exception):
    """No rule applies. That says nothing about the truth of the claim."""


def is_infinite(expr: Expr) -> bool:
    return expr in (INFINITY, -INFINITY)


@lru_cache(maxsize=20_000)
def derivative(expr: Expr, name: str) -> Expr:
    """The derivative, valid where both it and `expr` are defined.

    An integral is differentiated by Leibniz's rule, which the caller must justify. The partial
    derivative of an arbitrary function `u` by its argument number 1 is the function `u'1`.
    """
    if name not in expr.free_symbols:
        return ZERO
    op, args = expr.op, expr.args
    if op == "symbol":
        return ONE
    if op == "diff":
        return derivative(derivative(args[0], args[1].name), name)
    if op == "at":
        body, variable, value = args
        direct = ZERO if variable.name == name else derivative(body, name)
        slope = expr.with_args(derivative(body, variable.name), variable, value)
        return expr.with_args(direct, variable, value) + _times(slope, derivative(value, name))
    if op in ("integral", "sum"):
        return _of_accumulation(expr, name)
    if op in _SLOPES:
        return _times(_SLOPES[op](args[0]), derivative(args[0], name))
    if op in IN_CORE_TERMS:
        return derivative(IN_CORE_TERMS[op](*args), name)
    if op in ("limit", "product", "Gamma"):
        raise OutOfReach(f"no rule differentiates {op}")
    slopes = [derivative(arg, name) for arg in args]
    if op == "call":
        return reduce(_plus, (_times(_partial(expr, i), s) for i, s in enumerate(slopes)))
    if op == "neg":
        return -slopes[0]
    (f, g), (df, dg) = args, slopes
    if op == "add":
        return _plus(df, dg)
    if op == "sub":
        return df if dg == ZERO else df - dg
    if op == "mul":
        return _plus(_times(df, g), _times(f, dg))
    if op == "div":
        return df / g if dg == ZERO else (_times(df, g) - _times(f, dg)) / g**2
    exponent = rational_value(g)
    if exponent in (0, 1):
        return df if exponent else ZERO
    lowered = g - 1 if exponent is None else number(exponent - 1)
    return _plus(_times(g * f**lowered, df), _times(expr * apply("log", f), dg))


def _of_accumulation(expr: Expr, name: str) -> Expr:
    body, variable, low, high = expr.args
    inner = ZERO if variable.name == name else derivative(body, name)
    terms = [] if inner == ZERO else [expr.with_args(inner, variable, low, high)]
    for end, direction in ((high, 1), (low, -1)):
        if name in end.free_symbols:
            if expr.op == "sum":
                raise OutOfReach("a sum has no derivative by its bounds")
            terms.append(direction * body.substitute({variable.name: end}) * derivative(end, name))
    return reduce(add, terms) if terms else ZERO


def _partial(call: Expr, position: int) -> Expr:
    stem, *positions = call.name.split("'")
    return Expr("call", call.args, "'".join([stem, *sorted([*positions, str(position)])]))


def _plus(f: Expr, g: Expr) -> Expr:
    return g if f == ZERO else f if g == ZERO else f + g


def _times(f: Expr, g: Expr) -> Expr:
    return ZERO if ZERO in (f, g) else g if f == ONE else f if g == ONE else f * g
