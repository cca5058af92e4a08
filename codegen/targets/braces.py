"""The statements of a routine, for scalar languages with C's syntax."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence

from ...derivations.formula.claim import Relation
from ...derivations.formula.expression import Expr, symbol
from ..program import Case, Program, Routine, Search
from .describing import paragraphs
from .preparing import REDUCTIONS, prepared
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
    index: str  # how a loop's counter is declared
    count: str  # the length of the sequences

    def __init__(
        self, program: Program, routine: Routine, printer: Printer, reserved: Collection[str]
    ) -> None:
        self.program, self.routine, self.printer = program, prepared(routine), printer
        printer.names = variables(self.routine, reserved)
        printer.terms = {name: f"{printer.names[name]}[k_]" for name in routine.sequences}
        self.parameters = [printer.names[each] for each in routine.arguments.values()]

    @abstractmethod
    def search(self, case: Case, search: Search) -> list[str]:
        """Statements that return the root. The values for its start and target are in reach."""

    @abstractmethod
    def variant(self, routine: Routine) -> list[str]:
        """Statements that return what another routine gives for the same symbols."""

    @abstractmethod
    def reduction(self, name: str, kind: str, term: str) -> list[str]:
        """Statements that declare `name` as the sum or the product of `term`."""

    @property
    def loop(self) -> str:
        """The head of a loop over the terms of the sequences."""
        return f"for ({self.index} k_ = 0; k_ < {self.count}; k_++)"

    def each_term(self, formula: Expr) -> str:
        """What goes before a test of this formula, if it is about a whole sequence."""
        return f"{self.loop} " if formula.free_symbols & set(self.routine.sequences) else ""

    def statements(self, given: Sequence[str] = ()) -> list[str]:
        """The whole routine, but for the named values that are `given` already."""
        routine, known = self.routine, list(given)
        lines: list[str] = []
        for subject, relations in routine.checks.items():
            lines += self.assign(Case("", tuple(relations), None).conditions, known)
            test = f"if (!({self.condition(relations)})) return {self.nan};"
            lines.append(self.each_term(subject) + test)
        for whole in map(symbol, routine.integers):
            name, floor = self.printer.write(whole), self.printer.call("floor", whole)
            lines.append(f"{self.each_term(whole)}if ({name} != {floor}) return {self.nan};")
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
        if isinstance(case.value, Routine):
            return self.variant(case.value)
        if isinstance(case.value, Search):
            values = self.assign([case.value.target, case.value.start], known)
            return values + self.search(case, case.value)
        return [*self.assign([case.value], known), f"return {self.printer.write(case.value)};"]

    def assign(self, formulas: Iterable[Expr], known: list[str]) -> list[str]:
        """Declare the named values that the formulas need, and add them to those known."""
        needed = self.routine.needed(formulas, known)
        known += needed
        return [line for name in needed for line in self.declaration(name)]

    def declaration(self, value: str) -> list[str]:
        name, formula = self.printer.names[value], self.routine.values[value]
        if formula.op in REDUCTIONS:
            return self.reduction(name, formula.op, self.printer.write(formula.args[0]))
        return [f"{self.declare} {name} = {self.printer.write(formula)};"]

    def condition(self, relations: Sequence[Relation]) -> str:
        return " && ".join(map(self.printer.relation, relations))
