"""Write a polynomial as a sum of terms that are known not to be negative, by linear programming."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from operator import add

import numpy as np

from .signed import NONNEG, NONPOS, POS, Signed
from .values import RING, Poly, combination

Known = tuple[Poly, Signed]

_MOST_COLUMNS = 1200
_ROUNDS = 2


def certificates(
    target: Poly,
    facts: Sequence[Known],
    of_monomial: Callable[[Poly], Signed],
    reduced: Callable[[Poly], Poly],
) -> Iterator[Signed]:
    """Signs of sums that are equal to the target: multiples of the facts by monomials."""
    columns = _columns(target, facts, of_monomial, reduced)
    for direction in (1, -1):
        if weights := _weights(columns, target * direction):
            total = reduce(add, (Signed.of(w) * columns[i][1] for i, w in weights.items()))
            yield total if direction > 0 else -total


def _columns(
    target: Poly,
    facts: Sequence[Known],
    of_monomial: Callable[[Poly], Signed],
    reduced: Callable[[Poly], Poly],
) -> list[Known]:
    """Multiples that share a monomial with the target, or with an earlier multiple."""
    columns: list[Known] = []
    seen: set[tuple[int, str]] = set()
    support = dict.fromkeys([*target.monoms(), *RING.constant(1).monoms()])

    def offer(poly: Poly, signed: Signed) -> None:
        if signed.signs <= NONNEG:
            columns.append((poly, signed))
        if signed.signs <= NONPOS:
            columns.append((-poly, -signed))
        if signed.is_one_sided:
            support.update(dict.fromkeys(poly.monoms()))

    leads = [[RING.term(exp_vec=powers) for powers in poly.monoms()] for poly, _ in facts]
    done = 0
    for _ in range(_ROUNDS):
        fresh, done = list(support)[done:], len(support)
        for monomial in (RING.term(exp_vec=powers) for powers in fresh):
            for index, (poly, signed) in enumerate(facts):
                for factor, rest in (divmod(monomial, lead) for lead in leads[index]):
                    if not rest and (index, str(factor)) not in seen:
                        seen.add((index, str(factor)))
                        offer(reduced(factor * poly), of_monomial(factor) * signed)
            if len(columns) > _MOST_COLUMNS:
                break
    for monomial in [RING.term(exp_vec=powers) for powers in support]:
        offer(monomial, of_monomial(monomial))
    return columns


def _weights(columns: Sequence[Known], target: Poly) -> dict[int, Fraction] | None:
    """Positive weights, on a positive term if that can be. Doubles only choose the columns."""
    from scipy.optimize import linprog

    rows: dict[tuple[int, ...], int] = {}
    entries = [
        (rows.setdefault(powers, len(rows)), column, float(c))
        for column, poly in enumerate([*(poly for poly, _ in columns), target])
        for powers, c in poly.terms()
    ]
    table = np.zeros((len(rows), len(columns) + 1))
    for row, column, entry in entries:
        table[row, column] = entry
    matrix, goal = table[:, :-1], table[:, -1]
    if not all((matrix[row] * goal[row] > 0).any() for row in np.flatnonzero(goal)):
        return None
    strict = np.array([float(signed.signs == POS) for _, signed in columns])
    for cost in (-strict, np.ones(len(columns))):
        found = linprog(cost, A_eq=matrix, b_eq=goal)
        if found.status == 2:  # infeasible
            return None
        if found.status == 0:
            chosen = np.flatnonzero(found.x > 1e-11).tolist()
            exact = combination([columns[i][0] for i in chosen], target)
            if exact and min(exact) >= 0:
                return {i: weight for i, weight in zip(chosen, exact, strict=True) if weight}
    return None
