"""Gather refuted claims and contradicted numbers into findings, worst first."""

from __future__ import annotations

import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

from ..checker.outcome import Verdict
from .graph import Graph
from .library import read_text
from .records import Direction, Effect, Example, Finding, Kind

CATALOG = "audit/findings.toml"
_BLANK = re.compile(r"\{([^{}]+)\}")


def gather(graph: Graph, examples: Sequence[Example]) -> tuple[Finding, ...]:
    """Errors come first, then limits of the model; within a kind, unsafe first, then by size.

    The catalog holds only words. An entry that no computation bears out is left out.
    """
    catalog = tomllib.loads(read_text(CATALOG))
    by_id = {example.id: example for example in examples}
    found = (_finding(id, words, graph, by_id) for id, words in catalog.items())
    return tuple(sorted(filter(None, found), key=_rank))


def _finding(
    id: str, words: Mapping[str, Any], graph: Graph, examples: Mapping[str, Example]
) -> Finding | None:
    claims = tuple(
        key
        for key, claim in graph.claims.items()
        if claim.verdict == Verdict.REFUTED and claim.entry.extra.get("finding") == id
    )
    comparisons = tuple(
        f"{example.id}/{comparison.id}"
        for example in examples.values()
        for comparison in example.comparisons
        if comparison.finding == id
    )
    effects = sorted(
        (each for example in examples.values() for each in example.effects if each.finding == id),
        key=_severity,
    )
    moved = bool(effects) and effects[0].direction != Direction.NONE
    if not (claims or ("kind" in words and (comparisons or moved))):
        return None
    kind = Kind(graph.claims[claims[0]].entry.fault if claims else words["kind"])
    # Some faults lie in a number or in the use of a formula, so no claim is refuted by them.
    concerns = words.get("concerns", [])
    reaches, stops_at = graph.reach([*claims, *concerns], kind)
    return Finding(
        id=id,
        title=words["title"],
        kind=kind,
        explanation=_filled(words["explanation"], examples, len(comparisons)),
        instead=words["instead"],
        formula=words.get("formula"),
        claims=claims,
        comparisons=comparisons,
        steps=tuple(words.get("steps", ())),
        reaches=tuple(key for key in graph.claims if key in concerns or key in reaches),
        stops_at=stops_at,
        effects=tuple(effects),
        direction=effects[0].direction if effects else Direction.NONE,
        size=_size(effects[0], examples[effects[0].example].title) if moved else "",
    )


def _filled(text: str, examples: Mapping[str, Example], contradicted: int) -> str:
    def computed(blank: re.Match[str]) -> str:
        if blank[1] == "contradicted":
            return str(contradicted)
        example, _, id = blank[1].partition("/")
        figure = examples[example].figure(id)
        return amount(figure.value, figure.unit)

    return _BLANK.sub(computed, text)


def _severity(effect: Effect) -> tuple[int, float]:
    factor = abs(math.log(abs(effect.printed / effect.mended)))
    return list(Direction).index(effect.direction), -factor


def _rank(finding: Finding) -> tuple[int, tuple[int, float]]:
    worst = _severity(finding.effects[0]) if finding.effects else (len(Direction), 0.0)
    return list(Kind).index(finding.kind), worst


def _size(effect: Effect, title: str) -> str:
    printed, mended = (amount(each, effect.unit) for each in (effect.printed, effect.mended))
    if effect.unit == "%":
        return f"{title}, {effect.quantity}: {mended}, not {printed}."
    change = f"{effect.change:+.{0 if abs(effect.change) >= 0.1 else 1}%}".replace("-", "−")
    return f"{title}, {effect.quantity}: {printed} instead of {mended} ({change})."


def amount(value: float, unit: str) -> str:
    """Enough digits to tell an example's values apart, and no more."""
    coarse = unit == "%" or (unit in ("h", "months") and abs(value) < 1000)
    digits = f"{value:.{3 if coarse else 4}g}".replace("-", "−")
    return f"{digits}%" if unit == "%" else f"{digits} {unit}".rstrip()
