"""From a decided claim to the text of its theorem and proof."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from ...formula.claim import Claim
from ...formula.expression import Expr, symbol
from ..outcome import Outcome, Verdict
from .printer import Theorem
from .statement import Translator, Unsupported, state


@dataclass(frozen=True)
class Draft:
    """A theorem that Coq has yet to see."""

    statement: str
    script: str
    example: str = ""  # that its hypotheses can be met; empty if it assumes nothing
    example_script: str = ""


def theorem_of(claim: Claim, outcome: Outcome) -> Theorem:
    """What the verdict says. Raises `Unsupported`."""
    if outcome.verdict is Verdict.REFUTED:
        return state(replace(claim, links=(claim.links[outcome.link or 0],)), negated=True)
    return state(claim, outcome.conditions)


def draft(decided: tuple[Claim, Outcome]) -> Draft | str:
    """Or why there is none."""
    from .scripts import theorems
    from .scripts.ledger import Stuck

    claim, outcome = decided
    try:
        theorem = theorem_of(claim, outcome)
        hints = list(_antiderivatives(outcome, theorem.names))
        if theorem.is_counterexample:
            return Draft(theorem.text, theorems.at_a_point(theorem, _witness(theorem, outcome)))
        found = Draft(theorem.text, theorems.for_all(theorem, hints))
        if not theorem.hypotheses:
            return found
        return replace(found, example=theorem.example, example_script=theorems.example(theorem))
    except Unsupported as error:
        return f"It cannot be stated in Coq: {error}."
    except Stuck as error:
        return f"No script was found for {error}."


def _witness(theorem: Theorem, outcome: Outcome) -> dict[str, Expr]:
    if not outcome.witness or any(arity for arity, _ in theorem.variables.values()):
        raise Unsupported("the witness is a function")
    point = outcome.witness.point
    if missing := theorem.names.keys() - point.keys():
        raise Unsupported(f"the witness has no value for `{min(missing)}`")
    return {new: Translator({}).term(point[name], {}) for name, new in theorem.names.items()}


def _antiderivatives(outcome: Outcome, names: Mapping[str, str]) -> Iterator[tuple[Expr, Expr]]:
    """Those that the checker's proof used, each with its variable."""
    from .scripts.functions import unfolded

    x = symbol("x''")
    for step in (step for root in outcome.proof for step in root.walk()):
        if step.rule == "antiderivative" and isinstance(step.subject, Expr):
            with suppress(Unsupported, KeyError):  # it may depend on an outer bound variable
                found = Translator(names).term(step.instance[0], {step.subject.args[1].name: x})
                yield unfolded(found), x
