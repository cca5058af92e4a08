"""Rewrite a formula until it keeps its digits at one point, trying the most promising first."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...derivations.formula.balls import Inconclusive
from ...derivations.formula.claim import Relation
from ..accuracy.truth import precision
from .locate import RANGE, Point
from .moves import Moves
from .problem import Clock, Form
from .sample import Sample, is_sound
from .series import tails
from .spelling import CarefulSpeller, Speller, has_steps, is_at_risk
from .terms import Term

_PRECISIONS = (192, 768, 2600)
_MOST_STATES = 40  # that are rewritten, at one point
_AFTER_SUCCESS = 5  # more are tried, since one of them may serve more points
_PER_PART, _PER_STEP, _PER_TAIL = 0.025, 0.3, 0.5


@dataclass(frozen=True, order=True)
class State:
    cost: float
    key: str
    term: Term = field(compare=False)
    steps: tuple[str, ...] = field(compare=False)
    conditions: tuple[Relation, ...] = field(compare=False)


class Repair:
    """At one point of the sample, starting from the forms that there are."""

    def __init__(self, sample: Sample, index: int, forms: Sequence[Form]) -> None:
        self._sample = sample
        self._alone, self._truth = sample.points.only([index]), sample.truths.only([index])
        self._starts = {
            form.term: form
            for form in reversed(forms)
            if form.term and self._alone.holds(form.given)
        }
        self._values = dict(zip(sample.problem.names, self._alone.rows[0].tolist(), strict=True))
        # A result beyond the doubles need only stay there.
        known = self._truth.normal[0] or self._truth.unknown[0]
        self._allowed = min(max(float(self._truth.condition[0]), 1.0), 1e100) if known else 1e9
        self._most = _MOST_STATES if self._truth.normal[0] else _MOST_STATES // 4
        self._bits, self._point = self._enough_precision()

    def _enough_precision(self) -> tuple[int, Point]:
        for bits in _PRECISIONS:
            with precision(bits):
                point = Point(self._values)
                known = [term for term in self._starts if point.is_known(term)]
            if len(known) > len(self._starts) // 2:
                break
        self._starts = {term: self._starts[term] for term in known}
        return bits, point

    @property
    def can_start(self) -> bool:
        """Not if the parts of every form need more precision than is worth spending."""
        return bool(self._starts)

    def culprits(self) -> dict[Term, str]:
        """The operations that fail here, in the form that comes nearest."""
        with precision(self._bits):
            found = [self._point.diagnose(term, self._allowed / 4) for term in self._starts]
        return dict(min(found, key=lambda each: each.cost).culprits) if found else {}

    def forms(self, clock: Clock) -> list[Form]:
        """Some that are sound at the point, with their variants; or none."""
        with precision(self._bits):
            return list(self._search(clock))

    def _search(self, clock: Clock) -> Iterator[Form]:
        queue = [self._state(x, form.steps, form.assumed, 0) for x, form in self._starts.items()]
        heapq.heapify(queue)
        seen, moves, left = dict.fromkeys(self._starts, 0), Moves(self._point), self._most
        while queue and left > 0:
            clock.tick()
            state, left = heapq.heappop(queue), left - 1
            forms = self._spelled(state)
            if any(is_sound(form, self._alone, self._truth)[0] for form in forms):
                yield from forms
                left = min(left, _AFTER_SUCCESS)
                continue
            # Many small errors may add up, so the net is cast wider than the cost is counted.
            suspects = self._point.diagnose(state.term, self._allowed / 4).suspects
            for part in (each for each in state.term.walk() if each in suspects):
                for move in moves.of(part, suspects):
                    with suppress(ZeroDivisionError, Inconclusive):
                        term = state.term.replaced(part, move.result)
                        if term not in seen and self._agrees(term, state.term):
                            seen[term] = depth = seen[state.term] + 1
                            spell = Speller()
                            more = (
                                Relation(spell(a), op, spell(b)) for a, op, b in move.conditions
                            )
                            steps, conditions = (*state.steps, move.why), (*state.conditions, *more)
                            heapq.heappush(queue, self._state(term, steps, conditions, depth))

    def _agrees(self, term: Term, other: Term) -> bool:
        if term.size > 3 * other.size + 60 or not self._point.is_known(term):
            return False
        return bool(abs(self._point(term) / self._point(other) - 1) < 1e-6)

    def _state(
        self, term: Term, steps: tuple[str, ...], conditions: tuple[Relation, ...], depth: int
    ) -> State:
        cost = self._point.diagnose(term, self._allowed).cost
        cost += _PER_PART * term.size + _PER_STEP * depth
        cost += _PER_TAIL * sum(each.op in tails() for each in term.walk())
        return State(cost, term.key, term, steps, conditions)

    def _changes_sign(self, term: Term) -> bool:
        if term.positive:
            return False
        values = self._sample.points.values(Speller()(term))
        return bool((values < 0).any() and (values > 0).any())

    def _spelled(self, state: State) -> list[Form]:
        spellers = [(Speller(), "")]
        products = {x: w for x, w in self._point.weights(state.term).items() if x.op == "product"}
        # One that is too small to matter may underflow, but none may turn into 0 times infinity.
        matters = {
            x
            for x, weight in products.items()
            if abs(weight) > 2.0**-52 or any(self._point.size(*each) > RANGE for each in x.factors)
        }
        stepped = set(filter(has_steps, products))
        risky = {x for x in products if is_at_risk(self._point, x)}
        spellers.append((CarefulSpeller(self._point, 1, risky & matters), "reorder a product"))
        roots = "multiply roots, so that no partial product leaves the doubles"
        choices = (
            risky & matters,
            (risky | stepped) & matters,
            risky | stepped,
            stepped & {state.term},
        )
        unsigned = {
            x
            for x in risky | stepped
            if not any(p % 2 and self._changes_sign(b) for b, p in x.factors)
        }
        for chosen in dict.fromkeys(map(frozenset, (*choices, unsigned))):
            spellers += [(CarefulSpeller(self._point, degree, chosen), roots) for degree in (2, 4)]
        found: dict[Form, None] = {}
        for formula, why in {spell(state.term): why for spell, why in spellers[::-1]}.items():
            form = self._sample.form(formula, state.conditions)
            steps = (*state.steps, why) if why else state.steps
            found.setdefault(
                replace(form, plain=spellers[0][0](state.term), steps=steps, term=state.term)
            )
        return list(found)
