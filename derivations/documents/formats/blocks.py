"""What every format is read into: headings, prose and formulas, in order and with their places."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

from ...errors import InputError
from ...formula.read import limits
from .. import toml_file


class Place(NamedTuple):
    file: str
    line: int  # in a Word file, the number of the paragraph
    cell: int | None = None  # in a notebook

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Passage:
    """Text, with the place of each of its lines."""

    text: str
    places: tuple[Place, ...]

    @staticmethod
    def of(text: str, file: str) -> Passage:
        return Passage(text, tuple(Place(file, n + 1) for n in range(text.count("\n") + 1)))

    def place(self, offset: int = 0) -> Place:
        return self.places[min(self.text.count("\n", 0, offset), len(self.places) - 1)]

    def lines(self, first: int, text: str) -> Passage:
        """Other text, which starts in line number `first` of this one, counted from 0."""
        first = min(first, len(self.places) - 1)
        return Passage(text, self.places[first : first + text.count("\n") + 1])

    def blanked(self, pattern: re.Pattern[str]) -> Passage:
        """Without what matches, apart from its line ends and its group `keep`."""

        def blank(match: re.Match[str]) -> str:
            return match.groupdict().get("keep") or "\n" * match[0].count("\n")

        return replace(self, text=pattern.sub(blank, self.text))


@dataclass(frozen=True)
class Block:
    kind: Literal["heading", "prose", "inline", "display"]
    passage: Passage  # of a formula, its LaTeX
    level: int = 0  # of a heading; deeper ones have larger numbers
    label: str = ""  # of a display, where the format has it outside the formula

    @property
    def text(self) -> str:
        return self.passage.text


@dataclass(frozen=True)
class Source:
    """A document as it was handed over."""

    name: str
    data: bytes
    folder: Path | None = None  # where the files that it includes lie; None allows none

    def passage(self) -> Passage:
        return Passage.of(decode(self.data, self.name), self.name)


def read_file(path: str | Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    check_size(str(path), len(data), limit)
    return data


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{name}: the file is larger than the limit of {limit} bytes")


def decode(data: bytes, name: str) -> str:
    """A legacy code page garbles only the prose, since LaTeX spells its signs in ASCII."""
    try:
        text = toml_file.decode(data, name)
    except InputError:
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise
        text = data.decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file")
    return re.sub(r"\r*\n|\r", "\n", text)
