"""The service life: from readings or from coefficients, with advice on which life to use."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearproof.derivations.errors import InputError
from wearproof.generated import estimation, service

from ..tables.table import listing
from . import uncertainty
from .diagnosis import diagnose
from .fit import Fit, fit_exponent, obstacle
from .forecast import Forecast, Uncertainty
from .growth import LAWS, Growth
from .question import Question, validate
from .readings import Readings, from_arrays
from .result import Result, far_beyond, finite, paths, percent

CONFIDENCE = 0.95
_PLOTTED_RESIDUALS = 2000
_WHY = {
    "first_passage": "It counts every crossing of the limit; the paper's life misses units that "
    "cross and come back.",
    "predictive": "It allows for the error of the estimates; the paper's life and the "
    "first-passage life take them as exact.",
    "varying_drift": "It allows for drift that differs between units; the other lives do not.",
}


def life(
    time: ArrayLike | None = None,
    value: ArrayLike | None = None,
    unit: ArrayLike | None = None,
    *,
    limit: float,
    reliability: float = 0.99,
    model: str = "linear",
    exponent: float | None = None,
    nominal: float | None = None,
    start: float | None = None,
    start_time: float | None = None,
    drift: float | None = None,
    diffusion: float | None = None,
    increments: int | None = None,
    duration: float | None = None,
    periods: int = 0,
) -> dict[str, Any]:
    """The service life, as the dictionary that `wearproof life --json` prints.

    Give the readings (`time`, `value` and, for several units, `unit`; or `value` with one column
    per unit), or else `drift` and `diffusion`. Each keyword is the command's option of that name.
    Bad input raises `InputError`, a `ValueError`.
    """
    if (time is None) != (value is None):
        raise InputError("give both time and value, or neither")
    readings = None if time is None or value is None else from_arrays(time, value, unit)
    question = Question(
        limit, reliability, model, exponent, nominal, start, start_time,
        drift, diffusion, increments, duration, periods,
    )  # fmt: skip
    return dict(answer(question, readings))


def answer(question: Question, readings: Readings | None) -> Result:
    validate(question, readings is not None)
    return _from_coefficients(question) if readings is None else _from_readings(question, readings)


def _forecast(
    growth: Growth, since: float, limit: float, drift: float, diffusion: float
) -> Forecast:
    distance = float(growth.state(limit))
    if not np.isfinite([distance, drift, diffusion]).all():
        raise InputError("the model's numbers overflow: check --exponent, or rescale the data")
    if np.sign(distance) * drift <= 0:
        side = "above" if distance > 0 else "below" if distance else "at"
        trend = "rises" if drift > 0 else "falls" if drift else "does not drift"
        raise InputError(
            f"no drift toward the limit: the limit {limit:g} is {side} the starting level "
            f"{growth.start:g}, and the parameter {trend} (drift {drift:.4g}). "
            "Check --limit, --start and --nominal"
        )
    return Forecast(growth, since, abs(distance), abs(drift), diffusion)


def _from_coefficients(question: Question) -> Result:
    growth = Growth(question.model, question.start or 0.0, question.exponent)
    since, drift, diffusion = question.start_time or 0.0, question.drift, question.diffusion
    forecast = _forecast(growth, since, question.limit, drift or 0.0, diffusion or 0.0)
    notes, intervals = [], None
    if question.increments and question.duration:
        span = float(growth.clock(since + question.duration) - growth.clock(since))
        known = uncertainty.pooled(forecast.diffusion, question.increments, span)
        forecast = replace(forecast, uncertainties={"predictive": known})
        intervals = _intervals(drift or 0.0, known, None)
    else:
        notes.append(
            "The coefficients are taken as exact. If they are estimates, give --increments and "
            "--duration for the predictive life."
        )
    origin = "--start" if question.start is not None else "the default; see --start"
    summary = _summary(question, forecast, origin) | {"intervals": intervals, "notes": notes}
    curves = {"paths": [], "residuals": {"time": np.empty(0), "value": np.empty(0)}}
    return Result(summary, curves | forecast.curves(question.reliability, question.limit))


def _from_readings(question: Question, readings: Readings) -> Result:
    notes, warnings = list(readings.notes), []
    if question.nominal is not None:
        warnings += _doubts_about_nominal(readings, question.nominal, question.limit)
        readings = replace(readings, value=np.abs(readings.value - question.nominal))
        notes.append(
            f"Levels are deviations |X − {question.nominal:g}|, so X may lie between "
            f"{question.nominal - question.limit:g} and {question.nominal + question.limit:g}."
        )
    fit, exponent_error = _fit(question, readings)
    since = question.start_time
    if since is None:
        since = float(readings.time[readings.first].mean()) if question.start is None else 0.0
    diffusion = 0.0 if fit.is_exact else fit.diffusion
    forecast = _forecast(fit.growth, since, question.limit, fit.drift, diffusion)
    remaining = forecast.distance - np.sign(fit.drift) * fit.state
    diagnosis = diagnose(fit, remaining)

    known = uncertainty.pooled(diffusion, fit.count - (exponent_error is not None), fit.duration)
    intervals = _intervals(fit.drift, known, (fit.growth.exponent or 0.0, exponent_error))
    allowed = {"predictive": known}
    if diagnosis.drift_varies:
        of_mean, allowed["varying_drift"] = uncertainty.across_units(fit)
        intervals["drift"] = _intervals(fit.drift, of_mean, None)["drift"]
        notes.append("The drift's interval is that of the mean over units, which differ.")
    if exponent_error is not None:
        warnings += _doubts_about_exponent(fit.growth, exponent_error)
        extra = uncertainty.from_exponent(fit, forecast, question.limit, exponent_error)
        forecast = replace(forecast, exponent_variance=extra)
        notes.append("The intervals of drift and diffusion hold at the fitted exponent.")
    forecast = replace(forecast, uncertainties=allowed)
    if intervals["drift"][0] <= 0 <= intervals["drift"][1]:
        warnings.append(
            "The drift is not clearly toward the limit: its interval includes 0. "
            "Measure more units, or over a longer time."
        )

    origin = "the mean of the first readings" if len(readings.names) > 1 else "the first reading"
    summary = _summary(question, forecast, origin if question.start is None else "--start")
    if diagnosis.curved:
        summary["advice"] += " But this growth law does not fit: follow the warnings first."
    summary |= {
        "time_unit": readings.time_unit,
        "value_unit": readings.value_unit,
        "data": {
            "source": readings.source,
            "units": len(readings.names),
            "readings": len(readings.time),
            "increments": fit.count,
        },
        "intervals": intervals,
        "units": uncertainty.residual_lives(fit, forecast, remaining, question.reliability),
        "checks": [check.to_json() for check in diagnosis.checks],
        "warnings": diagnosis.warnings + warnings,
    }
    summary["notes"] = notes + _remarks(readings, summary)
    some = slice(None, None, fit.count // _PLOTTED_RESIDUALS + 1)
    residuals = {
        "time": readings.time[readings.steps[some]],
        "value": fit.residuals[some] / (np.sqrt(diffusion) or np.inf),
    }
    curves = {"paths": paths(readings), "residuals": residuals}
    return Result(summary, curves | forecast.curves(question.reliability, question.limit))


def _fit(question: Question, readings: Readings) -> tuple[Fit, float | None]:
    """The fit, and the standard error of its exponent if that was fitted too."""
    free = bool(LAWS[question.model].exponents) and question.exponent is None
    if len(readings.steps) < 2 + free:
        raise InputError(
            f"too few points: {readings.source or 'the data'} gives {len(readings.steps)} of the "
            f"{2 + free} increments needed. An increment is two successive readings of one unit"
        )
    if error := obstacle(readings, question.model):
        raise error
    firsts = readings.value[readings.first]
    start = float(firsts.mean() if np.ptp(firsts) else firsts[0])
    start = start if question.start is None else question.start
    if not free:
        return Fit(readings, Growth(question.model, start, question.exponent)), None
    exponent, standard_error = fit_exponent(readings, question.model, start)
    return Fit(readings, Growth(question.model, start, exponent)), standard_error


def _intervals(
    drift: float, known: Uncertainty, exponent: tuple[float, float | None] | None
) -> dict[str, Any]:
    tails = np.array([1 - CONFIDENCE, 1 + CONFIDENCE]) / 2
    student, chi_squared = (
        special.stdtrit(known.freedom, tails),
        special.chdtri(known.freedom, tails),
    )
    found = {
        "confidence": CONFIDENCE,
        "drift": estimation.drift_bound(student, drift, known.drift_variance).tolist(),
        "diffusion": estimation.diffusion_bound(
            chi_squared, known.diffusion, known.freedom
        ).tolist(),
        "exponent": None,
    }
    if exponent and exponent[1] is not None and np.isfinite(exponent[1]):
        found["exponent"] = (exponent[0] + student * exponent[1]).tolist()
    return found


def _summary(question: Question, forecast: Forecast, origin: str) -> dict[str, Any]:
    growth, reliability = forecast.growth, question.reliability
    lives = {name: float(span) for name, span in forecast.lives(reliability).items()}
    recommended = min((name for name in _WHY if name in lives), key=lives.__getitem__)
    sign = 1 if question.limit > growth.start else -1
    return {
        "model": growth.model,
        "law": LAWS[growth.model].equation,
        "exponent": growth.exponent,
        "reliability": float(reliability),
        "limit": float(question.limit),
        "nominal": finite(question.nominal),
        "start": float(growth.start),
        "start_time": float(forecast.start_time),
        "direction": "rising" if sign > 0 else "falling",
        "time_unit": None,
        "value_unit": None,
        "drift": sign * float(forecast.drift),
        "diffusion": float(forecast.diffusion),
        "data": None,
        "intervals": None,
        "life": {name: finite(lives.get(name)) for name in ("paper", *_WHY)},
        "recommended": recommended,
        "advice": (
            f"Use the {recommended.replace('_', '-')} life, {lives[recommended]:.5g}, the shortest "
            f"at {percent(reliability)} reliability. {_WHY[recommended]} It counts from the "
            f"starting level {growth.start:.6g} at time {forecast.start_time:.6g} ({origin}) "
            f"to the limit {question.limit:g}."
        ),
        "units": [],
        **_regulation(question, forecast, lives[recommended]),
        "checks": [],
        "warnings": [],
        "notes": [],
    }


def _regulation(question: Question, forecast: Forecast, period: float) -> dict[str, Any]:
    """The risk of regulating after each life, and the shorter period that avoids it."""
    if not question.periods:
        return {"regulation": [], "regulation_period": None}
    counts = np.arange(1, question.periods + 1)
    risks = service.regulation_risk(1 - question.reliability, counts)
    stricter = float(service.period_reliability(question.reliability, question.periods))
    lives = forecast.lives(stricter)
    return {
        "regulation": [
            {"period": int(count), "time": finite(count * period), "risk": finite(risk)}
            for count, risk in zip(counts, np.asarray(risks), strict=True)
        ],
        "regulation_period": finite(min(float(span) for span in lives.values())),
    }


def _doubts_about_nominal(readings: Readings, nominal: float, limit: float) -> list[str]:
    trend = (readings.value[readings.last] - readings.value[readings.first]).sum()
    if trend * (limit - nominal) <= 0 or abs(limit - nominal) >= limit:
        return []
    return [
        f"With --nominal, the limit is a deviation. If {limit:g} is a value of the parameter "
        f"itself, these lives are too long: give --limit {abs(limit - nominal):.10g}."
    ]


def _doubts_about_exponent(growth: Growth, error: float) -> list[str]:
    low, high = LAWS[growth.model].exponents or (0, 0)
    if np.isfinite(error) and low + 1e-3 < (growth.exponent or 0) < high - 1e-3:
        return []
    return [
        f"The readings do not settle the exponent between {low:g} and {high:g}. "
        "Try another --model, or give --exponent."
    ]


def _remarks(readings: Readings, summary: dict[str, Any]) -> list[str]:
    remarks = []
    firsts = readings.value[readings.first]
    if len(lone := np.flatnonzero(readings.first == readings.last)):
        remarks.append(
            "A unit with one reading adds nothing to the drift or the diffusion: "
            f"{listing([readings.names[unit] for unit in lone])}."
        )
    if not any(check["name"] == "unit_drift" for check in summary["checks"]):
        remarks.append(
            "These readings cannot show whether the drift differs between units. If it does, the "
            "lives are too long."
        )
    if np.ptp(firsts) > 0.1 * abs(summary["limit"] - summary["start"]):
        remarks.append(
            f"The first readings range from {firsts.min():.6g} to {firsts.max():.6g}. A unit that "
            "starts nearer the limit has a shorter life (--start)."
        )
    return remarks + far_beyond(readings, "The life", summary["life"][summary["recommended"]])
