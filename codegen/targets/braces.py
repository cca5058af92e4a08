"""The statements of a routine, for scalar languages with C's syntax."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence

from ...derivations.errors import InputError
from ...derivations.formula.claim import Relation
from ...derivations.formula.expression import Expr
from ..program import Case, Program, Routine, Search
from .describing import paragraphs
from .printing import Printer, variables

INDENT = "    "
WIDTH = 100


def indented(lines: Iterable[str]) -> list[str]:
    return [INDENT + line if line else "" for line in lines]


def call(head: str, items: Sequence[str], tail: str = "", column: int = 0) -> list[str]:
    """`head(items)tail`, for a line that starts at `column`. Wrapped if it is too long."""
    lines = [f"{head}({', '.join(items)}){tail}"]
    if column + len(lines[0]) <= WIDTH:
        return lines
    lines = [f"{head}(", ""]
    for item in [*(f"{each}," for each in items[:-1]), f"{items[-1]}){tail}"]:
        if lines[-1] and column + len(f"{INDENT}{lines[-1]} {item}") > WIDTH:
            lines.append("")
        lines[-1] = f"{lines[-1]} {item}".lstrip()
    return [lines[0], *indented(lines[1:])]


def comment(lines: Iterable[str], opening: str = "/*") -> list[str]:
    return [opening, *(f" * {_inert(line)}".rstrip() for line in lines), " */"]


def _inert(text: str) -> str:
    """Text that cannot end a comment, nest one, or join two lines."""
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text).rstrip("\\ ")


class Body(ABC):
    """Writes one routine. A language says how it declares a value and how it searches."""

    declare: str
    nan: str

    def __init__(
        self, program: Program, routine: Routine, printer: Printer, reserved: Collection[str]
    ) -> None:
        if routine.sequences:
            raise InputError(f"{program.name}.{routine.name}: only Python can sum over arrays")
        self.program, self.routine, self.printer = program, routine, printer
        printer.names = variables(routine, reserved)
        self.parameters = [printer.names[each] for each in routine.arguments.values()]

    @abstractmethod
    def search(self, case: Case, search: Search) -> list[str]:
        """Statements that return the root. The values for its start and target are in reach."""

    def statements(self, given: Sequence[str] = ()) -> list[str]:
        """The whole routine, but for the named values that are `given` already."""
        routine, known = self.routine, list(given)
        lines: list[str] = []
        for relations in routine.checks.values():
            lines += self.assign(Case("", tuple(relations), None).conditions, known)
            lines.append(f"if (!({self.condition(relations)})) return {self.nan};")
        for name in map(self.printer.names.__getitem__, routine.integers):
            lines.append(
                f"if ({name} != {self.printer.functions['floor']}({name})) return {self.nan};"
            )
        for case in (*routine.edges, *routine.regimes):
            common = routine.common if case in routine.regimes else []
            lines += self.assign(case.conditions + common, known)
            why = [f"/* {line} */" for line in map(_inert, paragraphs(case.why))]
            body = why + self.returns(case, list(known))
            if not case.when:
                lines += body
            elif len(body) == 1:
                lines.append(f"if ({self.condition(case.when)}) {body[0]}")
            else:
                lines += [f"if ({self.condition(case.when)}) {{", *indented(body), "}"]
        return indented(lines)

    def returns(self, case: Case, known: list[str]) -> list[str]:
        if case.value is None:
            return [f"return {self.nan};"]
        if isinstance(case.value, Search):
            values = self.assign([case.value.target, case.value.start], known)
            return values + self.search(case, case.value)
        return [*self.assign([case.value], known), f"return {self.printer.write(case.value)};"]

    def assign(self, formulas: Iterable[Expr], known: list[str]) -> list[str]:
        """Declare the named values that the formulas need, and add them to those known."""
        needed = self.routine.needed(formulas, known)
        known += needed
        return [
            f"{self.declare} {self.printer.names[name]} = "
            f"{self.printer.write(self.routine.values[name])};"
            for name in needed
        ]

    def condition(self, relations: Sequence[Relation]) -> str:
        return " && ".join(map(self.printer.relation, relations))
