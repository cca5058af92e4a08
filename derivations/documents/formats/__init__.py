"""One reader a format. Each turns a file into blocks, and runs nothing that the file holds."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple

from ...formula.read import limits
from .blocks import Block, Source, check_size


class Format(NamedTuple):
    module: str  # in this package, with a function `read`; imported on first use
    most_bytes: int = limits.FILE_BYTES


_WITH_PICTURES = 10 * limits.FILE_BYTES
FORMATS = {
    **dict.fromkeys((".tex", ".ltx", ".rnw"), Format("tex")),
    **dict.fromkeys((".md", ".markdown", ".rmd", ".qmd"), Format("markdown")),
    ".rst": Format("rst"),
    ".ipynb": Format("ipynb", _WITH_PICTURES),
    ".docx": Format("word", _WITH_PICTURES),
}


def format_of(name: str) -> Format | None:
    return FORMATS.get(PurePath(name).suffix.lower())


def read(source: Source, kind: Format) -> list[Block]:
    check_size(source.name, len(source.data), kind.most_bytes)
    reader: Callable[[Source], list[Block]] = import_module(f".{kind.module}", __name__).read
    return reader(source)
