"""What is to be shown, and the record of how it was."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ...formula.claim import Relation, Scope
from ...formula.expression import Expr


@dataclass(frozen=True)
class Statement:
    """A relation to prove, or a formula to work out. Definitions are written out."""

    subject: Relation | Expr
    given: tuple[Relation, ...]
    scope: Scope


@dataclass(frozen=True)
class Step:
    """One use of a rule: it shows a relation, or gives a formula's value."""

    rule: str  # a key of `rules.PROOF_RULES`
    subject: Relation | Expr
    value: Expr | None = None  # of a formula; None if the step shows that there is none
    assuming: tuple[Relation, ...] = ()  # beyond what the steps above it assume
    instance: tuple[Expr, ...] = ()  # what the search chose, such as an antiderivative
    conditions: tuple[Step, ...] = ()  # its side conditions, each with the way it was met
    premises: tuple[Step, ...] = ()

    def walk(self) -> Iterator[Step]:
        yield self
        for step in (*self.conditions, *self.premises):
            yield from step.walk()


@dataclass(frozen=True)
class Proof:
    """Only `check` makes one. The relation holds where `given` does and its sides are defined."""

    root: Step

    @property
    def rules(self) -> tuple[str, ...]:
        return tuple(sorted({step.rule for step in self.root.walk()}))

    @property
    def conditions(self) -> tuple[Relation, ...]:
        """Where these hold, both sides are defined."""
        listed = (step.subject for step in self.root.walk() if step.rule == "condition")
        return tuple(dict.fromkeys(each for each in listed if isinstance(each, Relation)))
