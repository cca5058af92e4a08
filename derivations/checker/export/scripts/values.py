"""Quotients of polynomials in Coq variables, kept as products of irreducible factors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

Poly: TypeAlias = Any

MOST_ATOMS = 64
# A later atom ranks higher, so that a root leads the equation that defines it.
RING = fmpq_mpoly_ctx.get(tuple(f"v{i}" for i in reversed(range(MOST_ATOMS))), "lex")
ATOMS: tuple[Poly, ...] = RING.gens()[::-1]


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def constant(value: Fraction | int) -> Poly:
    return RING.constant(fmpq(value.numerator, value.denominator))


def degrees(poly: Poly) -> dict[int, int]:
    """The degree in each atom that it has, the latest first."""
    return {MOST_ATOMS - 1 - i: int(n) for i, n in enumerate(poly.degrees()) if n > 0}


def monomials(poly: Poly) -> list[tuple[Fraction, Poly]]:
    return [(fraction(c), RING.term(exp_vec=powers)) for powers, c in poly.terms()]


def coefficients(poly: Poly, index: int) -> list[Poly]:
    """Of the powers of an atom, from the constant one up."""
    found = []
    while poly:
        poly, rest = divmod(poly, ATOMS[index])
        found.append(rest)
    return found


def combination(columns: Sequence[Poly], target: Poly) -> list[Fraction] | None:
    """Rational weights that make the target of the columns, using the earliest that will do."""
    tables = [each.to_dict() for each in (*columns, target)]
    weights = [Fraction(0)] * len(columns)
    if rows := {powers for table in tables for powers in table}:
        matrix, rank = fmpq_mat([[table.get(row, 0) for table in tables] for row in rows]).rref()
        for row in matrix.tolist()[:rank]:
            if (pivot := next(i for i, entry in enumerate(row) if entry)) == len(columns):
                return None
            weights[pivot] = fraction(row[-1])
    return weights


@dataclass(frozen=True, order=True)
class Factor:
    key: str
    poly: Poly = field(compare=False)

    @classmethod
    def of(cls, poly: Poly) -> Factor:
        return cls(str(poly), poly)

    @property
    def value(self) -> Value:
        return Value(Fraction(1), ((self, 1),))


@dataclass(frozen=True)
class Value:
    coefficient: Fraction
    factors: tuple[tuple[Factor, int], ...] = ()

    @classmethod
    def of(cls, poly: Poly) -> Value:
        content, parts = poly.factor()
        return cls(fraction(content), tuple(sorted((Factor.of(p), int(n)) for p, n in parts)))

    def __mul__(self, other: Value | Fraction | int) -> Value:
        other = other if isinstance(other, Value) else Value(Fraction(other))
        counts = Counter(dict(self.factors))
        counts.update(dict(other.factors))
        coefficient = self.coefficient * other.coefficient
        return Value(coefficient, tuple(sorted(p for p in counts.items() if p[1] and coefficient)))

    def __pow__(self, count: int) -> Value:
        return Value(
            self.coefficient**count, tuple((f, n * count) for f, n in self.factors if count)
        )

    @property
    def poly(self) -> Poly:
        """Multiplied out. It must have no denominator."""
        product = constant(self.coefficient)
        for factor, count in self.factors:
            product *= factor.poly**count
        return product


def common_part(values: Sequence[Value]) -> Value:
    """The highest powers that leave no denominator when all the values are divided by them."""
    tables = [dict(value.factors) for value in values]
    lowest = {f: min(t.get(f, 0) for t in tables) for table in tables for f in table}
    return Value(Fraction(1), tuple(sorted(pair for pair in lowest.items() if pair[1])))


NOUGHT, UNIT = Value(Fraction(0)), Value(Fraction(1))
