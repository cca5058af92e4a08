"""Find the row of column names among titles, export details and units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence

from .clock import read_span
from .dates import is_date
from .names import is_measure, name_key, words
from .numbers import MISSED

SAMPLE_ROWS = 300

_NUMBER_OR_DATE = re.compile(r"[-+−]?[.,]?\d[-+−\d.,:/'’\seETZ%]*")
_QUANTITY = re.compile(r"[-+−]?\d[\d.,]* ?(\D.{0,11})")
_BRACKETED = re.compile(r"\([^()]*\)$|\[[^\[\]]*\]$")


def is_value(cell: str) -> bool:
    if _NUMBER_OR_DATE.fullmatch(cell) or is_date(cell) or read_span(cell):
        return True
    quantity = _QUANTITY.fullmatch(cell)
    return bool(quantity and is_measure(quantity[1]) and not re.fullmatch("[A-Z]", quantity[1]))


def find_header(rows: Sequence[Sequence[str]], expected: Collection[str]) -> int | None:
    """The index of the row that best names the columns; None if data come first."""
    gaps = [{i for i, cell in enumerate(row) if MISSED.fullmatch(cell)} for row in rows]
    rows = _without_missed(rows)
    used, numeric = _body_columns(rows)
    keys = {name_key(name) for name in expected}
    if (across := _times_across(rows, numeric, keys)) is not None:
        return across
    ranks = {}
    for index, row in enumerate(rows):
        filled = {column for column, cell in enumerate(row) if cell}
        worded = {column for column in filled if not is_value(row[column])}
        written = filled | gaps[index]
        if len(written) > 1 and filled & numeric and not worded & numeric and used <= written:
            break
        if len(filled) > 1 and (worded & numeric or not numeric):
            named = len({name_key(row[column]) for column in worded} & keys)
            # Names are longer than the units below them, and differ more than groups above them.
            distinct = len({row[column] for column in filled & used})
            ranks[index] = (named, distinct, len(worded & numeric), not _are_units(row), index)
    if not ranks:
        return None
    return max(ranks, key=ranks.__getitem__) if numeric else min(ranks)


def _times_across(rows: Sequence[Sequence[str]], numeric: set[int], keys: set[str]) -> int | None:
    """A header such as `unit, 0, 10, 20`, which looks like a row of data but for its corner."""
    for index, row in enumerate(rows[:-1]):
        values = {column for column, cell in enumerate(row) if is_value(cell)}
        if len(values) < 2 or 2 * len(values) <= len(numeric):
            names = {cell for column, cell in enumerate(row) if cell and column in numeric}
            if len(names) == len(numeric) > 1:
                return None  # Every column has a name already.
            continue
        for column, corner in enumerate(row[: min(values)]):
            labels = [cell for below in rows[index + 1 :] for cell in below[column:][:1] if cell]
            if labels and (corner or len(values) > 2) and _heads(corner, labels, keys):
                return index
        return None
    return None


def _heads(corner: str, labels: list[str], keys: set[str]) -> bool:
    """Whether a cell is the name of the labels below it, rather than one of them."""
    if not corner or name_key(corner) in keys:
        return corner not in labels
    if re.search(r"\d", corner) or words(corner)[:1] == words(labels[0])[:1]:
        return False
    coded = all(len(label) < 3 or re.search(r"\d", label) for label in labels)
    return len(corner) > 2 and (coded or bool(keys & set(words(corner))))


def _without_missed(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    return [["" if MISSED.fullmatch(cell) else cell for cell in row] for row in rows]


def is_units_row(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether the row under the header holds words where the rows below it hold numbers."""
    row, *below = _without_missed([row, *below])
    numeric = _body_columns(below)[1]
    cells = [cell for column, cell in enumerate(row) if cell and column in numeric]
    wordy = len(cells) > 1 or _are_units(row)
    return bool(cells) and wordy and not any(map(is_value, row))


def _are_units(row: Sequence[str]) -> bool:
    return all(len(cell) <= 3 or _BRACKETED.match(cell) for cell in row)


def _body_columns(rows: Sequence[Sequence[str]]) -> tuple[set[int], set[int]]:
    """The columns that the data mostly fill, and those that hold mostly numbers or dates."""
    body = [row for row in rows if any(map(is_value, row))]
    body = body[len(body) // 2 :]
    filled = Counter(column for row in body for column, cell in enumerate(row) if cell)
    values = Counter(column for row in body for column, cell in enumerate(row) if is_value(cell))
    used = {column for column, count in filled.items() if 2 * count >= len(body)}
    return used, {column for column, count in values.items() if 2 * count >= filled[column]}
