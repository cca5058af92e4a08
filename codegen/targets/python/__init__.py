"""Python: a module a program, which needs only NumPy and scipy.special."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from ....derivations.formula.expression import Expr
from ...banner import banner
from ...program import Case, Program, Search
from .. import runtime
from ..describing import describe, paragraphs
from ..printing import literal, safe
from .syntax import RESERVED, PythonPrinter, Writer

_CONVENTIONS = """Arguments broadcast like a ufunc's, in float64, by position or keyword. Scalars
give a scalar. No function raises a floating-point warning."""

_TYPES = """\
Floats: TypeAlias = NDArray[np.float64] | np.float64
Block: TypeAlias = Any  # a float64, or a block of them in an array"""

# A public function must not hide these from the runtime.
_USED = """all annotations bool callable enumerate float int isinstance map max min ndarray range
tuple type zip Any ArrayLike Block Callable Floats NDArray Number TypeAlias TypeError"""
_GLOBALS = RESERVED | set(_USED.split())

# Each import, after a pattern that shows the need for it.
_IMPORTS = (
    ("", "from __future__ import annotations\n"),
    ("Callable", "from collections.abc import Callable"),
    (r"\binf\b", "from math import inf"),
    ("Number", "from numbers import Number"),
    ("", "from typing import Any, TypeAlias\n"),
    ("", "import numpy as np"),
    ("", "from numpy import ndarray"),
    ("", "from numpy.typing import ArrayLike, NDArray"),
    (r"special\.", "from scipy import special"),
)


def render(programs: Sequence[Program]) -> dict[str, str]:
    listing = "The numeric modules. Each works when copied alone."
    files = {"__init__.py": "\n".join([*_comment(banner()), *_docstring([listing]), ""])}
    return files | {f"{program.name}.py": _module(program) for program in programs}


def _module(program: Program) -> str:
    public = [_public(PythonPrinter(each, program.scipy_functions)) for each in program.routines]
    kernels = [_kernel(PythonPrinter(each, program.scipy_functions)) for each in program.routines]
    parts = runtime.reached("\n".join(public + kernels), runtime.parts(__name__, "runtime.py.in"))
    code = "\n".join(kernels + parts)
    constants = [part for part in parts if not part.startswith(("def ", "@"))]
    support = [part for part in parts if part not in constants]
    names = sorted((safe(each.name, _GLOBALS) for each in program.routines), key=_export_order)
    head = [
        *_comment(banner(program.name)),
        *_docstring(paragraphs(f"{program.summary}\n\n{_CONVENTIONS}")),
        "",
        *(line for pattern, line in _IMPORTS if re.search(pattern, code)),
        "",
        _spread("__all__ = [", (f'"{name}"' for name in names), "]"),
        "",
        _TYPES,
    ]
    tables = runtime.tables(code, lambda name, row: _spread(f"{name} = (", map(literal, row)), "_")
    sections = ["\n".join(head), *public, *kernels, *support, "\n\n".join(constants + tables)]
    return "\n\n\n".join(filter(None, sections)) + "\n"


def _export_order(name: str) -> tuple[bool, bool, list[str]]:
    """As Ruff sorts `__all__`: constants, then classes, then the rest, with numbers by value."""
    pieces = [piece.zfill(9) if piece.isdigit() else piece for piece in re.split(r"(\d+)", name)]
    return not (name.isupper() and len(name) > 1), not name[0].isupper(), pieces


def _comment(lines: Iterable[str]) -> list[str]:
    return [f"# {line}" for line in lines]


def _docstring(lines: Sequence[str]) -> list[str]:
    first, *rest = (line.replace("\\", "\\\\").replace('"', "'") for line in lines)
    return [f'"""{first}', *rest, '"""'] if rest else [f'"""{first}"""']


def _spread(head: str, items: Iterable[str], tail: str = ")") -> str:
    return "\n".join([head, *(f"    {item}," for item in items), tail])


def _public(printer: PythonPrinter) -> str:
    routine, out = printer.routine, Writer(printer)
    symbols = list(routine.arguments.values())
    names = [printer.names[each] for each in symbols]
    with out.function(safe(routine.name, _GLOBALS), [f"{x}: ArrayLike" for x in names], "Floats"):
        for line in _docstring(describe(routine)):
            out.line(line)
        kernel = f"_compute_{routine.name}"
        if routine.sequences:
            places = str(tuple(map(symbols.index, routine.sequences)))
            out.bracket("return _reduce(", [kernel, places, *names], ")")
        else:
            out.bracket("return _evaluate(", [kernel, *names], ")")
    return "\n".join(out.lines).strip()


def _kernel(printer: PythonPrinter) -> str:
    routine, out = printer.routine, Writer(printer)
    symbols = list(routine.arguments.values())
    with out.function(f"_compute_{routine.name}", _parameters(out, symbols), "Block"):
        if routine.sequences:
            first = printer.names[routine.sequences[0]]
            out.line(f"{printer.names[routine.length]} = np.float64(len({first}))")
        # A lone formula is worked out everywhere. Several are each given their own points.
        alone = len(routine.regimes) == 1 and isinstance(routine.regimes[0].value, Expr)
        inline = [*routine.edges, *(routine.regimes if alone else ())]
        formulas = [side for each in routine.valid for side in (each.left, each.right)]
        formulas += [
            each for case in (*routine.edges, *routine.regimes) for each in case.conditions
        ]
        formulas += [each for case in inline for each in case.formulas]
        known = _assign(out, formulas + routine.common, ())
        valid = _valid(out)
        cases = [[_condition(out, case), _value(out, case.value)] for case in inline]
        if not alone:
            cases += [
                [_condition(out, case), *_regime(out, case, known)] for case in routine.regimes
            ]
        out.line("return _piecewise(")
        with out.indented():
            out.line(f"{valid},")
            for case in cases:
                out.bracket("(", case, "),")
        out.line(")")
    return "\n".join(out.lines).strip()


def _parameters(out: Writer, symbols: Iterable[str]) -> list[str]:
    return [f"{out.printer.names[each]}: Block" for each in symbols]


def _assign(out: Writer, formulas: Iterable[Expr], known: Sequence[str]) -> list[str]:
    """Work out the named values that the formulas need, and return their names."""
    routine = out.printer.routine
    needed = routine.needed(formulas, known)
    for name in needed:
        out.statement(f"{out.printer.names[name]} = ", routine.values[name])
    return needed


def _valid(out: Writer) -> str:
    routine, valid = out.printer.routine, out.local("valid")
    # The first argument is the likeliest to be an array, so it comes last.
    ordered = list(routine.checks.items())
    tests = []
    for subject, relations in [*ordered[1:], ordered[0]]:
        text = out.condition(relations, len(valid) + 20)
        if subject.name in routine.integers:
            name = out.printer.names[subject.name]
            tests.append((subject, f"{name} == np.floor({name})"))
        tests.append((subject, text))
    for count, (subject, text) in enumerate(tests):
        text = f"np.all({text}, axis=0)" if subject.name in routine.sequences else text
        out.line(f"{valid} {'&=' if count else '='} {text}")
    return valid


def _condition(out: Writer, case: Case) -> str:
    return out.condition(case.when, 9) if case.when else "True"


def _value(out: Writer, value: Expr | Search | None) -> str:
    return out.fitted(value, 14) if isinstance(value, Expr) else "np.nan"


def _regime(out: Writer, case: Case, known: Sequence[str]) -> list[str]:
    """Define the regime's function. Return its name and the variables that it takes."""
    routine, name = out.printer.routine, out.local(case.name)
    formulas = case.formulas
    if isinstance(case.value, Search):
        known = ()  # the search carries the arguments alone from step to step
    taken = routine.inputs(formulas, known)
    with out.function(name, _parameters(out, taken), "Block"):
        for line in _comment(paragraphs(case.why)):
            out.line(line)
        if isinstance(case.value, Search):
            _search(out, case.value)
        else:
            _assign(out, formulas, known)
            out.statement("return ", formulas[0])
    return [name, *(out.printer.names[each] for each in taken)]


def _search(out: Writer, search: Search) -> None:
    routine, names = out.printer.routine, out.printer.names
    carried = routine.inputs(search.probed)
    probe, value, target, start = map(out.local, ("probe", "value", "target", "start"))
    parameters = _parameters(out, [routine.unknown, *carried])
    with out.function(probe, parameters, "tuple[Block, Block, Block]"):
        _assign(out, [search.slope, search.bend], ())
        arguments = [names[each] for each in search.arguments]
        out.bracket(f"{value} = _compute_{search.routine}(", arguments, ")")
        slope, bend = (out.fitted(each, 46) for each in (search.slope, search.bend))
        out.line(f"return {value}, {slope}, {bend}")
    _assign(out, [search.target, search.start], ())
    out.statement(f"{target} = ", search.target)
    out.statement(f"{start} = ", search.start)
    arguments = [probe, str(search.rising), target, start, *(names[each] for each in carried)]
    out.bracket("return _search(", arguments, ")")
