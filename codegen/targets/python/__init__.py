"""Python: a module a program, which needs only NumPy and scipy.special."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from ...banner import banner
from ...program import Program, Routine, origin_of
from .. import runtime
from ..describing import describe, paragraphs
from ..printing import literal, safe
from .kernels import function, kernels_of
from .syntax import RESERVED, PythonPrinter, formatted

_CONVENTIONS = """Arguments broadcast like a ufunc's, in float64, by position or keyword. Scalars
give a scalar. No function raises a floating-point warning."""

_TYPES = """\
Floats: TypeAlias = NDArray[np.float64] | np.float64
Block: TypeAlias = Any  # a float64, or a block of them in an array"""

# A public function must not hide these from the runtime.
_USED = """all annotations bool cache callable enumerate float int isinstance map max min ndarray
range tuple type zip Any ArrayLike Block Callable Floats NDArray Number TypeAlias TypeError"""
_GLOBALS = RESERVED | set(_USED.split())

# Each import, after a pattern that shows the need for it.
_IMPORTS = (
    ("", "from __future__ import annotations\n"),
    ("Callable", "from collections.abc import Callable"),
    ("@cache", "from functools import cache"),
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
    files = {
        "__init__.py": "\n".join(
            [*_comment(banner(origin_of(programs))), *_docstring([listing]), ""]
        )
    }
    return files | {f"{program.name}.py": _module(program) for program in programs}


def _module(program: Program) -> str:
    public = [_public(each) for each in program.routines]
    kernels = [text for each in program.routines for text in kernels_of(each, each.name)]
    parts = runtime.reached("\n".join(public + kernels), runtime.parts(__name__, "runtime.py.in"))
    code = "\n".join(kernels + parts)
    constants = [part for part in parts if not part.startswith(("def ", "@"))]
    support = [part for part in parts if part not in constants]
    names = sorted((safe(each.name, _GLOBALS) for each in program.routines), key=_export_order)
    head = [
        *_comment(banner(program.origin, program.name)),
        *_docstring(paragraphs(f"{program.summary}\n\n{_CONVENTIONS}")),
        "",
        *(line for pattern, line in _IMPORTS if re.search(pattern, code)),
        "",
        f"__all__ = {names}",
        "",
        _TYPES,
    ]
    tables = runtime.tables(
        code, lambda name, row: f"{name} = ({', '.join(map(literal, row))},)", "_"
    )
    sections = ["\n".join(head), *public, *kernels, *support, "\n\n".join(constants + tables)]
    return formatted("\n\n\n".join(filter(None, sections)))


def _export_order(name: str) -> tuple[bool, bool, list[str]]:
    """As Ruff sorts `__all__`: constants, then classes, then the rest, with numbers by value."""
    pieces = [piece.zfill(9) if piece.isdigit() else piece for piece in re.split(r"(\d+)", name)]
    return not (name.isupper() and len(name) > 1), not name[0].isupper(), pieces


def _comment(lines: Iterable[str]) -> list[str]:
    return [f"# {line}" for line in lines]


def _docstring(lines: Sequence[str]) -> list[str]:
    first, *rest = (line.replace("\\", "\\\\").replace('"', "'") for line in lines)
    return [f'"""{first}', *rest, '"""'] if rest else [f'"""{first}"""']


def _public(routine: Routine) -> str:
    symbols = list(routine.arguments.values())
    names = [PythonPrinter(routine).names[each] for each in symbols]
    call = f"_evaluate(_compute_{routine.name}"
    if routine.sequences:
        call = f"_reduce(_compute_{routine.name}, {tuple(map(symbols.index, routine.sequences))}"
    body = [*_docstring(describe(routine)), f"return {call}, {', '.join(names)})"]
    parameters = (f"{name}: ArrayLike" for name in names)
    return "\n".join(function(safe(routine.name, _GLOBALS), parameters, "Floats", body))
