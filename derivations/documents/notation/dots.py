r"""Read `x_1 + \dots + x_n` as the sum that its terms spell, if they spell just one."""

from __future__ import annotations

from collections.abc import Sequence

from ...formula.expression import INFINITY, ONE, Expr, apply, number, rational_value, symbol
from . import terms

DOTS = terms.opaque("its dots leave the pattern open")
_SERIES = {"add": "sum", "mul": "product"}


def written_out(expr: Expr) -> Expr:
    def change(node: Expr) -> Expr | None:
        if node.op not in _SERIES or (parts := _parts(node, node.op)).count(DOTS) != 1:
            return None
        at = parts.index(DOTS)
        before, after = parts[:at], parts[at + 1 :]
        if not before or any(part.has("opaque") for part in before + after):
            return None
        index = symbol(next(name for name in "kjilmr" if name not in node.free_symbols))
        if not (found := _series(before, after, index)):
            return None
        used, body, low, high = found
        whole = apply(_SERIES[node.op], body, index, low, high)
        for part in reversed(before[: len(before) - used]):
            whole = apply(node.op, part, whole)
        for part in after[1:]:
            whole = apply(node.op, whole, part)
        return whole

    return terms.mapped(expr, change) if DOTS in set(expr.walk()) else expr


def _parts(node: Expr, op: str) -> list[Expr]:
    return [*_parts(node.args[0], op), node.args[1]] if node.op == op else [node]


def _series(
    before: Sequence[Expr], after: Sequence[Expr], index: Expr
) -> tuple[int, Expr, Expr, Expr] | None:
    """How many of the terms before the dots it takes in, its body and its bounds."""
    if after:
        if not (found := _pattern(before[-1], after[0], index)):
            return None
        body, low, high = found
        plain = high.args[0] if high.op in ("add", "sub") and not high.args[1].args else high
        if plain.op not in ("symbol", "number"):
            return None
        earlier = _pattern(before[-2], after[0], index) if len(before) > 1 else None
        if earlier and earlier[0] == body and _step(earlier[1], low) != 1:
            return None
        return (2, body, earlier[1], high) if earlier and earlier[0] == body else (1, *found)
    if len(before) < 3 or not (found := _pattern(before[-2], before[-1], index)):
        return None
    earlier = _pattern(before[-3], before[-1], index)
    uneven = earlier and earlier[0] == found[0] and _step(earlier[1], found[1]) != 1
    return None if uneven or _step(*found[1:]) != 1 else (2, found[0], found[1], INFINITY)


def _step(first: Expr, second: Expr) -> int | None:
    values = rational_value(first), rational_value(second)
    return None if values[0] is None or values[1] is None else int(values[1] - values[0])


def _pattern(first: Expr, last: Expr, index: Expr) -> tuple[Expr, Expr, Expr] | None:
    """The formula in `index` that both are values of, and the two values of the index."""
    pairs = set()

    def common(a: Expr, b: Expr) -> Expr:
        if a == b:
            return a
        if b.op == "pow" and a == b.args[0]:
            a = a**ONE
        if a.args and (a.op, a.name, len(a.args)) == (b.op, b.name, len(b.args)):
            return a.with_args(*map(common, a.args, b.args))
        pairs.add((a, b))
        return index

    body = common(first, last)
    if len(pairs) != 1:
        return None
    low, high = pairs.pop()
    value = rational_value(low)
    return (body, number(value), high) if value is not None and value.denominator == 1 else None
