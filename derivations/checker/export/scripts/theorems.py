"""The script for a whole theorem: its hypotheses, its cases, and a point that satisfies them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

from ....formula.claim import Relation
from ....formula.expression import ZERO, Expr, rational_value, symbol
from ..printer import Always, Calculus, Fact, Property, Theorem, atom, function, parameters, term
from .angles import Finer
from .facts import Hint, Prover, mapped, together
from .functions import unfolded
from .ledger import Shared, Split, Stuck, braced
from .points import Point, StandIns, points
from .signed import NULL, Signed
from .signs import Absurd
from .values import Factor, coefficients, degrees, monomials

Named = tuple[Fact, str]

_MOST_SPLITS = 4


class _Solved(Exception):
    """A given equation says what a symbol is."""

    def __init__(self, name: str, formula: Expr, block: str) -> None:
        self.name, self.formula, self.block = name, formula, block


def for_all(theorem: Theorem, hints: Sequence[Hint]) -> str:
    writer = _Writer(theorem.witnesses, hints)
    given = [(mapped(fact, unfolded), f"given{i}") for i, fact in enumerate(theorem.hypotheses, 1)]
    names = [*theorem.variables, *(name for _, name in given)]
    script = writer.script(given, [mapped(fact, unfolded) for fact in theorem.facts])
    return f"intros {' '.join(names)}.\n" * bool(names) + script


def at_a_point(theorem: Theorem, point: Point) -> str:
    """For a counterexample, or else for `theorem.example`."""
    stand_ins = StandIns(theorem)

    def there(expr: Expr) -> Expr:
        return unfolded(stand_ins.applied(expr).substitute(point))

    values = [
        function(parameters(arity), term(there(stand_ins.bodies.get(name, symbol(name)))))
        for name, (arity, _) in theorem.variables.items()
    ]
    given = [mapped(fact, there) for fact in theorem.hypotheses]
    script = f"exists {', '.join(values)}.\n" * bool(values)
    if not theorem.is_counterexample:
        return script + _Writer((), ()).script([], given)
    for fact in given:
        script += f"split.\n{braced(_Writer((), ()).script([], [fact]))}\n"
    facts = [mapped(fact, there) for fact in theorem.facts]
    return script + _Writer(theorem.witnesses, ()).script([], facts)


def example(theorem: Theorem) -> str:
    for point in points(theorem):
        with suppress(Stuck):
            return at_a_point(theorem, point)
    raise Stuck("a point that satisfies the hypotheses")


@dataclass
class _Writer:
    witnesses: Sequence[Expr]
    hints: Sequence[Hint]
    numbers: count[int] = field(default_factory=lambda: count(1))
    units: Shared[Fraction] = field(default_factory=Shared)

    def script(self, given: list[Named], facts: list[Fact], splits: tuple[Expr, ...] = ()) -> str:
        prover = Prover(self.numbers, self.units, self.witnesses, self.hints)
        try:
            _assume(prover, given, doubtful=bool(splits))
            proof = together(prover.prove(facts))
            values = [function(each.args, term(prover.closed(each))) for each in self.witnesses]
            return prover.block(f"exists {', '.join(values)}.\n" * bool(values) + f"exact {proof}.")
        except Finer:
            return self.script(given, facts, splits)
        except Absurd as absurd:
            return prover.block(f"exfalso. exact {absurd.proof}.")
        except _Solved as solved:
            name, values_ = prover.name(), {solved.name: solved.formula}

            def without(fact: Fact) -> Fact:
                return mapped(fact, lambda expr: expr.substitute(values_))

            rest = self.script(
                [(without(f), n) for f, n in given], list(map(without, facts)), splits
            )
            opening = f"assert ({name} : {solved.name} = {term(solved.formula)})."
            return f"{opening}\n{braced(solved.block)}\nrewrite {name} in *.\n{rest}"
        except Split as split:
            formula, name = split.formula, prover.name("case")
            is_bound = any(each.endswith("'") for each in formula.free_symbols)
            if is_bound or formula in splits or len(splits) == _MOST_SPLITS:
                raise
            cases = (
                self.script(
                    [(Relation(formula, op, ZERO), name), *given], facts, (*splits, formula)
                )
                for op in "<=>"
            )
            opening = f"destruct (Rtotal_order {atom(formula)} 0) as [{name}|[{name}|{name}]]."
            return "\n".join([opening, *map(braced, cases)])


def _assume(prover: Prover, given: list[Named], *, doubtful: bool) -> None:
    """Take in each hypothesis once those that its terms need are in. Equations come last."""
    pending: list[tuple[Relation, str]] = []
    for fact, name in given:
        if isinstance(fact, Relation):
            pending.append((fact, name))
        elif isinstance(fact, Property) and fact.name == "is_integer":
            prover.wholes[fact.args[0]] = name
            pending += _next_integers(fact.args[0], name, given)
        elif isinstance(fact, Always) and isinstance(inner := fact.fact, Relation):
            prover.ranges.append((inner, name))
        elif isinstance(fact, Always) and isinstance(inner, Calculus):
            prover.partials[inner.body.name, inner.body.args.index(inner.x)] = (
                inner.value.name,
                name,
            )
    pending.sort(key=lambda each: each[0].op == "=")
    while pending:
        obstacles: dict[tuple[Relation, str], Stuck] = {}
        for relation, name in pending:
            try:
                _take_in(prover, relation, name, doubtful)
            except Stuck as obstacle:
                obstacles[relation, name] = obstacle
        if len(obstacles) == len(pending):
            for split in (each for each in obstacles.values() if isinstance(each, Split)):
                raise split
            return
        pending = list(obstacles)


def _next_integers(n: Expr, whole: str, given: list[Named]) -> Iterator[tuple[Relation, str]]:
    for fact, name in given:
        if isinstance(fact, Relation) and (fact.left, fact.op) == (n, ">"):
            low = rational_value(fact.right)
            if low is not None and low.denominator == 1:
                yield Relation(n, ">=", fact.right + 1), f"(integer_above ({low}) {whole} {name})"


def _take_in(prover: Prover, relation: Relation, name: str, doubtful: bool) -> None:
    gap = relation.gap
    before = prover.signs_of(gap, frozenset()) if doubtful else None
    signed = prover.learn(relation, name)
    if before and not (both := before & signed).signs:
        raise Absurd(both)
    prover.stated.append((gap, signed))
    if relation.op == "=" and prover.value(gap).coefficient:
        factors = [f for f, _ in prover.value(gap).factors if 0 in prover.of_factor(f).signs]
        for factor in factors:
            if (zero := prover.of_factor(factor)).signs == NULL:
                return _use_equation(prover, factor, zero)
        if factors:
            raise Split(prover.meaning(factors[0].value))
    return None


def _use_equation(prover: Prover, factor: Factor, zero: Signed) -> None:
    """Solve it for a symbol, or else let `field` rewrite its leading term."""
    powers = degrees(factor.poly)
    meanings = {index: prover.atoms[index][1] for index in powers}
    linear = [
        (meaning, coefficients(factor.poly, index))
        for index, meaning in meanings.items()
        if meaning.op == "symbol" and powers[index] == 1
        if sum(meaning.name in other.free_symbols for other in meanings.values()) == 1
    ]
    for x, (rest, slope) in sorted(linear, key=lambda each: each[1][1].total_degree()):
        with suppress(Stuck):
            formula = prover.meaning(
                prover.factored(-rest) * prover.inverse(prover.factored(slope))
            )
            proof = prover.holds(x, "=", formula)
            raise _Solved(x.name, formula, prover.block(f"exact {proof}."))
    weight, lead = monomials(factor.poly)[0]
    if weight == 1:
        left, right = prover.spelled(lead), prover.spelled(lead - factor.poly)
        gap = prover.equal_to(f"({left} - {right})", zero)
        rule = prover.show_by(f"{left} = {right}", f"(by_gap Zero {gap.proof} eq_refl)")
        prover.rules[rule] = factor.poly
