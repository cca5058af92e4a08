"""Show that a proof's condition leaves out only a set without volume."""

from __future__ import annotations

from dataclasses import replace

from ....formula.claim import Relation, Scope
from ....formula.expression import BINDERS, ZERO
from ....formula.operations import JUMPING
from ..check import prove
from ..proof import Statement
from .advice import Advice
from .compare import Point, Status
from .edges import kinks, requirements
from .enclosure import enclosed

_STRICT = {">=": ">", "<=": "<"}


def is_thin(condition: Relation, statement: Statement, point: Point, advice: Advice) -> bool:
    """An analytic function on a box, if it is not zero at one point, is zero only on such a set.

    The point also shows that the claim's own region has a volume.
    """
    gap, scope = condition.gap, statement.scope
    if gap.has("call", "diff", "oo", *BINDERS) or not gap.free_symbols <= point.keys():
        return False
    domains = {name: scope.symbols[name].domain for name in gap.free_symbols}
    if any(domain.integer or domain.nonzero for domain in domains.values()):
        return False
    opened = {n: replace(d, low_closed=False, high_closed=False) for n, d in domains.items()}
    box = Scope({name: replace(scope.symbols[name], domain=opened[name]) for name in domains})
    smooth = [Relation(edge, "!=", ZERO) for node in gap.walk() for edge in kinks(node)]
    smooth += [need for node in gap.walk() for need in requirements(node)]
    if condition.op != "!=":  # it must fail at zeros only
        smooth.append(Relation(gap, condition.op[0] + "=", ZERO))
    proofs = (prove(Statement(relation, (), box), advice) for relation in dict.fromkeys(smooth))
    around = [
        *box.domain_relations(gap.free_symbols),
        *(each for each in statement.given if each.free_symbols & gap.free_symbols),
        Relation(gap, "!=", ZERO),
    ]
    return all(_holds_around(relation, point, advice) for relation in around) and all(
        proof and not proof.conditions for proof in proofs
    )


def _holds_around(relation: Relation, point: Point, advice: Advice) -> bool:
    if relation.op == "=" or relation.gap.has("call", *JUMPING, *BINDERS):
        return False
    strict = replace(relation, op=_STRICT.get(relation.op, relation.op))
    reading = enclosed(strict, point, advice).reading
    return reading.status is Status.HOLDS and reading.certain
