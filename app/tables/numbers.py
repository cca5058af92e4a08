"""Numbers as people write them. A column is one text, a cell a line, so each pass runs in C."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal

_MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_LOOKALIKES = str.maketrans(
    "０１２３４５６７８９．，＋－−–％\u00a0\u202f\u2009’",
    "0123456789.,+---%   '",
)
_EXPONENT = r"(?:[eE][-+]?[0-9]{1,4})?"
_SPECIAL = r"[-+]?(?i:inf|infinity|nan)"
_PLAIN = re.compile(rf"(?:(?:-?+[0-9]++\.?+[0-9]*+{_EXPONENT}+)?+\n)*+")  # needs no rewriting
# Not "nil" or "none", which an inspector writes for no wear; "None" is how Python prints a gap.
_MISSED = (
    r"(?:[-–—−_?]{1,3}|\.|None|\\N|(?i:#?n[./]?a\.?|<na>|nan|nat|null|n/[mr]|n\.m\.|missing|missed"
    r"|skipped|no (?:data|reading|value)|not (?:measured|available|taken|recorded|inspected|read)"
    r"|\(?blank\)?|brak|b[./]d\.?|k\. ?a\.|#nv|#n/d!?))"
)
MISSED = re.compile(rf"(?m)^{_MISSED}$")  # what stands for a reading that was not taken


class CellError(Exception):
    """A cell that cannot be read: its place in the column, and why."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(cause)
        self.position, self.cause = position, cause

    @classmethod
    def at(cls, match: re.Match[str], cause: str) -> CellError:
        return cls(match.string.count("\n", 0, match.start()), f"{quoted(match[0])} {cause}")


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def _number(mark: str) -> str:
    point, separator = re.escape(mark), f"[ '{_OTHER[mark]}]"
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:{separator}[0-9]{{3}})++|[0-9]++)"
    return rf"[-+]?(?:{whole}(?:{point}[0-9]*+)?|{point}[0-9]++){_EXPONENT}(?: ?%)?"


def _only_with(mark: str, column: str) -> re.Match[str] | None:
    """The first cell that is a number with this decimal mark, and not with the other."""
    if "." not in column and "," not in column:
        return None
    return re.search(rf"(?m)^(?!{_number(_OTHER[mark])}$){_number(mark)}$", column)


def _decimal_mark(column: str, others: Iterable[str], delimiter: str) -> str:
    if "." not in column and "," not in column:
        return "."
    likely = "," if "," in column and "." not in column else "."
    for mark in likely, _OTHER[likely]:
        if _only_with(mark, column):
            return mark
    # Only cells such as 1,234 are left, which can be read both ways.
    doubtful = re.search(r"(?m)^[-+]?[0-9]+([.,])[0-9]{3}$", column)
    if not doubtful:
        return likely
    shown = {mark for other in others for mark in _OTHER if _only_with(mark, other)}
    if len(shown) == 1:
        return shown.pop()
    customary = "," if delimiter == ";" else "."
    may_be_thousands = delimiter != "," and re.search(r"(?m)^[-+]?[0-9]{2,3}$", column)
    if doubtful[1] == customary and not shown and not may_be_thousands:
        return customary
    raise CellError.at(
        doubtful,
        f"is ambiguous: {doubtful[1]!r} may be a decimal mark or separate thousands. "
        "Say which mark is decimal, with --decimal point or --decimal comma",
    )


def plain_decimals(
    column: str, others: Iterable[str], delimiter: str, decimal: str | None, special: bool
) -> str:
    """The column with each number as `float` reads it, and its digits kept."""
    if not column.isascii():
        column = column.translate(_LOOKALIKES).replace("∞", "inf")
    mark = _MARKS[decimal] if decimal else _decimal_mark(column, others, delimiter)
    if mark == "." and _PLAIN.fullmatch(column + "\n"):
        return column
    allowed = f"{_number(mark)}|{_SPECIAL}" if special else _number(mark)
    if wrong := re.search(rf"(?m)^(?!(?:{allowed})$).+", column):
        if re.fullmatch(_number(_OTHER[mark]), wrong[0]):
            raise CellError.at(wrong, f"is not a number where the decimal mark is {mark!r}")
        advice = "" if re.search("[0-9]", wrong[0]) else "; leave a cell empty if it has no value"
        raise CellError.at(wrong, f"is not a number{advice}")
    for separator in " ", "'", _OTHER[mark]:
        column = column.replace(separator, "")
    column = column.replace(mark, ".")
    if special:
        column = re.sub(r"(?i)(inf|nan)(?:inity)?", lambda word: word[1].lower(), column)
    if "%" in column:
        column = re.sub(r"(?m)^(.+)%$", lambda cell: str(Decimal(cell[1]).scaleb(-2)), column)
    return column
