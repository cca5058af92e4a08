"""A life and a plan as text for the terminal."""

from __future__ import annotations

import heapq
import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from .result import percent

_LISTED_UNITS = 50
_LIVES = {
    "paper": "the papers' formula",
    "first_passage": "counts paths that cross the limit and come back",
    "predictive": "allows for every spread, and for the error of the estimates",
}
_INSPECTIONS = "first_inspection", "recommended_inspection"
_SPREADS = {
    "start_sd": "sd of the start",
    "drift_sd": "sd of the drift",
    "diffusion": "diffusion",
    "noise_sd": "sd of gauge noise",
}


def life_text(result: Mapping[str, Any]) -> str:
    intervals = result["intervals"] or {}
    estimates = [
        [name, _number(result[name]), _interval(intervals, name)]
        for name in ("drift", "diffusion", "exponent")
        if result[name] is not None
    ]
    lives = [
        [
            name.replace("_", " "),
            _number(result["life"][name]),
            meaning + ("  <- use this" if name == result["recommended"] else ""),
        ]
        for name, meaning in _LIVES.items()
        if result["life"][name] is not None
    ]
    blocks = [
        _source(result) + f"Model: {result['model']}, {result['law']}, {result['direction']}",
        _table(estimates),
        _spreads(result),
        f"Life{_in(result)} at {percent(result['reliability'])} reliability\n" + _table(lives),
        _wrap(result["advice"]),
        _risk_at(result),
        _residual_lives(result),
    ]
    if periods := result["regulation"]:
        rows = [[str(p["period"]), _number(p["time"]), f"{100 * p['risk']:.3g}%"] for p in periods]
        title = "Regulation periods, each restoring the starting level\n"
        blocks.append(
            title
            + _table([["period", "ends at", "risk so far"], *rows])
            + f"\n  To keep {percent(result['reliability'])} over all of them, regulate every "
            + f"{_number(result['regulation_period'])}."
        )
    return _page([*blocks, *_remarks(result)])


def _spreads(result: Mapping[str, Any]) -> str:
    if not result["spreads"]:
        return ""
    confidence = percent(result["intervals"]["confidence"])
    rows = [
        [title, f"{found['median']:.3g}", "{} interval {:.2g} to {:.2g}".format(confidence, *ends)]
        for name, title in _SPREADS.items()
        if (found := result["spreads"][name]) and (ends := found["interval"])
    ]
    return "Spreads behind the predictive life\n" + _table(rows)


def _risk_at(result: Mapping[str, Any]) -> str:
    if not (at := result["at"]):
        return ""
    text = f"Risk that a new unit has reached the limit by {at['time']:.7g}: {_risk(at['risk'])}"
    if at["bounds"]:
        text += f" ({percent(at['confidence'])} bounds {_bounds(at['bounds'])})"
    return text


def _risk(share: float) -> str:
    return "<0.0001%" if 0 < share < 1e-6 else f"{100 * share:.3g}%"


def _bounds(ends: Sequence[float]) -> str:
    return " to ".join(map(_risk, ends))


def _residual_lives(result: Mapping[str, Any]) -> str:
    if not (units := result["units"]):
        return ""
    shown = heapq.nsmallest(
        _LISTED_UNITS,
        units,
        lambda u: math.inf if u["residual_life"] is None else u["residual_life"],
    )
    rows = [
        [
            unit["unit"] or "-",
            *(_number(unit[key]) for key in ("time", "value", "residual_life")),
            *([_risk(unit["risk"]), _bounds(unit["risk_bounds"])] if result["at"] else []),
            "has reached the limit" if unit["failed"] else "",
        ]
        for unit in shown
    ]
    asked = [f"risk by {result['at']['time']:.7g}", "bounds"] if result["at"] else []
    text = "Residual life from each unit's last reading\n"
    text += _table([["unit", "time", "value", "residual life", *asked, ""], *rows])
    if len(units) > len(shown):
        text += f"\n  These are the shortest of {len(units):,}; --json gives them all."
    return text


def plan_text(result: Mapping[str, Any]) -> str:
    parameters = result["parameters"]
    keys = ("mean0", "mean_rate", "sd0", "sd_rate", "limit", *_INSPECTIONS)
    rows = [[p["name"], *(_number(p[key]) for key in keys)] for p in parameters]
    reliability = percent(result["reliability"])
    verdict = f"No first inspection is due: the reliability never falls below {reliability}."
    if result["governing"] is not None:
        verdict = f"First inspection{_in(result)} at {reliability} reliability\n" + _firsts(result)
    blocks = [
        _source(result) + "Model: mean = mean0 + mean_rate t, sd = sd0 + sd_rate t",
        _table([["parameter", *keys[:-2], "T1", "recommended"], *rows]),
        verdict,
    ]
    at = _number(result["inspected_at"])
    for parameter in parameters:
        if parameter["table"] and result["inspected_at"] is not None:
            rows = [list(map(_number, row.values())) for row in parameter["table"]]
            blocks.append(
                f"{_printable(parameter['name'])} ({parameter['direction']}), inspected at {at}\n"
                + _table([["interval τ", "alert level η_dop", "margin Δη"], *rows])
            )
    if read := [p for p in parameters if p["reading"] is not None]:
        rows = [[p["name"], _number(p["reading"]), _number(p["next_interval"])] for p in read]
        blocks.append(
            f"Next interval after the inspection at {at}: {_number(result['next_interval'])}\n"
            + _table([["parameter", "reading", "interval"], *rows])
        )
    promises = (_wrap(promise, "  - ") for promise in result["guarantee"])
    blocks.append("\n".join(["What the plan guarantees, and what it does not", *promises]))
    return _page([*blocks, *_remarks(result)])


def _firsts(result: Mapping[str, Any]) -> str:
    def row(title: str, key: str, meaning: str) -> list[str]:
        parameters = result["parameters"]
        if len(parameters) > 1:
            meaning += (
                f", governed by {next(p['name'] for p in parameters if p[key] == result[key])}"
            )
        return [title, _number(result[key]), meaning]

    allows = "allows for the error of the lines" if result["data"] else "takes the lines as given"
    rows = [
        row("T1", "first_inspection", "the paper's formula"),
        row("recommended", "recommended_inspection", allows),
    ]
    rows[-1][-1] += "  <- use this"
    return _table(rows)


def groups_text(as_text: Callable[[Mapping[str, Any]], str], result: Mapping[str, Any]) -> str:
    """Each group's own text, and then the time to use for each."""
    by, groups = result["by"], result["groups"]
    pages = [_printable(f"== {by}: {g['group']} ==") + "\n" + as_text(g) for g in groups]
    lives = "life" in groups[0]
    rows = [
        [
            g["group"],
            str(g["data"]["units"]),
            _number(g["life"][g["recommended"]] if lives else g["recommended_inspection"]),
        ]
        for g in groups
    ]
    head = [by, "units", ("life" if lives else "first inspection") + _in(groups[0])]
    return _page([*pages, "== To use ==\n" + _table([head, *rows]), *_remarks(result)])


def _source(result: Mapping[str, Any]) -> str:
    if not (data := result["data"]):
        return ""
    units = f"{data['units']:,} unit{'s' * (data['units'] != 1)}"
    return f"{data['source']}: {data['readings']:,} readings of {units}\n"


def _in(result: Mapping[str, Any]) -> str:
    return f" ({_printable(result['time_unit'])})" if result["time_unit"] else ""


def _interval(intervals: Mapping[str, Any], name: str) -> str:
    if not (ends := intervals.get(name)):
        return ""
    return f"{percent(intervals['confidence'])} interval {ends[0]:.4g} to {ends[1]:.4g}"


def _number(value: float | None) -> str:
    return "never" if value is None else f"{value:.{5 if abs(value) < 1e5 else 7}g}"


def _remarks(result: Mapping[str, Any]) -> list[str]:
    return [
        "\n".join(_wrap(remark, f"{kind}: ") for remark in result[f"{kind}s"])
        for kind in ("note", "warning")
    ]


def _wrap(text: str, lead: str = "") -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        _printable(text), 96, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )


def _printable(text: str) -> str:
    """A name from a file must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  " + "  ".join(map(str.ljust, row, widths)) for row in rows)
    return "\n".join(_printable(line).rstrip() for line in lines)


def _page(blocks: Iterable[str]) -> str:
    return "\n\n".join(filter(None, blocks))
