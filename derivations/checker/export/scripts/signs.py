"""Find the sign of a value from those that are known."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import combinations_with_replacement, count
from operator import mul

from .certificates import Known, certificates
from .ledger import Ledger, Split, Stuck
from .signed import ANY, NAMES, NEG, NONNEG, NONZERO, NULL, POS, Signed, Signs
from .values import ATOMS, UNIT, Factor, Poly, Value, coefficients, degrees

_DEPTH = 3
_MOST_SEARCHES = 400  # for certificates, so that giving up does not wait for the time limit
_MOST_PAIRED = 9


class Absurd(Exception):
    """The case cannot occur."""

    def __init__(self, signed: Signed) -> None:
        self.proof = signed.compared(frozenset())


class SignFinder(Ledger):
    def __init__(self, numbers: count[int]) -> None:
        super().__init__(numbers)
        self.known: dict[Factor, Signed] = {}
        self.square_roots: set[int] = set()  # of the atoms
        self._facts: list[Factor] = []  # those in `known` that no other implies
        self._products: list[tuple[Value, Signed]] = []
        self._tried: dict[Factor, int] = {}
        self._searches = count()

    def learn_more(self, value: Value) -> Iterator[None]:
        """Draw on what the atoms stand for, pausing after each kind of fact."""
        yield from ()

    def sign(self, value: Value, *enough: Signs) -> Signed:
        """With every means, until its signs are among one of these."""
        signed, stages = self.of_value(value), self.learn_more(value)
        while not any(signed.signs <= each for each in enough) and next(stages, True) is None:
            signed = self.of_value(value)
        return signed

    def need(self, value: Value, wanted: Signs) -> Signed:
        if (signed := self.sign(value, wanted)).signs <= wanted:
            return signed
        if len(open_ := self.open_factors(value)) > 1 and wanted != NONZERO:
            raise Split(self.meaning(min(open_, key=lambda f: len(f.poly)).value))
        raise Stuck("an identity" if wanted == NULL else "a sign")

    def open_factors(self, value: Value) -> list[Factor]:
        return [f for f, n in value.factors if n % 2 and not self.of_factor(f).is_one_sided]

    def inverse(self, value: Value) -> Value:
        if not value.coefficient:
            raise Stuck("a division by zero")
        for factor, _ in value.factors:
            if factor not in self.divisors:
                proof = self.need(factor.value, NONZERO).compared(NONZERO)
                self.divisors[factor] = self.show_by(f"{self.spelled(factor.poly)} <> 0", proof)
        return value**-1

    def of_value(self, value: Value, depth: int = _DEPTH) -> Signed:
        signed = self.of_factors(value, depth)
        open_ = [(f, 1) for f, n in value.factors if n % 2 and not self.of_factor(f, 0).is_strict]
        if len(open_) > 1 and not signed.is_one_sided:
            together = Value(UNIT.coefficient, tuple(open_))
            product = self.of_factor(Factor.of(self.reduced(together.poly)), depth)
            if product.is_one_sided:
                rest = self.of_factors(value * together**-1, 0)
                signed &= self.equal_to(self.text(value), product * rest)
        return signed

    def of_factors(self, value: Value, depth: int) -> Signed:
        parts = [] if value.coefficient == 1 and value.factors else [Signed.of(value.coefficient)]
        for factor, n in value.factors:
            power = self.of_factor(factor, depth)
            power = power ** abs(n) if abs(n) > 1 else power
            parts.append(power if n > 0 else power.inverse())
        return reduce(mul, parts)

    def equal_to(self, text: str, signed: Signed) -> Signed:
        """Carry signs over to a term that is equal by algebra."""
        tactic = f"apply (has_equal {signed.proof}); [reflexivity | {self.algebra}]"
        return Signed(signed.signs, self.show(f"has {NAMES[signed.signs]} {text}", tactic))

    def note(self, factor: Factor, signed: Signed) -> None:
        self.known[factor] = self.known[factor] & signed if factor in self.known else signed
        if not self.known[factor].signs:
            raise Absurd(self.known[factor])
        self._facts += [factor] * (factor not in self._facts)
        self._tried.clear()

    def record(self, value: Value, signed: Signed) -> None:
        """Take in the signs of a value, as signs of its factors as far as can be."""
        if value.coefficient == 1 and [n for _, n in value.factors] == [1]:
            return self.note(value.factors[0][0], signed)
        alone = len(value.factors) == 1
        open_ = [(f, n) for f, n in value.factors if alone or not self.of_factor(f).is_strict]
        for factor, n in open_:
            if n > 0 and 0 not in signed.signs and 0 in self.of_factor(factor, 0).signs:
                self.note(factor, self._divides(factor, value * factor.value**-1, signed))
        kept = ((f, n if 0 in self.of_factor(f, 0).signs else n % 2) for f, n in open_)
        core = Value(UNIT.coefficient, tuple((f, n) for f, n in kept if n))
        if core.factors and signed.is_one_sided:
            signed *= self.of_factors(self.inverse(value * core**-1), 0)
            poly = core.poly if alone else self.reduced(core.poly)
            self.note(Factor.of(poly), self.equal_to(self.spelled(poly), signed))
            self._products.append((core, signed))

    def _divides(self, factor: Factor, rest: Value, product: Signed) -> Signed:
        lemma = f"(has_factor {self.text(rest)} {product.proof} eq_refl)"
        statement = f"has Nonzero {self.spelled(factor.poly)}"
        return Signed(NONZERO, self.show(statement, f"apply {lemma}; {self.algebra}"))

    def of_factor(self, factor: Factor, depth: int = _DEPTH) -> Signed:
        text = self.spelled(factor.poly)
        best = self.known.get(factor) or Signed.unknown(text)
        if len(best.signs) > 1 and depth > self._tried.get(factor, 0):
            self._tried[factor] = depth
            for found in self._attempts(factor, depth - 1):
                if not best.signs <= found.signs:
                    best = self.known[factor] = best & self.equal_to(text, found)
                if not best.signs:
                    raise Absurd(best)
                if len(best.signs) == 1:
                    break
        return best

    def _of_poly(self, poly: Poly, depth: int) -> Signed:
        return self.of_value(self.factored(poly), depth)

    def _attempts(self, factor: Factor, depth: int) -> Iterator[Signed]:
        """Signs of terms that are equal to the factor."""
        poly, powers = factor.poly, degrees(factor.poly)
        facts = self._facts_about(poly)
        for index in powers.keys() | {i for other, _ in facts for i in degrees(other)}:
            self.of_factor(Factor.of(ATOMS[index]), 1)
        if facts or len(poly) > 1:
            yield from self._certificates(poly, facts)
        for product, signed in self._products:
            if dict(product.factors).get(factor) == 1:
                rest = product * factor.value**-1
                if self.of_factors(rest, depth).is_strict:
                    yield signed * self.of_factors(self.inverse(rest), 0)
        if not depth:
            return
        for index, degree in powers.items():
            parts = coefficients(poly, index)
            if degree == 1 and len(poly) > 1 and self.atoms[index][0].startswith("atom"):
                yield from self._in_two_parts(factor, index, parts, depth)
            if degree == 2:  # complete the square
                lead = self.factored(4 * parts[2])
                if self.of_factors(lead, depth).is_strict:
                    square = Signed.unknown(self.spelled(poly.derivative(f"v{index}"))) ** 2
                    rest_ = self._of_poly(4 * parts[2] * parts[0] - parts[1] ** 2, depth)
                    yield (square + rest_) * self.of_factors(self.inverse(lead), 0)
        if facts and depth == _DEPTH - 1:
            yield from self._with_products(poly, facts)

    def _with_products(self, poly: Poly, facts: list[Known]) -> Iterator[Signed]:
        for size in range(2, min(poly.total_degree(), 3) + 1):
            if len(facts) * (size - 1) <= _MOST_PAIRED:
                groups = (
                    g for n in range(size) for g in combinations_with_replacement(facts, n + 1)
                )
                products = [
                    (self.reduced(reduce(mul, (p for p, _ in g))), reduce(mul, (s for _, s in g)))
                    for g in groups
                ]
                yield from self._certificates(poly, products)
        for index in {i for other, _ in facts if other.total_degree() > 1 for i in degrees(other)}:
            if (atom := self.of_factor(by := Factor.of(ATOMS[index]), 0)).is_strict:
                multiple = self.reduced(poly * by.poly)
                for found in self._certificates(multiple, facts):
                    self.inverse(by.value)
                    yield found / atom

    def _in_two_parts(
        self, factor: Factor, index: int, parts: list[Poly], depth: int
    ) -> Iterator[Signed]:
        """A sum has the sign of both terms; with a root in it, that of the one with more square."""
        terms = self.factored(parts[0]), self.factored(parts[1] * ATOMS[index])
        first, second = (self.of_value(term, depth) for term in terms)
        yield first + second
        if index not in self.square_roots:
            return
        excess = self.factored(parts[0] ** 2 - (parts[1] * ATOMS[index]) ** 2)
        signed = self.of_value(excess, depth)
        for larger, (u, v), by in ((first, terms, signed), (second, terms[::-1], -signed)):
            if larger.is_one_sided and by.signs in (POS, NONNEG):
                x, y = self.text(u), self.text(v)
                squares = self.equal_to(f"({x} * {x} - {y} * {y})", by).proof
                if by.signs == POS:
                    yield Signed(larger.signs - NULL, f"(has_larger {larger.proof} {squares})")
                else:
                    yield Signed(larger.signs | NULL, f"(has_no_smaller {larger.proof} {squares})")
        if signed.signs <= NEG | POS:
            yield self._divides(factor, self.sum(terms[0], terms[1] * -1), signed)

    def _certificates(self, poly: Poly, facts: list[Known]) -> Iterator[Signed]:
        if next(self._searches) < _MOST_SEARCHES:
            yield from certificates(poly, facts, self._of_monomial, self.reduced)

    def _of_monomial(self, monomial: Poly) -> Signed:
        atoms = tuple((Factor.of(ATOMS[i]), n) for i, n in degrees(monomial).items())
        return self.of_factors(Value(UNIT.coefficient, atoms), 0)

    def _facts_about(self, poly: Poly) -> list[Known]:
        facts = [
            (f.poly, self.known[f])
            for f in self._facts
            if f.poly.total_degree() + len(f.poly) > 2 and self.known[f].signs not in (ANY, NONZERO)
        ]
        atoms, related = set(degrees(poly)), []
        for _ in range(3):
            related = [each for each in facts if atoms & degrees(each[0]).keys()]
            atoms = atoms.union(*(degrees(other) for other, _ in related))
        return related
