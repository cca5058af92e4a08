"""The service life at a required reliability, with the root chosen by proof."""

import sympy as sp

from ..formula.sympy_bridge import Phi_inv, Value
from .board import Board
from .derivation import Derivation
from .tools import phi_argument, quadratic_formula, solve_for, tidy


def derive(reliability: Derivation) -> Derivation:
    board = Board(
        "life",
        title="The service life",
        question="How long may a part stay in service, if its reliability must not fall below a "
        "required level?",
        picture="A required reliability is a safety margin, counted in standard deviations "
        "between the mean wear and the limit. The mean advances and the deviation grows. The life "
        "ends when the margin no longer fits.",
        after=[reliability],
    )
    t, w = board.read("t", "w(t)")
    gamma = board.symbol("gamma", "real", "1", "the required margin, in standard deviations")
    x = board.symbol("x", "positive", "time^(1/2)", "the square root of a time")
    board.symbol("R_star", "(0, 1)", "1", "the required reliability")
    board.symbol("Q_star", "(0, 1)", "1", "the acceptable risk")

    quadratic, denominator = sp.fraction(sp.together(gamma - w.subs(t, x**2)))
    coefficients = sp.Poly(quadratic, x).all_coeffs()
    board.show(
        "quadratic",
        "The reliability depends on time only through the score `w(t)`, so solve `w(t) = gamma`. "
        "In terms of `x = sqrt(t)` that is a quadratic equation, and nothing has to be squared.",
        "(gamma - w(x^2))*? = ?*x^2 + ?*x + ?",
        denominator,
        *coefficients,
        labels="S33 S34 L29",
    )
    upper, lower = quadratic_formula(*coefficients)
    for id, why, name, root in (
        ("upper", "The quadratic formula gives the larger root.", "x_1", upper),
        ("lower", "It gives the smaller root too.", "x_2", lower),
    ):
        board.define(id, why, f"{name} = ?", root, meaning=f"the {id} root", uses=["quadratic"])
    board.show(
        "roots",
        "Check: these are the roots, and there are no more.",
        "?*x^2 + ?*x + ? = ?*(x - x_1)*(x - x_2)",
        *coefficients,
        coefficients[0],
        uses=["quadratic"],
    )
    board.show(
        "opposite_signs",
        "Their product is negative, whatever the margin.",
        "x_1*x_2 = ? < 0",
        tidy(sp.expand(upper * lower)),
    )
    board.show(
        "root_chosen",
        "So exactly one of them is positive, and only that one can be the square root of a time.",
        "x_2 < 0 < x_1",
        uses=["roots", "opposite_signs"],
    )
    board.define(
        "life",
        "The life is the square of that root.",
        "T = x_1^2",
        meaning="the service life",
        uses=["root_chosen"],
    )
    board.find(
        "closed_form",
        "Written out, it is one formula for margins of either sign.",
        "T = ?",
        tidy(upper**2),
    )
    board.show("margin_met", "Check: at that time the margin is just met.", "w(T) = gamma")

    squared = sp.Poly(sp.numer(sp.together(w**2 - gamma**2)), t).all_coeffs()
    late, early = quadratic_formula(*squared)
    board.show(
        "papers_root",
        "The papers square both sides instead, which loses the sign of `gamma`, and take the "
        "smaller root. That is right for a reliability of one half or more.",
        "T = ?",
        early,
        given=["gamma >= 0"],
        labels="S35 L30",
    )
    board.show(
        "other_root",
        "Below one half the life is the other root.",
        "T = ?",
        late,
        given=["gamma <= 0"],
    )

    board.define(
        "margin",
        "The margin that a reliability requires is its normal quantile.",
        "gamma = ?",
        _margin(board, "R(t)", "R_star"),
        uses=["reliability.by_wear"],
    )
    board.show(
        "only_once",
        "The reliability falls all the time. So it meets the requirement at one time only, and "
        "exceeds it at every earlier time.",
        "diff(R(t), t) = -f(t) < 0",
    )
    board.show(
        "reliability_met",
        "Put the life back into the integral that defines the reliability. It holds for every "
        "requirement between 0 and 1.",
        "integral(u(z, T), z, -oo, z_d) = R(T) = R_star",
        uses=["margin_met", "only_once"],
        labels="D11 D32",
    )
    board.settle("T", "reliability_met")
    board.result(
        "wiener.life", "Service life", "T", arguments="R_star b a z_d", step="reliability_met"
    )

    board.define(
        "life_at_risk",
        "A tiny risk is better given as itself than as a reliability of nearly 1. By the symmetry "
        "of the bell curve, only the sign of the quantile changes.",
        "T_Q = ?",
        tidy(upper**2).subs(gamma, _margin(board, "Q(t)", "Q_star")),
        meaning="the service life at an acceptable risk",
        uses=["root_chosen", "reliability.unreliability"],
    )
    board.show(
        "risk_met",
        "Check it against the integral that defines the risk.",
        "integral(u(z, T_Q), z, z_d, oo) = Q(T_Q) = Q_star",
        uses=["only_once"],
    )
    board.result(
        "wiener.life_at_risk",
        "Service life at a given risk",
        "T_Q",
        arguments="Q_star b a z_d",
        step="risk_met",
    )
    return board.finish()


def _margin(board: Board, probability: str, required: str) -> Value:
    """The value of the score `w(t)` at which a probability is the required one."""
    score = sp.Dummy("score")
    argument = tidy(phi_argument(board[probability]) / board["w(t)"]) * score
    return solve_for(argument - Phi_inv(board[required]), score)
