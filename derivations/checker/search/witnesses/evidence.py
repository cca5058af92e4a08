"""What the sample points have told of a relation, one by one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from flint import arb

from ....formula.balls import Undefined
from ....formula.claim import Relation
from ....formula.expression import INFINITY, ONE, PI, ZERO, Expr, apply
from ....formula.write.plain import to_plain
from ...trusted.check import prove
from ...trusted.points.compare import Effort, Point, Reading, Status
from ...trusted.points.edges import AtKink, requirements
from ...trusted.points.evaluate import Budget
from ...trusted.points.witness import Refutation
from ...trusted.proof import Statement
from ..estimates.estimator import estimate
from . import display
from .confirming import confirmed
from .moves import neighbours, rounder
from .problem import Problem
from .sampling import Sample
from .standins import MARK

ROUGH = Effort(agreement=24, most_bits=200, operations=800_000)
THIRTY_DIGITS = Effort(agreement=100, most_bits=400, sharpen=True)
EVERY_TERM = Effort(agreement=100, most_bits=2048, sharpen=True)
_OPERATIONS = 1_500_000


def _needed(error: Undefined, point: Point) -> Relation | None:
    """The condition that would have given a value."""
    node = error.node
    if node and node.op == "Gamma":  # its poles are 0, -1, -2, ...
        return Relation(apply("sin", PI * apply("min", node.args[0], ONE / 2)), "!=", ZERO)
    if node and node.op == "pow" and error.on_edge:
        return Relation(node.args[0], "!=", ZERO)
    needs = requirements(node) if node else ()
    known = (need for need in needs[:-1] if need.free_symbols <= point.keys())
    failing = (need for need in known if estimate(need, point).status is not Status.HOLDS)
    return next(chain(failing, needs[-1:]), None)


class Evidence:
    def __init__(self, problem: Problem, first: Sample) -> None:
        self.problem = problem
        self.bases = [first]
        self.attempts = 8  # rigorous evaluations left for points where the estimate says nothing
        self.reach = 0  # points at which a thorough hunt saw the relation hold, if only roughly
        self.exhausted = False  # whether that hunt ran out of budget
        self.refutation: Refutation | None = None
        self.conflict: Sample | None = None  # where the light check failed, unconfirmed
        self.doubt: str | None = None  # why the relation cannot be called true
        self.conditions: dict[Relation, None] = {}  # of definedness, seen to fail somewhere
        self.untold_kink = False  # whether a derivative's value at a kink could not be had
        self.restart()

    @classmethod
    def begin(cls, problem: Problem) -> Evidence | None:
        """None if no point was found that satisfies `given`."""
        first = next(problem.sampler.ordinary(1), None)
        return cls(problem, first) if first else None

    def where(self, sample: Sample) -> str:
        return display.where(self.problem.place(sample.point))

    def restart(self) -> None:
        self.budget = Budget(_OPERATIONS)
        self.held: list[tuple[Sample, Reading]] = []
        self.untold = 0  # points at which nothing could be told
        self._seen: set[object] = set()

    def fresh(self, samples: Iterable[Sample]) -> Iterator[Sample]:
        """New samples, until there is a witness or no budget."""
        stream = iter(samples)
        while not self.refutation and self.budget.left > 0 and (sample := next(stream, None)):
            if (key := frozenset(sample.point.items())) not in self._seen:
                self._seen.add(key)
                yield sample

    def read(self, sample: Sample, effort: Effort) -> Reading:
        return estimate(self.problem.relation, sample.point, effort, budget=self.budget)

    def examine(
        self, sample: Sample, effort: Effort, must_tell: bool = False, deeply: bool = False
    ) -> None:
        """Try one point. `deeply` asks for a rigorous evaluation even if nothing seems amiss."""
        cheap, where = self.problem.cheap, self.where
        if effort is ROUGH and not (must_tell or deeply):
            effort = replace(effort, operations=60_000)  # one wild point may not use up the budget
        reading = self.read(sample, effort)
        if reading.status is Status.TIE and not (cheap or effort.sharpen):
            reading = self.read(sample, THIRTY_DIGITS)
        if reading.status is Status.UNDEFINED:
            return self.undefined(sample, reading)
        tie = reading.status is Status.TIE
        conflict = reading.status is Status.FAILS or (tie and reading.sharp and sample.moderate)
        if cheap:
            worth_a_look = deeply and (reading.status is not Status.HOLDS or not reading.sharp)
        else:
            silent = reading.status is Status.UNKNOWN and self.attempts > 3
            worth_a_look = deeply or (silent and sample.moderate)
        # An estimate cannot show that something is finite.
        ends = {self.problem.relation.left, self.problem.relation.right} & {INFINITY, -INFINITY}
        if (
            ends
            and not cheap
            and reading.status is Status.HOLDS
            and self.problem.relation.op != "="
        ):
            if not sample.moderate:
                return None
            reading, worth_a_look = Reading(Status.UNKNOWN), True
        if self.attempts > 0 and (conflict or worth_a_look):
            found = self.refute(sample, reading)
            settled = found.status is Status.HOLDS and (cheap or bool(ends))
            self.attempts -= not (deeply or settled)
            if self.refutation:
                return None
            if found.status is Status.HOLDS and found.certain:
                reading, conflict = found, False
            elif found.status is Status.HOLDS and reading.status is not Status.HOLDS:
                # The estimate was wrong or silent, and the enclosure may have few digits.
                self.untold += 1
                return None
        if conflict and not tie:
            bits = max(600 if cheap else 100, 2 * effort.agreement)
            again = self.read(sample, Effort(bits, most_bits=3 * bits, sharpen=True))
            # A rough estimate may be wrong. A fine one stands until a finer one overturns it.
            fine = effort.agreement >= 100 and not cheap and sample.moderate
            conflict = again.status is not Status.HOLDS if fine else again.status is Status.FAILS
            reading = again if again.status is Status.HOLDS else Reading(Status.UNKNOWN)
        if conflict:
            seems = "seem to be equal" if tie else "seem to conflict"
            reason = f"The sides {seems}{where(sample)}, but that could not be confirmed."
            if self.problem.is_ambiguous:
                self.budget.left -= _OPERATIONS // 3
                reason = (
                    "It seems to fail if `given` holds at one point only. To make it hold as "
                    "functions, write each function at the parameter that it is declared with."
                )
            self.doubt = self.doubt or reason
        elif reading.status is Status.HOLDS and not self._unsettled(reading):
            self.held.append((sample, reading))
        elif must_tell and cheap and (divisor := self._zero_divisor(sample)):
            self.conditions[Relation(divisor, "!=", ZERO)] = None
        else:
            self.untold += 1
            if must_tell and not self.doubt and (reading.status is Status.UNKNOWN or not cheap):
                self.doubt = (
                    f"No proof was found, and the sides could not be compared{where(sample)}."
                )
        return None

    def _zero_divisor(self, sample: Sample) -> Expr | None:
        """A divisor such as log(a) - log(b) at a = b, which no ball can show to be zero."""
        for node in self.problem.stated.gap.walk():
            if node.op == "div" and len(names := node.args[1].free_symbols) > 1:
                there = node.args[1].substitute(sample.point)
                is_known = names <= sample.point.keys() and not there.has("call", "root")
                zero = Statement(Relation(there, "=", ZERO), (), self.problem.scope)
                if is_known and prove(zero, self.problem.advisor):
                    return node.args[1]
        return None

    def _unsettled(self, reading: Reading) -> bool:
        """Whether a limit is known so roughly that it may not exist."""
        sides = map(arb, reading.numbers or ())
        return self.problem.relation.gap.has("limit") and any(
            side.rad() > (1 + abs(side.mid())) / 10**6 for side in sides
        )

    def refute(self, sample: Sample, reading: Reading) -> Reading:
        """Try to make a witness of the sample, in round numbers if possible."""
        cheap = self.problem.cheap
        effort = EVERY_TERM if cheap else ROUGH

        def same(other: Sample) -> bool:
            return estimate(self.problem.relation, other.point, effort).status is reading.status

        plain = sample
        is_worth_it = (cheap or self.attempts > 6) and not self.problem.is_ambiguous
        if reading.status is Status.FAILS and is_worth_it:
            plain = rounder(self.problem.sampler.released(sample), same, tries=26 if cheap else 3)
        if plain is not sample:
            found = confirmed(self.problem, plain, self.read(plain, effort))
            if isinstance(found, Refutation):
                self.refutation = found
                return reading
        found = confirmed(self.problem, sample, reading)
        if isinstance(found, Reading):
            return found
        self.refutation = found
        if reading.status is not Status.FAILS:

            def refutes(other: Sample) -> bool:
                outcome = confirmed(self.problem, other, self.read(other, effort))
                if isinstance(outcome, Refutation):
                    self.refutation = outcome
                return isinstance(outcome, Refutation)

            rounder(sample, refutes, tries=6 if cheap else 2)
        return reading

    def undefined(self, sample: Sample, reading: Reading) -> None:
        """A thin set on which a side has no value is a condition. A thick one is a fault."""
        error = reading.undefined
        assert error is not None
        if isinstance(error, AtKink):
            found = confirmed(self.problem, sample, Reading(Status.UNKNOWN))
            if isinstance(found, Refutation):
                self.refutation = found
            if isinstance(found, Refutation) or found.status is Status.HOLDS:
                return
            self.untold_kink = True
        needed = _needed(error, sample.point)
        if needed and any(MARK in n or n not in self.problem.domains for n in needed.free_symbols):
            needed = None
        if error.on_edge:
            near = neighbours(sample, self.problem.sampler.random)
            around = (self.read(other, ROUGH).status is Status.UNDEFINED for other in near)
            if not (next(around, not sample.point) and all(around)):
                if needed and needed.free_symbols:
                    self.conditions[needed] = None
                return
        elif self.problem.cheap or not self.doubt:
            self.budget.left -= _OPERATIONS // 40  # a side may well be undefined everywhere
            self.refute(sample, reading)
        if not self.doubt and not self.refutation:
            plain = rounder(sample, lambda other: self._alike(other, reading), tries=6)
            side = "left" if reading.left is error else "right"
            why = f": it needs `{to_plain(needed)}`" if needed else ""
            nearby = " and nearby" if sample.point else ""
            self.doubt = f"The {side} side is undefined{self.where(plain)}{nearby}{why}."
            self.conditions = {needed: None} if needed else {}

    def _alike(self, sample: Sample, reading: Reading) -> bool:
        first, second = reading.undefined, self.read(sample, ROUGH).undefined
        return bool(
            first and second and (first.node, first.on_edge) == (second.node, second.on_edge)
        )
