"""Prove the facts of a theorem, finding the value of each derivative, limit and integral."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import count
from operator import add

from ....formula.claim import Declaration, Relation
from ....formula.expression import INFINITY, ONE, ZERO, Expr, apply, symbol
from ...search.proofs.ansatz import antiderivatives
from ...search.proofs.planner import new_prover
from ...trusted.algebra.normal import NeedsCases
from ...trusted.calculus import OutOfReach, is_infinite
from ...trusted.inference.accumulations import Accumulations
from ...trusted.inference.context import Context
from ..printer import (
    Always,
    Calculus,
    Fact,
    Property,
    clauses,
    conjunction,
    extended,
    function,
    near,
    term,
)
from ..statement import Translator, Unsupported
from .calculus import Approach, Calculator
from .functions import unfolded
from .ledger import Shared, Split, Stuck
from .signed import NEG, NONZERO, OF_RELATION, POS, Signed

Hint = tuple[Expr, Expr]  # an antiderivative, and its variable
_RELATIONS = {signs: op for op, signs in OF_RELATION.items()}


def mapped(fact: Fact, change: Callable[[Expr], Expr]) -> Fact:
    if isinstance(fact, Relation):
        return Relation(change(fact.left), fact.op, change(fact.right))
    if isinstance(fact, Property):
        return Property(fact.name, tuple(map(change, fact.args)))
    if isinstance(fact, Always):
        return Always(fact.places, mapped(fact.fact, change))
    ends, inside = tuple(map(change, fact.ends)), tuple(mapped(f, change) for f in fact.inside)
    return replace(fact, body=change(fact.body), ends=ends, value=change(fact.value), inside=inside)


def together(proofs: Sequence[str]) -> str:
    *first, last = proofs or ["I"]
    return "".join(f"(conj {proof} " for proof in first) + last + ")" * len(first)


class Prover(Calculator):
    def __init__(
        self,
        numbers: count[int],
        units: Shared[Fraction],
        witnesses: Iterable[Expr],
        hints: Sequence[Hint],
    ) -> None:
        super().__init__(numbers, units)
        self.found = Shared[Expr | None](dict.fromkeys(witnesses))
        self._hints = hints

    def closed(self, expr: Expr) -> Expr:
        return self.found.get(expr) or expr.with_args(*map(self.closed, expr.args))

    def prove(self, facts: Iterable[Fact]) -> list[str]:
        """A proof for each of their clauses."""
        return [proof for fact in facts for proof in self._prove(fact)]

    def _prove(self, fact: Fact) -> list[str]:
        if isinstance(fact, Relation):
            return [self.holds(self.closed(fact.left), fact.op, self.closed(fact.right))]
        if isinstance(fact, Property):
            args = tuple(map(self.closed, fact.args))
            return [self.is_whole(*args) if fact.name == "is_integer" else self._has_power(*args)]
        if isinstance(fact, Always):
            inner = self.inner()
            block = inner.block(f"exact {together(inner.prove([fact.fact]))}.")
            names = " ".join(place.name for place in fact.places)
            return [self.show_in(conjunction([fact]), f"intros {names}.\n{block}")]
        fact = replace(fact, ends=tuple(map(self.closed, fact.ends)))
        if fact.op == "integral":
            defined, (value, proof) = self._integral(fact)
        else:
            defined = self._near(fact) if fact.inside else ""
            value, proof = self._derivative_or_limit(fact)
        return [defined] * bool(fact.inside) + [self._with_value(fact, value, proof)]

    def _has_power(self, base: Expr, exponent: Expr) -> str:
        statement = conjunction([Property("has_power", (base, exponent))])
        for is_whole, needs in (
            (False, [(base, ">")]),
            (False, [(base, ">="), (exponent, ">=")]),
            (True, [(base, "!=")]),
            (True, [(exponent, ">=")]),
        ):
            with suppress(Stuck):
                proofs = [self.is_whole(exponent)] if is_whole else []
                proofs += [self.holds(side, op) for side, op in needs]
                return self.show(
                    statement, f"generalize {' '.join(proofs)}; clear; unfold has_power; tauto"
                )
        raise Split(base)

    def _with_value(self, fact: Calculus, value: Expr, proof: str) -> str:
        def clause(value: Expr) -> str:
            return clauses([mapped(replace(fact, value=value, inside=()), self.closed)])[0]

        name = self.show_by(clause(value), proof)
        if self.found.get(fact.value, ZERO) is None:
            self.found[fact.value] = value
        if (wanted := self.closed(fact.value)) == value:
            return name
        other = symbol("other0")
        equal = self.holds(value, "=", wanted)
        return f"(eq_ind _ {function([other], clause(other))} {name} _ {equal})"

    def _derivative_or_limit(self, fact: Calculus) -> tuple[Expr, str]:
        body, [point] = self.closed(fact.body), fact.ends
        if fact.op == "diff":
            return self.derive(body, fact.x, point)
        way = Approach(fact.x, point, fact.side)
        if not is_infinite(fact.value):
            return self.limit(body, way)
        if (order := self.order(body, way)).power <= 0:
            raise Stuck("a limit")
        lemma, op = ("rising", ">") if fact.value == INFINITY else ("falling", "<")
        return fact.value, f"(order_{lemma} {order.proof} {self.holds(order.coefficient, op)})"

    def _near(self, fact: Calculus) -> str:
        """That the inner facts hold near the point, since some signs stay as they are there."""
        [point], x = fact.ends, fact.x
        if fact.op == "limit":
            gaps = [Approach(x, point, fact.side).distance[0]]
        else:
            gaps = [g.substitute({point.name: x}) for g, _ in self.stated if point.op == "symbol"]
        with suppress(Stuck):
            return self._while_signs_stay(fact, gaps)
        return self._while_signs_stay(fact, [*gaps, *_needs(fact.inside)])

    def _while_signs_stay(self, fact: Calculus, gaps: list[Expr]) -> str:
        [point], x = fact.ends, fact.x
        kept: list[tuple[Expr, Signed]] = []
        where = near(point, fact.side)
        evidence = f"(always {where})"
        for gap in dict.fromkeys(gap for gap in gaps if x.name in gap.free_symbols):
            if any(node in self.found for node in gap.walk()):
                continue
            with suppress(Stuck):
                if fact.op == "limit":
                    order = self.order(gap, Approach(x, point, fact.side))
                    lemma, there = f"order_sign {order.proof}", order.coefficient
                else:
                    lemma = f"nearby {self.derive(gap, x, point)[1]}"
                    there = gap.substitute({x.name: point})
                if (signed := self.signs_of(there, POS, NEG)).signs <= NONZERO:
                    evidence = f"(both {where} ({lemma} {signed.proof} eq_refl) {evidence})"
                    kept.insert(0, (gap, Signed(signed.signs, self.name())))
        inner = self.inner()
        for gap, signed in kept:
            with suppress(Stuck):
                inner.learn_signs(gap, signed)
                inner.stated.append((gap, signed))
        block = inner.block(f"exact {together(inner.prove(fact.inside))}.")
        pattern = f"({' & '.join(signed.proof for _, signed in kept)} & _)" if kept else "_"
        opening = f"apply (whenever {where} {evidence}). intros {x.name} {pattern}. cbv beta in *."
        return self.show_in(clauses([mapped(fact, self.closed)])[0], f"{opening}\n{block}")

    def _integral(self, fact: Calculus) -> tuple[str, tuple[Expr, str]]:
        (low, high), x = fact.ends, fact.x
        ordered = "I" if low != INFINITY and high != -INFINITY else ""
        if not (is_infinite(low) or is_infinite(high)):
            is_forward = self.signs_of(high - low, POS).signs == POS
            ordered = self.holds(low, "<", high) if is_forward else ""
        ends = (low, high) if ordered else (-INFINITY, INFINITY)
        inner, names = self.inner(), (self.name(), self.name())
        bounds = Relation(ends[0], "<", x), Relation(x, "<", ends[1])
        for end, bound, name in zip(ends, bounds, names, strict=True):
            if not is_infinite(end):
                inner.stated.append((bound.gap, inner.learn(bound, f"({name})")))
        inside = together(inner.prove(fact.inside))
        f = self.closed(fact.body)
        primitive = inner._antiderivative(f, x)
        slope, proof = inner.derive(primitive, x, x)
        matches = f"(derive_is {proof} {inner.holds(slope, '=', f)})"
        smooth = f"(derive_exists {inner.derive(f, x, x)[1]})"
        block = inner.block(f"exact {together([inside, matches, smooth])}.")
        within = self.show_in(
            f"forall {x.name} : R, Rbar_lt {extended(ends[0])} {x.name} -> "
            f"Rbar_lt {x.name} {extended(ends[1])} -> "
            f"({conjunction(mapped(each, self.closed) for each in fact.inside)}) /\\ "
            f"has_primitive {function([x], term(f))} {function([x], term(primitive))} {x.name}",
            f"intros {x.name} {' '.join(names)}.\n{block}",
        )
        start, at_start = self.limit(primitive, Approach(x, low, 1))
        finish, at_finish = self.limit(primitive, Approach(x, high, -1))
        range_ = f"{extended(low)} {extended(high)}"
        lemma = f"integral_forward {range_} {ordered}" if ordered else f"integral_anywhere {range_}"
        proof = f"({lemma} (fun x0 x1 x2 => proj2 ({within} x0 x1 x2)) {at_start} {at_finish})"
        defined = (
            f"(throughout {range_} {ordered} {within})"
            if ordered
            else f"(anywhere {range_} {within})"
        )
        return defined, (finish - start, proof)

    def _antiderivative(self, f: Expr, x: Expr) -> Expr:
        """The one that the checker's proof used, or else one that its search finds."""
        facts = [Relation(gap, _RELATIONS[signed.signs], ZERO) for gap, signed in self.stated]
        names = f.free_symbols.union([x.name], *(fact.free_symbols for fact in facts))
        context = Context(dict.fromkeys(names, Declaration()), new_prover(()), Accumulations)
        hints = [hint.substitute({variable.name: x}) for hint, variable in self._hints]
        try:
            found = next(antiderivatives(f, x, hints, context.assuming(*facts)))
            return _merged(unfolded(Translator(_Same()).term(found, {})))
        except NeedsCases as cases:
            raise Split(unfolded(Translator(_Same()).term(cases.expr, {}))) from None
        except (OutOfReach, Unsupported, StopIteration, KeyError):
            raise Stuck("an integral without an antiderivative") from None


class _Same(dict[str, str]):
    def __missing__(self, name: str) -> str:
        return name


def _merged(expr: Expr) -> Expr:
    """With one exponential in each product, since a limit cannot weigh one against another."""
    if expr.op not in ("mul", "div"):
        return expr.with_args(*map(_merged, expr.args))
    rest, exponents = ONE, []
    for factor, power in _factors(expr, 1):
        if factor.op == "exp":
            exponents.append(power * factor.args[0])
        else:
            rest = apply("mul" if power > 0 else "div", rest, _merged(factor))
    return rest * apply("exp", reduce(add, exponents)) if exponents else rest


def _factors(expr: Expr, power: int) -> list[tuple[Expr, int]]:
    if expr.op in ("mul", "div"):
        turn = 1 if expr.op == "mul" else -1
        return _factors(expr.args[0], power) + _factors(expr.args[1], power * turn)
    if expr.op == "pow" and expr.args[0].op == "exp":
        return [(expr.args[0], power * int(expr.args[1].name))]
    return [(expr, power)]


def _needs(facts: Iterable[Fact]) -> Iterator[Expr]:
    for fact in facts:
        if isinstance(fact, Relation):
            yield fact.gap
        elif isinstance(fact, Property):
            yield fact.args[0]
        elif isinstance(fact, Calculus) and fact.op == "diff":
            point: Mapping[str, Expr] = {fact.x.name: fact.ends[0]}
            yield from (gap.substitute(point) for gap in _needs(fact.inside))
