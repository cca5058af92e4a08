"""The rules for the standard series."""

from collections.abc import Callable
from typing import NamedTuple

from ....formula.expression import INFINITY, ONE, ZERO, Expr, apply, symbol
from ..calculus import OutOfReach, derivative
from .context import VARIABLE
from .goals import Sum
from .standard_integrals import constant
from .sums import over_the_range

X, A = symbol("x"), symbol("a")


class Series(NamedTuple):
    """Its first term is 1, and term j + 1 is term j times x·above(j)/below(j)."""

    above: Callable[[Expr], Expr]
    below: Callable[[Expr], Expr]
    range: tuple[tuple[str, Expr], ...] = ()  # where it converges to its formula
    edge: Expr | None = None  # where it does so too, unless it is differentiated


def _odd(name: str, square: Expr) -> Expr:
    return apply(name, apply("sqrt", square)) / apply("sqrt", square)


_DISC = ((">", -ONE), ("<", ONE))
_COSINE = Series(lambda j: ONE, lambda j: (2 * j + 1) * (2 * j + 2))
_SINE = Series(lambda j: ONE, lambda j: (2 * j + 2) * (2 * j + 3))
_ARC = Series(lambda j: 2 * j + 1, lambda j: 2 * j + 3)
BINOMIAL = (1 + X) ** A  # the only finite one: a is the number of steps
SERIES = {
    1 / (1 - X): Series(lambda j: ONE, lambda j: ONE, _DISC),
    apply("exp", X): Series(lambda j: ONE, lambda j: j + 1),
    -apply("log", 1 - X) / X: Series(lambda j: j + 1, lambda j: j + 2, _DISC, -ONE),
    apply("cosh", apply("sqrt", X)): _COSINE._replace(range=((">=", ZERO),)),
    apply("cos", apply("sqrt", -X)): _COSINE._replace(range=(("<=", ZERO),)),
    _odd("sinh", X): _SINE._replace(range=((">", ZERO),)),
    _odd("sin", -X): _SINE._replace(range=(("<", ZERO),)),
    _odd("atanh", X): _ARC._replace(range=((">", ZERO), ("<", ONE))),
    _odd("atan", -X): _ARC._replace(range=((">", -ONE), ("<", ZERO)), edge=-ONE),
    (1 - X) ** -A: Series(lambda j: j + A, lambda j: j + 1, _DISC),
    BINOMIAL: Series(lambda j: A - j, lambda j: j + 1),
}


def power_series(goal: Sum, formula: Expr, rate: Expr, a: Expr, power: Expr, head: Expr) -> Expr:
    """Σ kᵐ·h(k), where h is a multiple of the terms of `formula` at x = `rate`."""
    (term, k, whole), outer, (low, high) = over_the_range(goal), goal.context, goal.subject.args[2:]
    if formula not in SERIES or (formula == BINOMIAL) == (high == INFINITY):
        raise OutOfReach("not a standard series")
    series, times = SERIES[formula], int(power.name)
    outer.insist_defined(rate, a)
    if formula == BINOMIAL:
        outer.insist(high, ">=", low)
        outer.insist(a, "=", high - low)
    if times or series.edge is None or not outer.shows(rate, "=", series.edge):
        for op, end in series.range:
            outer.insist(rate, op, end)
    whole.insist_defined(head)
    whole.insist(k**times * head, "=", term)
    steps = over_the_range(goal, beyond=-1)[2]
    above, below = (part(symbol("j")).substitute({"j": k - low, A.name: a}) for part in series[:2])
    steps.insist(head.substitute({k.name: k + 1}) * below, "=", rate * above * head)
    _, x = whole.with_variable(VARIABLE)
    closed = formula.substitute({X.name: x, A.name: a})
    for _ in range(times):  # x·d/dx multiplies the term of index k by k - low
        closed = x * derivative(closed, x.name) + low * closed
    result = head.substitute({k.name: low}) * closed.substitute({x.name: rate})
    outer.insist_defined(result)
    return result


def zeta(goal: Sum, s: Expr, first: Expr, sign: Expr) -> Expr:
    """A multiple of Σ signʲ/(j + first)^s over j >= 0, with `first` 1, or 1/2 if `sign` is 1."""
    (term, k, inner), outer, (low, high) = over_the_range(goal), goal.context, goal.subject.args[2:]
    weights = {(ONE, ONE): ONE, (ONE, -ONE): 1 - 2 * ONE / (2 * ONE) ** s}
    weights[ONE / 2, ONE] = (2 * ONE) ** s - 1
    if high != INFINITY or (first, sign) not in weights:
        raise OutOfReach("not a series of ζ")
    outer.insist_defined(s)
    outer.insist(s, ">", ONE)
    factor = constant(term * (k - low + first) ** s * sign ** (k - low), k, inner)
    return factor * weights[first, sign] * apply("zeta", s)
