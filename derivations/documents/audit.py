"""Audit a document: decide its claims, check their units and look for mends."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any

from ..checker.outcome import Outcome, Reproduction, Verdict
from ..errors import InputError
from ..formula.claim import Claim
from ..runtime.runner import (
    DEFAULT_TIMEOUT,
    Failure,
    Progress,
    as_outcome,
    reproduce_all,
    run_all,
    try_all,
)
from . import notebook, serialise, terminal
from .document import Document, Entry, Unread
from .units import Units, check_units

_SEARCH_SECONDS = 10.0  # a mend is a courtesy, so its search may not hold up the verdicts for long
_UNDECIDED_KINDS = {
    "definition": Outcome(Verdict.DEFINITION, "a definition: nothing to decide"),
    "assumption": Outcome(Verdict.ASSUMPTION, "an assumption: taken on trust"),
}


@dataclass(frozen=True)
class Mend:
    """A changed claim, with its own outcome."""

    kind: str  # "stated" in the file, or what the search changed: "sign", "condition", …
    description: str
    claim: Claim
    outcome: Outcome
    units: Units


@dataclass(frozen=True)
class Checked:
    """All that was found about one claim."""

    entry: Entry
    outcome: Outcome
    units: Units
    mended: Mend | None = None
    suggestions: tuple[Mend, ...] = ()
    caveats: tuple[tuple[str, Verdict], ...] = ()  # what it rests on that is not proved
    reproduction: Reproduction | None = None

    @property
    def id(self) -> str:
        return self.entry.id

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict

    @property
    def witness(self) -> dict[str, int | float | str] | None:
        """The values at which it fails, as in `to_json`."""
        return serialise.witness_json(self.outcome.witness)

    def to_json(self) -> dict[str, Any]:
        return serialise.checked_json(self)

    def __repr__(self) -> str:
        return f"<claim {self.id}: {self.verdict}>"

    def _repr_latex_(self) -> str:
        return notebook.to_latex([self])


@dataclass(frozen=True)
class Audit:
    """A document, and the findings for each of its claims in order."""

    document: Document
    claims: tuple[Checked, ...]

    def claim(self, id: str) -> Checked:
        return self._by_id[id]

    @cached_property
    def _by_id(self) -> dict[str, Checked]:
        return {each.id: each for each in self.claims}

    @property
    def counts(self) -> dict[Verdict, int]:
        found = Counter(each.verdict for each in self.claims)
        return {verdict: found[verdict] for verdict in Verdict}

    @property
    def exit_code(self) -> int:
        counts = self.counts
        unsettled = counts[Verdict.UNDECIDED] or self.unread
        return 1 if counts[Verdict.REFUTED] else 3 if unsettled else 0

    @property
    def unread(self) -> tuple[Unread, ...]:
        """The displayed formulas of a document that could not be read."""
        return self.document.unread

    def to_json(self) -> dict[str, Any]:
        return serialise.audit_json(self)

    def __str__(self) -> str:
        return terminal.describe(self)

    def __repr__(self) -> str:
        counts = ", ".join(f"{n} {verdict}" for verdict, n in self.counts.items() if n)
        return f"<audit of {self.document.path}: {counts}>"

    def _repr_latex_(self) -> str:
        return notebook.to_latex(self.claims)


def audit(
    document: Document,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    progress: Progress | None = None,
    suggest: bool = True,
) -> Audit:
    return audit_all([document], timeout=timeout, progress=progress, suggest=suggest)[0]


def audit_all(
    documents: Sequence[Document],
    *,
    timeout: float = DEFAULT_TIMEOUT,
    progress: Progress | None = None,
    suggest: bool = True,
) -> tuple[Audit, ...]:
    """Audit several documents in one batch of work."""
    check_timeout(timeout)
    outcomes = _decide(documents, timeout, progress)
    faulty = [
        entry.claim
        for document in documents
        for entry in document.entries
        if suggest and _is_exact(entry) and not entry.mended
    ]
    found = search(faulty, outcomes, timeout, progress)
    return tuple(assemble(document, outcomes, found, timeout) for document in documents)


def check_timeout(timeout: float) -> None:
    if math.isnan(timeout) or timeout <= 0:
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout:g}")


def _is_exact(entry: Entry) -> bool:
    return entry.kind == "claim" and entry.rounded is None


# A claim holds dictionaries and cannot be hashed, so these tables go by its identity.
_Outcomes = Mapping[int, Outcome | Failure]


def _decide(documents: Sequence[Document], timeout: float, progress: Progress | None) -> _Outcomes:
    jobs = [
        (claim, f"{document.path}:{entry.line}: claim {entry.id}: {part}")
        for document in documents
        for entry in document.entries
        for claim, part in ((_is_exact(entry) and entry.claim, ""), (entry.mended, "in `mended`: "))
        if claim
    ]
    answers = try_all([claim for claim, _ in jobs], timeout=timeout, progress=progress)
    for (_, place), answer in zip(jobs, answers, strict=True):
        if isinstance(answer, Failure) and answer.bad_input:
            raise InputError(place + answer.reason)
    return {id(claim): answer for (claim, _), answer in zip(jobs, answers, strict=True)}


def search(
    claims: Sequence[Claim], outcomes: _Outcomes, timeout: float, progress: Progress | None
) -> dict[int, tuple[Mend, ...]]:
    jobs = [
        (claim, outcome)
        for claim in claims
        if isinstance(outcome := outcomes[id(claim)], Outcome)
        and outcome.verdict in (Verdict.REFUTED, Verdict.UNDECIDED)
    ]
    seconds = min(timeout, _SEARCH_SECONDS)
    answers = run_all(_suggest, jobs, timeout=seconds, progress=progress, cached=True)
    return {
        id(claim): answer
        for (claim, _), answer in zip(jobs, answers, strict=True)
        if not isinstance(answer, Failure)
    }


def _suggest(job: tuple[Claim, Outcome]) -> tuple[Mend, ...]:
    from ..checker.mend import suggest

    return tuple(
        Mend(each.kind, each.description, each.claim, each.outcome, check_units(each.claim))
        for each in suggest(*job)
    )


def assemble(
    document: Document,
    answers: _Outcomes,
    found: Mapping[int, tuple[Mend, ...]],
    timeout: float,
    revise: Callable[[Checked], Checked] = lambda checked: checked,
) -> Audit:
    entries = {entry.id: entry for entry in document.entries}
    numbers = {e.id: (e.claim, e.rounded) for e in document.entries if e.rounded is not None}
    recomputed = reproduce_all(numbers.values(), timeout=timeout)
    reproductions = dict(zip(numbers, recomputed, strict=True))
    order = {name: position for position, name in enumerate(entries)}
    checked: dict[str, Checked] = {}
    for name in TopologicalSorter({e.id: e.rests_on for e in entries.values()}).static_order():
        entry, mended, reproduction = entries[name], None, None
        if entry.kind in _UNDECIDED_KINDS:
            outcome = _UNDECIDED_KINDS[entry.kind]
        elif isinstance(answer := reproductions.get(name), Reproduction):
            outcome, reproduction = answer.outcome, answer
        else:
            outcome = as_outcome(answer or answers[id(entry.claim)])
        if claim := entry.mended:
            result = as_outcome(answers[id(claim)])
            mended = Mend("stated", "as the file mends it", claim, result, check_units(claim))
        bases = [checked[base] for base in entry.rests_on]
        caveats = {caveat for base in bases for caveat in base.caveats}
        sure = (Verdict.PROVED, Verdict.DEFINITION)
        caveats |= {(base.id, base.verdict) for base in bases if base.verdict not in sure}
        finding = Checked(
            entry,
            outcome,
            check_units(entry.claim) if entry.rounded is None else Units("unchecked"),
            mended,
            found.get(id(entry.claim), ()),
            tuple(sorted(caveats, key=lambda caveat: order[caveat[0]])),
            reproduction,
        )
        checked[name] = revise(finding)
    claims = tuple(checked[name] for name in entries)
    return Audit(replace(document, entries=tuple(each.entry for each in claims)), claims)
