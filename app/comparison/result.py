"""The outcome of a comparison, for programs and for people."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Row:
    row: int  # in the file, as an editor counts
    arguments: Mapping[str, float]
    claimed: float
    reference: float  # NaN outside the domain
    allowed: float  # the largest difference that counts as agreement
    status: Literal["agrees", "differs", "outside the domain"]

    @property
    def relative_error(self) -> float:
        if self.claimed == self.reference:
            return 0.0
        return (self.claimed - self.reference) / abs(self.reference) if self.reference else math.nan


@dataclass(frozen=True)
class Match:
    """What accounts for the rows that differ: a printed formula, another function or a slip."""

    # "rounding" is right on paper, but not in floating point. A "function" is named by `note`,
    # which also describes a "slip" in an argument.
    kind: Literal["misprint", "rounding", "function", "slip"]
    paper: str
    equation: str
    note: str

    def __str__(self) -> str:
        if self.kind == "function":
            return f"The numbers are those of another function, {self.note}."
        if self.kind == "slip":
            return f"The numbers are those {self.note}."
        place = f"{self.paper} ({self.equation})" if self.equation else self.paper
        if self.kind == "misprint":
            return f"The numbers match {place} as printed: {self.note}."
        return (
            f"The errors are those of {place} evaluated as printed in floating point, "
            "where it loses its digits."
        )


@dataclass(frozen=True)
class Comparison:
    function: str
    table: str
    columns: Mapping[str, str]  # argument -> the column that it was read from
    output_column: str
    tolerance: str  # in words
    rows: int
    differing: int  # including the rows that give a number outside the domain
    worst: tuple[Row, ...]  # worst first
    matches: tuple[Match, ...]
    notes: tuple[str, ...]

    @property
    def agrees(self) -> bool:
        return not self.differing

    def to_json(self) -> dict[str, Any]:
        fields = {"agrees": self.agrees, **asdict(self)}
        fields["worst"] = [{**asdict(r), "relative_error": r.relative_error} for r in self.worst]
        return {key: _strict(value) for key, value in fields.items()}

    def __str__(self) -> str:
        read = ", ".join(
            name if name == title else f"{name} from {title!r}"
            for name, title in self.columns.items()
        )
        count = f"{self.rows:,} row{'s' * (self.rows != 1)}"
        verdict = f"Agrees in {'all ' * (self.rows != 1)}{count}"
        if self.differing:
            verdict = f"Differs in {self.differing:,} of {count}"
        lines = [
            f"{self.table}: column {self.output_column!r} against {self.function}",
            *([f"Read {read}."] if read else []),
            "",
            *self._worst_lines(),
            f"{verdict}, {self.tolerance}.",
            *map(str, self.matches),
            *(f"note: {note}" for note in self.notes),
        ]
        return "\n".join(lines)

    def _worst_lines(self) -> list[str]:
        if not self.worst:
            return []
        cells = [["row", *self.columns, "claimed", "reference", "relative error", ""]]
        for row in self.worst:
            error = row.relative_error
            # Enough to show where the two part.
            digits = next((n for n in range(8, 16) if not abs(error) < 10.0 ** (3 - n)), 16)
            cells.append(
                [
                    str(row.row),
                    *(f"{row.arguments[name]:.12g}" for name in self.columns),
                    f"{row.claimed:.15g}",
                    "undefined" if math.isnan(row.reference) else f"{row.reference:.{digits}g}",
                    f"{error:+.2g}" if math.isfinite(error) else "",
                    row.status,
                ]
            )
        widths = [*(max(map(len, column)) for column in zip(*cells, strict=True))][:-1]
        table = ["  ".join([*map(str.rjust, line, widths), line[-1]]).rstrip() for line in cells]
        return ["Worst rows:", *table, ""]


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity: they become null, "inf" and "-inf"."""
    if isinstance(value, dict):
        return {key: _strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_strict, value))
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
