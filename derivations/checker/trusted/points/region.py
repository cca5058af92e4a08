"""Confirm that a point, with a formula for each arbitrary function, is one that a claim covers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ....formula.claim import Declaration, Definition, Domain, Relation, Scope
from ....formula.expression import (
    BINDERS,
    INFINITY,
    Expr,
    apply,
    fresh_symbol,
    number,
    rational_value,
)
from ..calculus import is_infinite
from ..check import prove
from ..inference.relations import replaced
from ..inference.ties import ties_of
from ..proof import Statement
from .advice import Advice
from .compare import Point, Status
from .enclosure import enclosed
from .rewriting import differentiated

_Ranges = Mapping[str, list[Relation]]
_FAR = 10**30


@dataclass(frozen=True)
class Place:
    point: Point
    functions: Mapping[str, Definition] = field(default_factory=dict)

    def concrete(self, relation: Relation) -> Relation:
        return Scope({}, self.functions).expand_relation(relation) if self.functions else relation


def lies_inside(statement: Statement, place: Place, advice: Advice, rules: set[str]) -> bool:
    """`rules` collects what the answer rests on."""
    scope, point = statement.scope, place.point
    names = frozenset().union(
        *(each.free_symbols for each in (statement.subject, *statement.given))
    )
    if not names <= point.keys():
        return False
    if not all(_is_whole(point[name]) for name in names if scope.symbols[name].domain.integer):
        return False
    everywhere = dict(meant_everywhere(statement))
    at_the_point = (*scope.domain_relations(names), *statement.given)
    return (
        all(
            holds_at(place.concrete(relation), point, advice, rules)
            for relation in at_the_point
            if relation not in everywhere
        )
        and all(
            _holds_throughout(place.concrete(relation), variables, scope, point, advice)
            for relation, variables in everywhere.items()
        )
        and all(_is_a_value_of(name, place, statement, advice) for name in place.functions)
    )


def holds_at(relation: Relation, point: Point, advice: Advice, rules: set[str]) -> bool:
    found = enclosed(relation, point, advice)
    rules |= found.rules
    if found.reading.status is not Status.HOLDS or found.reading.certain:
        return found.reading.status is Status.HOLDS
    # No ball can show that two irrational values are equal. Both sides are known to have one.
    rules.add("exact-value")
    there = relation.substitute(point)
    roots = {node for node in there.gap.walk() if node.op == "root"}
    if len(roots) != 1:
        return not roots and prove(Statement(there, (), Scope()), advice) is not None
    (root,) = roots
    body, unknown = root.args
    gap = replaced(differentiated(there.gap), {root: unknown})
    scope = Scope({unknown.name: Declaration()})
    return not gap.has("root") and any(
        prove(Statement(Relation(gap, "=", zero), (), scope), advice) for zero in (body, 0 * body)
    )


def _holds_throughout(
    relation: Relation, variables: frozenset[str], scope: Scope, point: Point, advice: Advice
) -> bool:
    fixed = relation.substitute({name: x for name, x in point.items() if name not in variables})
    proof = None if fixed.gap.has("root") else prove(Statement(fixed, (), scope), advice)
    return proof is not None and not proof.conditions


def _is_a_value_of(name: str, place: Place, statement: Statement, advice: Advice) -> bool:
    """Whether the formula for a function keeps to its declared values."""
    declared, function = statement.scope.symbols[name], place.functions[name]
    variables = frozenset(function.parameters)
    if function.body.has("call") or not function.body.free_symbols <= variables | {*place.point}:
        return False
    if declared.domain.integer and not _is_whole(function.body):
        return False
    # A function that `given` ties to others need exist only on its parameters' domains.
    own = statement.scope.symbols if ties_of(statement) else {}
    scope = Scope({each: own.get(each, Declaration()) for each in variables})
    return all(
        _holds_throughout(relation, variables, scope, place.point, advice)
        for relation in declared.domain.relations(function.body)
    ) and (not own or _is_used_where_it_exists(name, place, statement, advice))


def _is_used_where_it_exists(name: str, place: Place, statement: Statement, advice: Advice) -> bool:
    """Beyond its parameters' domains, a formula stands for the function only if its values may."""
    symbols, tied = statement.scope.symbols, {tie.relation for tie in ties_of(statement)}
    domains = [symbols.get(each, Declaration()).domain for each in symbols[name].parameters]
    # At an open end, continuity fixes the value.
    closed = [replace(each, low_closed=True, high_closed=True, nonzero=False) for each in domains]

    def shown(relations: list[Relation], ranges: _Ranges) -> bool:
        scope = Scope(dict.fromkeys(ranges, Declaration()))
        given = tuple(each.substitute(place.point) for facts in ranges.values() for each in facts)
        return all(
            prove(Statement(each, given, scope), advice)
            if ranges
            else holds_at(each, {}, advice, set())
            for each in (place.concrete(each).substitute(place.point) for each in relations)
        )

    return symbols[name].domain == Domain() or all(
        shown([r for d, x in zip(closed, call.args, strict=True) for r in d.relations(x)], ranges)
        or shown(symbols[name].domain.relations(call), ranges)
        for each in (statement.subject, *statement.given)
        if each not in tied
        for call, ranges in _calls(each.gap if isinstance(each, Relation) else each, {}, place)
        if call.name == name
    )


def _calls(expr: Expr, ranges: _Ranges, place: Place) -> Iterator[tuple[Expr, _Ranges]]:
    """Each call, and what is known of the bound variables around it, which get new names."""
    parts = expr.args
    if expr.op == "call":
        yield expr, ranges
    elif expr.op in BINDERS:
        body, x, *ends = parts
        y = fresh_symbol(x.name, frozenset([*ranges, *place.point]))
        facts = [place.concrete(each) for each in _range_of(y, expr)]
        yield from _calls(body.substitute({x.name: y}), {**ranges, y.name: facts}, place)
        parts = tuple(ends)
    for part in parts:
        yield from _calls(part, ranges, place)


def _range_of(y: Expr, binder: Expr) -> list[Relation]:
    """It holds for the values of the bound variable that the binder's value depends on."""
    low, high = binder.args[2], binder.args[-1]
    if len(binder.args) == 3 and is_infinite(high):  # far enough out
        return [
            Relation(
                y, ">" if high == INFINITY else "<", number(_FAR if high == INFINITY else -_FAR)
            )
        ]
    if len(binder.args) == 3:
        return [Relation(y, "=", high)]
    if is_infinite(low) or is_infinite(high):
        end, far = (high, low) if is_infinite(low) else (low, high)
        return [] if is_infinite(end) else [Relation(y, ">=" if far == INFINITY else "<=", end)]
    return [Relation(y, ">=", apply("min", low, high)), Relation(y, "<=", apply("max", low, high))]


def _is_whole(expr: Expr) -> bool:
    if (value := rational_value(expr)) is not None:
        return value.denominator == 1
    return expr.op in ("sign", "floor") or (
        expr.op in ("add", "sub", "mul") and all(map(_is_whole, expr.args))
    )


def meant_everywhere(statement: Statement) -> Iterator[tuple[Relation, frozenset[str]]]:
    """What is given of functions for all values of some symbols, or may be; and those symbols.

    `R(s) = 1 - F(s)` is no tie if the functions are declared with `t`, but may be meant as one.
    Where that could matter, a witness must meet the stronger reading.
    """
    ties = {tie.relation: tie.variables for tie in ties_of(statement)}
    subject = statement.subject
    claimed = set(_uses(differentiated(subject.gap if isinstance(subject, Relation) else subject)))
    stated = {each: set(_uses(differentiated(each.gap))) for each in statement.given}
    for relation, own in stated.items():
        others = {use for uses in stated.values() for use in uses - own if not _is_plain(use)}
        others |= claimed.difference(*stated.values())
        # The partial derivatives of u have names such as u'0.
        beyond = {n.name.split("'")[0] for use in others for n in use.walk() if n.op == "call"}
        calls = [n for n in relation.gap.walk() if n.op == "call" and n.name in beyond]
        arguments = frozenset().union(*(call.free_symbols for call in calls))
        if variables := ties.get(relation) or arguments & relation.free_symbols:
            yield relation, variables


def _is_plain(use: Expr) -> bool:
    return use.op == "call" and "'" not in use.name


def _uses(expr: Expr) -> Iterator[Expr]:
    """The values, derivatives and integrals of arbitrary functions that a formula uses."""
    if expr.op in ("call", "diff", *BINDERS) and expr.has("call"):
        yield expr
    else:
        for arg in expr.args:
            yield from _uses(arg)
