"""Work a formula out from the inside, and tell of every condition that it needs on the way."""

from collections.abc import Iterator

from ....formula.claim import Relation
from ....formula.expression import BINDERS, INFINITY, Expr
from ..calculus import OutOfReach, is_infinite, negated
from .context import Context, Need, Require
from .goals import Written

CALCULUS = ("diff", *BINDERS)


class Resolver:
    """Call it on a formula. Integrals and finite sums with no closed form stay in the result."""

    def __init__(self, context: Context, require: Require) -> None:
        self._context, self._require = context, require
        self._done: dict[Expr, Expr] = {}

    def __call__(self, expr: Expr) -> Expr:
        if expr not in self._done:
            self._done[expr] = self._resolve(expr)
        return self._done[expr]

    def _resolve(self, expr: Expr) -> Expr:
        context = self._context
        if not expr.args or is_infinite(expr):
            return expr
        if expr.op == "at" and (expr.args[0].op, expr.args[0].args[1:]) != ("diff", expr.args[1:2]):
            body, x, point = expr.args
            return self(body.substitute({x.name: self._finite(point)}))
        if expr.op in CALCULUS:
            ends = map(self._finite if expr.op == "at" else self, expr.args[2:])
            node = expr.with_args(*expr.args[:2], *ends)
            return context.session.value(Written(node, context, self._require))
        if expr.op == "neg":
            return negated(self(expr.args[0]))
        node = expr.with_args(*map(self._finite, expr.args))
        for relation, need in context.requirements(node):
            self._require(relation, need)
        if node.op == "call" and context.unfold:
            return context.unfold(node, context) or node
        return node

    def _finite(self, expr: Expr) -> Expr:
        if is_infinite(value := self(expr)):
            raise OutOfReach("arithmetic on an infinite value")
        return value


def inside(inner: Context, x: Expr, moving: Require, outer: Context, fixed: Require) -> Resolver:
    """For the body of an integral, a sum or a limit: conditions on `x` go to `moving`."""

    def require(relation: Relation, need: Need) -> None:
        if x.name in relation.free_symbols:
            return moving(relation, need)
        fixed(relation, need)
        return inner.learn(relation) if relation in outer.facts else None

    return Resolver(inner, require)


def known_to_be_defined(context: Context) -> Resolver:
    """For what is given: its necessary conditions hold."""

    def require(relation: Relation, need: Need) -> None:
        if need is Need.ESSENTIAL:
            context.strictly(relation)
        elif need is Need.NECESSARY and not (is_convergence(relation) or context.reason(relation)):
            context.learn(relation)

    return Resolver(context, require)


def is_convergence(condition: Relation) -> bool:
    return condition.right == INFINITY


def evaluated_parts(expr: Expr, bound: frozenset[str] = frozenset()) -> Iterator[Expr]:
    """The largest parts without calculus that must have a value if the formula is to have one."""
    if not expr.has(*CALCULUS) and not expr.free_symbols & bound:
        yield expr
    elif expr.op == "diff":
        yield from evaluated_parts(expr.args[0], bound)
    elif expr.op in BINDERS:
        body, x, *ends = expr.args
        # The range of a sum or an integral may be empty.
        if expr.op in ("limit", "at") or (sum(map(is_infinite, ends)) and ends[0] != ends[1]):
            yield from evaluated_parts(body, bound | {x.name})
        for end in ends:
            yield from evaluated_parts(end, bound)
    else:
        for arg in expr.args:
            yield from evaluated_parts(arg, bound)
