"""The kernel's entry points. Formulas come with their definitions written out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ...formula.claim import Relation, Scope
from ...formula.expression import BINDERS, INFINITY, ZERO, Expr, symbol
from .calculus import OutOfReach, is_infinite
from .context import Context
from .generalise import generalised
from .monotonicity import holds_by_monotonicity
from .normal import SIGNS_OF, NeedsCases
from .resolve import Require, Resolver
from .ring import NULL, coefficients, factorize, variables

_DEEPEST_CASE = 5
_MOST_CASES = 120


@dataclass(frozen=True)
class Proof:
    rules: tuple[str, ...]
    conditions: tuple[Relation, ...]  # what the sides need in order to be defined, if not shown


def prove(
    relation: Relation,
    given: Sequence[Relation],
    scope: Scope,
    antiderivatives: Sequence[Expr] = (),
) -> Proof | None:
    """A proof of the relation wherever `given` and the proof's conditions hold, or None."""
    # The laws of powers need the sign of an exponent, so an excluded value parts two proofs.
    nodes = (relation.left - relation.right).walk()
    in_exponents = {name for n in nodes if n.op == "pow" for name in n.args[1].free_symbols}
    for fact in given:
        if fact.op == "!=" and len(fact.free_symbols) == 1 and fact.free_symbols <= in_exponents:
            others = [other for other in given if other != fact]
            halves = []
            for op in "<>":
                half = prove(relation, [*others, replace(fact, op=op)], scope, antiderivatives)
                if half is None:
                    return None
                halves.append(half)
            rules = {"cases", *halves[0].rules, *halves[1].rules}
            conditions = halves[0].conditions + halves[1].conditions
            return Proof(tuple(sorted(rules)), tuple(dict.fromkeys(conditions)))
    return _prove(relation, _context(given, scope, antiderivatives))


def _prove(relation: Relation, context: Context) -> Proof | None:
    conditions: list[Relation] = []

    def require(condition: Relation) -> None:
        is_convergence = condition.right == INFINITY
        if is_convergence or not _Prover().follows(condition, context):
            conditions.append(condition)
        context.learn(condition)

    def require_or_note(condition: Relation) -> None:
        if condition.right == INFINITY or not context.holds(*vars(condition).values()):
            require(condition)

    try:
        # Conditions come first, so that one side's may help with the other's integrals.
        for part in _explicit_parts(relation.left - relation.right, frozenset()):
            with suppress(OutOfReach):
                Resolver(context, require_or_note)(part)
        if not _Prover().establish(relation, context, require_or_note, 0):
            return None
    except RecursionError:
        return None
    if conditions and context.is_contradictory:
        return None  # the conditions hold nowhere
    context.used.update(["algebra"] if relation.op == "=" else ["algebra", "signs"])
    return Proof(tuple(sorted(context.used)), tuple(dict.fromkeys(conditions)))


def closed_form(
    expr: Expr, given: Sequence[Relation], scope: Scope, antiderivatives: Sequence[Expr] = ()
) -> Expr | None:
    """An equal formula without calculus, perhaps ±oo, shown to be defined; or None."""
    context = _context(given, scope, antiderivatives)
    with suppress(OutOfReach, RecursionError):
        result = Resolver(context, context.insist)(expr)
        return None if result.has(*BINDERS) else result
    return None


def contradictory(given: Sequence[Relation], scope: Scope) -> bool:
    """Whether it is proved that nothing satisfies `given`."""
    impossible = Relation(ZERO, "!=", ZERO)
    return _Prover().follows(impossible, _context(given, scope, ()))


def _context(given: Sequence[Relation], scope: Scope, hints: Sequence[Expr]) -> Context:
    explicit = [fact for fact in given if not (fact.left - fact.right).has("diff", *BINDERS)]
    context = Context(scope.symbols, tuple(explicit), tuple(hints))

    def require(condition: Relation) -> None:
        # A given integral converges. Other conditions may ask for more than being defined does.
        if condition.right != INFINITY:
            context.insist(condition)

    for fact in given:
        if fact not in explicit:
            with suppress(OutOfReach):
                resolve = Resolver(context, require)
                context.learn(Relation(resolve(fact.left), fact.op, resolve(fact.right)))
    return context


def _explicit_parts(expr: Expr, bound: frozenset[str]) -> Iterator[Expr]:
    if not expr.has(*BINDERS) and not expr.free_symbols & bound:
        yield expr
    elif expr.op in BINDERS or expr.op == "diff":
        if expr.op not in ("sum", "product"):  # those may be empty
            yield from _explicit_parts(expr.args[0], bound | {expr.args[1].name})
        for end in expr.args[2:]:
            yield from _explicit_parts(end, bound)
    else:
        for arg in expr.args:
            yield from _explicit_parts(arg, bound)


class _Prover:
    def __init__(self) -> None:
        self._cases = _MOST_CASES

    def follows(self, goal: Relation, context: Context) -> bool:
        return self.establish(goal, context.assuming(), None, 1)

    def establish(
        self, goal: Relation, context: Context, require: Require | None, depth: int
    ) -> bool:
        """Without `require`, every condition must be proved."""
        self._cases -= 1
        if self._cases < 0 or depth > _DEEPEST_CASE:
            return False
        if context.is_contradictory:
            return True
        if solved := _solve_an_equation(context):
            if require and not (goal.left - goal.right).has(*BINDERS):
                with suppress(OutOfReach):
                    Resolver(context, require)(goal.left - goal.right)
            return self._substituted(goal, context, *solved, depth)
        try:
            resolve = Resolver(context, require or _insisting(context))
            left, right = resolve(goal.left), resolve(goal.right)
            if _holds(left, goal.op, right, context):
                return True
            if context.wanted:
                raise NeedsCases(context.wanted[0])
            if is_infinite(left) or is_infinite(right):
                return False
            for factor in context.normal.powers.unsettled:
                if {1, -1} <= context.normal.signs.of(factor):
                    raise NeedsCases(factor.expression())
            nonzero = (fact.left - fact.right for fact in context.facts if fact.op == "!=")
            unsigned = next((expr for expr in nonzero if {1, -1} <= context.signs(expr)), None)
            if unsigned is not None and self._by_cases(goal, context, unsigned, depth):
                return True
            return holds_by_monotonicity(left - right, goal.op, context)
        except NeedsCases as cases:
            return self._by_cases(goal, context, cases.expr, depth)
        except OutOfReach:
            return False

    def _by_cases(self, goal: Relation, context: Context, expr: Expr, depth: int) -> bool:
        try:
            if not expr.free_symbols or not expr.free_symbols <= set(context.declared):
                return False
            expr = _unknown_factor(expr, context)
            context.insist_defined(expr)
            signs = context.signs(expr)
        except OutOfReach:
            return False
        context.used.update(("cases", "signs"))
        return all(
            self.establish(goal, context.assuming(Relation(expr, op, ZERO)), None, depth + 1)
            for op in (">", "<", "=")
            if SIGNS_OF[op] <= signs
        )

    def _substituted(
        self, goal: Relation, context: Context, name: str, value: Expr, depth: int
    ) -> bool:
        context.used.add("substitution")
        values = {name: value}
        facts = (*context.declared[name].domain.relations(symbol(name)), *context.facts)
        reduced = replace(
            context,
            facts=tuple(fact.substitute(values) for fact in facts),
            hints=tuple(hint.substitute(values) for hint in context.hints),
        )
        return self.establish(goal.substitute(values), reduced, None, depth)


def _holds(left: Expr, op: str, right: Expr, context: Context) -> bool:
    if is_infinite(left) or is_infinite(right):
        if any(fact.right == INFINITY and fact.left.has("integral") for fact in context.facts):
            return False  # that an integral converges was assumed, and is what is claimed
        ranks = [is_infinite(v) * (1 if v == INFINITY else -1) for v in (left, right)]
        return (ranks[0] > ranks[1]) - (ranks[0] < ranks[1]) in SIGNS_OF[op]
    with suppress(OutOfReach):
        if op == "=" and left.op not in BINDERS and (left.op, left.name) == (right.op, right.name):
            # Equal arguments give equal values, though the values' normal forms may differ.
            pairs = [pair for pair in zip(left.args, right.args, strict=True) if pair[0] != pair[1]]
            if len(pairs) == 1 and _holds(pairs[0][0], op, pairs[0][1], context):
                return True
    with suppress(OutOfReach):
        general = op != "=" and generalised(left - right, context)
        if general and general[1].holds(general[0], op):
            context.used.add("generalisation")
            return True
    return context.holds(left, op, right)


def _insisting(context: Context) -> Require:
    def require(condition: Relation) -> None:
        if condition not in context.facts:
            context.insist(condition)

    return require


def _unknown_factor(expr: Expr, context: Context) -> Expr:
    value = context.normal(expr)
    for factor, _ in factorize(value.above * value.below)[1]:
        part = value.ring.quotient(factor)
        if len(context.normal.signs.of(part)) > 1:
            return part.expression()
    raise OutOfReach("there is nothing left to tell apart")


def _solve_an_equation(context: Context) -> tuple[str, Expr] | None:
    """A symbol and its value, from a fact that is linear in it."""
    for fact in context.facts:
        if fact.op != "=":
            continue
        with suppress(OutOfReach):
            # The equation itself must not simplify the search for its solution.
            plain = replace(
                context.assuming(), facts=tuple(f for f in context.facts if f.op != "=")
            )
            value = plain.normal(fact.left - fact.right)
            for index in variables(value.above):
                meaning, parts = value.ring.atoms[index].meaning, coefficients(value.above, index)
                if meaning.op == "symbol" and len(parts) == 2:
                    slope, root = (
                        value.ring.quotient(parts[1]),
                        value.ring.quotient(-parts[0], parts[1]),
                    )
                    if not (root.depends_on(meaning.name) or plain.normal.signs.of(slope) & NULL):
                        return meaning.name, root.expression()
    return None
