"""The record of a derivation: what codegen, the audit and the report read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import TypeVar

from ..checker.outcome import Outcome, Verdict
from ..errors import InputError
from ..formula.claim import Claim, Relation, Scope
from ..formula.expression import Expr
from ..formula.write.plain import chain_to_plain, to_plain

Item = TypeVar("Item")


class DerivationError(InputError):
    """A derivation cannot go on: a premise or a step is miswritten, or SymPy found no answer."""


def look_up(id: str, table: Mapping[str, Item], kind: str) -> Item:
    if id not in table:
        nearest = ", ".join(get_close_matches(id, table, n=5, cutoff=0.5) or table)
        raise KeyError(f"there is no {kind} {id!r}; try {nearest}")
    return table[id]


@dataclass(frozen=True)
class Step:
    """One line on the blackboard."""

    id: str  # "lifetime.antiderivative": the derivation's id, a dot, the step's own
    why: str  # prose; formulas stand between backticks, in plain syntax
    claim: Claim  # its `given` are the step's conditions
    kind: str = "claim"  # or "definition", "assumption": nothing to decide
    rests_on: tuple[str, ...] = ()  # ids of earlier steps, of any derivation
    theorems: tuple[str, ...] = ()  # keys of `theorems.THEOREMS` that the reasoning cites
    labels: Mapping[str, str] = field(default_factory=dict)  # paper id -> printed label

    def __repr__(self) -> str:
        return f"<Step {self.id}: {chain_to_plain(self.claim.links)}>"


@dataclass(frozen=True)
class Result:
    """A derived formula that code may be emitted from, once its step is proved."""

    id: str  # "wiener.life"
    title: str
    name: str  # its letter: "T"
    arguments: tuple[str, ...]
    formula: Expr  # with every definition written out
    scope: Scope
    given: tuple[Relation, ...]
    step: str

    def __repr__(self) -> str:
        return f"<Result {self.id}: {self.name} = {to_plain(self.formula)}>"


@dataclass(frozen=True)
class Derivation:
    """A question, and the steps from the premises to its answer."""

    id: str
    title: str
    question: str
    picture: str  # the physical picture, in prose
    scope: Scope
    meanings: Mapping[str, str]  # symbol -> what it stands for
    steps: tuple[Step, ...]
    results: tuple[Result, ...]
    origins: Mapping[str, str] = field(default_factory=dict)  # defined name -> the step behind it
    glossary: Mapping[str, str] = field(default_factory=dict)  # `meanings`, with inherited names
    conditions: Mapping[str, tuple[Relation, ...]] = field(default_factory=dict)  # of found forms

    def step(self, name: str) -> Step:
        """The step with this id; the derivation's own id may be left off."""
        steps = {step.id: step for step in self.steps}
        return look_up(name if "." in name else f"{self.id}.{name}", steps, "step")

    def result(self, id: str) -> Result:
        return look_up(id, {result.id: result for result in self.results}, "result")

    def recalled(self) -> dict[str, str]:
        """Each name that it uses with an earlier derivation's formula, and the step behind that."""
        own = {step.id for step in self.steps}
        earlier = {name: step for name, step in self.origins.items() if step not in own}
        used = set(self.meanings)
        for name in (pending := [name for name in earlier if name in used]):
            inside = {node.name for node in self.scope.definitions[name].body.walk()}
            pending += (inside & earlier.keys()) - used
            used |= inside
        return {name: step for name, step in earlier.items() if name in used}

    def __repr__(self) -> str:
        return f"<Derivation {self.id}: {self.title}, in {len(self.steps)} steps>"


@dataclass(frozen=True)
class Trust:
    """What a step takes on trust, directly or through the steps that it rests on."""

    assumptions: tuple[str, ...]  # step ids
    theorems: tuple[str, ...]  # keys of `theorems.THEOREMS`
    supported: tuple[str, ...]  # ids of steps that agree numerically but have no proof


@dataclass(frozen=True)
class Theory:
    """Derivations, together with the checker's outcome for each of their steps."""

    derivations: tuple[Derivation, ...]
    outcomes: Mapping[str, Outcome]

    @cached_property
    def steps(self) -> Mapping[str, Step]:
        return {step.id: step for lesson in self.derivations for step in lesson.steps}

    @cached_property
    def results(self) -> Mapping[str, Result]:
        return {result.id: result for lesson in self.derivations for result in lesson.results}

    def derivation(self, id: str) -> Derivation:
        return look_up(id, {lesson.id: lesson for lesson in self.derivations}, "derivation")

    def result(self, id: str) -> Result:
        return look_up(id, self.results, "result")

    def step(self, id: str) -> Step:
        return look_up(id, self.steps, "step")

    def closure(self, id: str) -> tuple[Step, ...]:
        """A step or a result's step, after all the steps that it rests on."""
        # An id that names both a result and a step stands for both.
        pending = [self.results[id].step] if id in self.results else []
        if id in self.steps or not pending:
            pending.append(id)
        reached = set()
        while pending:
            if (current := pending.pop()) not in reached:
                reached.add(current)
                pending.extend(self.step(current).rests_on)
        return tuple(step for step in self.steps.values() if step.id in reached)

    def trust(self, id: str) -> Trust:
        steps = self.closure(id)
        return Trust(
            assumptions=tuple(step.id for step in steps if step.kind == "assumption"),
            theorems=tuple(dict.fromkeys(key for step in steps for key in step.theorems)),
            supported=tuple(step.id for step in steps if self._verdict(step) == Verdict.SUPPORTED),
        )

    def is_proved(self, id: str) -> bool:
        """Whether every claim behind a step or a result is proved."""
        return all(map(self._stands, self.closure(id)))

    def failed(self) -> tuple[Step, ...]:
        """The claims that are not proved. Merely supported is not enough for our own steps."""
        return tuple(step for step in self.steps.values() if not self._stands(step))

    def _stands(self, step: Step) -> bool:
        return step.kind != "claim" or self._verdict(step) == Verdict.PROVED

    def _verdict(self, step: Step) -> Verdict:
        return self.outcomes[step.id].verdict if step.id in self.outcomes else Verdict.UNDECIDED
