"""What holds for every value of a formula holds for the formula."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...formula.claim import Relation
from ...formula.expression import BINDERS, ZERO, Expr
from .context import Context
from .normal import SIGNS_OF


def generalised(expr: Expr, context: Context) -> tuple[Expr, Context] | None:
    """The formula with a new symbol for each repeated part, of which only the sign is kept."""
    sides = [side for fact in context.facts for side in (fact.left, fact.right)]
    counts = Counter(_parts(expr)) + Counter(set(sides))
    names: dict[Expr, Expr] = {}
    general = context
    for part in _outermost(expr, counts):
        if part not in names:
            general, names[part] = general.with_variable()
            signs = context.signs_as_written(part)
            known = [Relation(names[part], op, ZERO) for op in SIGNS_OF if SIGNS_OF[op] == signs]
            general = general.assuming(*known)
    if not names:
        return None
    facts = (
        Relation(_renamed(fact.left, names), fact.op, _renamed(fact.right, names))
        for fact in general.facts
    )
    return _renamed(expr, names), replace(general, facts=tuple(facts))


def _children(expr: Expr) -> tuple[Expr, ...]:
    return () if expr.op in (*BINDERS, "diff") else expr.args


def _parts(expr: Expr) -> Iterator[Expr]:
    yield expr
    for child in _children(expr):
        yield from _parts(child)


def _outermost(expr: Expr, counts: Mapping[Expr, int]) -> Iterator[Expr]:
    # A function or a power keeps its place, because its own laws may be needed.
    is_arithmetic = expr.op in ("add", "sub", "mul", "div")
    if is_arithmetic and counts[expr] > 1 and len(expr.free_symbols) > 1:
        yield expr
    else:
        for child in _children(expr):
            yield from _outermost(child, counts)


def _renamed(expr: Expr, names: Mapping[Expr, Expr]) -> Expr:
    if expr in names or not _children(expr):
        return names.get(expr, expr)
    return expr.with_args(*(_renamed(arg, names) for arg in expr.args))
