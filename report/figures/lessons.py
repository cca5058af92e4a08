"""The lessons' figures: the generated code, evaluated on the papers' examples."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain
from types import ModuleType

import numpy as np

from wearproof.derivations.audit.records import Example

from ..typeset.numbers import figure, percent
from .chart import Axis, Chart, Series

_SEED = 1
_CHANCE = 0.2  # of a jump, in the pictures of the walk
_WEAR = "the paper’s unit"


@dataclass(frozen=True)
class _Case:
    """A worked example of the diffusion model, ready to be drawn."""

    example: Example
    paper: ModuleType
    passage: ModuleType

    @property
    def law(self) -> tuple[float, float, float]:
        given = self.example.arguments
        return given["drift"], given["diffusion"], given["limit"]

    @property
    def source(self) -> str:
        drift, diffusion, limit = (f"{value:.3g}" for value in self.law)
        return f"{self.example.title}: `b = {drift}`, `a = {diffusion}`, implied limit {limit}."

    def times(self, last_reliability: float = 0.01) -> np.ndarray:
        return np.linspace(0, self.paper.life(last_reliability, *self.law), 240)


def lesson_charts(
    examples: Mapping[str, Example], modules: Mapping[str, ModuleType]
) -> dict[str, list[Chart]]:
    """The figures of each lesson, by its id."""
    battery, sight = (
        _Case(examples[name], modules["wiener"], modules["first_passage"])
        for name in ("battery", "sight-beta")
    )
    pumps = [example for example in examples.values() if "mean0" in example.arguments]
    return {
        "walk": [_steps(), _walk(modules["wiener"])],
        "density": [_spreading(battery)],
        "lifetime": [_risk(battery), _lifetime_density(battery)],
        "reliability": [_reliability(battery)],
        "life": [_life(battery)],
        "first_passage": [_paths(sight), _two_laws(sight)],
        "tolerance": [
            _fleet(pumps[0], modules["tolerance"]),
            *chain(*zip(*(_alert(pump, modules["tolerance"]) for pump in pumps), strict=True)),
        ],
    }


def stage_charts(
    examples: Mapping[str, Example], modules: Mapping[str, ModuleType]
) -> dict[str, Chart]:
    """The picture of each stage of the method, by its id."""
    battery = _Case(examples["battery"], modules["wiener"], modules["first_passage"])
    pump, tolerance = examples["pump-clearance"], modules["tolerance"]
    alert, margin = _alert(pump, tolerance)
    spreading, life = _spreading(battery), _life(battery)
    curves = tuple(series for series in spreading.series if series.shape == "line")
    charts = {
        "walk": _steps(),
        "fokker-planck": _walk(modules["wiener"]),
        "density": replace(spreading, series=curves[:3]),
        "risk": _risk(battery),
        "lifetime": _lifetime_density(battery),
        "reliability": _reliability(battery),
        "life": replace(life, series=(replace(life.series[0], label=""),)),
        "alert": alert,
        "margin": margin,
        "first-inspection": _fleet(pump, tolerance),
    }
    return {stage: replace(chart, subject="") for stage, chart in charts.items()}


def _steps() -> Chart:
    ticks = np.arange(61)
    jumps = np.random.default_rng(_SEED).random((12, len(ticks) - 1)) < _CHANCE
    paths = np.pad(jumps.cumsum(axis=1), ((0, 0), (1, 0))).repeat(2, axis=1)[:, :-1]
    times = ticks.repeat(2)[1:]
    return Chart(
        "steps",
        f"Twelve simulated parts, with `P = {_CHANCE}`. They drift upward, and spread out.",
        Axis("Time `t`", "ticks"),
        Axis("Wear `z`", "steps", low=0),
        (Series("", times, paths[0]), *(Series("", times, path, "thin") for path in paths[1:])),
    )


def _risk(case: _Case) -> Chart:
    drift, diffusion, limit = case.law
    time = round(float(case.paper.life(0.8, *case.law)))
    wear = np.linspace(0, 1.5 * limit, 301)
    density, beyond = case.paper.wear_density(wear, time, drift, diffusion), wear >= limit
    risk = percent(float(case.paper.unreliability(time, *case.law)), 2)
    return Chart(
        "risk",
        f"The risk is the area beyond the limit. {case.source}",
        Axis("Wear `z`", _WEAR),
        Axis("Density `u(z, t)`", "per unit of wear", low=0),
        (
            Series("", wear, density),
            Series(f"risk at {time} months: {risk}", wear[beyond], density[beyond], "area", 1),
            Series("limit `z_d`", x=limit, shape="moment"),
        ),
    )


def _walk(wiener: ModuleType) -> Chart:
    chance = _CHANCE
    step = np.array([1 - chance, chance])
    drift = float(np.average([0, 1], weights=step))
    diffusion = float(np.cov([0, 1], aweights=step, ddof=0))
    series, shares = [], np.array([1.0])
    pens = {4: 0, 25: 1, 100: 2}
    for count in range(1, max(pens) + 1):
        shares = np.convolve(shares, step)  # the difference equation itself
        if count in pens:
            places = np.flatnonzero(shares > 1e-3)
            wear = np.linspace(places[0] - 2, places[-1] + 1, 120)
            density = wiener.wear_density(wear, count, drift, diffusion)
            series += [
                Series(f"{count} ticks", places, shares[places], "points", pens[count]),
                Series("", wear, density, pen=pens[count]),
            ]
    return Chart(
        "walk",
        f"The walk (marks) with `P = {chance}`, and the Gaussian of the same mean and variance "
        "(curves). The more ticks of the clock have passed, the better they agree.",
        Axis("Wear `z`", "steps"),
        Axis("Probability", low=0),
        tuple(series),
    )


def _spreading(case: _Case) -> Chart:
    drift, diffusion, limit = case.law
    life = float(case.paper.life(case.example.arguments["reliability"], *case.law))
    wear = np.linspace(0, 1.5 * limit, 301)
    beyond = wear >= limit
    series = []
    for pen, time in enumerate(round(life * share) for share in (0.25, 0.6, 1, 1.3)):
        density = case.paper.wear_density(wear, time, drift, diffusion)
        series += [
            Series(f"`t = {time}` months", wear, density, pen=pen),
            Series("", wear[beyond], density[beyond], "area", pen),
        ]
    return Chart(
        "spreading",
        "The density drifts toward the limit, and spreads. The shaded area beyond the limit is "
        f"the risk. {case.source}",
        Axis("Wear `z`", _WEAR),
        Axis("Density `u(z, t)`", "per unit of wear", low=0),
        (*series, Series("limit `z_d`", x=limit, shape="moment")),
    )


def _lifetime_density(case: _Case) -> Chart:
    times = case.times(1e-4)
    return Chart(
        "lifetime-density",
        f"The rate at which probability passes the limit. {case.source}",
        Axis("Time `t`", "months"),
        Axis("Lifetime density `f(t)`", "per month", low=0),
        (Series("", times, case.paper.lifetime_density(times, *case.law)),),
    )


def _reliability(case: _Case) -> Chart:
    times, required = case.times(1e-4), case.example.arguments["reliability"]
    life = float(case.paper.life(required, *case.law))
    label = f"reliability {figure(required, 3)} at {figure(life, 3)} months"
    return Chart(
        "reliability",
        f"The chance that the wear is still below the limit. {case.source}",
        Axis("Time `t`", "months"),
        Axis("Reliability `R(t)`", low=0),
        (
            Series("", times, case.paper.reliability(times, *case.law)),
            Series(label, x=life, shape="moment", pen=2),
        ),
    )


def _life(case: _Case) -> Chart:
    nines = np.linspace(np.log10(2), 5, 80)
    risks = 10**-nines
    ticks = {float(nines[0]): "0.5"} | {float(n): f"0.{'9' * n}" for n in range(1, 5)}
    return Chart(
        "life",
        f"Each further nine costs less life than the one before. {case.source}",
        Axis("Required reliability `R_star`", ticks=ticks),
        Axis("Service life `T`", "months"),
        (
            Series("the papers’ law", nines, case.paper.life_at_risk(risks, *case.law)),
            Series("first passage", nines, case.passage.life_at_risk(risks, *case.law), pen=1),
        ),
    )


def _paths(case: _Case) -> Chart:
    drift, diffusion, limit = case.law
    times = case.times(0.8)
    tick = times[1]
    shape = (400, len(times) - 1)
    steps = np.random.default_rng(_SEED).normal(drift * tick, np.sqrt(diffusion * tick), shape)
    paths = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))
    # The two that went furthest beyond the limit and came back furthest.
    clarity = np.minimum(paths.max(axis=1) - limit, limit - paths[:, -1])
    first, second = paths[np.argsort(-clarity)[:2]]
    others = paths[paths.max(axis=1) < limit][:6]
    return Chart(
        "paths",
        "Simulated paths, picked to show the difference. Two cross the limit and come back: at "
        "the end the papers’ law counts them as sound, and first passage as failed. " + case.source,
        Axis("Time `t`", "months"),
        Axis("Wear `z`", _WEAR),
        (
            Series("crosses and comes back", times, first),
            Series("", times, second),
            *(Series("" if i else "never crosses", times, p, "thin") for i, p in enumerate(others)),
            Series("limit `z_d`", y=limit, shape="level"),
        ),
    )


def _two_laws(case: _Case) -> Chart:
    times = case.times(0.8)
    paper = case.paper.unreliability(times, *case.law)
    passage = case.passage.unreliability(times, *case.law)
    return Chart(
        "two-laws",
        "The gap between the two risks is the share of paths that have crossed and come back. "
        "The example is the same.",
        Axis("Time `t`", "months"),
        Axis("Risk", low=0),
        (
            Series("the papers’ law", times, paper),
            Series("first passage", times, passage, pen=1),
            Series("gap", times, passage, "area", 1, floor=paper),
        ),
    )


def _lines(pump: Example) -> list[float]:
    return [pump.arguments[name] for name in ("mean0", "mean_rate", "sd0", "sd_rate", "limit")]


def _fleet(pump: Example, tolerance: ModuleType) -> Chart:
    model, required = _lines(pump), pump.arguments["reliability"]
    first = float(tolerance.first_inspection(required, *model))
    times = np.linspace(0, 1.5 * first, 120)
    return Chart(
        "fleet",
        "The share of the fleet that is past the limit. The first inspection is due when it "
        f"reaches the accepted risk, which we assume to be {percent(1 - required)}.",
        Axis("Working time `t`", pump.time_unit),
        Axis("Share past the limit `Q(t)`", low=0),
        (
            Series("", times, tolerance.risk(times, *model)),
            Series("accepted risk", y=1 - required, shape="level"),
            Series(f"`T_1 = {first:.0f}` {pump.time_unit}", x=first, shape="moment", pen=2),
        ),
        subject=pump.title,
    )


def _alert(pump: Example, tolerance: ModuleType) -> list[Chart]:
    given = pump.arguments
    model, inspected_at = _lines(pump), given["inspected_at"]
    intervals = np.linspace(0, 1.2 * inspected_at, 60)
    interval, unit = Axis("Interval `tau`", pump.time_unit), pump.value_unit or "a pure number"
    level = tolerance.alert_level(intervals, inspected_at, *model)
    margin = tolerance.margin(intervals, inspected_at, *model)
    return [
        Chart(
            f"alert-{pump.id}",
            f"The reading that allows a further `tau`, after an inspection at {inspected_at:g} h.",
            interval,
            Axis("Alert level `eta_dop`", unit),
            (
                Series("`eta_dop`", intervals, level),
                Series("limit `eta_gr`", y=given["limit"], shape="level"),
            ),
            subject=pump.title,
        ),
        Chart(
            f"margin-{pump.id}",
            "The limit less the alert level. It is negative for a parameter that falls.",
            interval,
            Axis("Margin `Delta_eta`", unit),
            (Series("", intervals, margin),),
            subject=pump.title,
        ),
    ]
