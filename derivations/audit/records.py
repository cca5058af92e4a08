"""What the audit of the papers produces: what the report and `audit.json` read.

A claim is referred to as "paper/claim", such as "pumps/11". Prose here is plain text.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from ..checker.outcome import Outcome
from ..formula.claim import Relation

_UNNOTICED = 1e-4  # a relative change below the four digits that a size is given to


class Kind(StrEnum):
    """What sort of fault a finding is, gravest first."""

    ERROR = "error that changes a result"
    LIMIT = "limit of the model"
    DEPENDS = "depends on an unstated input"  # it can vanish, so it is no error
    CONDITION = "missing condition"
    MISPRINT = "misprint with no consequence"
    SLIP = "transcription slip"


class Origin(StrEnum):
    """Whose statement a claim is, or a finding's evidence."""

    PRINTED = "printed"
    OURS = "ours"  # our test of the model


class Direction(StrEnum):
    """Which way a fault moves a result. Unsafe: the paper allows more than it should."""

    UNSAFE = "unsafe"
    SAFE = "safe"
    NONE = "none"


class Agreement(StrEnum):
    REPRODUCED = "reproduced"
    CONTRADICTED = "contradicted"
    NOT_REPRODUCIBLE = "not reproducible"


@dataclass(frozen=True)
class Figure:
    """A computed number. It runs from `low` to `high` as the inputs range over their rounding."""

    id: str  # unique within its example; in a comparison, that of the comparison
    label: str
    value: float
    unit: str = ""
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Comparison:
    """One printed number, held against what the paper's other numbers give."""

    id: str
    quantity: str
    printed: str  # its digits, as printed
    unit: str
    agreement: Agreement
    computed: Figure | None  # None when an input is not printed
    implied: Figure | None = None  # the input that would give the printed number: no reproduction
    note: str = ""
    finding: str | None = None  # the finding that it is evidence of, unless reproduced


@dataclass(frozen=True)
class Example:
    """A paper's worked example, recomputed."""

    id: str
    paper: str
    title: str
    equations: tuple[str, ...]  # its printed labels
    time_unit: str
    value_unit: str
    inputs: Mapping[str, str]  # what the paper prints, by name
    arguments: Mapping[str, float]  # the same case as arguments of the generated functions
    comparisons: tuple[Comparison, ...]
    figures: tuple[Figure, ...]  # what the paper does not compute, such as the first-passage risk
    effects: tuple[Effect, ...]

    def figure(self, id: str) -> Figure:
        """A computed number by its id, whether it stands alone or in a comparison."""
        compared = (each.computed or each.implied for each in self.comparisons)
        return {each.id: each for each in (*self.figures, *compared) if each}[id]


@dataclass(frozen=True)
class Assumed:
    """An input that a paper does not state: the value that we take, and its plausible range."""

    id: str
    label: str
    value: float
    grid: tuple[float, ...]  # ascending; only the ends, if the effects are monotonic in it
    why: str  # the reason for the range
    phrase: str = ""  # how a sentence names a value, with {} in its place
    unit: str = ""
    choices: tuple[str, ...] = ()  # for a choice, what its values 0 and 1 stand for

    @property
    def low(self) -> float:
        return self.grid[0]

    @property
    def high(self) -> float:
        return self.grid[-1]


@dataclass(frozen=True)
class Sensitivity:
    """The least and the greatest values of an effect, as some assumed inputs cover their ranges."""

    inputs: tuple[str, ...]
    printed: tuple[float, float]
    mended: tuple[float, float]
    factor: tuple[float, float]

    @property
    def varies(self) -> bool:
        ranges = self.printed, self.mended
        return not all(math.isclose(low, high, rel_tol=1e-9) for low, high in ranges)


@dataclass(frozen=True)
class Effect:
    """How far a fault moves one number of a worked example."""

    finding: str
    example: str
    quantity: str
    unit: str
    printed: float  # by the paper's formula or figure
    mended: float
    larger_is_safer: bool = False  # as for a stated risk, and unlike a life
    allowance: float = 0.0  # the difference that rounding, or reading a plot, can explain
    assuming: str = ""  # the assumed inputs that it depends on, in words
    sensitivities: tuple[Sensitivity, ...] = ()  # to each of those in turn
    overall: Sensitivity | None = None  # to all at once

    @property
    def has_value(self) -> bool:
        return not math.isnan(self.printed - self.mended)

    @property
    def is_risk(self) -> bool:
        return self.unit == "%"

    @property
    def change(self) -> float:
        """The printed value's excess over the mended one, as a fraction of the mended one."""
        return self.printed / self.mended - 1

    @property
    def factor(self) -> float:
        """The real risk over the stated one; for anything else, printed over mended."""
        return self.mended / self.printed if self.is_risk else self.printed / self.mended

    @property
    def gap(self) -> float:
        """The relative difference that is left to explain. A stated risk is only a bound."""
        excess = self.mended - self.printed
        unexplained = (excess if self.is_risk else abs(excess)) - self.allowance
        return max(0.0, unexplained / max(abs(self.printed), abs(self.mended)) - _UNNOTICED)

    @property
    def direction(self) -> Direction:
        if not self.gap:
            return Direction.NONE
        larger = self.printed > self.mended
        return Direction.SAFE if larger == self.larger_is_safer else Direction.UNSAFE


@dataclass(frozen=True)
class Finding:
    """One fault, wherever it is printed, and what follows from it."""

    id: str
    title: str
    kind: Kind
    origin: Origin  # printed, if a printed formula or number is wrong
    explanation: str
    instead: str  # what to use instead
    formula: str | None  # the id of the derived result to use instead
    claims: tuple[str, ...]  # the refuted claims
    comparisons: tuple[str, ...]  # the printed numbers in question, as "example/comparison"
    steps: tuple[str, ...]  # steps of our derivations that bear on it
    reaches: tuple[str, ...]  # later claims that the fault passes into
    stops_at: tuple[str, ...]  # later claims that are proved without the faulty line
    effects: tuple[Effect, ...]  # worst first
    direction: Direction
    size: str  # the worst effect in one sentence, with what it assumes; empty if nothing moves
    assumed: tuple[Assumed, ...]
    vanishes_at: Mapping[str, float] | None  # plausible inputs, by id, that leave nothing of it
    extent: str  # how the size moves over the plausible inputs, in a sentence or two


@dataclass(frozen=True)
class Match:
    """A claim's formula (its mended one, if refuted) against a result derived independently."""

    result: str
    relation: Relation
    outcome: Outcome


@dataclass(frozen=True)
class Links:
    """Where one claim stands among the others."""

    origin: Origin
    uses: tuple[str, ...]
    same_as: tuple[str, ...]
    steps: tuple[str, ...]  # steps of our derivations that carry its label
    match: Match | None
    assumptions: tuple[str, ...]  # claims that it follows from, however remotely, taken on trust
    supported: tuple[str, ...]  # the same, for claims that are only supported
    finding: str | None  # the finding that it is evidence of
    reached_by: tuple[str, ...]  # findings in the claims that it follows from


@dataclass(frozen=True)
class Simulation:
    """Seeded paths of one example's diffusion, beside the two laws at the printed life."""

    example: str
    seed: int
    paths: int
    steps: int
    crossed: float  # the share that has touched the limit
    crossed_error: float  # its standard error
    first_passage_risk: float
    beyond: float  # the share that lies beyond the limit at the end
    beyond_error: float
    paper_risk: float
    crossed_on_grid: float  # what looking only at the grid points would count: too few
    agrees: bool  # both shares lie within four standard errors of their laws


@dataclass(frozen=True)
class Trusted:
    """A rule or a theorem that is used without proof."""

    key: str
    kind: str  # "rule" or "theorem"
    statement: str
    uses: int  # how many steps and claims use it


@dataclass(frozen=True)
class Answer:
    """Does the method hold?"""

    headline: str
    points: tuple[str, ...]
