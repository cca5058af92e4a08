"""Tactics for the value of a derivative, a limit, an integral or a sum."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from ....formula.expression import BINDERS, INFINITY, ONE, ZERO, Expr, apply, number
from ...trusted.algebra.normal import NeedsCases
from ...trusted.calculus import OutOfReach, is_infinite
from ...trusted.inference import integrals, sums
from ...trusted.inference.context import Context
from ...trusted.inference.goals import Integral, Limit, Sum, Written
from . import ansatz, series, shapes
from .prover import Move, Prover

Found = Expr | None


def as_written(goal: Written, prover: Prover) -> Found:
    node, context = goal.subject, goal.context
    if node.op in ("diff", "at"):
        return _derivative(goal, prover)
    if node.op == "limit":
        return prover.apply("sides", goal)
    if node.op == "integral":
        return _written_integral(goal, prover)
    low, high = node.args[2:]
    count = None if high == INFINITY else context.normal(high - low + 1).rational
    if count is not None and count <= sums.MOST_TERMS:
        return prover.apply("terms", goal)
    if node.op == "product":
        return prover.apply("logarithms", goal)
    try:
        return prover.apply("linearity", goal)
    except NeedsCases as cases:
        if _is_usable(cases, context) or prover.depth > 4:
            raise
    # The index may have a case of its own at an end, as in 0^k.
    with prover.changed(depth=prover.depth + 1):
        return prover.first(goal, [("adjoining ranges", low), ("adjoining ranges", high)])


def _derivative(goal: Written, prover: Prover) -> Found:
    try:
        return prover.apply("derivative", goal)
    except NeedsCases:
        raise
    except OutOfReach:
        if goal.subject.has("integral", "sum", "product", "limit"):
            raise
    return prover.first(goal, [("kink", ONE, -ONE), ("kink", ONE), ("kink", -ONE)])


def _written_integral(goal: Written, prover: Prover) -> Found:
    body, x, *_ = goal.subject.args
    try:
        with prover.changed(variable=x.name):
            return _closed_integral(goal, prover)
    except NeedsCases as cases:
        # An arbitrary function has no antiderivative in any case, unless a tie gives it one.
        if _is_usable(cases, goal.context) and (goal.context.unfold or not body.has("call")):
            raise
    except OutOfReach:
        pass
    return prover.apply("open form", goal)


def _closed_integral(goal: Written, prover: Prover) -> Found:
    context, (low, high) = goal.context, goal.subject.args[2:]
    is_finite = not (is_infinite(low) or is_infinite(high))
    if integrals.is_ordered(low, "<", high, context):
        return prover.apply("integrand", goal)
    if is_finite and context.holds(high, "=", low):
        return prover.apply("empty range", goal)
    if integrals.is_ordered(high, "<", low, context):
        return prover.apply("reversal", goal)
    if not is_finite:
        raise OutOfReach("the range is not an interval")
    with suppress(OutOfReach):  # an antiderivative on the whole line serves either order
        return prover.first(goal, _antiderivatives(*integrals.on_the_line(goal), prover))
    raise NeedsCases(high - low)


def _is_usable(cases: NeedsCases, context: Context) -> bool:
    return cases.expr.free_symbols <= context.declared.keys()


def _antiderivatives(f: Expr, x: Expr, inner: Context, prover: Prover) -> Iterator[Move]:
    hints = [hint.substitute({prover.variable: x}) for hint in prover.hints]
    for candidate in ansatz.antiderivatives(f, x, hints, inner.assuming()):
        yield "antiderivative", candidate


def of_integral(goal: Integral, prover: Prover) -> Found:
    try:
        return _directly(goal, prover)
    except NeedsCases as cases:
        if _is_usable(cases, goal.context):
            raise
        obstacle: OutOfReach = cases
    except OutOfReach as other:
        obstacle = other
    body, x, low, high = goal.subject.args
    for change in shapes.substitutions(body, x, low, high, goal.context):
        is_mirrored = change[0] == high - x  # onto a range that more substitutions suit
        with (
            suppress(OutOfReach),
            prover.using(Integral, of_integral if is_mirrored else _directly),
        ):
            return prover.apply("change of variable", goal, *change)
    with suppress(OutOfReach):
        return _by_euler(goal, prover, is_whole=False)
    if (low, high) == (-INFINITY, INFINITY) and not body.has("call", "exp"):
        with suppress(OutOfReach):
            return prover.apply("adjoining ranges", goal, ZERO)
    raise obstacle


def _directly(goal: Integral, prover: Prover) -> Found:
    body, written, low, high = goal.subject.args
    inner, x = goal.context.with_variable(written, low, high)
    f = body.substitute({written.name: x})
    if (kink := shapes.kink(f, x, inner)) is not None:
        with prover.using(Integral, of_integral):
            return prover.apply("adjoining ranges", goal, kink)
    inner.insist_defined(f)
    with suppress(OutOfReach):
        return _by_euler(goal, prover, is_whole=True)
    if high == INFINITY and (f.has("sin", "cos") or low == -INFINITY):
        with suppress(OutOfReach):
            return prover.first(goal, (("fourier integral", w) for w in shapes.waves(f, x)))
    obstacle = OutOfReach("no antiderivative was found")
    for move in _antiderivatives(f, x, inner, prover):
        try:
            return prover.apply(move[0], goal, *move[1:])
        except NeedsCases as cases:
            if _is_usable(cases, goal.context):
                raise
        except OutOfReach:
            continue
    raise obstacle


def _by_euler(goal: Integral, prover: Prover, is_whole: bool) -> Found:
    """Over the whole range of a gamma or a beta integral, or else over a part of it."""
    (low, high), context = goal.subject.args[2:], goal.context
    if is_infinite(low) or goal.subject.args[0].has("call", *BINDERS):
        raise OutOfReach("not an Euler integral")
    ends_at_one = high != INFINITY and context.holds(high, "=", ONE)
    if is_whole and not (context.holds(low, "=") and (ends_at_one or high == INFINITY)):
        raise OutOfReach("not the range of an Euler integral")
    one_term = partial(_euler_term, not (is_whole and ends_at_one), high != INFINITY)
    with suppress(OutOfReach):
        return one_term(goal, prover)
    with prover.using(Integral, one_term):
        return prover.apply("linearity", goal)


def _euler_term(may_be_gamma: bool, may_be_beta: bool, goal: Integral, prover: Prover) -> Found:
    body, written, low, high = goal.subject.args
    inner, x = goal.context.with_variable(written, low, high)
    f = body.substitute({written.name: x})
    if may_be_gamma:
        with suppress(OutOfReach):
            return prover.apply("gamma integral", goal, *shapes.gamma_shape(f, x, inner))
    if may_be_beta:
        return prover.apply("beta integral", goal, *shapes.beta_shape(f, x, inner))
    raise OutOfReach("not an Euler integral")


def of_limit(goal: Limit, prover: Prover) -> Found:
    body, x = goal.body, goal.x
    try:
        return _by_expansion(goal, prover)
    except NeedsCases:
        raise
    except OutOfReach:
        if body.has(*BINDERS) or (goal.target, goal.side) not in _OUTWARD:
            raise
    # Where a part grows without an expansion, take that part as the variable.
    if body.has("Phi_inv"):
        path = apply("Phi", x)
    elif goal.target != ONE and (power := shapes.power_in_exponent(body, x, goal.context)):
        path = x ** (-goal.side / apply("abs", power))
    elif body.has("log"):
        path = apply("exp", x)
    else:
        raise OutOfReach("no leading term was found")
    with prover.using(Limit, _by_expansion):
        return prover.apply("change of variable", goal, path)


_OUTWARD = ((ZERO, 1), (ONE, -1), (INFINITY, -1))


def _by_expansion(goal: Limit, prover: Prover) -> Found:
    for length in (2, 4):
        try:
            return prover.apply("limit", goal, number(length))
        except NeedsCases:
            raise
        except OutOfReach:
            continue
    return prover.apply("limit", goal, number(7))


def of_sum(goal: Sum, prover: Prover) -> Found:
    piece, high = goal.subject.args[0], goal.subject.args[3]
    try:
        return _closed_sum(goal, prover)
    except OutOfReach as obstacle:
        needs_cases = isinstance(obstacle, NeedsCases) and not piece.has("call")
        if high == INFINITY or (needs_cases and piece.has("exp")):
            raise
    return prover.apply("open form", goal)


def _closed_sum(goal: Sum, prover: Prover) -> Found:
    piece, _, low, high = goal.subject.args
    if piece.has("call", "sum"):
        raise OutOfReach("an arbitrary sequence has no closed sum")
    try:
        return _in_one_step(goal, prover)
    except OutOfReach:
        if high == INFINITY or piece.has("Gamma"):
            with suppress(OutOfReach), prover.using(Sum, _in_one_step):
                return prover.first(goal, (("adjoining ranges", low + n) for n in (-1, 1, -2, 2)))
        raise


def _in_one_step(goal: Sum, prover: Prover) -> Found:
    with suppress(OutOfReach):
        return prover.first(goal, series.moves(goal))
    low, high = goal.subject.args[2:]
    if high != INFINITY:
        goal.context.insist(high, ">=", low - 1)
    guesses = ansatz.antidifferences(*sums.over_the_range(goal))
    return prover.first(goal, (("telescoping", guess) for guess in guesses))
