"""Measurements of one parameter, sorted by unit and time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wearproof.derivations.errors import InputError

from ..tables.table import listing

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

LARGEST = 1e100  # squares of larger numbers, summed, could overflow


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

    def only(self, names: Sequence[str]) -> Readings:
        codes = {name.casefold(): code for code, name in enumerate(self.names)}
        if unknown := [name for name in names if name.casefold() not in codes]:
            raise InputError(
                f"there is no unit {unknown[0]!r}; the units are {listing(self.names)}"
            )
        return self.select(np.isin(self.unit, [codes[name.casefold()] for name in names]))

    def thinned(self, most: int) -> Readings:
        """About `most` readings or fewer: some of the units, and some readings of each."""
        if len(self.time) <= most:
            return self
        every = min(len(self.time) // most + 1, len(self.names))
        some = self.select(self.unit % every == 0)
        return some.select(np.arange(len(some.time)) % (len(some.time) // most + 1) == 0)


def encode_units(labels: Sequence[str]) -> tuple[Indices, tuple[str, ...]]:
    """Number the units in an order that does not depend on the order of the rows."""
    names = sorted(set(labels), key=lambda name: (len(name), name))
    codes = {name: code for code, name in enumerate(names)}
    return np.fromiter(map(codes.__getitem__, labels), np.int64, len(labels)), tuple(names)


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
        if surveys and readings.names == ("",):
            return _each_its_own_unit(readings)
        twin = twins[readings.rows[twins].argmin()]
        whose = f" for unit {name!r}" if (name := readings.names[readings.unit[twin]]) else ""
        option = "--unit-column" if readings.source else "`unit`"
        advice = "" if whose else f" If they are of different units, name them with {option}."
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
    """Readings from columns of equal length, or from `value` with one column per unit."""
    times, values = np.asarray(time), _floats("value", value)
    if dated := times.dtype.kind in "MO" and all(hasattr(t, "year") for t in times.flat[:1]):
        times = times.astype("datetime64[us]")
    if dated := dated or times.dtype.kind == "M":
        times = times - np.datetime64("2000-01-01")
    if spans := times.dtype.kind == "m":
        times = times / np.timedelta64(1, "D")
    times = _floats("time", times)
    if values.ndim == 2 and times.shape == values.shape[:1]:
        columns = np.arange(1, values.shape[1] + 1) if unit is None else np.asarray(unit)
        unit = np.tile(columns, len(times))
        times, values = np.repeat(times, values.shape[1]), values.ravel()
    labels = np.full(times.shape, "") if unit is None else np.asarray(unit)
    if times.ndim != 1 or not times.shape == values.shape == labels.shape or not len(times):
        raise InputError(
            "time, value and unit must be columns of one length, not empty; their shapes are "
            f"{times.shape}, {values.shape} and {labels.shape}"
        )
    codes, names = encode_units(list(map(str, labels.tolist())))
    rows = np.arange(len(times))
    unsorted = Readings(times, values, codes, names, rows, None, "days" if spans else None)
    return arranged(unsorted, dated=dated, surveys=surveys)


def _floats(title: str, numbers: Any) -> Floats:
    try:
        return np.ma.filled(np.ma.asarray(numbers, dtype=np.float64), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{title} must hold numbers: {error}") from None
