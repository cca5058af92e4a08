"""An audit as text for the terminal, in the manner of a compiler's diagnostics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..checker.outcome import Outcome, Verdict
from ..formula.claim import Claim, Relation
from ..formula.write.plain import chain_to_plain, domain_to_plain, to_plain
from .document import Entry, Origin

if TYPE_CHECKING:
    from .audit import Audit, Checked, Mend

_COLOURS = {
    Verdict.PROVED: 32,
    Verdict.SUPPORTED: 36,
    Verdict.REFUTED: 31,
    Verdict.UNDECIDED: 33,
    "warning": 33,
    "unread": 33,
}
_LABEL_WIDTH = 9

_Line = tuple[str, str]  # a label and its text


def describe(audit: Audit, *, colour: bool = False) -> str:
    def paint(word: str) -> str:
        return f"\x1b[1;{_COLOURS[word]}m{word}\x1b[0m" if colour and word in _COLOURS else word

    blocks = [
        (
            each.formula,
            f"{printable(str(each.place))}: {paint('unread')}: {printable(each.why)}\n"
            f"{'text':>{_LABEL_WIDTH}} | {_short(each.text)}",
        )
        for each in audit.unread
    ]
    for checked in audit.claims:
        entry = checked.entry
        label = f" (equation {entry.equation})" if entry.equation not in ("", entry.id) else ""
        origin = entry.origin
        label += f" in cell {origin.place.cell}" if origin and origin.place.cell else ""
        file = origin.place.file if origin else audit.document.path
        place, name = f"{file}:{entry.line}", f"claim {entry.id}{label}"
        lines = [f"{printable(place)}: {paint(checked.verdict)}: {printable(name)}"]
        for label, text in _details(checked):
            margin = " " * (_LABEL_WIDTH - len(label))
            lines.append(f"{margin}{paint(label)} | {printable(text)}")
        blocks.append((origin.formula if origin else 0, "\n".join(lines)))
    counts = ", ".join(f"{count} {paint(word)}" for word, count in audit.counts.items() if count)
    summary = f"{_counted(len(audit.claims), 'claim')}: {counts}"
    if mismatches := sum(each.units.status == "mismatch" for each in audit.claims):
        summary += f"; {_counted(mismatches, 'unit warning')}"
    if audit.document.displays is not None:
        summary += f"\n{coverage(audit)}"
    warnings = [f"{paint('warning')}: {printable(each)}" for each in audit.document.warnings]
    texts = [text for _, text in sorted(blocks, key=lambda block: block[0])]
    return "\n\n".join([*texts, *warnings, summary])


def coverage(audit: Audit) -> str:
    """How much of a document was checked, so that silence does not look like a pass."""
    counts, displays = audit.counts, audit.document.displays or 0
    decided = counts[Verdict.PROVED] + counts[Verdict.SUPPORTED] + counts[Verdict.REFUTED]
    given = counts[Verdict.DEFINITION] + counts[Verdict.ASSUMPTION]
    return (
        f"{_counted(displays, 'displayed formula')}, {len(audit.unread)} unread. Of the statements "
        f"read, {decided} decided, {counts[Verdict.UNDECIDED]} undecided and {given} taken as given"
    )


def _short(text: str) -> str:
    line = printable(" ".join(text.split()))
    return line if len(line) < 300 else f"{line[:300]}…"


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
        yield "printed", entry.printed or _short(entry.text)
    if entry.claim.given:
        yield "given", _listed(entry.claim.given)
    if entry.origin:
        yield from _reading(entry, entry.origin)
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


def _reading(entry: Entry, origin: Origin) -> Iterator[_Line]:
    if entry.note:
        yield "checks" if entry.kind == "claim" else "why", entry.note
    if entry.kind == "claim":
        symbols = entry.claim.scope.symbols
        for label, guessed in (("for all", False), ("guessed", True)):
            names = [name for name in symbols if (name in origin.guessed) == guessed]
            if names:
                yield label, ", ".join(f"{n} {domain_to_plain(symbols[n].domain)}" for n in names)
        yield from (("taken", note) for note in origin.notes)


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
        yield "note", f"both sides are defined where {_listed(outcome.conditions)}"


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
