"""Whether samples that all held may speak for the claim."""

from __future__ import annotations

from collections.abc import Iterator

from ....formula.claim import Declaration, Domain, Relation, Scope
from ....formula.expression import BINDERS, INFINITY, ZERO, Expr, apply
from ....formula.operations import FUNCTIONS
from ...trusted.calculus import is_infinite
from ...trusted.check import prove
from ...trusted.points.compare import Status
from ...trusted.points.edges import requirements
from ...trusted.points.enclosure import enclosed
from ...trusted.proof import Statement
from .evidence import Evidence
from .problem import Problem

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
    nodes = list(problem.stated.gap.walk())
    if problem.rigid or any(_takes_a_function_far(node, problem) for node in nodes):
        return "too few kinds of function could be tried"
    if op == "!=" and any(domain.integer for domain in problem.domains.values()):
        return "a sample may miss an integer root"
    inside_slopes = (part for node in gap.walk() if node.op == "diff" for part in node.walk())
    has_kink = any(part.op in FUNCTIONS and FUNCTIONS[part.op].kink for part in inside_slopes)
    if evidence.untold_kink or (has_kink and op in ("<", ">", "!=")):
        return "a derivative may have a value at a kink"
    if any(_may_hide_spikes(node) or _may_come_to_wave(node, problem) for node in nodes):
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


def _may_come_to_wave(node: Expr, problem: Problem) -> bool:
    """Γ(log(t)) near 0 does, and so does a sequence of powers of a negative number."""
    for part in node.args[0].walk() if node.op in BINDERS else ():
        needs = []
        if part.op in FUNCTIONS and FUNCTIONS[part.op].continues:
            needs = [(arg, ">", -INFINITY) for arg in _moving(part, node)]
        elif node.name == "integer" and part.op == "pow" and part.args[1] in _moving(part, node):
            needs = [(part.args[0], ">=", ZERO)]
        if not all(_ends_up(*need, node, problem) for need in needs):
            return True
    return False


def _takes_a_function_far(node: Expr, problem: Problem) -> bool:
    """As w(log(t)) near 0, where it may grow faster than any stand-in."""
    return node.op == "limit" and not all(
        _ends_up(apply("abs", arg), "<", INFINITY, node, problem)
        for part in node.args[0].walk()
        if part.op == "call"
        for arg in _moving(part, node)
    )


def _moving(part: Expr, binder: Expr) -> list[Expr]:
    return [arg for arg in part.args if binder.args[1].name in arg.free_symbols]


def _ends_up(expr: Expr, op: str, bound: Expr, binder: Expr, problem: Problem) -> bool:
    """Whether its limit provably keeps to the bound, wherever the binder takes a limit."""
    ends = [end for end in binder.args[2:] if binder.op == "limit" or is_infinite(end)]
    # The variables of other binders are taken to be indices.
    symbols = {
        **dict.fromkeys(expr.free_symbols, Declaration(Domain(ZERO))),
        **problem.scope.symbols,
    }
    limits = (Expr("limit", (expr, binder.args[1], end), binder.name) for end in ends)
    return all(
        prove(
            Statement(Relation(limit, op, bound), problem.statement.given, Scope(symbols)),
            problem.advisor,
        )
        for limit in limits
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
