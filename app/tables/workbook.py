"""The rows of a spreadsheet file."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from wearproof.derivations.errors import InputError

from .limits import MAX_CELLS, MAX_UNPACKED_BYTES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DIMENSION = re.compile(rb'<dimension ref="(?:[A-Z]+\d+:)?([A-Z]{1,3})(\d{1,9})"')
_ERROR_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)</v>'
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_rows(
    data: bytes, name: str, chosen: str | None, notes: list[str]
) -> Iterator[Sequence[object]]:
    try:
        if data.startswith(_ZIP):
            _refuse_if_huge(data, name)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheet = _sheet(book, name, chosen, notes)
        errors = _formula_errors(data, sheet.name) if data.startswith(_ZIP) else {}
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(
            f"{name} cannot be opened as a workbook; it may be damaged or need a password ({error})"
        ) from None
    if not sheet.start:
        return
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number in errors:
            first = sheet.start[1] + 1
            yield [errors[number].get(column, cell) for column, cell in enumerate(row, first)]
        else:
            yield row


def _formula_errors(data: bytes, title: str) -> dict[int, dict[int, str]]:
    """Cells such as #DIV/0!, by row and column. Calamine would hand them over as empty."""
    errors: dict[int, dict[int, str]] = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        try:
            sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            keys = {key for s in sheets if s.get("name") == title for key in _relations(s)}
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            [target] = (link.attrib["Target"] for link in links if link.get("Id") in keys)
            stream = archive.open(target[1:] if target.startswith("/") else f"xl/{target}")
        except (KeyError, ValueError, ElementTree.ParseError):
            return errors  # Not xlsx: the other formats keep such cells elsewhere.
        with stream:
            block = b""
            while more := stream.read(2**22):
                block = block[-(2**14) :] + more
                for cell in _ERROR_CELL.finditer(block) if b't="e"' in block else ():
                    shown = cell[3].decode(errors="replace")
                    errors.setdefault(int(cell[2]), {})[_column_number(cell[1])] = shown
    return errors


def _relations(sheet: ElementTree.Element) -> list[str]:
    return [value for key, value in sheet.items() if key.endswith("}id")]


def _refuse_if_huge(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to more than {MAX_UNPACKED_BYTES >> 20} MiB, the most that is read"
            )
        for part in archive.namelist():
            if not part.startswith("xl/worksheets/"):
                continue
            with archive.open(part) as stream:
                corner = _DIMENSION.search(stream.read(4096))
            if corner and _column_number(corner[1]) * int(corner[2]) > MAX_CELLS:
                raise InputError(
                    f"{name} has a sheet that reaches cell {(corner[1] + corner[2]).decode()}: "
                    f"more than {MAX_CELLS:,} cells, the most that is read"
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _sheet(
    book: CalamineWorkbook, name: str, chosen: str | None, notes: list[str]
) -> CalamineSheet:
    listed = ", ".join(map(repr, book.sheet_names))
    if chosen is not None:
        for title in book.sheet_names:
            if title.strip().casefold() == chosen.strip().casefold():
                return book.get_sheet_by_name(title)
        raise InputError(f"{name} has no sheet {chosen!r}; its sheets are {listed}")
    visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    sheets = [book.get_sheet_by_name(title) for title in visible or book.sheet_names]
    tables = [sheet for sheet in sheets if sheet.height > 1 and sheet.width > 1]
    if len(tables) > 1:
        raise InputError(f"{name} has tables on several sheets ({listed}): choose one with --sheet")
    if not sheets:
        raise InputError(f"{name} has no sheet")
    sheet = (tables or sheets)[0]
    if len(book.sheet_names) > 1:
        notes.append(f"Of the sheets {listed}, only {sheet.name!r} was read (--sheet).")
    return sheet
