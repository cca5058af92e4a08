"""Tactics for an inequality by calculus: which variable, where to cut, and from which end."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from ....formula.expression import BINDERS, ONE, Expr, symbol
from ...trusted.calculus import OutOfReach
from ...trusted.inference.goals import Between, Holds
from .prover import Move, Prover
from .shapes import turning_points

_DEPTHS = (1, 4)  # how many derivatives may be taken
_EFFORT = 250
_SIGNS = {"<": [-ONE], "<=": [-ONE], "!=": [ONE, -ONE]}


def by_monotonicity(goal: Holds, prover: Prover) -> None:
    goal = replace(goal, context=replace(goal.context, effort=_EFFORT))
    if not goal.subject.gap.has(*BINDERS) and _is_defined_throughout(goal):
        for sign in _SIGNS.get(goal.subject.op, [ONE]):
            for depth in _DEPTHS:
                for name in sorted(goal.subject.free_symbols):
                    with suppress(OutOfReach):
                        return _Search().along(goal, prover, symbol(name), sign, depth)
    raise OutOfReach("no derivative was found to keep one sign")


def _is_defined_throughout(goal: Holds) -> bool:
    with suppress(OutOfReach):
        goal.context.insist_defined(goal.subject.gap)
        return True
    return False


@dataclass
class _Search:
    attempts: int = 24

    def along(self, goal: Holds, prover: Prover, x: Expr, sign: Expr, depth: int) -> None:
        context, gap = goal.context, goal.subject.gap
        value = context.normal(gap)
        if {1, -1} <= context.normal.signs.seen(value.above * value.below):
            raise OutOfReach("it seems to change sign")
        moves: list[Move] = [("intervals", x, sign)]
        moves += [("intervals", x, sign, cut) for cut in turning_points(gap, x.name, context)]
        with prover.using(Between, partial(self._from_an_end, depth)):
            prover.first(goal, moves)

    def _from_an_end(self, depth: int, goal: Between, prover: Prover) -> None:
        self.attempts -= 1
        if self.attempts < 0:
            raise OutOfReach("too many attempts")
        x = goal.context.with_variable(goal.x)[1]
        with prover.using(Holds, partial(self._slope, x, depth)):
            prover.first(goal, [("monotonicity", ONE), ("monotonicity", -ONE)])

    def _slope(self, x: Expr, depth: int, goal: Holds, prover: Prover) -> None:
        with suppress(OutOfReach):
            prover.apply("signs", goal)
            return None
        if goal.subject.op == "=" or depth == 1:
            raise OutOfReach("the slope's sign is not known")
        return self.along(goal, prover, x, ONE, depth - 1)
