"""One folder a target.

Each has `render(programs) -> {file name: content}`. Its `running.load(files)` gives the functions
in those files, so that their accuracy can be measured; Python's need no such help.
"""

import pkgutil
from importlib import import_module
from types import ModuleType
from typing import Any, TypeAlias

from ...derivations.errors import InputError

Files: TypeAlias = dict[str, Any]  # by name: text, or the bytes of a workbook


def targets() -> tuple[str, ...]:
    return tuple(sorted(each.name for each in pkgutil.iter_modules(__path__) if each.ispkg))


def check_target(target: str) -> str:
    if target not in targets():
        raise InputError(f"there is no target {target!r}: choose from {', '.join(targets())}")
    return target


def allowed_units(target: str) -> float | None:
    """The error that a target allows itself, if it cannot keep the usual contract."""
    return getattr(_module(target), "ALLOWED_UNITS", None)


def has_infinity(target: str) -> bool:
    """Where it has none, a value that is too large for a double is an error, read as NaN."""
    return getattr(_module(target), "HAS_INFINITY", True)


def _module(target: str) -> ModuleType:
    return import_module(f"{__name__}.{check_target(target)}")
