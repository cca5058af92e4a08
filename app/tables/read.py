"""Read a CSV, TSV or spreadsheet file into a table."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearproof.derivations.errors import InputError

from .delimited import text_rows
from .header import SAMPLE_ROWS, find_header, is_units_row
from .limits import MAX_CELLS, MAX_FILE_BYTES
from .numbers import quoted
from .options import TableFormat
from .table import Table, listing
from .totals import without_totals
from .workbook import cell_text, is_workbook, workbook_rows

_CHUNK_ROWS = 500  # few enough to die young, so that the garbage collector stays idle
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_COMMENT = ("# ", "```")


def read_table(
    path: str | Path, form: TableFormat | None = None, expected: Collection[str] = ()
) -> Table:
    """Read a file. Column names that are `expected` help to tell the header from a title."""
    form, name = form or TableFormat(), str(path)
    notes: list[str] = []
    data = _contents(Path(path))
    rows: Iterator[Sequence[Any]]
    merged: dict[int, list[range]] = {}
    if typed := is_workbook(data):
        (rows, merged), delimiter = workbook_rows(data, name, form.sheet, notes), ","
    else:
        rows, delimiter = text_rows(data, name, form, notes)
    top = list(islice(rows, SAMPLE_ROWS + max(form.header_row or 0, 0)))
    header, measures, skipped = _header(
        [_cells(row, typed).split("\n") for row in top], name, form.header_row, expected, notes
    )
    numbers, columns = _body(chain(top[skipped:], rows), skipped, header, name, typed, notes)
    kept = [i for i, title in enumerate(header) if title or columns[i].strip("\n")]
    header_row = skipped - bool(measures)
    measures += [""] * len(header)
    table = Table(
        name,
        tuple(header[i] for i in kept),
        numbers,
        tuple(columns[i] for i in kept),
        notes,
        delimiter,
        form.decimal,
        header_row,
        tuple(measures[i] for i in kept),
        {column: merged[i] for column, i in enumerate(kept) if i in merged},
    )
    return without_totals(table)


def _contents(path: Path) -> bytes:
    try:
        if path.stat().st_size <= MAX_FILE_BYTES:
            with path.open("rb") as stream:
                data = stream.read(MAX_FILE_BYTES + 1)  # A pipe has no size beforehand.
            if len(data) <= MAX_FILE_BYTES:
                return data
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    raise InputError(f"{path} is larger than {MAX_FILE_BYTES >> 20} MiB, the most that is read")


def _cells(cells: Sequence[Any], typed: bool) -> str:
    """Trimmed cells, one a line."""
    if typed:
        cells = [
            str(cell).removesuffix(".0") if type(cell) is float else cell_text(cell)
            for cell in cells
        ]
    text = "\n".join(map(str.strip, cells))
    if text.count("\n") >= len(cells) or not text.isascii() or "\x1a" in text:
        text = "\n".join(" ".join(cell.translate(_INVISIBLE).split()) for cell in cells)
    return text


def _header(
    top: list[list[str]], name: str, row: int | None, expected: Collection[str], notes: list[str]
) -> tuple[list[str], list[str], int]:
    """The column names, any row of units, and the number of rows before the data."""
    if not any(map(any, top)):
        raise InputError(f"{name} is empty")
    if row is not None and not (0 < row <= len(top) and any(top[row - 1])):
        raise InputError(f"--header-row {row}: {name} has nothing in that row")
    index = find_header(top, expected) if row is None else row - 1
    if index is None:
        raise InputError(
            f"{name} has no row that names two or more columns above its data. "
            "Add one, or give --header-row or --delimiter"
        )
    if titles := [f"{i + 1} ({quoted(_line(top[i]))})" for i in range(index) if any(top[i])]:
        notes.append(f"Skipped above the header: row {listing(titles, 3)}.")
    below = top[index + 1 :]
    if below and is_units_row(below[0], below[1:]):
        notes.append(f"Skipped as a row of units: row {index + 2} ({quoted(_line(below[0]))}).")
        return top[index], below[0], index + 2
    return top[index], [], index + 1


def _line(row: Iterable[str]) -> str:
    return " ".join(filter(None, row))


def _body(
    rows: Iterator[Sequence[Any]],
    before: int,
    header: list[str],
    name: str,
    typed: bool,
    notes: list[str],
) -> tuple[NDArray[np.int64], list[str]]:
    """The numbers of the rows that hold data, and the columns."""
    pieces: list[list[str]] = [[] for _ in header]
    numbers, comments, count = [], [], 0
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        places = np.arange(len(chunk)) + before + 1
        before += len(chunk)
        columns = [_cells(cells, typed) for cells in zip_longest(*chunk, fillvalue="")]
        if not columns or re.search(r"(?m)^(?:$|# |```)", columns[0]):
            cleaned = [_cells(row, typed).split("\n") for row in chunk]
            remark = [row[0].startswith(_COMMENT) and not any(row[1:]) for row in cleaned]
            keep = [i for i, row in enumerate(cleaned) if any(row) and not remark[i]]
            comments += places[remark].tolist()
            places = places[keep]
            columns = list(map("\n".join, zip_longest(*(cleaned[i] for i in keep), fillvalue="")))
        if not len(places):
            continue
        for extra in columns[len(header) :]:
            if cell := re.search(r".+", extra):
                raise InputError(
                    f"{name}, row {places[extra.count(chr(10), 0, cell.start())]}: the cell "
                    f"{quoted(cell[0])} lies beyond the header's {len(header)} columns. "
                    "A decimal comma in a comma-separated file needs quotation marks"
                )
        count += len(places) * len(header)
        if count > MAX_CELLS:
            raise InputError(f"{name} has more than {MAX_CELLS:,} cells, the most that is read")
        numbers.append(places)
        for i, piece in enumerate(pieces):
            piece.append(columns[i] if i < len(columns) else "\n" * (len(places) - 1))
    if not numbers:
        raise InputError(f"{name} has a header but no data rows")
    if comments:
        notes.append(f"Skipped as a comment: row {listing(comments)}.")
    return np.concatenate(numbers), ["\n".join(piece) for piece in pieces]
