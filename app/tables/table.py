"""A table that has been read, and its columns as text, numbers or dates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wearproof.derivations.errors import InputError

from .dates import is_date, read_days
from .header import name_key
from .numbers import CellError, plain_decimals, quoted

_EVIDENCE_CHARACTERS = 100_000


@dataclass(frozen=True)
class Table:
    """Columns are given by index; a position counts the data rows from 0."""

    name: str
    header: tuple[str, ...]
    rows: NDArray[np.int64]  # the row of the file that each data row came from
    columns: tuple[str, ...]  # a cell a line: far smaller than a million strings
    notes: list[str]  # all that was skipped or assumed
    delimiter: str
    decimal: str | None

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the table has."""
        for name in names:
            found = [i for i, title in enumerate(self.header) if title == name] or [
                i for i, title in enumerate(self.header) if name_key(title) == name_key(name)
            ]
            if len(found) > 1:
                places = " and ".join(f"{i + 1} ({quoted(self.header[i])})" for i in found[:2])
                raise InputError(f"{self.name}: columns {places} both answer to {name!r}")
            if found:
                return found[0]
        return None

    def require(self, *names: str, option: str | None = None) -> int:
        found = self.find(*names)
        if found is None:
            advice = f" Name it with {option}." if option else ""
            if not "".join(self.header).isascii():
                advice += " If these names look wrong, give --encoding."
            raise InputError(
                f"{self.name} has no column {names[0]!r}; "
                f"its columns are {listing([quoted(title) for title in self.header], 12)}.{advice}"
            )
        return found

    def error(self, position: int, column: int, cause: str) -> InputError:
        title = quoted(self.header[column]) if self.header[column] else column + 1
        return InputError(f"{self.name}, row {self.rows[position]}, column {title}: {cause}")

    def text(self, column: int) -> list[str]:
        return self.columns[column].split("\n")

    def decimals(self, column: int, *, special: bool = False) -> list[str]:
        """Each cell as a plain decimal with its digits kept; `special` admits inf and nan."""
        text = self.columns[column]
        others = (
            other[: other.rfind("\n", 0, _EVIDENCE_CHARACTERS)]
            if len(other) > _EVIDENCE_CHARACTERS
            else other
            for other in self.columns
        )
        try:
            plain = plain_decimals(text, others, self.delimiter, self.decimal, special)
        except CellError as error:
            raise self.error(error.position, column, error.cause) from None
        note = f"Percentages in column {quoted(self.header[column])} were read as 5% = 0.05."
        if "%" in text and note not in self.notes:
            self.notes.append(note)
        return plain.split("\n")

    def numbers(self, column: int, *, special: bool = False) -> NDArray[np.float64]:
        """Each cell as a float; NaN where it is empty."""
        cells = self.decimals(column, special=special)
        filled = [cell or "nan" for cell in cells] if "" in cells else cells
        values = np.fromiter(map(float, filled), np.float64, len(cells))
        for position in np.flatnonzero(np.isinf(values)).tolist():
            if not cells[position].endswith("inf"):
                raise self.error(position, column, f"{quoted(cells[position])} is too large")
        return values

    def holds_dates(self, column: int) -> bool:
        first = re.search(r".+", self.columns[column])
        return bool(first and is_date(first[0]))

    def days(self, column: int, order: str | None = None) -> NDArray[np.float64]:
        """Each date in days from a fixed day; NaN where the cell is empty."""
        try:
            return read_days(self.text(column), order)
        except CellError as error:
            raise self.error(error.position, column, error.cause) from None


def listing(items: Sequence[object], most: int = 5) -> str:
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
