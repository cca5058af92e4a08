"""Seeded claims that hold where every symbol is positive, stated on domains with edges."""

from contextlib import suppress
from fractions import Fraction

from wearproof.derivations.checker.search.proofs.planner import new_prover
from wearproof.derivations.checker.trusted.calculus import OutOfReach
from wearproof.derivations.checker.trusted.inference.opening import Whole
from wearproof.derivations.checker.trusted.inference.resolve import known_to_be_defined
from wearproof.derivations.checker.trusted.inference.session import Nowhere
from wearproof.derivations.checker.trusted.proof import Statement
from wearproof.derivations.formula.claim import Relation, Scope
from wearproof.derivations.formula.expression import (
    INFINITY,
    ONE,
    ZERO,
    Expr,
    apply,
    number,
    symbol,
)
from wearproof.derivations.formula.read.plain import parse_scope

X, Y, N, K, T = map(symbol, "xynkt")
HALF = number(Fraction(1, 2))
REALS = ("nonnegative", "nonnegative", "[0, 1]", "real", "positive", "[1, oo)", "[-1, 1]")
INTEGERS = ("[0, oo) integer", "[0, oo) integer", "positive integer", "integer")
DECLARED = {text: parse_scope({"x": text}).symbols["x"] for text in (*REALS, *INTEGERS)}
INSIDE = parse_scope({"x": "(0, 1)", "y": "(1, oo)", "n": "[2, oo) integer"})
UNARY = ("sqrt", "abs", "abs", "sign", "exp", "exp", "log", "sin", "atan", "floor", "Gamma", "Phi")
BINARY = ("add", "sub", "sub", "mul", "mul", "div", "div", "min", "max")


def formula(random, leaves, depth):
    kind = random.random()
    if depth == 0 or kind < 0.1:
        return random.choice([*leaves, *leaves, ONE, number(2), HALF])
    inner = formula(random, leaves, depth - 1)
    if kind < 0.3:
        return apply(random.choice(UNARY), inner)
    if kind < 0.5:
        symbolic = random.choice(leaves)
        return inner ** random.choice([number(2), -ONE, HALF, symbolic, symbolic, symbolic - 1])
    return apply(random.choice(BINARY), inner, formula(random, leaves, depth - 1))


def algebraic(random):
    return formula(
        random, random.choice([[X], [X, Y], [X, Y], [X, N]]), random.choice((1, 2, 2, 3))
    )


def accumulation(random):
    factor = formula(random, random.choice([[N], [N, X], [X]]), 1)
    term = random.choice(
        [ONE, K, 1 / (K * (K + 1)), X**K, K * X ** (K - 1), X**K / apply("Gamma", K + 1), 1 / K]
    )
    body = random.choice(
        [term * factor, term / factor, term / factor, formula(random, [K, X, N], 2)]
    )
    low, high = random.choice([ZERO, ONE, ONE]), random.choice([N, N, N - 1, N + 1, ONE, INFINITY])
    op = "product" if high != INFINITY and random.random() < 0.25 else "sum"
    return apply(op, body, K, low, high)


def slope(random):
    kinked = random.choice([apply("abs", X), apply("max", X - 1, ZERO), apply("sqrt", X), X**Y])
    body = random.choice([formula(random, [X, X, Y], 2), kinked * formula(random, [X, X - 1], 1)])
    found = apply("diff", body, X)
    return apply("diff", found, X) if random.random() < 0.1 else found


def limit(random):
    target, side = random.choice([(INFINITY, ""), (ZERO, "right"), (ZERO, ""), (ONE, ""), (X, "")])
    return Expr("limit", (formula(random, [T, T, X], 2), T, target), side)


def integral(random):
    factor = formula(random, [X, Y], random.choice((0, 1)))
    shapes = [T**X, T ** (X - 1), apply("exp", -X * T), apply("abs", T - X), 1 / (T + X), T]
    body = random.choice([*shapes, formula(random, [T, T, X], 1), formula(random, [T], 2)])
    body = random.choice([body, body, body * factor, body / factor])
    ends = random.choice([(ZERO, ONE), (ZERO, X), (X, ONE), (-ONE, ONE), (X, Y), (ZERO, INFINITY)])
    return apply("integral", body, T, *ends)


KINDS = {algebraic: 70, accumulation: 12, slope: 9, limit: 6, integral: 3}


def inner_form(expr):
    """What the formula comes to away from all edges, and its signs there. It needs no trust."""
    context = Whole(Statement(expr, (), INSIDE), new_prover(())).blank()
    with suppress(OutOfReach, Nowhere):
        resolved = known_to_be_defined(context)(expr)
        return context.normal(resolved).expression(), context.signs_as_written(resolved)
    return None, None


def subject(random):
    """A formula, its inner form and its signs; or None if it has no form to hold it to."""
    (kind,) = random.choices(list(KINDS), list(KINDS.values()))
    left = kind(random)
    right, signs = inner_form(left) if left.args and left.free_symbols else (None, None)
    return right and (left, right, signs)


def statement(random, left, right, signs):
    relation = Relation(left, "=", right)
    if len(signs) == 1 and 0 not in signs and (right == left or random.random() < 0.4):
        ops = (">", ">", ">=", "!=") if 1 in signs else ("<", "<", "<=", "!=")
        relation = Relation(left, random.choice(ops), ZERO)
    elif random.random() < 0.15:  # it is off wherever the mark is zero, and only there
        mark = random.choice([X, X - 1, N])
        relation = Relation(left, "=", right + 1 - apply("sign", mark) ** 2)
    given = ()
    if random.random() < 0.15:
        fact = formula(random, [X, Y], 1)
        given = (Relation(fact, random.choice(["=", "!=", ">=", ">"]), random.choice([ZERO, ONE])),)
    names = sorted(relation.free_symbols.union(*(fact.free_symbols for fact in given)))
    symbols = {name: DECLARED[random.choice(INTEGERS if name == "n" else REALS)] for name in names}
    return Statement(relation, given, Scope(symbols))
