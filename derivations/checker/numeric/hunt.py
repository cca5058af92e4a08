"""Where to try a relation: at a few points to check a proof, at many in place of one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest

from flint import arb

from ...formula.balls import Divergent, magnitude, rational
from ...formula.claim import Relation
from ...formula.expression import INFINITY, ZERO
from .compare import QUICK, Effort, Reading, Status, compare
from .evaluate import Budget, is_algebraic
from .landmarks import gap, kink, landmarks
from .region import approximate
from .sampling import Sample
from .scout import suspects
from .search import descend, margin, neighbours, recognised
from .trial import EVERY_TERM, ROUGH, THIRTY_DIGITS, Trial
from .witness import enclosed

_EVERY_DIGIT = Effort(agreement=3400, most_bits=1 << 14, sharpen=True)
_DEEPER = [Effort(bits, most_bits=bits + 100, operations=120_000) for bits in (330, 1660)]
_BRIEFLY = Effort(agreement=8, most_bits=20, operations=20_000)
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_ONE_DESCENT = 120_000  # operations
_ONE_POINT_IS_ENOUGH = 8000  # operations: past these, the light check takes no second point


def light(trial: Trial) -> None:
    """Look for a conflict at a few points, by means that share nothing with the kernel."""
    problem, sampler, cheap = trial.problem, trial.problem.sampler, trial.problem.cheap
    samples = chain(trial.bases, sampler.ordinary(3 if cheap else 7))
    if cheap:
        # An inequality fails at special points more often, and its proof is slower to give up.
        few = 2 if problem.relation.op == "=" else 6
        special = islice(sampler.special(trial.bases, angles=False), few)
        samples = chain(samples, special, sampler.wide(2, decades=2))
    plenty = trial.budget.left - _ONE_POINT_IS_ENOUGH
    for sample in trial.fresh(samples):
        reading = trial.read(sample, QUICK if cheap else ROUGH)
        failed = reading.status is Status.FAILS
        if failed:
            trial.refute(sample, reading)
        if not (cheap or trial.refutation) and (failed or trial.untold == 2 or not sample.point):
            reading = _second_opinion(trial, sample, reading)
        if reading.status is Status.HOLDS or _creeps_up_on(problem.relation, reading):
            trial.held.append((sample, reading))
        elif reading.status is Status.FAILS:
            trial.conflict = sample
        elif reading.status is Status.UNDEFINED:
            trial.undefined(sample, reading)
        else:
            trial.untold += 1
        enough = not cheap and len(trial.held) >= (2 if trial.budget.left > plenty else 1)
        if trial.doubt or trial.conflict or enough:
            return


def _second_opinion(trial: Trial, sample: Sample, reading: Reading) -> Reading:
    if reading.status is Status.FAILS:  # a rough estimate may understate its own error
        finer = trial.read(sample, THIRTY_DIGITS)
        reading = finer if finer.status is Status.HOLDS else reading
    if reading.status is Status.HOLDS:
        return reading
    found = enclosed(trial.problem, trial.problem.relation, sample.point, kernel=False)
    independent = "exact-derivative" not in found.rules
    return found.reading if independent and found.reading.status is Status.HOLDS else reading


def _creeps_up_on(relation: Relation, reading: Reading) -> bool:
    """A limit that is approached like 1/log can be checked to a digit or so, and no more."""
    sides = reading.numbers
    if sides is None or relation.op != "=" or not gap(relation).has("limit"):
        return False
    difference = arb(sides[0] - sides[1])
    return bool(difference.contains(0) and difference.rad() < (1 + abs(sides[1])) / 16)


def violates(trial: Trial, conditions: Sequence[Relation]) -> bool:
    """Whether a proof's conditions fail on more than a thin set, or cannot be seen to hold."""
    problem, sampler = trial.problem, trial.problem.sampler
    for stated in conditions:
        if stated.op == "!=" and not any(kink(n) or n.op == "atan" for n in gap(stated).walk()):
            continue  # an analytic formula that is not zero throughout has a thin set of zeros
        if stated.free_symbols - problem.domains.keys():
            return True
        condition = problem.concrete(stated)
        if stated.right == INFINITY:
            # That an arbitrary function is integrable can only be assumed.
            if not gap(stated).has("call") and not _converges(trial, condition):
                return True
            continue
        marks = (gap(condition), *landmarks(gap(condition)))
        samples = chain(
            sampler.ordinary(8), sampler.landmarks(trial.bases, marks), sampler.wide(16, decades=8)
        )
        if gap(condition).has("integral", "limit", "oo"):
            samples = chain(sampler.ordinary(3), sampler.wide(2, decades=1))
        for sample in islice(samples, 120):
            if _fails_around(trial, condition, sample):
                trial.examine(sample, QUICK)
                if stated.op == "!=" and not trial.doubt:  # balls cannot see a zero denominator
                    where = problem.where(sample.point)
                    trial.doubt = f"A side seems to be undefined{where} and nearby."
                return True
    return False


def _converges(trial: Trial, condition: Relation) -> bool:
    """Whether it is seen to at moderate points, and not seen to diverge at far ones."""
    sampler, size = trial.problem.sampler, 1 if condition.free_symbols else 0
    near = chain(trial.bases, sampler.closed_ends(trial.bases[0]), sampler.ordinary(2 * size))
    far = chain.from_iterable(sampler.wide(4 * size, decades) for decades in (1, 3, 8))
    if any(compare(condition, sample.point, ROUGH).status is not Status.HOLDS for sample in near):
        return False
    readings = (compare(condition, sample.point, _BRIEFLY) for sample in far)
    return not any(
        each.status is Status.FAILS or isinstance(each.left, Divergent) for each in readings
    )


def _fails_around(trial: Trial, condition: Relation, sample: Sample) -> bool:
    def fails(point: Sample) -> bool:
        return compare(condition, point.point, ROUGH).status in (Status.FAILS, Status.TIE)

    if not fails(sample):
        return False
    around = list(neighbours(sample, trial.problem.sampler.random))
    return bool(around) and all(map(fails, around))


def thorough(trial: Trial) -> None:
    """Hunt for a counterexample. Afterwards, `trial.held` are the points good to 30 digits."""
    problem, sampler, cheap = trial.problem, trial.problem.sampler, trial.problem.cheap
    relation = problem.relation
    trial.restart()
    effort = EVERY_TERM if cheap else ROUGH
    if trial.conflict:
        trial.examine(trial.conflict, effort)
    for sample in trial.fresh(sampler.closed_ends(trial.bases[0])):
        trial.examine(sample, effort, must_tell=True)
    bases = []
    for sample in trial.fresh(chain(trial.bases, sampler.ordinary(2))):
        bases.append(sample)
        trial.examine(sample, _EVERY_DIGIT if cheap else effort, must_tell=True, deeply=True)
    for sample, must_tell in _plan(trial, bases):
        trial.examine(sample, effort, must_tell)
    _beyond_kinks(trial, bases, effort)
    if relation.op != "=":
        _minimise(trial, bases, effort)
    trial.reach, trial.exhausted = len(trial.held), trial.budget.left <= 0
    if not (cheap or trial.refutation or trial.doubt):
        _refine(trial)


def _plan(trial: Trial, bases: Sequence[Sample]) -> Iterator[tuple[Sample, bool]]:
    """The points of a thorough hunt, and whether each is so plain that it must tell.

    The kinds take turns, so that none is left out if the budget ends early.
    """
    sampler, cheap, whole = trial.problem.sampler, trial.problem.cheap, gap(trial.problem.relation)
    equation = trial.problem.relation.op == "="
    marks = (*landmarks(whole), *([] if equation else [whole]))
    scales = (1, 2, 4, 8, 16, 40, 1000) if cheap else (1, 2, 4, 8, 16, 40)

    def some(samples: Iterable[Sample], most: int, plain: bool) -> Iterator[tuple[Sample, bool]]:
        for sample in islice(trial.fresh(samples), most):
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
        some(suspects(trial.problem.relation, trial.bases[0]), 16 * cheap, plain=False),
    )
    return filter(None, chain.from_iterable(zip_longest(*kinds)))


def _beyond_kinks(trial: Trial, bases: Sequence[Sample], effort: Effort) -> None:
    """Where every sample lay on one side of a kink, search for the other side."""
    problem = trial.problem
    edges = dict.fromkeys(filter(None, map(kink, gap(problem.relation).walk())))
    searchable = [e for e in edges if is_algebraic(e) and e.free_symbols <= problem.domains.keys()]
    budget = Budget(2 * _ONE_DESCENT)
    for edge, op in ((edge, op) for edge in searchable for op in ("<=", ">=")):
        side = Relation(edge, op, ZERO)
        readings = (compare(side, sample.point, ROUGH, budget=budget) for sample, _ in trial.held)
        if not trial.refutation and all(each.status is not Status.FAILS for each in readings):
            for start in bases[:2]:
                lowest = descend(side, start, budget)[0]
                crossed = compare(side, lowest.point, ROUGH).status is Status.FAILS
                for sample in trial.fresh([lowest] if crossed else []):
                    trial.examine(sample, effort)


def _minimise(trial: Trial, bases: Sequence[Sample], effort: Effort) -> None:
    """Descend from where the inequality is tightest, and from the ordinary points."""
    relation, cheap = trial.problem.relation, trial.problem.cheap
    tightness = [
        ((slack / (abs(sides[0]) + abs(sides[1]))).mid(), place)
        for place, (_, reading) in enumerate(trial.held)
        if (sides := reading.numbers) and (slack := margin(relation, reading)) and slack > 0
    ]
    tightest: dict[object, Sample] = {}
    for _, place in sorted(tightness):
        sample = trial.held[place][0]
        tightest.setdefault(_octaves(sample), sample)
    starts = [*bases[:1], *islice(tightest.values(), 6), *bases[1:]] if cheap else bases[:1]
    left = 3 * _ONE_DESCENT
    for start in starts:
        if trial.refutation or left <= 0:
            return
        budget = Budget(_ONE_DESCENT)
        lowest, touches = descend(relation, start, budget, cheap)
        left -= _ONE_DESCENT - budget.left
        for sample in trial.fresh([*recognised(lowest), lowest]):
            trial.examine(sample, effort)
        if touches and relation.op in ("<", ">", "!="):
            where = trial.problem.where(lowest.point)
            trial.doubt = f"The sides come too close to tell apart{where}."


def _octaves(sample: Sample) -> tuple[tuple[bool, int | None], ...]:
    """Signs and binary exponents. Points that share them are likely to descend to one place."""
    values = (rational(approximate(sample.point[name])) for name in sample.chart.free)
    return tuple((value > 0, magnitude(value)) for value in values)


def _refine(trial: Trial) -> None:
    """Take the points that agreed roughly to 30 digits, and the first of them much further."""
    rough, untold = trial.held, trial.untold
    trial.held = [entry for entry in rough if entry[1].certain]
    trial.budget = Budget(1_000_000)
    pending = [sample for sample, reading in rough if not reading.certain]
    for sample in pending:
        if trial.budget.left > 0 and not trial.refutation:
            trial.examine(sample, THIRTY_DIGITS)
    trial.untold = untold
    for effort in _DEEPER if pending and not trial.refutation else ():
        reading = trial.read(pending[0], effort)
        if reading.status is Status.FAILS:
            trial.examine(pending[0], effort)
        if reading.status is not Status.HOLDS:
            return
