"""The one source of verdicts."""

from __future__ import annotations

from dataclasses import replace

from ..errors import InputError
from ..formula.claim import Claim, Relation
from ..formula.write.plain import to_plain
from .kernel.prove import contradictory, prove
from .numeric import hunt
from .numeric.landmarks import gap, kink
from .numeric.problem import Problem
from .numeric.trial import Trial
from .outcome import Outcome, Verdict

_FEWEST_POINTS = 12  # for a hunt that its budget cut short
_WORST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED)


def decide(claim: Claim, *, thorough: bool = True) -> Outcome:
    """Decide a claim. Raises `InputError` if nothing satisfies its `given`.

    Without `thorough`, a claim that is neither proved nor refuted at once is left undecided.
    """
    outcomes = []
    for link in claim.links:
        try:
            outcomes.append(_decide_link(claim, link, thorough))
        except InputError:
            raise
        except Exception as error:  # A fault in the checker is no reason to lose other verdicts.
            reason = f"The checker failed on this claim ({type(error).__name__}: {error})."
            outcomes.append(Outcome(Verdict.UNDECIDED, reason))
        if outcomes[-1].verdict is Verdict.REFUTED:
            break
    if len(claim.links) == 1:
        return outcomes[0]
    worst = min(outcomes, key=lambda outcome: _WORST_FIRST.index(outcome.verdict))
    if worst.verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
        return replace(worst, link=outcomes.index(worst))
    return replace(
        worst,
        rules=tuple(dict.fromkeys(rule for outcome in outcomes for rule in outcome.rules)),
        conditions=tuple(dict.fromkeys(c for outcome in outcomes for c in outcome.conditions)),
        samples=sum(outcome.samples for outcome in outcomes),
        link=None if worst.verdict is Verdict.PROVED else outcomes.index(worst),
    )


def _decide_link(claim: Claim, link: Relation, thorough: bool) -> Outcome:
    problem = Problem(claim, link)
    first = next(problem.sampler.ordinary(1), None)
    if first is None:
        if contradictory(problem.stated_given, claim.scope):
            conditions = " and ".join(map(to_plain, claim.given))
            raise InputError(f"nothing in the symbols' domains satisfies `given`: {conditions}")
        return Outcome(Verdict.UNDECIDED, "No point was found that satisfies `given`.")

    if node := problem.hidden_dependence:
        reason = (
            f"In `{to_plain(node)}`, no other symbol varies with `{node.args[1].name}`, because "
            "`given` relates values and not functions. Define the function instead."
        )
        return Outcome(Verdict.UNDECIDED, reason)

    trial = Trial(problem, first)
    # The light check comes first: a search for the proof of a false claim is slow to give up.
    hunt.light(trial)
    proof = None
    if not (trial.refutation or trial.doubt):
        proof = prove(problem.stated, problem.stated_given, claim.scope, problem.hints)
    # A proof whose conditions fail on part of the domain is no proof of the claim.
    if proof is not None and not hunt.violates(trial, proof.conditions):
        if proof.conditions and _may_fail_at_a_kink(problem.stated):
            reason = "It is proved away from a kink, where the derivative may still have a value."
            return Outcome(Verdict.UNDECIDED, reason, (), proof.conditions, len(trial.held))
        if trial.conflict:
            where = problem.where(trial.conflict.point)
            return _undecided(trial, f"A proof was found, but the numeric check conflicts{where}.")
        if not trial.held:
            return _undecided(trial, "A proof was found, but no point could be evaluated.")
        method = "An exact proof, and an independent numeric check found no conflict."
        return Outcome(Verdict.PROVED, method, proof.rules, proof.conditions, len(trial.held))
    if not (trial.refutation or thorough):
        return _undecided(trial, "No proof was found.")
    if not trial.refutation:
        hunt.thorough(trial)
    return trial.refutation or _without_proof(trial)


def _may_fail_at_a_kink(relation: Relation) -> bool:
    """x*abs(x) has a slope at 0, though abs(x) has none. Only weak relations carry over to it."""
    bodies = (node.args[0] for node in gap(relation).walk() if node.op == "diff")
    has_kink = any(kink(node) for body in bodies for node in body.walk())
    return has_kink and relation.op in ("<", ">", "!=")


def _without_proof(trial: Trial) -> Outcome:
    problem, count = trial.problem, len(trial.held)
    cut_short = trial.exhausted and trial.reach < _FEWEST_POINTS
    if trial.doubt or cut_short or trial.untold >= trial.reach or count < min(3, trial.reach):
        return _undecided(trial, "No proof was found, and too few points could be evaluated.")
    if not any(reading.sharp for _, reading in trial.held):
        return _undecided(trial, "No proof was found, and a term is too small to be checked.")
    if problem.rigid:
        return _undecided(
            trial, "No proof was found, and too few kinds of function could be tried."
        )
    if problem.relation.op == "!=" and any(each.integer for each in problem.domains.values()):
        return _undecided(trial, "No proof was found, and a sample may miss an integer root.")
    equation = problem.relation.op == "="
    finding = "the sides agree to 30 digits" if equation else "the relation holds"
    where = f" at {count} sample points" if count > 1 else ""
    if problem.functions:
        where += ", with smooth stand-ins for the arbitrary functions"
    method = f"No proof was found, but {finding}{where}."
    return Outcome(Verdict.SUPPORTED, method, (), tuple(trial.conditions), count)


def _undecided(trial: Trial, otherwise: str) -> Outcome:
    reason = trial.doubt or otherwise
    return Outcome(Verdict.UNDECIDED, reason, (), tuple(trial.conditions), len(trial.held))
