"""The figures of the lessons that go beyond the papers, from the generated code."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import NamedTuple

import numpy as np

from wearproof.derivations.audit.estimation_risk import Record
from wearproof.derivations.audit.records import Example
from wearproof.derivations.audit.wear_examples import RECORD

from .chart import Axis, Chart, Series

# No paper gives an example of these laws, so the coefficients only illustrate them.
_DRIFT, _DIFFUSION, _START = 0.03, 0.001, 1.0
_MADE_UP = f"The coefficients are made up: `b = {_DRIFT}`, `a = {_DIFFUSION}`."
_TIME = Axis("Time `t`", "months", low=0, high=60)


class RealRisk(NamedTuple):
    increments: int
    months: float
    stated: float
    plug_in: float
    student: float
    plug_in_crossing: float  # the same two lives, with every crossing counted
    student_crossing: float


def real_risks_of(example: Example, modules: Mapping[str, ModuleType]) -> list[RealRisk]:
    """Of lives from records of several lengths, as the audit's finding reckons them."""

    def value(id: str, *arguments: float) -> float:
        module, name = id.split(".")
        return float(getattr(modules[module], name)(*arguments))

    given, rows = example.arguments, []
    law, reliability = (given["drift"], given["diffusion"], given["limit"]), given["reliability"]
    for count in 5, 10, 20, 60:
        record = Record(value, *law, count, RECORD.value)
        risks = [
            risk(reliability, judge)
            for judge in ("wiener", "first_passage")
            for risk in (record.plug_in_risk, record.student_risk)
        ]
        rows.append(RealRisk(count, RECORD.value, 1 - reliability, *risks))
    return rows


def extension_charts(
    modules: Mapping[str, ModuleType], real_risks: Sequence[RealRisk]
) -> dict[str, list[Chart]]:
    """The figures of each lesson, by its id."""
    return {
        "prediction": [_real_risk(real_risks)],
        "fleet": [_fleet(modules["fleet"])],
        "exponential": [_exponential(modules["exponential"])],
        "power_law": [_power_law(modules["power_law"])],
        "paris": [_paris(modules["paris"])],
    }


def _real_risk(runs: Sequence[RealRisk]) -> Chart:
    counts = [run.increments for run in runs]
    return Chart(
        "real-risk",
        "The mean real risk of a life that was computed from estimates. The table at "
        "the end of the lesson has the details.",
        Axis("Readings in the same span of time", "increments", low=0, high=1.05 * max(counts)),
        Axis("Real risk", "%", low=0),
        (
            Series("plug-in life", counts, [100 * run.plug_in for run in runs], "points", 1),
            Series("this lesson’s life", counts, [100 * run.student for run in runs], "points"),
            Series("stated risk", y=100 * runs[0].stated, shape="level"),
        ),
    )


def _fleet(law: ModuleType) -> Chart:
    times, limit = np.linspace(0, 60, 121), 2
    return Chart(
        "fleet",
        f"Scatter of drift brings the first failures forward. {_MADE_UP} The limit is {limit}.",
        _TIME,
        Axis("Risk `Q_f`", log=True, low=1e-4, high=1),
        tuple(
            Series(
                f"drifts differ by {share:.0%}" if share else "one drift",
                times,
                law.unreliability(times, _DRIFT, (share * _DRIFT) ** 2, _DIFFUSION, limit),
                pen=pen,
            )
            for pen, share in enumerate((0, 0.1, 0.2))
        ),
    )


def _exponential(law: ModuleType) -> Chart:
    levels = np.linspace(1.001 * _START, 8, 120)
    return Chart(
        "exponential",
        f"When each level of wear is passed by a given share of the parts. {_MADE_UP}",
        _TIME,
        Axis("Wear `z`", "multiples of its start", low=0),
        tuple(
            Series(
                f"{share:.0%}",
                law.life(1 - share, _DRIFT, _DIFFUSION, levels, _START),
                levels,
                pen=pen,
            )
            for pen, share in ((1, 0.01), (0, 0.5), (2, 0.99))
        ),
    )


def _power_law(law: ModuleType) -> Chart:
    levels = np.linspace(0.002, 3, 120)
    return Chart(
        "power-law",
        f"The median wear. With `alpha = 1` this is the base model. {_MADE_UP}",
        _TIME,
        Axis("Wear `z`", "mm", low=0),
        tuple(
            Series(
                f"`alpha = {power}`",
                law.life(0.5, _DRIFT, _DIFFUSION, levels, power),
                levels,
                pen=pen,
            )
            for pen, power in ((1, 1.3), (0, 1), (2, 0.7))
        ),
    )


def _paris(law: ModuleType) -> Chart:
    levels = np.linspace(1.001 * _START, 8, 120)
    return Chart(
        "paris",
        f"The median length of the crack. Above `m = 2` it runs away in a finite time. {_MADE_UP}",
        _TIME,
        Axis("Length `z`", "mm", low=0),
        tuple(
            Series(
                f"`m = {power}`",
                law.life(0.5, _DRIFT, _DIFFUSION, levels, _START, power),
                levels,
                pen=pen,
            )
            for pen, power in enumerate((4, 3, 1))
        ),
    )
