"""Normal forms of the functions that are known by a recurrence, special values and bounds."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from ....formula.expression import Expr, apply, number
from ....formula.operations import FUNCTIONS, OPERATIONS
from .ring import ANY, NULL, SIGNS_OF, Atom, Quotient, Ring, Signs
from .signs import SignReasoner

_LARGEST_SHIFT = 200


class SpecialFunctions:
    def __init__(self, ring: Ring, signs: SignReasoner, normal: Callable[[Expr], Quotient]) -> None:
        self._ring, self._signs, self._normal = ring, signs, normal
        self._known: dict[str, list[tuple[list[Quotient], Quotient]]] = {}

    def value(self, name: str, values: list[Quotient]) -> Quotient:
        function, args = FUNCTIONS[name], [value.expression() for value in values]
        if function.values:
            # With a recurrence, the value at one first argument gives those whole steps away.
            first = values[0].rational
            shift = math.ceil(first) - 1 if function.step and first is not None else 0
            start = args[0] if not shift else number((first or Fraction(0)) - shift)
            if abs(shift) <= _LARGEST_SHIFT and (exact := function.values(start, *args[1:])):
                return self._moved(name, [start, *args[1:]], self._normal(exact), shift)
        if found := self._near(name, values):
            known, result, steps = found
            return self._moved(name, [each.expression() for each in known], result, steps)
        for formula in function.kin(*args) if function.kin and self._known[name] else ():
            others = (list(map(self._normal, n.args)) for n in formula.walk() if n.op == name)
            if all(self._near(name, each) for each in others) and self._is_defined(formula):
                return self._normal(formula)
        self._known[name].append((values, self._atom(name, args)))
        return self._known[name][-1][1]

    def _near(
        self, name: str, values: list[Quotient]
    ) -> tuple[list[Quotient], Quotient, int] | None:
        """Known arguments that lie whole steps away, the value there, and the number of steps."""
        reach = _LARGEST_SHIFT if FUNCTIONS[name].step else 0
        for known, result in self._known.setdefault(name, []):
            apart, *others = (mine - its for mine, its in zip(values, known, strict=True))
            steps = apart.rational
            is_near = steps is not None and steps.denominator == 1 and abs(steps) <= reach
            if is_near and all(each.is_zero for each in others):
                return known, result, int(steps or 0)
        return None

    def _is_defined(self, formula: Expr) -> bool:
        nodes = reversed([node for node in formula.walk() if node.op in OPERATIONS])
        return all(self._meets(node) for node in nodes)

    def _meets(self, node: Expr) -> bool:
        needs = OPERATIONS[node.op].needs(*node.args)
        return all(self._signs.of(self._normal(each.gap)) <= SIGNS_OF[each.op] for each in needs)

    def _moved(self, name: str, args: list[Expr], result: Quotient, shift: int) -> Quotient:
        """From the value at `args`, that with the first of them moved by whole steps."""
        step = FUNCTIONS[name].step
        for place in range(shift) if shift > 0 else range(-1, shift - 1, -1):
            assert step
            factor, term = map(self._normal, step(args[0] + place, *args[1:]))
            result = result * factor + term if shift > 0 else (result - term) / factor
        return result

    def _atom(self, name: str, args: list[Expr]) -> Quotient:
        function = FUNCTIONS[name]
        # A goal keeps within the domain, but what is given may go beyond it.
        is_inside = not function.continues or self._meets(apply(name, *args))
        facts = function.bounds(*args) if function.bounds and is_inside else []

        def bounds() -> list[tuple[Quotient, Signs]]:
            return [
                (
                    self._normal(bound),
                    SIGNS_OF[side] if isinstance(side, str) else self._signs.of(self._normal(side)),
                )
                for side, bound in facts
            ]

        signs = ANY - NULL if function.never_zero else ANY
        for side, bound in facts:
            signs &= SIGNS_OF[side] if isinstance(side, str) and bound == number(0) else ANY
        return self._ring.new(Atom(apply(name, *args), signs, function.whole, bounds))
