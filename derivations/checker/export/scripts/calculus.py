"""Derivatives by the rules, and limits from leading terms, each as one proof term."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from ....formula.expression import INFINITY, ONE, PI, ZERO, Expr, apply, number
from ...trusted.calculus import is_infinite
from ..printer import atom
from .functions import Functions
from .ledger import Shared, Stuck
from .signed import NEG, POS

_NEGLIGIBLE = -40  # the order that stands for "faster than any power"


@dataclass(frozen=True)
class Approach:
    x: Expr
    target: Expr
    side: int

    @property
    def name(self) -> str:
        if is_infinite(self.target):
            return "upward" if self.target == INFINITY else "downward"
        return f"(from_{'right' if self.side > 0 else 'left'} {atom(self.target)})"

    @property
    def distance(self) -> tuple[Expr, Order]:
        """The variable, less a finite target. Its order is 2, so that its root has one too."""
        if is_infinite(self.target):
            return self.x, Order(2, ONE if self.target == INFINITY else -ONE, f"{self.name}_order")
        return self.x - self.target, Order(
            -2, number(self.side), self.name.replace(" ", "_order ", 1)
        )


@dataclass(frozen=True)
class Order:
    power: int
    coefficient: Expr
    term: str  # of type `order approach formula power coefficient`, up to arithmetic

    @property
    def proof(self) -> str:
        return f"(of_order ({self.power}) {self.term})"

    def raised(self, power: int) -> Order:
        if power < self.power:
            raise Stuck("a limit")
        if power == self.power:
            return self
        return Order(power, ZERO, f"(order_below ({power}) {self.proof} eq_refl)")


class Calculator(Functions):
    def __init__(self, numbers: count[int], units: Shared[Fraction]) -> None:
        super().__init__(numbers, units)
        self.partials: dict[tuple[str, int], tuple[str, str]] = {}  # its name, and the hypothesis

    def derive(self, expr: Expr, x: Expr, point: Expr) -> tuple[Expr, str]:
        """The slope at the point, and a proof of `is_derive`."""
        if x.name not in expr.free_symbols:
            return ZERO, f"(derive_const {atom(expr)} {atom(point)})"
        if expr == x:
            return ONE, f"(derive_id {atom(point)})"
        moving = [i for i, arg in enumerate(expr.args) if x.name in arg.free_symbols]
        there = expr.substitute({x.name: point})
        if expr.op == "neg":
            slope, proof = self.derive(expr.args[0], x, point)
            return -slope, f"(derive_neg {proof})"
        if expr.op not in ("add", "sub", "mul", "div"):
            if len(moving) > 1:
                raise Stuck("the derivative of a function of two moving arguments")
            slope, proof = self.derive(expr.args[moving[0]], x, point)
            outer, rule = self._slope(there, moving[0])
            return slope * outer, f"(derive_chain {proof} {rule})"
        (f, g), ((df, first), (dg, second)) = (
            there.args,
            (self.derive(a, x, point) for a in expr.args),
        )
        if expr.op in ("add", "sub"):
            return expr.with_args(df, dg), f"(derive_{expr.op} {first} {second})"
        if moving == [0]:
            lemma = "derive_by" if expr.op == "mul" else "derive_over"
            return expr.with_args(df, g), f"({lemma} {first} {atom(g)})"
        if expr.op == "div":
            return (df - f / g * dg) / g, f"(derive_div {first} {second} {self.holds(g, '!=')})"
        if moving == [1]:
            return f * dg, f"(derive_times {second} {atom(f)})"
        return df * g + f * dg, f"(derive_mul {first} {second})"

    def _slope(self, node: Expr, place: int) -> tuple[Expr, str]:
        """Of a function by one argument, in the shape that its lemma has."""
        y = node.args[place]
        if node.op == "call" and (node.name, place) in self.partials:
            name, hypothesis = self.partials[node.name, place]
            return Expr("call", node.args, name), f"({hypothesis} {' '.join(map(atom, node.args))})"
        if node.op == "pow":
            n = int(node.args[1].name)
            return n * y ** max(n - 1, 0), f"(slope_pow {n} {n} {atom(y)} eq_refl)"
        if node.op == "power" and place == 0:
            exponent = node.args[1]
            if self.signs_of(y, POS).signs == POS:
                case = f"or_introl {self.holds(y, '>')}"
            else:
                case = (
                    f"or_intror (conj {self.is_whole(exponent)} {self.holds(exponent, '>=', ONE)})"
                )
            proof = f"(slope_power {atom(y)} {atom(exponent)} ({case}))"
            return exponent * node.with_args(y, exponent - 1), proof
        rules: dict[str, tuple[Expr, list[tuple[str, Expr]]]] = {
            "exp": (node, []),
            "log": (1 / y, [(">", ZERO)]),
            "sqrt": (1 / (2 * node), [(">", ZERO)]),
            "abs": (y / node, [("!=", ZERO)]),
            "sin": (apply("cos", y), []),
            "cos": (-apply("sin", y), []),
            "atan": (1 / (1 + y**2), []),
            "asin": (1 / apply("sqrt", 1 - y**2), [(">", -ONE), ("<", ONE)]),
            "Phi": (apply("exp", -(y**2) / 2) / apply("sqrt", 2 * PI), []),
        }
        if node.op not in rules:
            raise Stuck(f"the derivative of `{node.op}`")
        slope, needs = rules[node.op]
        proofs = "".join(f" {self.holds(y, op, end)}" for op, end in needs)
        return slope, f"(slope_{node.op} {atom(y)}{proofs})"

    def order(self, expr: Expr, way: Approach) -> Order:
        distance, base = way.distance
        if way.x.name not in expr.free_symbols:
            if self.value(expr).coefficient:
                return Order(0, expr, f"(@order_const {way.name} {atom(expr)})")
            proof = f"(@order_zero {way.name} ({_NEGLIGIBLE}) _ {self.holds(expr, '=')})"
            return Order(_NEGLIGIBLE, ZERO, proof)
        if expr == distance:
            return base
        if expr == way.x:
            if self.value(way.target).coefficient:
                return Order(0, way.target, f"(order_at_point {base.proof})")
            proof = f"(order_at_origin {base.proof} {self.holds(way.target, '=')})"
            return Order(base.power, base.coefficient, proof)
        f = self.order(expr.args[0], way)
        if expr.op == "neg":
            return Order(f.power, -f.coefficient, f"(order_neg {f.proof})")
        if expr.op == "pow":
            n = int(expr.args[1].name)
            return Order(n * f.power, f.coefficient**n, f"(order_pow {n} {f.proof})")
        if len(expr.args) == 1:
            return self._order_of_function(expr, f)
        if expr.op not in ("add", "sub", "mul", "div"):
            raise Stuck("a limit")
        g, need = self.order(expr.args[1], way), ""
        if expr.op in ("add", "sub"):
            power = max(f.power, g.power)
            f, g = f.raised(power), g.raised(power)
        elif expr.op == "mul":
            power = f.power + g.power
        else:
            power, need = f.power - g.power, self.holds(g.coefficient, "!=")
        coefficient = expr.with_args(f.coefficient, g.coefficient)
        return Order(power, coefficient, f"(order_{expr.op} {f.proof} {g.proof} {need})")

    def _order_of_function(self, node: Expr, f: Order) -> Order:
        c = f.coefficient
        if node.op == "sqrt" and f.power % 2 == 0:
            proof = f"(order_sqrt ({f.power // 2}) {f.proof} {self.holds(c, '>')})"
            return Order(f.power // 2, node.with_args(c), proof)
        if f.power > 0 and node.op in ("exp", "Phi"):
            if node.op == "Phi" and self._decided(c, POS, NEG) == POS:
                return Order(0, ONE - ZERO, f"(Phi_rising {f.proof} {self.holds(c, '>')})")
            proof = f"({node.op}_falling ({_NEGLIGIBLE}) {f.proof} {self.holds(c, '<')})"
            return Order(_NEGLIGIBLE, ZERO, proof)
        f = f.raised(0)
        there = node.with_args(f.coefficient)
        return Order(0, there, f"(order_through {f.proof} {self._slope(there, 0)[1]})")

    def limit(self, expr: Expr, way: Approach) -> tuple[Expr, str]:
        """A finite limit, and a proof of `filterlim`."""
        order = self.order(expr, way).raised(0)
        return order.coefficient, f"(order_limit {order.proof})"
