"""Hold every function of freshly emitted code to the accuracy contract."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from wearproof.derivations.runtime.runner import Progress

from ..targets import allowed_units, has_infinity
from ..targets.tools import Implementation, Rows
from .catalog import Question, answer_all, argument_names, draw, references
from .contract import ALLOWED_UNITS, Accuracy, FunctionAccuracy, Sample, Sweep, judge, judge_worst
from .load import load, on_arrays, one_by_one, python_functions, run_all
from .reference import Argument, Exact
from .rivals import SWEEPS, rivals

BUILD_POINTS = 24  # a function; what a cold build has time for

Truths: TypeAlias = Mapping[tuple[str, tuple[Argument, ...]], Exact | str]


def verify(
    sources: Mapping[str, str],
    *,
    count: int = BUILD_POINTS,
    only: Collection[str] = (),
    progress: Progress | None = None,
) -> Accuracy:
    """Run emitted Python on `count` seeded points a function, as arrays and as scalars.

    `only` narrows this to some modules or functions. A function without a reference fails.
    """
    trial = Trial(sources, count, only)
    return trial.judge(trial.integrate(progress))


class Trial:
    """The three steps of `verify`: run the code, find the true values, and compare."""

    def __init__(
        self, sources: Mapping[str, str], count: int = BUILD_POINTS, only: Collection[str] = ()
    ) -> None:
        functions = {
            name: function
            for name, function in python_functions(sources).items()
            if not only or name in only or name.partition(".")[0] in only
        }
        known = {name: each for name, each in functions.items() if name in references()}
        self._unknown = [name for name in functions if name not in known]
        self._drawn = [
            _run(name, function, draw(references()[name], count))
            for name, function in known.items()
        ]
        self._swept = [
            (argument, _run(name, known[name], rows))
            for name, (argument, rows) in SWEEPS.items()
            if name in known and not only
        ]

    def integrate(self, progress: Progress | None = None) -> Truths:
        """The long step. It only waits for workers, so it may run in a thread."""
        # The same draw of one module's functions goes to one worker, which then integrates once.
        batches: dict[tuple[str, int], list[Question]] = defaultdict(list)
        for run in (*self._drawn, *(run for _, run in self._swept)):
            for index, (row, values) in enumerate(run.calls):
                batches[run.name.partition(".")[0], index].append((run.name, row, values[0]))
        answers = answer_all(list(batches.values()), progress)
        return {
            (name, arguments): truth
            for batch, found in zip(batches.values(), answers, strict=True)
            for (name, arguments, _), truth in zip(batch, found, strict=True)
        }

    def judge(self, truths: Truths) -> Accuracy:
        return Accuracy(
            (*(_judge(run, truths) for run in self._drawn), *map(_unreferenced, self._unknown)),
            tuple(Sweep(argument, _judge(run, truths)) for argument, run in self._swept),
        )


def verify_target(sources: Mapping[str, str], target: str, python: Accuracy) -> Accuracy:
    """Hold another target against the true values found while verifying the Python."""
    names = [*load(sources, target)]
    known = {each.name: each for each in python.functions if each.name in names}
    rows = {name: [sample.arguments for sample in each.samples] for name, each in known.items()}
    values, allowed = run_all(sources, target, rows), allowed_units(target) or ALLOWED_UNITS
    for name, each in known.items() if not has_infinity(target) else ():
        for place, sample in enumerate(each.samples):
            if math.isnan(values[name][place]) and math.isinf(float(sample.exact)):
                values[name][place] = float(sample.exact)
    retried = (
        replace(each, samples=_rejudged(each.samples, values[name]), rivals={}, allowed=allowed)
        for name, each in known.items()
    )
    unknown = (name for name in names if name not in known and name not in references())
    return Accuracy((*retried, *map(_unreferenced, unknown)))


def _unreferenced(name: str) -> FunctionAccuracy:
    return FunctionAccuracy(name, (), "", (), problem="it has no reference to be verified against")


@dataclass(frozen=True)
class _Run:
    name: str
    # Each row of arguments, with the values from a call with arrays and from one with scalars.
    calls: Sequence[tuple[tuple[Argument, ...], tuple[float, float]]] = ()
    problem: str = ""


def _run(name: str, function: Callable[..., Any], rows: Rows) -> _Run:
    try:
        values = zip(on_arrays(function, rows), one_by_one(function, rows), strict=True)
        return _Run(name, list(zip(map(tuple, rows), values, strict=True)))
    except Exception as error:  # whatever is wrong with the code, it is a failed check
        return _Run(name, problem=f"{type(error).__name__}: {error}")


def _judge(run: _Run, truths: Truths) -> FunctionAccuracy:
    reference = references()[run.name]
    samples = tuple(judge_worst(row, values, truths[run.name, row]) for row, values in run.calls)
    others = {
        label: _retry([*filter(rival.applies, samples)], rival.implementation)
        for label, rival in rivals(run.name).items()
    }
    arguments = argument_names(reference)
    return FunctionAccuracy(run.name, arguments, reference.method, samples, others, run.problem)


def _retry(samples: Sequence[Sample], implementation: Implementation) -> tuple[Sample, ...]:
    """The same points and true values, for another implementation."""
    rows = [sample.arguments for sample in samples]
    return _rejudged(samples, implementation(rows) if rows else [])


def _rejudged(samples: Sequence[Sample], values: Sequence[float]) -> tuple[Sample, ...]:
    return tuple(
        judge(sample.arguments, value, sample.problem or Exact(sample.exact, sample.condition))
        for sample, value in zip(samples, values, strict=True)
    )
