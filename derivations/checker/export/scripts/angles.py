"""Sines and cosines, as polynomials in those of a few basic angles."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import gcd, lcm

from ....formula.expression import ONE, PI, ZERO, Expr, apply
from ..printer import atom, term
from .formulas import Formulas
from .ledger import Shared, Stuck
from .values import NOUGHT, UNIT, Value, monomials

_HIGHEST_MULTIPLE = 24
_PARTS_OF_PI = {
    2: (ZERO, ONE),
    4: (1 / apply("sqrt", 2), 1 / apply("sqrt", 2)),
    6: (apply("sqrt", 3) / 2, ONE / 2),
}


class Finer(Exception):
    """A basic angle was chosen too large. `Angles.units` has a better one for the next attempt."""


@dataclass(frozen=True)
class Angle:
    size: Value
    cos: Value
    sin: Value
    proof: str  # of `angle size cos sin`, with the text of each value


class Angles(Formulas):
    def __init__(self, numbers: count[int], units: Shared[Fraction]) -> None:
        super().__init__(numbers)
        self.units = units  # of each kind of angle; they last from one attempt to the next
        self._basic: dict[Value, Angle] = {}

    def wave(self, node: Expr) -> tuple[Value, str]:
        size = self.value(node.args[0])
        below = Value(UNIT.coefficient, tuple((f, n) for f, n in size.factors if n < 0))
        total = Angle(NOUGHT, UNIT, NOUGHT, "angle_0")
        for weight, monomial in monomials(self.reduced((size * below**-1).poly)):
            basic, times = self._multiple(Value.of(monomial) * below, weight)
            if abs(times) > _HIGHEST_MULTIPLE:
                raise Stuck("a high multiple of an angle")
            if times < 0:
                proof = f"(angle_opposite {basic.proof})"
                basic = self._tidied(basic.size * -1, basic.cos, basic.sin * -1, proof)
            for _ in range(abs(times)):
                total = self._added(total, basic) if total.size != NOUGHT else basic
        value = total.cos if node.op == "cos" else total.sin
        equation = self.show(
            f"{term(node.args[0])} = {self.text(total.size)}",
            f"apply (eq_trans {self.equation(node.args[0])}); {self.algebra}",
        )
        proof = f"({node.op}_is {equation} {total.proof})"
        return value, self.show_by(f"{term(node)} = {self.text(value)}", proof)

    def _multiple(self, part: Value, weight: Fraction) -> tuple[Angle, int]:
        meaning = self.meaning(part)
        if meaning == PI and (share := lcm(2, weight.denominator)) in _PARTS_OF_PI:
            basic = self._known(PI / share, *_PARTS_OF_PI[share], f"angle_PI{share}")
            return basic, int(weight * share)
        if meaning.op in ("atan", "asin") and weight.denominator == 1:
            [x] = meaning.args
            if meaning.op == "atan":
                root = apply("sqrt", 1 + x * x)
                return self._known(meaning, 1 / root, x / root, f"(angle_atan {atom(x)})"), int(
                    weight
                )
            proof = f"(angle_asin {atom(x)} {self.holds(x, '>=', -ONE)} {self.holds(x, '<=', ONE)})"
            return self._known(meaning, apply("sqrt", 1 - x * x), x, proof), int(weight)
        for n in self.wholes if weight.denominator == 1 else ():
            if part == self.value(n * PI):
                if part not in self._basic:
                    self._basic[part] = self._half_turns(n)
                return self._basic[part], int(weight)
        unit = self.units.setdefault(meaning, abs(weight))
        if (weight / unit).denominator > 1:
            self.units[meaning] = Fraction(
                gcd(unit.numerator, weight.numerator), lcm(unit.denominator, weight.denominator)
            )
            raise Finer
        if part not in self._basic:
            self._basic[part] = self._new(part * unit)
        return self._basic[part], int(weight / unit)

    def _new(self, size: Value) -> Angle:
        names = self.name("atom"), self.name("atom"), self.name(), self.name()
        self.write(f"destruct (angle_exists {self.text(size)}) as ({' & '.join(names)}).", *names)
        cos = self.new_atom(names[0], apply("cos", self.meaning(size)))
        sin = self.new_atom(names[1], apply("sin", self.meaning(size)))
        self.rules[names[3]] = sin.poly**2 + cos.poly**2 - 1
        return Angle(size, cos.value, sin.value, names[2])

    def _half_turns(self, n: Expr) -> Angle:
        name, fact, rule = self.name("atom"), self.name(), self.name()
        self.write(
            f"destruct (half_turns {self.wholes[n]}) as ({name} & {fact} & {rule}).",
            name,
            fact,
            rule,
        )
        cos = self.new_atom(name, apply("cos", n * PI))
        self.rules[rule] = cos.poly**2 - 1
        return self._tidied(self.value(n * PI), cos.value, NOUGHT, fact)

    def _known(self, size: Expr, cos: Expr, sin: Expr, proof: str) -> Angle:
        equations = " ".join(map(self.settled, (size, cos, sin)))
        return Angle(
            self.value(size), self.value(cos), self.value(sin), f"(angle_is {proof} {equations})"
        )

    def _added(self, a: Angle, b: Angle) -> Angle:
        cos = self.sum(a.cos * b.cos, a.sin * b.sin * -1)
        sin = self.sum(a.sin * b.cos, a.cos * b.sin)
        return self._tidied(self.sum(a.size, b.size), cos, sin, f"(angle_sum {a.proof} {b.proof})")

    def _tidied(self, size: Value, cos: Value, sin: Value, proof: str) -> Angle:
        statement = f"angle {' '.join(map(self.text, (size, cos, sin)))}"
        return Angle(
            size, cos, sin, self.show(statement, f"apply (angle_is {proof}); {self.algebra}")
        )
