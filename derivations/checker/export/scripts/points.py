"""Values of the variables that seem to satisfy a theorem's hypotheses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import islice
from operator import add
from random import Random

from ....formula.claim import Domain, Relation
from ....formula.expression import INFINITY, ONE, ZERO, Expr, apply, number, symbol
from ...search.estimates.estimator import estimate
from ...search.witnesses.sampling import Sampler
from ...trusted.calculus import derivative
from ...trusted.points.compare import Status
from ..printer import Theorem, parameters
from ..statement import Translator, Unsupported

Point = Mapping[str, Expr]

_ROUND = [Fraction(quarters, 4) for quarters in (4, 2, 8, 0, -4, 12, 1, 20, -8, 3, 40, -2, 400)]
_DRAWS = 600


class StandIns:
    """A line, an exponential or a constant for each arbitrary function, as its domain allows."""

    def __init__(self, theorem: Theorem) -> None:
        self.domains: dict[str, Domain] = {}  # of the plain variables, and of the coefficients
        self.bodies: dict[str, Expr] = {}
        for name, (arity, domain) in theorem.variables.items():
            lower, _, place = name.rpartition("'")
            if lower:
                self.bodies[name] = derivative(
                    self.bodies[lower], parameters(arity)[int(place)].name
                )
                continue
            self.domains[name] = domain
            if arity:
                self.bodies[name] = self._body(name, arity, domain)

    def _body(self, name: str, arity: int, domain: Domain) -> Expr:
        rate = symbol(f"{name}'rate")
        change = rate * reduce(add, parameters(arity))
        if domain == Domain():
            body = symbol(name) + change
        elif (domain.low, domain.high, domain.integer) == (ZERO, INFINITY, False):
            body = symbol(name) * apply("exp", change)
        else:
            return symbol(name)
        self.domains[rate.name] = Domain()
        return body

    def applied(self, expr: Expr) -> Expr:
        args = tuple(map(self.applied, expr.args))
        if expr.op == "call" and expr.name in self.bodies:
            names = (place.name for place in parameters(len(args)))
            return self.bodies[expr.name].substitute(dict(zip(names, args, strict=True)))
        return expr.with_args(*args)


def points(theorem: Theorem) -> Iterator[Point]:
    """Round values first, at which most functions have exact values."""
    stand_ins = StandIns(theorem)
    relations = [
        Relation(_with_plain_powers(stand_ins.applied(fact.gap)), fact.op, ZERO)
        for fact in theorem.hypotheses
        if isinstance(fact, Relation)
    ]
    drawn = (point for point in _round(stand_ins.domains, relations) if _holds(relations, point))
    yield from islice(drawn, 4)
    for sample in Sampler(stand_ins.domains, relations).ordinary(2):
        with suppress(Unsupported):
            yield {name: Translator({}).term(x, {}) for name, x in sample.point.items()}


def _round(domains: Mapping[str, Domain], relations: Sequence[Relation]) -> Iterator[Point]:
    options = {
        name: [
            number(value)
            for value in _ROUND
            if _holds(domain.relations(number(value)), {})
            and (value.denominator == 1 or not domain.integer)
        ]
        for name, domain in domains.items()
    }
    for node in (node for relation in relations for node in relation.left.walk()):
        if node.op == "Phi_inv" and node.args[0].op == "symbol":
            options[node.args[0].name] = [ONE / 2, *(apply("Phi", n) for n in (1, -1, 2))]
    random = Random(0)
    for turn in range(_DRAWS if all(options.values()) else 0):
        yield {name: random.choice(each[: 1 + (turn + 9) // 10]) for name, each in options.items()}


def _holds(relations: Sequence[Relation], point: Point) -> bool:
    return all(estimate(each, point).status in (Status.HOLDS, Status.TIE) for each in relations)


def _with_plain_powers(expr: Expr) -> Expr:
    op = "pow" if expr.op in ("Rpower", "power") else expr.op
    return Expr(op, tuple(map(_with_plain_powers, expr.args)), expr.name)
