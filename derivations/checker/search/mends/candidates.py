"""Changes of a claim that seem to put it right: one edit, another relation, or a condition."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, combinations, islice

from flint import arb

from ....formula.balls import Inconclusive, midpoint
from ....formula.claim import Claim, Relation
from ....formula.expression import (
    BINDERS,
    INFINITY,
    ONE,
    PI,
    ZERO,
    Expr,
    apply,
    number,
    rational_value,
    symbol,
)
from ....formula.write.plain import to_plain
from ...trusted.points.compare import Effort, Point, Status
from ...trusted.points.edges import requirements
from ...trusted.points.evaluate import Budget
from ..estimates.estimator import estimate
from ..estimates.landmarks import landmarks
from ..witnesses.problem import Problem
from .edits import (
    Edit,
    Place,
    Rule,
    edits,
    exponents,
    factors,
    shifted_power,
    signs,
    symbols,
    times,
)

_SCREEN = Effort(agreement=20, most_bits=100, operations=60_000)
_MOST_EDITS = 3000
_OTHER_RELATIONS = {"<": ("<=", ">", ">="), ">": (">=", "<", "<="), "<=": (">=",), ">=": ("<=",)}


def other_relations(claim: Claim, index: int, _: Problem) -> Iterator[tuple[str, str, Claim]]:
    link = claim.links[index]
    for op in _OTHER_RELATIONS.get(link.op, ()):
        links = (*claim.links[:index], replace(link, op=op), *claim.links[index + 1 :])
        yield "relation", f"change {link.op} to {op}", replace(claim, links=links)


def single_edits(claim: Claim, index: int, problem: Problem) -> Iterator[tuple[str, str, Claim]]:
    points = [sample.point for sample in problem.sampler.ordinary(6 if problem.cheap else 3)]
    budget = Budget(3_000_000)
    rules: list[tuple[str, Rule]] = [
        ("sign", signs),
        ("factor", partial(_other_factors, _constant_ratios(problem, points[0]))),
        ("exponent", _other_exponents),
        ("symbol", symbols),
        ("symbol", _cofunctions),
        ("factor", _symbolic_factors),
        ("term", _other_terms),
        ("bound", _other_bounds),
    ]

    def holds(edit: Edit) -> bool:
        if budget.left <= 0:
            return False
        relation = problem.concrete(claim.scope.expand_relation(edit.relation))
        readings = (estimate(relation, point, _SCREEN, budget=budget) for point in points)
        is_right = all(reading.status is Status.HOLDS for reading in readings)
        return is_right and not _empties(relation, problem.relation, points)

    def plainness(edit: Edit) -> tuple[bool, bool, int]:
        left = edit.relation.left
        growth = len(to_plain(edit.after)) - len(to_plain(edit.before))
        return _calculus(edit.relation) != untouched, left != claim.links[index].left, growth

    untouched = _calculus(claim.links[index])
    found = islice(edits(claim.links[index], claim.scope, rules), _MOST_EDITS)
    candidates = (edit for edit in found if not _trivial(edit.relation))
    for edit in filter(holds, sorted(candidates, key=plainness)):
        links = list(claim.links)
        links[index] = edit.relation
        # In a chain, a side belongs to two links.
        if index > 0:
            links[index - 1] = replace(links[index - 1], right=edit.relation.left)
        if index + 1 < len(links):
            links[index + 1] = replace(links[index + 1], left=edit.relation.right)
        yield edit.kind, edit.description, replace(claim, links=tuple(links))


def _trivial(relation: Relation) -> bool:
    """Whether an edit has left nothing to claim, or nothing to integrate."""
    bodies = (node.args[:2] for node in relation.gap.walk() if node.op in BINDERS)
    idle = any(variable.name not in body.free_symbols for body, variable in bodies)
    ranges = (node.args[2:] for node in relation.gap.walk() if node.op in BINDERS[:3])
    return idle or relation.left == relation.right or any(map(_is_idle, ranges))


def _empties(edited: Relation, before: Relation, points: Sequence[Point]) -> bool:
    """Whether an edit has left a sum or a product with one term at most, wherever it is tried."""
    known = {node.args[2:] for node in before.gap.walk() if node.op in ("sum", "product")}
    ranges = {node.args[2:] for node in edited.gap.walk() if node.op in ("sum", "product")} - known
    return any(
        (low - high).free_symbols <= points[0].keys()
        and all(
            estimate(Relation(high, "<=", low), at, _SCREEN).status is Status.HOLDS for at in points
        )
        for low, high in ranges
    )


def _is_idle(ends: tuple[Expr, ...]) -> bool:
    """Whether a range is empty, or has one point at most."""
    low, high = map(rational_value, ends)
    return ends[0] == ends[1] or (low is not None and high is not None and high <= low)


def _calculus(relation: Relation) -> set[Expr]:
    """The bodies of integrals, sums and limits. An edit of one is costly to try."""
    return {node.args[0] for node in relation.gap.walk() if node.op in BINDERS}


def _constant_ratios(problem: Problem, point: Point) -> list[Fraction]:
    """The ratio of the sides, its square and their inverses, where they are simple fractions."""
    if (sides := estimate(problem.relation, point, _SCREEN).numbers) is None:
        return []
    with suppress(Inconclusive):
        ratio = abs(midpoint(arb(sides[0]) / sides[1]))
        found = [ratio**power for power in (1, -1, 2, -2) if ratio]
        return [near for x in found if abs((near := x.limit_denominator(1000)) - x) < x / 10**8]
    return []


def _other_factors(ratios: Sequence[Fraction], place: Place) -> Iterator[Expr]:
    node = place.node
    if node.op in ("mul", "div") and not node.args[1].free_symbols:
        yield node.args[0]
    if node.op == "mul" and not node.args[0].free_symbols:
        yield node.args[1]
    if node.op == "number" and not place.is_exponent:
        value = Fraction(node.name)
        scaled = (value * ratio for ratio in (*ratios, Fraction(1, 2)))
        for other in (*scaled, value + 1, value - 1, *map(Fraction, range(1, 9))):
            if other > 0 and other.denominator == 1:
                yield number(other)
    yield from factors(place)
    if place.begins_product and not place.is_exponent:
        yield node / 2
        for ratio in ratios[:2] if place.parent is None else ():
            above = times(number(ratio.numerator), node) if ratio.numerator > 1 else node
            yield above / ratio.denominator if ratio.denominator > 1 else above
        for constant in (PI, apply("sqrt", 2)):
            yield from (times(constant, node), node / constant)


def _symbolic_factors(place: Place) -> Iterator[Expr]:
    node = place.node
    if node.op in ("mul", "div"):
        yield Expr("div" if node.op == "mul" else "mul", node.args)
        yield node.args[0]
        yield node.args[1] if node.op == "mul" else node.args[1] / node.args[0]
    elif node.op == "symbol":
        yield ONE
    if place.begins_product and not place.is_exponent:
        for name in place.names:
            # Neither may merely cancel.
            if not (node.op == "div" and node.args[1] == symbol(name)):
                yield times(symbol(name), node)
            if node != symbol(name):
                yield node / symbol(name)


def _other_terms(place: Place) -> Iterator[Expr]:
    node = place.node
    if node.op in ("add", "sub", "abs"):
        yield from node.args
    if node.op == "sub":
        yield from (-node.args[1], node.args[1] - node.args[0])
    if place.begins_product and node.free_symbols:
        yield from (node + 1, node - 1, 1 - node)
    if place.parent is None or node.op == "symbol":
        yield apply("abs", node)


def _other_bounds(place: Place) -> Iterator[Expr]:
    node = place.node
    for position in (2, 3) if node.op in ("integral", "sum", "product") else ():
        end = node.args[position]
        others = [ZERO, ONE, -INFINITY if position == 2 else INFINITY]
        if end.free_symbols and node.op != "integral":
            others += [end + 1, end - 1, *end.args[:1]]
        for other in others:
            yield node.with_args(*node.args[:position], other, *node.args[position + 1 :])


def _cofunctions(place: Place) -> Iterator[Expr]:
    for pair in (("sin", "cos"), ("sinh", "cosh"), ("erf", "erfc"), ("min", "max")):
        if place.node.op in pair:
            yield Expr(pair[place.node.op == pair[0]], place.node.args)


def _other_exponents(place: Place) -> Iterator[Expr]:
    node = place.node
    yield from exponents(place)
    if node.op == "pow":
        yield from (*(shifted_power(node, step) for step in (-1, 2, -2)), node.args[0])
    elif node.free_symbols and not (place.parent and place.parent.op == "pow"):
        yield from (node**2, node**3, apply("sqrt", node), 1 / node)


def further_conditions(claim: Claim, problem: Problem) -> Iterator[tuple[str, str, Claim]]:
    sampler, relation = problem.sampler, problem.relation
    ordinary = list(sampler.ordinary(12 if problem.cheap else 6))
    marks = (*landmarks(relation.gap), *([relation.gap] if relation.op != "=" else []))
    others = chain(
        islice(sampler.landmarks(ordinary[:2], marks), 60 if problem.cheap else 4),
        islice(sampler.special(ordinary[:1], angles=False), 30 if problem.cheap else 4),
        sampler.wide(16 if problem.cheap else 0, decades=3),
    )
    good, bad, edges = [], [], []
    for sample in chain(ordinary, others):
        reading = estimate(relation, sample.point, _SCREEN)
        if reading.status is Status.HOLDS:
            good.append(sample.point)
        elif reading.undefined and reading.undefined.on_edge:
            edges.append(sample.point)
        elif reading.status is Status.FAILS or reading.undefined:
            bad.append(sample.point)

    def admits(conditions: Sequence[Relation], point: Point) -> bool:
        readings = (estimate(problem.concrete(c), point, _SCREEN) for c in conditions)
        return all(reading.status is Status.HOLDS for reading in readings)

    fitting = (c for c in _conditions(problem) if not any(admits(c, point) for point in bad))

    def count(conditions: Sequence[Relation], points: Sequence[Point]) -> int:
        return sum(admits(conditions, point) for point in points)

    # The weakest condition first. One that leaves a single point says nothing of use.
    useful = [c for c in (fitting if good else ()) if count(c, good) > 1]
    for conditions in sorted(useful, key=lambda c: (-count(c, good), count(c, edges))):
        words = " and ".join(f"`{to_plain(condition)}`" for condition in conditions)
        yield "condition", f"assume {words}", replace(claim, given=claim.given + conditions)


def _conditions(problem: Problem) -> list[tuple[Relation, ...]]:
    whole = problem.stated.gap
    names = [symbol(name) for name in sorted(whole.free_symbols)]
    needs = (need for node in whole.walk() for need in requirements(node))
    needed = [need for need in needs if need.free_symbols and need.op != "!="]
    pairs: list[tuple[Expr, ...]] = [
        (x, end) for end in (ZERO, ONE, -ONE, ONE / 2, number(2)) for x in names
    ]
    pairs += [mark.args if mark.op == "sub" else (mark, ZERO) for mark in landmarks(whole)]
    pairs += [*combinations(names, 2), *((apply("abs", x), ONE) for x in names)]
    if whole.has("sin", "cos", "tan"):
        pairs += [(apply("abs", x), PI / 2) for x in names]
    single = [Relation(x, op, y) for x, y in pairs for op in (">=", ">", "<=", "<", "!=")]
    found: list[tuple[Relation, ...]] = [(condition,) for condition in (*needed, *single)]
    unsigned = [x for x in names if problem.domains[x.name].low != ZERO]
    found += [tuple(Relation(x, op, ZERO) for x in unsigned) for op in (">=", ">")]
    found.append(tuple(dict.fromkeys(needed)))
    return [
        conditions
        for conditions in dict.fromkeys(found)
        if conditions and all(c.free_symbols <= whole.free_symbols for c in conditions)
    ]
