"""From a grammar's sides and signs to a formula or a chain, with errors that show the place."""

from __future__ import annotations

from collections.abc import Callable

from ..claim import Relation
from ..expression import Expr
from . import limits
from .context import Context
from .errors import FormulaError, Refusal

Parts = tuple[list[Expr], list[tuple[str, int]]]  # the sides; the signs, with their positions
Grammar = Callable[[str, Context], Parts]


def read_expression(grammar: Grammar, text: str, context: Context) -> Expr:
    sides, signs = _read(grammar, text, context)
    if signs:
        raise FormulaError("a formula is expected here, without a relation", text, signs[0][1])
    return sides[0]


def read_chain(grammar: Grammar, text: str, context: Context) -> tuple[Relation, ...]:
    sides, signs = _read(grammar, text, context)
    if not signs:
        cause = "this states nothing: a relation (= < <= > >= !=) is expected"
        raise FormulaError(cause, text, len(text.rstrip()))
    return tuple(Relation(sides[i], sign, sides[i + 1]) for i, (sign, _) in enumerate(signs))


def _read(grammar: Grammar, text: str, context: Context) -> Parts:
    try:
        limits.check_length(text)
        if not text.strip():
            raise Refusal("the formula is empty", 0)
        return grammar(text, context)
    except Refusal as refusal:
        raise FormulaError(refusal.cause, text, refusal.position) from None
    except RecursionError:
        raise FormulaError(limits.TOO_DEEP, text, 0) from None
