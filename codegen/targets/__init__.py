"""One folder a language.

Each has `render(programs) -> {file name: text}`. Its `running.load(files)` gives the functions in
those files, so that their accuracy can be measured; Python's need no such help.
"""

import pkgutil
from typing import Any, TypeAlias

from ...derivations.errors import InputError

Files: TypeAlias = dict[str, Any]  # by name: text, or the bytes of a workbook


def targets() -> tuple[str, ...]:
    return tuple(sorted(each.name for each in pkgutil.iter_modules(__path__) if each.ispkg))


def check_target(target: str) -> str:
    if target not in targets():
        raise InputError(f"there is no target {target!r}: choose from {', '.join(targets())}")
    return target
