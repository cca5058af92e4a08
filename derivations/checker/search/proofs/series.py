"""Which standard series a sum may be."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ....formula.expression import INFINITY, ONE, ZERO, Expr, number, symbol
from ...trusted.calculus import OutOfReach
from ...trusted.inference.context import Context
from ...trusted.inference.goals import Sum
from ...trusted.inference.series import BINOMIAL, SERIES, A
from ...trusted.inference.sums import over_the_range
from .polynomials import degree_in, elasticity, in_powers_of, simplified
from .prover import Move


def moves(goal: Sum) -> Iterator[Move]:
    low, high = goal.subject.args[2:]
    term, k, steps = over_the_range(goal, beyond=-1)
    value = steps.normal(term)
    power = degree_in(value.above, k, steps)
    head = (value / steps.normal(k) ** power).expression()
    ratio = simplified(head.substitute({k.name: k + 1}) / head, steps)
    j = k - low
    for formula, series in SERIES.items():
        if (formula == BINOMIAL) != (high == INFINITY):
            with suppress(OutOfReach):
                a = high - low if formula == BINOMIAL else ZERO
                if formula != BINOMIAL and A.name in formula.free_symbols:
                    a = _offset(ratio * (j + 1), j, k, steps)
                above, below = (f(symbol("j")).substitute({"j": j, A.name: a}) for f in series[:2])
                if k.name not in (rate := simplified(ratio * below / above, steps)).free_symbols:
                    yield "series", formula, rate, a, number(power), head
    if high == INFINITY:
        yield from _zeta(term, k, j, steps)


def _offset(line: Expr, j: Expr, k: Expr, context: Context) -> Expr:
    """a, supposing that the line is a multiple of j + a."""
    parts = in_powers_of(context.normal(line), context.normal(k), k)
    if not parts or len(parts) != 2:
        raise OutOfReach("not a binomial series")
    return simplified((parts[0] / parts[1]).expression() + k - j, context)


def _zeta(term: Expr, k: Expr, j: Expr, context: Context) -> Iterator[Move]:
    for first, sign in ((ONE, ONE), (ONE / 2, ONE), (ONE, -ONE)):
        with suppress(OutOfReach):
            size = simplified(term * sign**j, context)
            s = simplified(-elasticity(size, k, context) * (j + first) / k, context)
            if k.name not in s.free_symbols:
                yield "zeta series", s, first, sign
