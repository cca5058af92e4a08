"""The rules for a sum or a product: term by term, by linearity, or by an antidifference."""

from contextlib import suppress
from functools import reduce
from operator import mul

from ....formula.claim import Relation
from ....formula.expression import BINDERS, INFINITY, ONE, ZERO, Expr, apply
from ..algebra.normal import NeedsCases
from ..algebra.ring import NONNEGATIVE, NONPOSITIVE, total
from ..calculus import OutOfReach, is_infinite
from .accumulations import pieces
from .context import Context, Need, Require
from .goals import Sum, Written, limit
from .resolve import Resolver, inside

MOST_TERMS = 200


def _parts(goal: Written, *ops: str) -> tuple[Expr, ...]:
    node, normal = goal.subject, goal.context.normal
    ends = [end for end in node.args[2:] if end != INFINITY or node.args[2] == INFINITY]
    if node.op not in ops or not all(normal(end).is_integer for end in ends):
        raise OutOfReach("a bound may not be an integer")
    return node.args


def term_by_term(goal: Written) -> Expr:
    body, k, low, high = _parts(goal, "sum", "product")
    count = goal.context.normal(high - low + 1).rational
    if count is None or not 0 <= count <= MOST_TERMS:
        raise OutOfReach("the terms cannot be listed")
    resolve = Resolver(goal.context, goal.require)
    terms = [resolve(body.substitute({k.name: low + step})) for step in range(int(count))]
    if any(map(is_infinite, terms)):
        raise OutOfReach("a term is infinite")
    return total(terms) if goal.subject.op == "sum" else reduce(mul, terms, ONE)


def without_an_end(goal: Written, end: Expr) -> Expr:
    """The first or the last term, and the sum of the others."""
    body, k, low, high = _parts(goal, "sum")
    if high != INFINITY:
        goal.context.insist(high, ">=", low)
    if end not in (low, high) or is_infinite(end):
        raise OutOfReach("that is no end of the range")
    others = apply("sum", body, k, *((low + 1, high) if end == low else (low, high - 1)))
    return Resolver(goal.context, goal.require)(body.substitute({k.name: end}) + others)


def by_logarithms(goal: Written) -> Expr:
    body, k, low, high = _parts(goal, "product")
    context = goal.context

    def essential(relation: Relation, _: Need) -> None:
        goal.require(relation, Need.ESSENTIAL)  # a product is defined where a logarithm is not

    logarithms = apply("sum", apply("log", body), k, low, high)
    return apply("exp", Resolver(context, essential)(logarithms))


def by_linearity(goal: Written) -> Expr:
    """Each factor that is free of the index moves out. Finite sums may remain in the result."""
    (body, k, low, high), context = _parts(goal, "sum"), goal.context
    may_be_empty = high != INFINITY and not context.shows(high, ">=", low)
    # An empty sum is 0 even where its terms are undefined, so it may assume nothing of them.
    fixed = _unless_empty(context, high - low + 1) if may_be_empty else goal.require
    outer = context if body.has(*BINDERS) else context.explicit()
    inner, index = outer.with_variable(k, low, high, integer=True)
    resolve = inside(inner, index, inner.strictly, context, fixed)
    term = resolve(body.substitute({k.name: index}))
    parts = []
    for factor, piece in pieces(inner.normal(term), index.name):
        if may_be_empty and not factor.has(*BINDERS):
            Resolver(context, fixed)(factor)
        elif may_be_empty:
            context.insist_defined(factor)
        parts.append(
            factor * context.session.value(Sum(apply("sum", piece, index, low, high), context))
        )
    result = total(parts)
    if result.has("sum") and len(parts) > 1:
        # Splitting a sum of squares would otherwise lose its sign.
        signs = inner.signs_as_written(term)
        if signs <= NONNEGATIVE or signs <= NONPOSITIVE:
            context.learn(Relation(result, ">=" if signs <= NONNEGATIVE else "<=", ZERO))
    return result


def _unless_empty(context: Context, count: Expr) -> Require:
    def require(relation: Relation, _: Need) -> None:
        with suppress(OutOfReach):
            return context.strictly(relation)
        raise NeedsCases(count)

    return require


def as_it_stands(goal: Sum) -> Expr:
    if goal.subject.args[3] == INFINITY:
        raise OutOfReach("the series may diverge")
    return goal.subject


def over_the_range(goal: Sum, beyond: int = 0) -> tuple[Expr, Expr, Context]:
    """The term and its index, which runs this many steps beyond the last one."""
    body, k, low, high = goal.subject.args
    high = high if high == INFINITY or not beyond else high + beyond
    inner, index = goal.context.explicit().with_variable(k, low, high, integer=True)
    return body.substitute({k.name: index}), index, inner


def telescoping(goal: Sum, partial: Expr) -> Expr:
    (term, k, inner), outer, (low, high) = over_the_range(goal), goal.context, goal.subject.args[2:]
    if high != INFINITY:
        outer.insist(high, ">=", low - 1)
    over_the_range(goal, beyond=1)[2].insist_defined(partial)
    inner.insist(partial.substitute({k.name: k + 1}) - partial, "=", term)
    if high != INFINITY:
        return partial.substitute({k.name: high + 1}) - partial.substitute({k.name: low})
    if is_infinite(end := limit(partial, k, INFINITY, -1, outer)):
        raise OutOfReach("the series diverges")
    return end - partial.substitute({k.name: low})


def from_another_start(goal: Sum, start: Expr) -> Expr:
    """The sum from `start`, with the terms between the two starts added or taken away."""
    (body, k, low, high), context = goal.subject.args, goal.context
    steps = context.normal(start - low).rational
    if steps is None or steps.denominator > 1 or abs(steps) > MOST_TERMS:
        raise OutOfReach("the starts are not a few steps apart")
    if high != INFINITY:
        context.insist(high, ">=", low + max(int(steps), 0) - 1)
    places = range(min(int(steps), 0), max(int(steps), 0))
    terms = [body.substitute({k.name: low + place}) for place in places]
    context.insist_defined(start, *terms)
    rest = context.session.value(Sum(apply("sum", body, k, start, high), context))
    return rest + total(terms) if steps > 0 else rest - total(terms)
