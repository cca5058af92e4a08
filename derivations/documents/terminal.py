"""An audit as text for the terminal, in the manner of a compiler's diagnostics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..checker.outcome import Outcome, Verdict
from ..formula.claim import Claim, Relation
from ..formula.write.plain import chain_to_plain, to_plain

if TYPE_CHECKING:
    from .audit import Audit, Checked, Mend

_COLOURS = {
    Verdict.PROVED: 32,
    Verdict.SUPPORTED: 36,
    Verdict.REFUTED: 31,
    Verdict.UNDECIDED: 33,
    "warning": 33,
}
_LABEL_WIDTH = 9

_Line = tuple[str, str]  # a label and its text


def describe(audit: Audit, *, colour: bool = False) -> str:
    def paint(word: str) -> str:
        return f"\x1b[1;{_COLOURS[word]}m{word}\x1b[0m" if colour and word in _COLOURS else word

    blocks = []
    for checked in audit.claims:
        entry = checked.entry
        label = f" (equation {entry.equation})" if entry.equation not in ("", entry.id) else ""
        place, name = f"{audit.document.path}:{entry.line}", f"claim {entry.id}{label}"
        lines = [f"{printable(place)}: {paint(checked.verdict)}: {printable(name)}"]
        for label, text in _details(checked):
            margin = " " * (_LABEL_WIDTH - len(label))
            lines.append(f"{margin}{paint(label)} | {printable(text)}")
        blocks.append("\n".join(lines))
    counts = ", ".join(f"{count} {paint(word)}" for word, count in audit.counts.items() if count)
    summary = f"{_counted(len(audit.claims), 'claim')}: {counts}"
    if mismatches := sum(each.units.status == "mismatch" for each in audit.claims):
        summary += f"; {_counted(mismatches, 'unit warning')}"
    return "\n\n".join([*blocks, summary])


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def printable(text: str) -> str:
    """A file's text must not drive the terminal that shows it."""
    return "".join(c if c.isprintable() else " " for c in text)


def _details(checked: Checked) -> Iterator[_Line]:
    entry, outcome, units = checked.entry, checked.outcome, checked.units
    if entry.claim.links:
        yield "read as", chain_to_plain(entry.claim.links)
    else:
        yield "printed", entry.printed
    if entry.claim.given:
        yield "given", _listed(entry.claim.given)
    if entry.rounded:
        yield "rounded", ", ".join(f"{name} = {text}" for name, text in entry.rounded.items())
    if entry.kind == "claim":
        yield from _findings(entry.claim, outcome)
    if checked.verdict == Verdict.REFUTED and entry.fault:
        yield "fault", entry.fault
    if mended := checked.mended:
        yield "mended", f"{_statement(mended.claim)}  [{mended.outcome.verdict}]"
        if mended.outcome.verdict != Verdict.PROVED:
            yield from _findings(mended.claim, mended.outcome)
        for problem in mended.units.problems:
            yield "warning", f"units, as mended: {problem}"
    for suggestion in checked.suggestions:
        yield from _suggestion(suggestion)
    for problem in units.problems:
        yield "warning", f"units: {problem}"
    if units.status == "consistent":
        yield "units", f"consistent ({'a pure number' if units.unit == '1' else units.unit})"
    if checked.caveats:
        yield "rests on", ", ".join(f"{id} ({verdict})" for id, verdict in checked.caveats)


def _findings(claim: Claim, outcome: Outcome) -> Iterator[_Line]:
    if outcome.link is not None and len(claim.links) > 1 and outcome.verdict != Verdict.PROVED:
        yield f"link {outcome.link + 1}", to_plain(claim.links[outcome.link])
    yield "reason" if outcome.verdict == Verdict.UNDECIDED else "method", outcome.method
    if witness := outcome.witness:
        if witness.point:
            yield "witness", ", ".join(f"{k} = {to_plain(v)}" for k, v in witness.point.items())
        yield "left", witness.left
        yield "right", witness.right
    if outcome.conditions:
        yield "note", f"a side is undefined unless {_listed(outcome.conditions)}"


def _suggestion(mend: Mend) -> Iterator[_Line]:
    if mend.kind == "condition":
        yield "help", f"it is proved if also {to_plain(mend.claim.given[-1])}"
    else:
        yield "help", f"{mend.description}, and it is proved:"
        yield "", chain_to_plain(mend.claim.links)


def _statement(claim: Claim) -> str:
    return chain_to_plain(claim.links) + (f", given {_listed(claim.given)}" if claim.given else "")


def _listed(relations: Sequence[Relation]) -> str:
    return " and ".join(map(to_plain, relations))
