"""Remove the page layout from a formula: rows, alignment marks, wide spaces and its label.

Layout that may separate two statements is refused, since joining them would make a product.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from .errors import Refusal
from .latex_tokens import LABEL, RELATIONS, Token

_LAYOUT = ("row", "gap", "&")
_PUNCTUATION = (",", ";", ".")
_JOINING = (*RELATIONS, "+", "-", "times", "/")
_LABEL = re.compile(LABEL)


def flatten(formula: Token, text: str) -> Token:
    parts = _trim(_unwrapped(formula))
    if len(parts) > 1 and (label := _LABEL.match(text, parts[-1].position)):
        before = parts[-2]
        if before.is_(*_LAYOUT, *_PUNCTUATION):
            parts = _trim(parts[:-1])
        elif (
            parts[-1].space and before.kind not in ("sign", "function") and label[0][1:-1].isdigit()
        ):
            cause = r"this may be a factor or the equation's label; write \cdot or \tag"
            raise Refusal(cause, parts[-1].position)
    return _flatten(replace(formula, parts=tuple(parts)))


def _unwrapped(formula: Token) -> list[Token]:
    r"""Without the braces around a whole statement, as in `{\displaystyle a = b}`."""
    parts: list[Token] = []
    for token in formula.parts:
        inside = _unwrapped(token) if token.is_group("{") else []
        parts += inside if any(each.is_(*RELATIONS) for each in inside) else [token]
    return parts


def _trim(parts: list[Token]) -> list[Token]:
    while parts and parts[-1].is_(*_LAYOUT, *_PUNCTUATION):
        parts.pop()
    return parts


def _flatten(group: Token) -> Token:
    kept: list[Token] = []
    marks: list[Token] = []
    for index, token in enumerate(group.parts):
        if token.is_(*_LAYOUT):
            marks.append(token)
            continue
        if marks and kept:
            if _repeats(kept[-1], marks, token):
                kept.pop()
            elif not kept[-1].is_(*_JOINING, *_PUNCTUATION):
                _check_continues(marks, group.parts[index:])
            token = replace(token, space="thin")
        kept.append(_flatten(token))
        marks = []
    return replace(group, parts=tuple(kept))


def _repeats(last: Token, marks: Sequence[Token], token: Token) -> bool:
    """Many journals repeat the operator on both sides of a line break."""
    if not (last.is_(*_JOINING) and token.is_(last.text) and any(m.is_("row") for m in marks)):
        return False
    if token.is_("-", "/"):
        raise Refusal("this sign may or may not repeat the one that ends the row", token.position)
    return True


def _check_continues(marks: Sequence[Token], rest: Sequence[Token]) -> None:
    """After an operand and a break, `rest` must go on with the same statement."""
    row = list(takewhile(lambda token: not token.is_("row"), rest))
    starts_relation = rest[0].is_("-") and any(token.is_(*RELATIONS) for token in row)
    differential = rest[0].text == "d" and not any(mark.is_("row", "&") for mark in marks)
    if starts_relation or not (rest[0].is_(*_JOINING) or differential):
        cause = (
            "this seems to begin a second statement; give each its own claim, or put it in `given`"
        )
        raise Refusal(cause, rest[0].position)
