"""Infer the audit file of a document: its entries, with their ids and the auditor's corrections."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from ..errors import InputError
from ..formula.claim import Declaration, Definition, Scope
from ..runtime.runner import Progress
from . import corrections, formats
from .corrections import Corrections
from .document import Document, Entry, Origin, Unread
from .formats.blocks import Source
from .meaning.interpret import Overrides, interpret
from .meaning.steps import Step
from .notation import text
from .notation.text import Formula
from .toml_file import Table


def infer(source: Source, laid_over: Corrections, progress: Progress | None = None) -> Document:
    if (kind := formats.format_of(source.name)) is None:
        raise InputError(f"{source.name}: the formats are {', '.join(formats.FORMATS)}")
    sections = text.read(formats.read(source, kind))
    formulas = [formula for section in sections for formula in section.formulas]
    numbers = {formula: number for number, formula in enumerate(formulas)}
    stems = _stems(formulas)
    kinds = {
        formula: table.text("kind")
        for formula in formulas
        if (table := laid_over.claims.get(stems[formula])) and "kind" in table.data
    }
    reached = 0

    def tell(formula: Formula) -> None:
        nonlocal reached
        if progress and numbers[formula] >= reached:
            progress(reached := numbers[formula] + 1, len(formulas))

    steps = interpret(sections, Overrides(laid_over.domains, laid_over.definitions, kinds), tell)
    steps = [step for step in steps if not (step.formula.why and not step.claim.links)]
    steps.sort(key=lambda step: (numbers[step.formula], step.place.line))
    ids = _ids(steps, stems)
    unread = [Unread(f.place, f.text, f.why, numbers[f]) for f in formulas if f.displayed and f.why]
    if not steps and not unread:
        raise InputError(f"{source.name}: there is nothing to check: no formula was found")
    unused, entries = dict(laid_over.claims), []
    for step in steps:
        entry = _entry(step, ids, numbers[step.formula])
        names = entry.claim.scope.symbols.keys()
        if entry.origin and step.expect == "open" and names and names <= laid_over.domains.keys():
            entry = replace(entry, origin=replace(entry.origin, question="", refutable=True))
        for key in dict.fromkeys((stems[step.formula], entry.equation, entry.id)):
            if table := laid_over.claims.get(key):
                entry = _corrected(entry, table, by_itself=key == entry.id)
                unused.pop(key, None)
        entries.append(entry)
    return Document(
        path=source.name,
        sha256=hashlib.sha256(source.data).hexdigest(),
        id=PurePath(source.name).stem,
        title=PurePath(source.name).name,
        source=next((section.title for section in sections if section.title), ""),
        scope=_scope(steps),
        meanings={},
        entries=tuple(entries),
        extra={},
        displays=sum(formula.displayed for formula in formulas),
        unread=tuple(unread),
        warnings=tuple(
            str(table.error("id", "the document has no such formula")) for table in unused.values()
        ),
    )


def _stems(formulas: Sequence[Formula]) -> dict[Formula, str]:
    """A name for each formula that edits elsewhere leave alone: its label, or a hash of it."""
    stems, seen = {}, Counter[str]()
    for formula in formulas:
        digest = hashlib.sha256(re.sub(r"\s", "", formula.text).encode(errors="replace"))
        stem = formula.labels[0][1] if formula.labels else f"f-{digest.hexdigest()[:5]}"
        seen[stem] += 1
        stems[formula] = stem if seen[stem] == 1 else f"{stem}~{seen[stem]}"
    return stems


def _ids(steps: Sequence[Step], stems: Mapping[Formula, str]) -> dict[Step, str]:
    sizes, seen, ids = Counter(step.formula for step in steps), Counter[Formula](), {}
    for step in steps:
        seen[step.formula] += 1
        ids[step] = stems[step.formula] + f"/{seen[step.formula]}" * (sizes[step.formula] > 1)
    return ids


def _label(step: Step) -> str:
    """That of the step's own row, if the display has several."""
    labels = step.formula.labels
    return min(labels, key=lambda label: abs(label[0] - step.place.line))[1] if labels else ""


def _entry(step: Step, ids: Mapping[Step, str], number: int) -> Entry:
    guessed = tuple(sorted(step.guessed & step.claim.scope.symbols.keys()))
    refutable = step.expect == "fails"
    origin = Origin(step.place, number, guessed, step.notes, step.question, refutable, step.point)
    return Entry(
        id=ids[step],
        line=step.place.line,
        kind=step.kind,
        text=step.formula.text,
        syntax="latex",
        claim=step.claim,
        rounded=step.rounded,
        rests_on=tuple(ids[base] for base in step.rests_on if base in ids and base is not step),
        equation=_label(step),
        note=step.why,
        origin=origin,
    )


def _corrected(entry: Entry, table: Table, *, by_itself: bool) -> Entry:
    """A table for a whole display leaves the display's definitions as they are."""
    assert entry.origin
    kind, origin = table.text("kind", entry.kind), entry.origin
    if kind != "claim" or (entry.kind == "definition" and not by_itself):
        if kind == "claim" or (kind == entry.kind and "kind" not in table.data):
            return entry
        origin = replace(origin, question="")
        return replace(
            entry, kind=kind, note=table.text("note", "the auditor says so"), origin=origin
        )
    if not entry.claim.links:
        if by_itself:
            raise table.error("kind", f"this cannot be a claim: {entry.note}")
        return entry
    claim = corrections.applied(table, entry.claim)
    scope = claim.scope.symbols
    guessed = tuple(
        name for name in origin.guessed if name in scope and name not in table.table("symbols").data
    )
    # Once the auditor has called it a claim, or has settled its domains, no guess of ours is left.
    settled = "kind" in table.data or not (guessed or origin.question)
    origin = replace(origin, guessed=guessed, refutable=origin.refutable or settled, point={})
    origin = replace(origin, question="" if settled else origin.question)
    note = entry.note if entry.kind == "claim" else ""
    return replace(entry, kind="claim", claim=claim, note=note, origin=origin)


def _scope(steps: Sequence[Step]) -> Scope:
    """Every definition that stands by itself. A name's later ones are `f_2`, `f_3` and so on."""
    symbols: dict[str, Declaration] = {}
    for step in steps:
        symbols = {**step.claim.scope.symbols, **symbols} if step.defines else symbols
    definitions: dict[str, Definition] = {}
    for name, definition in (step.defines for step in steps if step.defines):
        names = (
            name if count == 1 else f"{name}_{count}"
            for count in range(1, len(steps) + len(symbols) + 2)
        )
        definitions[next(n for n in names if n not in definitions and n not in symbols)] = (
            definition
        )
    return Scope(symbols, definitions)
