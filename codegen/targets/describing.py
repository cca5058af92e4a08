"""The documentation of an emitted function, as lines of plain text."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable

from ...derivations.formula.claim import Relation
from ...derivations.formula.expression import INFINITY, Expr, symbol
from ...derivations.formula.write.plain import to_plain
from ..program import Case, Routine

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
    lines = paragraphs(f"{routine.summary.rstrip('.')}.\n\n{routine.notes}")
    for title, entries in Description(routine).sections().items():
        if entries:
            lines += ["", f"{title}:"]
            lines += [line for entry in entries for line in paragraphs(entry, "    ")]
    return lines


class Description:
    """The facts about a routine, in the names of its arguments."""

    def __init__(self, routine: Routine) -> None:
        self.routine = routine
        self._names = {each: name for name, each in routine.arguments.items()}

    def sections(self) -> dict[str, list[str]]:
        return {
            "Formula": [self.formula()],
            "Domain (NaN outside it)": self.domain(),
            "Verified range (NaN outside it)": self.range(),
            "Edges (the first that applies)": self.edges(),
            "Where": self.named_values(),
            "Derivation": self.derivation(),
        }

    def plain(self, formula: Expr) -> str:
        return to_plain(self._public(formula))

    def formula(self) -> str:
        routine, formula = self.routine, self.plain(self.routine.definition)
        if routine.target is None:
            return formula
        return f"the {routine.unknown} at which {formula} = {self.plain(routine.target)}"

    def domain(self) -> list[str]:
        groups = ([*map(self._relation, each)] for each in self.routine.checks.values())
        whole = [f"{self._names[name]} whole" for name in self.routine.integers]
        return [*(text for each in groups for text in _bounds(each)), *whole]

    def range(self, *, infinite: bool = True) -> list[str]:
        groups: dict[tuple[float, float], list[str]] = {}
        for name, size in self.routine.sizes.items():
            groups.setdefault(size, []).append(self._names[name])
        sizes = [f"{', '.join(names)}: {sized(*size)}" for size, names in groups.items()]
        ends = "a 0 or an infinity" if infinite else "a 0"
        spared = [f"these limits spare {ends} that is in the domain"] * bool(sizes)
        verified = [self.conjunction([each]) for each in self.routine.verified]
        if self.routine.is_partial:
            sure = self.conjunction(self.routine.served or ())
            lead = f"all of {sure}; beyond that, " if sure else ""
            verified.append(f"{lead}wherever the conditions of one of its forms hold")
        return [*sizes, *spared, *verified]

    def edges(self, where: str = "", *, infinite: bool = True) -> list[str]:
        """`infinite` says whether to list those at an infinite argument."""
        entries = []
        for edge in self.routine.edges:
            if not infinite and any(side.has("oo") for side in edge.conditions):
                continue
            when = where + self.conjunction(edge.when)
            if isinstance(edge.value, Routine):
                variant = Description(edge.value)
                entries += variant.edges(f"{when} and ", infinite=infinite)
                entries.append(f"{when}: {variant.formula()}")
            elif isinstance(edge.value, Expr):
                why = f" ({edge.why})" if edge.why else ""
                entries.append(f"{when}: {self.plain(edge.value)}{why}")
        return entries

    def named_values(self) -> list[str]:
        routine = self.routine
        shown = Case("", (*routine.valid, *routine.verified), None).conditions
        shown += [part for edge in routine.edges for part in (*edge.conditions, *edge.formulas)]
        named = [f"{name} = {self.plain(routine.values[name])}" for name in routine.needed(shown)]
        if routine.sequences:
            named.append(f"{routine.length} is the length of the sequences; terms count from 0")
        return named

    def derivation(self) -> list[str]:
        results = (each.result for each in (self.routine, *self.routine.variants))
        return [f"result {each.id}, proved in step {each.step}" for each in results]

    def conjunction(self, relations: Iterable[Relation]) -> str:
        return " and ".join(to_plain(self._relation(each)) for each in relations)

    def _relation(self, relation: Relation) -> Relation:
        return Relation(self._public(relation.left), relation.op, self._public(relation.right))

    def _public(self, formula: Expr) -> Expr:
        def with_sequences(node: Expr) -> Expr:
            is_term = node.op == "call" and node.name in self.routine.sequences
            name = self._names[node.name] if is_term else node.name
            return Expr(node.op, tuple(map(with_sequences, node.args)), name)

        return with_sequences(formula.substitute({k: symbol(v) for k, v in self._names.items()}))


def sized(low: float, high: float) -> str:
    least, most = (repr(float(each)).replace("e+", "e") for each in (low, high))
    if low and high < math.inf:
        return f"from {least} to {most} in size"
    return f"at least {least} in size" if low else f"at most {most} in size"


def _bounds(relations: list[Relation]) -> list[str]:
    """Relations about one thing, with a lower and an upper bound joined."""
    texts = [to_plain(each) for each in relations]
    match relations:
        case [Relation(x, ">", low), Relation(_, "<", high), *_] if low == -INFINITY == -high:
            return [f"{to_plain(x)} finite", *texts[2:]]
        case [Relation(_, ">" | ">=" as op, low), Relation(_, "<" | "<="), *_]:
            return [f"{to_plain(low)} {op.replace('>', '<')} {texts[1]}", *texts[2:]]
    return texts
