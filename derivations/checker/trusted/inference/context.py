"""What may be assumed at a place in a proof, and what follows from it at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property

from ....formula.claim import Declaration, Domain, Relation
from ....formula.expression import BINDERS, ZERO, Expr, fresh_symbol, rational_value, symbol
from ....formula.operations import OPERATIONS
from ..algebra.normal import NeedsCases, Normalizer
from ..algebra.ring import ANY, NEGATIVE, NONNEGATIVE, NULL, SIGNS_OF, Quotient, Signs
from ..algebra.signs import GLANCE, SEARCH, plus, raised, times
from ..calculus import OutOfReach, is_infinite
from ..proof import Step
from .session import Session


class Need(Enum):
    """How a formula depends on a condition."""

    NECESSARY = auto()  # it has no value where the condition fails, so that may be assumed
    SUFFICIENT = auto()  # it has a value where the condition holds, and perhaps elsewhere too
    ESSENTIAL = auto()  # the step is wrong where the condition fails, so it must be shown


Require = Callable[[Relation, Need], None]


@dataclass
class Context:
    declared: Mapping[str, Declaration]
    session: Session
    accumulations: Callable[[Context], Callable[[Expr], Quotient]]
    facts: tuple[Relation, ...] = ()
    # Gives what `given` makes of an arbitrary function's value, or None.
    unfold: Callable[[Expr, Context], Expr | None] | None = None
    effort: int = SEARCH  # the steps that `signs` may take
    is_inner: bool = False  # nobody asks whether an inner context is contradictory
    _contradiction: bool = field(default=False, init=False)
    _shown: dict[Relation, str] = field(default_factory=dict, init=False)
    # Formulas whose signs would let more of the facts be read.
    wanted: list[Expr] = field(default_factory=list, init=False)

    @cached_property
    def normal(self) -> Normalizer:
        normal = Normalizer(self.declared, self.accumulations(self), self.session.pruner)
        self.__dict__["normal"] = normal
        # Simple facts first: they decide the signs that the others' normal forms need.
        for fact in sorted(self.facts, key=_complexity):
            self._tell(fact)
        return normal

    @property
    def is_contradictory(self) -> bool:
        return self.normal is not None and self._contradiction

    def _tell(self, fact: Relation) -> None:
        try:
            value = self.normal(fact.left - fact.right)
            if not self.is_inner:
                possible = self.normal.signs.of(value, GLANCE) & SIGNS_OF[fact.op]
                self._contradiction |= not possible
            self.normal.signs.assume(value, SIGNS_OF[fact.op])
        except NeedsCases as cases:
            self.wanted.append(cases.expr)
        except OutOfReach:
            pass  # to forget a fact is safe

    def learn(self, fact: Relation) -> None:
        if fact not in self.facts:
            self._tell(fact)
            self.facts += (fact,)

    def assuming(self, *facts: Relation) -> Context:
        return replace(self, facts=self.facts + facts)

    def explicit(self) -> Context:
        """Without the facts about sums and integrals, whose normal forms need inner contexts."""
        facts = tuple(f for f in self.facts if not (f.left.has(*BINDERS) or f.right.has(*BINDERS)))
        return replace(self, facts=facts)

    def with_variable(
        self, like: Expr, low: Expr | None = None, high: Expr | None = None, integer: bool = False
    ) -> tuple[Context, Expr]:
        """A context with one more variable: inside (low, high), or [low, high] if an integer."""
        taken = frozenset(self.declared)
        new = fresh_symbol(like.name.partition("_")[0], taken) if like.name in taken else like
        declared = {**self.declared, new.name: Declaration(Domain(integer=integer))}
        ends = [(">=" if integer else ">", low), ("<=" if integer else "<", high)]
        facts = [Relation(new, op, end) for op, end in ends if end and not is_infinite(end)]
        return replace(self.assuming(*facts), declared=declared, is_inner=True), new

    def signs(self, expr: Expr) -> Signs:
        written = self.signs_as_written(expr)
        if len(written) == 1:
            return written
        return written & self.normal.signs.of(self.normal(expr), self.effort)

    def signs_as_written(self, expr: Expr) -> Signs:
        """Expanding would hide that a sum of products of positive brackets is positive."""
        op, args = expr.op, expr.args
        if op == "neg":
            return times(self.signs_as_written(args[0]), NEGATIVE)
        result = ANY
        if op in ("add", "sub", "mul", "div"):
            first, second = map(self.signs_as_written, args)
            second = times(second, NEGATIVE) if op == "sub" else second
            second = second - NULL if op == "div" else second
            result = plus(first, second) if op in ("add", "sub") else times(first, second)
        elif op == "pow" and (power := rational_value(args[1])) and power.denominator == 1:
            return raised(self.signs_as_written(args[0]), abs(int(power)))
        if len(result) == 1:
            return result
        return result & self.normal.signs.of(self.normal(expr), GLANCE)

    def holds(self, left: Expr, op: str, right: Expr = ZERO) -> bool:
        """Whether the relation is true wherever both sides are defined."""
        return self.reason(Relation(left, op, right)) is not None

    def reason(self, relation: Relation) -> str | None:
        """The rule by which it is, if it is."""
        if relation in self._shown or relation in self.facts:
            return self._shown.get(relation, "given")
        gap, allowed = relation.left - relation.right, SIGNS_OF[relation.op]
        if self.normal(gap).is_zero:
            return "algebra" if 0 in allowed else None
        if relation.op == "=" and all(fact.op != "=" for fact in self.facts):
            return None
        if self.signs_as_written(gap) <= allowed or self.signs(gap) <= allowed:
            return self._shown.setdefault(relation, "signs")
        return None

    def shows(self, left: Expr, op: str, right: Expr = ZERO) -> bool:
        """As `holds`, and the proof records it as a side condition."""
        relation = Relation(left, op, right)
        rule = self.reason(relation)
        if rule and (rational_value(left) is None or rational_value(right) is None):
            self.session.note(Step(rule, relation))
        return rule is not None

    def insist(self, left: Expr, op: str, right: Expr = ZERO) -> None:
        """Go on only if the relation holds."""
        if not self.shows(left, op, right):
            if op != "=" and self.signs(left - right) & SIGNS_OF[op]:
                raise NeedsCases(left - right)
            raise OutOfReach("a side condition fails")

    def strictly(self, relation: Relation, need: Need = Need.ESSENTIAL) -> None:
        """A `Require` that lets nothing be assumed."""
        self.insist(relation.left, relation.op, relation.right)

    def insist_defined(self, *exprs: Expr) -> None:
        """For formulas without calculus. A sum or an integral in them must come from a step."""
        seen: set[Expr] = set()
        for expr in exprs:
            if not expr.free_symbols <= self.declared.keys():
                raise OutOfReach("a formula holds a symbol that is unknown here")
            for node in inside_out(expr, seen):
                if node.op == "sum":
                    body, index, low, high = node.args
                    inner, k = self.explicit().with_variable(index, low, high, integer=True)
                    inner.insist_defined(body.substitute({index.name: k}))
                for relation, _ in self.requirements(node):
                    self.strictly(relation)

    def insist_continuous(self, expr: Expr) -> None:
        self.insist_defined(expr)
        if not self.is_continuous(expr):
            raise OutOfReach("a formula may jump")

    def is_continuous(self, expr: Expr) -> bool:
        """Whether it is so wherever it is defined. 0^x jumps at x = 0."""
        return not expr.has(*BINDERS, "diff") and not any(
            (node.op in OPERATIONS and OPERATIONS[node.op].jumps)
            or (
                node.op == "pow"
                and node.args[1].free_symbols
                and not (self.holds(node.args[0], "!=") or self.holds(node.args[1], "!="))
            )
            for node in expr.walk()
        )

    def requirements(self, node: Expr) -> list[tuple[Relation, Need]]:
        """What makes a node defined, once its arguments are."""
        if node.op == "pow":
            return self._power_requirements(*node.args)
        if node.op not in OPERATIONS:
            return []
        if node.op == "log" and self.signs_as_written(node.args[0]) <= NONNEGATIVE:
            return _nonzero(node.args[0], Need.NECESSARY)
        operation = OPERATIONS[node.op]
        need = Need.ESSENTIAL if operation.continues else Need.NECESSARY
        return [
            each
            for relation in operation.needs(*node.args)
            for each in (
                _nonzero(relation.left, need) if relation.op == "!=" else [(relation, need)]
            )
        ]

    def _power_requirements(self, base: Expr, exponent: Expr) -> list[tuple[Relation, Need]]:
        """0 has no negative powers, and a negative base has only whole ones."""
        power = self.normal(exponent)
        found: list[tuple[Relation, Need]] = []
        if not (power.is_integer or self.holds(base, ">=")):
            is_never_whole = power.rational is not None or self._lies_between_integers(exponent)
            found = [(Relation(base, ">=", ZERO), _NEEDS[is_never_whole])]
        if not self.holds(exponent, ">="):
            need = _NEEDS[self.holds(exponent, "<")]
            if found and found[0][1] is need:
                return [(Relation(base, ">", ZERO), need)]
            found += _nonzero(base, need)
        return found

    def _lies_between_integers(self, expr: Expr) -> bool:
        return any(self.holds(expr * (expr + Fraction(step)), "<") for step in (-1, 1))


_NEEDS = {True: Need.NECESSARY, False: Need.SUFFICIENT}
VARIABLE = symbol("y")  # what a new variable is named after, if nothing else offers


def inside_out(expr: Expr, seen: set[Expr] | None = None) -> Iterator[Expr]:
    """Each subformula after its arguments. The inside of a sum or an integral is left alone."""
    seen = set() if seen is None else seen
    if expr not in seen:
        seen.add(expr)
        for arg in () if expr.op in BINDERS else expr.args:
            yield from inside_out(arg, seen)
        yield expr


def _complexity(fact: Relation) -> tuple[int, int]:
    nodes = list((fact.left - fact.right).walk())
    return sum(node.op in ("abs", "sign", "min", "max", "sqrt") for node in nodes), len(nodes)


def _nonzero(expr: Expr, need: Need) -> list[tuple[Relation, Need]]:
    if expr.op == "mul":
        return _nonzero(expr.args[0], need) + _nonzero(expr.args[1], need)
    is_power = expr.op == "pow" and rational_value(expr.args[1])
    if is_power or expr.op in ("neg", "abs", "sqrt", "div"):
        return _nonzero(expr.args[0], need)
    return [(Relation(expr, "!=", ZERO), need)]
