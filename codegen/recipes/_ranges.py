"""The sizes of arguments at which the shipped modules are verified."""

import math

from ..recipe import Sizes

LARGEST = 1e100  # a product of three such numbers is a normal double
_SHEET = 1e50  # a spreadsheet has no infinity to carry an overflow through


def sizes(names: str, largest: float = LARGEST) -> Sizes:
    return dict.fromkeys(names.split(), (float(f"{1 / largest:.0e}"), largest))


def sheet_sizes(names: str, chances: str = "") -> Sizes:
    return {**sizes(names, _SHEET), **dict.fromkeys(chances.split(), (1e-300, math.inf))}
