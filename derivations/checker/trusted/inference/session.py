"""Apply rules to goals as a plan says, and record each step.

A rule is a function of a goal and an instance. It works out its own subgoals and side conditions,
and raises `OutOfReach` unless all of them are met. The plan only says which rule to try.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from ....formula.claim import Relation
from ....formula.expression import Expr
from ..algebra.signs import Pruner
from ..calculus import OutOfReach
from ..proof import Step

Rules = Mapping[type, Mapping[str, Callable[..., Expr | None]]]


class Goal(Protocol):
    @property
    def subject(self) -> Relation | Expr: ...

    @property
    def assuming(self) -> tuple[Relation, ...]: ...


class Nowhere(Exception):
    """A formula has a value at no point that the facts allow."""


@dataclass
class _Frame:
    planned: Sequence[Step] = ()
    taken: set[int] = field(default_factory=set)
    conditions: dict[Any, Step] = field(default_factory=dict)
    premises: list[Step] = field(default_factory=list)


class Session:
    def __init__(self, rules: Rules, pruner: Pruner | None, plan: Sequence[Step] = ()) -> None:
        self.pruner = pruner
        self._rules = rules
        self._frames = [_Frame(plan)]

    @property
    def last(self) -> Step:
        return self._frames[-1].premises[-1]

    def solve(self, goal: Goal) -> Expr | None:
        """Show a goal by the step that the plan has for it. A search overrides this."""
        frame, key = self._frames[-1], (goal.subject, goal.assuming)
        steps = [(i, s) for i, s in enumerate(frame.planned) if s.rule in self._rules[type(goal)]]
        same = [(i, s) for i, s in steps if (s.subject, s.assuming) == key]
        # A normal form may be spelled otherwise than in the search, so any step may be tried.
        ranked = sorted(same, key=lambda each: each[0] in frame.taken)
        for place, step in ranked or [(i, s) for i, s in steps if i not in frame.taken][:1]:
            frame.taken.add(place)
            return self.apply(step.rule, goal, *step.instance, plan=step)
        raise OutOfReach("the plan has no step for this")

    def value(self, goal: Goal) -> Expr:
        found = self.solve(goal)
        assert found is not None
        return found

    def meet(self, goal: Goal) -> None:
        """Show a side condition by steps of its own."""
        self.solve(goal)
        self.note(self._frames[-1].premises.pop())

    def note(self, step: Step) -> None:
        """Record how a side condition was met."""
        self._frames[-1].conditions.setdefault(step.subject, step)

    def apply(
        self, rule: str, goal: Goal, *instance: Expr, plan: Step | None = None
    ) -> Expr | None:
        frame = _Frame((*plan.premises, *plan.conditions) if plan else ())

        def record(value: Expr | None) -> None:
            parts = tuple(frame.conditions.values()), tuple(frame.premises)
            step = Step(rule, goal.subject, value, goal.assuming, instance, *parts)
            self._frames[-2].premises.append(step)

        self._frames.append(frame)
        try:
            value = self._rules[type(goal)][rule](goal, *instance)
        except Nowhere:
            record(None)
            raise
        else:
            record(value)
            return value
        finally:
            self._frames.pop()
