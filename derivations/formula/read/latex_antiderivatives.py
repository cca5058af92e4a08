"""An equation with indefinite integrals holds up to a constant, so it is read differentiated."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ..expression import Expr, apply, symbol
from .context import Context
from .errors import Refusal
from .latex_tokens import Token

ANTIDERIVATIVE = "antiderivative"  # an operation that never leaves the reader

_CONSTANTS = ("C", "c", "K", "const", "constant")


def without_constants(tokens: Sequence[Token], context: Context) -> list[Token]:
    """Leave out an undeclared `+ C` that ends a side, if there is an indefinite integral."""
    kept = list(tokens)
    if any(token.is_("int") and not after.is_("_", "^") for token, after in pairwise(tokens)):
        for at in reversed(range(1, len(tokens))):
            name, ends = tokens[at].text, at + 1 == len(tokens) or tokens[at + 1].is_("=")
            if ends and tokens[at - 1].is_("+") and name in _CONSTANTS and name not in context:
                del kept[at - 1 : at + 1]
    return kept


def differentiated(
    sides: list[Expr],
    signs: Sequence[tuple[str, int]],
    integrals: Sequence[tuple[str, int]],
    context: Context,
) -> list[Expr]:
    """`integrals` holds the variable and the position of each indefinite integral."""
    if not integrals:
        return sides
    name, position = integrals[0]
    if {sign for sign, _ in signs} != {"="} or any(other != name for other, _ in integrals):
        cause = "indefinite integrals can be read only in an equation, and over one variable"
        raise Refusal(f"{cause}; give this one both bounds", position)

    def is_constant(expr: Expr) -> bool:
        return not expr.has(ANTIDERIVATIVE) and not context.depends(expr, name)

    def derivative(expr: Expr) -> Expr:
        if not expr.has(ANTIDERIVATIVE):
            return apply("diff", expr, symbol(name))
        first, last = expr.args[0], expr.args[-1]
        if expr.op == ANTIDERIVATIVE and not first.has(ANTIDERIVATIVE):
            return first
        if expr.op in ("add", "sub", "neg"):
            return expr.with_args(*map(derivative, expr.args))
        if expr.op in ("mul", "div") and is_constant(last):
            return expr.with_args(derivative(first), last)
        if expr.op == "mul" and is_constant(first):
            return first * derivative(last)
        raise Refusal("here the constant of integration matters; give both bounds", position)

    return [derivative(side) for side in sides]
