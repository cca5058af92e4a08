"""The pump example, recomputed: Table 1, the first inspections, the alert levels, the readings."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .calculator import (
    Calculator,
    Span,
    carry,
    compare,
    contradicts,
    evaluate,
    exactly,
    literals,
    probability,
    quantile,
    rounded,
)
from .library import document
from .printed import printed_formulas
from .records import Agreement, Assumed, Comparison, Effect, Example, Figure
from .sensitivity import Study, Worked, effects_of, evenly, nines

PAPER, HOURS = "pumps", "h"
RELIABILITY = Assumed(
    "reliability",
    "required probability",
    0.99,
    nines(0.9, 0.9999),
    "Not printed. Two of the three first inspections imply about 0.99, and the third 0.9999.",
    "R = {}",
)
_SETS = ("Table 1's coefficients", "the text's coefficients")
USED = Assumed(
    "coefficients",
    "coefficients behind the first inspections",
    0,
    (0, 1),
    "The paper prints two sets, and names Table 1 only for the alert levels.",
    choices=_SETS,
)
MEASURED = Assumed(
    "measured",
    "coefficients that the measurements give",
    1,
    (0, 1),
    "The paper prints two sets, and the measurements are not published.",
    choices=tuple(f"{each} as the true ones" for each in _SETS),
)
CORRELATION = Assumed(
    "correlation",
    "correlation between the three parameters",
    0,
    (0, 1),
    "Not printed. All three follow the wear of one pump, so anything between these may hold.",
    choices=("independent parameters", "fully correlated parameters"),
)
INDEPENDENT = Assumed(
    "independent",
    "share of units that change by independent increments",
    100,
    (0, 100),
    "The paper's linear wear suggests that units keep their rank, but its fleet cannot show it.",
    "independent increments in {} of the units",
    "%",
)
_PLOTTED_FROM = 500.0  # hours
_COEFFICIENTS = {"mean0": "m_a", "mean_rate": "m_b", "sd0": "σ_a", "sd_rate": "σ_b"}
_AT_RELIABILITY = f"at R = {RELIABILITY.value} (our assumption)"
_Part = Comparison | Study | Figure


@dataclass(frozen=True)
class _Parameter:
    name: str
    printed: Mapping[str, Any]
    value: Calculator

    @property
    def id(self) -> str:
        return f"pump-{self.name}"

    @property
    def unit(self) -> str:
        return str(self.printed["unit"])

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        """Table 1, in the order of the generated functions' arguments."""
        return tuple(map(rounded, [*self.printed["table"], self.printed["limit"]]))

    @property
    def model(self) -> tuple[float, ...]:
        return tuple(span.value for span in self.spans)

    @property
    def time(self) -> Span:
        return rounded(self.printed["first_inspection"])

    @cached_property
    def assumed_limit(self) -> tuple[Assumed, ...]:
        """The limit, if neither the table nor the text prints it as we read it."""
        limit = self.spans[-1]
        if not contradicts(limit, self.printed["text_limit"]):
            return ()
        why = f"Printed as {self.printed['text_limit']} {self.unit}, which we read in millimetres."
        label, ends = f"limit of the {self.name}", (limit.low, limit.high)
        phrase = f"a {self.name} limit of {{}}"
        return (Assumed(f"{self.name}-limit", label, limit.value, ends, why, phrase, self.unit),)

    @cached_property
    def by_text(self) -> tuple[float, ...]:
        return tuple(map(float, self.numbers("mean", "spread")))

    def model_with(self, from_text: float, *limit: float) -> tuple[float, ...]:
        """One set of coefficients. Only a parameter whose limit we assume takes `limit`."""
        coefficients = self.by_text if from_text else self.model[:-1]
        return (*coefficients, *(limit if self.assumed_limit else self.model[-1:]))

    def due(self, reliability: float, from_text: float, *limit: float) -> float:
        """NaN if it is never due, as the clearance is by the text's coefficients."""
        model = self.model_with(from_text, *limit)
        return self.value("tolerance.first_inspection", reliability, *model)

    @cached_property
    def time_rounding(self) -> float:
        """How far the rounding of Table 1 can move the first inspection."""
        time = carry(self.due_at, exactly(self.implied_quantile.value), *self.spans)
        return max(time.high - time.value, time.value - time.low)

    @cached_property
    def implied_quantile(self) -> Span:
        return carry(lambda *x: -quantile(self.value("tolerance.risk", *x)), self.time, *self.spans)

    @cached_property
    def curve_start(self) -> Span:
        """The printed alert curve is (c0 + c1·τ)/(c2 + c3·τ)."""
        return carry(operator.truediv, *map(rounded, self.numbers("alert")[::2]))

    def due_at(self, quantile: float, *model: float) -> float:
        return self.value("tolerance.first_inspection", probability(quantile), *model)

    def numbers(self, *claims: str) -> list[str]:
        """The numbers in the formulas that the text displays for this parameter."""
        entries = (document(PAPER).entry(f"{self.name}.{claim}") for claim in claims)
        return [digits for entry in entries for digits in literals(entry.claim.links[0].right)]


def pump_examples(value: Calculator) -> list[Worked]:
    printed = document(PAPER).extra["examples"]
    pump = [_Parameter(name, numbers, value) for name, numbers in printed.items()]
    return [_example(parameter, pump) for parameter in pump]


def _example(parameter: _Parameter, pump: list[_Parameter]) -> Worked:
    first = min((each.time for each in pump), key=lambda time: time.value)
    inspected_at = Assumed(
        "inspected-at",
        "time of the inspection",
        first.value,
        evenly(_PLOTTED_FROM, max(each.time.value for each in pump)),
        "Not printed. From the least time that the paper gives for its plots to the latest of its "
        "first inspections.",
        "an inspection at {}",
        HOURS,
    )
    names = [*_COEFFICIENTS, "limit"]
    digits = [*parameter.printed["table"], parameter.printed["limit"]]
    parts = [
        *_table(parameter),
        *_limit(parameter),
        *_first_inspection(parameter, pump),
        *_printed_formula(parameter),
        *_alert_level(parameter, inspected_at),
        *_readings(parameter, inspected_at),
        *_whole_pump(parameter, pump, first),
    ]
    arguments = {"reliability": RELIABILITY.value, "inspected_at": first.value}
    studies = [part for part in parts if isinstance(part, Study)]
    example = Example(
        parameter.id,
        PAPER,
        parameter.printed["title"],
        ("8", "11", "12"),
        HOURS,
        parameter.unit,
        dict(zip(names, digits, strict=True)),
        dict(zip(names, parameter.model, strict=True)) | arguments,
        tuple(part for part in parts if isinstance(part, Comparison)),
        tuple(part for part in parts if isinstance(part, Figure)),
        effects_of(studies),
    )
    return Worked(example, studies)


def _table(parameter: _Parameter) -> Iterator[_Part]:
    printed, unit, text = parameter.printed, parameter.unit, parameter.numbers("mean", "spread")
    note = "Held against the value in the text."
    for (name, letter), table, other in zip(
        _COEFFICIENTS.items(), printed["table"], text, strict=True
    ):
        per = f"{unit or 1}/{HOURS}" if name.endswith("rate") else unit
        yield compare(name, f"{letter} in Table 1", table, per, rounded(other), "table", note)

    def effects(measured: float, reliability: float, *limit: float) -> list[Effect]:
        times = parameter.due(reliability, 0, *limit), parameter.due(reliability, measured, *limit)
        return [Effect("table", parameter.id, "first inspection by Table 1", HOURS, *times)]

    yield Study((MEASURED, RELIABILITY, *parameter.assumed_limit), effects)


def _limit(parameter: _Parameter) -> Iterator[_Part]:
    printed = parameter.printed
    other, note = rounded(printed["text_limit"]), "Held against the value in the text."
    if contradicts(parameter.spans[-1], printed["text_limit"]):
        other = parameter.curve_start
        note = (
            "The text has the same. Held against the start of the printed alert curve. "
            f"We read {printed['limit']}."
        )
    digits = printed["table_limit"]
    yield compare("limit", "limit in Table 1", digits, parameter.unit, other, "limits", note)


def _first_inspection(parameter: _Parameter, pump: list[_Parameter]) -> Iterator[_Part]:
    due = parameter.due(RELIABILITY.value, 0, parameter.model[-1])
    yield Figure("due", f"first inspection by Table 1, {_AT_RELIABILITY}", due, HOURS)
    digits = parameter.printed["first_inspection"]
    implied = parameter.implied_quantile.figure("first-inspection", "implied quantile u")
    note = "The probability is not printed. The implied quantile is no reproduction."
    missing = Agreement.NOT_REPRODUCIBLE
    yield Comparison("first-inspection", "T₁", digits, HOURS, missing, None, implied, note)

    middle = sorted(pump, key=lambda each: each.implied_quantile.value)[len(pump) // 2]
    if parameter is not middle:
        time = carry(parameter.due_at, middle.implied_quantile, *parameter.spans)
        quantity = f"T₁ at the quantile that the {middle.name} implies"
        note = "By Table 1. The paper has one probability for the whole unit."
        yield compare("one-probability", quantity, digits, HOURS, time, "times", note)


def _printed_formula(parameter: _Parameter) -> Iterator[_Part]:
    formula = next(each.formula for each in printed_formulas() if each.equation == "11")

    def hours(time_unit: float, reliability: float, model: tuple[float, ...]) -> float:
        point = {
            name: number * (time_unit if name.endswith("rate") else 1)
            for name, number in zip([*_COEFFICIENTS, "limit"], model, strict=True)
        }
        return time_unit * evaluate(formula, point | {"reliability": reliability})

    def effects(reliability: float, *model: float) -> list[Effect]:
        printed = hours(1, reliability, parameter.model_with(*model))
        quantity, due = "first inspection by (11)", parameter.due(reliability, *model)
        return [Effect("first-inspection", parameter.id, quantity, HOURS, printed, due)]

    yield Study((RELIABILITY, USED, *parameter.assumed_limit), effects)
    label = f"first inspection by (11) as printed, in thousands of hours and {_AT_RELIABILITY}"
    yield Figure("other-unit", label, hours(1000, RELIABILITY.value, parameter.model), HOURS)


def _alert_level(parameter: _Parameter, inspected_at: Assumed) -> Iterator[_Part]:
    value, unit, start = parameter.value, parameter.unit, parameter.curve_start
    quantity, limit = "limit, against the printed η_dop at τ = 0", parameter.printed["limit"]
    note = "At τ = 0, (8) gives the limit whatever T₁ is."
    yield compare("alert-start", quantity, limit, unit, start, "alert-curves", note)

    def below(tau: float, time: float, *model: float) -> float:
        return model[2] + model[3] * (time + tau)  # the standard deviation, as (8) is printed

    def above(tau: float, time: float, *model: float) -> float:
        return value("tolerance.alert_level", tau, time, *model) * below(tau, time, *model)

    time = Span(inspected_at.value, inspected_at.low, inspected_at.high)
    coefficients = {
        "numerator, constant": lambda *x: above(0, *x),
        "numerator, slope": lambda *x: above(1, *x) - above(0, *x),
        "denominator, constant": lambda *x: below(0, *x),
        "denominator, slope": lambda *x: below(1, *x) - below(0, *x),
    }
    note = (
        f"From (8) and Table 1, with T₁ anywhere from {time.low:g} to {time.high:g} {HOURS}. Each "
        "is held alone, so only the start at τ = 0 shows whether one T₁ gives both constants."
    )
    for (name, function), digits in zip(
        coefficients.items(), parameter.numbers("alert"), strict=True
    ):
        computed = carry(function, time, *parameter.spans)
        id = f"alert-{name.replace(', ', '-')}"
        yield compare(id, f"η_dop: {name}", digits, "", computed, "alert-curves", note)
    falling = parameter.model[-1] < parameter.model[0]
    c0, c1, c2, c3 = map(float, parameter.numbers("alert"))

    def effect(tau: float, time: float, *limit: float) -> Effect:
        printed = (c0 + c1 * tau) / (c2 + c3 * tau)
        right = value("tolerance.alert_level", tau, time, *parameter.model_with(0, *limit))
        quantity, rounding = f"alert level at τ = {tau:g} {HOURS}", (start.high - start.low) / 2
        return Effect(
            "alert-curves", parameter.id, quantity, unit, printed, right, falling, rounding
        )

    inputs = inspected_at, *parameter.assumed_limit
    yield Study(inputs, lambda *x: [effect(tau, *x) for tau in (0, inspected_at.value)])


def _readings(parameter: _Parameter, inspected_at: Assumed) -> Iterator[_Part]:
    for reading, digits in parameter.printed.get("readings", {}).items():
        yield from _reading(parameter, inspected_at, float(reading), rounded(digits))


def _reading(
    parameter: _Parameter, inspected_at: Assumed, reading: float, printed: Span
) -> Iterator[_Part]:
    value, id, quantity = parameter.value, parameter.id, f"interval after a reading of {reading}"

    def interval(time: float, *model: float) -> float:
        return value("tolerance.next_interval", reading, time, *(model or parameter.model))

    def time_of(tau: float, *model: float) -> float:
        at_start = interval(0, *model)  # the interval is linear in the time of the inspection
        return (tau - at_start) / (interval(1, *model) - at_start)

    def too_long(time: float) -> list[Effect]:
        plot = printed.high - printed.value
        return [Effect("readings", id, quantity, HOURS, printed.value, interval(time), False, plot)]

    def own_risk(share: float, time: float, reliability: float) -> list[Effect]:
        """A unit that keeps its rank runs no risk, so the mean is that share of the others'."""
        risk = value("tolerance.independent_risk", reading, interval(time), time, *parameter.model)
        quantity, stated = f"one unit's risk after a reading of {reading}", 100 - 100 * reliability
        return [Effect("rank-order", id, quantity, "%", stated, share * risk, True)]

    name, missing = f"reading-{reading}", Agreement.NOT_REPRODUCIBLE
    implied = carry(time_of, printed, *parameter.spans).figure(name, "implied time", HOURS)
    note = "The time of the inspection is not printed. Read from a plot, so ± 50 h is allowed."
    digits = f"{printed.value:g}"
    yield Comparison(name, quantity, digits, HOURS, missing, None, implied, note, "readings")
    label = f"{quantity}, at an inspection after {inspected_at.value:g} {HOURS} (our assumption)"
    yield Figure(f"interval-{reading}", label, interval(inspected_at.value), HOURS)
    yield Study((inspected_at,), too_long)
    yield Study((INDEPENDENT, inspected_at, RELIABILITY), own_risk)


def _whole_pump(parameter: _Parameter, pump: list[_Parameter], first: Span) -> Iterator[_Part]:
    """What concerns the pump as a whole is listed under the parameter that the paper puts first."""
    if parameter.time != first:
        return
    inputs = RELIABILITY, USED, *(limit for each in pump for limit in each.assumed_limit)
    formula = document(PAPER).entry("12.joint").claim.links[0].left

    def furthest(reliability: float, *model: float) -> list[Effect]:
        quantity = "of the three first inspections, the one furthest from (10)"
        times = (
            (each.time.value, each.due(reliability, *model), False, each.time_rounding)
            for each in pump
        )
        effects = (Effect("times", parameter.id, quantity, HOURS, *each) for each in times)
        return [max((each for each in effects if each.has_value), key=lambda each: each.gap)]

    def joint(together: float, reliability: float, *model: float) -> list[Effect]:
        due = float(np.nanmin([each.due(reliability, *model) for each in pump]))
        risks = [each.value("tolerance.risk", due, *each.model_with(*model)) for each in pump]
        quantity = "risk of the whole pump when its first parameter falls due"
        apart = evaluate(formula, dict(zip(sorted(formula.free_symbols), risks, strict=True)))
        stated, real = 100 * max(risks), 100 * (max(risks) if together else apart)
        return [Effect("joint-risk", parameter.id, quantity, "%", stated, real, True)]

    yield Study(inputs, furthest)
    yield Study((CORRELATION, *inputs), joint)
    strictest = min(each.due_at(parameter.implied_quantile.value, *each.model) for each in pump)
    label = "first inspection of the whole pump, at the quantile that this parameter implies"
    yield Figure("strictest", label, strictest, HOURS)
