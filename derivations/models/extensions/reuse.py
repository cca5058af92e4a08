"""Reuse a derived formula with another quantity in the place of a symbol."""

from ...formula.expression import Expr
from ...formula.read.plain import parse_expression
from ..board import Board


def carried(board: Board, derived: str, **changes: str) -> Expr:
    """The names in `changes` are not written out, so the base model stays recognisable."""
    scope = board.scope
    values = {name: parse_expression(text, scope) for name, text in changes.items()}
    return scope.expand(parse_expression(derived, scope)).substitute(values)
