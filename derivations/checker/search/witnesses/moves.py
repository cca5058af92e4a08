"""Move a sample: towards the worst case of an inequality, or towards round numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random

from flint import arb

from ....formula.claim import Relation
from ....formula.expression import ONE, PI, Expr, apply, number, rational_value
from ...trusted.points.compare import Effort, Reading, Status
from ...trusted.points.evaluate import Budget
from ..estimates.estimator import estimate
from .region import approximate, rounded
from .sampling import ROUND, Sample
from .standins import MARK

_DECADES = (1, 2, 3, 4, 6, 9, 12, 20, 50, 100)
_MOVE = 100  # operations charged for finding a point and checking that it is in the region
_FINELY = Effort(agreement=116, most_bits=128)
_ROUGHLY = Effort(agreement=24, most_bits=36, operations=60_000)


def margin(relation: Relation, reading: Reading) -> arb | None:
    """By how much an inequality holds."""
    if reading.numbers is None or not reading.certain:
        return None
    left, right = reading.numbers
    difference = arb(left - right).mid()
    signed = {"<": -difference, ">": difference, "!": abs(difference)}[relation.op[0]]
    return signed if signed.is_finite() else None


def descend(
    relation: Relation, start: Sample, budget: Budget, finely: bool = True
) -> tuple[Sample, bool]:
    """Shrink the margin by Hooke and Jeeves' search, until the relation fails.

    Also says whether the search ends in a dip to nearly zero.
    """
    effort = _FINELY if finely else _ROUGHLY

    def height(sample: Sample | None) -> arb | None:
        if sample is None:
            return None
        budget.left -= _MOVE
        reading = estimate(relation, sample.point, effort, budget=budget)
        return arb.neg_inf() if reading.status is Status.FAILS else margin(relation, reading)

    def explore(sample: Sample, level: arb) -> tuple[Sample, arb]:
        for name, step in steps.items():
            steps[name] = step / 4
            for trial in (step, -step) if abs(step) > 1e-16 and level.is_finite() else ():
                moved = _shifted(sample, name, trial)
                if moved and (found := height(moved)) is not None and found < level:
                    sample, level, steps[name] = (
                        moved,
                        found,
                        trial * (2 if abs(trial) < 0.4 else 1),
                    )
                    break
        return sample, level

    steps = dict.fromkeys(start.chart.free, Fraction(1, 2))
    previous, best, lowest = start, start, height(start)
    history: list[arb] = []
    for _ in range(80):
        if lowest is None or not lowest.is_finite() or budget.left < 0:
            return best, False
        history.append(lowest)
        if len(history) > 8 and lowest > history[-8] * 0.9999:
            break
        # Repeating the last move follows a valley that single steps would only zigzag along.
        ahead = _extrapolated(previous, best) if len(steps) > 1 else None
        previous, level = best, height(ahead)
        if ahead and level is not None and (further := explore(ahead, level))[1] < lowest:
            best, lowest = further
        else:
            best, lowest = explore(best, lowest)
    around = ([height(_shifted(best, n, Fraction(s, 100))) for s in (1, -1)] for n in steps)
    wall = arb(lowest) * 1e15
    return best, any(all(h is not None and h > wall for h in pair) for pair in around)


def _shifted(sample: Sample, name: str, share: Fraction) -> Sample | None:
    value = approximate(sample.point[name])
    step = share * (abs(value) or 1)
    if sample.chart.domains[name].integer:
        return sample.moved({name: number(round(value + step) + (1 if step > 0 else -1))})
    return sample.moved({name: number(rounded(value + step, abs(step) / 30))})


def _extrapolated(first: Sample, second: Sample) -> Sample | None:
    changes = {
        name: number(2 * approximate(second.point[name]) - approximate(first.point[name]))
        for name in second.chart.free
        if second.point[name] != first.point[name]
    }
    return second.moved(changes) if changes else None


def neighbours(sample: Sample, random: Random) -> Iterator[Sample]:
    """Points of the region very close by."""
    for _ in range(8):
        changes = {}
        for name in sample.chart.free:
            value, step = approximate(sample.point[name]), random.randint(-999, 999)
            if sample.chart.domains[name].integer:
                changes[name] = number(value + step % 7 - 3)
            else:
                changes[name] = number(value + (abs(value) or 1) * Fraction(step, 10**9 + 7))
        moved = sample.moved(changes)
        for name, change in changes.items() if moved is None else ():
            moved = (moved or sample).moved({name: change}) or moved
        if moved and moved.point != sample.point:
            yield moved


def recognised(sample: Sample) -> Iterator[Sample]:
    """Nearby points whose coordinates are simple fractions, roots, or multiples of pi."""
    guesses = {name: _guesses(approximate(sample.point[name])) for name in sample.chart.free}
    exact = {name: found[0] for name, found in guesses.items() if found}
    changes = [exact, *({name: value} for name, value in exact.items())]
    return filter(None, map(sample.moved, changes))


def _guesses(x: Fraction) -> list[Expr]:
    if not 1e-9 < abs(x) < 10**9:
        return [number(0)] if abs(x) < 1 else []
    sign = 1 if x > 0 else -1
    forms: list[tuple[Fraction, Callable[[Expr], Expr]]] = [
        (x, lambda q: q),
        (x * x, lambda q: apply("sqrt", q) if sign > 0 else -apply("sqrt", q)),
        (x / approximate(PI), lambda q: q * PI),
    ]
    if x > 0:
        forms.append((approximate(apply("log", x)), lambda q: apply("exp", q)))
    if abs(x) < 10:
        forms.append((approximate(apply("exp", x)), lambda q: apply("log", q)))
    simple = ((value, value.limit_denominator(100), form) for value, form in forms)
    return [form(number(near)) for value, near, form in simple if abs(value - near) < 1e-9]


def rounder(sample: Sample, still: Callable[[Sample], bool], tries: int) -> Sample:
    """Make the values round, one by one, for as long as `still` holds."""
    ones = sample.moved(dict.fromkeys(sample.chart.free, ONE))
    if ones and not any(MARK in name for name in ones.point) and still(ones):
        return ones
    # A stand-in's coefficients come first, beginning with those of its least plain terms.
    coefficients = [name for name in reversed(sample.chart.free) if MARK in name]
    for name in (*coefficients, *(name for name in sample.chart.free if MARK not in name)):
        value = approximate(sample.point[name])
        simple = [Fraction(0), *ROUND[:2]] if MARK in name else ROUND
        if value < 0 and MARK not in name:
            simple = [ROUND[0], Fraction(-1), Fraction(-2), *simple]
        elif value < 1 and tries < 5 and MARK not in name:
            simple = [ROUND[0], Fraction(1, 2), *simple]
        if not 0.01 < abs(value) < 100 and value and tries > 5:
            powers = (Fraction(10) ** (k if abs(value) > 1 else -k) for k in _DECADES)
            simple = [*simple, *(power if value > 0 else -power for power in powers)]
        near = [rounded(value, abs(value) / 10**digits) for digits in (0, 1, 2, 4, 8, 16)]
        left = tries
        for option in dict.fromkeys([*simple, *near]):
            if option == rational_value(sample.point[name]):
                break
            if (left > 0 or option in near[: 2 if tries < 5 else None]) and (
                moved := sample.moved({name: number(option)})
            ):
                left -= 1
                if still(moved):
                    sample = moved
                    break
    return sample
