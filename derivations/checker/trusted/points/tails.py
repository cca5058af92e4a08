"""Enclose a formula on a whole half-line, to bound tails, find limits and show divergence.

Each ball below may take a different one of its values at each x.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

from flint import arb, fmpq

from ....formula.balls import Inconclusive, Value, infinity, sign_of, whole
from ....formula.expression import Expr, apply, symbol
from ....formula.operations import JUMPING, OPERATIONS
from ..calculus import OutOfReach, derivative
from .evaluate import Evaluator, Values

_ZERO, _ONE = fmpq(0), fmpq(1)
_X = symbol("x")
_BINARY = ("add", "sub", "mul", "div", "pow", "min", "max")
_REWRITES = {
    "sinh": (apply("exp", _X) - apply("exp", -_X)) / 2,
    "cosh": (apply("exp", _X) + apply("exp", -_X)) / 2,
    "tanh": 1 - 2 / (apply("exp", 2 * _X) + 1),
    "coth": 1 / apply("tanh", _X),
    "sech": 1 / apply("cosh", _X),
    "csch": 1 / apply("sinh", _X),
    "cot": apply("cos", _X) / apply("sin", _X),
    "csc": 1 / apply("sin", _X),
    "erf": 1 - apply("erfc", _X),
    "Phi": apply("erfc", -_X / apply("sqrt", 2)) / 2,
}


@dataclass(frozen=True)
class Size:
    """x^power * log(x)^logs * exp(rate*inner), where `inner` is at least a power of x."""

    power: Value = _ZERO
    logs: Value = _ZERO
    rate: Value = _ZERO
    inner: Size | None = None

    def __pow__(self, n: Value) -> Size:
        return Size(self.power * n, self.logs * n, self.rate * n, self.inner)


@dataclass(frozen=True)
class Form:
    """constant + factor*size. The constant stands apart so that 1 - (1 - 1/x) cancels."""

    constant: Value = _ZERO
    factor: Value = _ZERO
    size: Size = Size()


def _up_to(bound: Value) -> arb:
    return arb(0).union(arb(bound))


@cache
def _slope_of(op: str) -> Expr:
    try:
        return derivative(apply(op, _X), _X.name)
    except OutOfReach:
        raise Inconclusive from None


class Tail:
    """Arithmetic on forms that hold for all x >= `start`.

    With a `phase`, they hold only for those x, of which there is no last, at which the first
    unbounded argument of a sine or cosine is that angle plus full turns.
    """

    def __init__(
        self, evaluator: Evaluator, start: Value, integers: bool = False, phase: int | None = None
    ) -> None:
        self.evaluator, self.start, self.integers = evaluator, arb(start), integers
        self.log = self.start.log()
        self._phase = phase
        self._angle: Expr | None = None

    def form(self, expr: Expr, name: str, x: Form, values: Values) -> Form:
        """Enclose `expr` when the symbol `name` has the form `x`."""
        if name not in expr.free_symbols:
            return Form(self.evaluator.value(expr, values))
        if expr.op == "symbol":
            return x
        if expr.op not in OPERATIONS or (len(expr.args) > 1 and expr.op not in _BINARY):
            raise Inconclusive
        self.evaluator.budget.spend(20)
        args = [self.form(arg, name, x, values) for arg in expr.args]
        if (
            self._phase is not None
            and expr.op in ("sin", "cos")
            and self._is_the_angle(expr, *args)
        ):
            return Form(OPERATIONS[expr.op].enclose(fmpq(self._phase)))
        return self._apply(expr.op, *args)

    def _is_the_angle(self, wave: Expr, angle: Form) -> bool:
        # Only a continuous angle is sure to pass through the phase.
        if self._angle is None and self._grows(angle.size) and angle.factor != 0:
            self._angle = None if wave.args[0].has(*JUMPING) else wave.args[0]
        return wave.args[0] == self._angle

    def span(self, form: Form) -> Value | None:
        """A ball that holds every value of the form, or None if none is known."""
        size = form.size
        if form.factor == 0 or (size.inner is None and size.power == 0 and size.logs == 0):
            return form.constant + form.factor
        slope = self._steepest(size)
        if slope is None or not slope <= 0:
            return None
        return form.constant + form.factor * _up_to(self._at_start(size))

    def limit(self, form: Form) -> Value:
        if self._grows(form.size**-_ONE) and arb(form.factor).is_finite():
            return form.constant
        if self._grows(form.size) and form.factor != 0:
            return infinity(sign_of(form.factor))
        if (span := self.span(form)) is None:
            raise Inconclusive
        return span

    def total(self, form: Form) -> Value:
        """Enclose both the integral from `start` and the sum over the integers beyond it."""
        factor, size = self._term(form)
        if factor == 0:
            return _ZERO
        slope = self._steepest(size)
        if slope is not None and slope < -1:
            most = self.start * self._at_start(size) / (-slope - 1)
            if size.inner is None and size.logs == 0:
                least = (self.start + 1) ** (size.power + 1) / (-size.power - 1)
                return factor * most.union(least)
            return factor * _up_to(most)
        harmonic = replace(size, power=size.power + 1, logs=size.logs + 2)
        if size.inner is None and size.power == -1 and not size.logs >= -1:
            raise Inconclusive
        if factor != 0 and self._grows(harmonic):
            return infinity(sign_of(factor))
        raise Inconclusive

    def times(self, left: Form, right: Form) -> Form:
        first = Form(left.constant * right.constant, left.factor * right.constant, left.size)
        second = Form(_ZERO, left.constant * right.factor, right.size)
        if left.factor == 0 or right.factor == 0:
            return self._plus(first, second)
        both = Form(_ZERO, left.factor * right.factor, self._product(left.size, right.size))
        return self._plus(self._plus(both, first), second)

    def _at_start(self, size: Size) -> arb:
        exponent = size.rate * self._at_start(size.inner) if size.inner else 0
        return (size.power * self.log + size.logs * self.log.log() + exponent).exp()

    def _steepest(self, size: Size) -> Value | None:
        """An upper bound on d log(size)/d log(x)."""
        slope = size.power if size.logs <= 0 else size.power + abs(size.logs) / self.log
        if size.inner is None:
            return slope
        if not size.rate < 0:
            return None
        return slope + size.rate * size.inner.power * self._at_start(size.inner)

    @staticmethod
    def _grows(size: Size) -> bool:
        if size.inner:
            return bool(size.rate > 0)
        return bool(size.power > 0 or (size.power == 0 and size.logs > 0))

    def _product(self, left: Size, right: Size) -> Size:
        exponents = (Form(_ZERO, size.rate, size.inner or Size()) for size in (left, right))
        exponent = self._plus(*exponents)
        inner = None if exponent.factor == 0 else exponent.size
        return Size(left.power + right.power, left.logs + right.logs, exponent.factor, inner)

    def _plus(self, left: Form, right: Form) -> Form:
        constant = left.constant + right.constant
        for large, small in ((left, right), (right, left)):
            if small.factor == 0:
                return Form(constant, large.factor, large.size)
        for large, small in ((left, right), (right, left)):
            ratio = self._product(small.size, large.size**-_ONE)
            if (share := self.span(Form(_ZERO, small.factor, ratio))) is not None:
                return Form(constant, large.factor + share, large.size)
        raise Inconclusive

    def _term(self, form: Form) -> tuple[Value, Size]:
        """The form as one product."""
        merged = self._plus(replace(form, constant=_ZERO), Form(_ZERO, form.constant))
        return merged.factor, merged.size

    def _apply(self, op: str, x: Form, y: Form | None = None) -> Form:
        if y is not None:
            return self._binary(op, x, y)
        if op == "neg":
            return Form(-x.constant, -x.factor, x.size)
        if op == "sqrt":
            return self._power(x, fmpq(1, 2))
        if op in ("abs", "sign"):
            factor, size = self._term(x)
            if op == "abs" and not factor != 0:  # noqa: SIM202 (balls may be neither)
                return Form(_ZERO, abs(factor), size)
            sign = Form(fmpq(sign_of(factor)))
            return sign if op == "sign" else self.times(sign, x)
        if op in _REWRITES:
            return self.form(_REWRITES[op], _X.name, x, {})
        span = self.span(x)
        if op == "Gamma" and span is not None:
            if x.constant == 0:
                return self._binary("div", self._apply(op, replace(x, constant=_ONE)), x)
            return Form(_ZERO, OPERATIONS[op].enclose(span))
        if span is not None and x.factor != 0 and x.size == Size():
            return Form(_ZERO, OPERATIONS[op].enclose(span))
        if span is not None and (op != "log" or x.constant > 0):
            return self._mean_value(apply(op, _X), _slope_of(op), x, span, {})
        return self._unbounded(op, x)

    def _mean_value(self, f: Expr, slope: Expr, x: Form, span: Value, values: Values) -> Form:
        between = arb(span).union(arb(x.constant))
        self.evaluator.value(f, {**values, _X.name: between})  # defined all the way
        rise = self.evaluator.value(slope, {**values, _X.name: between})
        return Form(
            self.evaluator.value(f, {**values, _X.name: x.constant}), rise * x.factor, x.size
        )

    def _unbounded(self, op: str, x: Form) -> Form:
        if op in ("sin", "cos"):
            return Form(_ZERO, arb(0, 1))
        if op == "exp":
            size, scale = x.size, arb(x.constant).exp()
            if size.inner is None and size.power == 0 and size.logs == 1:
                return Form(_ZERO, scale, Size(x.factor))
            if size.inner is None and size.power > 0 and size.logs >= 0:
                return Form(_ZERO, scale, Size(rate=x.factor, inner=size))
            if x.factor < 0 and self.span(reciprocal := self._power(x, -_ONE)) is not None:
                return self.times(Form(_ZERO, _up_to(-1)), reciprocal)  # exp(-y) < 1/y
            raise Inconclusive
        factor, size = self._term(x)
        sign = sign_of(factor)
        if op == "log" and sign > 0:
            logs = Form(arb(factor).log(), size.power, Size(logs=_ONE))
            logs = self._plus(logs, Form(_ZERO, size.logs * _up_to(1), Size(logs=fmpq(1, 2))))
            return self._plus(logs, Form(_ZERO, size.rate, size.inner or Size()))
        reciprocal = self._power(x, -_ONE)
        if op == "atan":
            rest = self._apply("neg", self._apply("atan", reciprocal))
            return self._plus(Form(sign * arb.pi() / 2), rest)
        if (small := self.span(reciprocal)) is None or not abs(small) < 1:
            raise Inconclusive
        if op == "erfc":
            # Mills: erfc(y) is exp(-y^2)/(y*sqrt(pi)) times a factor in (1 - 1/(2*y^2), 1).
            mills = Form(_ZERO, (1 - _up_to(small * small / 2)) / arb.pi().sqrt())
            bell = self._apply("exp", self._apply("neg", self.times(x, x)))
            return self._plus(Form(fmpq(1 - sign)), self.times(self.times(mills, reciprocal), bell))
        if op == "Gamma" and sign > 0:
            # Stirling: log Gamma(y) - (y - 1/2)*log(y) + y - log(2*pi)/2 lies in (0, 1/(12*y)).
            lead = self.times(self._plus(x, Form(fmpq(-1, 2))), self._apply("log", x))
            rest = Form(_ZERO, (2 * arb.pi()).log() / 2 + _up_to(small / 12))
            return self._apply("exp", self._plus(self._binary("sub", lead, x), rest))
        raise Inconclusive

    def _binary(self, op: str, x: Form, y: Form) -> Form:
        match op:
            case "add":
                return self._plus(x, y)
            case "sub":
                return self._plus(x, self._apply("neg", y))
            case "mul":
                return self.times(x, y)
            case "div":
                return self.times(x, self._power(y, -_ONE))
            case "min" | "max":
                larger = sign_of(self._term(self._binary("sub", x, y))[0]) > 0
                return x if larger == (op == "max") else y
        if y.factor == 0:
            return self._power(x, y.constant)
        if self.integers and x.factor == 0 and x.constant < 0:
            return self.times(Form(_ZERO, arb(0, 1)), self._binary(op, Form(-x.constant), y))
        return self._apply("exp", self.times(y, self._apply("log", x)))

    def _power(self, x: Form, n: Value) -> Form:
        if x.constant != 0 and (span := self.span(x)) is not None and span * x.constant > 0:
            exponent = symbol("n")
            slope = exponent * _X ** (exponent - 1)
            return self._mean_value(_X**exponent, slope, x, span, {exponent.name: n})
        factor, size = self._term(x)
        if not factor > 0 and whole(n) is None:
            raise Inconclusive
        return Form(_ZERO, OPERATIONS["pow"].enclose(factor, n), size**n)
