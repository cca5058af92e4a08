"""Exact quotients of polynomials. A variable stands for a symbol or for a value such as exp(x)."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import wraps
from typing import Any, TypeVar

from flint import fmpq, fmpq_mpoly_ctx

from ....formula.expression import ONE, ZERO, Expr, number
from ..calculus import OutOfReach

Answer = TypeVar("Answer")
Polynomial = Any  # flint.fmpq_mpoly
Term = tuple[Fraction, list[tuple[int, int]]]
Signs = frozenset[int]
POSITIVE, NEGATIVE, NULL = frozenset([1]), frozenset([-1]), frozenset([0])
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | NULL, NEGATIVE | NULL, POSITIVE | NEGATIVE
ANY = NONZERO | NULL
SIGNS_OF = {
    "=": NULL,
    "!=": NONZERO,
    ">": POSITIVE,
    "<": NEGATIVE,
    ">=": NONNEGATIVE,
    "<=": NONPOSITIVE,
}

_POLYNOMIALS = fmpq_mpoly_ctx.get(("v", 96), "lex")
_VARIABLES = _POLYNOMIALS.gens()
_UNIT = _POLYNOMIALS.constant(1)
_TEXTS: dict[tuple[int, str], list[tuple[Polynomial, str]]] = {}
_RECENT: dict[tuple[int, int], tuple[list[Polynomial], list[str]]] = {}
_LARGEST_POWER = 2000
_MOST_TERMS = 20_000


@dataclass
class Atom:
    """What a variable of the ring stands for, and what is known of it."""

    meaning: Expr
    signs: Signs = ANY
    integer: bool = False
    # Pairs (q, s): the sign of `atom - q` is among s.
    bounds: Callable[[], Iterable[tuple[Quotient, Signs]]] = list
    # For an increasing function: given q, a value with the sign of `atom - q`, or None.
    excess: Callable[[Quotient], Quotient | None] | None = None
    root: tuple[Polynomial, int] | None = None  # the atom is the nonnegative n-th root of this


class Ring:
    """The atoms met so far, and the relations among them."""

    def __init__(self) -> None:
        self.atoms: list[Atom] = []
        self.relations: list[tuple[Polynomial, Polynomial]] = []

    def new(self, atom: Atom) -> Quotient:
        if len(self.atoms) == len(_VARIABLES):
            raise OutOfReach("too many different subformulas")
        self.atoms.append(atom)
        value = self.quotient(_VARIABLES[len(self.atoms) - 1])
        if atom.root:
            self.relate(len(self.atoms) - 1, atom.root[1], atom.root[0])
        return value

    def relate(self, index: int, power: int, value: Polynomial) -> None:
        """Record that atom number `index`, raised to `power`, equals `value`."""
        self.relations.insert(0, (_VARIABLES[index] ** power, value))

    def reduce(self, poly: Polynomial) -> Polynomial:
        if len(poly) > _MOST_TERMS:
            raise OutOfReach("the formula grows too large")
        for _ in range(_LARGEST_POWER):
            for power, value in self.relations:
                if multiple := poly // power:
                    poly += multiple * (value - power)
                    break
            else:
                return poly
        raise OutOfReach("the relations do not settle")

    def constant(self, value: int | Fraction) -> Quotient:
        return Quotient(self, _UNIT * fmpq(value.numerator, value.denominator), _UNIT)

    def quotient(self, above: Polynomial, below: Polynomial | None = None) -> Quotient:
        """`above/below` in lowest terms. The caller knows that `below` does not vanish."""
        if below is None or below.is_one():
            return Quotient(self, self.reduce(above), _UNIT)
        above, below = self.reduce(above), self.reduce(below)
        if below.is_zero():
            raise OutOfReach("division by zero")
        for index in reversed(variables(below.term_content())) if self.relations else ():
            if root := self.atoms[index].root:
                filler = _VARIABLES[index] ** (root[1] - 1)
                above, below = self.reduce(above * filler), self.reduce(below * filler)
        common = gcd(above, below) * below.leading_coefficient()
        return Quotient(self, above / common, below / common)

    def expression(self, poly: Polynomial) -> Expr:
        if poly.is_constant():
            return number(fraction(poly.leading_coefficient())) if poly else ZERO
        content, factors = factorize(poly)
        parts = [_power(self._sum(factor), power) for factor, power in factors]
        return _product(fraction(content), parts)

    def _sum(self, poly: Polynomial) -> Expr:
        return total(
            [
                _product(coefficient, [_power(self.atoms[i].meaning, n) for i, n in powers])
                for coefficient, powers in terms(poly)
            ]
        )


@dataclass(frozen=True, eq=False)
class Quotient:
    """A value whose denominator is nonzero wherever the formula that it came from is defined."""

    ring: Ring
    above: Polynomial
    below: Polynomial

    def _lift(self, other: Quotient | int | Fraction) -> Quotient:
        return other if isinstance(other, Quotient) else self.ring.constant(other)

    def __add__(self, other: Quotient | int | Fraction) -> Quotient:
        other = self._lift(other)
        if self.below == other.below:
            return self.ring.quotient(self.above + other.above, self.below)
        common = gcd(self.below, other.below)
        mine, theirs = self.below / common, other.below / common
        return self.ring.quotient(self.above * theirs + other.above * mine, self.below * theirs)

    def __neg__(self) -> Quotient:
        return Quotient(self.ring, -self.above, self.below)

    def __sub__(self, other: Quotient | int | Fraction) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient | int | Fraction) -> Quotient:
        other = self._lift(other)
        return self.ring.quotient(self.above * other.above, self.below * other.below)

    def __truediv__(self, other: Quotient | int | Fraction) -> Quotient:
        other = self._lift(other)
        return self.ring.quotient(self.above * other.below, self.below * other.above)

    def __pow__(self, power: int) -> Quotient:
        if abs(power) > _LARGEST_POWER:
            raise OutOfReach("the power is too high")
        if power < 0:
            return self.ring.constant(1) / self**-power
        if power < 2:
            return self if power else self.ring.constant(1)
        return self ** (power % 2) * (self * self) ** (power // 2)

    @property
    def is_zero(self) -> bool:
        return bool(self.ring.reduce(self.above).is_zero())

    @property
    def rational(self) -> Fraction | None:
        if not (self.above.is_constant() and self.below.is_constant()):
            return None
        return Fraction(0) if self.is_zero else fraction(self.above.leading_coefficient())

    @property
    def is_integer(self) -> bool:
        return (
            self.below.is_one()
            and all(self.ring.atoms[i].integer for i in variables(self.above))
            and all(coefficient.q == 1 for coefficient in self.above.coeffs())
        )

    def depends_on(self, name: str) -> bool:
        used = variables(self.above) + variables(self.below)
        return any(name in self.ring.atoms[i].meaning.free_symbols for i in used)

    def expression(self) -> Expr:
        above = self.ring.expression(self.above)
        return above if self.below.is_one() else above / self.ring.expression(self.below)


def fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def variable(index: int) -> Polynomial:
    return _VARIABLES[index]


def as_text(poly: Polynomial) -> str:
    """`str(poly)`, remembered: python-flint 0.9 leaks kilobytes at each call."""
    # A polynomial has no hash, and its degrees are slow to list, so recent ones are tried first.
    recent, texts = _RECENT.setdefault((len(poly), int(poly.total_degree())), ([], []))
    if poly in recent:
        return texts[recent.index(poly)]
    if len(_TEXTS) > _MOST_TERMS:
        _TEXTS.clear()
    alike = _TEXTS.setdefault((hash(poly.degrees()), str(poly.coeffs())), [])
    text = next((text for other, text in alike if other == poly), None)
    if text is None:
        alike.append((poly, text := str(poly)))
    recent[:], texts[:] = [poly, *recent[:30]], [text, *texts[:30]]
    return text


def _remembered(function: Callable[[Polynomial], Answer]) -> Callable[[Polynomial], Answer]:
    """`functools.cache` cannot serve: a polynomial has no hash."""
    answers: dict[str, Answer] = {}

    @wraps(function)
    def recall(poly: Polynomial) -> Answer:
        if (key := as_text(poly)) not in answers:
            if len(answers) > _MOST_TERMS:
                answers.clear()
            answers[key] = function(poly)
        return answers[key]

    return recall


@_remembered
def variables(poly: Polynomial) -> list[int]:
    # Far quicker than `degrees`, which builds a number for every variable of the ring.
    return sorted({int(index) for index in re.findall(r"v(\d+)", as_text(poly))})


@_remembered
def terms(poly: Polynomial) -> list[Term]:
    """Each term's coefficient, and its variables with their powers."""
    used = variables(poly)
    return [
        (fraction(c), [(i, int(n)) for i, n in zip(used, powers, strict=False) if n])
        for powers, c in poly.project_to_context(_ring_of(used)).terms()
    ]


def _ring_of(used: list[int]) -> Any:
    # FLINT slows with every variable of the ring, used or not.
    return fmpq_mpoly_ctx.get([f"v{index}" for index in used or [0]], "lex")


@_remembered
def factorize(poly: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    """The rational content, and the irreducible factors with their multiplicities."""
    if len(poly) > 1 and poly.total_degree() > _LARGEST_POWER:
        raise OutOfReach("the power is too high")
    content, factors = poly.project_to_context(_ring_of(variables(poly))).factor()
    return content, [(f.project_to_context(_POLYNOMIALS), int(n)) for f, n in factors]


def gcd(first: Polynomial, second: Polynomial) -> Polynomial:
    if min(len(first), len(second)) < 2:
        return first.gcd(second)
    small = _ring_of(sorted({*variables(first), *variables(second)}))
    common = first.project_to_context(small).gcd(second.project_to_context(small))
    return common.project_to_context(_POLYNOMIALS)


def coefficients(poly: Polynomial, index: int) -> list[Polynomial]:
    """The polynomial's coefficients in one variable, the constant one first."""
    found: list[Polynomial] = []
    while poly or not found:
        if len(found) > _LARGEST_POWER:
            raise OutOfReach("the power is too high")
        poly, rest = divmod(poly, _VARIABLES[index])
        found.append(rest)
    return found


def monomials(poly: Polynomial) -> list[Polynomial]:
    return [_POLYNOMIALS.term(coefficient, powers) for powers, coefficient in poly.terms()]


def total(parts: Sequence[Expr]) -> Expr:
    """A balanced sum, so that a long one stays shallow."""
    if len(parts) < 2:
        return parts[0] if parts else ZERO
    return total(parts[: len(parts) // 2]) + total(parts[len(parts) // 2 :])


def _power(base: Expr, power: int) -> Expr:
    return base if power == 1 else base ** int(power)


def _product(coefficient: Fraction, parts: list[Expr]) -> Expr:
    result = number(coefficient)
    for part in parts:
        result = part if result == ONE else result * part
    return result
