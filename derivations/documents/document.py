"""An audit file, as read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..formula.claim import Claim, Scope


@dataclass(frozen=True)
class Entry:
    """One `[[claim]]`. The reference of the file format describes each key."""

    id: str
    line: int
    kind: str  # "claim", "definition" or "assumption"
    text: str  # as typed
    syntax: str  # "plain" or "latex"
    claim: Claim  # as read, with its definitions still folded
    mended: Claim | None
    rounded: Mapping[str, str] | None
    rests_on: tuple[str, ...]
    same_as: tuple[str, ...]
    equation: str
    note: str
    printed: str
    version: str
    fault: str
    derived: str
    extra: Mapping[str, Any]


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

    def entry(self, id: str) -> Entry:
        return {entry.id: entry for entry in self.entries}[id]
