"""Plan a whole proof."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from ....formula.expression import Expr
from ...trusted.algebra.signs import Pruner
from ...trusted.calculus import OutOfReach
from ...trusted.inference.goals import Holds, Integral, Limit, Sum, Written
from ...trusted.inference.opening import Whole
from ...trusted.inference.session import Nowhere
from ...trusted.proof import Statement, Step
from . import calculus, relations, ties
from .mixed_signs import MixedSigns
from .prover import Prover, Tactic

_TACTICS: dict[type, Tactic] = {
    Holds: relations.any_way,
    Written: calculus.as_written,
    Limit: calculus.of_limit,
    Integral: calculus.of_integral,
    Sum: calculus.of_sum,
}


def new_prover(hints: tuple[Expr, ...]) -> Prover:
    return Prover(_TACTICS, hints)


@dataclass(frozen=True)
class ProofSearch:
    hints: tuple[Expr, ...] = ()  # antiderivatives

    @property
    def pruner(self) -> Pruner:
        return MixedSigns

    def plan(self, statement: Statement) -> Step | None:
        prover = new_prover(self.hints)
        whole = Whole(statement, prover)
        with suppress(RecursionError):
            for uses in dict.fromkeys((tuple(ties.uses(whole)), ())):
                with suppress(OutOfReach, Nowhere), prover.using(Holds, relations.from_the_start):
                    prover.apply("given", whole, *uses)
                    return prover.last
        return None
