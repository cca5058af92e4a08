"""What is known of each function: its values, its symmetries and its bounds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, count

from ....formula.claim import Relation
from ....formula.expression import ONE, PI, ZERO, Expr, apply, number
from ....formula.operations import FUNCTIONS, in_core_terms
from ...search.estimates.estimator import estimate
from ..printer import atom, term
from .angles import Angles
from .ledger import Shared, Split, Stuck
from .signed import ANY, NAMES, NEG, NONNEG, NONPOS, NULL, POS, Signed, Signs
from .values import Value

_HALF = ONE / 2
_VALUES = {
    "Phi": [(ZERO, _HALF, "Phi_0")],
    "Phi_inv": [(_HALF, ZERO, "Phi_inv_half")],
    "atan": [(ZERO, ZERO, "atan_0"), (ONE, PI / 4, "atan_1")],
    "asin": [(ZERO, ZERO, "asin_0"), (ONE, PI / 2, "asin_1")],
}
_RANGES = {
    "Phi": ((">", ZERO), ("<", ONE)),
    "atan": ((">", -PI / 2), ("<", PI / 2)),
    "sin": ((">=", -ONE), ("<=", ONE)),
    "cos": ((">=", -ONE), ("<=", ONE)),
}
_POSITIVE_BETWEEN = {"sin": (ZERO, PI), "cos": (-(PI / 2), PI / 2)}
# Each rising function's lemma, a point at which its value is known, and its inverse.
_RISING = {
    "exp": ("exp_rises", ZERO, "log"),
    "log": ("ln_rises", ONE, "exp"),
    "Phi": ("Phi_rises", ZERO, "Phi_inv"),
    "Phi_inv": ("Phi_inv_rises", _HALF, "Phi"),
    "atan": ("atan_rises", ZERO, ""),
}
_MOST_COMPARED = 7
_ENCLOSURE = Fraction(1, 10**7)


def unfolded(expr: Expr) -> Expr:
    """With the functions written out that Coq defines by a formula, as it defines them."""
    node = expr.with_args(*map(unfolded, expr.args))
    if node.op == "Rpower":
        return apply("exp", node.args[1] * apply("log", node.args[0]))
    if node.op == "tanh":
        return unfolded(apply("sinh", *node.args) / apply("cosh", *node.args))
    return (node.op in ("tan", "sinh", "cosh", "erf", "erfc") and in_core_terms(node)) or node


class Functions(Angles):
    def __init__(self, numbers: count[int], units: Shared[Fraction]) -> None:
        super().__init__(numbers, units)
        self.ranges: list[tuple[Relation, str]] = []  # of the arbitrary functions, at any point
        # A function's node, an equal formula, and the proof.
        self._table = [(apply(op, x), y, proof) for op in _VALUES for x, y, proof in _VALUES[op]]
        self._drawn_on: set[object] = set()
        self._is_learning = False

    def function(self, node: Expr) -> tuple[Value, str]:
        if node.op in ("sqrt", "exp", "log"):
            power = {"sqrt": self.sqrt, "exp": self.exp, "log": self.log}[node.op]
            return power(node, self.value(node.args[0]), self.equation(node.args[0]))
        if node.op in ("sin", "cos"):
            return self.wave(node)
        if found := self._piecewise(node) or self._looked_up(node):
            value, proof = self.value(found[0]), f"(eq_trans {found[1]} {self.settled(found[0])})"
            return value, self.show_by(f"{term(node)} = {self.text(value)}", proof)
        self.read_so_far[node] = new = self.named(node)
        self._table.append((node, node, f"(same {atom(node)})"))
        x = node.args[0]
        if node.op == "Phi":
            self._table.append((apply("Phi_inv", node), x, f"(Phi_inv_Phi {atom(x)})"))
            self._bound(node)
        if node.op == "Phi_inv":
            proof = f"(Phi_Phi_inv {atom(x)} {self.inside_domain('Phi_inv', x)})"
            self._table.append((apply("Phi", node), x, proof))
        for relation, name in self.ranges:
            if node.op == "call" and relation.left.name == node.name:
                proof = f"({name} {' '.join(map(atom, node.args))})"
                self.learn(Relation(node, relation.op, relation.right), proof)
        return new

    def inside_domain(self, op: str, x: Expr) -> str:
        return " ".join(self.holds(r.left, r.op, r.right) for r in FUNCTIONS[op].needs(x))

    def _decided(self, expr: Expr, *options: Signs) -> Signs:
        signs = self.signs_of(expr, *options).signs
        for option in options:
            if signs <= option:
                return option
        factors = (f for f, _ in self.value(expr).factors if len(self.of_factor(f).signs) > 1)
        for factor in factors:
            raise Split(self.meaning(factor.value))
        raise Stuck("a sign")

    def _piecewise(self, node: Expr) -> tuple[Expr, str] | None:
        x, y = node.args[0], node.args[-1]
        if node.op == "abs":
            if self._decided(x, NONNEG, NONPOS) == NONNEG:
                return x, f"(Rabs_right {atom(x)} {self.holds(x, '>=')})"
            return -x, f"(abs_left {self.holds(x, '<=')})"
        if node.op == "sign":
            cases = {POS: (ONE, "sign_eq_1", ">"), NEG: (-ONE, "sign_eq_m1", "<")}
            if (signs := self._decided(x, POS, NEG, NULL)) == NULL:
                return ZERO, f"(eq_trans (f_equal sign {self.holds(x, '=')}) sign_0)"
            value, lemma, op = cases[signs]
            return value, f"({lemma} {atom(x)} {self.holds(x, op)})"
        if node.op == "power":
            if (signs := self._decided(x, POS, NEG, NULL)) == POS:
                return unfolded(
                    apply("Rpower", x, y)
                ), f"(power_above {atom(y)} {self.holds(x, '>')})"
            if signs == NEG:
                value = unfolded(apply("Rpower", -x, y)) * apply("cos", y * PI)
                return value, f"(power_below {atom(y)} {self.holds(x, '<')})"
            if self._decided(y, POS, NULL) == POS:
                return ZERO, f"(power_of_0 {self.holds(x, '=')} {self.holds(y, '>')})"
            return ONE, f"(power_0_0 {self.holds(x, '=')} {self.holds(y, '=')})"
        if node.op in ("min", "max"):
            is_rising = self._decided(x - y, NONPOS, NONNEG) == NONPOS
            order = self.holds(x, "<=", y) if is_rising else self.holds(y, "<=", x)
            value, side = (x, "left") if is_rising == (node.op == "min") else (y, "right")
            return value, f"(R{node.op}_{side} {atom(x)} {atom(y)} {order})"
        return None

    def _looked_up(self, node: Expr) -> tuple[Expr, str] | None:
        for arg in node.args:
            self.value(arg)  # which may add to the table
        for other, value, proof in self._table:
            if (other.op, other.name) != (node.op, node.name):
                continue
            pairs = list(zip(node.args, other.args, strict=True))
            if not any(self.value(x - y).coefficient for x, y in pairs):
                same = f"(eq_refl {term(node).split()[0]})"
                for x, y in pairs:
                    same = f"(same_call {same} {self.holds(x, '=', y)})"
                return value, f"(eq_trans {same} {proof})"
            x, y = pairs[0]
            mirrored = 1 - y if node.op == "Phi_inv" else -y
            if node.op != "call" and not self.value(x - mirrored).coefficient:
                needs = self.inside_domain(node.op, y) if node.op == "Phi_inv" else ""
                mirror = f"({node.op}_mirror {self.holds(x, '=', mirrored)} {needs})"
                if node.op == "Phi":
                    return 1 - value, f"(eq_trans {mirror} (same_sub (same 1) {proof}))"
                return -value, f"(eq_trans {mirror} (same_neg {proof}))"
        return None

    def _bound(self, node: Expr) -> None:
        for half, (op, end) in enumerate(_RANGES[node.op], 1):
            self.learn(
                Relation(node, op, end), f"(proj{half} ({node.op}_range {atom(node.args[0])}))"
            )

    def learn_more(self, value: Value) -> Iterator[None]:
        for stage in (self._use_order, self._use_bounds, lambda: self._use_numbers(value)):
            if self._is_learning:
                return
            if stage == self._use_bounds and len(self.open_factors(value)) > 1:
                continue  # they are costly, and cases come first
            self._is_learning = True
            try:
                stage()
            finally:
                self._is_learning = False
            yield

    def _is_new(self, *key: object) -> bool:
        is_new = key not in self._drawn_on
        self._drawn_on.add(key)
        return is_new

    def _nodes(self, op: str) -> list[Expr]:
        """Those that the claim has, without any that was only brought in for comparison."""
        found = (n for n in self.read_so_far if n.op == op and ("made", n) not in self._drawn_on)
        return list(found)[:_MOST_COMPARED]

    def _made(self, op: str, x: Expr) -> Expr:
        if (node := apply(op, x)) not in self.read_so_far:
            self._drawn_on.add(("made", node))
        return node

    def _use_order(self) -> None:
        """A rising function's values are in the order of its arguments, and the other way round."""
        for op, (lemma, origin, inverse) in _RISING.items():
            if not (nodes := self._nodes(op)):
                continue
            nodes += [self._made(op, x) for x in (origin, *self._nodes(inverse))]
            nodes += [
                self._made(op, -x)
                for x in self._nodes(inverse)
                if op == "exp" and not x.free_symbols
            ]
            for u, v in combinations(dict.fromkeys(nodes), 2):
                x, y = u.args[0], v.args[0]
                for way, source, goal in ((1, x - y, u - v), (2, u - v, x - y)):
                    with suppress(Stuck):
                        signed = self.signs_of(source, POS, NEG)
                        if signed.signs != ANY and self._is_new(u, v, signed.signs):
                            needs = f"{self.inside_domain(op, x)} {self.inside_domain(op, y)}"
                            law = f"({lemma} {NAMES[signed.signs]} {atom(x)} {atom(y)} {needs})"
                            proof = f"(proj{way} {law} {signed.proof})"
                            self.learn_signs(goal, Signed(signed.signs, proof))

    def _use_bounds(self) -> None:
        if PI in self.read_so_far and self._is_new(PI):
            self.learn(Relation(PI, ">", number(3)), "(proj1 PI_range)")
            self.learn(Relation(PI, "<=", number(4)), "(proj2 PI_range)")
        for node in (n for op in ("atan", "sin", "cos") for n in self._nodes(op)):
            if self._is_new(node):
                self._bound(node)
            if node.op in _POSITIVE_BETWEEN:
                [x], (low, high) = node.args, _POSITIVE_BETWEEN[node.op]
                with suppress(Stuck):
                    needs = f"{self.holds(x, '>', low)} {self.holds(x, '<', high)}"
                    self.learn(Relation(node, ">", ZERO), f"({node.op}_positive {atom(x)} {needs})")
        exponents = [*(node.args[0] for node in self._nodes("exp")), *self._nodes("log")]
        for x in (each for y in exponents for each in (y, -y) if self._is_new("tangent", each)):
            with suppress(Stuck):
                node = self._made("exp", x)
                self.learn(Relation(node, ">=", 1 + x), f"(exp_tangent {atom(x)})")
                proof = f"(exp_above_tangent {atom(x)} {self.holds(x, '!=')})"
                self.learn(Relation(node, ">", 1 + x), proof)

    def _use_numbers(self, value: Value) -> None:
        for factor, _ in value.factors:
            formula = self.meaning(factor.value)
            if formula.free_symbols or formula.has("call") or self.of_factor(factor).is_strict:
                continue
            if formula.has("Phi_inv", "asin") or not (size := _roughly(formula)):
                continue
            bounds = []
            for node in (node for node in formula.walk() if node.op == "Phi"):
                middle = round(Fraction(_roughly(node)) / _ENCLOSURE) * _ENCLOSURE
                low, high = (term(number(middle + side * _ENCLOSURE)) for side in (-1, 1))
                bounds.append(self.show(f"{low} <= {term(node)} <= {high}", "enclose_Phi"))
            relation = Relation(formula, ">" if size > 0 else "<", ZERO)
            tactic = "".join(f"pose proof {bound}; " for bound in bounds) + "interval"
            self.learn(relation, self.show(f"{term(formula)} {relation.op} 0", tactic))


def _roughly(formula: Expr) -> float:
    sides = estimate(Relation(formula, ">", ZERO), {}).numbers
    return float(sides[0]) if sides else 0.0
