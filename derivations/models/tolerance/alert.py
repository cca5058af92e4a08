"""The alert level, and the interval to the next inspection."""

from ...formula.sympy_bridge import Value
from ..board import Board
from ..tools import gathered, integrate_gaussians, phi_argument, solve_for, standard_score, tidy
from .fleet import HAS_DIRECTION, MODEL, SPREADS

DESIGN_CONDITION = (
    "integral(phi(eta, t_1), eta, eta_dop, oo) = integral(phi(eta, t_1 + tau), eta, eta_gr, oo)"
)


def alert_level(board: Board) -> None:
    board.symbol("t_1", "nonnegative", "time", "the time of an inspection")
    tau = board.symbol("tau", "nonnegative", "time", "the interval to the next inspection")
    eta_dop = board.symbol("eta_dop", "real", "wear", "the alert level")
    condition = board.assume(
        "design",
        "The design rule: as many pumps are past the alert level now as will be past the limit at "
        "the next inspection. If the upper tails are equal, so are the lower ones, so the rule is "
        "the same for a falling parameter.",
        DESIGN_CONDITION,
        labels="P1",
    )
    now, later = (integrate_gaussians(side) for side in board.read(condition.left, condition.right))
    board.define(
        "alert_solved",
        "Two normal tails are equal only if their standard scores are. That is a linear equation.",
        "eta_dop = ?",
        _shortened(board, solve_for(phi_argument(now) - phi_argument(later), eta_dop), tau),
        uses=["design"],
        labels="P8",
    )
    board.show(
        "alert_level",
        "Check: put it back into the design rule.",
        "? = ?",
        *(condition.left, condition.right),
        uses=["design"],
        labels="P1 P8",
    )
    board.settle("eta_dop", "alert_level")
    board.show(
        "crossings",
        "The paper's (3) says the same: the pumps that cross the alert level between the two "
        "inspections are as many as lie between it and the limit at the second.",
        "integral(f(eta_dop, t), t, t_1, t_1 + tau)"
        " = k*integral(phi(eta, t_1 + tau), eta, eta_dop, eta_gr)",
        given=[HAS_DIRECTION],
        antiderivatives=[board["F(eta_dop, t)"]],
        labels="P3",
    )
    board.define(
        "lead",
        "The warning margin is the distance from the alert level to the limit.",
        "Delta_eta = eta_gr - eta_dop",
        meaning="the warning margin",
    )
    board.find(
        "margin",
        "It is zero for an interval of zero, and negative for a falling parameter.",
        "Delta_eta = ?",
        _shortened(board, board["Delta_eta"], board["sigma_b"]),
        labels="P9",
    )
    arguments = f"tau t_1 {MODEL}"
    board.result(
        "tolerance.alert_level", "Alert level", "eta_dop", arguments=arguments, step="alert_level"
    )
    board.result(
        "tolerance.margin", "Warning margin", "Delta_eta", arguments=arguments, step="margin"
    )


def next_interval(board: Board) -> None:
    eta, tau, sigma_b = board.read("eta", "tau", "sigma_b")
    board.define(
        "interval_solved",
        "Read the rule backward. After a reading `eta`, wait for the interval whose alert level "
        "is that reading.",
        "tau_next = ?",
        _shortened(board, solve_for(board["eta_dop"] - eta, tau), sigma_b),
        meaning="the interval to the next inspection, after a reading",
        uses=["alert_level"],
    )
    board.define(
        "speed",
        "Compare that with the speed of a pump that keeps its standard score.",
        "c = ?",
        _speed(board),
        meaning="the rate of change of a pump that keeps its place in the fleet",
        uses=["interval_solved"],
    )
    due = [HAS_DIRECTION, "k*(eta_gr - eta) >= 0", "k*c > 0"]
    board.show(
        "distance_over_speed",
        "So the interval is the distance to the limit over that speed. It is a real time if the "
        "reading is within the limit and is moving toward it.",
        "tau_next = (eta_gr - eta)/c >= 0",
        given=due,
    )
    board.show(
        "next_interval",
        "Check it against the design rule.",
        "F(eta, t_1) = F(eta_gr, t_1 + tau_next)",
        given=due,
        uses=["distance_over_speed"],
    )
    board.show(
        "never_due",
        "A reading within the limit that is not moving toward it stays short of the alert level, "
        "however long the interval.",
        "k*(eta_dop - eta) = sigma(t_1)/sigma(t_1 + tau)*(k*(eta_gr - eta) - k*c*tau) > 0",
        given=[HAS_DIRECTION, "k*(eta_gr - eta) > 0", "k*c <= 0"],
    )
    board.result(
        "tolerance.next_interval",
        "Interval to the next inspection",
        "tau_next",
        arguments=f"eta t_1 {MODEL}",
        step="next_interval",
    )


def _speed(board: Board) -> Value:
    eta, t, t_1, density = board.read("eta", "t", "t_1", "phi(eta, t)")
    score = standard_score(density, eta)
    speed = -score.diff(t) / score.diff(eta)
    return _shortened(board, speed.subs(t, t_1), board["sigma_b"])


def _shortened(board: Board, value: Value, by: Value) -> Value:
    return board.abbreviate(gathered(tidy(value), by), *SPREADS)
