"""A part in service: after a reading, over several regulations, with several parameters."""

from ..recipe import Edge, Function, Module
from ._laws import EXAMPLE, PARAMETERS, times_at_quantile
from ._ranges import sheet_sizes, sizes

_LINES = {"mean0": "m_a", "mean_rate": "m_b", "sd0": "sigma_a", "sd_rate": "sigma_b"}
_SIZED = " ".join(["reading time interval inspected_at periods", *PARAMETERS, *_LINES])

MODULE = Module(
    "service",
    """Residual life, successive regulation periods, and the joint risk of several parameters.

The lives are those of the papers' law, as in `wiener`. The lines mean0 + mean_rate*t and
sd0 + sd_rate*t are those of `tolerance`.""",
    [
        Function(
            "residual_life",
            "service.residual_life",
            {"reliability": "R_star", "reading": "z_1", **PARAMETERS},
            "The time from a reading until reliability has fallen to the given level",
            let={"room": "z_d - z_1", **times_at_quantile("Phi_inv(R_star)", "room")},
            formula="span",
            domain=[],
            edges=[
                Edge(["z_1 >= z_d"], "0", "the reading has reached the limit", "room <= 0"),
                Edge(["b = 0", "R_star > 1/2"], "room/a*room/Phi_inv(R_star)^2"),
                Edge(
                    ["b = 0", "R_star <= 1/2"],
                    "oo",
                    "half of the units never fail",
                    "Phi(room/sqrt(a*t)) > R_star",
                ),
            ],
        ),
        Function(
            "regulation_risk",
            "service.regulation_risk",
            {"risk": "Q_star", "periods": "n"},
            "The risk over so many regulation periods, each of which carries `risk`",
            formula="-expm1(n*log1p(-Q_star))",
            edges=[Edge(["Q_star = 0"], "0"), Edge(["Q_star = 1"], "1")],
        ),
        Function(
            "period_reliability",
            "service.period_reliability",
            {"reliability": "R_star", "periods": "n"},
            "The reliability that each period needs, for `reliability` over all of them",
            notes="The life at that reliability, by any law, is the regulation period.",
        ),
        Function(
            "joint_risk",
            "service.joint_risk",
            {"risk": "Q_1", "other_risk": "Q_2"},
            "The risk that either of two independent parameters has passed its limit",
            notes="For more parameters, apply it again to the answer.",
        ),
        Function(
            "wear_quantile",
            "service.wear_quantile",
            {"probability": "R_star", "time": "t", "drift": "b", "diffusion": "a"},
            "The level that the wear is below at `time`, with the given probability",
            edges=[Edge(["t = 0"], "0"), Edge(["b = 0"], "Phi_inv(R_star)*sqrt(a*t)")],
        ),
        Function(
            "fleet_quantile",
            "service.fleet_quantile",
            {"share": "p", "time": "t", **_LINES},
            "The level that the given share of the fleet is below at `time`",
        ),
        Function(
            "independent_risk",
            "tolerance.independent_risk",
            {"reading": "eta", "interval": "tau", "inspected_at": "t_1", **_LINES}
            | {"limit": "eta_gr"},
            "One unit's risk of being past the limit after `interval`, if units change rank",
            let={"widening": "geometric_mean(sigma_b*tau, 2*sigma_a + sigma_b*(2*t_1 + tau))"},
            formula="Phi(sign(eta_gr - m_a)*(eta + m_b*tau - eta_gr)/widening)",
            notes="""The unit's change is taken as independent of its past. The fleet then looks
just as it does when units keep their rank.""",
        ),
    ],
    sizes(_SIZED),
    sheet_sizes(_SIZED, "reliability risk other_risk probability share"),
    {**EXAMPLE, "reading": 5, "periods": 4, "other_risk": 0.02, "probability": 0.95, "share": 0.95}
    | {"interval": 20, "inspected_at": 45, "mean0": 0.5, "mean_rate": 0.1}
    | {"sd0": 0.1, "sd_rate": 0.01},
)
