"""Confirm that a point refutes a statement. This is the only way to a `Refutation`."""

from __future__ import annotations

from dataclasses import dataclass

from flint import ctx, fmpq

from ....formula.balls import Divergent, Inconclusive, Undefined, is_infinite
from ....formula.claim import Relation, Scope
from ..check import prove
from ..proof import Statement
from .advice import Advice
from .compare import Point, Reading, Status, values_at
from .complexes import principal_value
from .enclose import Encloser
from .enclosure import Enclosure, enclosed
from .evaluate import is_algebraic
from .region import Place, lies_inside


@dataclass(frozen=True)
class Refutation:
    statement: Statement
    place: Place
    reading: Reading
    rules: frozenset[str]
    method: str


def confirm(
    statement: Statement, place: Place, advice: Advice, exact: bool = True, bits: int = 0
) -> Refutation | Enclosure:
    """A refutation, if the relation verifiably fails at this place; else what was found there."""
    assert isinstance(statement.subject, Relation)
    relation = place.concrete(statement.subject)
    found = enclosed(relation, place.point, advice, exact, bits)
    rules = set(found.rules)
    if (method := _failure(relation, place.point, found.reading, advice, rules)) is None:
        return found
    if not lies_inside(statement, place, advice, rules):
        return Enclosure(Reading(Status.UNKNOWN), found.rules)
    return Refutation(statement, place, found.reading, frozenset(rules), method)


def _failure(
    relation: Relation, point: Point, reading: Reading, advice: Advice, rules: set[str]
) -> str | None:
    """How the reading refutes the relation, if it does."""
    sides = {"left": reading.left, "right": reading.right}
    if reading.status is Status.FAILS:
        for name, side in sides.items():
            written = getattr(relation, name)
            if isinstance(side, Divergent) or (is_infinite(side) and not is_algebraic(written)):
                return f"The {name} side diverges at the witness."
        exact = all(isinstance(side, fmpq) for side in sides.values())
        fault = "The sides differ" if relation.op == "=" else "The relation fails"
        return f"{fault} at the witness, by {'exact values' if exact else 'ball arithmetic'}."
    if reading.status is Status.TIE or (reading.status is Status.HOLDS and not reading.sharp):
        opposite = relation.negated().substitute(point)
        if not opposite.gap.has("root") and prove(Statement(opposite, (), Scope()), advice):
            rules.add("exact-value")
            fault = "are equal" if reading.status is Status.TIE else "differ, though minutely,"
            return f"The sides {fault} at the witness, by exact values."
    undefined = reading.undefined
    if undefined and not undefined.on_edge and relation.op == "=":
        encloser = Encloser(200, advice=advice, rules=rules)
        try:
            with ctx.workprec(256):
                values = values_at(point, relation.free_symbols, encloser)
                difference = principal_value(encloser, relation.gap, values)
        except (Undefined, Divergent, Inconclusive):
            return None
        if difference.real != 0 or difference.imag != 0:
            rules.add("principal-value")
            return "A side has no real value at the witness, and the complex values differ too."
    return None
