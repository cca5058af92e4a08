"""The audit of a document as it stands, arranged by its formulas."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from wearproof.derivations.documents.audit import Audit, Checked
from wearproof.derivations.documents.document import Unread
from wearproof.derivations.documents.terminal import coverage


@dataclass
class Formula:
    number: int
    claims: list[Checked] = field(default_factory=list)
    unread: Unread | None = None


def in_order(audit: Audit) -> dict[str, Any]:
    formulas = {each.formula: Formula(each.formula, unread=each) for each in audit.unread}
    for checked in audit.claims:
        number = checked.entry.origin.formula if checked.entry.origin else 0
        formulas.setdefault(number, Formula(number)).claims.append(checked)
    return {
        "formulas": [formulas[number] for number in sorted(formulas)],
        "counts": {**audit.counts, "unread": len(audit.unread)},
        "summary": coverage(audit),
    }
