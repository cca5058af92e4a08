"""What the pump paper's alert level does guarantee, and the assumption that it needs."""

import sympy as sp

from ..formula.sympy_bridge import Phi
from .board import Board
from .derivation import Derivation
from .tolerance.fleet import HAS_DIRECTION, MODEL, SPREADS
from .tools import (
    both_ways,
    integrate_gaussians,
    phi_argument,
    solve_for,
    standard_score,
    tidy,
)


def derive(tolerance: Derivation) -> Derivation:
    board = Board(
        "guarantee",
        title="What the alert level guarantees",
        question="A pump reads short of the alert level. Is it safe until the next inspection?",
        picture="The design rule counts pumps, but does not name them. If every pump keeps its "
        "place in the fleet, like runners who never overtake, the pumps that raise the alert are "
        "the very ones that will fail. If pumps overtake each other, the counts still agree, but "
        "they are counts of different pumps.",
        after=[tolerance],
    )
    board.show(
        "fleet",
        "With no further assumption, (8) makes two shares of the fleet equal: those past the "
        "alert level now, and those past the limit at the next inspection.",
        "F(eta_dop, t_1) = Q(t_1 + tau)",
        labels="P8",
    )
    _rank_order(board)
    _independent_increments(board)
    return board.finish()


def _rank_order(board: Board) -> None:
    t, t_1 = board.read("t", "t_1")
    board.symbol("s", "nonnegative", "time", "a time since the inspection")
    X = board.symbol("X(t)", "real", "wear", "the parameter of the pump that was read")
    rank = board.assume(
        "rank_order",
        "To speak of one pump, assume that pumps keep their rank order: the share of the fleet "
        "that is ahead of a pump never changes. The paper does not state this.",
        "F(X(t), t) = F(eta, t_1)",
    )
    k, then, now = board.read("k", rank.left, rank.right, keep=["k"])
    path = solve_for(sp.cancel((phi_argument(then) - phi_argument(now)) / k), X)
    board.define(
        "path",
        "Equal shares have equal standard scores. So one reading fixes the pump's whole future, "
        "and that is a straight line.",
        "X(t) = ? + ?*(t - t_1)",
        tidy(path.subs(t, t_1)),
        board.read("c", keep=["c"])[0] * tidy(path.diff(t) / board["c"]),
        uses=["rank_order"],
    )
    board.show(
        "path_keeps_rank",
        "Check it against the assumption.",
        "? = ?",
        *(rank.left, rank.right),
    )
    board.settle("X", "path_keeps_rank")
    stretch = board.abbreviate(tidy(board["(eta_gr - X(t_1 + tau))/(eta_dop - eta)"]), *SPREADS)
    board.show(
        "distance_kept",
        "Its distance from the limit at the next inspection is its distance from the alert level "
        "now, times a positive factor.",
        "eta_gr - X(t_1 + tau) = ?*(eta_dop - eta)",
        stretch,
    )
    weight = tidy(board["(X(t_1 + s) - eta)/(X(t_1 + tau) - eta)"])
    board.show(
        "in_between",
        "In between, its distance from the limit is a weighted mean of those at the two ends.",
        "eta_gr - X(t_1 + s) = ?*(eta_gr - eta) + ?*(eta_gr - X(t_1 + tau))",
        *(tidy(1 - weight), weight),
        given=["tau > 0"],
    )
    board.show(
        "guarantee",
        "The guarantee: a pump that reads short of both the alert level and the limit stays "
        "within the limit for the whole interval. Its path is straight, and is within the limit "
        "at both ends.",
        "k*(eta_gr - X(t_1 + s)) >= 0",
        given=["k*(eta_gr - eta) >= 0", "k*(eta_dop - eta) >= 0", "s <= tau", "tau > 0"],
        uses=["distance_kept", "in_between"],
        labels="P8",
    )
    board.show(
        "no_false_alarm",
        "Nor is any alert false: a pump that reads past the alert level will be past the limit.",
        "k*(eta_gr - X(t_1 + tau)) < 0",
        given=["k*(eta_dop - eta) < 0"],
        uses=["distance_kept"],
    )


def _independent_increments(board: Board) -> None:
    board.symbol("y", "real", "wear", "a change of the parameter over the interval")
    spreading = [HAS_DIRECTION, "sigma_b > 0", "tau > 0"]
    board.define(
        "added_variance",
        "Now suppose instead that a pump's next change is independent of its past, as in the "
        "diffusion model. Variances then add, so the change has this variance.",
        "V = sigma(t_1 + tau)^2 - sigma(t_1)^2",
        meaning="the variance of a pump's change over the interval",
        theorems=["normal_sum"],
    )
    board.find(
        "variance_factored",
        "It is positive only if the fleet does spread.",
        "V = ?",
        tidy(board["V"]),
    )
    board.define(
        "independent",
        "The change is normal, and its mean is that of the fleet.",
        "g(y) = 1/sqrt(2*pi*V)*exp(-((y - (m(t_1 + tau) - m(t_1)))^2/(2*V)))",
        meaning="the density of a pump's change over the interval",
        assumed=True,
    )
    board.show(
        "same_fleet",
        "This gives exactly the same fleet at the next inspection. So no survey of the fleet can "
        "tell the two suppositions apart; only following single pumps can.",
        "integral(phi(eta - y, t_1)*g(y), y, -oo, oo) = phi(eta, t_1 + tau)",
        given=spreading[1:],
    )
    board.define(
        "own_risk",
        "The risk of the pump that was read is the chance that its change carries it past the "
        "limit.",
        "Q_ind = integral(g(eta_gr - eta + k*x), x, 0, oo)",
        meaning="one pump's risk of being past the limit at the next inspection",
        uses=["same_fleet"],
    )
    k, V, risk = board.read("k", "V", "Q_ind", keep=["k", "V"])
    positive = sp.Symbol(V.name, positive=True)
    risk = risk.subs(V, positive)
    score = both_ways(k, lambda way: phi_argument(integrate_gaussians(risk.subs(k, way))))
    board.find(
        "independent_risk",
        "In standard scores it is again a normal tail.",
        "Q_ind = ?",
        Phi(score),
        given=spreading,
    )

    eta, t, t_1, tau = board.read("eta", "t", "t_1", "tau")
    alert = board.read("eta_dop", keep=["k"])[0]
    at_alert = tidy(score.subs(eta, alert))
    limit_score = standard_score(board["phi(eta, t)"], eta).subs(eta, board["eta_gr"])
    board.define(
        "limit_score",
        "Measure the limit in standard deviations of the fleet at the next inspection.",
        "w = ?",
        k * board.abbreviate(limit_score.subs(t, t_1 + tau), *SPREADS),
        meaning="the standard score of the limit at the next inspection",
    )
    w = board.read("w", keep=["w"])[0]
    at_alert = tidy(at_alert / board.read("w", keep=["k"])[0]) * w
    board.show(
        "risk_at_alert",
        "For a pump that reads exactly the alert level, rank order promised no risk at all. With "
        "independent changes there is one.",
        "at(Q_ind, eta, eta_dop) = ? > 0",
        Phi(at_alert),
        given=spreading,
    )
    board.show(
        "short_intervals",
        "Inspecting more often does not remove it. The alert level moves up to the limit as the "
        "interval shrinks, and such a pump's risk tends to one half.",
        "limit(?, tau, 0) = ?",
        Phi(at_alert),
        Phi(sp.limit(at_alert.subs(positive, board["V"]), tau, 0)),
        given=spreading[:2],
        uses=["risk_at_alert"],
    )
    board.result(
        "tolerance.independent_risk",
        "One pump's risk over an interval, if its changes are independent",
        "Q_ind",
        arguments=f"eta tau t_1 {MODEL}",
        step="independent_risk",
    )
