"""From a random walk to the Fokker–Planck equation."""

from collections.abc import Callable

import sympy as sp

from ..formula.expression import ONE, Expr
from ..formula.sympy_bridge import from_sympy
from .board import Board
from .derivation import Derivation
from .tools import only

DIFFERENCE_EQUATION = "u(z, t + Delta_t) = (1 - P)*u(z, t) + P*u(z - Delta_z, t)"


def derive() -> Derivation:
    board = Board(
        "walk",
        title="From a random walk to the Fokker–Planck equation",
        question="Wear grows in small random jumps. What equation does its density obey?",
        picture="Watch a fleet of identical parts. In each short interval a part either wears by "
        "one small step or stays as it is. The parts drift toward more wear and, as some are "
        "luckier than others, they spread out.",
    )
    z = board.symbol("z", "real", "wear", "the wear: a parameter's deviation from nominal")
    t = board.symbol("t", "positive", "time", "the time in service")
    u = board.symbol("u(z, t)", "real", "1/wear", "the density of the wear at a given time")
    P = board.symbol("P", "(0, 1]", "1", "the chance of a jump in one interval")
    dz = board.symbol("Delta_z", "positive", "wear", "the size of a jump")
    dt = board.symbol("Delta_t", "positive", "time", "the length of an interval")

    premise = board.assume(
        "difference",
        "A part has wear `z` after an interval if it had that wear already and stayed, or had one "
        "step less and jumped. The papers go on with `P = 1`; we keep any `P`.",
        DIFFERENCE_EQUATION,
        labels="D3 D4 S6 S7 L3 L4",
    )
    board.show(
        "conserved",
        "Check: the chances of the ways to arrive add up to 1, so no part is lost or made.",
        "? = 1",
        _average(premise.right, lambda place: ONE),
        uses=["difference"],
    )
    after, before = board.read(premise.left, premise.right)

    after = after.series(dt, 0, 2).removeO().doit()
    board.show(
        "taylor_time",
        "Expand the left side to first order in `Delta_t`. What is left over vanishes faster than "
        "`Delta_t`.",
        "limit((? - ?)/Delta_t, Delta_t, 0) = 0",
        premise.left,
        after,
        uses=["difference"],
        theorems=["taylor"],
        labels="D5 S8 L5",
    )
    before = sp.expand(before.series(dz, 0, 3).removeO().doit())
    board.show(
        "taylor_wear",
        "Expand the right side to second order in `Delta_z`. What is left over vanishes faster "
        "than `Delta_z^2`.",
        "limit((? - ?)/Delta_z^2, Delta_z, 0) = 0",
        premise.right,
        before,
        uses=["difference"],
        theorems=["taylor"],
        labels="D6 S8 L5",
    )

    rate = sp.expand(only(sp.solve(after - before, u.diff(t)), "time derivative"))
    slope, curvature = u.diff(z), u.diff(z, 2)
    board.define(
        "drift",
        "Divided by `Delta_t`, the second expansion has two coefficients worth a name. The slope "
        "of `u(z, t)` enters with a minus, times the mean jump per unit of time: the drift.",
        "b = ?",
        sp.factor(-rate.coeff(slope)),
        meaning="the drift: the mean rate of wear",
        uses=["taylor_time", "taylor_wear"],
    )
    board.define(
        "diffusion",
        "The curvature enters with half the mean squared jump per unit of time. The papers call "
        "it the mean square of the rate of wear, which is the same but for a factor `Delta_t`.",
        "a = ?",
        sp.factor(2 * rate.coeff(curvature)),
        meaning="the diffusion: the rate at which the wear spreads",
        uses=["taylor_time", "taylor_wear"],
    )
    board.show("forward", "The wear grows on average.", "b > 0")
    board.show(
        "spreading",
        "It also spreads. These two signs are all that later lessons keep of the walk.",
        "a > 0",
    )
    b, a = board.read("b", "a", keep=["b", "a"])
    rate = sp.expand(rate - (b - board["b"]) * slope + (a - board["a"]) / 2 * curvature)
    board.show(
        "rearranged",
        "Subtract one expansion from the other and divide by `Delta_t`. The terms without a "
        "derivative cancel, and the walk enters only through `b` and `a`.",
        "(? - ?)/Delta_t = diff(u(z, t), t) - ?",
        after,
        before,
        rate,
        uses=["taylor_time", "taylor_wear"],
    )
    board.assume(
        "fokker_planck",
        "The truncation: drop both remainders, of order `Delta_t^2` and `Delta_z^3`, so that the "
        "two expansions are equal. This is an approximation, and all that follows is exact for "
        "this equation, not for the walk.",
        "diff(u(z, t), t) = ?",
        rate,
        uses=["conserved", "forward", "spreading", "rearranged"],
        labels="D7 S9 L6",
    )

    def jump(place: Expr) -> Expr:
        return from_sympy(z - board[place])

    board.define(
        "walk_variance",
        "How fast does the walk itself spread? Read each move and its chance from the first step. "
        "The variance of one move is its mean square less the square of its mean. Moves are "
        "independent, so each interval adds that much.",
        "v = (? - ?^2)/Delta_t",
        _average(premise.right, lambda place: jump(place) ** 2),
        _average(premise.right, jump),
        meaning="the rate at which the variance of the walk itself grows",
        uses=["difference"],
    )
    board.find(
        "variance_rate",
        "Multiply out: the walk spreads most when a jump is as likely as not.",
        "v = ?",
        sp.factor(board["v"]),
    )
    board.show(
        "excess_spread",
        "So the equation spreads the wear faster than the walk does. The excess comes from "
        "expanding time to first order but wear to second, and is negligible only for small `P`.",
        "a - v = ? > 0",
        sp.factor(board["(a - v)/b^2"]) * b**2,
    )
    board.show(
        "pure_shift",
        "At the papers' `P = 1` every part jumps every time, and the walk does not spread at all. "
        "So `a` is to be measured from data, not computed from the jumps.",
        "at(v, P, 1) = ?",
        board["v"].subs(P, 1),
        labels="D4 S7 L4",
    )
    return board.finish()


def _average(premise: Expr, quantity: Callable[[Expr], Expr]) -> Expr:
    """The premise weighs the density at each place that a part comes from; weigh this instead."""
    if premise.op == "call":
        return quantity(premise.args[0])
    return premise.with_args(*(_average(part, quantity) for part in premise.args))
