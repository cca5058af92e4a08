"""Definite integrals: by a verified antiderivative, or as Euler's integrals."""

from contextlib import suppress

from ...formula.claim import Relation
from ...formula.expression import INFINITY, ONE, PI, ZERO, Expr, apply, symbol
from ..proposals import ansatz, shapes
from .accumulations import pieces
from .calculus import OutOfReach, derivative, is_infinite
from .context import Context
from .limits import limit
from .normal import NeedsCases
from .ring import total

Range = tuple[Expr, Expr]


def integrate(body: Expr, name: str, low: Expr, high: Expr, context: Context) -> Expr:
    """The integral over low < high. It is shown to exist, though it may be ±oo."""
    try:
        return _directly(body, name, low, high, context)
    except NeedsCases as cases:
        if cases.expr.free_symbols <= set(context.declared):
            raise
        obstacle: OutOfReach = cases
    except OutOfReach as other:
        obstacle = other
    for change, start, end in shapes.substitutions(body, name, low, high, context):
        with suppress(OutOfReach):
            changed = _substituted(body, name, change, (start, end), (low, high), context)
            result = _directly(changed, name, start, end, context)
            context.used.add("change of variable")
            return result
    raise obstacle


def _substituted(
    body: Expr, name: str, change: Expr, new: Range, old: Range, context: Context
) -> Expr:
    """The integrand once `change`, a function on the new range, takes the variable's place."""
    context.insist_defined(new[1] - new[0])
    if new[0] != -INFINITY and new[1] != INFINITY:
        context.insist(Relation(new[1], ">", new[0]))
    elif new[0] == new[1]:
        raise OutOfReach("the range is not an interval")
    inner, y = context.with_variable(*new)
    path = change.substitute({name: y})
    slope = derivative(path, y.name)
    inner.insist_defined(path + slope)
    direction = inner.normal.strict_sign(inner.normal(slope))
    ends = [limit(path, y.name, end, side, context) for end, side in zip(new, (1, -1), strict=True)]
    for end, wanted in zip(ends[:: direction or 1], old, strict=True):
        is_finite = not (is_infinite(end) or is_infinite(wanted))
        if not direction or not (end == wanted or (is_finite and context.holds(end, "=", wanted))):
            raise OutOfReach("the substitution does not cover the range")
    changed = direction * body.substitute({name: path}) * slope
    inner.insist_defined(changed)
    return inner.normal(changed).expression().substitute({y.name: symbol(name)})


def _directly(body: Expr, name: str, low: Expr, high: Expr, context: Context) -> Expr:
    inner, x = context.with_variable(low, high)
    integrand = body.substitute({name: x})
    if (kink := shapes.kink(integrand, x, inner)) is not None:
        # Any point inside the range splits it rightly.
        for end, op in ((low, ">"), (high, "<")):
            if not is_infinite(end):
                context.insist(Relation(kink, op, end))
        context.insist_defined(kink)
        parts = [integrate(body, name, *ends, context) for ends in ((low, kink), (kink, high))]
        return _total(parts)
    inner.insist_defined(integrand)
    with suppress(OutOfReach):
        return _by_euler(integrand, x, low, high, inner, context)
    if high == INFINITY and (integrand.has("sin", "cos") or low == -INFINITY):
        for wave in shapes.waves(integrand, x):
            with suppress(OutOfReach):
                return _by_fourier(integrand, wave, x, low, inner, context)
    antiderivative = find_antiderivative(integrand, x, name, inner)
    upper = limit(antiderivative, x.name, high, -1, context)
    return _total([upper, negated(limit(antiderivative, x.name, low, 1, context))])


def find_antiderivative(integrand: Expr, x: Expr, name: str, inner: Context) -> Expr:
    """A function whose derivative is the integrand at every `x` that the context allows."""
    obstacle = OutOfReach("no antiderivative was found")
    hints = [hint.substitute({name: x}) for hint in inner.hints]
    for candidate in ansatz.antiderivatives(integrand, x, hints, inner.assuming()):
        trial = inner.assuming()
        try:
            if candidate.free_symbols <= set(inner.declared) and not candidate.has("integral"):
                slope = derivative(candidate, x.name)
                trial.insist_defined(candidate + slope)
                if trial.holds(slope, "=", integrand):
                    inner.used.update(("antiderivative", "derivative"))
                    return candidate
        except NeedsCases as cases:
            obstacle = obstacle if x.name in cases.expr.free_symbols else cases
            if obstacle is cases:
                break
        except OutOfReach:
            continue
    raise obstacle


def _by_euler(f: Expr, x: Expr, low: Expr, high: Expr, inner: Context, outer: Context) -> Expr:
    is_beta = not is_infinite(high) and outer.holds(high, "=", ONE)
    if is_infinite(low) or not outer.holds(low, "=") or not (is_beta or high == INFINITY):
        raise OutOfReach("not the range of an Euler integral")
    rule = _beta if is_beta else _gamma
    try:
        result = rule(f, x, inner, outer)
    except OutOfReach:
        parts = pieces(inner.normal(f), x.name)
        result = total([factor * rule(piece, x, inner, outer) for factor, piece in parts])
    outer.used.add("beta integral" if is_beta else "gamma integral")
    return result


def _gamma(f: Expr, x: Expr, inner: Context, outer: Context) -> Expr:
    s, rate, p = shapes.gamma_shape(f, x, inner.assuming())
    _insist_positive([rate, s / p], outer)
    factor = _constant(f / (x ** (s - 1) * apply("exp", -rate * x**p)), x, inner)
    return factor * apply("Gamma", s / p) / (apply("abs", p) * rate ** (s / p))


def _beta(f: Expr, x: Expr, inner: Context, outer: Context) -> Expr:
    alpha, beta = shapes.beta_shape(f, x, inner.assuming())
    _insist_positive([alpha, beta], outer)
    factor = _constant(f / (x ** (alpha - 1) * (1 - x) ** (beta - 1)), x, inner)
    return factor * apply("Gamma", alpha) * apply("Gamma", beta) / apply("Gamma", alpha + beta)


def _by_fourier(f: Expr, wave: Expr, x: Expr, low: Expr, inner: Context, outer: Context) -> Expr:
    """A bell curve times a sine or cosine of a linear function."""
    (phase,), bell = wave.args, inner.normal(f / wave).expression()
    log_slope = derivative(bell, x.name) / bell
    rate = _constant(-derivative(log_slope, x.name) / 2, x, inner)
    _insist_positive([rate], outer)
    centre = _constant(x + log_slope / (2 * rate), x, inner)
    if low == -INFINITY:  # the slope of its logarithm fixes the curve, up to its height
        inner.insist_defined(bell + derivative(bell, x.name))
        height = bell.substitute({x.name: centre})
    else:
        height = _constant(bell * apply("exp", rate * (x - centre) ** 2), x, inner)
    frequency = _constant(derivative(phase, x.name), x, inner)
    offset = _constant(phase - frequency * x, x, inner)
    damping = apply("exp", -(frequency**2) / (4 * rate))
    result = (
        height * apply("sqrt", PI / rate) * damping * wave.with_args(frequency * centre + offset)
    )
    if low != -INFINITY:
        if wave.op != "cos" or not all(outer.holds(v, "=") for v in (low, centre, offset)):
            raise OutOfReach("not half of a symmetric integral")
        result /= 2
    outer.insist_defined(result)
    outer.used.add("fourier integral")
    return result


def _insist_positive(values: list[Expr], outer: Context) -> None:
    for value in values:
        if not value.free_symbols <= set(outer.declared):
            raise OutOfReach("a parameter depends on the variable")
        outer.insist_defined(value)
        outer.insist(Relation(value, ">", ZERO))


def _constant(expr: Expr, x: Expr, inner: Context) -> Expr:
    value = inner.normal(expr)
    if value.depends_on(x.name):
        raise OutOfReach("the integrand has another shape")
    return value.expression()


def negated(value: Expr) -> Expr:
    return INFINITY if value == -INFINITY else -value


def _total(parts: list[Expr]) -> Expr:
    infinite = {part for part in parts if is_infinite(part)}
    if len(infinite) > 1:
        raise OutOfReach("the integral diverges both ways")
    return infinite.pop() if infinite else total(parts)
