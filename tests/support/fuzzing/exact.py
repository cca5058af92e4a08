"""A formula's value at a point, as a fraction or a ball. It shares only the tree with the checker.

Sums and products are exact. A derivative, limit or integral is estimated twice, and its ball is
wide enough for both estimates.
"""

import operator
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, prod

from flint import arb, ctx, fmpq

SIGNS = {"=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1]}


class NoValue(Exception):
    pass


class Unbounded(NoValue):
    """An integral or a limit runs off."""


class CannotTell(Exception):
    pass


def sign(x):
    if x > 0 or x < 0 or x == 0:
        return int(x > 0) - int(x < 0)
    raise CannotTell


def exactly(ball):
    """A fraction again, where a function has a rational value such as exp(0)."""
    if not ball.is_finite():
        raise CannotTell
    return ball.mid().fmpq() if ball.is_exact() and ball.bits() < 20 and abs(ball) < 1e6 else ball


def divide(x, y):
    if not sign(y):
        raise NoValue
    return x / y


def power(x, y):
    if isinstance(y, fmpq) and y.q == 1 and abs(y) < 200:
        return prod([x] * int(y), start=fmpq(1)) if y >= 0 else divide(1, power(x, -y))
    if sign(x) > 0:
        return exactly(arb(x) ** arb(y))
    if x == 0 and sign(y) > 0:
        return fmpq(0)
    if x < 0 and arb(y).contains_integer():
        raise CannotTell
    raise NoValue


def within(name, *needs):
    def function(x):
        if not all(sign(x - end) in SIGNS[op] for op, end in needs):
            raise NoValue
        return exactly(getattr(arb(x), name)())

    return function


def gamma(x):
    if isinstance(x, fmpq) and x.q == 1 and x <= 0:
        raise NoValue
    return exactly(arb(x).gamma())


OPERATIONS = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "abs")},
    **{name: within(name) for name in ("exp", "sin", "cos", "tan", "atan", "tanh", "erf", "floor")},
    "div": divide,
    "pow": power,
    "pi": arb.pi,
    "sqrt": within("sqrt", (">=", 0)),
    "log": within("log", (">", 0)),
    "asin": within("asin", (">=", -1), ("<=", 1)),
    "sign": lambda x: fmpq(sign(x)),
    "min": lambda x, y: x if sign(x - y) < 0 else y,
    "max": lambda x, y: y if sign(x - y) < 0 else x,
    "Phi": lambda x: exactly((-arb(x) / arb(2).sqrt()).erfc() / 2),
    "Gamma": gamma,
    "digamma": within("digamma"),
    "zeta": within("zeta"),
    "gamma_lower": lambda s, x: exactly(arb(x).gamma_lower(arb(s))),
    "Beta_inc": lambda x, a, b: exactly(arb(x).beta_lower(arb(a), arb(b))),
    "trigamma": lambda x: exactly(arb(2).zeta(arb(x))),
}


def holds(relation, point):
    """`point` gives each symbol a number, and each function a Python function."""
    with ctx.workprec(700):
        left, right = value(relation.left, point), value(relation.right, point)
        gap = arb(left - right)
        if relation.op == "=" and not gap.is_finite():
            raise Unbounded
        if gap.contains(0) and gap.rad() < 0.01 and 0 in SIGNS[relation.op]:
            return True
        return sign(left - right) in SIGNS[relation.op]


def value(expr, point):
    if expr.op == "number":
        return fmpq(*Fraction(expr.name).as_integer_ratio())
    if expr.op == "symbol":
        return point[expr.name]
    if expr.op in OPERATIONS or expr.op == "call":
        function = point[expr.name] if expr.op == "call" else OPERATIONS[expr.op]
        return function(*(value(arg, point) for arg in expr.args))
    if expr.op == "oo":
        return arb.pos_inf()
    body, x, *bounds = expr.args
    ends = [value(end, point) for end in bounds]

    def at(place):
        return value(body, {**point, x.name: place})

    match expr.op:
        case "at":
            return at(ends[0])
        case "diff":
            return _slope(at, point[x.name], fmpq(2) ** (-80 if body.has("diff") else -200))
        case "limit":
            return _limit(at, ends[0], expr.name)
        case "integral":
            return _integral(at, *ends)
    return _terms(at, *ends, expr.op)


def _settled(first, second):
    first, second = arb(first), arb(second)
    error = abs(first - second)
    if not error < (1 + abs(second)) * 1e-7:
        raise Unbounded if abs(second) > 1e3 * abs(first) + 1e6 else CannotTell
    return arb(second) + arb(0, (100 * error).upper())


def _slope(at, x, step):
    here, found = at(x), []
    for h in (step, -step):
        try:
            there = at(x + h)
        except NoValue:
            continue
        found.append(_settled((at(x + 2**20 * h) - here) / (2**20 * h), (there - here) / h))
    if not found:
        raise CannotTell  # the function lives at this point alone
    if not found[0].overlaps(found[-1]):
        raise NoValue
    # A slope is often exactly zero, which no estimate shows.
    is_flat = len(found) == 2 and all(abs(at(x + h) - here) < step**2 * 100 for h in (step, -step))
    if is_flat and isinstance(here, arb) and not abs(at(x + fmpq(1, 1000)) - here) > 1e-30:
        raise CannotTell  # far out in a tail, a slope is lost without being zero
    return fmpq(0) if is_flat else found[0]


def _tending(near, nearer):
    try:
        return _settled(near, nearer)
    except Unbounded:
        return sign(nearer) * arb.pos_inf()


def _limit(at, target, approach):
    if not arb(target).is_finite():
        far = [sign(target) * fmpq(10) ** n for n in (30, 45)]
        return _tending(at(far[0]), at(far[1]))
    sides = {"right": [1], "left": [-1]}.get(approach, [1, -1])
    found = [_tending(*(at(target + s * fmpq(10) ** -n) for n in (30, 45))) for s in sides]
    if not found[0].overlaps(found[-1]):
        raise NoValue
    return found[0]


def _terms(at, low, high, op):
    if not arb(high).is_finite():
        terms = [at(low + k) for k in range(120)]
        return _settled(sum(terms[:90]), sum(terms)) + arb(0, 1e-9)
    if not all(isinstance(end, fmpq) and end.q == 1 for end in (low, high)) or high < low - 1:
        raise CannotTell  # conventions differ
    terms = [at(fmpq(k)) for k in range(int(low), int(high) + 1)]
    return sum(terms, fmpq(0)) if op == "sum" else prod(terms, start=fmpq(1))


def _integral(at, low, high):
    """The grammar's kinks and poles lie at multiples of 1/2, where the range is cut."""
    if low == high:
        return fmpq(0)
    if high < low:
        return -_integral(at, high, low)
    halves = range(2 * floor(max(float(low), -2)), 2 * ceil(min(float(high), 2)) + 1)
    cuts = [low, *(fmpq(n, 2) for n in halves if low < fmpq(n, 2) < high), high]
    with ctx.workprec(200):
        pieces = [_tanh_sinh(at, a, b) for a, b in pairwise(cuts)]
        if signs := {sign(fine) for _, fine, outer in pieces if outer > 1e6}:
            if len(signs) > 1:
                raise Unbounded
            return signs.pop() * arb.pos_inf()
        coarse, fine, outer = map(sum, zip(*pieces, strict=True))
        if not abs(fine - coarse) + outer < (1 + abs(fine)) * 1e-3:
            raise CannotTell
        return fine + arb(0, (10 * (abs(fine - coarse) + outer) + 1e-9).upper())


with ctx.workprec(200):
    _NODES = [((2 * arb(k / 3).sinh()).exp(), 2 * arb(k / 3).cosh() / 3) for k in range(-12, 13)]


def _tanh_sinh(at, a, b):
    terms = []
    for e, weight in _NODES:
        if arb(a).is_finite() and arb(b).is_finite():
            x, stretch = a + (b - a) * e / (1 + e), (b - a) * e / (1 + e) ** 2
        else:
            x, stretch = (a + e if arb(a).is_finite() else b - e), e
        terms.append(arb(at(x)) * stretch * weight)
    return 2 * sum(terms[::2]), sum(terms), abs(terms[0]) + abs(terms[-1])
