"""A script being written: its lines, its atoms, and the equations that `field` may use."""

from __future__ import annotations

import re
from copy import copy
from functools import reduce
from itertools import count
from operator import add, mul
from textwrap import indent
from typing import Self, TypeVar

from ....formula.expression import ONE, Expr, number
from .values import ATOMS, MOST_ATOMS, Factor, Poly, Value, common_part, degrees, monomials

Item = TypeVar("Item")

_NAME = re.compile(r"\b(?:fact|atom)\d+\b")


class Stuck(Exception):
    """No script was found. The message says for which part."""


class Split(Stuck):
    """A script needs the sign of a formula, so the proof must start again with three cases."""

    def __init__(self, formula: Expr) -> None:
        super().__init__("too many cases")
        self.formula = formula


class Shared(dict[Expr, Item]):
    """A table that a block under a binder writes to as well."""


class Ledger:
    def __init__(self, numbers: count[int]) -> None:
        self._numbers = numbers
        self._lines: list[tuple[tuple[str, ...], str]] = []
        self.atoms: list[tuple[str, Expr]] = []  # each one's name in Coq, and what it stands for
        self.rules: dict[str, Poly] = {}  # by the fact that rewrites this zero's leading term
        self.divisors: dict[Factor, str] = {}  # with the fact that each is not zero

    def inner(self) -> Self:
        """For a block under a binder. It knows all that is known here, and gives nothing back."""
        other = copy(self)
        for name, held in vars(self).items():
            if type(held) in (list, dict, set):
                setattr(other, name, copy(held))
        other._lines = []
        return other

    def name(self, kind: str = "fact") -> str:
        return f"{kind}{next(self._numbers)}"

    def write(self, line: str, *defined: str) -> None:
        self._lines.append((defined, line))

    def show(self, statement: str, tactic: str) -> str:
        name = self.name()
        self.write(f"assert ({name} : {statement}) by ({tactic}).", name)
        return name

    def show_by(self, statement: str, proof: str) -> str:
        """The proof is typed by itself first, which spares Coq a search for its arguments."""
        return self.show(statement, f"let proof := constr:({proof}) in exact proof")

    def show_in(self, statement: str, block: str) -> str:
        name = self.name()
        self.write(f"assert ({name} : {statement}).\n{braced(block)}", name)
        return name

    def block(self, ending: str) -> str:
        """The lines that the ending needs, and then the ending."""
        kept, needed = [ending], set(_NAME.findall(ending))
        for defined, line in reversed(self._lines):
            if needed.intersection(defined):
                kept.append(line)
                needed.update(_NAME.findall(line))
        return "\n".join(reversed(kept))

    @property
    def algebra(self) -> str:
        """The tactic for an identity between quotients of atoms."""
        rules = f" [{' '.join(self.rules)}]" if self.rules else ""
        return f"field{rules}; nonzero ({', '.join(['I', *self.divisors.values()])})"

    def new_atom(self, name: str, meaning: Expr) -> Factor:
        if len(self.atoms) == MOST_ATOMS:
            raise Stuck("too many different parts")
        self.atoms.append((name, meaning))
        return Factor.of(ATOMS[len(self.atoms) - 1])

    def reduced(self, poly: Poly) -> Poly:
        while True:
            before = poly
            for rule in reversed(self.rules.values()):
                poly %= rule
            if poly == before:
                return poly

    def factored(self, poly: Poly) -> Value:
        return Value.of(self.reduced(poly))

    def sum(self, *values: Value) -> Value:
        shared = common_part([value for value in values if value.coefficient])
        parts = [(value * shared**-1).poly for value in values]
        return self.factored(reduce(add, parts, ATOMS[0] * 0)) * shared

    def spelled(self, poly: Poly) -> str:
        text = re.sub(r"v(\d+)", lambda found: self.atoms[int(found[1])][0], str(poly))
        return text if re.fullmatch(r"[\w']+", text) else f"({text})"

    def text(self, value: Value) -> str:
        """`SignFinder.of_factors` follows this shape."""
        above, below = value.coefficient.as_integer_ratio()
        parts = [] if (above, below) == (1, 1) and value.factors else [f"({above})"]
        parts += [f"/ {below}"] * (below > 1)
        for factor, n in value.factors:
            power = self.spelled(factor.poly) + (f" ^ {abs(n)}" if abs(n) > 1 else "")
            parts.append(power if n > 0 else f"/ {power}")
        return f"({' * '.join(parts)})"

    def meaning(self, value: Value) -> Expr:
        """A formula with this value, in the claim's own terms."""

        def product(coefficient: Expr, powers: list[tuple[Expr, int]]) -> Expr:
            above = [base**n if n > 1 else base for base, n in powers if n > 0]
            result = reduce(mul, above if above and coefficient == ONE else [coefficient, *above])
            for base, n in powers:
                result = result / (base**-n if n < -1 else base) if n < 0 else result
            return result

        def written(poly: Poly) -> Expr:
            terms = (
                product(number(c), [(self.atoms[i][1], n) for i, n in degrees(monomial).items()])
                for c, monomial in monomials(poly)
            )
            return reduce(add, terms)

        return product(number(value.coefficient), [(written(f.poly), n) for f, n in value.factors])


def braced(block: str) -> str:
    return "{ " + indent(block, "  ")[2:] + " }"
