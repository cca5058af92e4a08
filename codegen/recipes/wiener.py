"""The papers' law."""

from dataclasses import replace

from ..recipe import Edge, Function, Module, Regime
from . import _laws
from ._laws import LIVES, NOTATION, WITHOUT_DRIFT, standard_values, times_at_quantile


def _life(name: str, g: str) -> Function:
    arguments, summary, edges = LIVES[name]
    return Function(
        name,
        f"wiener.{name}",
        arguments,
        summary,
        let=times_at_quantile(g),
        formula="span",
        edges=edges,
    )


def _driftless_life(name: str, chance: dict[str, str], at_once: str, never: str) -> Function:
    (level,) = chance.values()
    return Function(
        "driftless",
        f"driftless.wiener.{name}",
        {**chance, **WITHOUT_DRIFT},
        formula=f"z_d/a*z_d/Phi_inv({level})^2",
        domain=[],
        edges=[
            Edge([f"{level} = {at_once}"], "0"),
            Edge([f"{level} = {1 - int(at_once)}"], "oo", _NEVER, "driftless.never"),
            Edge([never], "oo", _NEVER, _OUTLASTS[name]),
        ],
    )


_NEVER = "half of the units never fail"
_OUTLASTS = {
    "life": "Phi(z_d/sqrt(a*t)) > R_star",
    "life_at_risk": "Phi(-z_d/sqrt(a*t)) < Q_star",
}
_DENSITY = "0.5*(faded_reach + travel*fade)/t*(1/sqrt(2*pi)*fade)"
_DRIFTLESS_DENSITY = "0.5*z_d*(fade/spread)/t*(1/sqrt(2*pi)*fade)"
_TAILS = {
    "reliability": "Phi(w)",
    "unreliability": "Phi(-w)",
    "log_reliability": "log_Phi(w)",
    "log_unreliability": "log_Phi(-w)",
}

_WEAR_DENSITY = Function(
    "wear_density",
    "wiener.wear_density",
    {"wear": "z", "time": "t", "drift": "b", "diffusion": "a"},
    "The density of the wear at `time`",
    let=standard_values(limit="z"),
    formula="fade/(sqrt(2*pi)*spread)*fade",
    edges=[
        Edge(["z = -oo"], "0"),
        Edge(["z = oo"], "0"),
        Edge(["t = 0", "z = 0"], "oo", "all the mass is at the start"),
        Edge(["t = 0", "z != 0"], "0"),
        Edge(["t = oo"], "0"),
    ],
)

_DRIFTLESS = {
    "wear_density": replace(
        _WEAR_DENSITY,
        name="driftless",
        result="driftless.wear_density",
        arguments={"wear": "z", "time": "t", "diffusion": "a"},
        let={"spread": "geometric_mean(a, t)", "fade": "exp(-0.25*(z/spread)^2)"},
    ),
    **_laws.of_time_without_drift(
        "wiener",
        {name: "log(1/2)" if name.startswith("log") else "1/2" for name in _TAILS},
        lifetime_density=_DRIFTLESS_DENSITY,
        hazard=f"{_DRIFTLESS_DENSITY}/Phi(w)",
        **_TAILS,
    ),
    "life": _driftless_life("life", {"reliability": "R_star"}, "1", "R_star <= 1/2"),
    "life_at_risk": _driftless_life("life_at_risk", {"risk": "Q_star"}, "0", "Q_star >= 1/2"),
}

_FUNCTIONS = [
    _WEAR_DENSITY,
    *_laws.of_time(
        "wiener",
        standard_values(),
        lifetime_density=_DENSITY,
        hazard=[
            _laws.very_late("v/t/(2*mills(depth))"),
            Regime("early", f"{_DENSITY}/Phi(w)", ["w > 0"]),
            Regime("late", "v/t/(2*mills(-w))", why="The vanishing exponential cancels."),
        ],
        **_TAILS
        | {"log_reliability": [_laws.very_late("log_Phi(-depth)"), Regime("usual", "log_Phi(w)")]},
    ),
    _life("life", "Phi_inv(R_star)"),
    _life("life_at_risk", "-Phi_inv(Q_star)"),
]

# No power of the drift is formed, since it may be tiny.
_MOMENTS = _laws.moments("wiener", mean="(z_d + 0.5*a/b)/b", variance="a/b/b*((z_d + 1.25*a/b)/b)")

MODULE = Module(
    "wiener",
    f"""The papers' lifetime law: a unit has failed while its wear is past the limit.

{NOTATION} The lifetime is Birnbaum-Saunders. A path that crosses the limit and comes back counts as
sound here, so the risk is smaller than in `first_passage`.""",
    [*_laws.with_zero_drift(_FUNCTIONS, _DRIFTLESS), *_MOMENTS],
    _laws.SIZES,
    _laws.SHEET_SIZES,
    _laws.EXAMPLE,
)
