"""The audit's records as JSON."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

from ..documents.audit import Checked
from ..documents.serialise import outcome_json
from ..formula.write.plain import to_plain
from ..models.derivation import Theory
from .records import Assumed, Effect, Example, Links, Match

FORMAT = 1
_DIGITS = 10  # later digits depend on the platform's floating-point library


def plain(value: object) -> Any:
    if isinstance(value, Match):
        return {"result": value.result, "verdict": plain(value.outcome.verdict)}
    if is_dataclass(value):
        names = [field.name for field in fields(value)]
        if isinstance(value, Effect):
            names.remove("larger_is_safer")
            names += ["change", "factor", "direction"]
        if isinstance(value, Assumed):
            names = ["id", "label", "value", "low", "high", "unit", "choices", "why"]
        if isinstance(value, Example):
            names.remove("effects")  # they stand with their findings
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return list(map(plain, value))
    if isinstance(value, Enum):
        return value.value
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value


def claim_json(claim: Checked, links: Links) -> dict[str, Any]:
    """A claim as `check --json` prints it, with its place among the papers."""
    checked = {key: value for key, value in claim.to_json().items() if key != "extra"}
    added = ("origin", "same_as", "steps", "match", "finding", "reached_by")
    return checked | {name: plain(getattr(links, name)) for name in added}


def theory_json(theory: Theory) -> dict[str, Any]:
    """Our own results, each with what it takes on trust, and the steps behind them."""
    results = [
        {
            "id": result.id,
            "title": result.title,
            "arguments": list(result.arguments),
            "formula": to_plain(result.formula),
            "given": list(map(to_plain, result.given)),
            "step": result.step,
            "proved": theory.is_proved(result.id),
            **plain(theory.trust(result.id)),
        }
        for result in theory.results.values()
    ]
    steps = [
        {
            "id": step.id,
            **outcome_json(theory.outcomes[step.id], step.claim),
            "rests_on": list(step.rests_on),
            "theorems": list(step.theorems),
            "labels": dict(step.labels),
        }
        for step in theory.steps.values()
    ]
    return {"results": results, "steps": steps}
