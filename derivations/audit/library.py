"""The audit files of the four papers."""

from __future__ import annotations

from functools import cache
from importlib.resources import files

from ..documents.audit_file import loads
from ..documents.document import Document, Entry
from .records import Origin

PAPERS = ("durability-2018", "sights-2016", "service-life", "pumps")


def read_text(path: str) -> str:
    """A data file, by its path under `derivations/`."""
    return files("wearproof.derivations").joinpath(path).read_text("utf-8")


@cache
def document(paper: str) -> Document:
    path = f"papers/{paper}.toml"
    return loads(read_text(path), path)


def name(paper: str) -> str:
    """What a sentence calls it."""
    return str(document(paper).extra["name"])


def origin(entry: Entry) -> Origin:
    return Origin.OURS if entry.extra.get("ours") else Origin.PRINTED


def entry(reference: str) -> Entry:
    paper, _, claim = reference.partition("/")
    return document(paper).entry(claim)
