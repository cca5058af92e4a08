"""Suggest how a wrong claim can be put right. Only what is then proved is offered."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

from ..errors import InputError
from ..formula.claim import Claim
from .decide import decide
from .outcome import Outcome, Verdict
from .search.mends.candidates import further_conditions, other_relations, single_edits
from .search.witnesses.problem import Problem

_MOST_PROOFS = 3


@dataclass(frozen=True)
class Suggestion:
    kind: str  # sign, factor, exponent, symbol, term, bound, relation or condition
    description: str  # formulas stand between backticks
    claim: Claim
    outcome: Outcome


def suggest(claim: Claim, outcome: Outcome) -> tuple[Suggestion, ...]:
    """At most one edit of a refuted claim, and one further condition."""
    undefined = outcome.verdict is Verdict.UNDECIDED and bool(outcome.conditions)
    if outcome.verdict is not Verdict.REFUTED and not undefined:
        return ()
    index = outcome.link or 0
    problem = Problem(claim, claim.links[index])
    problem = problem if problem.is_general else next(problem.examples(), problem)
    search = single_edits if claim.links[index].op == "=" else other_relations
    searches = [] if undefined else [search(claim, index, problem)]
    searches.append(further_conditions(claim, problem))
    return tuple(chain.from_iterable(islice(_proved(search), 1) for search in searches))


def _proved(candidates: Iterable[tuple[str, str, Claim]]) -> Iterator[Suggestion]:
    for kind, description, claim in islice(candidates, _MOST_PROOFS):
        with suppress(InputError):
            if (outcome := decide(claim, thorough=False)).verdict is Verdict.PROVED:
                yield Suggestion(kind, description, claim, outcome)
