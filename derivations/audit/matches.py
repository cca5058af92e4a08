"""Hold printed formulas against the results that we derive independently."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from ..documents.document import Entry
from ..formula.claim import Claim, Definition
from ..formula.read.plain import parse_chain
from ..models.derivation import Theory
from ..runtime.runner import decide_all
from .records import Match

_RESULT = re.compile(r"[a-z_]+\.[a-z_]+(?=\()")


def match_all(entries: Mapping[str, Entry], theory: Theory) -> dict[str, Match]:
    """Decide each claim's `derived` key, such as "R(t) = wiener.reliability(t, b, a, z_d)"."""
    asked = {key: _claim(entry, theory) for key, entry in entries.items() if entry.derived}
    outcomes = decide_all([claim for _, claim in asked.values()])
    return {
        key: Match(id, claim.links[0], outcome)
        for (key, (id, claim)), outcome in zip(asked.items(), outcomes, strict=True)
    }


def _claim(entry: Entry, theory: Theory) -> tuple[str, Claim]:
    (id,) = _RESULT.findall(entry.derived)
    result, scope = theory.result(id), entry.claim.scope
    # A sequence is not passed: the claim declares one of the same name.
    parameters = tuple(
        name for name in result.arguments if not result.scope.symbols[name].parameters
    )
    named = {**scope.definitions, "derived": Definition(result.formula, parameters)}
    scope = replace(scope, definitions=named)
    links = parse_chain(entry.derived.replace(id, "derived"), scope)
    return id, replace(entry.claim, scope=scope, links=links)
