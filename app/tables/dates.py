"""Dates as people write them. A column is read as a whole: one order, and one run of years."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .clock import read_clock, zone_offset
from .numbers import CellError, quoted

ORDERS = ("dmy", "mdy", "ymd")

# In English, German, French and Polish.
_MONTHS = (
    "jan(?:uary?|v|vier)?|sty(?:cznia|czeń)?",
    "feb(?:ruary?)?|f[ée]vr?(?:ier)?|lut(?:y|ego)?",
    "mar(?:ch|s|ca|zec)?|märz?|mrz",
    "apr(?:il)?|avr(?:il)?|kwi(?:etnia|ecień)?",
    "ma[yi]|maja?",
    "jun[ei]?|juin|cze(?:rwca|rwiec)?",
    "jul[yi]?|juil(?:let)?|lip(?:ca|iec)?",
    "aug(?:ust)?|août|sie(?:rpnia|rpień)?",
    "sep(?:t|tember|tembre)?|wrz(?:eśnia|esień)?",
    "o[ck]t(?:ober|obre)?|paź(?:dziernika?)?",
    "nov(?:ember|embre)?|lis(?:topada?)?",
    "d[eé][cz](?:ember|embre)?|gru(?:dnia|dzień)?",
)
_MONTH = rf"(?:{'|'.join(_MONTHS)})(?![^\W\d])\.?"
_NTH, _YEAR = r"\d\d?(?:st|nd|rd|th)?", r"'?(?:\d{4}|\d\d)"
_DAY = re.compile(
    r"(?ix)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s)?("
    r"(?:\d{4}([-./])\s?\d\d?\2\s?\d\d? | \d\d?([-./])\s?\d\d?\3\s?(?:\d{4}|\d\d))(?:\.|\s?r\.)?"
    r"| \d{4}年\d\d?月\d\d?日 | (?:19|20)\d{6}(?=[T\s_]\d)"
    rf"| {_NTH}[-\s/.]*(?:of\s)?{_MONTH}[-\s,/]*{_YEAR} | {_MONTH}[-\s/]*{_NTH}[-\s,/]+{_YEAR}"
    rf"| \d{{4}}[-\s/]{_MONTH}[-\s/]\d\d? | {_MONTH}[-\s,/]*\d{{4}}"
    r"| \d{4}[-/](?:0[1-9]|1[0-2])$ | \d\d?[-/]\d{4}$"
    r")(?![\d:])"
)
# The time of day stands before the year, as in "Thu Feb 1 10:30:00 2024", or before the date.
_CLOCK_INSIDE = re.compile(r"(.*?)\b(\d\d?:\d\d(?::\d\d)?(?: [A-Z]{2,5})?),? (\d.*)")
_LONGEST_RECORD = 50  # years; past it, two digits do not tell the century
_EPOCH = date(2000, 1, 1).toordinal()


class _Day(NamedTuple):
    fields: tuple[str, str, str]
    order: str | None  # None if the cell does not show it


def is_date(cell: str) -> bool:
    return _split(cell) is not None


def read_days(cells: list[str], order: str | None) -> NDArray[np.float64]:
    """Each date in days from a fixed day; NaN for an empty cell."""
    # A log's moments all differ, but its days and its times of day recur: read each of those once.
    heads: dict[str, int] = {}  # each with the position at which it first occurs
    tails: dict[str, int] = {}
    head_at, tail_at = np.arange(len(cells)), np.arange(len(cells))
    for position, cell in enumerate(cells):
        if not cell:
            continue
        head, tail = cell[:10], cell[10:]
        if head not in heads or tail not in tails or tail[:1] not in " T":
            if not (parts := _split(cell)):
                raise _not_a_date(cells, position)
            head, tail = parts
        head_at[position] = heads.setdefault(head, position)
        tail_at[position] = tails.setdefault(tail, position)
    days, seconds = np.full(len(cells), np.nan), np.zeros(len(cells))
    days[list(heads.values())] = _ordinals({p: _day(h) for h, p in heads.items()}, order, cells)
    seconds[list(tails.values())] = _seconds(tails, cells)
    moments: NDArray[np.float64] = days[head_at] - _EPOCH + seconds[tail_at] / 86400
    return moments


def _split(cell: str) -> tuple[str, str] | None:
    """The day, and whatever follows it."""
    if len(cell) > 100:
        return None
    found = _DAY.match(cell)
    if not found and ":" in cell and (inside := _CLOCK_INSIDE.fullmatch(cell)):
        found = _DAY.match(f"{inside[1]}{inside[3]} {inside[2]}")
    return found and (found[1], found.string[found.end() :])


def _not_a_date(cells: list[str], position: int, why: str = "") -> CellError:
    return CellError(position, f"{quoted(cells[position])} is not a date{why}")


def _seconds(tails: dict[str, int], cells: list[str]) -> list[float]:
    clocks, zones = [], dict[str, int]()
    for tail, position in tails.items():
        try:
            clocks.append(read_clock(tail))
        except ValueError:
            why = f": {quoted(tail.strip())} is no time of day such as 10:30 or 10:30 UTC+2"
            raise _not_a_date(cells, position, why) from None
        zones.setdefault(clocks[-1][1], position)
    if "" in zones and len(zones) > 1:
        position = max(zones[""], min(p for zone, p in zones.items() if zone))
        raise CellError(position, "some dates have a time zone and others have none")
    offsets = {}
    for zone, position in zones.items():
        if (offset := zone_offset(zone, zones)) is None:
            cause = f"the time zone {zone!r} is unknown or ambiguous; write it as in UTC+2"
            raise CellError(position, cause)
        offsets[zone] = offset
    return [seconds - offsets[zone] for seconds, zone in clocks]


def _day(head: str) -> _Day:
    numbers = re.findall(r"\d+", head)
    if named := re.search(rf"(?i)(?<![^\W\d]){_MONTH}", head):
        name = named[0].rstrip(".")
        month = next(str(n) for n, form in enumerate(_MONTHS, 1) if re.fullmatch(form, name, re.I))
        day, year = sorted(["1", *numbers][-2:], key=lambda field: len(field) == 4)
        return _Day((year, month, day), "ymd")
    if len(numbers) == 1:
        return _Day((head[:4], head[4:6], head[6:]), "ymd")
    if len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        return _Day((year, month, "1"), "ymd")
    return _Day((numbers[0], numbers[1], numbers[2]), "ymd" if len(numbers[0]) == 4 else None)


def _ordinals(days: dict[int, _Day], order: str | None, cells: list[str]) -> list[int]:
    """The days, in the one order of their fields that the column allows."""
    loose = {position: day.fields for position, day in days.items() if not day.order}
    if order or not loose:
        return _in_order(days, order or "ymd", cells)
    shown = next(iter(loose))
    pointed = all(re.search(r"\d\.\s?\d\d?\.", cells[position]) for position in loose)
    readings, errors = {}, []
    for each in ORDERS:
        try:
            readings[each] = _in_order(days, each, cells)
        except CellError as error:
            errors.append(error)
    if not readings:
        raise max(errors, key=lambda error: error.position)
    if pointed and "dmy" in readings:  # No custom puts the month first between points.
        readings.pop("mdy", None)
    yearly = pointed and len({fields[:2] for fields in loose.values()}) == 1
    usual = [found for each, found in readings.items() if each != "ymd"]
    if "ymd" in readings and usual:
        scattered = all(_is_scattered(found, readings["ymd"], pointed) for found in usual)
        if yearly or not scattered:
            del readings["ymd"]
    first, *rivals = readings.values()
    if any(rival != first for rival in rivals):
        if "ymd" not in readings:
            shown = next(p for p, fields in loose.items() if int(fields[0]) != int(fields[1]))
        raise ambiguous_order(shown, cells[shown], readings)
    return first


def _is_scattered(usual: list[int], year_first: list[int], pointed: bool) -> bool:
    """Whether dates look as they do when days are taken for years: years apart, or out of order."""
    span = np.ptp(usual)
    if np.ptp(year_first) >= span - 1:
        return False
    jumbled = np.sum(np.diff(usual) < 0) > np.sum(np.diff(year_first) < 0) == 0
    return bool(jumbled or span > 20 * 365 or span / (len(usual) - 1) > (500 if pointed else 300))


def ambiguous_order(position: int, cell: str, orders: Collection[str]) -> CellError:
    parts = {"d": "the day", "m": "the month", "y": "the year"}
    return CellError(
        position,
        f"{quoted(cell)} is ambiguous: {' or '.join(parts[each[0]] for each in orders)} may come "
        f"first. Say which, with {' or '.join(f'--date-order {each}' for each in orders)}",
    )


def _in_order(days: dict[int, _Day], order: str, cells: list[str]) -> list[int]:
    dates = {p: dict(zip(day.order or order, day.fields, strict=True)) for p, day in days.items()}
    years = _full_years(fields["y"] for fields in dates.values())
    ordinals = []
    for position, fields in dates.items():
        try:
            year = years[fields["y"]]
            ordinals.append(date(year, int(fields["m"]), int(fields["d"])).toordinal())
        except (KeyError, ValueError):
            raise _not_a_date(cells, position) from None
        if len(fields["y"]) == 2 and year - min(years.values()) > _LONGEST_RECORD:
            raise _not_a_date(cells, position, " whose century is clear: write the years in full")
        if year < 1920:
            why = ", but a number or a span of hours that a spreadsheet shows as one: format it so"
            raise _not_a_date(cells, position, why if year >= 1899 else "")
    return ordinals


def _full_years(written: Iterable[str]) -> dict[str, int]:
    """Years of two digits get the centuries that keep the record shortest."""
    years = {year: int(year) for year in written if len(year) in (2, 4)}
    if full := [year for text, year in years.items() if len(text) == 4]:
        first = min(full) - 50
    else:
        short = set(years.values())
        first = min(short, key=lambda start: max((y - start) % 100 for y in short), default=0)
        first += 1900 if first >= 50 else 2000
    return {text: y if len(text) == 4 else first + (y - first) % 100 for text, y in years.items()}
