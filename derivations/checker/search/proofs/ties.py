"""How to use given relations between functions: which function each defines, or at which points."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ....formula.claim import Relation
from ....formula.expression import Expr, apply, symbol
from ...trusted.calculus import OutOfReach
from ...trusted.inference import ties
from ...trusted.inference.context import Context
from ...trusted.inference.opening import Whole
from ...trusted.inference.resolve import known_to_be_defined
from ...trusted.inference.session import Nowhere
from ...trusted.inference.ties import Tie
from ...trusted.proof import Statement


def uses(goal: Whole) -> list[Expr]:
    """An instance for the rule `given`."""
    statement, context = goal.statement, goal.blank()
    definitions: list[Expr] = []
    instances: list[Expr] = []
    for tie in ties.ties_of(statement):
        gap = tie.relation.gap
        for call in unknowns(tie, statement, context):
            with suppress(OutOfReach, Nowhere):
                context = ties.solved(context, statement, tie, call)
                definitions += [call, gap]
                break
        else:
            instances += _instances(tie, goal)
    context = ties.assume(context, statement.given) if instances else context
    usable = []
    for form in instances:
        with suppress(OutOfReach, Nowhere):
            ties.instance(context, statement, form)
            usable.append(form)
    return definitions + usable


def unknowns(tie: Tie, statement: Statement, context: Context) -> list[Expr]:
    """The calls that it may define without a circle; best is a plain one that stands alone."""
    if tie.relation.op != "=":
        return []
    try:
        resolve = known_to_be_defined(ties.generic(tie, statement, context))
        left, right = resolve(tie.relation.left), resolve(tie.relation.right)
    except (OutOfReach, Nowhere):
        return []
    calls = [node for node in (left - right).walk() if node.op == "call"]

    def is_highest(call: Expr) -> bool:
        kin = [other for other in calls if other != call and _stem(other) == _stem(call)]
        return all(_order(other) < _order(call) for other in kin)

    own = [c for c in calls if {arg.name for arg in c.args} == tie.variables and is_highest(c)]
    inside = {n for f in (left - right).walk() if f.op not in _LINEAR for n in f.args}
    own = [call for call in own if not any(call in part.walk() for part in inside)]
    return sorted(own, key=lambda call: (_order(call), call not in (left, right)))


_LINEAR = ("add", "sub", "mul", "div", "neg")


def _stem(call: Expr) -> str:
    return call.name.split("'")[0]


def _order(call: Expr) -> int:
    return call.name.count("'")


def _instances(tie: Tie, goal: Whole) -> Iterator[Expr]:
    subject, gap = goal.subject, tie.relation.gap
    claimed = subject.gap if isinstance(subject, Relation) else subject
    names = {node.name for node in gap.walk() if node.op == "call"}
    for name in sorted(tie.variables):
        x = symbol(name)
        if tie.relation.op == "=" and claimed.has("diff"):
            yield apply("diff", gap, x)
            if any(node.op == node.args[0].op == "diff" for node in claimed.walk() if node.args):
                yield apply("diff", apply("diff", gap, x), x)
        for call in (node for node in claimed.walk() if node.op == "call" and node.name in names):
            parameters = goal.statement.scope.symbols[call.name].parameters
            if (point := dict(zip(parameters, call.args, strict=True)).get(name, x)) != x:
                yield apply("at", gap, x, point)
