"""Rigorous calculus at one point: the only evaluation of it that may refute a claim."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from ....formula.balls import (
    Divergent,
    Inconclusive,
    Undefined,
    Value,
    blurred,
    infinity,
    is_infinite,
    midpoint,
    sign_of,
    whole,
)
from ....formula.claim import Scope
from ....formula.expression import Expr, apply, number, rational_value
from ....formula.operations import JUMPING
from ..check import prove
from ..proof import Statement
from .advice import Advice
from .complexes import integrand
from .edges import AtKink, require_smooth
from .evaluate import Budget, Evaluator, NotFinite, Values, is_algebraic
from .rewriting import by_logarithms, differentiated, split_factor, split_wave
from .tails import Form, Size, Tail

_RISING, _FALLING = Size(fmpq(1)), Size(fmpq(-1))


@lru_cache(maxsize=256)
def _closed_form(node: Expr, advice: Advice) -> Expr | None:
    proof = prove(Statement(node, (), Scope()), advice)
    found = proof.root.value if proof else None
    return found if found is not None and is_algebraic(found) else None


class Encloser(Evaluator):
    """`rules` collects what its balls rest on. Without `exact`, it takes no value from a proof."""

    def __init__(
        self,
        bits: int,
        budget: Budget | None = None,
        *,
        advice: Advice,
        rules: set[str] | None = None,
        exact: bool = True,
    ) -> None:
        super().__init__(bits, budget)
        self.rules = set() if rules is None else rules
        self.advice, self.exact = advice, exact

    def calculus(self, node: Expr, values: Values) -> Value:
        if node.op == "diff":
            return self._derivative(node, values)
        if node.op == "root":
            return self._root(node, values)
        methods = {"integral": self._integral, "limit": self._limit, "sum": self._series}
        try:
            if (exact := self._exact(node, values)) is not None:
                return exact
            if node.op == "product":
                return self.value(by_logarithms(node), values)
            if node.op not in methods or self.bits > 2100 or _under_the_sign(node):
                raise Inconclusive
            if node.has("diff"):
                self.rules.add("exact-derivative")
            return methods[node.op](differentiated(node), values)
        except Undefined:
            raise Inconclusive from None

    def _derivative(self, node: Expr, values: Values) -> Value:
        try:
            require_smooth(self, node, frozenset(), values)
        except AtKink:
            if (exact := self._exact(node, values)) is None:
                raise
            return exact
        self.rules.add("exact-derivative")
        worked_out = differentiated(node)
        if worked_out.has("diff"):
            raise Inconclusive
        try:
            require_smooth(self, worked_out, frozenset([node.args[1].name]), values)
            if names := _under_the_sign(node):
                exact = self._exact(node, values)
                return self._uniformly(worked_out, names, values) if exact is None else exact
            return self.value(worked_out, values)
        except Undefined:
            raise Inconclusive from None

    def _uniformly(self, slope: Expr, names: frozenset[str], values: Values) -> Value:
        """Leibniz's rule holds if the slope's integrals and series converge uniformly around the
        point. One finite enclosure for a whole neighbourhood shows that."""
        if not names <= values.keys():
            raise Inconclusive
        width = arb(2) ** -(self.bits + 32)
        around = {
            name: blurred(values[name], (abs(values[name]) + width) * width) for name in names
        }
        with suppress(Divergent):
            if arb(value := self.value(slope, {**values, **around})).is_finite():
                return value
        raise Inconclusive

    def _root(self, node: Expr, values: Values) -> Value:
        """A ball that holds a solution, by the intermediate value theorem.

        It is the same ball at any precision, so that every use means the same solution.
        """
        body, unknown = node.args
        if body.has(*JUMPING) or not is_algebraic(body) or body.free_symbols != {unknown.name}:
            raise Inconclusive
        with ctx.workprec(256):
            near = arb(self.advice.root(node, values)).mid()
            ball = blurred(near, abs(near) * arb(2) ** -160)
            function = Evaluator().function(body, unknown, values)
            try:
                crosses = function(ball.lower()) * function(ball.upper()) < 0
                if not (crosses and arb(function(ball)).is_finite()):
                    raise Inconclusive
            except Undefined:
                raise Inconclusive from None
        self.rules.add("bracketed-root")
        return ball

    def _exact(self, node: Expr, values: Values) -> Value | None:
        known = {name: values.get(name) for name in node.free_symbols}
        if (
            not self.exact
            or node.has("root")
            or not all(isinstance(value, fmpq) for value in known.values())
        ):
            return None
        point = {name: number(midpoint(value)) for name, value in known.items()}
        if (found := _closed_form(node.substitute(point), self.advice.at(point))) is None:
            return None
        self.rules.add("exact-value")
        return self.value(found, {})

    def _limit(self, node: Expr, values: Values) -> Value:
        body, variable, target = node.args
        self.rules.add("tail-bound")
        end = self.value(target, values)
        if is_infinite(end):
            forms = [Form(fmpq(0), fmpq(sign_of(end)), _RISING)]
        else:
            sides = {"left": [-1], "right": [1]}.get(node.name, [1, -1])
            forms = [Form(end, fmpq(side), _FALLING) for side in sides]
        start, integers = fmpq(2) ** (self.bits + 64), node.name == "integer"

        def along(x: Form, phase: int | None = None) -> Value:
            tail = Tail(self, start, integers, phase)
            return tail.limit(tail.form(body, variable.name, x, values))

        if body.has("sin", "cos") and not (integers or body.has("cot", "csc")):
            with suppress(Inconclusive, Undefined):
                if along(forms[0], phase=1) != along(forms[0], phase=4):
                    raise Divergent
        found = [along(x) for x in forms]
        if found[0] != found[-1]:
            raise Divergent
        return found[0] if found[0] == found[-1] else arb(found[0]).union(arb(found[-1]))

    def _series(self, node: Expr, values: Values) -> Value:
        low, high = (self.value(bound, values) for bound in node.args[2:])
        if not high > low:
            raise Inconclusive
        self.rules.add("tail-bound")
        if not (is_infinite(low) and is_infinite(high)):
            return self._ray(node, values, *((high, -1) if is_infinite(low) else (low, 1)))
        return _joined([self._ray(node, values, fmpq(0), 1), self._ray(node, values, fmpq(-1), -1)])

    def _ray(self, node: Expr, values: Values, start: Value, direction: int) -> Value:
        """The sum from `start` outwards."""
        if whole(start) is None:
            raise Inconclusive
        term = self.function(node.args[0], node.args[1], values)
        total, done, best = arb(0), 0, None
        for count in (32, 128, 512, 2048):
            total += sum(arb(term(start + direction * k)) for k in range(done, count + 1))
            done = count + 1
            with suppress(Inconclusive):
                tail = Tail(self, fmpq(count), integers=True)
                k = Form(start, fmpq(direction), _RISING)
                best = total + self._remainder(tail, node, k, values)
                if is_infinite(best) or best.rel_accuracy_bits() > self.bits:
                    break
        if best is None:
            raise Inconclusive
        return best

    def _remainder(self, tail: Tail, node: Expr, k: Form, values: Values) -> Value:
        body, variable = node.args[:2]
        if split := split_factor(body, lambda factor: _alternates(factor, variable)):
            if tail.limit(tail.form(split[1], variable.name, k, values)) != 0:
                raise Divergent
            with suppress(Inconclusive):
                return self._envelope(tail, split[1], variable, k, values)
        try:
            return tail.total(tail.form(body, variable.name, k, values))
        except Inconclusive:
            if not (wave := split_wave(body, variable.name)):
                raise
        _, rate, size = wave
        half_turn = arb(self.value(rate, values) / 2).sin()
        return self._envelope(tail, size, variable, k, values) / half_turn

    def _envelope(self, tail: Tail, size: Expr, variable: Expr, x: Form, values: Values) -> arb:
        """Plus or minus the first value of a formula that goes steadily to zero."""
        slope = tail.form(differentiated(apply("diff", size, variable)), variable.name, x, values)
        steady = slope.constant == 0 and slope.factor != 0
        if not (steady and tail.limit(tail.form(size, variable.name, x, values)) == 0):
            raise Inconclusive
        self.rules.add("alternating-tail")
        first = x.constant + x.factor * tail.start
        return blurred(fmpq(0), self.value(size, {**values, variable.name: first}))

    def _integral(self, node: Expr, values: Values) -> Value:
        low, high = (self.value(bound, values) for bound in node.args[2:])
        if low == high:
            # Conventions differ on an integrand that is undefined whatever its variable is.
            self.function(node.args[0], node.args[1], values)
            return fmpq(0)
        direction = 1 if low < high else sign_of(high - low)
        self.rules.update(("ball-integral", "tail-bound"))
        parts: list[Value | None] = []
        with ctx.workprec(ctx.prec + 300):
            first, last = (self.value(bound, values) for bound in node.args[2:][::direction])
            places = [first]
            for place in self.advice.cuts(self, node, values):
                places += [place] if places[-1] < place < last else []
            for a, b in pairwise([*places, last]):
                parts += self._piece(node, values, a, b)
        return direction * _joined(parts)

    def _piece(self, node: Expr, values: Values, low: Value, high: Value) -> list[Value | None]:
        """Enclose the two ends of a range and its middle; None for a part out of reach."""
        body, variable = node.args[:2]
        function = self.function(body, variable, values)
        tolerance = arb(2) ** -self.bits
        with suppress(Inconclusive):
            rough = self.advice.size(function, low, high)
            tolerance *= rough.mid() if rough.is_finite() and rough > 0 else 1
        (a, first), (b, last) = (
            self._end(node, values, *ends, tolerance) for ends in ((low, high), (high, low))
        )
        if first is None or last is None:
            return [first, last]
        if is_infinite(first) or is_infinite(last):
            tolerance = arb(2) ** 1000  # any finite enclosure of the middle will do
        middle = acb.integral(
            integrand(self, body, variable.name, values),
            acb(a),
            acb(b),
            rel_tol=arb(2) ** -self.bits,
            abs_tol=tolerance,
            deg_limit=self.bits // 2 + 20,
            eval_limit=20_000,
            depth_limit=2_000,
        )
        return [first, middle.real if middle.is_finite() else None, last]

    def _end(
        self, node: Expr, values: Values, end: Value, other: Value, tolerance: arb
    ) -> tuple[Value, Value | None]:
        """Where to cut off an end of the range, and the integral over the part cut off."""
        body, variable = node.args[:2]
        inward = 1 if end < other else -1
        if is_infinite(end):
            x = Form(other, fmpq(-inward), _RISING)
            weight = Form(fmpq(1))
        else:
            length = fmpq(1) if is_infinite(other) else abs(other - end)
            x = Form(end, inward * length, _FALLING)
            weight = Form(fmpq(0), length, _FALLING ** fmpq(2))

        @cache
        def cut_at(exponent: int) -> tuple[Value, Value | None]:
            tail, far = Tail(self, fmpq(2) ** exponent), is_infinite(end)
            cut = x.constant + x.factor * fmpq(2) ** (exponent if far else -exponent)
            part: Value | None
            try:
                part = tail.total(tail.times(tail.form(body, variable.name, x, values), weight))
            except (Inconclusive, Undefined):
                part = (
                    self._waves(tail, node, x, values)
                    if far
                    else self._bounded(node, values, end, cut)
                )
            usable = part is not None and (is_infinite(part) or arb(part).is_finite())
            return cut, part if usable else None

        def settles(exponent: int) -> bool:
            part = cut_at(exponent)[1]
            return part is not None and (is_infinite(part) or bool(arb(part).rad() <= tolerance))

        best: tuple[Value, Value | None] = (end, None)
        for before, exponent in pairwise((1, 2, 4, 6, 9, 13, 20, 30, 45, 70, 110, 170, 250)):
            if (found := cut_at(exponent))[1] is None:
                continue
            if settles(exponent):
                # Every octave more is work for the integrator.
                nearer = range(before + 1, exponent)
                return cut_at(before + 1 + bisect_left(nearer, True, key=settles))
            best = found
            if exponent >= 9 and is_infinite(end) and body.has("sin", "cos"):
                break  # further out, the integrator would have too many waves to follow
        return best

    def _waves(self, tail: Tail, node: Expr, x: Form, values: Values) -> Value | None:
        body, variable = node.args[:2]
        with suppress(Inconclusive, Undefined):
            if (wave := split_wave(body, variable.name)) and self.value(wave[1], values) != 0:
                _, rate, size = wave
                if tail.limit(tail.form(size, variable.name, x, values)) != 0:
                    raise Divergent
                return (
                    2 * self._envelope(tail, size, variable, x, values) / self.value(rate, values)
                )
        return None

    def _bounded(self, node: Expr, values: Values, a: Value, b: Value) -> Value | None:
        with suppress(Inconclusive, Undefined):
            span = arb(a).union(arb(b))
            return abs(b - a) * self.value(node.args[0], {**values, node.args[1].name: span})
        return None


def _under_the_sign(expr: Expr) -> frozenset[str]:
    """The variables by which the body of an integral or of a series is differentiated."""
    return frozenset(
        name
        for node in expr.walk()
        if node.op == "diff"
        for inner in node.args[0].walk()
        if inner.op == "integral" or (inner.op == "sum" and not is_algebraic(inner))
        if (name := node.args[1].name) in inner.args[0].free_symbols - {inner.args[1].name}
    )


def _joined(parts: Sequence[Value | None]) -> Value:
    """The total of the parts of a range, of which None is out of reach."""
    known = [part for part in parts if part is not None]
    signs, unknown = {sign_of(part) for part in known if is_infinite(part)}, len(known) < len(parts)
    if len(signs) > 1:
        raise Divergent
    if unknown:
        raise NotFinite if signs else Inconclusive
    return infinity(signs.pop()) if signs else sum(known, arb(0))


def _alternates(factor: Expr, variable: Expr) -> bool:
    """Whether a factor is (-1)^k, or that with k shifted by an integer."""
    if factor.op != "pow" or rational_value(factor.args[0]) != -1:
        return False
    exponent = factor.args[1]
    shifted = exponent.op in ("add", "sub") and exponent.args[1].name.isdigit()
    return (exponent.args[0] if shifted else exponent) == variable
