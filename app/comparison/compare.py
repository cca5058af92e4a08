"""Compare a table with a function, row by row."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..derivations.errors import InputError
from ..derivations.runtime.runner import Progress
from ..tables.options import TableFormat
from ..tables.read import read_table
from ..tables.table import Table
from ..tables.times import holds_spans
from .cells import halves, numbers, with_percent_signs
from .columns import argument_columns, output_column, spellings
from .diagnosis import diagnose
from .digits import MEANT_DIGITS, Floats, digits_and_places
from .result import Comparison, Match, Row
from .slips import slips
from .truth import Function

_DIAGNOSED_ROWS = 50
_HINTED_ROWS = 10_000  # in a longer table, trying the rounding of each input takes seconds


@np.errstate(all="ignore")
def compare(
    function: str,
    table: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    constants: Mapping[str, float] | None = None,
    output: str | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    rounded: Collection[str] = (),
    worst: int = 5,
    reference_rows: int = 200,
    progress: Progress | None = None,
    **file_format: Any,
) -> Comparison:
    """Hold each row of a CSV, TSV or spreadsheet file against a function such as "wiener.life".

    `columns` names the column of an argument, `constants` gives one that the table lacks, and
    `output` names the column of claimed values. These must be right to the digits given, unless
    `rtol` or `atol` is stated. The arguments in `rounded` stand for any value that rounds to them.

    The verified generated code screens all rows, and the `reference_rows` worst are held against
    quadrature. `file_format` takes `encoding`, `delimiter`, `decimal`, `sheet` and `header_row`.
    """
    subject = Function.named(function)
    columns, constants = columns or {}, constants or {}
    _check_options(subject, columns, constants, rounded)
    amounts = {"rtol": rtol, "atol": atol, "worst": worst, "reference-rows": reference_rows}
    for option, number in amounts.items():
        if number is not None and not 0 <= number < math.inf:
            raise InputError(f"{option} must be 0 or more, not {number}")
    varying = [name for name in subject.arguments if name not in constants]
    expected = [spelling for name in varying for spelling in spellings(name)]
    sheet = read_table(table, TableFormat(**file_format), [*expected, *columns.values()])
    places = argument_columns(sheet, varying, columns)
    place = output_column(sheet, function, places, output)
    sheet = with_percent_signs(sheet, {**places, function.partition(".")[2]: place})
    inputs = {
        name: _filled(sheet, places[name])
        if name in places
        else np.full(len(sheet.rows), float(constants[name]))
        for name in subject.arguments
    }
    claimed = numbers(sheet, place)
    if np.isnan(claimed).all() and "nan" not in sheet.columns[place].lower():
        raise InputError(f"{sheet.name}: column {sheet.header[place]!r} has no values to compare")
    true = subject.generated(**inputs)

    size = np.where(np.isfinite(true), abs(true), 0)
    if rtol is None and atol is None:
        absolute, relative = halves(sheet, place), 10.0**-MEANT_DIGITS
        tolerance = f"to the digits given (at most {MEANT_DIGITS})"
    else:
        absolute, relative = np.full_like(size, atol or 0), rtol or 0
        stated = {"relative": rtol, "absolute": atol}
        parts = [f"{number:g} {kind}" for kind, number in stated.items() if number is not None]
        tolerance = f"to within {' plus '.join(parts)}"
    allowed = absolute + relative * size + subject.rounding_error(inputs)
    if rounded:
        allowed += subject.reach(inputs, _halves(sheet, places, rounded))
        tolerance += f", allowing for the rounding of {', '.join(rounded)}"

    suspects = np.argsort(-_excess(claimed, true, allowed), kind="stable")
    suspects = suspects[~np.isnan(true[suspects])]
    integrated = subject.integrate(inputs, true, suspects[:reference_rows], progress)
    true[list(integrated)] = list(integrated.values())
    excess = _excess(claimed, true, allowed)
    order = np.argsort(-excess, kind="stable")

    notes = [*sheet.notes, *_coverage_notes(claimed, true, len(integrated))]
    matches: list[Match] = []
    if len(wrong := order[(excess[order] > 1) & ~np.isnan(true[order])]):
        # A spread of the wrong rows, not only the worst, must bear out a diagnosis.
        some = wrong[:: math.ceil(len(wrong) / _DIAGNOSED_ROWS)]
        chosen = {name: column[some] for name, column in inputs.items()}
        matches = diagnose(subject, chosen, claimed[some], true[some], allowed[some])
        if not matches:
            near = (absolute + relative * np.nan_to_num(abs(claimed), posinf=0))[some]
            matches = slips(subject, sheet, places, rounded, some, chosen, claimed[some], near)
        if not matches and not rounded and len(claimed) <= _HINTED_ROWS:
            notes += _rounding_note(subject, sheet, places, inputs, abs(claimed - true) - allowed)

    def row(position: int) -> Row:
        outside, differs = np.isnan(true[position]), excess[position] > 1
        return Row(
            int(sheet.rows[position]),
            {name: float(column[position]) for name, column in inputs.items()},
            float(claimed[position]),
            float(true[position]),
            float(allowed[position]),
            "outside the domain" if outside else "differs" if differs else "agrees",
        )

    return Comparison(
        function,
        sheet.name,
        {name: sheet.header[index] for name, index in places.items()},
        sheet.header[place],
        tolerance,
        len(sheet.rows),
        int(np.sum(excess > 1)),
        tuple(map(row, order[:worst])),
        tuple(matches),
        tuple(notes),
    )


def _check_options(
    subject: Function,
    columns: Collection[str],
    constants: Collection[str],
    rounded: Collection[str],
) -> None:
    for name in (*columns, *constants, *rounded):
        if name not in subject.arguments:
            known = ", ".join(subject.arguments)
            raise InputError(f"{subject.name} has no argument {name!r}; it takes {known}")
    for name in (*columns, *rounded):
        if name in constants:
            raise InputError(f"{name} is given one exact value, so it is read from no column")


def _filled(table: Table, column: int) -> Floats:
    found = numbers(table, column)
    cells = table.text(column) if np.isnan(found).any() else []
    for position in np.flatnonzero(np.isnan(found)).tolist():
        if "nan" not in (cell := cells[position]).lower():
            cause = f"{cell!r} gives the argument no value" if cell else "the cell is empty"
            raise table.error(position, column, cause)
    return found


def _halves(table: Table, places: Mapping[str, int], names: Collection[str]) -> dict[str, Floats]:
    return {name: halves(table, places[name]) for name in names}


def _excess(claimed: Floats, true: Floats, allowed: Floats) -> Floats:
    """The difference as a multiple of what is allowed: a row differs if this exceeds 1."""
    same = (claimed == true) | (np.isnan(claimed) & np.isnan(true))
    ratio = abs(claimed - true) / np.maximum(allowed, np.finfo(np.float64).tiny)
    return np.where(same, 0, np.where(np.isnan(ratio), np.inf, ratio))


def _coverage_notes(claimed: Floats, true: Floats, integrated: int) -> list[str]:
    notes, outside = [], np.isnan(true)
    if outside.all() and np.isnan(claimed).all():
        raise InputError("no row lies inside the function's domain, so nothing can be compared")
    if outside.any():
        notes.append(
            f"Rows outside the function's domain: {outside.sum():,}. "
            "Such a row agrees only if its value is empty or nan."
        )
    if gaps := np.sum(np.isnan(claimed) & ~outside):
        notes.append(f"Rows that claim no value where the function has one: {gaps:,}. They differ.")
    if rest := np.sum(~outside) - integrated:
        notes.append(
            f"Rows held against 50-digit quadrature: {integrated:,}. "
            f"Against the verified generated code: {rest:,}."
        )
    return notes


def _rounding_note(
    subject: Function,
    table: Table,
    places: Mapping[str, int],
    inputs: Mapping[str, Floats],
    beyond: Floats,
) -> list[str]:
    """Say so if inputs that look rounded could account for every difference."""
    names = [
        name
        for name, column in places.items()
        if name not in ("reliability", "risk")
        and not holds_spans(table, column)
        and _looks_rounded(table.decimals(column, special=True))
    ]
    reach = subject.reach(inputs, _halves(table, places, names))
    if not names or np.any(beyond > reach) or not np.any(beyond > 0):
        return []
    options = " ".join(f"--rounded {name}" for name in names)
    return [f"Rounded inputs could account for the differences. If they are, add {options}."]


def _looks_rounded(cells: Sequence[str]) -> bool:
    digits, places = digits_and_places(cells)
    return bool(np.any((digits > 1) & (places < 0)))
