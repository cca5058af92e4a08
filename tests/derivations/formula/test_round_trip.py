"""Both grammars read back what their writers print."""

import hashlib
import shutil
import subprocess
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wearproof.derivations.formula.claim import Relation
from wearproof.derivations.formula.expression import ONE, PI, Expr, apply, symbol
from wearproof.derivations.formula.operations import FUNCTIONS
from wearproof.derivations.formula.read.errors import FormulaError
from wearproof.derivations.formula.read.latex import parse_latex
from wearproof.derivations.formula.read.plain import parse_chain, parse_expression, parse_scope
from wearproof.derivations.formula.write.latex import to_latex
from wearproof.derivations.formula.write.plain import to_plain

NAMES = (
    *("x", "y", "t", "a", "d", "n", "E", "gamma", "Delta", "sigma_a", "T_1", "eta_gr", "b_star"),
    *("c_bar", "Delta_z", "a_star_epsilon", "X_sup_norm", "MTTF", "x_prime", "varphi", "v_inf"),
)
SCOPE = parse_scope(dict.fromkeys([*NAMES, "f(x)", "u(x, t)", "w(k)", "R_star(t)"], "real"))
NUMBERS = ("0", "1", "2", "17", "0.5", "3.25", "1e-7", "2.5e3")
PRIME = 2**61 - 1


def formula(random, depth):
    def inner():
        return formula(random, depth - 1 - random.randrange(2))

    kind, variable = random.random(), symbol(random.choice(["x", "t", "n", "b_star"]))
    if depth <= 0:
        if kind < 0.3:
            return Expr("number", name=random.choice(NUMBERS))
        return PI if kind < 0.35 else symbol(random.choice(NAMES))
    if kind < 0.55:
        return apply(random.choice(["add", "sub", "mul", "mul", "div", "pow"]), inner(), inner())
    if kind < 0.63:
        return -inner()
    if kind < 0.78:
        name = random.choice([*FUNCTIONS, *["exp", "abs", "sqrt"] * 4])
        return apply(name, *[inner() for _ in FUNCTIONS[name].domain])
    if kind < 0.85:
        name = random.choice(["f", "u", "w", "R_star"])
        return Expr("call", tuple(inner() for _ in SCOPE.symbols[name].parameters), name)
    op = random.choice(["diff", "diff", "integral", "sum", "product", "limit", "at"])
    if op == "limit":
        return Expr(op, (inner(), variable, inner()), random.choice(["", "left", "right"]))
    bounds = {"diff": 0, "at": 1}.get(op, 2)
    return apply(op, inner(), variable, *[inner() for _ in range(bounds)])


def fingerprint(expr):
    """Its value modulo a prime, with all but + - * / as unrelated random functions."""
    values = [fingerprint(arg) for arg in expr.args]
    match expr.op:
        case "number":
            value = Fraction(expr.name)
            return value.numerator * pow(value.denominator, -1, PRIME) % PRIME
        case "pow" if expr.args[0].name == "10":
            exponent = values[1] if values[1] < PRIME // 2 else values[1] - PRIME
            return pow(10, exponent, PRIME)
        case "add" | "sub":
            return (values[0] + values[1] * (1 if expr.op == "add" else -1)) % PRIME
        case "mul" | "div":
            return values[0] * pow(values[1], 1 if expr.op == "mul" else PRIME - 2, PRIME) % PRIME
        case "neg":
            return -values[0] % PRIME
    return int(hashlib.sha256(repr((expr.op, expr.name, values)).encode()).hexdigest(), 16) % PRIME


formulas = st.builds(formula, st.integers().map(Random), st.integers(1, 5))


@settings(max_examples=400)
@given(formulas)
def test_plain_reads_back_the_same_tree(expr):
    assert parse_expression(to_plain(expr), SCOPE) == expr


@settings(max_examples=800)
@given(formulas)
def test_latex_reads_back_an_equal_formula(expr):
    text = to_latex(Relation(ONE, "<=", expr), SCOPE)
    (link,) = parse_latex(text, SCOPE)
    assert fingerprint(link.right) == fingerprint(expr), text


@settings(max_examples=500)
@given(formulas, st.integers().map(Random))
def test_damaged_text_is_read_or_refused_but_never_crashes(expr, random):
    for write, read in ((to_plain, parse_chain), (to_latex, parse_latex)):
        text = write(Relation(ONE, "=", expr))
        start = random.randrange(len(text))
        patch = random.choice(["", "", *"{}()|^_'!,&d ", r"\\", r"\int", r"\frac", r"\bar", "^{}"])
        text = text[:start] + patch + text[start + random.randrange(4) :]
        try:
            assert read(text, SCOPE)
        except FormulaError as error:
            assert 0 <= error.position <= len(text)


@pytest.mark.parametrize(
    ("plain", "latex"),
    [
        ("-x^2/2", r"-\frac{x^{2}}{2}"),
        ("a - (x + y)*t", "a - (x + y) t"),
        ("2*3^x", r"2 \cdot 3^{x}"),
        ("(-x)^2 + sin(x)^2", r"(-x)^{2} + \sin^{2}(x)"),
        ("b_star^2*c_bar*Delta_z", r"(b^{*})^{2} \bar{c} \Delta z"),
        ("diff(u(x, t), x, 2)", r"\frac{\partial^{2} u(x, t)}{\partial x^{2}}"),
        ("sum(w(k + 1), k, 0, n)", r"\sum_{k = 0}^{n} w_{k + 1}"),
        ("integral(exp(-t), t, 0, oo)", r"\int_{0}^{\infty} e^{-t} \, \mathrm{d}t"),
    ],
)
def test_latex_looks_as_a_person_would_write_it(plain, latex):
    assert to_latex(parse_expression(plain, SCOPE), SCOPE) == latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    random = Random(1)
    body = "\n".join(rf"\[{to_latex(formula(random, 4), SCOPE)}\]" for _ in range(300))
    source = r"\documentclass{article}\usepackage{amsmath}\begin{document}" + body
    (tmp_path / "all.tex").write_text(source + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-1000:]
