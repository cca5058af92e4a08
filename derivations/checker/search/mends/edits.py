"""Single edits of a formula: the slips that mutation plants, and that mending undoes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ....formula.claim import Relation, Scope
from ....formula.expression import (
    BINDERS,
    INFINITY,
    ONE,
    ZERO,
    Expr,
    number,
    rational_value,
    symbol,
)
from ....formula.write.plain import to_plain


@dataclass(frozen=True)
class Place:
    """A subformula and its surroundings."""

    node: Expr
    parent: Expr | None
    position: int
    names: tuple[str, ...]  # the symbols that may stand here

    @property
    def begins_product(self) -> bool:
        """Whether this is a whole term, argument or denominator, rather than one factor."""
        above = self.parent.op if self.parent else ""
        inside = above in ("mul", "neg") or (above == "div" and self.position == 0)
        return not inside and self.node not in (ZERO, INFINITY, -INFINITY)

    @property
    def is_exponent(self) -> bool:
        return self.parent is not None and self.parent.op == "pow" and self.position == 1


@dataclass(frozen=True)
class Edit:
    kind: str
    before: Expr
    after: Expr
    relation: Relation

    @property
    def description(self) -> str:
        return f"change `{to_plain(self.before)}` to `{to_plain(self.after)}`"


Rule = Callable[[Place], Iterator[Expr]]


def signs(place: Place) -> Iterator[Expr]:
    node = place.node
    if node.op in ("add", "sub"):
        yield Expr("sub" if node.op == "add" else "add", node.args)
    later_term = place.parent and place.parent.op in ("add", "sub") and place.position
    first_terms = place.parent and place.parent.op in ("add", "sub") and node.op in ("add", "sub")
    denominator = place.parent and place.parent.op == "div"
    if place.begins_product and not (later_term or first_terms or denominator):
        yield _negated(node)


def _negated(node: Expr) -> Expr:
    if node.op in ("mul", "div"):
        return node.with_args(_negated(node.args[0]), node.args[1])
    return node.args[0] if node.op == "neg" else -node


def factors(place: Place) -> Iterator[Expr]:
    if place.begins_product and not place.is_exponent:
        yield times(number(2), place.node)


def times(factor: Expr, node: Expr) -> Expr:
    """The product, written as a person would: 2*a*b, and 6*x for twice 3*x."""
    if node.op in ("mul", "div"):
        return node.with_args(times(factor, node.args[0]), node.args[1])
    if node.op == "neg":
        return -times(factor, node.args[0])
    if node.name.isdigit() and factor.name.isdigit():
        return number(int(node.name) * int(factor.name))
    return factor if node == ONE else factor * node


def exponents(place: Place) -> Iterator[Expr]:
    node = place.node
    if node.op == "pow":
        yield shifted_power(node, 1)
    elif node.op == "sqrt":
        yield node.args[0]


def shifted_power(node: Expr, step: int) -> Expr:
    base, exponent = node.args
    if (value := rational_value(exponent)) is not None:
        return base if value + step == 1 else base ** number(value + step)
    size = number(abs(step))
    if exponent.op == ("sub" if step > 0 else "add") and exponent.args[1] == size:
        return base ** exponent.args[0]
    return base ** (exponent + size if step > 0 else exponent - size)


def symbols(place: Place) -> Iterator[Expr]:
    """Every other symbol in place of this one, beginning with the next in the alphabet."""
    name = place.node.name
    if place.node.op == "symbol":
        others = sorted(set(place.names) - {name}, key=lambda other: (other < name, other))
        yield from map(symbol, others)


def bounds(place: Place) -> Iterator[Expr]:
    node = place.node
    for position in range(2, len(node.args)) if node.op in BINDERS else ():
        end = node.args[position]
        moved = {INFINITY: number(2), -INFINITY: ZERO, ZERO: ONE}.get(end, end + 1)
        approach = "" if node.op == "limit" else node.name
        yield Expr(node.op, (*node.args[:position], moved, *node.args[position + 1 :]), approach)


def edits(relation: Relation, scope: Scope, rules: Sequence[tuple[str, Rule]]) -> Iterator[Edit]:
    """Each distinct result of one rule at one place: the right side first, then the left."""
    expanded = scope.expand_relation(relation).free_symbols
    written = relation.free_symbols & (scope.symbols.keys() | scope.definitions.keys())
    names = tuple(sorted(expanded | written))
    seen = {relation}
    for side in ("right", "left"):
        root = Place(getattr(relation, side), None, 0, names)
        for kind, rule in rules:
            for before, after, whole in _rewrites(root, rule):
                left, right = (relation.left, whole) if side == "right" else (whole, relation.right)
                if (edited := Relation(left, relation.op, right)) not in seen:
                    seen.add(edited)
                    yield Edit(kind, before, after, edited)


def _rewrites(place: Place, rule: Rule) -> Iterator[tuple[Expr, Expr, Expr]]:
    """What is changed, into what, and the whole formula afterwards."""
    node = place.node
    for after in rule(place):
        yield node, after, after
    binds = node.op in BINDERS
    for position, arg in enumerate(node.args):
        if position == 1 and (binds or node.op == "diff"):
            continue
        names = (*place.names, node.args[1].name) if binds and not position else place.names
        for before, after, inner in _rewrites(Place(arg, node, position, names), rule):
            whole = node.with_args(*node.args[:position], inner, *node.args[position + 1 :])
            # A lone symbol or number does not say where the change is.
            yield (before, after, whole) if before.args else (node, whole, whole)
