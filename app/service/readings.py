"""Measurements of one parameter, sorted by unit and time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, timedelta
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wearproof.derivations.errors import InputError

from ..tables.names import is_summary
from ..tables.table import Table, listing
from ..tables.times import Times, read_times
from .labels import filled_down, unit_codes
from .splits import Split

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

LARGEST = 1e100  # squares of larger numbers, summed, could overflow
_PLACEHOLDERS = (99, 99.9, 99.99, 999, 999.9, 999.25, 999.99, 9999, 9999.9, 99999, 999999, 9.9e37)


@dataclass(frozen=True)
class Readings:
    time: Floats
    value: Floats
    unit: Indices  # into `names`
    names: tuple[str, ...]
    rows: Indices  # rows of the file, or indices of the arrays
    source: str | None = None
    time_unit: str | None = None
    notes: tuple[str, ...] = ()
    value_unit: str | None = None
    percent_signs: bool = False  # the cells were like 4.5%, which `value` holds as 4.5
    splits: tuple[Split, ...] = ()  # by further columns; that of --by comes first

    @cached_property
    def first(self) -> Indices:
        """Where each unit's first reading is."""
        return np.flatnonzero(np.diff(self.unit, prepend=-1))

    @cached_property
    def last(self) -> Indices:
        return np.append(self.first[1:] - 1, len(self.unit) - 1)

    @cached_property
    def steps(self) -> Indices:
        """The readings that follow another of the same unit: each ends one increment."""
        return np.flatnonzero(np.diff(self.unit) == 0) + 1

    def place(self, index: int) -> str:
        return f"row {self.rows[index]}" if self.source else f"index {self.rows[index]}"

    def error(self, index: int, cause: str) -> InputError:
        where = f"{self.source}, " if self.source else ""
        return InputError(f"{where}{self.place(index)}: {cause}")

    def select(self, chosen: NDArray[np.bool_]) -> Readings:
        kept, unit = np.unique(self.unit[chosen], return_inverse=True)
        return replace(
            self,
            time=self.time[chosen],
            value=self.value[chosen],
            unit=unit,
            names=tuple(self.names[i] for i in kept),
            rows=self.rows[chosen],
        )

    def units(self, some: slice) -> Readings:
        """A run of the units, without copying their readings."""
        rows = slice(self.first[some][0], self.last[some][-1] + 1)
        return replace(
            self,
            time=self.time[rows],
            value=self.value[rows],
            unit=self.unit[rows] - self.unit[rows.start],
            names=self.names[some],
            rows=self.rows[rows],
        )

    def only(self, names: Sequence[str]) -> Readings:
        known = [name.casefold() for name in self.names]
        if unknown := [name for name in names if name.casefold() not in known]:
            raise InputError(
                f"there is no unit {unknown[0]!r}; the units are {listing(self.names)}"
            )
        return self.select(np.isin(known, [name.casefold() for name in names])[self.unit])

    def thinned(self, most: int) -> Readings:
        """About `most` readings or fewer: some of the units, and some readings of each."""
        if len(self.time) <= most:
            return self
        every = min(len(self.time) // most + 1, len(self.names))
        some = self.select(self.unit % every == 0)
        return some.select(np.arange(len(some.time)) % (len(some.time) // most + 1) == 0)


def refuse_placeholders(readings: Readings) -> None:
    """Loggers write -999 and its like for a reading that failed."""
    marked = np.isin(abs(readings.value), _PLACEHOLDERS)
    if marked.any() and not marked.all():
        index = int(marked.argmax())
        value, others = readings.value[index], readings.value[~marked]
        if max(value - others.max(), others.min() - value) > 10 * np.ptp(others) > 0:
            cause = f"{value:g} is far from all other readings, and looks like a mark for none"
            raise readings.error(index, f"{cause}; leave it empty if it is")


def arranged(unsorted: Readings, *, dated: bool, surveys: bool) -> Readings:
    """Sort the readings, and refuse those that cannot be used.

    `dated` times are calendar days. With `surveys`, readings of no named unit may share a time.
    """
    for title, numbers in ("time", unsorted.time), ("value", unsorted.value):
        if len(bad := np.flatnonzero(~(np.abs(numbers) < LARGEST))):
            cause = f"the {title} is {numbers[bad[0]]}; it must be a number below {LARGEST:g}"
            raise unsorted.error(bad[0], cause)
    order = np.lexsort((unsorted.time, unsorted.unit))
    readings = replace(
        unsorted,
        time=unsorted.time[order],
        value=unsorted.value[order],
        unit=unsorted.unit[order],
        rows=unsorted.rows[order],
    )
    if dated:
        readings = _since_first_reading(readings)
    steps = readings.steps
    if len(twins := steps[readings.time[steps] == readings.time[steps - 1]]):
        if surveys and not any(readings.names):
            return _each_its_own_unit(readings)
        twin = twins[readings.rows[twins].argmin()]
        whose = f" for unit {name!r}" if (name := readings.names[readings.unit[twin]]) else ""
        option = "--unit-column" if readings.source else "`unit`"
        advice = "" if whose else f" If they are of different units, name them with {option}."
        for split in readings.splits:
            if split.by_row[readings.rows[twin]] != split.by_row[readings.rows[twin - 1]]:
                advice += f" If column {split.title!r} names different groups, give it with --by."
        raise readings.error(
            twin,
            f"duplicate time{whose}: {readings.place(twin - 1)} has the same time. "
            f"Keep one reading, or their mean.{advice}",
        )
    return readings


def _each_its_own_unit(readings: Readings) -> Readings:
    return replace(
        readings,
        unit=np.arange(len(readings.rows)),
        names=tuple(map(str, readings.rows.tolist())),
        notes=(*readings.notes, "No units are named, so each reading counts as a different unit."),
    )


def _since_first_reading(readings: Readings) -> Readings:
    """Turn calendar days into each unit's age."""
    return replace(
        readings,
        time=readings.time - readings.time[readings.first][readings.unit],
        time_unit="days",
        notes=(*readings.notes, "Dates were read as days since each unit's first reading."),
    )


def from_arrays(
    time: ArrayLike, value: ArrayLike, unit: ArrayLike | None, *, surveys: bool = False
) -> Readings:
    """Readings from columns of equal length, or from `value` with one column or row per unit."""
    notes: list[str] = []
    (times, time_unit, dated), values = _times(time, notes), _floats("value", value)
    headings = getattr(value, "columns", ())  # of a data frame
    if values.ndim == 2 and times.shape != values.shape[:1] and times.shape == values.shape[1:]:
        values, headings = values.T, ()
        notes.append("Each row of `value` was read as one unit.")
    if values.ndim == 2 and times.shape == values.shape[:1]:
        titles = np.asarray(headings if unit is None else unit).tolist()
        columns = np.arange(1, values.shape[1] + 1) if unit is None else np.asarray(unit)
        summary = [is_summary(str(title)) and title != "Max" for title in np.ravel(titles)]
        if len(summary) == values.shape[1] and any(summary) and not all(summary):
            notes.append(
                f"Left out as a summary: {listing(np.compress(summary, titles).tolist())}."
            )
            values, columns = values[:, ~np.array(summary)], columns[~np.array(summary)]
        unit = np.tile(columns, len(times))
        times, values = np.repeat(times, values.shape[1]), values.ravel()
    labels = np.full(times.shape, "") if unit is None else np.asarray(unit)
    if times.ndim != 1 or not times.shape == values.shape == labels.shape or not len(times):
        raise InputError(
            "time, value and unit must be columns of one length, not empty; their shapes are "
            f"{times.shape}, {values.shape} and {labels.shape}"
        )
    written = [str(label).strip() for label in labels.tolist()]
    if filled := filled_down(written, times):
        notes.append("Each name in `unit` holds for the gaps that follow it.")
    codes, names = unit_codes(filled or written, notes)
    unsorted = Readings(times, values, codes, names, np.arange(len(times)), None, time_unit)
    if (missed := np.isnan(values)).any():
        if (~missed).sum() < 3:
            raise unsorted.error(
                int(missed.argmax()), "the value is nan, and too few others are left"
            )
        places = listing(np.flatnonzero(missed).tolist())
        notes.append(
            f"Gaps in `value` count as no reading ({missed.sum():,} in all): index {places}."
        )
        unsorted = unsorted.select(~missed)
    if len(unsorted.names) > 1 and not unsorted.names[0]:
        raise unsorted.error(int(unsorted.unit.argmin()), "the unit is missing")
    refuse_placeholders(unsorted)
    return arranged(replace(unsorted, notes=tuple(notes)), dated=dated, surveys=surveys)


def _times(time: ArrayLike, notes: list[str]) -> Times:
    times = np.asarray(time)
    first = times.flat[0] if times.size else None
    if times.dtype.kind == "O" and hasattr(first, "year"):
        plain = [
            t.astimezone(UTC).replace(tzinfo=None) if getattr(t, "tzinfo", None) else t
            for t in times.flat
        ]
        times = _converted(
            "time", np.reshape(np.array(plain, object), times.shape), "datetime64[us]"
        )
    elif isinstance(first, timedelta):
        times = _converted("time", times, "timedelta64[us]")
    if times.dtype.kind in "Mm":
        dated = times.dtype.kind == "M"
        spans = times - np.datetime64("2000-01-01") if dated else times
        return Times(spans / np.timedelta64(1, "D"), "days", dated)
    if times.ndim == 1 and isinstance(first, str):
        return read_times(_as_table("time", times, notes), 0)
    numbers = _floats("time", time)
    if (
        numbers.ndim == 1
        and numbers.size
        and ((numbers >= 1e5) & (numbers < 1e15) & (numbers % 1 == 0)).all()
    ):
        return read_times(_as_table("time", numbers.astype(np.int64), notes), 0)  # 20240131?
    return Times(numbers, None)


def _floats(title: str, numbers: Any) -> Floats:
    """NaN for a gap: None, a masked entry, or text such as `n/a`."""
    try:
        return np.ma.filled(np.ma.asarray(numbers, dtype=np.float64), np.nan)
    except (TypeError, ValueError):
        cells = _converted(title, numbers, "object")
    table = _as_table(title, cells, [])
    if "%" in table.columns[0]:
        raise InputError(f"{title} must hold numbers, on the scale of the limit, not percentages")
    try:
        return table.numbers(0).reshape(cells.shape)
    except ValueError as error:
        raise InputError(f"{title} must hold numbers: {error}") from None


def _converted(title: str, items: Any, kind: str) -> NDArray[Any]:
    try:
        return np.asarray(items, dtype=kind)
    except (TypeError, ValueError) as error:
        raise InputError(f"{title} must hold items of one kind: {error}") from None


def _as_table(title: str, items: NDArray[Any], notes: list[str]) -> Table:
    """Text is read as it would be in a file."""
    text = "\n".join(" ".join(str(item).split()) for item in items.ravel().tolist())
    return Table("", (title,), np.arange(items.size), (text,), notes, ",", None)
