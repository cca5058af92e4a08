"""Formulas keep their value on the way to SymPy and back, and come back tidy."""

from random import Random

import mpmath
import pytest
import sympy as sp

from wearproof.derivations.formula.expression import apply, number, symbol
from wearproof.derivations.formula.read.plain import parse_expression, parse_scope
from wearproof.derivations.formula.sympy_bridge import (
    Phi,
    Phi_inv,
    Untranslatable,
    from_sympy,
    to_sympy,
)
from wearproof.derivations.formula.write.plain import to_plain

SCOPE = parse_scope(
    {
        **dict.fromkeys(["x", "y", "z", "u(z, t)", "N", "E", "I", "gamma"], "real"),
        **dict.fromkeys(["a", "b", "t", "z_d"], "positive"),
        "p": "(0, 1)",
        "n": "positive integer",
        "k": "integer",
        "m": "(-oo, 0]",
    }
)
POINT = {"x": "-1.3", "y": "0.7", "a": "2.9", "t": "0.31"}
REFERENCE = {
    "add": mpmath.fadd,
    "sub": mpmath.fsub,
    "mul": mpmath.fmul,
    "div": mpmath.fdiv,
    "pow": mpmath.power,
    "neg": mpmath.fneg,
    "abs": mpmath.fabs,
    "Phi": mpmath.ncdf,
    "max": max,
}


def there(text):
    return to_sympy(parse_expression(text, SCOPE), SCOPE)


def value(expr):
    if not expr.args:
        return +mpmath.pi if expr.op == "pi" else mpmath.mpf(POINT.get(expr.name, expr.name))
    return (REFERENCE.get(expr.op) or getattr(mpmath, expr.op))(*map(value, expr.args))


def formula(random, depth):
    if depth == 0:
        return random.choice([*map(symbol, POINT), number(2), number(3)])
    left, right = formula(random, depth - 1), formula(random, random.randrange(depth))
    op = random.choice(["add", "sub", "sub", "mul", "mul", "div", "div", "pow", "root", "one"])
    if op == "pow":
        return left ** number(random.choice([-3, -2, -1, 2, 3]))
    if op == "root":
        return left * apply("sqrt", random.choice([2, 6]) * symbol("a") / symbol("t")) ** number(-1)
    if op == "one":
        return apply(
            random.choice(["neg", "abs", "cos", "sin", "Phi", "erf", "erfc", "atan"]), left
        )
    return apply(op, left, right)


@pytest.mark.parametrize("change", [sp.sympify, sp.together, sp.expand_mul])
def test_random_formulas_keep_their_value(change):
    random, compared = Random(7), 0
    with mpmath.workdps(60):
        for _ in range(120):
            original = formula(random, 3)
            try:
                expected = value(original)
            except ZeroDivisionError:
                continue
            back = from_sympy(change(to_sympy(original, SCOPE)))
            assert mpmath.almosteq(value(back), expected, 1e-40), to_plain(original)
            compared += 1
    assert compared > 100


@pytest.mark.parametrize(
    "text",
    [
        "z_d - b*t",
        "x^2 - 2*x + 1",
        "n + 1",
        "1 - p",
        "z^2 - b^2*t^2 - a*t",
        "z_d/b + a/(2*b^2)",
        "(z_d - b*t)/sqrt(a*t)",
        "1/sqrt(2*pi*a*t)*exp(-((z - b*t)^2/(2*a*t)))",
        "sqrt(a/(b*z_d))",
        "Phi(-((z_d + b*t)/sqrt(a*t)))",
        "sqrt(x*y)",
        "N*gamma + E*I*x",
        "Phi_inv(p)",
        "max(x, y)",
        "Gamma(a)",
        "diff(u(z, t), z, 2)",
        "integral(u(z, t), z, -oo, z_d)",
        "sum(k*x, k, 0, n - 1)",
        "product(k + x, k, 1, n)",
        "limit_left(abs(x)/x, x, 0)",
        "at(diff(u(z, t), z), z, 0)",
    ],
)
def test_a_formula_comes_back_as_a_person_wrote_it(text):
    assert to_plain(from_sympy(there(text))) == text


def test_domains_become_assumptions_and_no_more():
    assert there("sqrt(a^2)") == there("a")
    assert there("sqrt(x^2)") == there("abs(x)")
    assert there("m").is_nonpositive and there("m").is_negative is None
    assert there("p").is_positive and there("k").is_integer
    assert there("0.1") == sp.Rational(1, 10)


def test_a_bound_variable_ranges_over_its_bounds_whatever_its_domain():
    assert there("integral(sqrt(a^2), a, -1, 1)").doit() == 1
    assert there("integral(t, t, 0, t)").doit() == there("t^2/2")


def test_phi_keeps_its_tail_and_inverts():
    assert float(Phi(-14).evalf(20)) == pytest.approx(float(mpmath.ncdf(-14)), rel=1e-14, abs=0)
    assert to_plain(from_sympy(sp.erfc(there("x") / sp.sqrt(2)) / 2)) == "Phi(-x)"
    assert float(Phi_inv(sp.Rational(975, 1000))) == pytest.approx(1.959963984540054)
    assert Phi(Phi_inv(there("p"))) == there("p")
    slope = Phi_inv(there("p")).diff(there("p")).subs(there("p"), sp.Rational(975, 1000))
    assert float(slope) == pytest.approx(float(1 / mpmath.npdf(1.959963984540054)))


@pytest.mark.parametrize(
    "answer",
    [sp.I, sp.nan, sp.zoo, sp.Float(0.5), sp.besselj(0, 1), sp.Integral(sp.Symbol("x"))],
    ids=str,
)
def test_what_our_formulas_cannot_say_is_refused(answer):
    with pytest.raises(Untranslatable):
        from_sympy(answer)


def test_text_is_never_evaluated():
    with pytest.raises(sp.SympifyError):
        from_sympy("1 + 1")
