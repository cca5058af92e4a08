"""LaTeX, with the files that it includes from its own folder. Sweave's code is passed over."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ...errors import InputError
from ...formula.read import limits
from ...formula.read.latex_text import argument, optional
from .blocks import Block, Passage, Source, check_size, decode, read_file
from .delimiters import scan
from .macros import Macros

MOST_FILES = 200

_CODE = "verbatim|Verbatim|lstlisting|minted|comment|Sinput|Soutput|Code(?:Input|Output)?|alltt"
_UNSEEN = re.compile(
    rf"""\\begin\{{(?P<name>(?:{_CODE}|tikzpicture|picture|filecontents)\*?)\}}
        [\s\S]*?(?:\\end\{{(?P=name)\}}|\Z)
    |^[ \t]*<<.*>>=[\s\S]*?(?:^[ \t]*@|\Z)
    |\\iffalse\b[\s\S]*?(?:\\fi\b|\\else\b|\Z)
    |\\(?:verb\*?|lstinline)(?P<mark>[^A-Za-z\s{{]).*?(?P=mark)
    |\\(?:url|code|texttt)\{{[^{{}}\n]*\}}
    |(?P<keep>\\[\\%])
    |%.*""",
    re.VERBOSE | re.MULTILINE,
)
_INCLUDE = re.compile(
    r"\\(input|include|subfile|usepackage)\b\s*(?:\[[^][]*\])?(?:\{([^{}#]*)\}|([\w./-]+))"
)
_LEVELS = ("title", "part", "chapter", "section", "subsection", "subsubsection", "paragraph")
_HEADING = re.compile(rf"\\({'|'.join(_LEVELS)}|frametitle)\b\*?|\\begin\{{frame\}}(?=\{{)")
_OUTSIDE = re.compile(r"\A[\s\S]*?\\begin\s*\{document\}|\\end\s*\{document\}[\s\S]*")


def read(source: Source) -> list[Block]:
    passage = Macros().expand(_Files(source).included(source.passage(), ()))
    title = re.search(r"\\title\b", passage.text)
    blocks = [_heading(passage, title)[0]] if title else []
    for block in scan(passage.blanked(_OUTSIDE)):
        blocks += _prose(block.passage) if block.kind == "prose" else [block]
    return blocks


def _heading(passage: Passage, match: re.Match[str]) -> tuple[Block, int]:
    title, end = argument(passage.text, optional(passage.text, match.end())[1])
    level = next((n for n, name in enumerate(_LEVELS) if match[0].strip("\\*") == name), 6)
    words = " ".join(re.sub(r"\\[A-Za-z]+|\\.|[{}]", " ", title).split())
    return Block("heading", Passage(words, (passage.place(match.start()),)), level), end


def _prose(passage: Passage) -> Iterator[Block]:
    done = 0
    while match := _HEADING.search(passage.text, done):
        yield _words(passage, done, match.start())
        heading, done = _heading(passage, match)
        yield heading
    yield _words(passage, done, len(passage.text))


def _words(passage: Passage, start: int, end: int) -> Block:
    text = re.sub(r"\\(label|cite[a-z]*|end|[a-z]*ref)\s*\{[^{}]*\}", " ", passage.text[start:end])
    text = re.sub(r"\\(item|par)\b|\\begin\s*(?=\{)", "\n\n", text)
    text = re.sub(r"\\[A-Za-z]+|\\.|[{}~]", " ", text)
    return Block("prose", Passage(text, (passage.place(start),)))


class _Files:
    def __init__(self, source: Source) -> None:
        self._source, self._count, self._bytes = source, 0, len(source.data)

    def included(self, passage: Passage, around: tuple[Path, ...]) -> Passage:
        """The passage without its comments, and with each included file in place."""
        passage = passage.blanked(_UNSEEN)
        parts, done, line = [], 0, 0
        for match in _INCLUDE.finditer(passage.text):
            parts.append(passage.lines(line, passage.text[done : match.start()]))
            line += passage.text.count("\n", done, match.end())
            done = match.end()
            here = passage.lines(line, "")
            for name in (match[2] or match[3] or "").split(","):
                parts += self._file(name.strip(), match[1] == "usepackage", here, around)
        parts.append(passage.lines(line, passage.text[done:]))
        places = tuple(place for part in parts for place in part.places)
        return Passage("\n".join(part.text for part in parts), places)

    def _file(
        self, name: str, style: bool, here: Passage, around: tuple[Path, ...]
    ) -> list[Passage]:
        path = self._find([f"{name}.sty"] if style else [f"{name}.tex", name])
        if path is None:
            # Set as a display, it is listed as unread: its formulas were not seen.
            safe = re.sub(r"[^\w./ -]", "?", name)
            return [] if style else [replace(here, text=rf"\[\input{{{safe}}}\]")]
        if path in around:
            raise InputError(f"{here.place()}: `{name}` includes itself")
        if (count := self._count + 1) > MOST_FILES:
            raise InputError(f"{here.place()}: more than the limit of {MOST_FILES} included files")
        data = read_file(path)
        self._count, self._bytes = count, self._bytes + len(data)
        check_size(f"{self._source.name} with what it includes", self._bytes, limits.FILE_BYTES)
        assert self._source.folder
        shown = str(self._source.folder / path.relative_to(self._source.folder.resolve()))
        return [self.included(Passage.of(decode(data, shown), shown), (*around, path))]

    def _find(self, names: list[str]) -> Path | None:
        if (folder := self._source.folder) is None:
            return None
        for name in names:
            try:
                path = (folder / name).resolve()
                if path.is_relative_to(folder.resolve()) and path.is_file():
                    return path
            except (OSError, RuntimeError, ValueError):
                continue
        return None
