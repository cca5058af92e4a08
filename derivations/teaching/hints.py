"""Hints, from the least that helps to the most."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..documents.audit import search
from ..documents.units import check_units
from ..formula.claim import Claim
from .marking import LINE_SECONDS, Marked, first_wrong
from .tasks import Task, working

_SLIPS = {
    "sign": "a sign is wrong",
    "factor": "a factor is wrong or missing",
    "exponent": "an exponent is wrong",
    "symbol": "one symbol or function stands where another should",
    "term": "a term is wrong, missing or one too many",
    "bound": "a bound is wrong",
    "relation": "the relation is the wrong one",
    "condition": "it holds only under a further condition",
}


@dataclass(frozen=True)
class Hint:
    text: str  # formulas stand between backticks
    change: tuple[Claim, Claim] | None = None  # a link as it was written, and as it is proved


def hints(task: Task, marks: Sequence[Marked]) -> list[Hint]:
    """For a wrong line, the kind of slip comes first and its mend after the teacher's hints."""
    own, answer = ([Hint(text) for text in texts] for texts in (task.hints, working(task)))
    wrong = first_wrong(marks)
    if not (wrong and wrong.line.claim and wrong.outcome):
        return [*own, *answer] if own else [Hint(_opening(task)), *answer]
    link = wrong.line.claim.links[wrong.outcome.link or 0]
    written = replace(wrong.line.claim, links=(link,))
    claim, where = task.to_decide(written), f"In line {wrong.line.number},"
    found = search([claim], {id(claim): replace(wrong.outcome, link=None)}, LINE_SECONDS, None)
    # A mend that changes the question is of no use to the one who must answer it.
    mends = [m for m in found.get(id(claim), ()) if m.claim.links[0].left == claim.links[0].left]
    units = [Hint(f"{where} the units disagree: {p}") for p in check_units(claim).problems[:1]]
    if not mends:
        general = f"{where} no single sign, factor or term is to blame. Take a smaller step."
        return [*(units or [Hint(general)]), *own, *answer]
    mend = mends[0]
    mended = replace(mend.claim, links=(replace(mend.claim.links[0], left=link.left),))
    slip = _SLIPS.get(mend.kind, "one part is wrong")
    if mended.links[0].right.has("abs") and not link.right.has("abs"):
        slip = "something may be negative that you took to be positive"
    kind = Hint(f"{where} {slip}.")
    last = Hint(f"The mend: {mend.description}.", (written, mended))
    # A condition makes the line true, but leaves the task open.
    return [kind, *units, *own, last, *(answer if mend.kind == "condition" else ())]


def _opening(task: Task) -> str:
    asked = task.goals[0].relation.left
    if task.unknown or task.is_premise:
        return "Say each part of the question in symbols, with the names listed here."
    if task.claim.scope.expand(asked).has("integral"):
        return "Look for an antiderivative, or for a substitution that gives a known integral."
    if task.claim.scope.expand(asked).has("diff"):
        return "Write out what is differentiated, and apply one rule a line."
    return "Write out the defined names, and then simplify."
