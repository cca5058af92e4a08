"""Whether samples that all held may speak for the claim."""

from __future__ import annotations

from collections.abc import Iterator

from ....formula.expression import BINDERS, INFINITY, Expr
from ....formula.operations import FUNCTIONS
from ...trusted.points.compare import Status
from ...trusted.points.edges import requirements
from ...trusted.points.enclosure import enclosed
from .evidence import Evidence

_FEWEST_POINTS = 12  # for a sweep that its budget cut short
_WAVES = ("sin", "cos", "tan", "cot", "sec", "csc", "floor", "ceil")


def objection(evidence: Evidence) -> str | None:
    problem, count, reach = evidence.problem, len(evidence.held), evidence.reach
    gap, op = problem.relation.gap, problem.relation.op
    cut_short = evidence.exhausted and reach < _FEWEST_POINTS
    if evidence.doubt or cut_short or evidence.untold >= reach or count < min(3, reach):
        return "too few points could be evaluated"
    if not any(reading.sharp for _, reading in evidence.held):
        return "a term is too small to be checked"
    if problem.rigid:
        return "too few kinds of function could be tried"
    if op == "!=" and any(domain.integer for domain in problem.domains.values()):
        return "a sample may miss an integer root"
    inside_slopes = (part for node in gap.walk() if node.op == "diff" for part in node.walk())
    has_kink = any(part.op in FUNCTIONS and FUNCTIONS[part.op].kink for part in inside_slopes)
    if evidence.untold_kink or (has_kink and op in ("<", ">", "!=")):
        return "a derivative may have a value at a kink"
    if any(map(_may_hide_spikes, problem.stated.gap.walk())):
        for sample, _ in evidence.held[:3]:
            found = enclosed(problem.relation, sample.point, problem.advisor)
            if found.reading.status is not Status.HOLDS:
                return "samples may miss the poles or the peaks of a wave"
    return None


def _may_hide_spikes(node: Expr) -> bool:
    """Only a formula without waves is sure to settle down. An integral forgives all but poles."""
    if node.op not in BINDERS or node.op == "at":
        return False
    body, x = node.args[:2]
    body, name = body.substitute({x.name: -x}) if -INFINITY in node.args[2:] else body, x.name
    if node.op == "limit":
        return any(_waves(body, name))
    if node.op != "integral" and not node.args[3].has("oo"):
        return False
    edges = (need.gap for part in body.walk() for need in requirements(part) if need.op == "!=")
    is_unbounded = any(end.has("oo") for end in node.args[2:])
    return any(any(_waves(edge, name)) for edge in edges) or (
        is_unbounded and any(wave.op not in _WAVES for wave in _waves(body, name))
    )


def _waves(expr: Expr, name: str) -> Iterator[Expr]:
    """Periodic parts, and those such as Γ that have poles without end below zero."""
    for node in expr.walk():
        continues = node.op in FUNCTIONS and FUNCTIONS[node.op].continues
        falls = continues and any(_may_fall(arg, name) for arg in node.args)
        if name in node.free_symbols and (node.op in _WAVES or falls):
            yield node


def _may_fall(expr: Expr, name: str) -> bool:
    subtracted = (node.args[-1] for node in expr.walk() if node.op in ("neg", "sub"))
    return any(name in part.free_symbols for part in subtracted)
