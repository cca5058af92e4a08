"""Work a formula out as a value, and so prove or take in a relation."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from operator import add, mul, neg, sub, truediv

from ....formula.claim import Relation
from ....formula.expression import ZERO, Expr, rational_value
from ..printer import atom, conjunction, term
from .ledger import Stuck
from .powers import Powers
from .signed import NAMES, NONNEG, NULL, OF_RELATION, POS, Signed, Signs
from .values import Value

_ARITHMETIC: dict[str, Callable[..., Signed]] = {
    "add": add, "sub": sub, "mul": mul, "div": truediv, "neg": neg,
}  # fmt: skip


class Formulas(Powers):
    def __init__(self, numbers: count[int]) -> None:
        super().__init__(numbers)
        self.stated: list[tuple[Expr, Signed]] = []  # the gaps of the hypotheses
        self.read_so_far: dict[Expr, tuple[Value, str | None]] = {}
        self.wholes: dict[Expr, str] = {}  # with the hypothesis that each is an integer
        self._settled: dict[Expr, str] = {}
        self._shown: dict[Relation, str] = {}

    def function(self, node: Expr) -> tuple[Value, str]:
        """The value of a function's node, and the fact that it is equal to that value's text."""
        raise NotImplementedError

    def value(self, expr: Expr) -> Value:
        return self._read(expr)[0]

    def equation(self, expr: Expr) -> str:
        """A proof that the formula is equal to itself with values in place of its functions."""
        return self._read(expr)[1] or f"(same {atom(expr)})"

    def settled(self, expr: Expr) -> str:
        """A proof that the formula is equal to the text of its value."""
        value, equation = self.value(expr), self.equation(expr)
        if expr.op not in (*_ARITHMETIC, "pow"):
            return equation
        if expr not in self._settled:
            tactic = f"apply (eq_trans {equation}); {self.algebra}"
            self._settled[expr] = self.show(f"{term(expr)} = {self.text(value)}", tactic)
        return self._settled[expr]

    def _read(self, expr: Expr) -> tuple[Value, str | None]:
        if expr not in self.read_so_far:
            self.read_so_far[expr] = self._work_out(expr)
        return self.read_so_far[expr]

    def _work_out(self, expr: Expr) -> tuple[Value, str | None]:
        if (literal := rational_value(expr)) is not None:
            return Value(literal), None
        if expr.op in ("symbol", "pi"):
            new = self.new_atom(term(expr), expr)
            if expr.op == "pi":
                self.note(new, Signed(POS, "(has_compared Pos PI_RGT_0)"))
            return new.value, None
        if expr.op not in (*_ARITHMETIC, "pow"):
            return self.function(expr)
        values, proofs = zip(*map(self._read, expr.args), strict=True)
        parts = list(map(self.equation, expr.args))
        if expr.op == "div":
            value = values[0] * self.inverse(values[1])
            # A divisor is factored first, so that `field` asks only about the factors.
            return value, f"(same_div {parts[0]} {self.settled(expr.args[1])})"
        if expr.op == "pow":
            value, parts = values[0] ** int(expr.args[1].name), [expr.args[1].name, parts[0]]
        elif expr.op in ("mul", "neg"):
            value = values[0] * (values[1] if expr.op == "mul" else Fraction(-1))
        else:
            value = self.sum(values[0], values[1] * (1 if expr.op == "add" else -1))
        return value, f"(same_{expr.op} {' '.join(parts)})" if any(proofs) else None

    def signs_of(self, expr: Expr, *enough: Signs) -> Signed:
        """What can be shown of a formula's signs, stopping once they are among one of these."""
        written = self._as_written(expr)
        if any(written.signs <= each for each in enough):
            return written
        wider = [each | (frozenset([-1, 0, 1]) - written.signs) for each in enough]
        return written & self.sign(self.value(expr), *wider).of_equal(self.settled(expr))

    def _as_written(self, expr: Expr) -> Signed:
        if expr.op == "number":
            return Signed.of(int(expr.name))
        if expr.op in _ARITHMETIC:
            return _ARITHMETIC[expr.op](*map(self._as_written, expr.args))
        if expr.op == "pow":
            return self._as_written(expr.args[0]) ** int(expr.args[1].name)
        if expr.op == "exp":
            return Signed(POS, f"(exp_positive (same {atom(expr)}))")
        if expr.op in ("sqrt", "abs"):
            inner = self._as_written(expr.args[0])
            if expr.op == "abs":
                return Signed((inner**2).signs, f"(has_abs {inner.proof})")
            if inner.signs <= NONNEG:
                return Signed(inner.signs, f"(has_sqrt {inner.proof} eq_refl)")
        return self.of_value(self.value(expr)).of_equal(self.settled(expr))

    def holds(self, left: Expr, op: str, right: Expr = ZERO) -> str:
        """The name of a fact that says so."""
        relation, wanted = Relation(left, op, right), OF_RELATION[op]
        if left == right and op == "=":
            return f"(same {atom(left)})"
        if relation not in self._shown:
            gap = relation.gap
            signed = None if wanted == NULL else self.signs_of(gap, wanted)
            if not (signed and signed.signs <= wanted):
                signed = self.need(self.value(gap), wanted).of_equal(self.settled(gap))
            lemma = "by_sign" if right == ZERO else "by_gap"
            proof = f"({lemma} {NAMES[wanted]} {signed.proof} eq_refl)"
            self._shown[relation] = self.show_by(conjunction([relation]), proof)
        return self._shown[relation]

    def is_whole(self, expr: Expr) -> str:
        if expr in self.wholes:
            return self.wholes[expr]
        if expr.op == "number":
            return f"(integer_literal {expr.name})"
        if expr.op not in ("add", "sub", "mul", "neg"):
            raise Stuck("a whole number")
        return f"(integer_{expr.op} {' '.join(map(self.is_whole, expr.args))})"

    def learn(self, relation: Relation, proof: str) -> Signed:
        signs = OF_RELATION[relation.op]
        lemma = "has_compared" if relation.right == ZERO else "has_gap"
        name = self.show_by(conjunction([relation]), proof) if proof[0] == "(" else proof
        signed = Signed(signs, f"({lemma} {NAMES[signs]} {name})")
        self.learn_signs(relation.gap, signed)
        self._shown[relation] = name
        return signed

    def learn_signs(self, expr: Expr, signed: Signed) -> None:
        if (value := self.value(expr)).factors:
            self.record(value, signed.of_equal(f"(eq_sym {self.settled(expr)})"))
