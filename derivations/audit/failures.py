"""Faults in the audit itself. Each fails the build, which a fault in a paper never does."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ..checker.outcome import Verdict
from ..models.derivation import Theory
from .graph import Graph
from .records import Direction, Example, Finding, Kind, Match, Origin, Simulation


def claim_failures(
    graph: Graph, matches: Mapping[str, Match], findings: Sequence[Finding]
) -> Iterator[str]:
    explained = {key: finding for finding in findings for key in finding.claims}
    for key, claim in graph.claims.items():
        if claim.verdict == Verdict.UNDECIDED:
            yield f"{key} is undecided: {claim.outcome.method}"
        if claim.verdict == Verdict.REFUTED:
            if not claim.mended or claim.mended.outcome.verdict != Verdict.PROVED:
                yield f"{key} is refuted, but has no mended form that is proved"
            if key not in explained:
                yield f"{key} is refuted, but belongs to no finding"
            elif claim.entry.fault != explained[key].kind:
                yield f"{key} is marked '{claim.entry.fault}', but is '{explained[key].kind}'"
        upheld = claim.mended if claim.verdict == Verdict.REFUTED else claim
        if upheld and upheld.units.status == "mismatch":
            yield f"{key} is upheld or mended in mismatched units: {upheld.units.problems[0]}"
    for key, match in matches.items():
        if match.outcome.verdict != Verdict.PROVED:
            yield f"{key} is not proved equal to the derived {match.result}"


def finding_failures(
    findings: Sequence[Finding], examples: Sequence[Example], theory: Theory
) -> Iterator[str]:
    for finding in findings:
        for id in filter(None, (*finding.steps, finding.formula)):
            if not (id in theory.steps or id in theory.results) or not theory.is_proved(id):
                yield f"the finding {finding.id} cites {id}, which is not proved"
        if finding.kind == Kind.ERROR and finding.origin != Origin.PRINTED:
            yield f"the finding {finding.id} is called an error, but nothing printed is wrong"
        if finding.kind == Kind.DEPENDS and finding.vanishes_at is None:
            yield f"the finding {finding.id} is said to depend on an input, but never vanishes"
    listed = {finding.id for finding in findings}
    for example in examples:
        named = {each.finding for each in example.comparisons if each.finding}
        named |= {each.finding for each in example.effects if each.direction != Direction.NONE}
        for id in sorted(named - listed):
            yield f"the example {example.id} bears out the finding {id}, which is not listed"


def simulation_failures(simulations: Sequence[Simulation]) -> Iterator[str]:
    for simulation in simulations:
        if not simulation.agrees:
            yield f"the simulated paths of {simulation.example} disagree with the derived laws"
