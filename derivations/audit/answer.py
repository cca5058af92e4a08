"""Does the method hold? The answer, put together from the computed results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from ..checker.outcome import Verdict
from .graph import Graph
from .library import name
from .records import Agreement, Answer, Direction, Example, Finding, Kind, Match


def answer(
    graph: Graph,
    matches: Mapping[str, Match],
    findings: Sequence[Finding],
    examples: Sequence[Example],
    failures: Sequence[str],
) -> Answer:
    errors, limits = (
        [each for each in findings if each.kind == kind] for kind in (Kind.ERROR, Kind.LIMIT)
    )
    lesser = len(findings) - len(errors) - len(limits)
    points = (
        _claims(graph, matches),
        f"Errors that change a result: {_by_paper(errors)}, with {_unsafe(errors)} toward the "
        f"unsafe side. Slips, misprints and missing conditions: {lesser}.",
        f"Limits of the models: {len(limits)}. In the papers' examples, {_unsafe(limits)} of them "
        "can understate the risk.",
        _numbers(examples),
    )
    return Answer(_headline(errors, limits, failures), points)


def _headline(errors: Sequence[Finding], limits: Sequence[Finding], failures: Sequence[str]) -> str:
    if failures:
        return f"No answer: {len(failures)} of our own checks did not pass."
    # With no failure of ours, every refuted claim has a mended form that is proved.
    holds = "The method holds as printed."
    if errors:
        count = "1 error changes" if len(errors) == 1 else f"{len(errors)} errors change"
        holds = f"The method holds once mended: {count} a result."
    caution = " Even so, the real risk can exceed the stated one." if _unsafe(limits) else ""
    return holds + caution


def _claims(graph: Graph, matches: Mapping[str, Match]) -> str:
    verdicts = Counter(claim.verdict for claim in graph.claims.values())
    nouns = (Verdict.DEFINITION, Verdict.ASSUMPTION)
    tally = ", ".join(
        f"{verdicts[each]} {each}{'s' if each in nouns and verdicts[each] > 1 else ''}"
        for each in Verdict
        if verdicts[each]
    )
    labels = {
        (key.partition("/")[0], claim.entry.equation)
        for key, claim in graph.claims.items()
        if claim.entry.equation
    }
    agreeing = Counter(
        graph.claims[key].verdict
        for key, match in matches.items()
        if match.outcome.verdict == Verdict.PROVED
    )
    return (
        f"The {len(labels)} labelled equations and the formulas between them make "
        f"{len(graph.claims)} claims: {tally}. Of {len(matches)} that were held against results "
        f"derived here, {agreeing[Verdict.PROVED]} agree as printed and "
        f"{agreeing[Verdict.REFUTED]} once mended."
    )


def _by_paper(findings: Sequence[Finding]) -> str:
    papers = Counter(
        paper
        for finding in findings
        for paper in sorted({key.partition("/")[0] for key in finding.claims + finding.reaches})
    )
    counts = (f"{count} in the {name(paper)}" for paper, count in papers.most_common())
    return " and ".join(counts) or "none"


def _numbers(examples: Sequence[Example]) -> str:
    found = Counter(each.agreement for example in examples for each in example.comparisons)
    tally = ", ".join(f"{found[each]} {each}" for each in Agreement)
    return f"The worked examples give {found.total()} checks: {tally} for want of an input."


def _unsafe(findings: Sequence[Finding]) -> int:
    return sum(each.direction == Direction.UNSAFE for each in findings)
