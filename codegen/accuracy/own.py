"""Hold code against a definition that has integrals, sums or derivatives, by working those out.

This shares nothing with the proof, and reaches ordinary arguments only.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from mpmath import mp, mpf

from wearproof.derivations.formula.expression import Expr
from wearproof.derivations.formula.write.plain import to_plain
from wearproof.derivations.runtime.runner import Failure, run_all

from .catalog import answer
from .contract import FunctionAccuracy, judge_worst
from .formula import precise
from .load import on_arrays, one_by_one
from .quadrature import Real
from .reference import Exact, Value

Row = tuple[float, ...]
# A definition may cancel as 1 - exp(-x) does, by as many decades as the doubles span.
_SPARE_DIGITS = 620


def verify_formula(
    function: Callable[..., Any],
    definition: Expr,
    arguments: Sequence[str],
    rows: Sequence[Row],
    seconds: float,
) -> FunctionAccuracy:
    """At as many of the rows as have a reference that is found in the time."""
    item = definition, tuple(arguments), tuple(rows), seconds / 2
    (answers,) = run_all(_answers, [item], timeout=seconds)
    found = [answers.reason] if isinstance(answers, Failure) else answers
    runs = zip(rows, found, on_arrays(function, rows), one_by_one(function, rows), strict=False)
    samples = [judge_worst(row, values, x) for row, x, *values in runs if isinstance(x, Exact)]
    method = f"the definition {to_plain(definition)}, at 50 digits"
    problem = next((each for each in found if isinstance(each, str)), "")
    return FunctionAccuracy(function.__name__, tuple(arguments), method, (*samples,), {}, problem)


def _answers(item: tuple[Expr, tuple[str, ...], tuple[Row, ...], float]) -> list[Exact | str]:
    definition, arguments, rows, seconds = item

    def defined(*point: Real) -> Real:
        with mp.extradps(_SPARE_DIGITS):
            value = precise(definition, dict(zip(arguments, map(mpf, point), strict=True)))
        if mp.isnan(value):
            raise ArithmeticError("the definition has no value here")
        return value

    reference, end = Value("", defined, lambda _: {}, lambda *_: True), time.monotonic() + seconds
    return [answer(reference, row, math.nan) for row in rows if time.monotonic() < end]
