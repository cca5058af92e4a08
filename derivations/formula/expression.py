"""Formulas as trees, exactly as written.

SymPy simplifies while it builds: `x/x` forgets its condition and `erfc(-x)` loses its tail. These
trees change only when asked to, so one tree can be proved, evaluated, typeset and emitted.

| `op` | `args` | `name` |
|---|---|---|
| `number` | | its unsigned decimal text |
| `symbol` | | its name |
| `pi`, `oo` | | |
| `add` `sub` `mul` `div` `pow` | two | |
| `neg`, and each function of `operations` | as many as it takes | |
| `call` | its arguments | a defined or an arbitrary function |
| `diff` | body, variable | |
| `integral` `sum` `product` | body, variable, low, high | |
| `limit` | body, variable, target | the approach: `right`, `left`, `integer` or empty |
| `at` | body, variable, value | |
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

BINDERS = ("integral", "sum", "product", "limit", "at")
HIGHEST_DERIVATIVE = 20  # the order that one `diff` may state


@dataclass(frozen=True)
class Expr:
    """A real-valued formula. Operators build larger formulas and compute nothing."""

    op: str
    args: tuple[Expr, ...] = ()
    name: str = ""

    @cached_property
    def _hash(self) -> int:
        return hash((self.op, self.args, self.name))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type[Expr], tuple[str, tuple[Expr, ...], str]]:
        # String hashes differ between processes, so the cached one must not travel.
        return Expr, (self.op, self.args, self.name)

    @cached_property
    def free_symbols(self) -> frozenset[str]:
        if self.op == "symbol":
            return frozenset([self.name])
        if self.op in BINDERS:
            body, variable, *bounds = self.args
            inside = body.free_symbols - {variable.name}
            return inside.union(*(bound.free_symbols for bound in bounds))
        return frozenset().union(*(arg.free_symbols for arg in self.args))

    def walk(self) -> Iterator[Expr]:
        """Each distinct subformula once, outermost first."""
        seen, stack = set(), [self]
        while stack:
            node = stack.pop()
            if node not in seen:
                seen.add(node)
                yield node
                stack.extend(reversed(node.args))

    def has(self, *ops: str) -> bool:
        return any(node.op in ops for node in self.walk())

    def with_args(self, *args: Expr) -> Expr:
        return Expr(self.op, args, self.name)

    def substitute(self, values: Mapping[str, Expr]) -> Expr:
        """Replace free symbols, all at once and without capture by a bound variable."""
        values = {name: value for name, value in values.items() if name in self.free_symbols}
        if not values:
            return self
        if self.op == "symbol":
            return values[self.name]
        if self.op != "diff" and self.op not in BINDERS:
            return self.with_args(*(arg.substitute(values) for arg in self.args))
        body, variable, *bounds = self.args
        others = {name: value for name, value in values.items() if name != variable.name}
        incoming = frozenset().union(*(value.free_symbols for value in others.values()))
        inner = variable
        if variable.name in incoming:
            inner = fresh_symbol(variable.name, incoming | body.free_symbols)
        body = body.substitute({**others, variable.name: inner})
        if self.op != "diff":
            return self.with_args(body, inner, *(bound.substitute(values) for bound in bounds))
        # A derivative is taken first, and only then evaluated at the point.
        point = values.get(variable.name, variable)
        if point == inner or (point.op == "symbol" and point.name not in body.free_symbols):
            return self.with_args(body.substitute({inner.name: point}), point)
        return apply("at", self.with_args(body, inner), inner, point)

    def __add__(self, other: Operand) -> Expr:
        return apply("add", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return apply("add", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return apply("sub", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return apply("sub", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return apply("mul", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return apply("mul", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return apply("div", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return apply("div", other, self)

    def __pow__(self, other: Operand) -> Expr:
        return apply("pow", self, other)

    def __neg__(self) -> Expr:
        return apply("neg", self)


Operand = Expr | int | Fraction


def number(value: int | Fraction) -> Expr:
    """The formula for an exact rational."""
    if value < 0:
        return -number(-value)
    numerator = Expr("number", name=str(value.numerator))
    return numerator if value.denominator == 1 else numerator / value.denominator


def symbol(name: str) -> Expr:
    return Expr("symbol", name=name)


def apply(op: str, *args: Operand) -> Expr:
    return Expr(op, tuple(arg if isinstance(arg, Expr) else number(arg) for arg in args))


def fresh_symbol(stem: str, taken: frozenset[str]) -> Expr:
    count = 1
    while f"{stem}_{count}" in taken:
        count += 1
    return symbol(f"{stem}_{count}")


def rational_value(expr: Expr) -> Fraction | None:
    """The value of a literal such as `3`, `-0.5` or `2/3`; None for any other formula."""
    if expr.op == "number":
        return Fraction(expr.name)
    if expr.op == "neg" and (value := rational_value(expr.args[0])) is not None:
        return -value
    if expr.op == "div":
        above, below = map(rational_value, expr.args)
        if above is not None and below:
            return above / below
    return None


ZERO, ONE = number(0), number(1)
PI, INFINITY = Expr("pi"), Expr("oo")
