"""Signs by calculus: a function that starts at zero and rises is positive."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from ...formula.expression import BINDERS, INFINITY, Expr, number, symbol
from ..proposals import shapes
from .calculus import OutOfReach, derivative, is_infinite
from .context import Context
from .limits import limit

_DEPTHS = (1, 4)  # how many derivatives may be taken
_ATTEMPTS = 24
_EFFORT = 250
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


def holds_by_monotonicity(expr: Expr, op: str, context: Context) -> bool:
    """Whether `expr op 0`, wherever `expr` is defined."""
    if expr.has(*BINDERS):
        return False
    if op == "!=":
        return any(holds_by_monotonicity(expr, strict, context) for strict in "><")
    if op in ("<", "<="):
        expr, op = -expr, _MIRRORED[op]
    context = replace(context.assuming(), effort=_EFFORT)
    return any(
        _Search().along(expr, op, name, context, depth)
        for depth in _DEPTHS
        for name in sorted(expr.free_symbols)
    )


class _Search:
    def __init__(self) -> None:
        self._attempts = _ATTEMPTS

    def along(self, expr: Expr, op: str, name: str, context: Context, depth: int) -> bool:
        if context.normal.signs.seems_mixed(context.normal(expr)):
            return False
        low, high, closed = _interval(name, context)
        for cuts in ([], *([cut] for cut in shapes.turning_points(expr, name, context))):
            points = [low, *cuts, high]
            ranges = list(pairwise(points))
            with suppress(OutOfReach):
                for cut in cuts:
                    context.insist_defined(cut)
                is_inside = not cuts or all(_is_ordered(a, b, context) for a, b in ranges)
                if (
                    is_inside
                    and all(context.holds(expr.substitute({name: p}), op) for p in closed + cuts)
                    and all(self._on(expr, op, name, a, b, context, depth) for a, b in ranges)
                ):
                    context.used.update(("monotonicity", "derivative"))
                    return True
        return False

    def _on(
        self, expr: Expr, op: str, name: str, low: Expr, high: Expr, context: Context, depth: int
    ) -> bool:
        self._attempts -= 1
        if self._attempts < 0:
            return False
        inner, x = context.with_variable(low, high)
        function = expr.substitute({name: x})
        slope = derivative(function, x.name)
        inner.insist_defined(function + slope)
        slope = inner.normal(slope).expression()
        for end, side in ((low, 1), (high, -1)):
            with suppress(OutOfReach):
                start = limit(function, x.name, end, side, context)
                if start == -INFINITY or (start == INFINITY and op == "="):
                    continue
                if start != INFINITY and not context.holds(start, "=" if op == "=" else ">="):
                    continue
                has_head_start = start == INFINITY or (op == ">" and context.holds(start, ">"))
                needed = ">=" if has_head_start else op
                if inner.holds(side * slope, needed) or (
                    op != "="
                    and depth > 1
                    and self.along(side * slope, needed, x.name, inner, depth - 1)
                ):
                    return True
        return False


def _is_ordered(low: Expr, high: Expr, context: Context) -> bool:
    return is_infinite(low) or is_infinite(high) or context.holds(low, "<", high)


def _interval(name: str, context: Context) -> tuple[Expr, Expr, list[Expr]]:
    """An interval that holds the variable, whatever the others are; and its closed ends."""
    x = symbol(name)
    ends = {">": (-INFINITY, False), "<": (INFINITY, False)}
    for fact in (*context.declared[name].domain.relations(x), *context.facts):
        readings = [(fact.left, fact.op, fact.right), (fact.right, _MIRRORED[fact.op], fact.left)]
        with suppress(OutOfReach):
            if (offset := context.normal(x - fact.left + fact.right).rational) is not None:
                readings.append((x, fact.op, number(offset)))
        for own, op, end in readings:
            if own == x and op[0] in ends and name not in end.free_symbols and not is_infinite(end):
                ends[op[0]] = end, op.endswith("=")
    return ends[">"][0], ends["<"][0], [end for end, is_closed in ends.values() if is_closed]
