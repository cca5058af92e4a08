"""Roots, exponentials and logarithms of values, in as few new atoms as will do."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import gcd

from flint import fmpz

from ....formula.expression import Expr, apply
from ..printer import term
from .ledger import Split, Stuck
from .signed import NEG, NONNEG, NONPOS, POS, Signed
from .signs import SignFinder
from .values import NOUGHT, UNIT, Value, combination, common_part

_HIGHEST_POWER = 400


@dataclass(frozen=True)
class Exponential:
    exponent: Value
    power: Value
    proof: str  # of exp exponent = power


class Powers(SignFinder):
    def __init__(self, numbers: count[int]) -> None:
        super().__init__(numbers)
        self._roots: dict[Value, tuple[Value, int]] = {}  # the first that was taken, and its order
        self._basis: list[Exponential] = []

    def sqrt(self, node: Expr, value: Value, equation: str) -> tuple[Value, str]:
        """`equation` says what the argument is. Gives the node's value, and the fact that it is."""
        result = UNIT if value.coefficient else NOUGHT
        for piece, n in self._pieces(value, strictly=False) if value.coefficient else ():
            root = piece ** (abs(n) // 2) if n % 2 == 0 else self._root(piece, 2) ** abs(n)
            result *= root if n > 0 else self.inverse(root)
        lemma = f"sqrt_is {equation} {self.need(result, NONNEG).compared(NONNEG)}"
        return result, self._is(node, result, lemma)

    def exp(self, node: Expr, value: Value, equation: str) -> tuple[Value, str]:
        values = [*(each.exponent for each in self._basis), value]
        scale = common_part(values) ** -1
        *columns, target = (self.reduced((each * scale).poly) for each in values)
        weights = combination(columns, target)
        if weights is not None and all(
            max(abs(w.numerator), w.denominator) <= _HIGHEST_POWER for w in weights
        ):
            found = self._product(list(zip(self._basis, weights, strict=True)))
            return found.power, self._is(node, found.power, f"exp_is {found.proof} {equation}")
        atom, fact = self.named(node)
        self.note(atom.factors[0][0], Signed(POS, f"(exp_positive {fact})"))
        self._basis.append(Exponential(value, atom, f"(exp_named {equation} {fact})"))
        return atom, fact

    def log(self, node: Expr, value: Value, equation: str) -> tuple[Value, str]:
        pieces = self._pieces(value, strictly=True)
        found = self._product([(self._logarithm(piece), Fraction(n)) for piece, n in pieces])
        return found.exponent, self._is(node, found.exponent, f"ln_is {found.proof} {equation}")

    def named(self, node: Expr) -> tuple[Value, str]:
        name, fact = self.name("atom"), self.name()
        self.write(f"destruct (named ({term(node)})) as [{name} {fact}].", name, fact)
        return self.new_atom(name, node).value, fact

    def _is(self, node: Expr, value: Value, lemma: str) -> str:
        return self.show(f"{term(node)} = {self.text(value)}", f"apply ({lemma}); {self.algebra}")

    def _pieces(self, value: Value, *, strictly: bool) -> list[tuple[Value, int]]:
        """The value as a product of powers of primes and of polynomials that are not negative."""
        pieces, coefficient = [], value.coefficient
        upward, downward = (POS, NEG) if strictly else (NONNEG, NONPOS)
        for factor, n in value.factors:
            signs = self.sign(factor.value, upward, downward).signs
            if not (signs <= upward or signs <= downward):
                raise Split(self.meaning(factor.value))
            direction = 1 if signs <= upward else -1
            pieces.append((factor.value * direction, n))
            coefficient *= direction ** abs(n)
        if coefficient <= 0:
            raise Stuck("a root or a logarithm")
        for whole, direction in ((coefficient.numerator, 1), (coefficient.denominator, -1)):
            pieces += [(UNIT * int(p), direction * int(n)) for p, n in fmpz(whole).factor_smooth()]
        return pieces

    def _root(self, piece: Value, order: int) -> Value:
        if order == 1:
            return piece
        if piece in self._roots:
            root, taken = self._roots[piece]
            shared = gcd(order, taken)
            return self._root(root, order // shared) ** (taken // shared)
        signed, base = self.need(piece, NONNEG), self.meaning(piece)
        name, sign, rule = self.name("atom"), self.name(), self.name()
        lemma = f"root_exists {order - 1} {signed.proof} eq_refl"
        self.write(f"destruct ({lemma}) as ({name} & {sign} & {rule}).", name, sign, rule)
        meaning = apply("sqrt", base) if order == 2 else apply("exp", apply("log", base) / order)
        atom = self.new_atom(name, meaning)
        self.square_roots |= {len(self.atoms) - 1} if order == 2 else set()
        self.rules[rule] = atom.poly**order - piece.poly
        self.note(atom, Signed(signed.signs, sign))
        self._roots[piece] = atom.value, order
        return atom.value

    def _logarithm(self, piece: Value) -> Exponential:
        for each in self._basis:
            if each.power == piece:
                return each
        for radicand, (root, order) in self._roots.items():
            if root == piece:
                return self._product([(self._logarithm(radicand), Fraction(1, order))])
        positive, name, fact = self.need(piece, POS).compared(POS), self.name("atom"), self.name()
        self.write(f"destruct (log_exists {positive}) as [{name} {fact}].", name, fact)
        atom = self.new_atom(name, apply("log", self.meaning(piece)))
        self._basis.append(Exponential(atom.value, piece, fact))
        return self._basis[-1]

    def _product(self, parts: list[tuple[Exponential, Fraction]]) -> Exponential:
        exponent, result, total = NOUGHT, UNIT, "exp_0"
        for part, weight in parts:
            if not weight:
                continue
            times, order = abs(weight.numerator), weight.denominator
            power, proof = self._root(part.power, order), part.proof
            if order > 1:
                positive = self.need(power, POS).compared(POS)
                lemma = f"exp_root {order - 1} {order} {proof} {positive} eq_refl"
                rule = f"{self.text(power)} ^ {order} = {self.text(part.power)}"
                proof = f"({lemma} {self.show(rule, self.algebra)})"
            if times > 1:
                power, proof = power**times, f"(exp_power {times} {times} {proof} eq_refl)"
            if weight < 0:
                power, proof = self.inverse(power), f"(exp_opposite {proof})"
            exponent, result = self.sum(exponent, part.exponent * weight), result * power
            total = proof if total == "exp_0" else f"(exp_sum {total} {proof})"
        return Exponential(exponent, result, total)
