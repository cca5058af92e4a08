"""A generated function by name, and its true values on a table's rows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from importlib import import_module
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..codegen.accuracy.catalog import answer_all, argument_names, draw, references
from ..codegen.accuracy.contract import ALLOWED_UNITS, UNIT
from ..derivations.errors import InputError
from ..derivations.runtime.runner import Progress
from .digits import Floats

_BATCH = 5


@dataclass(frozen=True)
class Function:
    name: str
    arguments: tuple[str, ...]
    generated: Callable[..., Floats]

    @staticmethod
    def named(name: str) -> Function:
        if name not in references():
            known = [each for each in references() if not _takes_sequences(each)]
            close = [each for each in known if each.endswith(f".{name}")]
            if close := close or get_close_matches(name, known):
                raise InputError(f"there is no function {name!r}: is it {' or '.join(close)}?")
            raise InputError(f"there is no function {name!r}: choose from {', '.join(known)}")
        if _takes_sequences(name):
            raise InputError(
                f"{name} takes a whole series of measurements, not a row of a table: "
                "`wearproof life` computes it"
            )
        module, _, function = name.partition(".")
        generated = getattr(import_module(f"wearproof.generated.{module}"), function)
        return Function(name, argument_names(references()[name]), generated)

    def siblings(self) -> list[Function]:
        """The other functions of the same arguments, a risk counting as a reliability."""

        def roles(names: tuple[str, ...]) -> list[str]:
            return ["reliability" if name == "risk" else name for name in names]

        return [
            Function.named(name)
            for name, reference in references().items()
            if name != self.name and roles(argument_names(reference)) == roles(self.arguments)
        ]

    def rounding_error(self, inputs: Mapping[str, Floats]) -> Floats:
        """What the accuracy contract allows any code in doubles, from the function's slopes."""
        step, value = 2.0**-44, self.generated(**inputs)
        changes = [
            _finite(abs(self.generated(**{**inputs, name: column * (1 - step)}) - value))
            for name, column in inputs.items()
        ]
        return ALLOWED_UNITS * UNIT * np.maximum(_finite(abs(value)), sum(changes) / step)

    def reach(self, inputs: Mapping[str, Floats], halves: Mapping[str, Floats]) -> Floats:
        """How far the value moves as each input in `halves` goes to either end of its rounding."""
        value = self.generated(**inputs)
        farthest = np.zeros_like(value)
        for signs in product((-1, 1), repeat=len(halves)):
            corner = {
                n: inputs[n] + sign * halves[n] for n, sign in zip(halves, signs, strict=True)
            }
            change = abs(self.generated(**{**inputs, **corner}) - value)
            farthest = np.maximum(farthest, _finite(change))
        return farthest

    def integrate(
        self,
        inputs: Mapping[str, Floats],
        guesses: Floats,
        positions: NDArray[np.intp],
        progress: Progress | None,
    ) -> dict[int, float]:
        """The 50-digit reference, rounded to a double, at those of `positions` that it reaches."""
        reference = references()[self.name]
        points = {
            position: tuple(float(inputs[name][position]) for name in self.arguments)
            for position in positions.tolist()
        }
        asked = [p for p, x in points.items() if np.isfinite(x).all() and reference.domain(*x)]
        questions = [(self.name, points[p], float(guesses[p])) for p in asked]
        batches = [questions[start : start + _BATCH] for start in range(0, len(asked), _BATCH)]
        answers = [answer for batch in answer_all(batches, progress) for answer in batch]
        return {
            position: float(answer.value)
            for position, answer in zip(asked, answers, strict=True)
            if not isinstance(answer, str)
        }


def _takes_sequences(name: str) -> bool:
    return any(isinstance(argument, tuple) for argument in draw(references()[name], 1)[0])


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0.0)
