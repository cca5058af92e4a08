"""Where to try a relation: at a few points to check a proof, at many in place of one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest

from flint import arb

from ....formula.balls import Divergent, magnitude, rational
from ....formula.claim import Relation
from ....formula.expression import INFINITY, ZERO
from ...trusted.points.compare import Effort, Reading, Status
from ...trusted.points.edges import kinks
from ...trusted.points.enclosure import enclosed
from ...trusted.points.evaluate import Budget, is_algebraic
from ..estimates.estimator import QUICK, estimate
from ..estimates.landmarks import landmarks
from .evidence import EVERY_TERM, ROUGH, THIRTY_DIGITS, Evidence
from .float_scan import suspects
from .moves import descend, margin, neighbours, recognised
from .region import approximate
from .sampling import Sample

_EVERY_DIGIT = Effort(agreement=3400, most_bits=1 << 14, sharpen=True)
_DEEPER = [Effort(bits, most_bits=bits + 100, operations=120_000) for bits in (330, 1660)]
_BRIEFLY = Effort(agreement=8, most_bits=20, operations=20_000)
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_ONE_DESCENT = 120_000  # operations
_ONE_POINT_IS_ENOUGH = 8000  # operations: past these, the light check takes no second point


def light(evidence: Evidence) -> None:
    """Look for a conflict at a few points, by means that share no rule with a proof."""
    problem, sampler, cheap = evidence.problem, evidence.problem.sampler, evidence.problem.cheap
    samples = chain(evidence.bases, sampler.ordinary(3 if cheap else 7))
    if cheap:
        # An inequality fails at special points more often, and its proof is slower to give up.
        few = 2 if problem.relation.op == "=" else 6
        special = islice(sampler.special(evidence.bases, angles=False), few)
        samples = chain(samples, special, sampler.wide(2, decades=2))
    plenty = evidence.budget.left - _ONE_POINT_IS_ENOUGH
    for sample in evidence.fresh(samples):
        reading = evidence.read(sample, QUICK if cheap else ROUGH)
        failed = reading.status is Status.FAILS
        if failed:
            evidence.refute(sample, reading)
        if not (cheap or evidence.refutation) and (
            failed or evidence.untold == 2 or not sample.point
        ):
            reading = _second_opinion(evidence, sample, reading)
        if reading.status is Status.HOLDS or _creeps_up_on(problem.relation, reading):
            evidence.held.append((sample, reading))
        elif reading.status is Status.FAILS:
            evidence.conflict = sample
        elif reading.status is Status.UNDEFINED:
            evidence.undefined(sample, reading)
        else:
            evidence.untold += 1
        enough = not cheap and len(evidence.held) >= (2 if evidence.budget.left > plenty else 1)
        if evidence.doubt or evidence.conflict or enough:
            return


def _second_opinion(evidence: Evidence, sample: Sample, reading: Reading) -> Reading:
    if reading.status is Status.FAILS:  # a rough estimate may understate its own error
        finer = evidence.read(sample, THIRTY_DIGITS)
        reading = finer if finer.status is Status.HOLDS else reading
    if reading.status is Status.HOLDS:
        return reading
    problem = evidence.problem
    found = enclosed(problem.relation, sample.point, problem.advisor, exact=False)
    independent = "exact-derivative" not in found.rules
    return found.reading if independent and found.reading.status is Status.HOLDS else reading


def _creeps_up_on(relation: Relation, reading: Reading) -> bool:
    """A limit that is approached like 1/log can be checked to a digit or so, and no more."""
    sides = reading.numbers
    if sides is None or relation.op != "=" or not relation.gap.has("limit"):
        return False
    difference = arb(sides[0] - sides[1])
    return bool(difference.contains(0) and difference.rad() < (1 + abs(sides[1])) / 16)


def violates(evidence: Evidence, conditions: Sequence[Relation]) -> bool:
    """Whether a proof's conditions fail on more than a thin set, or cannot be seen to hold."""
    problem, sampler = evidence.problem, evidence.problem.sampler
    for stated in conditions:
        if stated.op == "!=" and not any(kinks(n) or n.op == "atan" for n in stated.gap.walk()):
            continue  # an analytic formula that is not zero throughout has a thin set of zeros
        if stated.free_symbols - problem.domains.keys():
            return True
        condition = problem.concrete(stated)
        if stated.right == INFINITY:
            # That an arbitrary function is integrable can only be assumed.
            if not stated.gap.has("call") and not _converges(evidence, condition):
                return True
            continue
        marks = (condition.gap, *landmarks(condition.gap))
        samples = chain(
            sampler.ordinary(8),
            sampler.landmarks(evidence.bases, marks),
            sampler.wide(16, decades=8),
        )
        if condition.gap.has("integral", "limit", "oo"):
            samples = chain(sampler.ordinary(3), sampler.wide(2, decades=1))
        for sample in islice(samples, 120):
            if _fails_around(evidence, condition, sample):
                evidence.examine(sample, QUICK)
                if stated.op == "!=" and not evidence.doubt:  # balls cannot see a zero denominator
                    where = evidence.where(sample)
                    evidence.doubt = f"A side seems to be undefined{where} and nearby."
                return True
    return False


def meets(evidence: Evidence, conditions: Sequence[Relation]) -> bool:
    """Whether a proof's conditions are seen to hold at some point."""
    problem = evidence.problem
    if any(each.free_symbols - problem.domains.keys() for each in conditions):
        return False
    checked = [problem.concrete(each) for each in conditions if each.right != INFINITY]
    return any(
        all(estimate(each, sample.point, ROUGH).status is Status.HOLDS for each in checked)
        for sample in chain(evidence.bases, problem.sampler.ordinary(8))
    )


def _converges(evidence: Evidence, condition: Relation) -> bool:
    """Whether it is seen to at some point, and not seen to diverge at any."""
    sampler, size = evidence.problem.sampler, 1 if condition.free_symbols else 0
    near = chain(evidence.bases, sampler.closed_ends(evidence.bases[0]), sampler.ordinary(2 * size))
    far = chain.from_iterable(sampler.wide(4 * size, decades) for decades in (1, 3, 8))
    seen = [estimate(condition, sample.point, ROUGH) for sample in near]
    readings = chain(seen, (estimate(condition, sample.point, _BRIEFLY) for sample in far))
    return any(each.status is Status.HOLDS for each in seen) and not any(
        each.status is Status.FAILS or isinstance(each.left, Divergent) for each in readings
    )


def _fails_around(evidence: Evidence, condition: Relation, sample: Sample) -> bool:
    def fails(point: Sample) -> bool:
        status = estimate(condition, point.point, ROUGH).status
        # At a wild point, a tie tells only that the digits ran out.
        return status is Status.FAILS or (status is Status.TIE and sample.moderate)

    if not fails(sample):
        return False
    around = list(neighbours(sample, evidence.problem.sampler.random))
    return bool(around) and all(map(fails, around))


def thorough(evidence: Evidence) -> None:
    """Hunt for a counterexample. Afterwards, `evidence.held` are the points good to 30 digits."""
    problem, sampler, cheap = evidence.problem, evidence.problem.sampler, evidence.problem.cheap
    relation = problem.relation
    evidence.restart()
    effort = EVERY_TERM if cheap else ROUGH
    if evidence.conflict:
        evidence.examine(evidence.conflict, effort)
    for sample in evidence.fresh(sampler.closed_ends(evidence.bases[0])):
        evidence.examine(sample, effort, must_tell=True)
    bases = []
    for sample in evidence.fresh(chain(evidence.bases, sampler.ordinary(2))):
        bases.append(sample)
        evidence.examine(sample, _EVERY_DIGIT if cheap else effort, must_tell=True, deeply=True)
    for sample, must_tell in _plan(evidence, bases):
        evidence.examine(sample, effort, must_tell)
    _beyond_kinks(evidence, bases, effort)
    if relation.op != "=":
        _minimise(evidence, bases, effort)
    evidence.reach, evidence.exhausted = len(evidence.held), evidence.budget.left <= 0
    if not (cheap or evidence.refutation or evidence.doubt):
        _refine(evidence)


def _plan(evidence: Evidence, bases: Sequence[Sample]) -> Iterator[tuple[Sample, bool]]:
    """The points of a thorough hunt, and whether each is so plain that it must tell.

    The kinds take turns, so that none is left out if the budget ends early.
    """
    sampler, cheap, whole = (
        evidence.problem.sampler,
        evidence.problem.cheap,
        evidence.problem.relation.gap,
    )
    equation = evidence.problem.relation.op == "="
    marks = (*landmarks(whole), *([] if equation else [whole]))
    scales = (1, 2, 4, 8, 16, 40, 1000) if cheap else (1, 2, 4, 8, 16, 40)

    def some(samples: Iterable[Sample], most: int, plain: bool) -> Iterator[tuple[Sample, bool]]:
        for sample in islice(evidence.fresh(samples), most):
            yield sample, plain and not any(value.has("pi") for value in sample.point.values())

    wide = (sampler.wide(1, decades) for _ in range(24 if cheap else 3) for decades in scales)
    crossings = (
        [sample, *islice(neighbours(sample, sampler.random), 4 * cheap)]
        for sample in sampler.crossings(bases, marks)
    )
    kinds = (
        some(sampler.ordinary(24), 24 if cheap else 6, plain=True),
        some(sampler.special(bases, whole.has(*_CIRCULAR)), 160 if cheap else 16, plain=True),
        some(sampler.landmarks(bases, marks), 300 if cheap else 24, plain=False),
        some(sampler.borders(), 40 if cheap else 0, plain=False),
        some(chain.from_iterable(crossings), 90 if cheap else 3, plain=False),
        some(chain.from_iterable(wide), 200, plain=False),
        some(suspects(evidence.problem.relation, evidence.bases[0]), 16 * cheap, plain=False),
    )
    return filter(None, chain.from_iterable(zip_longest(*kinds)))


def _beyond_kinks(evidence: Evidence, bases: Sequence[Sample], effort: Effort) -> None:
    """Where every sample lay on one side of a kink, search for the other side."""
    problem = evidence.problem
    edges = dict.fromkeys(edge for node in problem.relation.gap.walk() for edge in kinks(node))
    searchable = [e for e in edges if is_algebraic(e) and e.free_symbols <= problem.domains.keys()]
    budget = Budget(2 * _ONE_DESCENT)
    for edge, op in ((edge, op) for edge in searchable for op in ("<=", ">=")):
        side = Relation(edge, op, ZERO)
        readings = (
            estimate(side, sample.point, ROUGH, budget=budget) for sample, _ in evidence.held
        )
        if not evidence.refutation and all(each.status is not Status.FAILS for each in readings):
            for start in bases[:2]:
                lowest = descend(side, start, budget)[0]
                crossed = estimate(side, lowest.point, ROUGH).status is Status.FAILS
                for sample in evidence.fresh([lowest] if crossed else []):
                    evidence.examine(sample, effort)


def _minimise(evidence: Evidence, bases: Sequence[Sample], effort: Effort) -> None:
    """Descend from where the inequality is tightest, and from the ordinary points."""
    relation, cheap = evidence.problem.relation, evidence.problem.cheap
    tightness = [
        ((slack / (abs(sides[0]) + abs(sides[1]))).mid(), place)
        for place, (_, reading) in enumerate(evidence.held)
        if (sides := reading.numbers) and (slack := margin(relation, reading)) and slack > 0
    ]
    tightest: dict[object, Sample] = {}
    for _, place in sorted(tightness):
        sample = evidence.held[place][0]
        tightest.setdefault(_octaves(sample), sample)
    starts = [*bases[:1], *islice(tightest.values(), 6), *bases[1:]] if cheap else bases[:1]
    left = 3 * _ONE_DESCENT
    for start in starts:
        if evidence.refutation or left <= 0:
            return
        budget = Budget(_ONE_DESCENT)
        lowest, touches = descend(relation, start, budget, cheap)
        left -= _ONE_DESCENT - budget.left
        for sample in evidence.fresh([*recognised(lowest), lowest]):
            evidence.examine(sample, effort)
        if touches and relation.op in ("<", ">", "!="):
            where = evidence.where(lowest)
            evidence.doubt = f"The sides come too close to tell apart{where}."


def _octaves(sample: Sample) -> tuple[tuple[bool, int | None], ...]:
    """Signs and binary exponents. Points that share them are likely to descend to one place."""
    values = (rational(approximate(sample.point[name])) for name in sample.chart.free)
    return tuple((value > 0, magnitude(value)) for value in values)


def _refine(evidence: Evidence) -> None:
    """Take the points that agreed roughly to 30 digits, and the first of them much further."""
    rough, untold = evidence.held, evidence.untold
    evidence.held = [entry for entry in rough if entry[1].certain]
    evidence.budget = Budget(1_000_000)
    pending = [sample for sample, reading in rough if not reading.certain]
    for sample in pending:
        if evidence.budget.left > 0 and not evidence.refutation:
            evidence.examine(sample, THIRTY_DIGITS)
    evidence.untold = untold
    for effort in _DEEPER if pending and not evidence.refutation else ():
        reading = evidence.read(pending[0], effort)
        if reading.status is Status.FAILS:
            evidence.examine(pending[0], effort)
        if reading.status is not Status.HOLDS:
            return
