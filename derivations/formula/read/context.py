"""What the names in a formula mean. Both readers build their formulas through this."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

from ..claim import Declaration, Domain, Scope
from ..expression import (
    HIGHEST_DERIVATIVE,
    INFINITY,
    Expr,
    apply,
    rational_value,
    symbol,
)
from ..operations import CONSTANTS, FUNCTIONS
from . import limits
from .errors import Refusal, did_you_mean

ALIASES = {alias: name for name, function in FUNCTIONS.items() for alias in function.aliases}
BUILT_IN = (*FUNCTIONS, *ALIASES, "log2", "log10", "erfinv", "factorial", "binomial")

_EULER = "for Euler's number write `exp(1)`, and for its powers `exp(x)`"
_INFINITE = "infinity is written `oo`"
_COMPLEX = "add it to [symbols] if it is real, since complex numbers are not supported"
_HINTS = {"e": _EULER, "E": _EULER, "inf": _INFINITE, "infinity": _INFINITE}
_HINTS |= {"I": _COMPLEX, "i": _COMPLEX}


@dataclass(frozen=True)
class Context:
    """A scope, and the names that are bound at one place in a formula."""

    scope: Scope
    bound: frozenset[str] = frozenset()

    def __contains__(self, name: str) -> bool:
        return name in self.bound or name in self.scope.symbols or name in self.scope.definitions

    @property
    def names(self) -> list[str]:
        return sorted({*self.bound, *self.scope.symbols, *self.scope.definitions})

    def parameters(self, name: str) -> tuple[str, ...]:
        """Empty for anything but a declared or defined function."""
        entry = self.scope.definitions.get(name) or self.scope.symbols.get(name)
        return entry.parameters if entry and name not in self.bound else ()

    def binding(self, name: str, position: int) -> Context:
        """The context inside an integral, sum or limit over `name`."""
        self._check_variable(name, position)
        return replace(self, bound=self.bound | {name})

    def variable(self, name: str, position: int) -> Expr:
        """The variable of a derivative, which stays free."""
        self._check_variable(name, position)
        if name not in self:
            raise self.undeclared(name, position)
        return symbol(name)

    def _check_variable(self, name: str, position: int) -> None:
        if name not in self.bound and name in self.scope.definitions:
            raise Refusal(f"`{name}` is a defined name, so it cannot be the variable", position)

    def value(self, name: str, position: int) -> Expr:
        """A name alone. A function alone stands for its value at its own parameters."""
        if name not in self:
            if name in (*CONSTANTS, "oo"):
                return Expr(name)
            raise self.undeclared(name, position)
        if not (parameters := self.parameters(name)):
            return symbol(name)
        if not all(each in self and not self.parameters(each) for each in parameters):
            example = f"{name}({', '.join(parameters)})"
            raise Refusal(
                f"`{name}` is a function: give its arguments, as in `{example}`", position
            )
        return Expr("call", tuple(map(symbol, parameters)), name)

    def call(self, name: str, arguments: Sequence[Expr], position: int) -> Expr:
        if name not in self:
            return built_in(name, arguments, position)
        check_count(name, len(arguments), len(self.parameters(name)), position)
        return Expr("call", tuple(arguments), name)

    def is_continuous(self, name: str) -> bool:
        """Whether `name` is a declared symbol, free here, that is not confined to integers."""
        entry = self.scope.symbols.get(name)
        return entry is not None and not entry.domain.integer and name not in self.bound

    def limit(self, body: Expr, name: str, target: Expr, side: str) -> Expr:
        domain = self.scope.symbols.get(name, Declaration()).domain
        return Expr("limit", (body, symbol(name), target), side or approach(domain, target))

    def depends(self, expr: Expr, name: str) -> bool:
        """Whether `name` may be free in `expr`, itself or through a definition."""
        pending, seen = [(expr, False)], set[str]()
        while pending:
            formula, hidden = pending.pop()
            if name in formula.free_symbols and not hidden:
                return True
            used = {node.name for node in formula.walk()} & self.scope.definitions.keys()
            for definition in map(self.scope.definitions.__getitem__, used - seen):
                pending.append((definition.body, name in definition.parameters))
            seen |= used
        return False

    def variables_of(self, expr: Expr) -> list[str]:
        """The names that a bar of evaluation may be meant for."""
        free = (name for name in self.names if name not in self.scope.definitions)
        return [name for name in free if self.depends(expr, name)]

    def undeclared(self, name: str, position: int, *, products: bool = True) -> Refusal:
        splits = [(name[:i], name[i:].lstrip("_")) for i in range(1, min(len(name), 40))]
        factors = [f"{left}*{right}" for left, right in splits if left in self and right in self]
        if name in BUILT_IN:
            advice = f"; the built-in function needs an argument, as in `{name}(x)`"
        elif name in _HINTS:
            advice = f"; {_HINTS[name]}"
        elif factors and products:
            advice = f"; did you mean `{factors[0]}`?"
        else:
            listed = ", ".join(self.names[:12]) + ", …" * (len(self.names) > 12)
            advice = did_you_mean(name, [*self.names, "pi"])
            advice = advice or "; add it to [symbols]" + f" (declared: {listed})" * bool(listed)
        return Refusal(f"`{name}` is not declared{advice}", position)


def built_in(name: str, arguments: Sequence[Expr], position: int) -> Expr:
    if name in ("min", "max") and len(arguments) > 2:
        limits.check_depth(len(arguments), position)
        return reduce(lambda left, right: apply(name, left, right), arguments)
    if name == "log" and len(arguments) == 2:
        raise Refusal("`log` takes 1 argument; for base b write `log(x)/log(b)`", position)
    name = ALIASES.get(name, name)
    wanted = len(FUNCTIONS[name].domain) if name in FUNCTIONS else 1 + (name == "binomial")
    check_count(name, len(arguments), wanted, position)
    first = arguments[0]
    if name == "factorial":
        return apply("Gamma", first + 1)
    if name == "binomial":
        return _binomial(*arguments)
    if name == "erfinv":
        return apply("Phi_inv", (first + 1) / 2) / apply("sqrt", 2)
    if name in ("log2", "log10"):
        return apply("log", first) / apply("log", int(name[3:]))
    return apply(name, *arguments)


def _binomial(top: Expr, chosen: Expr) -> Expr:
    if chosen.op == "number" and chosen.name in map(str, range(1, 10)):
        # Unlike the quotient of Gammas, the product has a value for every `top`.
        count = int(chosen.name)
        return math.prod((top - k for k in range(1, count)), start=top) / math.factorial(count)
    below = apply("Gamma", chosen + 1) * apply("Gamma", top - chosen + 1)
    return apply("Gamma", top + 1) / below


def check_count(name: str, found: int, wanted: int, position: int) -> None:
    if found != wanted:
        plural = "s" * (wanted != 1)
        raise Refusal(f"`{name}` takes {wanted} argument{plural}, not {found}", position)


def derivative_order(order: Expr, position: int) -> int:
    if order.op == "number" and order.name.isdigit() and int(order.name) <= HIGHEST_DERIVATIVE:
        return int(order.name)
    cause = f"the order of a derivative must be a whole number, at most {HIGHEST_DERIVATIVE}"
    raise Refusal(cause, position)


def nested_derivative(body: Expr, variables: Sequence[Expr]) -> Expr:
    for variable in reversed(variables):
        body = apply("diff", body, variable)
    return body


def approach(domain: Domain, target: Expr) -> str:
    """A limit at an end of its variable's domain is taken from inside the domain."""
    if target in (INFINITY, -INFINITY):
        return "integer" if domain.integer else ""
    value = rational_value(target)
    for end, side in ((domain.low, "right"), (domain.high, "left")):
        if target == end or (value is not None and value == rational_value(end)):
            return side
    return ""
