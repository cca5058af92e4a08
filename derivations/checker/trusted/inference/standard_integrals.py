"""The rules for Euler's integrals and Fourier's."""

from ....formula.expression import INFINITY, ONE, PI, ZERO, Expr, apply
from ..calculus import OutOfReach, derivative, is_infinite
from .context import VARIABLE, Context
from .goals import Integral
from .integrals import on_the_range


def gamma(goal: Integral, s: Expr, rate: Expr, p: Expr, logs: Expr = ZERO) -> Expr:
    """A multiple of x^(s - 1)·exp(-rate·x^p)·log(x)^logs, from 0 or beyond."""
    (f, x, inner), outer, (low, high) = on_the_range(goal), goal.context, goal.subject.args[2:]
    if is_infinite(low):
        raise OutOfReach("not the range of a gamma integral")
    _insist_positive(outer, rate, s / p)
    outer.insist(low, ">=")
    shape = x ** (s - 1) * apply("exp", -rate * x**p) * apply("log", x) ** int(logs.name)
    factor = constant(f / shape, x, inner)
    if high == INFINITY and outer.shows(low, "="):
        _, t = inner.with_variable(VARIABLE)
        value = apply("Gamma", t / p) / (apply("abs", p) * rate ** (t / p))
        for _ in range(int(logs.name)):
            value = derivative(value, t.name)
        return factor * value.substitute({t.name: s})
    if logs != ZERO:
        raise OutOfReach("no closed form over a part of the range")
    rises = outer.normal.strict_sign(outer.normal(p)) > 0

    def up_to(end: Expr) -> Expr:
        if end == INFINITY or outer.shows(end, "="):
            return apply("Gamma", s / p) if rises == (end == INFINITY) else ZERO
        return apply("gamma_lower", s / p, rate * end**p)

    result = factor * (up_to(high) - up_to(low)) / (p * rate ** (s / p))
    outer.insist_defined(result)
    return result


def beta(goal: Integral, a: Expr, b: Expr) -> Expr:
    """A multiple of x^(a - 1)·(1 - x)^(b - 1), over [0, 1] or a part of it."""
    (f, x, inner), outer, (low, high) = on_the_range(goal), goal.context, goal.subject.args[2:]
    _insist_positive(outer, a, b)
    outer.insist(low, ">=")
    outer.insist(high, "<=", ONE)
    factor = constant(f / (x ** (a - 1) * (1 - x) ** (b - 1)), x, inner)
    whole = apply("Gamma", a) * apply("Gamma", b) / apply("Gamma", a + b)
    upper = whole if outer.shows(high, "=", ONE) else apply("Beta_inc", high, a, b)
    return factor * (upper if outer.shows(low, "=") else upper - apply("Beta_inc", low, a, b))


def fourier(goal: Integral, wave: Expr) -> Expr:
    """A bell curve times `wave`, a sine or cosine of a linear function."""
    (f, x, inner), outer, (low, high) = on_the_range(goal), goal.context, goal.subject.args[2:]
    if high != INFINITY or wave.op not in ("sin", "cos"):
        raise OutOfReach("not a Fourier integral")
    (phase,), bell = wave.args, inner.normal(f / wave).expression()
    log_slope = derivative(bell, x.name) / bell
    rate = constant(-derivative(log_slope, x.name) / 2, x, inner)
    _insist_positive(outer, rate)
    centre = constant(x + log_slope / (2 * rate), x, inner)
    inner.insist_defined(phase, bell, derivative(phase, x.name), derivative(bell, x.name))
    if low == -INFINITY:  # the slope of its logarithm fixes the curve, up to its height
        height = bell.substitute({x.name: centre})
    else:
        height = constant(bell * apply("exp", rate * (x - centre) ** 2), x, inner)
    frequency = constant(derivative(phase, x.name), x, inner)
    offset = constant(phase - frequency * x, x, inner)
    area = height * apply("sqrt", PI / rate) * apply("exp", -(frequency**2) / (4 * rate))
    result = area * wave.with_args(frequency * centre + offset)
    if low != -INFINITY:
        if wave.op != "cos" or not all(outer.shows(v, "=") for v in (low, centre, offset)):
            raise OutOfReach("not half of a symmetric integral")
        result /= 2
    outer.insist_defined(result)
    return result


def _insist_positive(context: Context, *values: Expr) -> None:
    context.insist_defined(*values)
    for value in values:
        context.insist(value, ">")


def constant(expr: Expr, x: Expr, inner: Context) -> Expr:
    value = inner.normal(expr)
    if value.depends_on(x.name):
        raise OutOfReach("the formula has another shape")
    return value.expression()
