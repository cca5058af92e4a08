"""Findings as JSON. The keys are public."""

from __future__ import annotations

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..checker.outcome import Outcome, Witness
from ..checker.trusted.proof import Step
from ..formula.claim import Claim
from ..formula.expression import Expr, rational_value
from ..formula.write.plain import chain_to_plain, domain_to_plain, to_plain
from ..runtime import cache
from .document import Document, Origin
from .formats.blocks import Place
from .units import Units

if TYPE_CHECKING:
    from .audit import Audit, Checked, Mend


def exact_json(value: Expr) -> int | float | str:
    """A JSON number where its digits are the exact value; otherwise plain syntax, as "1/3"."""
    exact = rational_value(value)
    if exact is None:
        return to_plain(value)
    if exact.denominator == 1 and abs(exact) <= 2**53:
        return exact.numerator
    if abs(exact) < 1e300 and exact == Fraction(repr(float(exact))):
        return float(exact)
    return to_plain(value)


def witness_json(witness: Witness | None) -> dict[str, int | float | str] | None:
    if witness is None:
        return None
    return {name: exact_json(value) for name, value in witness.point.items()}


def outcome_json(outcome: Outcome, claim: Claim) -> dict[str, Any]:
    witness = outcome.witness
    return {
        "verdict": str(outcome.verdict),
        "method": outcome.method,
        "reads": chain_to_plain(claim.links),
        "given": [to_plain(condition) for condition in claim.given],
        "link": None if outcome.link is None else outcome.link + 1,
        "witness": witness_json(witness),
        "sides": witness and {"left": witness.left, "right": witness.right},
        "conditions": [to_plain(condition) for condition in outcome.conditions],
        "rules": list(outcome.rules),
        "samples": outcome.samples,
        "proof": [step_json(step) for step in outcome.proof],
    }


def step_json(step: Step) -> dict[str, Any]:
    optional = {
        "assuming": [to_plain(fact) for fact in step.assuming],
        "instance": [to_plain(part) for part in step.instance],
        "conditions": [step_json(each) for each in step.conditions],
        "premises": [step_json(each) for each in step.premises],
    }
    shows = to_plain(step.subject)
    if isinstance(step.subject, Expr):
        shows += f" = {to_plain(step.value)}" if step.value else " has no value"
    return {"rule": step.rule, "shows": shows, **{key: x for key, x in optional.items() if x}}


def checked_json(checked: Checked) -> dict[str, Any]:
    entry, reproduction = checked.entry, checked.reproduction
    optional = {
        "note": entry.note,
        "printed": entry.printed,
        "version": entry.version,
        "fault": entry.fault if checked.verdict == "refuted" else "",
        "derived": entry.derived,
        "same_as": list(entry.same_as),
        "extra": _plain_data(entry.extra),
        "rounded": reproduction
        and {
            "outcome": reproduction.agreement,
            "inputs": dict(entry.rounded or {}),
            "value": reproduction.value,
            "low": reproduction.low,
            "high": reproduction.high,
        },
    }
    return {
        "id": entry.id,
        "equation": entry.equation,
        "line": entry.line,
        "text": entry.text,
        **outcome_json(checked.outcome, entry.claim),
        "units": _units(checked.units),
        "mended": checked.mended and _mend(checked.mended),
        "suggestions": [_mend(each) for each in checked.suggestions],
        "rests_on": list(entry.rests_on),
        "caveats": [{"id": id, "verdict": str(verdict)} for id, verdict in checked.caveats],
        **(_origin(entry.origin, entry.claim) if entry.origin else {}),
        **{key: value for key, value in optional.items() if value},
    }


def audit_json(audit: Audit) -> dict[str, Any]:
    document = audit.document
    return {
        "id": document.id,
        "title": document.title,
        "source": document.source,
        "file": document.path,
        "sha256": document.sha256,
        "versions": dict(cache.versions()),
        "counts": {str(verdict): count for verdict, count in audit.counts.items()},
        "claims": [each.to_json() for each in audit.claims],
        **({} if document.displays is None else _coverage(document)),
        **({"extra": _plain_data(document.extra)} if document.extra else {}),
    }


def _place(place: Place) -> dict[str, Any]:
    return {"file": place.file, "line": place.line, **({"cell": place.cell} if place.cell else {})}


def _origin(origin: Origin, claim: Claim) -> dict[str, Any]:
    domains = {name: domain_to_plain(each.domain) for name, each in claim.scope.symbols.items()}
    taken = {"domains": domains, "guessed": list(origin.guessed), "taken": list(origin.notes)}
    return {**_place(origin.place), **taken, "question": origin.question or None}


def _coverage(document: Document) -> dict[str, Any]:
    unread = [{**_place(u.place), "text": u.text, "why": u.why} for u in document.unread]
    return {"displays": document.displays, "unread": unread, "warnings": list(document.warnings)}


def _mend(mend: Mend) -> dict[str, Any]:
    described = {"kind": mend.kind, "description": mend.description}
    return {**described, **outcome_json(mend.outcome, mend.claim), "units": _units(mend.units)}


def _units(units: Units) -> dict[str, Any]:
    return {"status": units.status, "unit": units.unit, "problems": list(units.problems)}


def _plain_data(table: Mapping[str, Any]) -> Any:
    """TOML's dates, infinities and NaN become text."""
    return json.loads(json.dumps(table, default=str), parse_constant=str)
