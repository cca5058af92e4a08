"""Write out a document's own macros. This is substitution of text: no TeX is run."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ...errors import InputError
from ...formula.read.latex_text import argument, optional
from .blocks import Passage

MOST_DEPTH = 40  # macros inside macros
MOST_USES = 200_000
MOST_CHARACTERS = 20_000_000  # that macros write, in one document

_COMMAND = re.compile(r"\\(?:(begin|end)\s*\{([A-Za-z*]+)\}|[A-Za-z@]+|[\s\S])")
_NEW = (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand")
_DEF = re.compile(r"\s*(\\[A-Za-z@]+|\\.)\s*((?:#[1-9]\s*)*)(?=\{)")
_LET = re.compile(r"\s*(\\[A-Za-z@]+)\s*=?\s*(\\[A-Za-z@]+)")
_STAR = re.compile(r"\s*\*")
# A style may redraw these, but they keep their meaning.
_KEPT = re.compile(r"\\((sub)*section|chapter|paragraph|item|label|tag|left|right|frac|sqrt|[][])")
_PROGRAM = re.compile(r"\\(if(?!f\b)|expandafter|csname|[A-Za-z]*@)")


@dataclass(frozen=True)
class _Macro:
    body: str
    count: int = 0
    default: str | None = None  # of an optional first argument
    starred: bool = False  # it may take a star and a size, as a paired delimiter does
    final: bool = False  # its body is a built-in command, whatever is redefined later


class _Endless(Exception):
    pass


class Macros:
    """The macros that one document has defined so far."""

    def __init__(self) -> None:
        self._known: dict[str, _Macro] = {}
        self._uses = self._written = 0

    def expand(self, passage: Passage) -> Passage:
        """Take in the definitions, and write out the uses. Every line keeps its number."""
        return replace(passage, text=self._expand(passage.text, 0, passage))

    def _expand(self, text: str, depth: int, passage: Passage | None = None) -> str:
        pieces, done = [], 0
        while match := _COMMAND.search(text, done):
            name = f"\\{match[1]}{{{match[2]}}}" if match[1] else match[0]
            try:
                if (end := self._define(name, text, match.end())) is not None:
                    written = " "
                else:
                    written, end = self._use(name, text, match.end(), depth)
            except _Endless:
                if passage is None:
                    raise
                cause = f"the macro `{name}` never ends, or writes more than the limit"
                raise InputError(f"{passage.place(match.start())}: {cause}") from None
            breaks = text.count("\n", match.start(), end) - written.count("\n")
            pieces += [text[done : match.start()], written, "\n" * breaks]
            done = end
        return "".join([*pieces, text[done:]])

    def _use(self, name: str, text: str, at: int, depth: int) -> tuple[str, int]:
        if (macro := self._known.get(name)) is None:
            return name, at
        self._uses += 1
        if depth > MOST_DEPTH or self._uses > MOST_USES or self._written > MOST_CHARACTERS:
            raise _Endless
        if macro.final:
            return f"{macro.body} ", at
        if not macro.count and macro.body.strip() in self._known:  # it takes that one's arguments
            return self._use(macro.body.strip(), text, at, depth + 1)
        values = []
        if macro.starred:
            at = optional(text, star.end() if (star := _STAR.match(text, at)) else at)[1]
        if macro.default is not None:
            value, at = optional(text, at)
            values.append(macro.default if value is None else value)
        while len(values) < macro.count:
            value, at = argument(text, at)
            values.append(value)

        def fill(match: re.Match[str]) -> str:
            if match[1] == "#" or int(match[1]) > len(values):
                return match[1] if match[1] == "#" else match[0]
            value = values[int(match[1]) - 1]
            self._written += len(value)
            if self._written > MOST_CHARACTERS:
                raise _Endless
            return f" {value} " if "\\" in macro.body[: match.start()][-20:] + value else value

        body = re.sub(r"#([1-9#])", fill, macro.body)
        self._written += len(body)
        written = self._expand(body, depth + 1).replace("\n", " ")
        if text[max(at - len(name) - 1, 0) : at - len(name)] in ("^", "_") and not values:
            return f"{{{written}}}", at
        return f" {written} ", at

    def _define(self, command: str, text: str, at: int) -> int | None:
        """Where the definition that starts with `command` ends; None if it starts none."""
        if command in (r"\def", r"\gdef", r"\edef") and (head := _DEF.match(text, at)):
            body, at = argument(text, head.end())
            self._add(head[1], _Macro(body, head[2].count("#")))
            return at
        if command == r"\let" and (pair := _LET.match(text, at)):
            if pair[2] == r"\relax":
                self._known.pop(pair[1], None)
            else:
                self._add(pair[1], self._known.get(pair[2], _Macro(pair[2], final=True)))
            return pair.end()
        if not command.startswith((r"\Declare", r"\new", r"\renew", r"\provide", r"\NewDoc")):
            return None
        name, at = argument(text, star.end() if (star := _STAR.match(text, at)) else at)
        name = name.strip()
        if command == r"\DeclareMathOperator":
            body, at = argument(text, at)
            self._add(name, _Macro(body if "\\math" in body else rf"\operatorname{{{body}}}"))
        elif command == r"\DeclarePairedDelimiter":
            left, at = argument(text, at)
            right, at = argument(text, at)
            self._add(name, _Macro(rf"\left{left} #1 \right{right}", 1, starred=True))
        elif command == r"\NewDocumentCommand":
            kinds, at = argument(text, at)
            body, at = argument(text, at)
            if not kinds.strip("m "):
                self._add(name, _Macro(body, kinds.count("m")))
        elif command in (*_NEW, r"\newenvironment", r"\renewenvironment"):
            count, at = optional(text, at)
            default, at = optional(text, at)
            body, at = argument(text, at)
            macro = _Macro(body, int(count) if count in tuple("123456789") else 0, default)
            if command not in _NEW:
                closing, at = argument(text, at)
                self._add(rf"\begin{{{name}}}", macro)
                self._add(rf"\end{{{name}}}", _Macro(closing))
            elif command != r"\providecommand" or name not in self._known:
                self._add(name, macro)
        else:
            return None
        return at

    def _add(self, name: str, macro: _Macro) -> None:
        if not _KEPT.fullmatch(name) and not _PROGRAM.search(macro.body):
            self._known[name] = macro
