"""Calculus from function values alone: the check on a proof that shares no rule with it.

The radius of such a ball is an estimate of its error, so it may confirm, but never refute.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from math import comb

from flint import acb, arb, ctx, fmpq

from ....formula.balls import (
    Divergent,
    Inconclusive,
    Undefined,
    Value,
    blurred,
    is_infinite,
    magnitude,
    midpoint,
    sign_of,
    whole,
)
from ....formula.claim import Relation
from ....formula.expression import INFINITY, Expr
from ...trusted.points.compare import Effort, Point, Reading, compare
from ...trusted.points.edges import require_smooth
from ...trusted.points.evaluate import Budget, Evaluator, Function, Values, is_algebraic, program
from ...trusted.points.rewriting import by_logarithms, frequency, split_wave
from .landmarks import frequencies, landmarks, peaks, sign_changes, solve
from .quadrature import integrate, integrate_waves
from .sequences import extrapolated, limit_at_infinity, series, wave_series

QUICK = Effort(agreement=64, most_bits=2048)
# The links of a chain, and the edits of a claim, ask for the same integrals at the same points.
_KNOWN: dict[object, tuple[Value, int]] = {}


def estimate(
    relation: Relation, point: Point, effort: Effort = QUICK, budget: Budget | None = None
) -> Reading:
    return compare(relation, point, effort, Estimator, budget)


def breakpoints(evaluator: Evaluator, node: Expr, values: Values) -> list[Value]:
    """The ends of an integral or a sum, and its body's landmarks between them, in rising order."""
    body, variable, *bounds = node.args
    low, high = (evaluator.value(bound, values) for bound in bounds)
    if high < low:
        low, high = high, low
    found: list[Value] = []
    known = {variable.name, *values}
    for mark in landmarks(body):
        if variable.name not in mark.free_symbols or mark.free_symbols - known:
            continue
        roots = solve(mark, variable.name)
        if roots is None and is_algebraic(mark):
            with suppress(Undefined):
                found += sign_changes(evaluator.function(mark, variable, values))
        rate = frequency(mark, variable.name)
        for root in (roots or ())[: 1 if rate else None]:
            with suppress(Undefined, Inconclusive):
                zero = evaluator.value(root, values)
                found.append(zero)
                if rate and sign_of(speed := abs(evaluator.value(rate, values))):
                    period = arb.pi() / speed
                    first, last = (round(midpoint((end - zero) / period)) for end in (low, high))
                    found += [zero + k * period for k in range(first, min(last, first + 40) + 1)]
    for peak in peaks(body, variable.name):
        with suppress(Undefined, Inconclusive):
            found += [evaluator.value(peak, values)] if peak.free_symbols <= values.keys() else []
    if is_infinite(low) and is_infinite(high) and not any(abs(place) < 8 for place in found):
        found.append(fmpq(0))
    places = [low]
    for place in sorted(found, key=lambda place: (arb(place).mid(), isinstance(place, arb))):
        if places[-1] < place < high:
            places.append(place)
    return [*places, high]


class Estimator(Evaluator):
    def calculus(self, node: Expr, values: Values) -> Value:
        if node.op == "diff":
            return self._derivative(node, values)
        point = tuple(values.get(name) for name in sorted(node.free_symbols))
        if any(isinstance(value, arb) for value in point):
            return self._estimate(node, values)
        key = (node, point, self.bits, ctx.prec)
        if key in _KNOWN:
            # It costs what it did at first, so that no verdict depends on what came before.
            value, cost = _KNOWN[key]
            self.budget.left -= cost
        else:
            before, value = self.budget.left, self._estimate(node, values)
            if len(_KNOWN) > 4096:
                _KNOWN.clear()
            if self.budget.left >= 0:
                _KNOWN[key] = value, before - self.budget.left
        self.budget.spend(0)
        return value

    def _estimate(self, node: Expr, values: Values) -> Value:
        match node.op:
            case "integral":
                return self._integral(node, values)
            case "limit":
                return self._limit(node, values)
            case "sum":
                return self._series(node, values)
            case "product":
                try:
                    return self.value(by_logarithms(node), values)
                except Undefined:
                    raise Inconclusive from None
            case "root":
                return self._root(node, values)
        raise Inconclusive

    def _derivative(self, node: Expr, values: Values) -> Value:
        require_smooth(self, node, frozenset(), values)
        body, variable, order = node, node.args[1], 0
        while body.op == "diff" and body.args[1] == variable:
            body, order = body.args[0], order + 1
        self.budget.spend(40)
        x = values[variable.name]
        shift = self.bits // 2 + 8
        step = fmpq(2) ** (max(-4000, min(magnitude(x) or 0, 4000)) - shift)
        finer = Estimator(self.bits + order * shift, self.budget)
        with ctx.workprec(ctx.prec + 2 * order * shift):
            function = finer.function(body, variable, values)

            weights = [((-1) ** k * comb(order, k), order - 2 * k) for k in range(order + 1)]

            def central(h: Value) -> Value:
                return sum([w * function(x + k * h) for w, k in weights]) / (2 * h) ** order

            try:
                fine, coarse = central(step), central(2 * step)
            except Undefined:
                function(x)
                raise Inconclusive from None
            return blurred(fine, 4 * (fine - coarse))

    def _integral(self, node: Expr, values: Values) -> Value:
        low, high = (self.value(bound, values) for bound in node.args[2:])
        if low == high:
            return fmpq(0)
        direction = 1 if low < high else sign_of(high - low)
        # Twice the digits, to come close enough to an inverse square root at an end.
        with ctx.workprec(max(min(ctx.prec, 6 * self.bits), 2 * self.bits + 64)):
            function = self.function(node.args[0], node.args[1], values, exact=False)
            pieces = pairwise(breakpoints(self, node, values))
            parts = [self._piece(node, values, function, a, b) for a, b in pieces]
        if len({sign_of(part) for part in parts if is_infinite(part)}) > 1:
            raise Divergent
        return direction * sum(parts, arb(0))

    def _piece(self, node: Expr, values: Values, function: Function, a: Value, b: Value) -> Value:
        rates = frequencies(node.args[0], node.args[1].name)
        if not rates or rates[0].free_symbols - values.keys() or not is_infinite(b - a):
            return integrate(function, a, b, self.bits)
        with suppress(Inconclusive):
            direct = integrate(function, a, b, self.bits, levels=self.bits.bit_length())
            if direct.is_finite() and direct.rad() < arb(2) ** -(self.bits // 2):
                return direct
        if not sign_of(self.value(rates[0], values)):
            return integrate(function, a, b, self.bits)
        start, direction = (b, -1) if is_infinite(a) else (a, 1)

        def wave_at() -> tuple[Function, Value]:
            half_period = direction * arb.pi() / abs(self.value(rates[0], values))
            return self.function(node.args[0], node.args[1], values, exact=False), half_period

        return integrate_waves(wave_at, arb(start).mid(), self.bits)

    def _beyond(self, body: Expr, name: str, values: Values) -> int:
        """A binary exponent past which the constants in a formula cause no more surprises."""
        sizes = [0]
        for node, _, _ in program(body):
            if name not in node.free_symbols and is_algebraic(node):
                with suppress(Undefined, Inconclusive):
                    sizes.append(abs(magnitude(self.value(node, values)) or 0))
        if max(sizes) > 2000:
            raise Inconclusive
        return 2 * max(sizes)

    def _limit(self, node: Expr, values: Values) -> Value:
        body, variable, target = node.args
        accumulations = (inner for inner in body.walk() if inner.op in ("sum", "product"))
        if any(variable.name in inner.args[3].free_symbols for inner in accumulations):
            if target != INFINITY:
                raise Inconclusive
            return extrapolated(lambda: self.function(body, variable, values), self.bits)
        beyond = self._beyond(body, variable.name, values)

        def approach(side: int) -> Value:
            def function_at() -> Function:
                # Digits that cancel in the limit must be there in a difference quotient too.
                bits = self.bits if body.has("integral", "limit", "oo") else ctx.prec // 2
                function = Estimator(bits, self.budget).function(body, variable, values)
                end = self.value(target, values)
                if not is_infinite(end):
                    return lambda far: function(end + side / far)
                # Off the integers, unless it is a sequence: sin(pi*x) has no limit.
                scale = sign_of(end) * (1 if node.name == "integer" else arb(2).sqrt())
                return lambda far: function(scale * far)

            return limit_at_infinity(function_at, self.bits, beyond)

        if node.name in ("left", "right") or is_infinite(self.value(target, values)):
            return approach(-1 if node.name == "left" else 1)
        try:
            right = approach(1)
        except Undefined:
            return approach(-1)
        try:
            left = approach(-1)
        except Undefined:
            return right
        if left != right:
            raise Divergent
        return right if is_infinite(right) else right.union(left)

    def _series(self, node: Expr, values: Values) -> Value:
        low, high = (self.value(bound, values) for bound in node.args[2:])
        if not low < high:
            raise Undefined(on_edge=False)
        if is_infinite(low) and is_infinite(high):
            return self._ray(node, values, fmpq(0), 1) + self._ray(node, values, fmpq(-1), -1)
        return self._ray(node, values, *((high, -1) if is_infinite(low) else (low, 1)))

    def _ray(self, node: Expr, values: Values, start: Value, direction: int) -> Value:
        """The sum from `start` outwards."""
        body, variable = node.args[:2]
        if is_infinite(start) or whole(start) is None:
            raise Undefined(on_edge=False)

        def along(expr: Expr) -> Function:
            function = self.function(expr, variable, values)
            return lambda k: function(start + direction * k)

        if wave := split_wave(body, variable.name):
            factor, rate, size = wave

            def turning_at() -> Callable[[int], acb]:
                phase, amplitude = along(factor.args[0]), along(size)
                return lambda k: acb(0, phase(fmpq(k))).exp() * amplitude(fmpq(k))

            if arb(self.value(rate, values) / 2).sin() != 0:
                with suppress(Inconclusive):
                    total = wave_series(turning_at, self.bits)
                    return total.real if factor.op == "cos" else total.imag
        places = breakpoints(self, node, values)[1:-1]
        steps = [round(midpoint(direction * (place - start))) for place in places]
        found = series(lambda: along(body), self.bits, [k + 1 for k in steps])
        # Far terms of one sign may belong to one slow wave.
        rates = frequencies(body, variable.name)
        if is_infinite(found) and any(self.value(rate, values) != 0 for rate in rates):
            raise Inconclusive
        return found

    def _root(self, node: Expr, values: Values) -> Value:
        """A solution of a `given` equation that has no formula; see `region.Chart`.

        The node's name counts through the solutions, positive ones first.
        """
        roots = sign_changes(self.function(node.args[0], node.args[1], values))
        if not roots:
            raise Inconclusive
        return sorted(roots, key=lambda root: not root > 0)[int(node.name) % len(roots)]
