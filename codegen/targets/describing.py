"""The documentation of an emitted function, as lines of plain text."""

from __future__ import annotations

import textwrap

from ...derivations.formula.claim import Relation
from ...derivations.formula.expression import INFINITY, Expr, symbol
from ...derivations.formula.write.plain import to_plain
from ..program import Routine

_WIDTH = 80


def paragraphs(text: str, indent: str = "") -> list[str]:
    """The text wrapped, with an empty line between paragraphs and nothing unprintable."""
    lines: list[str] = []
    for paragraph in text.split("\n\n"):
        words = "".join(char if char.isprintable() else " " for char in paragraph).split()
        wrapped = textwrap.wrap(
            " ".join(words),
            _WIDTH,
            initial_indent=indent,
            subsequent_indent=indent * 2,
            break_long_words=False,
            break_on_hyphens=False,
        )
        lines += ["", *wrapped] if lines and wrapped else wrapped
    return lines


def describe(routine: Routine) -> list[str]:
    names = {each: name for name, each in routine.arguments.items()}
    symbols = {each: symbol(name) for each, name in names.items()}

    def with_sequences(node: Expr) -> Expr:
        is_term = node.op == "call" and node.name in routine.sequences
        name = names[node.name] if is_term else node.name
        return Expr(node.op, tuple(map(with_sequences, node.args)), name)

    def public(formula: Expr) -> Expr:
        return with_sequences(formula.substitute(symbols))

    def in_public(relation: Relation) -> Relation:
        return Relation(public(relation.left), relation.op, public(relation.right))

    def plain(formula: Expr) -> str:
        return to_plain(public(formula))

    formula = plain(routine.definition)
    if routine.target is not None:
        formula = f"the {routine.unknown} at which {formula} = {plain(routine.target)}"
    edges = [
        f"{' and '.join(to_plain(in_public(each)) for each in edge.when)}: {plain(edge.value)}"
        + (f" ({edge.why})" if edge.why else "")
        for edge in routine.edges
        if isinstance(edge.value, Expr)
    ]
    domain = [
        text
        for relations in routine.checks.values()
        for text in _bounds(list(map(in_public, relations)))
    ]
    domain += [f"{plain(symbol(name))} whole" for name in routine.integers]
    shown = [side for each in routine.valid for side in (each.left, each.right)]
    shown += [part for edge in routine.edges for part in (*edge.conditions, *edge.formulas)]
    named = [f"{name} = {plain(routine.values[name])}" for name in routine.needed(shown)]
    if routine.sequences:
        named.append(f"{routine.length} is the length of the last axis, and terms count from 0")
    lines = paragraphs(f"{routine.summary.rstrip('.')}.\n\n{routine.notes}")
    for title, entries in {
        "Formula": [formula],
        "Domain (NaN outside it)": domain,
        "Edges (the first that applies)": edges,
        "Where": named,
        "Derivation": [f"result {routine.result.id}, proved in step {routine.result.step}"],
    }.items():
        if entries:
            lines += ["", f"{title}:"]
            lines += [line for entry in entries for line in paragraphs(entry, "    ")]
    return lines


def _bounds(relations: list[Relation]) -> list[str]:
    """Relations about one thing, with a lower and an upper bound joined."""
    texts = [to_plain(each) for each in relations]
    match relations:
        case [Relation(x, ">", low), Relation(_, "<", high), *_] if low == -INFINITY == -high:
            return [f"{to_plain(x)} finite", *texts[2:]]
        case [Relation(_, ">" | ">=" as op, low), Relation(_, "<" | "<="), *_]:
            return [f"{to_plain(low)} {op.replace('>', '<')} {texts[1]}", *texts[2:]]
    return texts
