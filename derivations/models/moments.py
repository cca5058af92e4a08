"""What the papers' lifetime law is: the Birnbaum–Saunders distribution, with its moments."""

import sympy as sp

from ..formula.sympy_bridge import Value
from .board import Board
from .derivation import Derivation
from .tools import between, lifetime_antiderivative, match_coefficients, phi_argument, tidy

BIRNBAUM_SAUNDERS = "F(t) = Phi((sqrt(t/beta) - sqrt(beta/t))/alpha)"


def derive(life: Derivation) -> Derivation:
    board = Board(
        "moments",
        title="The papers' law is the Birnbaum–Saunders distribution",
        question="Is `f(t)` a known distribution, and what are its mean and variance?",
        picture="Birnbaum and Saunders asked in 1969 when a fatigue crack, growing by many small "
        "random steps, would be found past a critical length. It is the same question in other "
        "words, and so all that is known of their law applies here.",
        after=[life],
    )
    t = board["t"]
    alpha = board.symbol("alpha", "positive", "1", "the shape of the Birnbaum–Saunders law")
    beta = board.symbol("beta", "positive", "time", "its scale, which is also its median")

    board.define(
        "textbook",
        "The Birnbaum–Saunders distribution function, as the textbooks give it.",
        BIRNBAUM_SAUNDERS,
        meaning="the Birnbaum–Saunders distribution function",
    )
    mismatch = phi_argument(board["F(t)"]) - phi_argument(board["Q(t)"])
    found = match_coefficients(sp.expand(mismatch * sp.sqrt(t)), t, [alpha, beta])
    board.define(
        "shape",
        "Compare with the risk `Q(t)`. Inside the normal distribution function both have a term "
        "in `sqrt(t)` and one in `1/sqrt(t)`. Matching the two gives the shape.",
        "alpha = ?",
        found[alpha],
        uses=["reliability.unreliability"],
    )
    board.define(
        "scale",
        "It also gives the scale: the time at which the mean wear reaches the limit.",
        "beta = ?",
        found[beta],
        uses=["reliability.unreliability"],
    )
    board.show("same_law", "With these, the two laws are the same.", "Q(t) = F(t)")
    board.show(
        "birnbaum_saunders",
        "So the papers' `f(t)` is the Birnbaum–Saunders density.",
        "f(t) = diff(F(t), t)",
        uses=["same_law"],
        labels="D20 S21 L17",
    )
    board.show("median", "Half of the parts have failed by the time `beta`.", "Q(beta) = 1/2")

    mean_and_variance(board, "f(t)", "", law="wiener", mass="reliability.mass")
    board.show(
        "mean_after_median",
        "The law has a long tail to the right, so its mean lies beyond its median.",
        "mu - beta = ? > 0",
        tidy(board["mu - beta"]),
    )
    return board.finish()


def mean_and_variance(board: Board, density: str, mark: str, *, law: str, mass: str) -> None:
    """Write out the mean and the variance of a lifetime law. `mark` ends their names."""
    t = board["t"]
    mu, V = f"mu{mark}", f"V{mark}"
    antiderivatives = [lifetime_antiderivative(board[density], t, power) for power in range(3)]
    moments: list[Value] = [tidy(between(F, t, 0, sp.oo)) for F in antiderivatives]

    board.define(
        "mean_life",
        "The mean life weighs each time by its density.",
        f"{mu} = integral(t*{density}, t, 0, oo)",
        meaning="the mean life",
        uses=[mass],
    )
    board.find(
        "mean",
        "The exponent can be completed to a square in two ways. Try as the antiderivative a "
        "normal distribution function of each, plus a multiple of the exponential, and match the "
        "coefficients. Then take the values at the two ends.",
        f"{mu} = ?",
        sp.expand(moments[1]),
        antiderivatives=[antiderivatives[1]],
    )
    board.define(
        "life_variance",
        "The variance is the mean square less the square of the mean.",
        f"{V} = integral(t^2*{density}, t, 0, oo) - {mu}^2",
        meaning="the variance of the life",
    )
    board.find(
        "variance",
        "The same trial form, with one more power of `t`, gives the mean square.",
        f"{V} = ? - {mu}^2 = ?",
        sp.expand(moments[2]),
        sp.expand(moments[2] - moments[1] ** 2),
        antiderivatives=[antiderivatives[2]],
    )
    board.result(f"{law}.mean", "Mean life", mu, arguments="b a z_d", step="mean")
    board.result(f"{law}.variance", "Variance of the life", V, arguments="b a z_d", step="variance")
