"""Jupyter notebooks: the Markdown cells. No cell is run, and outputs are passed over."""

from __future__ import annotations

import json
import re
from typing import Any

from ...errors import InputError
from . import markdown
from .blocks import Block, Passage, Place, Source, decode
from .macros import Macros

_SOURCE = re.compile(r'(?<!\\)"source"\s*:\s*(\[?\s*)')


def read(source: Source) -> list[Block]:
    text = decode(source.data, source.name)
    try:
        book = json.loads(text)
        cells = [cell for sheet in book.get("worksheets", [book]) for cell in sheet["cells"]]
        bodies = [_body(cell) for cell in cells]
    except json.JSONDecodeError as error:
        raise InputError(f"{source.name}:{error.lineno}: not a notebook: {error.msg}") from None
    except (AttributeError, LookupError, TypeError, RecursionError, ValueError):
        raise InputError(f"{source.name}: not a notebook: it has no list of cells") from None
    macros, blocks, at, line = Macros(), [], 0, 1
    for number, (cell, body) in enumerate(zip(cells, bodies, strict=True), 1):
        step = 0
        if "source" in cell and (key := _SOURCE.search(text, at)):
            line, at = line + text.count("\n", at, key.end()), key.end()
            step = "\n" in key[1]  # Jupyter saves each line of a cell on a line of the file
        rows = range(body.count("\n") + 1)
        places = tuple(Place(source.name, line + step * row, number) for row in rows)
        blocks += markdown.blocks(Passage(body, places), macros) if body else []
        blocks.append(Block("prose", Passage("\n\n", places)))
    return blocks


def _body(cell: dict[str, Any]) -> str:
    text = "".join(cell.get("source", "")).replace("\r\n", "\n")
    if cell["cell_type"] == "heading":
        return f"# {text}"
    if text.startswith("%%latex"):
        return text.removeprefix("%%latex")
    return text if cell["cell_type"] == "markdown" else ""
