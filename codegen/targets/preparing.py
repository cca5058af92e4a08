"""Make a routine ready for printing: turn its range into tests, and name what it repeats.

Neither changes a formula. With its named values written out, each is the tree that was proved.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ...derivations.errors import InputError
from ...derivations.formula.claim import Relation
from ...derivations.formula.expression import INFINITY, ZERO, Expr, apply, rational_value, symbol
from ...derivations.formula.write.plain import to_plain
from ..program import Case, Routine, Search

REDUCTIONS = ("sum", "product")


def prepared(routine: Routine) -> Routine:
    return with_shared_parts(with_range_tested(routine))


def with_range_tested(routine: Routine) -> Routine:
    """Where it can, a size narrows a bound of the domain, and so costs nothing."""
    valid, outside = list(routine.valid), []
    for name, (low, high) in routine.sizes.items():
        x, least, most = symbol(name), _number(low), _number(high)
        bounds = {each.op[0]: each for each in reversed(valid) if each.left == x}
        lower, upper = bounds[">"], bounds["<"]
        bottom, top = _value(lower.right), _value(upper.right)
        size = x if bottom >= 0 else apply("abs", x)
        infinite = [
            each for each in (lower, upper) if each.op[1:] and math.isinf(_value(each.right))
        ]
        if infinite and high < math.inf:
            outside.append((Relation(size, ">", most), Relation(size, "<", INFINITY)))
        elif high < math.inf:
            if top > high:
                valid[valid.index(upper)] = Relation(x, "<=", most)
            if bottom < -high:
                valid[valid.index(lower)] = Relation(x, ">=", -most)
        if low <= max(bottom, 0):
            continue
        if bottom > 0 or (bottom == 0 and lower.op == ">"):
            valid[valid.index(lower)] = Relation(x, ">=", least)
        elif name in routine.sequences:
            valid.append(Relation(size, ">=", least * apply("sign", size)))
        else:
            outside.append((Relation(size, "<", least), Relation(x, "!=", ZERO)))
    edges = (
        *(Case("range", when, None) for when in outside),
        *routine.edges,
        *(Case("range", (each.negated(),), None) for each in routine.verified),
    )
    return replace(routine, valid=tuple(valid), edges=edges, sizes={}, verified=())


def _number(value: float) -> Expr:
    return Expr("number", name=repr(value))


def _value(bound: Expr) -> float:
    """An end of a domain. One such as pi is taken as 1: only its order of magnitude matters."""
    if bound.op == "neg":
        return -_value(bound.args[0])
    value = rational_value(bound)
    return math.inf if bound == INFINITY else 1.0 if value is None else float(value)


def with_shared_parts(routine: Routine) -> Routine:
    """Name each sum, and each subformula that one call would work out more than once."""
    names = {tree: name for name, tree in reversed([*routine.values.items()]) if tree.args}
    repeated = set(_repeated(routine))
    taken = {*routine.arguments, *routine.arguments.values(), *routine.values}
    taken |= {routine.unknown, routine.length}
    unused = (f"shared_{n}" for n in range(1, 10**6) if f"shared_{n}" not in taken)
    values: dict[str, Expr] = {}

    def named(name: str) -> Expr:
        if name not in values:
            tree = routine.values[name]
            values[name] = inside(tree) if names.get(tree) == name else visit(tree)
        return symbol(name)

    def inside(node: Expr) -> Expr:
        if node.op in REDUCTIONS:
            _check_runs_over_sequences(node, routine)
            return node.with_args(visit(node.args[0]), *node.args[1:])
        return node.with_args(*map(visit, node.args))

    def visit(node: Expr) -> Expr:
        if node.op == "symbol" and node.name in routine.values:
            return named(node.name)
        if node not in names and (node in repeated or node.op in REDUCTIONS):
            tree, names[node] = inside(node), next(unused)
            values[names[node]] = tree
        return named(names[node]) if node in names else inside(node)

    valid = _each_side(routine.valid, visit)
    edges = tuple(_each_formula(case, visit) for case in routine.edges)
    regimes = tuple(_each_formula(case, visit) for case in routine.regimes)
    return replace(routine, valid=valid, edges=edges, regimes=regimes, values=values)


def _repeated(routine: Routine) -> Iterator[Expr]:
    scalars = {*routine.arguments.values(), *routine.values, routine.unknown, routine.length}
    scalars -= set(routine.sequences)
    tested = Case("valid", routine.valid, None).conditions
    for case in (*routine.edges, *routine.regimes):
        tested += case.conditions
        formulas = tested + case.formulas
        pending = formulas + [routine.values[name] for name in routine.needed(formulas)]
        uses: Counter[Expr] = Counter()
        while pending:
            uses[node := pending.pop()] += 1
            if uses[node] == 1:
                pending += node.args[:1] if node.op in REDUCTIONS else node.args
        for node, count in uses.items():
            if count > 1 and node.args and node.free_symbols and node.free_symbols <= scalars:
                yield node


def _each_side(
    relations: Iterable[Relation], change: Callable[[Expr], Expr]
) -> tuple[Relation, ...]:
    return tuple(Relation(change(each.left), each.op, change(each.right)) for each in relations)


def _each_formula(case: Case, change: Callable[[Expr], Expr]) -> Case:
    when, value = _each_side(case.when, change), case.value
    if isinstance(value, Expr):
        value = change(value)
    elif isinstance(value, Search):
        target, start, slope, bend = map(
            change, (value.target, value.start, value.slope, value.bend)
        )
        level = value.level and change(value.level)
        value = replace(value, target=target, start=start, level=level, slope=slope, bend=bend)
    return replace(case, when=when, value=value)


def _check_runs_over_sequences(reduction: Expr, routine: Routine) -> None:
    """Only a sum over whole sequences, term by term, is a sum along an axis."""
    body, index, low, high = reduction.args
    terms: set[Expr] = set()

    def without_terms(node: Expr) -> Expr:
        if node.op == "call" and node.name in routine.sequences:
            terms.update(node.args)
            return ZERO
        return ZERO if node.op in REDUCTIONS else node.with_args(*map(without_terms, node.args))

    counted = index.name in without_terms(body).free_symbols
    if counted or terms != {index} or (low, high) != (ZERO, symbol(routine.length) - 1):
        raise InputError(f"{to_plain(reduction)} is not over whole sequences, from 0 to length - 1")
