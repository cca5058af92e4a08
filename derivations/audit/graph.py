"""What follows from what, within a paper, and which equations the papers share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ..checker.outcome import Verdict
from ..documents.audit import Checked
from .records import Kind


@dataclass(frozen=True)
class Graph:
    claims: Mapping[str, Checked]  # by reference, in the papers' order

    def premises(self, reference: str) -> tuple[str, ...]:
        paper = reference.partition("/")[0]
        return tuple(f"{paper}/{id}" for id in self.claims[reference].entry.rests_on)

    def shared(self, reference: str) -> tuple[str, ...]:
        """The same equation in the other papers, whichever of them names the link."""
        first = {reference, *self.claims[reference].entry.same_as}
        linked = {key for key, claim in self.claims.items() if first & {*claim.entry.same_as}}
        return self._ordered((first | linked) - {reference})

    def reach(self, sources: Iterable[str], kind: Kind) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The later claims that a fault passes into, and those at which it stops.

        Each claim is decided from the paper's definitions, not from the line before it. So a fault
        stops at the first claim that is proved.
        A limit of the model never stops, since every proof lies within the model.
        """
        start = set(sources)
        faulty, stops, count = set(start), set[str](), -1
        while count != len(faulty):
            count = len(faulty)
            for key, claim in self.claims.items():
                if faulty.intersection(self.premises(key)):
                    absorbed = claim.verdict == Verdict.PROVED and kind != Kind.LIMIT
                    (stops if absorbed else faulty).add(key)
        return self._ordered(faulty - start), self._ordered(stops)

    def _ordered(self, references: set[str]) -> tuple[str, ...]:
        return tuple(key for key in self.claims if key in references)
