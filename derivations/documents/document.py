"""An audit file, as read, or as inferred from a document."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..formula.claim import Claim, Scope
from ..formula.expression import Expr
from .formats.blocks import Place


@dataclass(frozen=True)
class Origin:
    """Where in a document an entry stands, and what was assumed in reading it."""

    place: Place
    formula: int  # the number of its formula, in the document's order
    guessed: tuple[str, ...]  # the symbols whose domains are guesses
    notes: tuple[str, ...]  # the reading that was taken; formulas stand between backticks
    question: str  # it stays undecided until the auditor answers this
    refutable: bool  # whether no other natural reading can save it
    point: Mapping[str, Expr]  # at which it seems to fail


@dataclass(frozen=True)
class Unread:
    place: Place
    text: str
    why: str
    formula: int


@dataclass(frozen=True)
class Entry:
    """One `[[claim]]`. The reference of the file format describes each key."""

    id: str
    line: int
    kind: str  # "claim", "definition" or "assumption"
    text: str  # as typed
    syntax: str  # "plain" or "latex"
    claim: Claim  # as read, with its definitions still folded
    mended: Claim | None = None
    rounded: Mapping[str, str] | None = None
    rests_on: tuple[str, ...] = ()
    same_as: tuple[str, ...] = ()
    equation: str = ""
    note: str = ""
    printed: str = ""
    version: str = ""
    fault: str = ""
    derived: str = ""
    extra: Mapping[str, Any] = field(default_factory=dict)
    origin: Origin | None = None  # None in an audit file


@dataclass(frozen=True)
class Document:
    path: str
    sha256: str
    id: str
    title: str
    source: str
    scope: Scope
    meanings: Mapping[str, str]  # symbol -> its note
    entries: tuple[Entry, ...]
    extra: Mapping[str, Any]
    displays: int | None = None  # how many displayed formulas it has; None for an audit file
    unread: tuple[Unread, ...] = ()
    warnings: tuple[str, ...] = ()  # corrections that match nothing

    def entry(self, id: str) -> Entry:
        return {entry.id: entry for entry in self.entries}[id]
