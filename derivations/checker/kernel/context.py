"""What may be assumed at a place in a proof, and what follows from it at once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...formula.claim import Declaration, Domain, Relation
from ...formula.expression import BINDERS, ZERO, Expr, rational_value, symbol
from ...formula.operations import OPERATIONS
from .accumulations import Accumulations
from .calculus import OutOfReach, is_infinite
from .normal import SIGNS_OF, NeedsCases, Normalizer
from .ring import ANY, NEGATIVE, NONNEGATIVE, NULL, Signs
from .signs import GLANCE, SEARCH, plus, raised, times


@dataclass
class Context:
    declared: Mapping[str, Declaration]
    facts: tuple[Relation, ...] = ()
    hints: tuple[Expr, ...] = ()
    used: set[str] = field(default_factory=set)  # keys of RULES; shared with inner contexts
    effort: int = SEARCH  # the steps that a search for a sign may take
    is_inner: bool = False  # nobody asks whether an inner context is contradictory
    _contradiction: bool = field(default=False, init=False)
    # Formulas whose signs would let more of the facts be read.
    wanted: list[Expr] = field(default_factory=list, init=False)

    @cached_property
    def normal(self) -> Normalizer:
        normal = self.__dict__["normal"] = Normalizer(self.declared, Accumulations(self))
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
        self._tell(fact)
        self.facts += (fact,)

    def assuming(self, *facts: Relation) -> Context:
        return replace(self, facts=self.facts + facts)

    def explicit(self) -> Context:
        """Without the facts about sums and integrals, whose normal forms need inner contexts."""
        facts = tuple(f for f in self.facts if not (f.left.has(*BINDERS) or f.right.has(*BINDERS)))
        return replace(self.assuming(), facts=facts)

    def with_variable(
        self, low: Expr | None = None, high: Expr | None = None, *, integer: bool = False
    ) -> tuple[Context, Expr]:
        """A context with one more variable: inside (low, high), or [low, high] if an integer."""
        new = symbol(f"_{len(self.declared)}")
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
        value = self.normal(left - right)
        if value.is_zero or (op == "=" and all(fact.op != "=" for fact in self.facts)):
            return value.is_zero and 0 in SIGNS_OF[op]
        allowed = SIGNS_OF[op]
        return self.signs_as_written(left - right) <= allowed or self.signs(left - right) <= allowed

    def insist(self, relation: Relation) -> None:
        """Go on only if the relation holds."""
        if not self.holds(relation.left, relation.op, relation.right):
            difference = relation.left - relation.right
            if self.signs(difference) & SIGNS_OF[relation.op]:
                raise NeedsCases(difference)
            raise OutOfReach("a side condition fails")

    def insist_defined(self, expr: Expr) -> None:
        for node in inside_out(expr):
            for relation in self.requirements(node):
                self.insist(relation)

    def requirements(self, node: Expr) -> list[Relation]:
        """What makes a node defined, once its arguments are."""
        if node.op == "pow":
            return self._power_requirements(*node.args)
        if node.op == "log" and self.signs_as_written(node.args[0]) <= NONNEGATIVE:
            return _nonzero(node.args[0])
        needs = OPERATIONS[node.op].needs(*node.args) if node.op in OPERATIONS else []
        for need in needs if needs and OPERATIONS[node.op].continues else ():
            self.insist(need)
        return [r for need in needs for r in (_nonzero(need.left) if need.op == "!=" else [need])]

    def _power_requirements(self, base: Expr, exponent: Expr) -> list[Relation]:
        power = self.normal(exponent)
        is_nonnegative = self.holds(exponent, ">=")
        is_mixed = not is_nonnegative and not self.holds(exponent, "<")
        if is_mixed and (power.is_integer or self.signs(base) != ANY):
            # Whether 0 is a valid base would depend on the exponent.
            self.insist(Relation(base, "!=", ZERO))
        if power.is_integer:
            return [] if is_nonnegative else _nonzero(base)
        return [Relation(base, ">=" if is_nonnegative else ">", ZERO)]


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


def _nonzero(expr: Expr) -> list[Relation]:
    if expr.op == "mul":
        return _nonzero(expr.args[0]) + _nonzero(expr.args[1])
    is_power = expr.op == "pow" and rational_value(expr.args[1])
    if is_power or expr.op in ("neg", "abs", "sqrt", "div"):
        return _nonzero(expr.args[0])
    return [Relation(expr, "!=", ZERO)]
