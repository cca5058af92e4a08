"""Plant one slip at a time in a claim, to test that the checker notices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from wearproof.derivations.checker.decide import decide
from wearproof.derivations.checker.outcome import Outcome, Verdict
from wearproof.derivations.checker.search.mends.edits import (
    Rule,
    bounds,
    edits,
    exponents,
    factors,
    signs,
    symbols,
)
from wearproof.derivations.formula.claim import Claim

from . import oracle

_RULES: tuple[tuple[str, Rule], ...] = (
    ("sign", signs),
    ("factor", factors),
    ("exponent", exponents),
    ("symbol", lambda place: islice(symbols(place), 1)),
    ("bound", bounds),
)
KINDS = tuple(kind for kind, _ in _RULES)


@dataclass(frozen=True)
class Mutant:
    kind: str
    description: str
    claim: Claim  # of the one changed link


@dataclass(frozen=True)
class Fate:
    """What the checker said of a mutant, and whether the oracle bears that out."""

    outcome: Outcome
    borne_out: bool | None  # None if the oracle could not tell, or was not asked


def mutants(claim: Claim) -> Iterator[Mutant]:
    """Every mutant of every link. Some are still true: -x in place of x in x^2, for one."""
    for link in claim.links:
        for edit in edits(link, claim.scope, _RULES):
            yield Mutant(edit.kind, edit.description, replace(claim, links=(edit.relation,)))


def fate(claim: Claim, check_witness: bool = False) -> Fate:
    """Decide a mutant. One that survives is held against the oracle, and on request a witness."""
    outcome = decide(claim)
    if outcome.verdict in (Verdict.PROVED, Verdict.SUPPORTED):
        return Fate(outcome, oracle.holds(claim))
    if check_witness and outcome.witness:
        return Fate(outcome, oracle.fails_at(claim, outcome.witness))
    return Fate(outcome, None)
