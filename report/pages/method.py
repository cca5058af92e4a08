"""The papers' method as one chain. Its formulas and verdicts are those of the lessons' steps."""

from __future__ import annotations

from dataclasses import dataclass

from wearproof.derivations.formula.claim import Claim, Relation
from wearproof.derivations.models.derivation import Theory

# The lessons that derive what the papers print. The others extend them.
PAPERS_LESSONS = ("walk", "density", "lifetime", "reliability", "life", "estimators", "tolerance")


@dataclass(frozen=True)
class Stage:
    id: str  # also that of its chart and its exercise
    short: str
    title: str
    sentence: str
    step: str  # states its formula
    proof: str = ""  # the step that justifies the formula, if that is another
    beside: tuple[tuple[str, str], ...] = ()  # a label and a step, for what goes with the formula

    def verdict(self, theory: Theory) -> str:
        steps = [self.proof or self.step, *(step for _, step in self.beside)]
        kind = theory.step(steps[0]).kind
        if kind != "claim":
            return kind
        return "proved" if all(map(theory.is_proved, steps)) else "failed"


def ends(claim: Claim) -> Relation:
    """A chain of equalities without its working."""
    return Relation(claim.links[0].left, "=", claim.links[-1].right)


SERVICE_LIFE = (
    Stage(
        "walk",
        "walk",
        "The walk",
        "In each interval `Delta_t` a part wears by one step `Delta_z` with chance `P`, or stays "
        "as it is.",
        "walk.difference",
    ),
    Stage(
        "fokker-planck",
        "Fokker–Planck",
        "The Fokker–Planck equation",
        "Expand both sides and drop the remainders: the wear drifts at the rate `b`, and spreads "
        "at the rate `a`.",
        "walk.fokker_planck",
    ),
    Stage(
        "density",
        "`u(z, t)`",
        "The density of the wear",
        "If every part starts new, the solution is a bell curve with mean `b*t` and variance "
        "`a*t`.",
        "density.gaussian",
        "density.delta",
    ),
    Stage(
        "risk",
        "risk",
        "The risk",
        "A part counts as failed while its wear is past the limit `z_d`, so the risk is the area "
        "beyond that limit.",
        "lifetime.risk",
    ),
    Stage(
        "lifetime",
        "`f(t)`",
        "The density of the lifetime",
        "Failures come at the rate at which the risk grows, which an antiderivative in `z` gives "
        "in closed form, and in the end every part fails.",
        "lifetime.closed_form",
        beside=(
            ("antiderivative", "lifetime.antiderivative"),
            ("normalization", "reliability.mass"),
        ),
    ),
    Stage(
        "reliability",
        "`R(t)`",
        "The reliability",
        "The area within the limit, and 1 less the failures so far, are one and the same function.",
        "reliability.by_wear",
        "reliability.one_function",
    ),
    Stage(
        "life",
        "`T`",
        "The service life",
        "The life ends when the reliability has fallen to `R_star`, with the limit only "
        "`gamma = Phi_inv(R_star)` standard deviations from the mean.",
        "life.closed_form",
        "life.reliability_met",
    ),
)
INSPECTION = (
    Stage(
        "alert",
        "`eta_dop`",
        "The alert level",
        "As many pumps are past the alert level at the inspection `t_1` as will be past the limit "
        "`eta_gr` an interval `tau` later.",
        "tolerance.alert_solved",
        "tolerance.alert_level",
    ),
    Stage(
        "margin",
        "`Delta_eta`",
        "The warning margin",
        "The longer the interval, the further the alert level must stand from the limit.",
        "tolerance.margin",
    ),
    Stage(
        "first-inspection",
        "`T_1`",
        "The first inspection",
        "It is due when the limit is only `u = Phi_inv(R_star)` standard deviations from the mean; "
        "`k` is 1 for a rising parameter and −1 for a falling one.",
        "tolerance.first_time",
        "tolerance.first_inspection",
    ),
)
STAGES = (*SERVICE_LIFE, *INSPECTION)
