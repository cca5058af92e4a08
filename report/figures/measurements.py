"""The charts of `wearproof life` and `wearproof plan`, from the curves that they computed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..typeset.numbers import percent
from .chart import Axis, Chart, Series

Record = Mapping[str, Any]

_UNNAMED = "the unit of the data"
_LAWS = {"predictive": "predictive", "first_passage": "first passage", "paper": "the papers’ law"}
_MOST_POINTS = 1500


def life_charts(summary: Record, curves: Record) -> dict[str, Chart]:
    time = Axis("Time", summary["time_unit"] or _UNNAMED)
    value = Axis("Value", summary["value_unit"] or _UNNAMED)
    limit = Series("limit", y=summary["limit"], shape="level")
    risk = 1 - summary["reliability"]
    life = summary["life"][summary["recommended"]]
    due = [] if life is None else [_moment("life to use", summary["start_time"] + life)]
    laws = curves["risk"]
    charts = [
        Chart(
            "wear",
            f"The wear of a new unit. It passes each edge of the band with a chance of "
            f"{percent(risk)}.",
            time,
            value,
            (*_fit(curves), limit, *due),
        ),
        Chart(
            "risk",
            "The risk that the limit has been passed. The papers’ law and first passage take "
            "the coefficients as exact, and as the same for every unit.",
            time,
            Axis("Risk", log=True, low=min(risk, 0.01) / 100, high=1),
            (
                *(Series(_LAWS[law], laws["time"], laws[law], pen=pen) for law, pen in _pens(laws)),
                Series("accepted risk", y=risk, shape="level"),
                *due,
            ),
        ),
    ]
    if residuals := curves["residuals"]:
        caption = "If the model fits, these scatter evenly about 0, nearly all between −3 and 3."
        points = Series("", residuals["time"], residuals["value"], "points")
        series = (points, Series("", y=0, shape="level"))
        size = Axis("Increment less its mean", "standard deviations")
        charts.append(Chart("residuals", caption, time, size, series))
    if test := curves["backtest"]:
        later = [
            np.concatenate([path[axis] for path in test["later_paths"]])
            for axis in ("time", "value")
        ]
        every = len(later[0]) // _MOST_POINTS + 1
        points = Series("later readings", later[0][::every], later[1][::every], "points", 1)
        caption = (
            f"The band is fitted to the early readings alone, and should hold "
            f"{percent(test['coverage'])} of the later ones."
        )
        shown = (*_fit(test), points, _moment("end of the early part", test["cut"]))
        charts.append(Chart("backtest", caption, time, value, shown))
    return {chart.id: chart for chart in charts}


def _pens(laws: Record) -> list[tuple[str, int]]:
    return [(law, pen) for law, pen in zip(_LAWS, (0, 1, 3), strict=True) if law in laws]


def plan_charts(summary: Record, parameter: Record, curves: Record, number: int) -> list[Chart]:
    unit = summary["time_unit"] or _UNNAMED
    value = Axis("Value", parameter["value_unit"] or _UNNAMED)
    limit = Series("limit", y=parameter["limit"], shape="level")
    series = [*_fit(curves), limit]
    if len(curves["moments"]["time"]):
        moments = curves["moments"]
        series.append(Series("observed mean", moments["time"], moments["mean"], "points", pen=1))
    if parameter["recommended_inspection"] is not None:
        series.append(_moment("its recommended inspection", parameter["recommended_inspection"]))
    caption = f"Each edge of the band is passed by {percent(1 - summary['reliability'])} of units."
    charts = [Chart(f"fit-{number}", caption, Axis("Time", unit), value, tuple(series))]
    alert = curves["alert"]
    if len(alert["interval"]):
        interval, level = alert["interval"], alert["alert_level"]
        series = [
            Series("alert level `eta_dop`", interval, level),
            Series("margin `Delta_eta`", interval, level, "area", floor=parameter["limit"]),
            limit,
        ]
        if parameter["next_interval"] is not None:
            reading = [parameter["next_interval"]], [parameter["reading"]]
            series.append(Series("the reading", *reading, "points", pen=1))
        caption = "Find a reading on the curve: the interval to the next inspection is below it."
        axis = Axis("Interval `tau`", unit)
        charts.append(Chart(f"alert-{number}", caption, axis, value, tuple(series)))
    return charts


def _fit(curves: Record) -> list[Series]:
    band = curves["band"]
    paths = [
        Series(
            "" if index else "measured",
            path["time"],
            path["value"],
            "thin" if np.size(path["time"]) > 1 else "points",
        )
        for index, path in enumerate(curves["paths"])
    ]
    return [
        Series("fitted median", band["time"], band["median"]),
        Series("fitted band", band["time"], band["high"], "area", floor=band["low"]),
        *paths,
    ]


def _moment(label: str, time: float) -> Series:
    return Series(label, x=time, shape="moment", pen=2)
