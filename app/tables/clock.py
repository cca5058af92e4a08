"""Times of day with their zones, and spans such as 1250:30."""

from __future__ import annotations

import re
from collections.abc import Collection

_CLOCK = re.compile(
    r"""(?x)(?:[\s,_T@]|at\b|-\s|-(?=\d\d[-.]\d\d))*
    (?:(?P<hour>\d\d?)
       (?:(?:[:.h]|-(?=\d\d-\d\d$)|(?<=\d\d))(?P<minute>\d\d)
          (?:(?:[:.]|(?<=-\d\d)-|(?<=\d{4}))(?P<second>\d\d(?:[.,]\d+)?))?
       )?
       \s*(?:(?P<half>[AaPp])\.?\s?[Mm]\b\.?|h\b|hrs\b|Uhr\b)?
    )?\s*(?P<zone>(?!\d).*)"""
)
_OFFSET = re.compile(
    r"(?i:UTC?|GMT|Z)?\s?(?P<sign>[-+−–])\s?(?P<hours>1[0-4]|0?\d)(?::?(?P<minutes>[0-5]\d))?"
    r"(?:\s?[(\[][^\d()]+[)\]]|\s[A-Z]{3,5})?"
)
_ZONES = {
    "Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1,
    "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
    "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip
# These name several zones, and are known by the company that they keep.
_PAIRED = {("BST", "GMT"): 1, ("CST", "CDT"): -6}
_SPAN = re.compile(
    r"(?:(?P<days>\d{1,6}) ?d(?:ays?)?,? )?(?P<hours>\d{1,9}|\d{1,3}(?:[ ,.']\d{3}){1,2})"
    r"(?::|\s?h\s?(?=\d))(?P<minutes>[0-5]\d|\d(?=\s?m))(?:\s?m(?:in)?)?"
    r"(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?(?:\s?h(?:rs)?)?"
)
_ISO_SPAN = re.compile(  # as OpenDocument has them
    r"P(?:(\d{1,6})D)?T(\d{1,9})H(?:(\d\d?)M)?(?:(\d\d?(?:\.\d+)?)S)?"
)


def read_clock(text: str) -> tuple[float, str]:
    """What follows a date, as seconds since midnight and a zone. Nothing in it is passed over."""
    found = _CLOCK.fullmatch(text)
    if not found:
        raise ValueError(text)
    hour, minute = int(found["hour"] or 0), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if half := (found["half"] or "").lower():
        if hour > 12 and half == "a":
            raise ValueError(text)
        hour = hour % 12 + 12 * (half == "p")
    seconds, zone = hour * 3600 + minute * 60 + second, found["zone"]
    if zone.startswith("(") and zone.endswith(")"):
        zone = zone[1:-1]
    zone = zone.upper() if zone.upper() in _ZONES else zone
    is_zone = _OFFSET.fullmatch(zone) or re.fullmatch(r"Z|(?![AP]M$)[A-Z]{2,5}", zone)
    if minute > 59 or second >= 61 or seconds > 86400 or (zone and not is_zone):
        raise ValueError(text)
    if not found["hour"] and zone.startswith("-"):  # 2024-02-01-10:30 is no zone
        raise ValueError(text)
    return seconds, zone


def zone_offset(zone: str, zones: Collection[str]) -> float | None:
    """The seconds by which a zone is ahead of UTC, in a column with `zones`; None if unknown."""
    if len(zones) == 1:
        return 0  # only differences of dates are used
    if found := _OFFSET.fullmatch(zone):
        size = int(found["hours"]) * 3600 + int(found["minutes"] or 0) * 60
        return size if found["sign"] == "+" else -size
    known = _ZONES | {name: hours for (name, twin), hours in _PAIRED.items() if twin in zones}
    return known[zone] * 3600 if zone in known else None


def read_span(cell: str) -> tuple[float, bool] | None:
    """`1250:30` or `1250:30:00` in hours, and whether it gives seconds."""
    if iso := _ISO_SPAN.fullmatch(cell):
        days, hours, minutes, seconds = (float(part or 0) for part in iso.groups())
        return days * 24 + hours + (minutes * 60 + seconds) / 3600, True
    found = _SPAN.fullmatch(cell)
    if not found:
        return None
    hours = int(found["days"] or 0) * 24 + int(re.sub(r"\D", "", found["hours"]))
    seconds = int(found["minutes"]) * 60 + float((found["seconds"] or "0").replace(",", "."))
    return hours + seconds / 3600, bool(found["seconds"])
