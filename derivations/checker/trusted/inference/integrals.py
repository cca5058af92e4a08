"""The rules for an integral: its range, an antiderivative, a change of variable, or none."""

from contextlib import suppress
from dataclasses import replace

from ....formula.claim import Relation
from ....formula.expression import INFINITY, ZERO, Expr, apply
from ..algebra.ring import NONNEGATIVE, NONPOSITIVE, NULL, SIGNS_OF, total
from ..calculus import OutOfReach, derivative, is_infinite, negated
from .accumulations import pieces
from .context import Context, Need
from .derivatives import is_proper
from .goals import Integral, Written, integral, limit
from .resolve import CALCULUS, inside


def _parts(goal: Written) -> tuple[Expr, ...]:
    if goal.subject.op != "integral":
        raise OutOfReach("that is no integral")
    return goal.subject.args


def is_ordered(low: Expr, op: str, high: Expr, context: Context) -> bool:
    if is_infinite(low) or is_infinite(high):
        return low != INFINITY and high != -INFINITY
    return context.shows(low, op, high)


def over_nothing(goal: Written) -> Expr:
    """Conventions differ on an integrand that is undefined at the one point of the range."""
    body, x, low, high = _parts(goal)
    goal.context.insist(low, "=", high)
    inner, y = goal.context.with_variable(x)
    inside(inner, y, lambda *_: None, goal.context, goal.context.strictly)(
        body.substitute({x.name: y})
    )
    return ZERO


def backwards(goal: Written) -> Expr:
    body, x, low, high = _parts(goal)
    turned = replace(goal, subject=apply("integral", body, x, high, low))
    return negated(goal.context.session.value(turned))


def forwards(goal: Written) -> Expr:
    (body, x, low, high), context = _parts(goal), goal.context
    if not is_ordered(low, "<", high, context):
        raise OutOfReach("the ends may be out of order")
    inner, y = context.with_variable(x, low, high)
    # The integrand's own conditions on the variable are met later, between its kinks.
    moving = inner.strictly if body.has(*CALCULUS) else lambda *_: None
    integrand = inside(inner, y, moving, context, goal.require)(body.substitute({x.name: y}))
    return integral(integrand, y, low, high, context)


def on_the_line(goal: Written) -> tuple[Expr, Expr, Context]:
    """The integrand, shown to be defined for every value of its variable."""
    body, x, *_ = _parts(goal)
    line, y = goal.context.with_variable(x)
    resolve = inside(line, y, line.strictly, goal.context, goal.context.strictly)
    return resolve(body.substitute({x.name: y})), y, line


def in_either_order(goal: Written, antiderivative: Expr) -> Expr:
    integrand, y, line = on_the_line(goal)
    if any(map(is_infinite, ends := goal.subject.args[2:])):
        raise OutOfReach("the range is infinite")
    _insist_antiderivative(antiderivative, integrand, y, line)
    low, high = (antiderivative.substitute({y.name: end}) for end in ends)
    return high - low


def as_it_stands(goal: Written) -> Expr:
    """An integral with no closed form. Unless it is proper, its convergence is a condition."""
    (body, x, low, high), context = _parts(goal), goal.context
    if is_infinite(low) and low == high:
        raise OutOfReach("the range is not an interval")
    is_wide = is_ordered(low, "<", high, context)
    is_upward = is_wide or is_ordered(low, "<=", high, context)
    inner, y = context.with_variable(x, *((low, high) if is_upward else (None, None)))
    needs: list[Relation] = []

    def moving(relation: Relation, need: Need) -> None:
        return inner.strictly(relation) if need is Need.ESSENTIAL else needs.append(relation)

    is_open = is_wide or is_infinite(low) or is_infinite(high) or context.shows(low, "!=", high)
    resolve = inside(inner, y, moving, context, goal.require if is_open else context.strictly)
    if is_infinite(integrand := resolve(body.substitute({x.name: y}))):
        raise OutOfReach("the integrand is infinite")
    node = apply("integral", integrand, y, low, high)
    if not is_proper(node, context, needs):
        goal.require(Relation(apply("abs", goal.subject), "<", INFINITY), Need.NECESSARY)
    with suppress(OutOfReach):
        signs = inner.signs_as_written(integrand) if is_upward else NULL
        if signs != NULL and (signs <= NONNEGATIVE or signs <= NONPOSITIVE):
            signs = signs if is_wide else signs | NULL
            for op in (op for op in SIGNS_OF if SIGNS_OF[op] == signs):
                context.learn(Relation(node, op, ZERO))
    return node


def on_the_range(goal: Integral) -> tuple[Expr, Expr, Context]:
    """The integrand, shown to be defined on the open range."""
    body, x, low, high = goal.subject.args
    inner, y = goal.context.with_variable(x, low, high)
    integrand = body.substitute({x.name: y})
    inner.insist_defined(integrand)
    return integrand, y, inner


def by_antiderivative(goal: Integral, antiderivative: Expr) -> Expr:
    integrand, x, inner = on_the_range(goal)
    _insist_antiderivative(antiderivative, integrand, x, inner)
    low, high = goal.subject.args[2:]
    upper = limit(antiderivative, x, high, -1, goal.context)
    return _total([upper, negated(limit(antiderivative, x, low, 1, goal.context))])


def _insist_antiderivative(candidate: Expr, integrand: Expr, x: Expr, context: Context) -> None:
    if candidate.has("diff", "at", "integral", "limit", "product", "oo"):
        raise OutOfReach("an antiderivative must be explicit")
    slope = derivative(candidate, x.name)
    context.insist_defined(candidate, slope)
    context.insist(slope, "=", integrand)


def split(goal: Integral, point: Expr) -> Expr:
    (body, x, low, high), context = goal.subject.args, goal.context
    context.insist_defined(point)
    if is_infinite(point):
        raise OutOfReach("a range is split at a finite point")
    for end, op in ((low, ">"), (high, "<")):
        if not is_infinite(end):
            context.insist(point, op, end)
    return _total([integral(body, x, *ends, context) for ends in ((low, point), (point, high))])


def termwise(goal: Integral) -> Expr:
    (integrand, x, inner), (low, high) = on_the_range(goal), goal.subject.args[2:]
    parts = []
    for factor, piece in pieces(inner.normal(integrand), x.name):
        if is_infinite(value := integral(piece, x, low, high, goal.context)):
            raise OutOfReach("a term diverges")
        parts.append(factor * value)
    return total(parts)


def change_of_variable(goal: Integral, path: Expr, start: Expr, end: Expr) -> Expr:
    """`path`, written in terms of the old variable, is a function on the new range."""
    (body, x, *old), context = goal.subject.args, goal.context
    context.insist_defined(start, end)
    if not is_ordered(start, "<", end, context):
        raise OutOfReach("the new range is not an interval")
    inner, y = context.with_variable(x, start, end)
    path = path.substitute({x.name: y})
    slope = derivative(path, y.name)
    inner.insist_defined(path, slope)
    direction = inner.normal.strict_sign(inner.normal(slope))
    inner.insist(direction * slope, ">")
    reached = [limit(path, y, start, 1, context), limit(path, y, end, -1, context)]
    for found, wanted in zip(reached[::direction], old, strict=True):
        if found != wanted:
            if is_infinite(found) or is_infinite(wanted):
                raise OutOfReach("the substitution does not cover the range")
            context.insist(found, "=", wanted)
    changed = direction * body.substitute({x.name: path}) * slope
    inner.insist_defined(changed)
    return integral(inner.normal(changed).expression(), y, start, end, context)


def _total(parts: list[Expr]) -> Expr:
    infinite = {part for part in parts if is_infinite(part)}
    if len(infinite) > 1:
        raise OutOfReach("the integral diverges both ways")
    return infinite.pop() if infinite else total(parts)
