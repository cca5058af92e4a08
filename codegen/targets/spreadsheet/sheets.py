"""The layout of a module's sheet: inputs, results, sequences, and then the working."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import absolute_coordinate, get_column_letter

from ....derivations.formula.expression import rational_value, symbol
from ...program import Program, Routine
from ..describing import Description, paragraphs
from .formulas import TERM
from .working import POSITION, TERMS, Working

_COLUMN = 16  # characters
_FIRST_COLUMN = 34
_LINE = 15  # points
_TITLE, _BOLD = Font("Calibri", 14, bold=True), Font("Calibri", 11, bold=True)
_HEADING = Font("Calibri", 11, bold=True, color="FFFFFF")
_BAND = PatternFill("solid", fgColor="1F3864")
_INPUT, _RESULT = PatternFill("solid", fgColor="FFF2CC"), PatternFill("solid", fgColor="E2EFDA")
_BOX = Border(*[Side("thin", "A6A6A6")] * 4)
# The columns that each text beside a result takes.
_BESIDE = {
    "What it is": (3, 4),
    "Source equation": (5, 8),
    "Range (#N/A outside it)": (9, 12),
    "Special cases": (13, 16),
    "Derivation": (17, 19),
}
_LAST = max(last for _, last in _BESIDE.values())


class Sheet:
    """Writes from the top down."""

    def __init__(self, cells: Any) -> None:
        self.cells, self.row = cells, 1
        cells.sheet_view.showGridLines = False
        cells.column_dimensions["A"].width = _FIRST_COLUMN
        for column in range(2, _LAST + 1):
            cells.column_dimensions[get_column_letter(column)].width = _COLUMN

    def text(self, column: int, text: str, last: int = 0, font: Any = None) -> None:
        """Text stays text, even if it opens with =. With `last`, it wraps within those columns."""
        lines = [" ".join(paragraphs(line)) for line in text.split("\n")]
        lines = [" ".join(line.split()) for line in lines]
        cell = self.cells.cell(self.row, column, "\n".join(lines)[:30_000])
        cell.data_type = "s"
        if font:
            cell.font = font
        cell.alignment = Alignment("left", "top", wrap_text=bool(last), indent=int(column > 1))
        if last:
            if last > column:
                self.cells.merge_cells(None, self.row, column, self.row, last)
            width = _COLUMN * (last - column) + (_FIRST_COLUMN if column == 1 else _COLUMN)
            count = sum(len(textwrap.wrap(line, width - 2)) or 1 for line in lines)
            size = self.cells.row_dimensions[self.row]
            size.height = min(400, max(size.height or 0, _LINE * count + 4))

    def title(self, text: str) -> None:
        self.text(1, text, font=_TITLE)
        self.row += 1

    def paragraph(self, text: str) -> None:
        for each in text.split("\n\n"):
            self.text(1, each.replace("\n", " "), last=7)
            self.row += 1

    def heading(self, *titles: tuple[int, str], last: int = _LAST) -> None:
        self.row += 1
        for column in range(1, last + 1):
            self.cells.cell(self.row, column).fill = _BAND
        for column, title in titles:
            self.text(column, title, font=_HEADING)
        self.row += 1

    def boxed(self, row: int, column: int, value: Any, fill: Any) -> None:
        cell = self.cells.cell(row, column, value)
        cell.fill, cell.border = fill, _BOX
        cell.alignment = Alignment(horizontal="right", vertical="top")


def fill(cells: Any, program: Program) -> dict[str, str]:
    """Write the module's sheet. Returns the addresses of the inputs and results, by name."""
    sheet = Sheet(cells)
    sheet.title(program.name)
    sheet.paragraph(program.summary)
    singles, sequences = _inputs(program, sequence=False), _inputs(program, sequence=True)
    inputs: dict[str, str] = {}
    sheet.heading((1, "Input"), (2, "Value"), (3, "What it is"))
    for name, users in singles.items():
        inputs[name] = f"B{sheet.row}"
        sheet.text(1, name)
        sheet.boxed(sheet.row, 2, program.example.get(name, _example(name, users[0])), _INPUT)
        sheet.text(3, _meaning(name, users))
        sheet.row += 1
    for name, users in sequences.items():
        sheet.text(1, name)
        sheet.text(2, "a column, below")
        sheet.text(3, _meaning(name, users))
        sheet.row += 1
    names = dict(inputs)

    sheet.heading((1, "Result"), (2, "Value"), *((at, key) for key, (at, _) in _BESIDE.items()))
    first_term = sheet.row + len(program.routines) + 3
    first_working = first_term + (TERMS + 2 if sequences else -1)
    working = Working(program, first_working, first_term, len(sequences) + 2)
    for column, name in enumerate(sequences, 2):
        inputs[name] = get_column_letter(column) + TERM
        names[name] = working.whole(inputs[name])
    for routine in program.routines:
        names[f"{routine.name}.result"] = f"B{sheet.row}"
        sheet.boxed(sheet.row, 2, "=" + working.result(routine, inputs), _RESULT)
        _describe(sheet, routine)
    if sequences:
        _sequences(sheet, working, sequences)
    sheet.heading((1, "Working: do not edit"), (2, "Value"), (3, "Formula"))
    for line in working.rows:
        sheet.text(1, line.label, font=None if line.formula else _BOLD)
        if line.formula:
            cells.cell(sheet.row, 2, "=" + line.formula)
        if line.note:
            sheet.text(3, line.note)
        sheet.row += 1
    cells.row_dimensions.group(first_working, sheet.row - 1)
    cells.sheet_properties.outlinePr.summaryBelow = False
    cells.print_area = f"A1:L{first_term - 4}"
    cells.page_setup.orientation, cells.page_setup.fitToHeight = "landscape", 0
    cells.sheet_properties.pageSetUpPr.fitToPage = True
    return {name: absolute_coordinate(address) for name, address in names.items()}


def _inputs(program: Program, *, sequence: bool) -> dict[str, list[Routine]]:
    """The functions that share each input."""
    users: dict[str, list[Routine]] = {}
    for routine in program.routines:
        for name, each in routine.arguments.items():
            if (each in routine.sequences) == sequence:
                users.setdefault(name, []).append(routine)
    return users


def _meaning(name: str, users: Sequence[Routine]) -> str:
    meanings = (each.meanings.get(each.arguments[name], "") for each in users)
    return "; ".join(filter(None, dict.fromkeys(meanings)))


def _example(name: str, routine: Routine) -> float:
    """A round number between the bounds of an argument."""
    low, high = -math.inf, math.inf
    for each in routine.checks[symbol(routine.arguments[name])]:
        if (bound := rational_value(each.right)) is not None and each.op != "!=":
            end = float(bound)
            low, high = (max(low, end), high) if ">" in each.op else (low, min(high, end))
    if low < 1 < high:
        return 1
    if high - low < math.inf:
        value = (low + high) / 2 or high / 2
    else:
        value = low + 1 if low >= 1 else high - 2
    return round(value) if routine.arguments[name] in routine.integers else value


def _describe(sheet: Sheet, routine: Routine) -> None:
    about = Description(routine)
    sheet.text(1, f"{routine.name}({', '.join(routine.arguments)})", last=1)
    domain = "; ".join(about.domain()).replace("<= oo", "< oo").replace("-oo <=", "-oo <")
    texts = (
        [f"{routine.summary.rstrip('.')}.", *filter(None, [routine.notes.replace("\n", " ")])],
        [about.formula()],
        [domain, "; ".join(about.range(infinite=False))],
        [*about.edges(infinite=False), *about.named_values()],
        about.derivation(),
    )
    for (first, last), lines in zip(_BESIDE.values(), texts, strict=True):
        sheet.text(first, "\n".join(filter(None, lines)), last)
    sheet.row += 1


def _sequences(sheet: Sheet, working: Working, sequences: dict[str, list[Routine]]) -> None:
    sheet.heading((1, f"Sequences: fill each from its top, with no gaps. There are {TERMS} rows."))
    labels = [*sequences, *(f"working: {line.label}" for line in working.columns)]
    for column, label in enumerate(labels, 2):
        sheet.text(column, label, last=column, font=_BOLD if label in sequences else None)
    sheet.row += 1
    for position in range(1, TERMS + 1):
        sheet.cells.cell(sheet.row, 1, position)
        for column, name in enumerate(sequences, 2):
            example = working.program.example.get(name, (1, 2, 4))
            terms = example if isinstance(example, Sequence) else [example]
            value = terms[position - 1] if position <= len(terms) else None
            sheet.boxed(sheet.row, column, value, _INPUT)
        for column, line in enumerate(working.columns, working.first_column):
            formula = line.formula.replace(TERM, str(sheet.row)).replace(POSITION, str(position))
            sheet.cells.cell(sheet.row, column, "=" + formula)
        sheet.row += 1
