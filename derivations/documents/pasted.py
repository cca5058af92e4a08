"""Text that was pasted, and domains that were typed, as the files that `check` reads."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import tomli_w

from ..errors import InputError
from ..formula.claim import Relation
from ..formula.read.latex import is_latex
from ..formula.read.plain import parse_domain, parse_head
from ..formula.write.latex import chain_to_latex
from .audit_file import FORMAT
from .corrections import free_formula

_SIGN = r"(<=|>=|!=|[=<>])"
_PROSE = re.compile(r"(?<![\\{\w])(?:(?:[Ll]et|[Ww]here|[Ff]or|[Ii]f|[Aa]ssume|[Ss]uppose)\s)")


def as_document(text: str) -> tuple[str, bytes]:
    """Its name and bytes. If nothing marks its mathematics, each relation is a display."""
    if not text.strip():
        raise InputError("there is nothing to check")
    if re.search(r"\\(documentclass|section|begin\{document\})", text):
        return "pasted.tex", text.encode()
    if not re.search(r"\$|\\[\[(]|\\begin\{(?!cases)|```", text):
        text = "\n".join(map(_marked, text.splitlines()))
    return "pasted.md", text.encode()


def with_domains(domains: Mapping[str, object], claims: Sequence[object]) -> str:
    """The file for `--with` that gives these symbols these domains.

    The `claims` stay claims. One that now fails might else be taken for an equation to solve.
    """
    for name, domain in domains.items():
        try:
            parse_head(name)
            parse_domain(str(domain))
        except InputError as error:
            raise InputError(f"`{name[:80]}`: {error}") from None
    symbols = {name: str(domain) for name, domain in domains.items()}
    kept = [{"id": id, "kind": "claim"} for id in dict.fromkeys(map(str, claims))]
    return tomli_w.dumps({"format": FORMAT, "claim": kept, "symbols": symbols})


def _marked(line: str) -> str:
    if _PROSE.match(line.strip()):  # "Let x > 0."
        return re.sub(rf"\S+\s*{_SIGN}\s*[^\s,]*[^\s,.]", lambda found: f"${found[0]}$", line)
    if not re.search(rf"{_SIGN}|[≤≥≠≈]|\\(?:[lgn]eq?|approx)\b", line):
        return line
    if not is_latex(line):
        with suppress(InputError):  # or else it is LaTeX with nothing to mark it, as `2ab` is
            parts = re.split(_SIGN, line)
            if re.search(r"\*|[A-Za-z]{2}\(|\b(?:pi|oo)\b", line):
                sides = list(map(free_formula, parts[::2]))
                line = chain_to_latex(list(map(Relation, sides, parts[1::2], sides[1:])))
    return f"$${line}$$"
