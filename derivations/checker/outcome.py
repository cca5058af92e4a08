"""What the checker answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from ..formula.claim import Relation
from ..formula.expression import Expr


class Verdict(StrEnum):
    PROVED = "proved"
    SUPPORTED = "supported"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    DEFINITION = "definition"
    ASSUMPTION = "assumption"


@dataclass(frozen=True)
class Witness:
    """A point in the domain at which a relation fails."""

    point: Mapping[str, Expr]  # exact values; an arbitrary function's key reads "u(z, t)"
    left: str  # a decimal, or "undefined", "oo", "-oo", "divergent"
    right: str


@dataclass(frozen=True)
class Outcome:
    """The checker's answer to one claim."""

    verdict: Verdict
    method: str  # one sentence: how it was decided, or why it was not
    rules: tuple[str, ...] = ()  # keys of `kernel.rules.RULES` that a proof used
    conditions: tuple[Relation, ...] = ()  # a side is undefined unless these hold
    samples: int = 0  # points at which the numeric check found no conflict
    link: int | None = None  # in a chain, the index of the link that decided the verdict
    witness: Witness | None = None
