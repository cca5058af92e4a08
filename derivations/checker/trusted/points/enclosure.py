"""Compare the sides of a relation at a point, rigorously."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from ....formula.claim import Relation
from ....formula.expression import rational_value
from .advice import Advice
from .compare import Effort, Point, Reading, compare
from .enclose import Encloser
from .evaluate import is_cheap

_EXACTLY = Effort(agreement=100, most_bits=1 << 15, sharpen=True)
_ROUGHLY = Effort(agreement=32, most_bits=120, operations=300_000)


@dataclass(frozen=True)
class Enclosure:
    reading: Reading
    rules: frozenset[str]  # keys of `rules.REFUTATION_RULES`


def enclosed(
    relation: Relation, point: Point, advice: Advice, exact: bool = True, bits: int = 0
) -> Enclosure:
    """A rigorous comparison, to `bits` at least.

    Without `exact`, integrals, sums and limits rest on balls alone, and on no proof.
    """
    # Irrational values go into the formula, where a proof can work with them.
    irrational = {name: value for name, value in point.items() if rational_value(value) is None}
    cheap, relation = is_cheap(relation), relation.substitute(irrational)
    rules = {"ball-arithmetic"}
    encloser = partial(Encloser, advice=advice.at(irrational), rules=rules, exact=exact)
    effort = _EXACTLY if cheap else _ROUGHLY
    if bits > effort.agreement:
        effort = replace(effort, agreement=bits, most_bits=max(effort.most_bits, bits + 100))
    reading = compare(relation, point, effort, encloser)
    # Exact values can be had to any precision.
    if not (cheap or reading.certain or "tail-bound" in rules) and "exact-value" in rules:
        reading = compare(relation, point, _EXACTLY, encloser)
    return Enclosure(reading, frozenset(rules))
