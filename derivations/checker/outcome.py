"""What the checker answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from ..formula.claim import Relation
from ..formula.expression import Expr
from .trusted.proof import Step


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
    rules: tuple[str, ...] = ()  # keys of `trusted.rules.RULES` that it rests on
    conditions: tuple[Relation, ...] = ()  # where these hold, both sides are defined
    samples: int = 0  # points at which the numeric check found no conflict
    link: int | None = None  # in a chain, the index of the link that decided the verdict
    witness: Witness | None = None
    proof: tuple[Step, ...] = ()  # the first step of each link's proof


@dataclass(frozen=True)
class Reproduction:
    """The answer to a claim that a formula gives a printed number."""

    outcome: Outcome
    value: float | None = None  # at the inputs as printed
    low: float | None = None  # the least and the greatest at the corners of their rounding
    high: float | None = None

    @property
    def agreement(self) -> str:
        words = {Verdict.PROVED: "reproduced", Verdict.REFUTED: "contradicted"}
        return words.get(self.outcome.verdict, "undecided")
