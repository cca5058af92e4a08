"""Estimates from measurements, and what is known of their error."""

from ..recipe import Edge, Function, Module
from ._ranges import sheet_sizes, sizes

_STEPS = {"wear_steps": "Delta_z", "time_steps": "Delta_t"}
_STEP = {"wear_step": "z", "time_step": "t", "drift": "c"}
_POINTS = {"times": "T", "values": "y", "weights": "w"}
_NO_SCATTER = [Edge(["a_hat = 0"], "0")]


def _total(term: str) -> str:
    return f"sum({term}, k, 0, n - 1)"


# About their centre, times that are large and close together do not cancel.
_CENTRED = {
    "weight": _total("w(k)"),
    "centre": f"{_total('w(k)*T(k)')}/weight",
    "level": f"{_total('w(k)*y(k)')}/weight",
    "lever": _total("w(k)*(T(k) - centre)^2"),
}
_TIMES = {"total": _total("Delta_t(k)"), "squares": _total("Delta_t(k)^2")}
# The drift's own rounding would pass for scatter in a step that dwarfs the rest.
_RESIDUAL = "Delta_z(k) - drift*Delta_t(k)"
_REFINED = {
    "total": _TIMES["total"],
    "drift": f"{_total('Delta_z(k)')}/total",
    "correction": f"{_total(_RESIDUAL)}/total",
}
# total^2 - squares cancels if one duration dwarfs the rest, so such a one is set apart.
_IS_LONG = "Phi(1000*(Delta_t(k)/total - 0.75))"  # a step, but smooth enough for the proof
_PAIRS = {
    "total": _TIMES["total"],
    "long": _total(f"{_IS_LONG}*Delta_t(k)"),
    "rest": _total(f"(1 - {_IS_LONG})*Delta_t(k)"),
    "pairs": _total("Delta_t(k)*(long - Delta_t(k) + rest)"),
}
# Made-up readings, for the spreadsheet.
_EXAMPLE: dict[str, float | tuple[float, ...]] = {
    "wear_steps": (0.9, 1.2, 0.8, 1.1),
    "time_steps": (10, 10, 9, 12),
    "wear_step": 0.9,
    "time_step": 10,
    "drift": 0.1,
    "diffusion": 0.003,
    "limit": 8,
    "steps": 20,
    "freedom": 19,
    "duration": 200,
    "durations": (60, 70, 70),
    "quantile": 2.5,
    "drift_variance": 1.5e-5,
    "between": 0.02,
    "scatter": 1e-4,
    "times": (0, 500, 1000),
    "values": (0.92, 0.88, 0.82),
    "weights": (12, 12, 9),
    "slope": -1e-4,
}
_SIZED = " ".join(_EXAMPLE)


MODULE = Module(
    "estimation",
    """Estimates of the wear's coefficients, their intervals, and a life that allows for them.

A step is the change between two successive readings of one unit. Steps may be of any length, and
those of several units are pooled by putting them in one sequence. Sequences run along the last
axis.""",
    [
        Function("drift", "estimators.drift", _STEPS, "The maximum-likelihood drift", length="n"),
        Function(
            "diffusion",
            "estimators.diffusion",
            _STEPS,
            "The maximum-likelihood diffusion",
            let=_REFINED,
            formula=_total(f"({_RESIDUAL} - correction*Delta_t(k))^2/Delta_t(k)") + "/n",
            verified=[f"total*{_total('1/Delta_t(k)')} <= 1e30"],
            length="n",
        ),
        Function(
            "residual",
            "estimation.residual",
            _STEP,
            "A step's departure from the drift, scaled to have the diffusion as its variance",
        ),
        Function(
            "log_density",
            "estimation.log_density",
            {**_STEP, "diffusion": "a"},
            "One step's share of the log-likelihood",
            let={"score": "(z - c*t)/sqrt(a*t)"},
            formula="-0.5*score*score - log(sqrt(2*pi*a*t))",
        ),
        Function(
            "unbiased_diffusion",
            "estimation.unbiased_diffusion",
            {"diffusion": "a_hat", "steps": "n"},
            "The maximum-likelihood diffusion from so many steps, with its bias removed",
            edges=_NO_SCATTER,
        ),
        Function(
            "drift_variance",
            "estimation.drift_variance",
            {"diffusion": "a", "duration": "t"},
            "The variance of a drift that was estimated over the total time `duration`",
            edges=[Edge(["a = 0"], "0")],
        ),
        Function(
            "drift_bound",
            "estimation.drift_bound",
            {"quantile": "q", "drift": "c", "drift_variance": "V"},
            "An end of the drift's interval, at a quantile of Student's law",
            edges=[Edge(["V = 0"], "c")],
        ),
        Function(
            "diffusion_bound",
            "estimation.diffusion_bound",
            {"quantile": "chi", "diffusion": "a_hat", "freedom": "nu"},
            "An end of the unbiased diffusion's interval, at a quantile of the chi-squared law",
            edges=_NO_SCATTER,
        ),
        Function(
            "drift_scatter",
            "estimation.drift_scatter",
            {"between": "B", "diffusion": "a", "durations": "Delta_t"},
            "The estimated variance of drift between units that were watched for `durations`",
            let=_PAIRS,
            formula="total*(B - a*(n - 1))/pairs",
            domain=["pairs > 0"],
            length="n",
            notes="""`between` is the sum of the squared residuals of the units' whole records.
The estimate is negative if the units differ less than diffusion explains.""",
        ),
        Function(
            "new_unit_variance",
            "estimation.new_unit_variance",
            {"scatter": "s", "diffusion": "a", "durations": "Delta_t"},
            "The variance of a new unit's own drift about the pooled estimate",
            let=_TIMES,
            length="n",
        ),
        Function(
            "predictive_life",
            "estimation.predictive_life",
            {
                "quantile": "q",
                "drift": "b",
                "diffusion": "a",
                "drift_variance": "V",
                "limit": "z_d",
            },
            "The life that allows for the error of the estimates",
            let={
                "stride": "a*abs(q)/(2*z_d)",
                "pace": "b + abs(q)*(stride + hypot(stride, sqrt(V + a*b/z_d)))",
                "slowest": "b + q*sqrt(V)",
            },
            formula="z_d/pace",
            sizes={"q": (0, 1e50)},
            domain=[],
            edges=[
                Edge(
                    ["slowest <= 0"],
                    "oo",
                    "the drift is too uncertain for so great a risk to be reached",
                    "prediction.never_reached",
                ),
                Edge(
                    ["q < 0"],
                    "z_d/slowest*(pace/(b - q*sqrt(V)))",
                    "the derived form would subtract nearly equal numbers",
                ),
            ],
            notes="""`quantile` is that of Student's law at the required reliability, with one
degree of freedom fewer than there were steps. `diffusion` is the unbiased estimate.""",
        ),
        Function(
            "line_slope",
            "estimation.line_slope",
            _POINTS,
            "The slope of the line of least weighted squares",
            let=_CENTRED,
            formula=f"{_total('w(k)*(T(k) - centre)*(y(k) - level)')}/lever",
            domain=["lever > 0"],
            length="n",
        ),
        Function(
            "line_intercept",
            "estimation.line_intercept",
            {"slope": "m_b", **_POINTS},
            "The intercept of the line of least weighted squares that has this slope",
            length="n",
        ),
        Function(
            "slope_from_origin",
            "estimation.slope_from_origin",
            _POINTS,
            "The slope of the line from the origin of least weighted squares",
            length="n",
        ),
    ],
    sizes(_SIZED),
    sheet_sizes(_SIZED),
    _EXAMPLE,
)
