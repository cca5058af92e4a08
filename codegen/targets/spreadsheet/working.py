"""The cells that work out a module's results."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from openpyxl.utils import get_column_letter

from ....derivations.formula.claim import Relation
from ....derivations.formula.expression import INFINITY, Expr, rational_value, symbol
from ...program import Case, Program, Routine, Search
from ..describing import Description
from ..preparing import REDUCTIONS, prepared, with_shared_parts
from .formulas import TERM, CellPrinter

TERMS = 200  # rows for each sequence
POSITION = "{position}"  # stands for a term's place in its sequence, from 1
INFINITE = {INFINITY: '"∞"', -INFINITY: '"-∞"'}
_STEPS = 5  # of a search


@dataclass(frozen=True)
class Line:
    """A cell, a column of cells or, with no formula, a heading."""

    label: str
    formula: str = ""
    note: str = ""


@dataclass
class Working:
    """Single values go down column B. Each value of a sequence's terms takes a column."""

    program: Program
    first_row: int
    first_term_row: int
    first_column: int
    rows: list[Line] = field(default_factory=list)
    columns: list[Line] = field(default_factory=list)

    def result(self, routine: Routine, inputs: Mapping[str, str]) -> str:
        """The formula of a result, from the addresses of the inputs by their names."""
        self.rows.append(Line(routine.name))
        cells = {each: inputs[name] for name, each in routine.arguments.items()}
        return _Call(self, routine, cells).checked()

    def add(self, line: Line) -> str:
        if TERM in line.formula:
            self.columns.append(line)
            return f"{get_column_letter(self.first_column + len(self.columns) - 1)}{TERM}"
        self.rows.append(line)
        return f"B{self.first_row + len(self.rows) - 1}"

    def whole(self, column: str) -> str:
        rows = (self.first_term_row, self.first_term_row + TERMS - 1)
        return ":".join(column.replace(TERM, str(row)) for row in rows)


class _Call:
    """One evaluation of a routine. Its cells are blank unless the cell `guard` is TRUE."""

    def __init__(
        self, working: Working, routine: Routine, cells: Mapping[str, str], guard: str = ""
    ) -> None:
        self.working, self.routine, self.guard = working, routine, guard
        self.printer = CellPrinter(self.cell, dict(cells))
        self.printer.terms = {name: cells[name] for name in routine.sequences}
        self.known = self.printer.names

    def under(self, test: str, label: str) -> _Call:
        """The same evaluation, going on only where a test holds."""
        formula = f"IF({self.guard},{test},FALSE)" if self.guard else test
        return _Call(self.working, self.routine, self.known, self.working.add(Line(label, formula)))

    def cell(self, label: str, formula: str, note: str = "") -> str:
        if TERM in formula:
            formula = f'IF({POSITION}<={self.known[self.routine.length]},{formula},"")'
        guarded = f'IF({self.guard},{formula},"")' if self.guard else formula
        return self.working.add(Line(label, guarded, note))

    def write(self, formula: Expr) -> str:
        self.assign([formula])
        return self.printer.write(formula)

    def test(self, relations: Sequence[Relation], *, exact: bool = True) -> str:
        self.assign(Case("", tuple(relations), None).conditions)
        return self.printer.condition(relations, exact=exact)

    def assign(self, formulas: Sequence[Expr]) -> None:
        for name in self.routine.needed(formulas, self.known):
            value = self.routine.values[name]
            if value.op in REDUCTIONS:
                terms = self.printer.held(value.args[0], f"the terms of {name}")
                text = f"{value.op.upper()}({self.working.whole(terms)})"
            else:
                text = self.printer.write(value)
            self.known[name] = self.cell(name, text, Description(self.routine).plain(value))

    def checked(self) -> str:
        """The result, or #N/A unless the inputs are numbers in the domain and in the range."""
        sizes = self.routine.sizes
        routine = self.routine = _without_cases_below(prepared(self.routine), sizes)
        singles = [each for each in routine.arguments.values() if each not in routine.sequences]
        numbers = [f"ISNUMBER({self.known[each]})" for each in singles]
        if routine.sequences:
            ranges = [self.working.whole(self.known[each]) for each in routine.sequences]
            length = self.known[routine.length] = self.cell("length", f"COUNT({ranges[0]})")
            for cells in ranges:
                filled = f"{cells.partition(':')[0]}:INDEX({cells},MAX(1,{length}))"
                numbers += [f"COUNT({filled})={length}", f"COUNTA({cells})={length}"]
        call = self.under(f"AND({','.join(numbers)})", "the inputs are numbers")
        # What is worked out from the inputs is tested after the inputs themselves.
        bounds = [each for each in routine.valid if not routine.needed([each.left, each.right])]
        whole = [Relation(x, "=", Expr("floor", (x,))) for x in map(symbol, routine.integers)]
        for relations in (bounds + whole, [each for each in routine.valid if each not in bounds]):
            if relations:
                call = call.under(call.everywhere(relations), "they are in the range")
        return f"IF({call.guard},{call.first_of([*routine.edges, *routine.regimes])},NA())"

    def everywhere(self, relations: Sequence[Relation]) -> str:
        """A test of relations, some of which may be about every term of a sequence."""
        termwise = [each for each in relations if each.free_symbols & set(self.routine.sequences)]
        test = self.test([each for each in relations if each not in termwise])
        if not termwise:
            return test
        faults = f"IF({self.test(termwise)},0,1)"
        if TERM not in faults:
            return test
        return f"AND({test},SUM({self.working.whole(self.cell('out of range', faults))})=0)"

    def first_of(self, cases: Sequence[Case]) -> str:
        case, *rest = cases
        is_edge = case in self.routine.edges
        test = self.test(case.when, exact=is_edge)
        if test in ("TRUE", "FALSE"):
            return self.value(case) if test == "TRUE" else self.first_of(rest)
        if not is_edge and (len(case.when) > 1 or _bounds_a_size(case.when[0])):
            # Later forms were proved without knowing that such a test failed.
            test = f"IFERROR({test},FALSE)"
        words = Description(self.routine).conjunction(case.when)
        taken = self.under(test, words)
        value = taken.value(case)
        other = self.under(f"NOT({taken.guard})", "otherwise")
        return f"IF({taken.guard},{value},{other.first_of(rest)})"

    def value(self, case: Case) -> str:
        match case.value:
            case None:
                return "NA()"
            case Routine() as variant:
                cells = {each: self.known[each] for each in variant.arguments.values()}
                return _Call(self.working, variant, cells, self.guard).checked()
            case Search() as search:
                return self.search(search)
            case Expr() as formula:
                return INFINITE.get(formula) or self.printer.held(self.write(formula), case.name)

    def search(self, search: Search) -> str:
        """Halley's steps, as in the other targets, but only so many. #N/A if they do not do."""
        target = self.printer.held(self.write(search.target), "target")
        x = self.printer.held(self.write(search.start), "first guess")
        call, found = self, ""
        for count in range(1, _STEPS + 1):
            probe, level = call.probe(search, x)
            slope = probe.cell("slope", f"({probe.write(search.slope)})/{level}")
            bend = probe.cell("bend", f"({probe.write(search.bend)})-{slope}")
            step = call.cell("step", f"-LN({level}/{target})/{slope}")
            damped = f"{step}/MAX(1+0.5*{step}*{bend},0.5)"
            x = call.cell(f"guess after step {count}", f"IFERROR({x}*EXP({damped}),{x})")
            left = f"ABS({step})*(1+ABS({slope})+ABS({bend}))"
            call = call.under(f"IFERROR({left}>1E-5,TRUE)", "it must go on")
            found += f"IF(NOT({call.guard}),{x},"
        # A law so narrow that it falls within a few doubles has no slope to follow.
        below, above = (call.probe(search, f"{x}*(1{sign}2^-45)")[1] for sign in "-+")
        between = f"AND(MIN({below},{above})<={target},{target}<=MAX({below},{above}))"
        return self.cell("root", f"{found}IF({between},{x},NA()){')' * _STEPS}")

    def probe(self, search: Search, x: str) -> tuple[_Call, str]:
        """The evaluation with the unknown at x, and the address of the level there."""
        probe = _Call(self.working, self.routine, self.known, self.guard)
        probe.known[self.routine.unknown] = self.printer.held(x, "trial")
        if search.level:
            return probe, self.printer.held(probe.write(search.level), "level")
        (sibling,) = (each for each in self.working.program.routines if each.name == search.routine)
        ruled_out = [edge.when for edge in self.routine.edges]
        edges = tuple(edge for edge in sibling.edges if edge.when not in ruled_out)
        sibling = with_shared_parts(replace(sibling, edges=edges))
        cells = {each: probe.known[each] for each in search.arguments}
        call = _Call(self.working, sibling, cells, self.guard)
        found = call.first_of([*sibling.edges, *sibling.regimes])
        return probe, self.printer.held(found, sibling.name)


def _bounds_a_size(relation: Relation) -> bool:
    """Such a test is false where its subject overflows."""
    return relation.op[0] == "<" and (relation.left.op == "abs" or relation.right == INFINITY)


def _without_cases_below(routine: Routine, sizes: Mapping[str, tuple[float, float]]) -> Routine:
    """A search for arguments that are too small for the range would only take up rows."""

    def is_idle(case: Case) -> bool:
        return isinstance(case.value, Search) and any(
            each.op == "<"
            and each.left.op == "symbol"
            and each.left.name in sizes
            and 0 < float(rational_value(each.right) or 0) <= sizes[each.left.name][0]
            for each in case.when
        )

    return replace(routine, regimes=tuple(x for x in routine.regimes if not is_idle(x)))
