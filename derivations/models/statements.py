"""Read a statement for the blackboard, and say what it mentions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..formula.claim import Claim, Declaration, Relation, Scope
from ..formula.expression import Expr, symbol
from ..formula.read.plain import parse_chain
from ..formula.sympy_bridge import Value, from_sympy
from ..runtime.runner import trimmed
from .derivation import DerivationError

_PAPERS = {"D": "durability-2018", "S": "sights-2016", "L": "service-life", "P": "pumps"}
_IMPLIED_BY = {"!=": ("<", ">"), "<=": ("<", "="), ">=": (">", "=")}


def fill(
    says: str, found: Sequence[Value], scope: Scope, local: Mapping[str, Declaration] | None = None
) -> tuple[Relation, ...]:
    """Read a statement, and put what was found in the place of each `?`."""
    if says.count("?") != len(found):
        raise DerivationError(f"{says!r} has {says.count('?')} gaps for {len(found)} values")
    gaps = {f"gap_{index}": as_formula(value) for index, value in enumerate(found)}
    for gap in gaps:
        says = says.replace("?", gap, 1)
    symbols = {**(local or {}), **scope.symbols, **dict.fromkeys(gaps, Declaration())}

    # Unlike a substitution, this lets an integral bind the variable of what is put under it.
    def put(expr: Expr) -> Expr:
        filled = gaps.get(expr.name) or expr.with_args(*map(put, expr.args))
        if filled.op == "add" and filled.args[1].op == "neg":
            return filled.args[0] - filled.args[1].args[0]
        return filled

    links = parse_chain(says, Scope(symbols, scope.definitions))
    return tuple(Relation(put(link.left), link.op, put(link.right)) for link in links)


def as_formula(value: Value) -> Expr:
    return value if isinstance(value, Expr) else from_sympy(value)


def mentioned(formulas: Iterable[Expr]) -> list[str]:
    """The symbols and the functions, in reading order."""
    nodes = (node for formula in formulas for node in formula.walk())
    return list(dict.fromkeys(node.name for node in nodes if node.op in ("symbol", "call")))


def names_in(claim: Claim) -> list[str]:
    return mentioned(link.left - link.right for link in (*claim.links, *claim.given))


def not_among(needed: Iterable[Relation], stated: Sequence[Relation]) -> list[Relation]:
    """The needed conditions that are not stated already, as they are or more strongly."""
    return [
        each
        for each in needed
        if not any(
            replace(each, op=op) in stated for op in (each.op, *_IMPLIED_BY.get(each.op, ()))
        )
    ]


def needed_scope(claim: Claim, why: str) -> Scope:
    """The part of a claim's scope that it, or a formula in the prose beside it, refers to."""
    quoted = re.findall(r"[A-Za-z]\w*", " ".join(why.split("`")[1::2]))
    mentions = (*claim.antiderivatives, *map(symbol, quoted))
    return trimmed(replace(claim, antiderivatives=mentions)).scope


def printed_labels(text: str) -> dict[str, str]:
    """Read `"D5 D6 S8"` as the printed labels in each paper."""
    found: dict[str, list[str]] = {}
    for label in text.split():
        if label[0] not in _PAPERS:
            raise DerivationError(
                f"the label {label!r} must start with one of {', '.join(_PAPERS)}"
            )
        found.setdefault(_PAPERS[label[0]], []).append(label[1:])
    return {paper: ", ".join(labels) for paper, labels in found.items()}
