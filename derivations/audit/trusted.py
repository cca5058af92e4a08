"""The one list of all that is used without proof."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from ..checker.outcome import Outcome
from ..checker.trusted.rules import RULES
from ..models.derivation import Theory
from ..models.theorems import THEOREMS
from .records import Trusted


def trusted(theory: Theory, outcomes: Iterable[Outcome]) -> tuple[Trusted, ...]:
    """The textbook theorems and the checker's rules, each with its uses here and in `theory`."""
    cited = Counter(key for step in theory.steps.values() for key in step.theorems)
    used = Counter(key for each in (*theory.outcomes.values(), *outcomes) for key in each.rules)
    theorems = (
        Trusted(key, "theorem", f"{theorem.name}. {theorem.statement}", cited[key])
        for key, theorem in THEOREMS.items()
    )
    return (*theorems, *(Trusted(key, "rule", text, used[key]) for key, text in RULES.items()))
