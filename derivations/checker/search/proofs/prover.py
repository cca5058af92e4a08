"""Find a plan for a proof, by trying the trusted rules with one guess after another."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ....formula.expression import Expr
from ...trusted.algebra.normal import NeedsCases
from ...trusted.calculus import OutOfReach
from ...trusted.check import RULES
from ...trusted.inference.session import Goal, Session
from .mixed_signs import MixedSigns

Move = tuple[str, *tuple[Expr, ...]]  # a rule, and its instance
Tactic = Callable[[Any, "Prover"], Expr | None]
_MOST_CASES = 120


class Prover(Session):
    """A session that has no plan, and asks the tactic for each kind of goal instead."""

    def __init__(self, tactics: dict[type, Tactic], hints: tuple[Expr, ...]) -> None:
        super().__init__(RULES, MixedSigns)
        self.hints = hints  # antiderivatives, in terms of the written variable
        self.variable = ""  # that of the innermost integral
        self.cases_left, self.depth = _MOST_CASES, 0
        self._tactics = self._usual = tactics

    def solve(self, goal: Goal) -> Expr | None:
        return self._tactics[type(goal)](goal, self)

    def meet(self, goal: Goal) -> None:
        with self.changed(cases_left=_MOST_CASES, depth=1, _tactics=self._usual):
            super().meet(goal)

    @contextmanager
    def changed(self, **state: object) -> Iterator[None]:
        before = {name: getattr(self, name) for name in state}
        vars(self).update(state)
        try:
            yield
        finally:
            vars(self).update(before)

    def using(self, kind: type, tactic: Tactic) -> Any:
        """Within this, goals of one kind go to another tactic."""
        return self.changed(_tactics={**self._tactics, kind: tactic})

    def first(self, goal: Goal, moves: Iterable[Move]) -> Expr | None:
        """Apply the first move that works. Failing that, ask for the first cases that were."""
        obstacle = OutOfReach("no rule applies")
        with suppress(OutOfReach):
            for rule, *instance in moves:
                try:
                    return self.apply(rule, goal, *instance)
                except NeedsCases as cases:
                    obstacle = obstacle if isinstance(obstacle, NeedsCases) else cases
                except OutOfReach:
                    continue
        raise obstacle
