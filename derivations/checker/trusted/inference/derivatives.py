"""The rules for a derivative at a point."""

from collections.abc import Sequence

from ....formula.claim import Relation
from ....formula.expression import BINDERS, ONE, ZERO, Expr, fresh_symbol
from ..algebra.normal import NeedsCases
from ..algebra.ring import NEGATIVE, POSITIVE
from ..calculus import OutOfReach, derivative, is_infinite
from ..proof import Step
from .context import Context, Need
from .goals import Written
from .resolve import Resolver, inside, is_convergence

_IMPOSSIBLE = Relation(ZERO, "!=", ZERO)


def parts_of(node: Expr) -> tuple[Expr, Expr, Expr]:
    """The function, its variable, and the point."""
    if node.op not in ("diff", "at"):
        raise OutOfReach("that is no derivative")
    body, x = (node if node.op == "diff" else node.args[0]).args
    return body, x, node.args[-1]


def by_rules(goal: Written) -> Expr:
    """Where the slope's formula is undefined, the function may have a slope all the same."""
    body, x, point = parts_of(goal.subject)

    def essential(relation: Relation, need: Need) -> None:
        goal.require(relation, need if is_convergence(relation) else Need.ESSENTIAL)

    strictly = Resolver(goal.context, essential)
    if body.has(*BINDERS):
        return strictly(_with_accumulations(goal, body, x, point))
    Resolver(goal.context, goal.require)(body.substitute({x.name: point}))
    for inner in (node for node in body.walk() if node.op == "diff"):
        strictly(_without_derivatives(inner).substitute({x.name: point}))
    return strictly(derivative(_without_derivatives(body), x.name).substitute({x.name: point}))


def _without_derivatives(expr: Expr) -> Expr:
    if not expr.has("diff"):
        return expr
    args = [_without_derivatives(arg) for arg in expr.args]
    return derivative(args[0], args[1].name) if expr.op == "diff" else expr.with_args(*args)


def _with_accumulations(goal: Written, body: Expr, x: Expr, point: Expr) -> Expr:
    """The slope, from a form of the body that is valid in a whole neighbourhood."""
    inner, y = goal.context.with_variable(x)
    inner = inner.assuming(*_open_facts(point, y, goal.context))
    back = {y.name: point}

    def at_the_point(relation: Relation, need: Need) -> None:
        if need is Need.ESSENTIAL:
            inner.strictly(relation)
        else:
            goal.require(relation.substitute(back), need)

    try:
        resolve = inside(inner, y, at_the_point, goal.context, goal.require)
        form = resolve(body.substitute({x.name: y}))
        if is_infinite(form):
            raise OutOfReach("an infinite value has no slope")
        justify_leibniz(form, y, inner)
        return derivative(form, y.name).substitute(back)
    except NeedsCases as cases:
        raise NeedsCases(cases.expr.substitute(back)) from None


def _open_facts(point: Expr, y: Expr, context: Context) -> list[Relation]:
    """What holds of every `y` near the point."""
    if point.op != "symbol":
        op = {POSITIVE: ">", NEGATIVE: "<"}.get(context.signs(point))
        return [Relation(y, op, ZERO)] if op else []
    facts = [*context.declared[point.name].domain.relations(point), *context.facts]
    return [
        fact.substitute({point.name: y})
        for fact in facts
        if point.name in fact.free_symbols
        and fact.op in ("<", ">", "!=")
        and context.is_continuous(fact.gap)
    ]


def by_quotients(goal: Written, *sides: Expr) -> Expr:
    """At a kink: a derivative, if there is one, is the limit of its quotients from either side."""
    body, x, point = parts_of(goal.subject)
    context = goal.context
    here = Resolver(context, goal.require)(body.substitute({x.name: point}))
    h = fresh_symbol("h", frozenset(context.declared) | body.free_symbols)
    quotient = (body.substitute({x.name: point + h}) - here) / h
    resolve = Resolver(context, context.strictly)
    approaches = {"right" if side == ONE else "left" for side in sides}
    first, *other = (resolve(Expr("limit", (quotient, h, ZERO), a)) for a in sorted(approaches))
    if any(map(is_infinite, (first, *other))) or (other and context.shows(first, "!=", *other)):
        goal.require(_IMPOSSIBLE, Need.NECESSARY)
        raise OutOfReach("there is no derivative")
    if not (other and context.shows(first, "=", *other)):
        goal.require(_IMPOSSIBLE, Need.SUFFICIENT)  # it may not exist
    return first


def is_proper(integral: Expr, context: Context, needs: Sequence[Relation] = ()) -> bool:
    """Whether the range is finite, and on it, ends included, the integrand is continuous and
    `needs` hold."""
    body, x, low, high = integral.args
    if is_infinite(low) or is_infinite(high):
        return False
    try:
        inner, y = context.with_variable(x)
        if context.shows(high, ">=", low):
            inner = inner.assuming(Relation(y, ">=", low), Relation(y, "<=", high))
        inner.insist_continuous(body.substitute({x.name: y}))
        for need in needs:
            inner.strictly(need.substitute({x.name: y}))
    except OutOfReach:
        return False
    return True


def justify_leibniz(expr: Expr, y: Expr, context: Context) -> None:
    """Go on only if each integral may be differentiated by `y`, wherever the context allows."""
    for node in expr.walk():
        if node.op == "integral" and y.name in node.free_symbols:
            body, x, *ends = node.args
            if not node.free_symbols <= context.declared.keys():
                raise OutOfReach("an integral lies inside a sum or another integral")
            if y != x and y.name in body.free_symbols:
                if not is_proper(
                    node.with_args(body + derivative(body, y.name), x, *ends), context
                ):
                    raise OutOfReach("differentiating under the integral is not justified")
            elif not is_proper(node, context):
                # Near an end that moves, an integrand with a slope is continuous.
                for end in (end for end in ends if y.name in end.free_symbols):
                    _insist_smooth(body, x, end, context)
            context.session.note(Step("leibniz", node, derivative(node, y.name)))


def _insist_smooth(body: Expr, x: Expr, point: Expr, context: Context) -> None:
    if body.has(*BINDERS):
        raise OutOfReach("the integrand may jump")
    forms = (body, derivative(body, x.name))
    context.insist_defined(*(form.substitute({x.name: point}) for form in forms))
