"""Have a sample confirmed as a witness, unless the estimate there tells another story."""

from __future__ import annotations

from ....formula.balls import is_infinite, magnitude
from ...trusted.points.compare import Reading, Status
from ...trusted.points.witness import Refutation, confirm
from .problem import Problem
from .sampling import Sample


def confirmed(problem: Problem, sample: Sample, estimate: Reading) -> Refutation | Reading:
    """A refutation, or else the rigorous reading."""
    bits, place = min(bits_in_common(estimate), 2000) + 8, problem.place(sample.point)
    found = confirm(problem.statement, place, problem.advisor, bits=bits)
    if "exact-value" in found.rules and _disagree(found.reading, estimate):
        found = confirm(problem.statement, place, problem.advisor, exact=False, bits=bits)
    if found.rules & {"exact-derivative", "exact-value"} == {"exact-derivative"} and (
        estimate.status is Status.UNKNOWN or _disagree(found.reading, estimate)
    ):
        return Reading(Status.UNKNOWN)
    return found if isinstance(found, Refutation) else found.reading


def bits_in_common(reading: Reading) -> int:
    """The leading bits that two different sides share."""
    if (sides := reading.numbers) is None or (apart := magnitude(sides[0] - sides[1])) is None:
        return 0
    return max((size for size in map(magnitude, sides) if size is not None), default=apart) - apart


def _disagree(rigorous: Reading, estimate: Reading) -> bool:
    for first, second in ((rigorous.left, estimate.left), (rigorous.right, estimate.right)):
        if first is None or second is None:
            continue
        if isinstance(first, Exception) or isinstance(second, Exception):
            finite = (x for x in (first, second) if not isinstance(x, Exception))
            if not all(map(is_infinite, finite)):
                return True
        elif first != second:
            return True
    return False
