"""Eliminate derivatives, limits, integrals and sums, and meet every condition on the way."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial, reduce
from operator import mul

from ...formula.claim import Relation
from ...formula.expression import BINDERS, INFINITY, ONE, ZERO, Expr, apply, rational_value
from .calculus import OutOfReach, derivative, is_infinite
from .context import Context
from .integrals import find_antiderivative, integrate, negated
from .limits import limit
from .normal import SIGNS_OF, NeedsCases
from .ring import NEGATIVE, POSITIVE, total
from .sums import add_up

# Is told each condition that a formula needs in order to be defined.
Require = Callable[[Relation], None]
_MOST_TERMS = 200


class Resolver:
    """Call it on a formula. Integrals and finite sums with no closed form stay in the result."""

    def __init__(self, context: Context, require: Require) -> None:
        self._context, self._require = context, require
        self._done: dict[Expr, Expr] = {}

    def __call__(self, expr: Expr) -> Expr:
        if expr not in self._done:
            self._done[expr] = self._resolve(expr)
        return self._done[expr]

    def _resolve(self, expr: Expr) -> Expr:
        if not expr.args or is_infinite(expr):
            return expr
        if expr.op == "diff":
            body, x = expr.args
            return self._near(body, x, x, differentiate=True)
        if expr.op in BINDERS:
            body, x, *ends = expr.args
            rules: dict[str, Callable[..., Expr]] = {
                "at": self._near,
                "limit": partial(self._limit, expr.name),
                "integral": self._integral,
                "sum": self._sum,
                "product": self._product,
            }
            return rules[expr.op](body, x, *map(self, ends))
        args = [self(arg) for arg in expr.args]
        if any(map(is_infinite, args)):
            if expr.op == "neg":
                return negated(args[0])
            raise OutOfReach("arithmetic on an infinite value")
        node = expr.with_args(*args)
        for relation in self._context.requirements(node):
            self._require(relation)
        return node

    def _inside(self, inner: Context, x: Expr, on_variable: Require) -> "Resolver":
        def require(relation: Relation) -> None:
            (on_variable if x.name in relation.free_symbols else self._require)(relation)

        return Resolver(inner, require)

    def _near(self, body: Expr, x: Expr, point: Expr, *, differentiate: bool = False) -> Expr:
        """The value or slope at a point, from a form that is valid in a whole neighbourhood."""
        context = self._context
        context.used.update(["derivative"] if differentiate else [])
        if not body.has(*BINDERS):
            return self._near_explicit(body, x, point, differentiate)
        inner, y = context.with_variable()
        inner = inner.assuming(*self._open_facts(point, y))
        back = {y.name: point}
        inside = self._inside(inner, y, lambda relation: self._require(relation.substitute(back)))
        try:
            result = inside(body.substitute({x.name: y}))
            if differentiate:
                _justify_leibniz(result, y, inner)
                result = derivative(result, y.name)
        except NeedsCases as cases:
            raise NeedsCases(cases.expr.substitute(back)) from None
        return self(result.substitute(back))

    def _near_explicit(self, body: Expr, x: Expr, point: Expr, differentiate: bool) -> Expr:
        forms = [_without_derivatives(body)]
        # Every function that is differentiated must itself be defined at the point.
        forms += [_without_derivatives(node.args[0]) for node in body.walk() if node.op == "diff"]
        forms += [derivative(forms[0], x.name)] if differentiate else []
        values = [self(form.substitute({x.name: point})) for form in forms]
        return values[-1 if differentiate else 0]

    def _open_facts(self, point: Expr, y: Expr) -> list[Relation]:
        """What holds of every `y` near the point."""
        context = self._context
        if point.op != "symbol":
            op = {POSITIVE: ">", NEGATIVE: "<"}.get(context.signs(point))
            return [Relation(y, op, ZERO)] if op else []
        facts = [*context.declared[point.name].domain.relations(point), *context.facts]
        return [
            fact.substitute({point.name: y})
            for fact in facts
            if fact.op in ("<", ">", "!=") and not (fact.left - fact.right).has("sign", "sum")
        ]

    def _limit(self, approach: str, body: Expr, x: Expr, target: Expr) -> Expr:
        context, values = self._context, []
        sides = {"right": [1], "left": [-1]}.get(approach, [1, -1])
        for side in [-1 if target == INFINITY else 1] if is_infinite(target) else sides:
            start = side * -ONE if is_infinite(target) else target
            ends = (start, None) if (side > 0) != is_infinite(target) else (None, start)
            inner, y = context.with_variable(*ends, integer=approach == "integer")
            needs: list[Relation] = []
            explicit = self._inside(inner, y, needs.append)(body.substitute({x.name: y}))
            # They need hold only eventually. The expansion meets those of an unchanged body.
            for need in needs if body.has("diff", *BINDERS) else ():
                if not inner.holds(need.left, need.op, need.right):
                    sign = limit(
                        apply("sign", need.left - need.right), y.name, target, side, context
                    )
                    if rational_value(sign) not in SIGNS_OF[need.op]:
                        raise OutOfReach("the formula is undefined on the way to the limit")
            values.append(limit(explicit, y.name, target, side, context))
        first, last = values[0], values[-1]
        if first != last and (any(map(is_infinite, values)) or not context.holds(first, "=", last)):
            raise OutOfReach("the limits from the two sides differ")
        return first

    def _integral(self, body: Expr, x: Expr, low: Expr, high: Expr) -> Expr:
        context = self._context
        try:
            return self._closed_integral(body, x, low, high)
        except NeedsCases as cases:
            if cases.expr.free_symbols <= set(context.declared) and not body.has("call"):
                raise
        except OutOfReach:
            pass
        inner, y = context.with_variable()
        needs: list[Relation] = []
        integrand = self._inside(inner, y, needs.append)(body.substitute({x.name: y}))
        node = apply("integral", integrand, y, low, high)
        if not _is_proper(node, context, needs):
            self._require(
                Relation(apply("abs", apply("integral", body, x, low, high)), "<", INFINITY)
            )
        return node

    def _closed_integral(self, body: Expr, x: Expr, low: Expr, high: Expr) -> Expr:
        context = self._context
        if low == INFINITY or high == -INFINITY:
            if low == high:
                raise OutOfReach("the range is not an interval")
            return negated(self._closed_integral(body, x, high, low))
        if not (is_infinite(low) or is_infinite(high) or context.holds(high, ">", low)):
            if context.holds(high, "=", low):
                return ZERO
            if context.holds(high, "<", low):
                return negated(self._closed_integral(body, x, high, low))
            with suppress(OutOfReach):  # an antiderivative on the whole line serves either order
                line, y = context.with_variable()
                integrand = self._inside(line, y, line.insist)(body.substitute({x.name: y}))
                whole = find_antiderivative(integrand, y, x.name, line)
                return whole.substitute({y.name: high}) - whole.substitute({y.name: low})
            raise NeedsCases(high - low)
        inner, y = context.with_variable(low, high)
        # `integrate` meets the conditions on the variable, between the kinks.
        on_variable = inner.insist if body.has("diff", *BINDERS) else lambda _: None
        integrand = self._inside(inner, y, on_variable)(body.substitute({x.name: y}))
        return integrate(integrand.substitute({y.name: x}), x.name, low, high, context)

    def _terms(self, body: Expr, k: Expr, low: Expr, high: Expr) -> list[Expr] | None:
        """The terms one by one, if their number is known."""
        normal = self._context.normal
        if not all(normal(end).is_integer for end in ([low] if high == INFINITY else [low, high])):
            raise OutOfReach("a bound may not be an integer")
        count = None if high == INFINITY else normal(high - low + 1).rational
        if count is None or count > _MOST_TERMS:
            return None
        return [self(body.substitute({k.name: low + step})) for step in range(int(count))]

    def _sum(self, body: Expr, k: Expr, low: Expr, high: Expr) -> Expr:
        if (terms := self._terms(body, k, low, high)) is not None:
            return total(terms)
        outer = self._context if body.has(*BINDERS) else self._context.explicit()
        inner, index = outer.with_variable(low, high, integer=True)
        term = self._inside(inner, index, inner.insist)(body.substitute({k.name: index}))
        return add_up(term, index, low, high, inner, self._context)

    def _product(self, body: Expr, k: Expr, low: Expr, high: Expr) -> Expr:
        if (terms := self._terms(body, k, low, high)) is not None:
            return reduce(mul, terms, ONE)
        inner, index = self._context.with_variable(low, high, integer=True)
        Resolver(inner, inner.insist)(apply("log", body.substitute({k.name: index})))
        return apply("exp", self._sum(apply("log", body), k, low, high))


def _without_derivatives(expr: Expr) -> Expr:
    if not expr.has("diff"):
        return expr
    args = [_without_derivatives(arg) for arg in expr.args]
    return derivative(args[0], args[1].name) if expr.op == "diff" else expr.with_args(*args)


def _is_proper(integral: Expr, context: Context, needs: Sequence[Relation] = ()) -> bool:
    """Whether the range is finite, and on it, ends included, the integrand is continuous and
    `needs` hold."""
    body, x, low, high = integral.args
    if is_infinite(low) or is_infinite(high) or body.has("sign", *BINDERS):
        return False
    inner, y = context.with_variable()
    if context.holds(high, ">=", low):
        inner = inner.assuming(Relation(y, ">=", low), Relation(y, "<=", high))
    try:
        inner.insist_defined(body.substitute({x.name: y}))
        for need in needs:
            inner.insist(need.substitute({x.name: y}))
    except OutOfReach:
        return False
    return True


def _justify_leibniz(expr: Expr, y: Expr, context: Context) -> None:
    for node in expr.walk():
        if node.op == "integral" and y.name in node.free_symbols:
            both = node.args[0] + derivative(node.args[0], y.name)
            if not _is_proper(node.with_args(both, *node.args[1:]), context):
                raise OutOfReach("differentiating under the integral is not justified")
            context.used.add("leibniz")
