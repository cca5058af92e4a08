"""Where an operation has no value, or no slope."""

from __future__ import annotations

from functools import lru_cache

from ....formula.balls import Undefined, sign_of
from ....formula.claim import Relation
from ....formula.expression import BINDERS, ZERO, Expr, rational_value
from ....formula.operations import OPERATIONS
from .evaluate import Evaluator, Values, is_algebraic, program


class AtKink(Undefined):
    """A part of a formula has no slope here. The whole may have one, as x*abs(x) has at 0."""


@lru_cache(maxsize=8192)
def requirements(node: Expr) -> tuple[Relation, ...]:
    """What an operation asks of its arguments in order to be sure of a real value."""
    if node.op == "pow":
        base, exponent = node.args[0], rational_value(node.args[1])
        if exponent is None or exponent.denominator > 1:
            return (Relation(base, ">=" if exponent and exponent > 0 else ">", ZERO),)
        return (Relation(base, "!=", ZERO),) if exponent < 0 else ()
    if node.op in ("sum", "product") and not any(bound.has("oo") for bound in node.args[2:]):
        return (Relation(node.args[3], ">=", node.args[2] - 1),)
    return tuple(OPERATIONS[node.op].needs(*node.args)) if node.op in OPERATIONS else ()


def kinks(node: Expr) -> list[Expr]:
    """Formulas that are zero wherever this operation may be defined and have no derivative."""
    if node.op in OPERATIONS and (kink := OPERATIONS[node.op].kink):
        return [kink(*node.args)]
    return [need.gap for need in requirements(node) if need.op != "!=" and node.op not in BINDERS]


def require_smooth(evaluator: Evaluator, body: Expr, names: frozenset[str], values: Values) -> None:
    """Raise if `body` is undefined here, or has a kink here in one of the named variables."""
    for node, edge in _hazards(body, names):
        value = evaluator.value(edge or node, values)
        if edge and not sign_of(value):
            raise AtKink(on_edge=True, node=node)


@lru_cache(maxsize=1024)
def _hazards(body: Expr, names: frozenset[str]) -> tuple[tuple[Expr, Expr | None], ...]:
    """Subformulas that must have a value, then each kink with its formula."""
    found: list[tuple[Expr, Expr | None]] = [(body, None)] if is_algebraic(body) else []
    for node, _, _ in program(body):
        if node.op == "diff":
            found += _hazards(node.args[0], names | {node.args[1].name})
        found += [(node, edge) for edge in kinks(node) if names & edge.free_symbols]
    return tuple(found)
