"""What the two lifetime laws share: their arguments, named values and edges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..recipe import Edge, Formula, Function, Regime
from ._ranges import LARGEST, sheet_sizes, sizes

PARAMETERS = {"drift": "b", "diffusion": "a", "limit": "z_d"}
WITHOUT_DRIFT = {"diffusion": "a", "limit": "z_d"}
SIZES = {**sizes("diffusion limit"), "drift": (0.0, LARGEST)}
SHEET_SIZES = sheet_sizes("wear time drift diffusion limit", "reliability risk")
EXAMPLE = {
    "wear": 7.5,
    "time": 70,
    "reliability": 0.99,
    "risk": 0.01,
    "drift": 0.1,
    "diffusion": 0.003,
    "limit": 8,
}

NOTATION = """\
Wear z(t) starts at 0 and is normal, with mean drift*t and variance diffusion*t. In the code, w is
the distance from the mean to the limit in standard deviations, and v is the same for the mean's
mirror image. The drift may be 0."""

# Each function of time: its result, what it is of that result, its summary, and its two limits.
_OF_TIME = {
    "lifetime_density": ("lifetime_density", "result", "The density of the lifetime", "0", "0"),
    "reliability": ("reliability", "result", "The probability of outlasting `time`", "1", "0"),
    "unreliability": ("unreliability", "result", "The probability of failure by `time`", "0", "1"),
    "log_reliability": ("reliability", "log(result)", "The logarithm of reliability", "0", "-oo"),
    "log_unreliability": (
        *("unreliability", "log(result)", "The logarithm of unreliability"),
        *("-oo", "0"),
    ),
    "hazard": ("hazard", "result", "The rate of failure among survivors", "0", "b^2/(2*a)"),
}

# Each life: the argument that it takes, its summary, and its edges.
LIVES = {
    "life": (
        {"reliability": "R_star", **PARAMETERS},
        "The time at which reliability has fallen to the given level",
        [Edge(["R_star = 0"], "oo"), Edge(["R_star = 1"], "0")],
    ),
    "life_at_risk": (
        {"risk": "Q_star", **PARAMETERS},
        "The time at which unreliability reaches `risk`, which may be tiny",
        [Edge(["Q_star = 0"], "0"), Edge(["Q_star = 1"], "oo")],
    ),
}


def very_late(formula: str) -> Regime:
    """For a function that is finite long after reliability has underflowed. `depth` is -w."""
    return Regime("very_late", formula, ["depth > 100"], "The mean wear, in w, could overflow.")


def of_time(
    law: str, values: Mapping[str, Formula], **forms: Formula | Sequence[Regime]
) -> list[Function]:
    return [
        Function(
            name,
            f"{law}.{result}",
            {"time": "t", **PARAMETERS},
            summary,
            equals=equals,
            let=values,
            formula=forms[name],
            edges=[Edge(["t = 0"], at_start), Edge(["t = oo"], at_end)],
        )
        for name, (result, equals, summary, at_start, at_end) in _OF_TIME.items()
    ]


def of_time_without_drift(
    law: str, at_end: Mapping[str, str], **forms: Formula | Sequence[Regime]
) -> dict[str, Function]:
    """The same functions where the drift is 0. `at_end` has the limits at time oo that differ."""
    values = {"spread": "geometric_mean(a, t)", "w": "z_d/spread", "fade": "exp(-0.25*w^2)"}
    return {
        name: Function(
            "driftless",
            f"driftless.{law}.{result}",
            {"time": "t", **WITHOUT_DRIFT},
            equals=equals,
            let=values,
            formula=forms[name],
            edges=[
                Edge(["t = 0"], at_start),
                Edge(["t = oo"], {"hazard": "0", **at_end}.get(name, usual)),
            ],
        )
        for name, (result, equals, _, at_start, usual) in _OF_TIME.items()
    }


def with_zero_drift(
    functions: Sequence[Function], driftless: Mapping[str, Function]
) -> list[Function]:
    return [replace(each, variants={"b = 0": driftless[each.name]}) for each in functions]


def moments(law: str, **forms: str) -> list[Function]:
    return [
        Function(
            name,
            f"{law}.{name}",
            PARAMETERS,
            f"The {name} of the lifetime",
            formula=forms.get(name),
            edges=[Edge(["b = 0"], "oo")],
        )
        for name in ("mean", "variance")
    ]


def standard_values(time: str = "t", limit: str = "z_d") -> dict[str, str]:
    """The law in standard units. `time` and `limit` name a symbol or an earlier value."""
    return {
        "spread": f"geometric_mean(a, {time})",
        "per_spread": "1/spread",  # one division serves three values
        "reach": f"{limit}*per_spread",
        "travel": f"b*({time}*per_spread)",
        "w": f"({limit} - b*{time})*per_spread",
        "v": "reach + travel",
        "depth": "travel - reach",
        "bell": "1/sqrt(2*pi)*exp(-0.5*w^2)",
        # Multiplied in twice: exp(-w^2/2) underflows while a density is still a normal double.
        "fade": "exp(-0.25*w^2)",
        "faded_reach": f"{limit}*(per_spread*fade)",  # reach itself may overflow
    }


def times_at_quantile(g: str, limit: str = "z_d") -> dict[str, str]:
    """`span`, the time at which w is g, from sums of positive terms.

    The textbook root subtracts nearly equal numbers when the drift is small. One formula serves
    both signs of g, because a choice between two would cost more than the arithmetic.
    """
    return {
        "boost": f"{g}*sqrt(a/(2*{limit}))",
        "lead": "boost*(abs(boost) + sqrt(boost^2 + 2*b))",
        "span": f"{limit}/(b + max(lead, 0))*(1 - min(lead, 0)/b)",
    }
