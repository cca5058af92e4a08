"""The rules for a limit."""

from ....formula.claim import Relation
from ....formula.expression import INFINITY, ONE, ZERO, Expr, apply, rational_value
from ..algebra.ring import SIGNS_OF
from ..calculus import OutOfReach, is_infinite
from .context import Context, Need
from .expansions import Expansion
from .germs import Germs
from .goals import Limit, Written, limit
from .resolve import CALCULUS, inside

# x = function(y) runs through all that lies on this side of the target, as y tends to ±oo.
_PATHS = {
    ("Phi", ZERO, 1): -1,
    ("Phi", ONE, -1): 1,
    ("exp", ZERO, 1): -1,
    ("exp", INFINITY, -1): 1,
}


def from_each_side(goal: Written) -> Expr:
    node, context = goal.subject, goal.context
    if node.op != "limit":
        raise OutOfReach("that is no limit")
    target = node.args[2]
    sides = {"right": [1], "left": [-1]}.get(node.name, [1, -1])
    sides = [-1 if target == INFINITY else 1] if is_infinite(target) else sides
    first, *other = (_from_one_side(goal, side) for side in sides)
    if other and other != [first]:
        if any(map(is_infinite, (first, *other))):
            raise OutOfReach("the limits from the two sides differ")
        context.insist(first, "=", *other)
    return first


def _from_one_side(goal: Written, side: int) -> Expr:
    (body, x, target), context = goal.subject.args, goal.context
    start = side * -ONE if is_infinite(target) else target
    low, high = (start, None) if (side > 0) != is_infinite(target) else (None, start)
    is_sequence = goal.subject.name == "integer" and is_infinite(target)
    inner, y = context.with_variable(x, low, high, integer=is_sequence)
    needs: list[Relation] = []

    def eventually(relation: Relation, _: Need) -> None:
        needs.append(relation)

    written = body.substitute({x.name: y})
    explicit = inside(inner, y, eventually, context, goal.require)(written)
    # The expansion meets the conditions of an unchanged body itself.
    for need in needs if written.has(*CALCULUS) or explicit != written else ():
        if not inner.shows(need.left, need.op, need.right):
            sign = limit(apply("sign", need.left - need.right), y, target, side, context)
            if rational_value(sign) not in SIGNS_OF[need.op]:
                raise OutOfReach("the formula is undefined on the way to the limit")
    return limit(explicit, y, target, side, context)


def by_expansion(goal: Limit, length: Expr) -> Expr:
    context, x = goal.context.with_variable(goal.x)
    germs = Germs(context, max(2, int(length.name)))
    expansion = Expansion(germs, x.name, goal.target, goal.side)
    return expansion.limit(goal.body.substitute({goal.x.name: x}))


def along_a_path(goal: Limit, path: Expr) -> Expr:
    """Take x = path, written in terms of x itself: exp(x), Phi(x) or a power of x."""
    x, context = goal.x, goal.context
    direction = _PATHS.get((path.op, goal.target, goal.side), 0) if path.args == (x,) else 0
    if path.op == "pow" and path.args[0] == x and x.name not in path.args[1].free_symbols:
        op = {(ZERO, 1): "<", (INFINITY, -1): ">"}.get((goal.target, goal.side), "")
        if op:
            context.insist_defined(path.args[1])
            context.insist(path.args[1], op)
            direction = 1
    if not direction or goal.body.has(*CALCULUS):
        raise OutOfReach("the path does not lead to the target")
    inner, y = context.with_variable(x, *((ZERO, None) if direction > 0 else (None, ZERO)))
    changed = _simplified(goal.body.substitute({x.name: path.substitute({x.name: y})}), inner)
    return limit(changed, y, INFINITY if direction > 0 else -INFINITY, -direction, context)


def _simplified(expr: Expr, context: Context) -> Expr:
    """Where a function meets its inverse."""
    if expr.op in ("log", "Phi_inv") or (expr.op == "pow" and expr.args[1].free_symbols):
        context.insist_defined(expr)
        return context.normal(expr).expression()
    return expr.with_args(*(_simplified(arg, context) for arg in expr.args))
