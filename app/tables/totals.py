"""Rows that sum up the others, which must not be taken for data."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from .names import SUMMARY_WORDS
from .numbers import quoted
from .table import Table, listing

# Spreadsheets also write "Grand Total", and "B1 Average" under each group.
_WORDS = sorted(SUMMARY_WORDS | {"min", "max", "minimum", "maximum", "count", "std"})
_LABEL = re.compile(rf"(?i)(?:\S++ )?(?:{'|'.join(_WORDS)})\.?(?: dev\.?)?:?$|(?:sd|range):?$")


def without_totals(table: Table) -> Table:
    """Drop each row that opens with such a label, unless it recurs, as a unit's name does."""
    openings = _openings(table)
    lowered = openings.lower()
    if not any(word in lowered for word in (*_WORDS, "sd", "range")):
        return table
    labels = openings.split("\n")
    found = {
        label for label, count in Counter(labels).items() if count == 1 and _LABEL.match(label)
    }
    totals = [index for index, label in enumerate(labels) if label in found]
    if not totals or len(totals) == len(labels):
        return table
    places = [f"{table.rows[index]} ({quoted(labels[index])})" for index in totals]
    table.notes.append(f"Skipped as a summary of other rows: row {listing(places)}.")
    columns = (np.delete(np.array(table.text(i), object), totals) for i in range(len(table.header)))
    return replace(
        table, rows=np.delete(table.rows, totals), columns=tuple(map("\n".join, columns))
    )


def _openings(table: Table) -> str:
    """Each row's first cell. At the foot, a label may stand further right, beside its figure."""
    body = table.columns[0].rstrip("\n")
    if not body or not (foot := len(table.columns[0]) - len(body)):
        return table.columns[0]
    rows = zip(*(column.rsplit("\n", foot)[1:] for column in table.columns), strict=True)
    return "\n".join([body, *(next(filter(None, row), "") for row in rows)])
