"""Check a proof, step by step. This is the only way to a `Proof`."""

from __future__ import annotations

from contextlib import suppress
from typing import Protocol

from .algebra.signs import Pruner
from .calculus import OutOfReach
from .inference import (
    derivatives,
    integrals,
    limits,
    monotonicity,
    relations,
    series,
    standard_integrals,
    sums,
)
from .inference.goals import Between, Holds, Integral, Limit, Sum, Written
from .inference.opening import Whole, opening
from .inference.session import Nowhere, Rules, Session
from .proof import Proof, Statement, Step

# For each kind of goal, the rules that may show it. `rules.PROOF_RULES` has them in words.
RULES: Rules = {
    Whole: {"given": opening},
    Holds: {
        "definedness": relations.definedness,
        "evaluation": relations.evaluation,
        "algebra": relations.by_algebra,
        "signs": relations.by_signs,
        "contradiction": relations.contradiction,
        "infinity": relations.infinity,
        "cases": relations.cases,
        "substitution": relations.substitution,
        "congruence": relations.congruence,
        "generalisation": relations.generalisation,
        "intervals": monotonicity.intervals,
    },
    Between: {"monotonicity": monotonicity.from_an_end},
    Written: {
        "derivative": derivatives.by_rules,
        "kink": derivatives.by_quotients,
        "sides": limits.from_each_side,
        "empty range": integrals.over_nothing,
        "reversal": integrals.backwards,
        "integrand": integrals.forwards,
        "antiderivative": integrals.in_either_order,
        "open form": integrals.as_it_stands,
        "terms": sums.term_by_term,
        "adjoining ranges": sums.without_an_end,
        "logarithms": sums.by_logarithms,
        "linearity": sums.by_linearity,
    },
    Limit: {"limit": limits.by_expansion, "change of variable": limits.along_a_path},
    Integral: {
        "antiderivative": integrals.by_antiderivative,
        "adjoining ranges": integrals.split,
        "linearity": integrals.termwise,
        "change of variable": integrals.change_of_variable,
        "gamma integral": standard_integrals.gamma,
        "beta integral": standard_integrals.beta,
        "fourier integral": standard_integrals.fourier,
    },
    Sum: {
        "open form": sums.as_it_stands,
        "telescoping": sums.telescoping,
        "adjoining ranges": sums.from_another_start,
        "series": series.power_series,
        "zeta series": series.zeta,
    },
}


class Planner(Protocol):
    """What the search offers. Nothing that it says is taken on trust."""

    @property
    def pruner(self) -> Pruner | None: ...

    def plan(self, statement: Statement) -> Step | None: ...


def check(statement: Statement, plan: Step, pruner: Pruner | None = None) -> Proof | None:
    """Follow a plan from nothing but the statement. Only its rules and instances are read."""
    session = Session(RULES, pruner, [plan])
    with suppress(OutOfReach, Nowhere, RecursionError):
        session.solve(Whole(statement, session))
        return Proof(session.last)
    return None


def prove(statement: Statement, planner: Planner) -> Proof | None:
    plan = planner.plan(statement)
    return check(statement, plan, planner.pruner) if plan else None
