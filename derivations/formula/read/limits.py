"""Limits on size, nesting and magnitude: far above real use, and quick to check."""

from __future__ import annotations

import decimal
import math
import operator
import sys
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from ...errors import InputError
from ..claim import Scope
from ..expression import Expr
from .errors import Refusal

FILE_BYTES = 5_000_000
CLAIMS = 10_000
CHARACTERS = 20_000  # in one formula
BRACKETS = 100  # open at once
DEPTH = 500  # operations inside one another; a sum of n terms is n deep
NODES = 100_000  # with the definitions written out
DIGITS = 1000  # in one number
DECADES = 100_000  # a constant lies within 10^±DECADES
EXPONENT = 10**9

TOO_DEEP = f"the formula is deeper than the limit of {DEPTH} operations"
_TOO_LARGE = f"a constant lies beyond the limit of 10^±{DECADES}"
_CONTEXT = decimal.Context(40, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_ARITHMETIC: Mapping[str, Callable[..., Decimal]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "pow", "abs")},
    "div": operator.truediv,
    "min": min,
    "max": max,
    "sqrt": Decimal.sqrt,
    "exp": Decimal.exp,
    "log": Decimal.ln,
    "pi": lambda: Decimal(math.pi),
    "Gamma": lambda x: Decimal(math.lgamma(x)).exp() if x > 0 else Decimal("nan"),
}


def check_length(text: str) -> None:
    if len(text) > CHARACTERS:
        raise Refusal(
            f"the formula is longer than the limit of {CHARACTERS} characters", CHARACTERS
        )


def check_brackets(depth: int, position: int) -> None:
    if depth > BRACKETS:
        raise Refusal(f"brackets are nested deeper than the limit of {BRACKETS}", position)
    allow_depth(depth * 3)


def check_depth(depth: int, position: int) -> None:
    if depth > DEPTH:
        raise Refusal(TOO_DEEP, position)
    allow_depth(depth)


def check_number(text: str, position: int) -> None:
    digits, _, power = text.lower().partition("e")
    if len(digits) > DIGITS:
        raise Refusal(f"the number is longer than the limit of {DIGITS} digits", position)
    if len(power) > 20 or abs(int(power or 0)) > DECADES:
        raise Refusal(_TOO_LARGE, position)


def allow_depth(depth: int) -> None:
    """Formulas are walked recursively, so a deep one needs more frames than Python's default."""
    if depth > 50 and sys.getrecursionlimit() < 20 * DEPTH:
        sys.setrecursionlimit(20 * DEPTH)


class Measure(NamedTuple):
    nodes: int
    depth: int
    value: Decimal | None  # roughly, if it is an elementary constant


def measure(expr: Expr, scope: Scope) -> Measure:
    """Measure a formula as if its definitions were written out, refusing one past a limit."""
    steps = 0

    def visit(node: Expr, arguments: Mapping[str, Measure], level: int) -> Measure:
        nonlocal steps
        steps += 1
        allow_depth(level)
        if level > DEPTH:
            raise InputError(f"written out, {TOO_DEEP}")
        if node.op == "symbol" and node.name in arguments:
            return arguments[node.name]
        parts = [visit(arg, arguments, level + 1) for arg in node.args]
        if node.op in ("symbol", "call") and (definition := scope.definitions.get(node.name)):
            inner = {**arguments, **dict(zip(definition.parameters, parts, strict=False))}
            return visit(definition.body, inner, level + 1)
        nodes = 1 + sum(part.nodes for part in parts)
        depth = 1 + max((part.depth for part in parts), default=0)
        allow_depth(depth)
        if depth > DEPTH:
            raise InputError(f"written out, {TOO_DEEP}")
        if max(nodes, steps) > NODES:
            raise InputError(f"written out, the formula has more than the limit of {NODES} parts")
        return Measure(nodes, depth, _value(node, [part.value for part in parts]))

    with decimal.localcontext(_CONTEXT):
        return visit(expr, {}, 0)


def _value(node: Expr, values: Sequence[Decimal | None]) -> Decimal | None:
    if node.op == "number":
        return Decimal(node.name)
    if node.op == "pow" and values[1] is not None and abs(values[1]) > EXPONENT:
        raise InputError("a constant exponent lies beyond the limit of ±10^9")
    if node.op not in _ARITHMETIC or None in values:
        return None
    try:
        value = _ARITHMETIC[node.op](*values)
    except (decimal.Overflow, OverflowError):
        raise InputError(_TOO_LARGE) from None
    except (ArithmeticError, ValueError):
        return None  # undefined, which is for the checker to say
    if not value.is_finite():
        return None
    if value and abs(value.adjusted()) > DECADES:
        if node.op == "exp":
            return None  # never written out in digits, so it costs nothing
        raise InputError(_TOO_LARGE)
    return value
