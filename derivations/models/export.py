"""A derivation as a LaTeX document that pdflatex compiles with its standard packages."""

from __future__ import annotations

import re
import unicodedata

from ..formula.names import LETTERS
from ..formula.write.latex import chain_to_latex
from .derivation import Derivation, Theory
from .display import Typesetter
from .theorems import THEOREMS

# Each piece of an equation is a box, so lines break between pieces; one that is still too wide
# is scaled down. Nothing can run into the margin.
_PREAMBLE = r"""\documentclass[a4paper,11pt]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\emergencystretch}{4em}
\interlinepenalty=10000
\newsavebox{\piecebox}
\newcommand{\piece}[1]{\sbox{\piecebox}{$\displaystyle #1$}%
  \ifdim\wd\piecebox>\linewidth\resizebox{\linewidth}{!}{\usebox{\piecebox}}%
  \else\usebox{\piecebox}\fi}
\newenvironment{blackboard}{\par\nopagebreak\centering\lineskip=1ex\lineskiplimit=1ex}{\par}"""
_ESCAPES = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"$\backslash$", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$", "|": "$|$",
    "–": "--", "—": "---", "−": "$-$", "’": "'", "`": r"\`{}", "[": "{[}", "]": "{]}",
    **{letter: f"$\\{name}$" for name, letter in LETTERS.items()},
}  # fmt: skip
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0307": ".", "\u0308": '"'}
_TOKEN = re.compile(r"\\left|\\right|[{}()]| (?:[-+]|(?P<relation>[=<>]|\\le|\\ge|\\ne)) ")


def to_document(derivation: Derivation, theory: Theory, changed: tuple[str, ...] = ()) -> str:
    """The whole lesson, with the verdict on each claim and what each result takes on trust."""
    page, scope = Typesetter(derivation, theory, _escape), derivation.scope
    blocks = [
        _PREAMBLE,
        r"\begin{document}",
        rf"\section*{{\raggedright {_escape(derivation.title)}}}",
        rf"\emph{{{page.prose(derivation.question, scope)}}}",
        page.prose(derivation.picture, scope),
        page.standing(changed),
        r"\subsection*{Symbols}",
    ]
    for name, meaning, values, unit in page.symbols():
        text = meaning + (f"; {values}" if values else "") + (f" [{unit}]" if unit else "")
        blocks.append(rf"{{\parskip=0pt\hangindent=6em\makebox[6em][l]{{{name}}}{text}\par}}")
    if recalled := [_entry("", *each) for each in page.recalled()]:
        blocks += [r"\subsection*{From earlier lessons}", *recalled]
    blocks.append(r"\subsection*{Steps}")
    for step in derivation.steps:
        lead = rf"\textbf{{{page.heading(step)}}} {page.prose(step.why, step.claim.scope)}"
        equation = chain_to_latex(step.claim.links, step.claim.scope)
        blocks.append(_entry(lead, equation, page.notes(step)))
    if derivation.results:
        blocks.append(r"\subsection*{Results}")
    for result in derivation.results:
        lead = rf"\textbf{{{_escape(result.title)}}}"
        blocks.append(_entry(lead, page.formula(result), page.grounds(result)))
    steps = [*derivation.steps, *(s for r in derivation.results for s in theory.closure(r.id))]
    if cited := dict.fromkeys(key for step in steps for key in step.theorems):
        blocks.append(r"\subsection*{Theorems taken on trust}")
    for theorem in (THEOREMS[key] for key in cited):
        blocks.append(
            rf"\textbf{{{_escape(theorem.name)}.}} {page.prose(theorem.statement, scope)}"
        )
    return "\n\n".join([*blocks, "\\end{document}\n"])


def _entry(lead: str, equation: str, notes: str) -> str:
    return "\n".join(
        [
            rf"\medskip{lead}",
            r"\begin{blackboard}",
            _breakable(equation),
            r"\end{blackboard}",
            rf"\nopagebreak{{\footnotesize\raggedright {notes}\par}}",
        ]
    )


def _breakable(equation: str) -> str:
    """Cut an equation before each relation, plus and minus that no bracket encloses."""
    lines, pieces, start, depth = [], [], 0, 0
    for token in _TOKEN.finditer(equation):
        depth += (token[0] in ("{", "(", r"\left")) - (token[0] in ("}", ")", r"\right"))
        if depth == 0 and token[0].startswith(" "):
            pieces.append(equation[start : token.start()])
            start = token.start()
            if token["relation"]:
                lines.append(pieces)
                pieces = []
    lines.append([*pieces, equation[start:]])

    def box(piece: str) -> str:
        return rf"\piece{{{'{}' if piece.startswith(' ') else ''}{piece}}}"

    # A line breaks before a relation if it can, and inside a side only if it must.
    return "\\penalty0\n".join("\\penalty500\n".join(map(box, side)) for side in lines)


def _escape(text: str) -> str:
    return "".join(map(_character, " ".join(re.split(r"\s+", text))))


def _character(character: str) -> str:
    """Only what pdflatex can set with no font package; anything else appears as its code."""
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isascii() and character.isprintable():
        return character
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"(U+{ord(character):04X})"
