"""Recalculate an emitted workbook, in LibreOffice.

A workbook holds one point, and LibreOffice is slow to start. So the cells that a result depends on
are copied once for each point, one copy below the other, and all are calculated in one run.
"""

from __future__ import annotations

import csv
import math
import re
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from io import BytesIO
from pathlib import Path
from typing import Any, TypeAlias

from openpyxl import Workbook, load_workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter, range_boundaries

from ..tools import TIMEOUT, Implementation, Rows, find_tool
from . import FILE

Place: TypeAlias = tuple[int, int]  # row, column

_REFERENCE = re.compile(r"(?<![\w.])([A-Z]{1,2})(\d+)(?::([A-Z]{1,2})(\d+))?(?![\w(])")
_MOST_ROWS = 250_000  # in one run
_TEXTS = {"∞": math.inf, "-∞": -math.inf}
# Calc writes 15 digits, so a result is read as a power of two and two halves of its mantissa.
_SCALED = "{x}/2^INT(B{row}/2)/2^(B{row}-INT(B{row}/2))*2^20"
_READOUT = (
    "={x}",
    "=IF({x}=0,0,INT(LOG(ABS({x}),2)))",
    f"=INT({_SCALED})",
    f"=_xlfn.ORG.LIBREOFFICE.RAWSUBTRACT({_SCALED},C{{row}})",
)


def load(sources: Mapping[str, Any]) -> dict[str, Implementation]:
    """Every result in the workbook, by "module.function". Each call starts LibreOffice."""
    find_tool("soffice", "libreoffice")

    def call(name: str, rows: Rows) -> list[float]:
        return run_all(sources, {name: rows})[name]

    return {name: partial(call, name) for name in _results(sources[FILE])}


def run_all(sources: Mapping[str, Any], rows: Mapping[str, Rows]) -> dict[str, list[float]]:
    """The values of several functions, each on its own rows. An error in a cell is NaN."""
    results = _results(sources[FILE])
    copies = ((results[name], row) for name in rows for row in rows[name])
    values = (value for book in _books(copies) for value in _read(book))
    return {name: [next(values) for _ in rows[name]] for name in rows}


def recalculated(workbook: bytes, kind: str = "xlsx") -> bytes:
    """The workbook as LibreOffice saves it. It runs with a profile of its own."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Path(folder, FILE).write_bytes(workbook)
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        options = ["--headless", "--convert-to", kind, "--outdir", "out", FILE]
        command = [find_tool("soffice", "libreoffice"), profile, *options]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=TIMEOUT)
        return next(Path(folder, "out").iterdir()).read_bytes()


class _Result:
    """A result's cell, its inputs in the order of its arguments, and the formulas between."""

    def __init__(self, sheet: Any, place: Place, inputs: list[list[Place]]) -> None:
        self.place, self.inputs = place, inputs
        self.formulas: dict[Place, str] = {}
        pending = [place]
        while pending:
            value = sheet.cell(*(at := pending.pop())).value
            if at not in self.formulas and isinstance(value, str) and value.startswith("="):
                self.formulas[at] = value
                pending += [x for each in _REFERENCE.finditer(value) for x in _places(each[0])]

    def copy(self, arguments: Sequence[Any], below: int) -> tuple[list[dict[int, Any]], str]:
        """Its rows, packed together to start under the row `below`, and the result's address."""
        cells: dict[Place, Any] = dict(self.formulas)
        for places, value in zip(self.inputs, arguments, strict=True):
            terms = value if isinstance(value, Sequence) else [value]
            if len(terms) > len(places):
                raise ValueError(f"a sequence has room for {len(places)} terms")
            cells |= dict.fromkeys(places) | dict(zip(places, terms, strict=False))
        moved = {row: new for new, row in enumerate(sorted({r for r, _ in cells}), below + 1)}

        def move(found: re.Match[str]) -> str:
            ends = (found.group(1, 2), found.group(3, 4))
            return ":".join(f"{column}{moved[int(row)]}" for column, row in ends if column)

        rows: list[dict[int, Any]] = [{} for _ in moved]
        for (row, column), value in cells.items():
            is_formula = (row, column) in self.formulas
            rows[moved[row] - below - 1][column] = (
                _REFERENCE.sub(move, value) if is_formula else value
            )
        return rows, f"{get_column_letter(self.place[1])}{moved[self.place[0]]}"


@cache
def _results(workbook: bytes) -> dict[str, _Result]:
    book, results = load_workbook(BytesIO(workbook)), {}
    named = {name.rstrip("_"): next(each.destinations) for name, each in book.defined_names.items()}
    for name, (title, address) in named.items():
        if name.count(".") == 2:
            sheet, (place,), module = book[title], _places(address), name.partition(".")[0]
            arguments = re.findall(r"\w+", sheet.cell(place[0], 1).value)[1:]
            inputs = [_places(named[f"{module}.{each}"][1]) for each in arguments]
            results[name.removesuffix(".result")] = _Result(sheet, place, inputs)
    return results


def _places(address: str) -> list[Place]:
    column, top, _, bottom = range_boundaries(address)
    return [(row, column) for row in range(top, bottom + 1)]


def _books(copies: Iterator[tuple[_Result, Sequence[Any]]]) -> Iterator[bytes]:
    """Workbooks of copies. The first sheet of each reads out the results."""
    pending = next(copies, None)
    while pending:
        book, used, count = Workbook(write_only=True), 0, 0
        readout, sheet = book.create_sheet("readout"), book.create_sheet("copies")
        while pending and used < _MOST_ROWS:
            rows, address = pending[0].copy(pending[1], used)
            for row in rows:
                sheet.append([_cell(sheet, row.get(at)) for at in range(1, max(row) + 1)])
            used, count, pending = used + len(rows), count + 1, next(copies, None)
            readout.append([each.format(x=f"copies!{address}", row=count) for each in _READOUT])
        book.save(stream := BytesIO())
        yield stream.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    """openpyxl would round a number to 16 digits. What is not finite can only be typed as text."""
    if value is None or isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, repr(float(value)))
    cell.data_type = "n" if math.isfinite(value) else "s"
    return cell


def _read(workbook: bytes) -> Iterator[float]:
    # Commas, quotes, UTF-8, and numbers in full, in English.
    kind = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false"
    for shown, *parts in csv.reader(recalculated(workbook, kind).decode().splitlines()):
        try:
            power, whole, rest = map(float, parts)
            yield math.ldexp(whole + rest, int(power) - 20)
        except ValueError:
            yield _TEXTS.get(shown, math.nan)
