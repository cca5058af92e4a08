"""A workbook with live formulas and no macros, for Excel and LibreOffice."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.writer.excel import ExcelWriter

from ...banner import banner
from ...program import Program, origin_of
from .sheets import Sheet, fill

FILE = "wearproof.xlsx"
ALLOWED_UNITS = 450.0  # of 2^-52, which is 10^-13
HAS_INFINITY = False

_ABOUT = "About"
_PROPERTIES = "docProps/core.xml"
_NO_DATE = datetime(1980, 1, 1)
_GUIDE = {
    "Use": """Each sheet holds one module. Type in the yellow cells, and read the green ones. Beside
each result stand its source equation and its range. The working is further down the sheet: it
evaluates a form that was proved equal to the source equation, and that keeps its digits.

Inputs have the defined names module.argument, and results module.function.result. There are no
macros. If the results are blank, enable editing, so that the workbook is calculated.""",
    "What a result may show": """#N/A: an input is missing, is not a number, or is outside the range
that is stated beside the result. A spreadsheet has no infinite inputs.

∞ or -∞, as text: the value is infinite, as is a life that never comes.

#NUM! or #DIV/0!: the result, or a step toward it, is too large for a spreadsheet.

0: the value is 0, or is too small for a spreadsheet (below 2.3E-308).""",
    "Accuracy": """Within its range, a result has a relative error of at most 1E-13 × max(1, κ).
κ is the condition number: how many times a small relative change of the inputs is magnified in the
result.

That is measured, on samples, in LibreOffice Calc. It is not measured in Excel, which has its own
code for functions such as NORMSDIST.""",
}


def render(programs: Sequence[Program]) -> dict[str, bytes]:
    book = Workbook()
    book.active.title = _ABOUT
    _introduce(Sheet(book.active), programs)
    taken = {_ABOUT.lower(), "history"}  # Excel keeps the second to itself
    for program in programs:
        cells = book.create_sheet(_unlike(program.name[:28], taken))
        for name, address in fill(cells, replace(program, routines=program.in_sheet)).items():
            name = _unlike(f"{program.name}.{name}", taken)
            book.defined_names[name] = DefinedName(name, attr_text=f"'{cells.title}'!{address}")
    return {FILE: _saved(book, banner(origin_of(programs))[0])}


def _introduce(sheet: Sheet, programs: Sequence[Program]) -> None:
    sheet.title("wearproof")
    sheet.paragraph(" ".join(banner(origin_of(programs))[:-1]))
    for title, text in _GUIDE.items():
        sheet.heading((1, title), last=7)
        sheet.paragraph(text)
    sheet.heading((1, "Sheets"), last=7)
    for program in programs:
        sheet.text(1, program.name, last=1)
        sheet.text(2, program.summary.partition("\n\n")[0].replace("\n", " "), last=7)
        sheet.row += 1


def _unlike(name: str, taken: set[str]) -> str:
    """A spreadsheet does not tell `T` from `t`."""
    while name.lower() in taken:
        name += "_"
    taken.add(name.lower())
    return name


def _saved(book: Workbook, title: str) -> bytes:
    """The same bytes in every run. Our mark stands unpacked at the start, until it is edited."""
    book.properties.creator, book.properties.title = "wearproof", title
    book.properties.created = book.properties.modified = _NO_DATE
    book.calculation.fullCalcOnLoad = True
    loose, packed = BytesIO(), BytesIO()
    ExcelWriter(book, ZipFile(loose, "w")).save()
    with ZipFile(loose) as source, ZipFile(packed, "w") as archive:
        for name in sorted(source.namelist(), key=lambda name: name != _PROPERTIES):
            entry = ZipInfo(name)
            entry.create_system = 0
            method = ZIP_STORED if name == _PROPERTIES else ZIP_DEFLATED
            archive.writestr(entry, source.read(name), method)
    return packed.getvalue()
