"""TOML as people save it, with the line of each key for messages."""

from __future__ import annotations

import codecs
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..formula.names import NAME
from ..formula.read.errors import FormulaError, did_you_mean

_MARKS = (
    *((mark, "utf-32") for mark in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    *((mark, "utf-16") for mark in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
)
_MOST_REPAIRS = 200
_STRING = "|".join([r'"""[\s\S]*?"""', r"'''[\s\S]*?'''", r'"(?:\\.|[^"\\])*"', "'[^']*'"])
_DEEPEST = 100  # tables and lists inside one another; whatever reads them later recurses
_TOO_DEEP = f"keys or values are nested deeper than the limit of {_DEEPEST}"
_KEY = r"""[ \t]*+(?:[\w-]++|"(?:\\.|[^"\\])*+"|'[^']*+')[ \t]*+"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY}\.){{{_DEEPEST}}}")
_SINGLE_QUOTES = "LaTeX needs single quotes, in which a backslash stands for itself"


class _Decimal(float):
    """A number that remembers its digits, so that `1.50` needs no quotes to keep them."""

    def __init__(self, text: str) -> None:
        self._text = text.replace("_", "")

    def __str__(self) -> str:
        return self._text


_TEXTS = (str, int, _Decimal)


def decode(data: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        cause = f"this is not {encoding.upper()} text; save the file as UTF-8"
        raise InputError(f"{name}:{line}: {cause}") from None


def parse(text: str, name: str) -> Table:
    """Beyond TOML, Greek keys need no quotes and any space will do between tokens."""
    lines = re.split(r"\r*\n|\r", text.lstrip("\ufeff").rstrip("\x1a\0"))
    for row, line in enumerate(lines):
        # The parser's time and memory grow with the square of a dotted key's length.
        if line.count(".") >= _DEEPEST and _LONG_KEY.search(line):
            raise InputError(f"{name}:{row + 1}: {_TOO_DEEP}")
    for _ in range(_MOST_REPAIRS):
        try:
            data = tomllib.loads("\n".join(lines), parse_float=_Decimal)
        except tomllib.TOMLDecodeError as error:
            cause, row, column = _locate(str(error), lines)
            if (repaired := _repair(lines[row], column)) == lines[row]:
                break
            lines[row] = repaired
        except (RecursionError, ValueError):
            raise InputError(f"{name}: a value is nested too deeply or is too long") from None
        else:
            return _shallow(Table(data, name, "", tuple(lines), 0))
    caret = FormulaError(f"not valid TOML: {cause}{_advice(lines[row])}", lines[row], column)
    raise InputError(f"{name}:{row + 1}: {caret}")


def _shallow(top: Table) -> Table:
    level: list[tuple[str, Any]] = list(top.data.items())
    for _ in range(_DEEPEST):
        level = [
            (key, inner)
            for key, value in level
            if isinstance(value, dict | list)
            for inner in (value.values() if isinstance(value, dict) else value)
        ]
    if level:
        raise top.error(level[0][0], f"under `{level[0][0]}`, {_TOO_DEEP}")
    return top


def _locate(message: str, lines: list[str]) -> tuple[str, int, int]:
    cause, _, place = message.rpartition(" (at ")
    cause = cause.replace("Cannot overwrite a value", "this key is repeated")
    if found := re.match(r"line (\d+), column (\d+)", place):
        return cause[:1].lower() + cause[1:], int(found[1]) - 1, int(found[2]) - 1
    return cause[:1].lower() + cause[1:], len(lines) - 1, len(lines[-1])


def _repair(line: str, column: int) -> str:
    if re.match(r"[\u00a0\u2000-\u200b\u202f\u3000\ufeff]", line[column:]):
        return f"{line[:column]} {line[column + 1 :]}"
    for key in re.finditer(rf"({NAME})(?=\s*=)", line[: column + 80]):
        if key.start() <= column < key.end() and not key[1].isascii():
            return f'{line[: key.start()]}"{key[1]}"{line[key.end() :]}'
    return line


def _advice(line: str) -> str:
    if line.startswith("```"):
        return "; remove the Markdown fence"
    if re.search("[“”„‘’]", line):
        return "; quotes must be straight, not curly"
    if "\\" in line and not re.search(r"=\s*'", line):
        return f"; {_SINGLE_QUOTES}"
    if re.match(r"\s*latex\s*=\s*'[^']+'[^']*'", line):
        return "; a formula with a prime goes between triple quotes, '''like this'''"
    if re.match(r"\s*\w+\(", line):
        return '; a key with brackets needs quotes, as in "u(z, t)" = …'
    if re.match(r"\s*\w+\s*=\s*[^\s\"'\[{]", line):
        return "; text needs quotes"
    return ""


@dataclass(frozen=True)
class Table:
    """A table whose accessors check types, and whose errors say where."""

    data: Mapping[str, Any]
    file: str
    title: str  # such as "claim 16: "
    lines: tuple[str, ...]  # the part of the file that holds it
    offset: int  # the lines before that part

    def line(self, key: str = "") -> int:
        pattern = re.compile(
            rf"""(^\s*(\[+(\w+\.)*)?|[{{,]\s*)["']?{re.escape(key)}["']?\s*[=.\]]"""
        )
        rows = (row for row, line in enumerate(self.lines) if key and pattern.search(line))
        return self.offset + next(rows, 0) + 1

    def error(self, key: str, cause: object) -> InputError:
        return InputError(f"{self.file}:{self.line(key)}: {self.title}{cause}")

    def allow(self, *keys: str) -> None:
        for key in self.data:
            if key not in keys:
                advice = did_you_mean(key, keys) or f"; the keys here are {', '.join(keys)}"
                raise self.error(key, f"unknown key `{key}`{advice}")

    def text(self, key: str, default: str = "") -> str:
        value = self.data.get(key, default)
        if type(value) not in _TEXTS:
            raise self.error(key, f"`{key}` must be text, in quotes")
        return str(value)

    def texts(self, key: str) -> tuple[str, ...]:
        value = self.data.get(key, [])
        values = value if isinstance(value, list) else [value]
        if any(type(each) not in _TEXTS for each in values):
            raise self.error(key, f"`{key}` must be a list of texts, each in quotes")
        return tuple(map(str, values))

    def table(self, key: str, title: str = "") -> Table:
        value = self.data.get(key, {})
        if not isinstance(value, dict):
            raise self.error(key, f"`{key}` must be a table")
        start = self.line(key) - self.offset - 1 if value else 0
        return Table(value, self.file, self.title + title, self.lines[start:], self.offset + start)

    def tables(self, key: str) -> list[Table]:
        values = self.data.get(key, [])
        if not isinstance(values, list) or not all(isinstance(each, dict) for each in values):
            raise self.error(key, f"each {key} starts with [[{key}]], in double brackets")
        header = re.compile(rf"\s*\[\[\s*{key}\s*\]\]")
        starts = [row for row, line in enumerate(self.lines) if header.match(line)]
        if len(starts) != len(values):  # written inline
            starts = [self.line(key) - 1] * len(values)
        return [
            Table(value, self.file, "", self.lines[start:end], start)
            for value, start, end in zip(values, starts, [*starts[1:], None], strict=False)
        ]

    def check_backslashes(self, key: str, commands: frozenset[str]) -> None:
        r"""In double quotes TOML reads `\nu` as a line break and `u`, which would pass unseen."""
        if "".join(self.texts(key)).isprintable():
            return
        value = rf"""(?<!\w){re.escape(key)}["']?\s*=\s*\[?((?:\s*(?:{_STRING})\s*,?)+)"""
        strings = re.findall(_STRING, " ".join(re.findall(value, "\n".join(self.lines))))
        for string in (each for each in strings if each[0] == '"'):
            for escape in re.findall(r"\\(\\|[A-Za-z]+)", string):
                if escape in commands or escape[0] in "bf":
                    raise self.error(key, f"TOML has garbled `\\{escape}`: {_SINGLE_QUOTES}")
