"""Python's expressions and statements, laid out as Ruff's formatter would leave them."""

from __future__ import annotations

import keyword
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from ....derivations.errors import InputError
from ....derivations.formula.claim import Relation
from ....derivations.formula.expression import ZERO, Expr, symbol
from ....derivations.formula.write.plain import to_plain
from ...program import Routine
from ..printing import ATOM, SIGNED, Printer, fresh, variables

WIDTH = 88
RESERVED = frozenset([*keyword.kwlist, "np", "inf", "special", "abs", "len", "l", "O", "I"])

_FUNCTIONS = {
    **{name: f"np.{name}" for name in ("sqrt", "exp", "expm1", "log", "log1p", "sign")},
    **{name: f"np.{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"a{name}": f"np.arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: f"special.{name}" for name in ("erf", "erfc", "erfcx")},
    "abs": "abs",
    "min": "_min",
    "max": "_max",
    "Gamma": "special.gamma",
    "Phi": "special.ndtr",
    "Phi_inv": "special.ndtri",
    "log_Phi": "special.log_ndtr",
    "geometric_mean": "_geometric_mean",
    "mills": "_mills",
    "mills_slope": "_mills_slope",
}


class PythonPrinter(Printer):
    def __init__(self, routine: Routine, scipy_functions: Mapping[str, str]) -> None:
        bound = {name: f"special.{found}" for name, found in scipy_functions.items()}
        names = variables(routine, RESERVED)
        super().__init__({**_FUNCTIONS, **bound}, "inf", constant_prefix="_", names=names)
        self.routine = routine

    def node(self, expr: Expr) -> tuple[str, int]:
        if expr.op == "pow":
            base = self.write(expr.args[0], ATOM)
            whole = expr.args[1].op == "number" and expr.args[1].name in ("2", "3", "4")
            exponent = expr.args[1].name if whole else self.write(expr.args[1], SIGNED)
            tight = not any(char in base + exponent for char in " (*")
            return f"{base}**{exponent}" if tight else f"{base} ** {exponent}", SIGNED + 1
        if expr.op == "neg" and expr.args[0].op == "pow":
            return f"-({self.write(expr.args[0])})", SIGNED
        if expr.op == "call" and expr.name in self.routine.sequences:
            return self.names[expr.name], ATOM
        if expr.op in ("sum", "product"):
            self._check_runs_over_sequences(expr)
            reduction = "sum" if expr.op == "sum" else "prod"
            return f"np.{reduction}({self.write(expr.args[0])}, axis=0)", ATOM
        return super().node(expr)

    def _check_runs_over_sequences(self, expr: Expr) -> None:
        """Only a sum over whole sequences, term by term, is a sum along an axis."""
        body, index, low, high = expr.args
        terms: set[Expr] = set()

        def without_terms(node: Expr) -> Expr:
            if node.op == "call" and node.name in self.routine.sequences:
                terms.update(node.args)
                return ZERO
            return ZERO if node.op == expr.op else node.with_args(*map(without_terms, node.args))

        counted = index.name in without_terms(body).free_symbols
        if counted or terms != {index} or (low, high) != (ZERO, symbol(self.routine.length) - 1):
            raise InputError(f"{to_plain(expr)} is not over whole sequences, from 0 to length - 1")


class Writer:
    """The lines of one function. A formula too long for its line is cut into named parts."""

    def __init__(self, printer: PythonPrinter) -> None:
        self.printer = printer
        self.lines: list[str] = []
        self._indent = ""
        self._taken = {*RESERVED, *printer.names.values()}
        self._parts = 0

    def local(self, name: str) -> str:
        return fresh(name, self._taken)

    def line(self, text: str) -> None:
        self.lines.append(self._indent + text if text else "")

    def bracket(self, head: str, items: Sequence[str], tail: str, *, spread: bool = False) -> None:
        """On one line if it fits. Else one item a line: the last comma makes Ruff keep that."""
        if not spread and len(self._indent + head + ", ".join(items) + tail) <= WIDTH:
            self.line(head + ", ".join(items) + tail)
        else:
            for text in (head, *(f"    {item}," for item in items), tail):
                self.line(text)

    @contextmanager
    def indented(self) -> Iterator[None]:
        self._indent += "    "
        yield
        self._indent = self._indent[:-4]

    @contextmanager
    def function(self, name: str, parameters: Sequence[str], returns: str) -> Iterator[None]:
        if self.lines and self.lines[-1] and not self.lines[-1].endswith(":"):
            self.line("")
        self.bracket(f"def {name}(", parameters, f") -> {returns}:")
        with self.indented():
            yield
        self.line("")

    def statement(self, head: str, formula: Expr) -> None:
        self.line(head + self.fitted(formula, len(head)))

    def fitted(self, formula: Expr, used: int) -> str:
        """The formula's text, short enough for a line of which `used` columns are taken."""
        return self.printer.write(self._shorten(formula, WIDTH - len(self._indent) - used))

    def condition(self, relations: Sequence[Relation], used: int) -> str:
        """Their conjunction, likewise."""
        room = WIDTH - len(self._indent) - used
        texts = [self.printer.relation(each) for each in relations]
        joined = " & ".join(f"({text})" for text in texts) if len(texts) > 1 else texts[0]
        if len(joined) <= room:
            return joined
        if len(relations) == 1:
            left, right = (
                self._shorten(side, room // 2 - 2)
                for side in (relations[0].left, relations[0].right)
            )
            return self.printer.relation(Relation(left, relations[0].op, right))
        name = self._part()
        self.line(f"{name} = {self.condition(relations[:1], len(name) + 3)}")
        for relation in relations[1:]:
            self.line(f"{name} &= {self.condition([relation], len(name) + 4)}")
        return name

    def _part(self) -> str:
        self._parts += 1
        return self.local(f"part_{self._parts}")

    def _shorten(self, formula: Expr, room: int) -> Expr:
        while len(self.printer.write(formula)) > room and self._can_cut(formula):
            # Under a sum, the index must stay in sight of the sum that binds it.
            inner = [each for each in formula.args if self._can_cut(each)]
            if formula.op in ("sum", "product"):
                inner = [each for each in formula.args[0].args if self._can_cut(each)]
            piece = max(inner, key=lambda each: len(self.printer.write(each)), default=formula)
            name = self._part()
            if piece is formula:
                self.line(f"{name} = {self.printer.write(formula)}")
            else:
                self.statement(f"{name} = ", piece)
            formula = self._replace(formula, piece, name)
        return formula

    def _can_cut(self, formula: Expr) -> bool:
        return bool(formula.args) and formula.name not in self.printer.routine.sequences

    def _replace(self, formula: Expr, piece: Expr, name: str) -> Expr:
        if formula == piece:
            return symbol(name)
        return formula.with_args(*(self._replace(each, piece, name) for each in formula.args))
