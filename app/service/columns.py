"""Find the times, the values and the units in a table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

import numpy as np

from wearproof.derivations.errors import InputError

from ..tables.header import is_value, name_key
from ..tables.numbers import quoted
from ..tables.options import TableFormat
from ..tables.read import read_table
from ..tables.table import Table, listing
from .readings import Floats, Indices, Readings, arranged, encode_units

_SPANS = ("seconds", "minutes", "hours", "days", "weeks", "months", "years", "cycles")
_TIMES = ("time", "t", "age", "date", "datetime", "timestamp", *_SPANS, *(s[:-1] for s in _SPANS))
_VALUES = ("value", "wear", "reading", "measurement", "deviation", "z")
_UNITS = ("unit", "unit id", "serial", "serial number", "device", "specimen", "item", "id")


@dataclass(frozen=True)
class Layout:
    """Which columns hold what. What is None is found from their names."""

    time_column: str | None = None
    value_column: str | None = None
    unit_column: str | None = None
    wide: bool = False
    date_order: str | None = None
    units: Sequence[str] | None = None


def read_readings(
    path: Path, form: TableFormat, layout: Layout, parameters: Sequence[str], surveys: bool
) -> list[Readings]:
    """The readings of each of the named parameters, or of the file's only one."""
    wanted = [*parameters] or ([layout.value_column] if layout.value_column else [])
    given = [name for name in (layout.time_column, layout.unit_column) if name]
    table = read_table(path, form, [*wanted, *given, *_TIMES, *_VALUES, *_UNITS])
    named = [table.require(name) for name in wanted]
    time = _column(table, layout.time_column, _TIMES, "--time-column", named)
    if time is None:
        time = table.require("time", option="--time-column")
    if layout.wide and (layout.unit_column or wanted):
        raise InputError("--wide takes every column but the time as a unit: name no other column")
    unit = None
    if not layout.wide:
        unit = _column(table, layout.unit_column, _UNITS, "--unit-column", [time, *named])
    groups = [[column] for column in named] or [_value_columns(table, time, unit, layout.wide)]
    used = [time, *([] if unit is None else [unit]), *(i for group in groups for i in group)]
    distinct = set(used)
    if len(distinct) < len(used):
        raise InputError(f"{table.name}: one column is named for two purposes")
    if unused := [quoted(title) for i, title in enumerate(table.header) if i not in distinct]:
        table.notes.append(f"Columns not used: {listing(unused)}.")
    dated = table.holds_dates(time)
    times = table.days(time, layout.date_order) if dated else table.numbers(time)
    if len(empty := np.flatnonzero(np.isnan(times))):
        raise table.error(empty[0], time, "the time is missing")
    units = _units(table, unit)
    if unit is None and unused and len(groups[0]) == 1 and _starts_again(times):
        table.notes.append(
            "The times go back and forth, but no column was taken to name the units. "
            "If one does, give it with --unit-column."
        )
    found = [_readings(table, times, group, units) for group in groups]
    found = [
        replace(readings, notes=tuple(table.notes), time_unit=_time_unit(table.header[time]))
        for readings in found
    ]
    found = [arranged(readings, dated=dated, surveys=surveys) for readings in found]
    return [readings.only(layout.units) if layout.units else readings for readings in found]


def _column(
    table: Table, chosen: str | None, names: Sequence[str], option: str, taken: Sequence[int]
) -> int | None:
    if chosen:
        return table.require(chosen)
    keys = {name_key(name) for name in names}
    found = [
        i for i, title in enumerate(table.header) if name_key(title) in keys and i not in taken
    ]
    if len(found) < 2:
        return found[0] if found else None
    if (plain := table.find(names[0])) in found:
        return plain
    titles = listing([quoted(table.header[i]) for i in found])
    raise InputError(
        f"{table.name}: each of {titles} could be the {names[0]}. Choose with {option}"
    )


def _value_columns(table: Table, time: int, unit: int | None, wide: bool) -> list[int]:
    taken = [time] if unit is None else [time, unit]
    if not wide and (named := _column(table, None, _VALUES, "--value-column", taken)) is not None:
        return [named]
    others = [i for i in range(len(table.header)) if i not in taken]
    numeric = [i for i in others if any(map(is_value, table.text(i))) and not table.holds_dates(i)]
    titles = [table.header[i] for i in numeric]
    if not numeric:
        return [table.require("value", option="--value-column")]
    if len(numeric) == 1:
        table.notes.append(f"The values are those of column {quoted(titles[0])}.")
        return numeric
    listed = listing([quoted(title) for title in titles])
    if wide or (unit is None and _are_serial(titles)):
        if "" in titles or len(set(titles)) < len(titles):
            raise InputError(f"{table.name}: each unit's column needs a name of its own: {listed}")
        table.notes.append(f"Each of the columns {listed} was read as one unit.")
        return numeric
    either = ", or give --wide if each is one unit" if unit is None else ""
    raise InputError(
        f"{table.name}: each of {listed} could hold the values. Choose with --value-column{either}"
    )


def _starts_again(times: Floats) -> bool:
    """Whether the times are in neither order, as when one unit's record follows another's."""
    steps = np.diff(times)
    return bool((steps > 0).any() and (steps < 0).any())


def _are_serial(titles: list[str]) -> bool:
    """Whether names run like 101, 102 or Pump A, Pump B, as units do and parameters do not."""
    keys = [name_key(title) for title in titles]
    stem = len(list(takewhile(lambda letters: len(set(letters)) == 1, zip(*keys, strict=False))))
    return all(len(key) - stem <= 1 or re.fullmatch(r"[a-z]{0,2}\d+", key[stem:]) for key in keys)


def _units(table: Table, column: int | None) -> tuple[Indices, tuple[str, ...]]:
    if column is None:
        return np.zeros(len(table.rows), np.int64), ("",)
    labels = table.text(column)
    codes, names = encode_units(labels)
    if not names[0]:
        raise table.error(labels.index(""), column, "the unit is missing; name it on every row")
    spellings = {name.casefold(): name for name in reversed(names)}
    if len(spellings) < len(names):
        table.notes.append("Unit names that differ only in letter case were taken as one unit.")
        return encode_units([spellings[label.casefold()] for label in labels])
    return codes, names


def _readings(
    table: Table, times: Floats, columns: list[int], units: tuple[Indices, tuple[str, ...]]
) -> Readings:
    codes, names = units
    if len(columns) > 1:
        codes, names = encode_units([table.header[column] for column in columns])
        codes = np.repeat(codes, len(times))
    values = np.concatenate([table.numbers(column) for column in columns])
    rows = np.tile(table.rows, len(columns))
    readings = Readings(np.tile(times, len(columns)), values, codes, names, rows, table.name)
    if len(columns) == 1:
        readings = replace(readings, value_unit=_bracketed(table.header[columns[0]]))
    if (empty := np.isnan(values)).any():
        where = f"column {quoted(table.header[columns[0]])}" if len(columns) == 1 else "the table"
        if empty.all():
            raise InputError(f"{table.name}: {where} holds no values")
        table.notes.append(
            f"Empty cells in {where} count as no reading ({empty.sum():,} in all): "
            f"row {listing(np.unique(rows[empty]).tolist())}."
        )
        readings = readings.select(~empty)
    return readings


def _bracketed(title: str) -> str | None:
    found = re.search(r"[(\[（]([^()\[\]]+)[)\]）]$", title)
    return found[1] if found else None


def _time_unit(title: str) -> str | None:
    spans = (span for span in _SPANS if name_key(title) in (span, span[:-1]))
    return _bracketed(title) or next(spans, None)
