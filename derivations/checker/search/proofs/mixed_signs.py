"""Tell in floating point that a polynomial takes both signs, to spare a search for its sign."""

import math
from functools import cache, reduce
from operator import mul

import numpy as np
from numpy.typing import NDArray

from ....formula.doubles import Doubles
from ....formula.expression import Expr
from ...trusted.algebra.ring import Polynomial, Ring, Signs, terms, variable, variables

Values = NDArray[np.float64]
_POINTS = 256
_NOISE = 1e-9


class MixedSigns:
    def __init__(self, ring: Ring, facts: list[tuple[Polynomial, Signs]]) -> None:
        self._ring, self._facts = ring, facts
        self._value = Doubles({}, unknown=self._draw)
        self._allowed = np.ones(_POINTS, dtype=bool)
        self._facts_seen = 0

    def __call__(self, poly: Polynomial) -> bool:
        with np.errstate(all="ignore"):
            try:
                for fact, signs in self._facts[self._facts_seen :]:
                    self._allowed &= np.equal.outer(self._signs(fact), list(signs)).any(axis=1)
                self._facts_seen = len(self._facts)
                found = self._signs(poly)[self._allowed]
            except OverflowError:
                return False
        return bool((found > 0).any() and (found < 0).any())

    def _signs(self, poly: Polynomial) -> Values:
        atoms = {i: self._value(self._ring.atoms[i].meaning) for i in variables(poly)}
        value, size = np.zeros(_POINTS), np.zeros(_POINTS)
        for coefficient, powers in terms(poly):
            factors = (atoms[i] if n == 1 else atoms[i] ** n for i, n in powers)
            term = reduce(mul, factors, np.full(_POINTS, float(coefficient)))
            value, size = value + term, size + abs(term)
        return np.where(abs(value) > _NOISE * size, np.sign(value), np.nan)

    def _draw(self, meaning: Expr) -> Values:
        """Values for a symbol or an opaque formula, of a sign that the facts allow."""
        index = next((i for i, a in enumerate(self._ring.atoms) if a.meaning == meaning), None)
        if index is None:
            return np.full(_POINTS, math.nan)
        signs = self._ring.atoms[index].signs
        for fact, allowed in self._facts:
            signs &= allowed if fact == variable(index) else signs
        return _sample(index, signs, self._ring.atoms[index].integer)


@cache
def _sample(seed: int, signs: Signs, is_integer: bool) -> Values:
    random = np.random.default_rng(seed)
    size = np.exp(random.normal(0, 1.2, _POINTS))
    size = np.ceil(size) if is_integer else size
    values: Values = size * random.choice(sorted(signs - {0}) or [0], _POINTS)
    return values
