"""The pump paper's inspection plan."""

from ..recipe import Edge, Function, Module
from ._ranges import sheet_sizes, sizes

_MODEL = {
    "mean0": "m_a",
    "mean_rate": "m_b",
    "sd0": "sigma_a",
    "sd_rate": "sigma_b",
    "limit": "eta_gr",
}
_SIZED = f"time interval inspected_at reading {' '.join(_MODEL)}"
_HAS_DIRECTION = ["eta_gr != m_a"]
_VALUES = {
    "direction": "sign(eta_gr - m_a)",
    "room": "direction*(eta_gr - m_a)",
    "approach": "direction*m_b",
    "sd_then": "sigma_a + sigma_b*t_1",
    "sd_next": "sd_then + sigma_b*tau",
    # At any level, (level*sd_rate + lean)/sd is the speed of the unit that stands there.
    "lean": "m_b*sigma_a - m_a*sigma_b",
    "closing": "(eta_gr - m_a)*sigma_b + m_b*sigma_a",
}
_RISK = "Phi((approach*t - room)/(sigma_a + sigma_b*t))"
_STEADY = "the spread does not grow"


def _level_edges(widening: str, steady: str, still: str, late: str, late_steady: str) -> list[Edge]:
    return [
        Edge(["tau = oo", "sigma_b > 0"], widening),
        Edge(["tau = oo", "sigma_b = 0", "m_b > 0"], f"{steady}oo", _STEADY),
        Edge(["tau = oo", "sigma_b = 0", "m_b < 0"], "oo" if steady else "-oo", _STEADY),
        Edge(["tau = oo", "sigma_b = 0", "m_b = 0"], still, "nothing changes"),
        Edge(["t_1 = oo", "sigma_b > 0"], late),
        Edge(["t_1 = oo", "sigma_b = 0"], late_steady, _STEADY),
    ]


_AWAY = """If the units at the limit are moving back from it, the alert level lies beyond the limit
and the margin has the sign opposite to limit - mean0."""

MODULE = Module(
    "tolerance",
    """When to inspect a parameter whose mean and standard deviation change linearly with time.

Across the fleet the parameter is normal, with mean mean0 + mean_rate*t and standard deviation
sd0 + sd_rate*t. It rises to a limit above mean0, and falls to one below. What is said of one unit
assumes that units keep their rank order.""",
    [
        Function(
            "risk",
            "tolerance.risk",
            {"time": "t", **_MODEL},
            "The share of the fleet that is past the limit at `time`",
            let=_VALUES,
            formula=_RISK,
            edges=[
                Edge(["t = oo", "sigma_b > 0"], "Phi(approach/sigma_b)"),
                Edge(["t = oo", "sigma_b = 0", "approach > 0"], "1", _STEADY),
                Edge(["t = oo", "sigma_b = 0", "approach < 0"], "0", _STEADY),
                Edge(["t = oo", "sigma_b = 0", "m_b = 0"], "Phi(-room/sigma_a)", "nothing changes"),
            ],
        ),
        Function(
            "first_inspection",
            "tolerance.first_inspection",
            {"reliability": "R_star", **_MODEL},
            "The first time at which the share past the limit reaches 1 - reliability",
            let={
                **_VALUES,
                "quantile": "Phi_inv(R_star)",
                "gap": "room - quantile*sigma_a",
                "speed": "approach + quantile*sigma_b",
            },
            formula="gap/speed",
            domain=_HAS_DIRECTION,
            edges=[
                Edge(["R_star = 0"], "oo", "some units are always sound", f"{_RISK} < 1"),
                Edge(["R_star = 1"], "0", "some risk is there from the start", f"{_RISK} > 0"),
                Edge(
                    ["gap < 0"],
                    "0",
                    "the risk is already exceeded at time 0",
                    "tolerance.exceeded_at_start",
                ),
                Edge(
                    ["gap = 0"], "0", "the risk is reached at time 0", "Phi(room/sigma_a) = R_star"
                ),
                Edge(["speed <= 0"], "oo", "the risk is never reached", "tolerance.never_reached"),
            ],
            notes="""A mean that moves away from the limit still gives a finite time if the spread
grows fast enough. Reliabilities below 1/2 are allowed.""",
        ),
        Function(
            "alert_level",
            "tolerance.alert_level",
            {"interval": "tau", "inspected_at": "t_1", **_MODEL},
            "The reading from which a unit reaches the limit in just `interval`",
            let=_VALUES,
            # Not limit - margin, which cancels when the level is near 0.
            formula="eta_gr*(sd_then/sd_next) - lean*(tau/sd_next)",
            edges=_level_edges("-lean/sigma_b", "-", "eta_gr", "eta_gr", "eta_gr - m_b*tau"),
            notes=_AWAY,
        ),
        Function(
            "margin",
            "tolerance.margin",
            {"interval": "tau", "inspected_at": "t_1", **_MODEL},
            "The limit less the alert level: negative for a falling parameter",
            let=_VALUES,
            formula="closing*(tau/sd_next)",
            edges=_level_edges("closing/sigma_b", "", "0", "0", "m_b*tau"),
            notes=_AWAY,
        ),
        Function(
            "next_interval",
            "tolerance.next_interval",
            {"reading": "eta", "inspected_at": "t_1", **_MODEL},
            "The time that a unit with this reading has left until the limit",
            let={
                **_VALUES,
                "gap": "direction*(eta_gr - eta)",
                "speed": "direction*((eta - m_a)*sigma_b + m_b*sigma_a)",
            },
            formula="gap*sd_then/speed",
            domain=_HAS_DIRECTION,
            edges=[
                Edge(
                    ["gap <= 0"],
                    "0",
                    "the reading is at or past the limit",
                    "direction*eta >= direction*eta_gr",
                ),
                Edge(
                    ["speed <= 0"],
                    "oo",
                    "this unit is not moving toward the limit",
                    "tolerance.never_due",
                ),
                Edge(["t_1 = oo", "sigma_b > 0"], "oo"),
                Edge(["t_1 = oo", "sigma_b = 0"], "(eta_gr - eta)/m_b", _STEADY),
            ],
        ),
    ],
    sizes(_SIZED),
    sheet_sizes(_SIZED, "reliability"),
    {"time": 1000, "reliability": 0.99, "interval": 300, "inspected_at": 1190, "reading": 0.8}
    | {"mean0": 0.92, "mean_rate": -1e-4, "sd0": 0.01, "sd_rate": 1e-5, "limit": 0.75},
)
