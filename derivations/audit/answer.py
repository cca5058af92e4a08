"""Does the method hold? The answer, put together from the computed results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from ..checker.outcome import Verdict
from .graph import Graph
from .library import name, origin
from .records import Agreement, Answer, Direction, Example, Finding, Kind, Match, Origin


def answer(
    graph: Graph,
    matches: Mapping[str, Match],
    findings: Sequence[Finding],
    examples: Sequence[Example],
    failures: Sequence[str],
) -> Answer:
    errors, limits, depending = (
        [each for each in findings if each.kind == kind]
        for kind in (Kind.ERROR, Kind.LIMIT, Kind.DEPENDS)
    )
    lesser = Counter(each.origin for each in findings if each not in (*errors, *limits, *depending))
    points = (
        _claims(graph, matches),
        f"Printed, and wrong. Errors that change a result: {_by_paper(errors)}. Slips, misprints "
        f"and missing conditions that move no example: {lesser[Origin.PRINTED]}.",
        f"Our own tests of the models, counted apart: {_tally(graph, Origin.OURS)}. Limits "
        f"of the models: {len(limits)}, of which {_unsafe(limits)} can understate the risk in the "
        f"papers' examples. Conditions that the papers leave implicit: {lesser[Origin.OURS]}.",
        f"Findings that depend on an unstated input: {len(depending)}. Each vanishes for a "
        "plausible value of that input, so none is an error.",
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


def _tally(graph: Graph, whose: Origin) -> str:
    verdicts = Counter(c.verdict for c in graph.claims.values() if origin(c.entry) == whose)
    nouns = (Verdict.DEFINITION, Verdict.ASSUMPTION)
    return ", ".join(
        f"{verdicts[each]} {each}{'s' if each in nouns and verdicts[each] > 1 else ''}"
        for each in Verdict
        if verdicts[each]
    )


def _claims(graph: Graph, matches: Mapping[str, Match]) -> str:
    printed = [key for key, claim in graph.claims.items() if origin(claim.entry) == Origin.PRINTED]
    labels = {
        (key.partition("/")[0], claim.entry.equation)
        for key, claim in graph.claims.items()
        if claim.entry.equation
    }
    held = [key for key in printed if key in matches]
    agreeing = Counter(
        graph.claims[key].verdict for key in held if matches[key].outcome.verdict == Verdict.PROVED
    )
    return (
        f"The {len(labels)} labelled equations and the formulas between them make {len(printed)} "
        f"printed claims: {_tally(graph, Origin.PRINTED)}. Of {len(held)} that were held against "
        f"results derived here, {agreeing[Verdict.PROVED]} agree as printed and "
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
