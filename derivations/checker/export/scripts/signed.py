"""The signs that a term may have, with a proof. The arithmetic mirrors Signs.v."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

Signs = frozenset[int]

NEG, NULL, POS = frozenset([-1]), frozenset([0]), frozenset([1])
NONPOS, NONZERO, NONNEG, ANY = NEG | NULL, NEG | POS, NULL | POS, NEG | NULL | POS
OF_RELATION = {"<": NEG, "=": NULL, ">": POS, "<=": NONPOS, "!=": NONZERO, ">=": NONNEG}
NAMES = {NEG: "Neg", NULL: "Zero", POS: "Pos", NONPOS: "Nonpos", NONZERO: "Nonzero"}
NAMES |= {NONNEG: "Nonneg", ANY: "Any", frozenset(): "Absurd"}


@dataclass(frozen=True)
class Signed:
    signs: Signs
    proof: str  # of `has signs term`

    @classmethod
    def unknown(cls, text: str) -> Signed:
        return cls(ANY, f"(has_any {text})")

    @classmethod
    def of(cls, value: Fraction | int) -> Signed:
        whole = cls(frozenset([(value > 0) - (value < 0)]), f"(has_integer ({value.numerator}))")
        return whole if value.denominator == 1 else whole * cls.of(value.denominator).inverse()

    @property
    def is_strict(self) -> bool:
        return self.signs in (POS, NEG)

    @property
    def is_one_sided(self) -> bool:
        return not self.signs >= NONZERO

    def __neg__(self) -> Signed:
        return Signed(frozenset(-s for s in self.signs), f"(has_opp {self.proof})")

    def __add__(self, other: Signed) -> Signed:
        signs = (self.signs | other.signs) - NULL
        signs |= NULL if any(-s in other.signs for s in self.signs) else frozenset()
        return Signed(signs, f"(has_add {self.proof} {other.proof})")

    def __sub__(self, other: Signed) -> Signed:
        return Signed((self + -other).signs, f"(has_sub {self.proof} {other.proof})")

    def __mul__(self, other: Signed) -> Signed:
        signs = frozenset(s * t for s in self.signs for t in other.signs)
        return Signed(signs, f"(has_mul {self.proof} {other.proof})")

    def __truediv__(self, other: Signed) -> Signed:
        return Signed((self * other).signs, f"(has_div {self.proof} {other.proof})")

    def __pow__(self, count: int) -> Signed:
        return Signed(frozenset(s**count for s in self.signs), f"(has_pow {count} {self.proof})")

    def __and__(self, other: Signed) -> Signed:
        if self.signs <= other.signs or other.signs <= self.signs:
            return min(self, other, key=lambda each: len(each.signs))
        return Signed(self.signs & other.signs, f"(has_common {self.proof} {other.proof})")

    def inverse(self) -> Signed:
        return Signed(self.signs, f"(has_inv {self.proof})")

    def of_equal(self, equation: str) -> Signed:
        """For the left side of an equation whose right side this is about."""
        return Signed(self.signs, f"(has_same {equation} {self.proof})")

    def compared(self, signs: Signs) -> str:
        """A proof of `term > 0` or the like."""
        return f"(by_sign {NAMES[signs]} {self.proof} eq_refl)"
