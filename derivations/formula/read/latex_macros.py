r"""Rewrite other ways to set the same thing, such as `{a \over b}`, in the way that is read."""

from __future__ import annotations

from dataclasses import replace

from .errors import Refusal
from .latex_tokens import RELATIONS, Token

_INFIX = {"over": "frac", "choose": "binom"}
_SCRIPTS = {"underset": "_", "overset": "^"}
_REMARKS = ("def", "Δ", "!")  # over a relation, these leave its meaning alone


def expand(token: Token) -> Token:
    if token.kind != "group":
        return replace(token, parts=tuple(map(expand, token.parts))) if token.parts else token
    parts = [each for part in token.parts for each in _expanded(expand(part))]
    infixes = [index for index, part in enumerate(parts) if part.is_(*_INFIX)]
    if len(infixes) != 1 or not token.is_group("{"):
        return replace(token, parts=tuple(parts))
    infix = parts[at := infixes[0]]
    above = replace(token, parts=tuple(parts[:at]), end=infix.position)
    below = replace(token, parts=tuple(parts[at + 1 :]))
    fraction = Token("sign", _INFIX[infix.text], token.position, (above, below), token.space)
    return replace(token, parts=(fraction,))


def _expanded(token: Token) -> tuple[Token, ...]:
    if token.is_("abs"):
        return (replace(token.parts[0], text="|(", space=token.space),)
    if token.is_(*_SCRIPTS):
        return _stacked(token, *token.parts)
    if token.is_group("{") and len(token.parts) == 1:  # what remains of {a \over b}
        return token.parts
    return (token,)


def _stacked(token: Token, script: Token, base: Token) -> tuple[Token, ...]:
    if base.parts and base.parts[0].is_("lim", "sum", "prod", "int"):
        return (*base.parts, Token("sign", _SCRIPTS[token.text], script.position, (script,)))
    if len(base.parts) == 1 and base.parts[0].is_(*RELATIONS):
        cites = len(script.parts) == 1 and script.parts[0].is_group("(")
        if cites or "".join(part.text for part in script.parts) in _REMARKS:
            return base.parts
    raise Refusal("what this mark means is not known; leave it out", script.position)
