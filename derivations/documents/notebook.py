"""Findings as typeset mathematics, for Jupyter."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from ..errors import InputError
from ..formula.claim import Claim, Scope
from ..formula.read.plain import parse_expression
from ..formula.write.latex import chain_to_latex, name_to_latex
from ..formula.write.latex import to_latex as formula_to_latex
from .terminal import printable

if TYPE_CHECKING:
    from .audit import Checked

# Notebook renderers and LaTeX agree on escapes only outside \text.
_SPECIAL = {sign: f"\\{sign}" for sign in "#$%&_{}"}
_SPECIAL |= {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim ", "<": "{<} ", ">": "{>} "}


def to_latex(claims: Sequence[Checked]) -> str:
    rows = r" \\[1.5ex] ".join(row for checked in claims for row in _rows(checked))
    return rf"$$\begin{{array}}{{lll}} {rows} \end{{array}}$$"


def _rows(checked: Checked) -> Iterator[str]:
    claim, outcome = checked.entry.claim, checked.outcome
    yield rf"{_text(checked.id)} & \textbf{{{checked.verdict}}} & {_statement(claim)}"
    if witness := outcome.witness:
        values = [
            f"{_text(name) if '(' in name else name_to_latex(name)} = {formula_to_latex(value)}"
            for name, value in witness.point.items()
        ]
        sides = _text(f"left {witness.left}, right {witness.right}")
        yield r"& \text{witness} & " + r",\ ".join([*values, sides])
    elif checked.verdict != "proved" or checked.reproduction:
        yield f"& & {_sentence(outcome.method, claim.scope)}"
    for condition in outcome.conditions:
        yield rf"& \text{{defined if}} & {formula_to_latex(condition)}"
    for mend in filter(None, (checked.mended, *checked.suggestions)):
        yield rf"& \text{{mended, {mend.outcome.verdict}}} & {_statement(mend.claim)}"
    for problem in checked.units.problems:
        yield rf"& \text{{units}} & {_sentence(problem, claim.scope)}"
    for id, verdict in checked.caveats:
        yield rf"& \text{{rests on}} & {_text(f'{id} ({verdict})')}"


def _statement(claim: Claim) -> str:
    given = r",\ ".join(formula_to_latex(each, claim.scope) for each in claim.given)
    text = rf"\displaystyle {chain_to_latex(claim.links, claim.scope)}"
    return rf"{text} \quad \text{{given }} {given}" if given else text


def _sentence(text: str, scope: Scope) -> str:
    """Typeset the formulas between backticks, and the powers in units."""
    pieces = []
    for index, part in enumerate(text.split("`")):
        if index % 2:
            with suppress(InputError):
                pieces.append(formula_to_latex(parse_expression(part, scope), scope))
                continue
        for place, piece in enumerate(re.split(r"\^([0-9]+)", part)):
            pieces.append(f"{{}}^{{{piece}}}" if place % 2 else _text(piece))
    return "".join(f"{{{piece}}}" for piece in pieces)


def _text(text: str) -> str:
    parts = re.split(r"([#$%&_{}\\^~<>])", printable(text))
    return "".join(_SPECIAL.get(part, rf"\text{{{part}}}") for part in parts if part)
