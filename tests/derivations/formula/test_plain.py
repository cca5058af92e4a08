import pytest

from wearproof.derivations.errors import InputError
from wearproof.derivations.formula.expression import symbol
from wearproof.derivations.formula.read import limits
from wearproof.derivations.formula.read.errors import FormulaError
from wearproof.derivations.formula.read.plain import (
    parse_chain,
    parse_domain,
    parse_expression,
    parse_scope,
)
from wearproof.derivations.formula.write.plain import domain_to_plain

NAMES = ["a", "b", "x", "sigma_1", "mu", "Delta_t", "x_bar", "u(x)"]
SCOPE = parse_scope({**dict.fromkeys(NAMES, "real"), "p": "(0.0, 1)"}, {"h": "2*x"})


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("-x^2 = 2^3^2", "-(x^2) = 2^(3^2)"),
        ("a/b*x = a**-b", "(a/b)*x = a^(-b)"),
        ("a − b×x·2 ≤ σ₁²\u00a0+ µ ≠ Δt", "a - b*x*2 <= sigma_1^2 + mu != Delta_t"),
        ("√2*π == Φ⁻¹(p) + x⁻¹ + x̄ < ∞", "sqrt(2)*pi = Phi_inv(p) + x^-1 + x_bar < oo"),
        ("max(a, b, x) = ln(x) + arctan(x)", "max(max(a, b), x) = log(x) + atan(x)"),
        ("factorial(x) = log10(x)", "Gamma(x + 1) = log(x)/log(10)"),
        ("binomial(a, b) = 1", "Gamma(a + 1)/(Gamma(b + 1)*Gamma(a - b + 1)) = 1"),
        ("diff(u, x, 2) = 0", "diff(diff(u(x), x), x) = 0"),
        ("limit(p, p, 0) = limit(p, p, 1)", "limit_right(p, p, 0) = limit_left(p, p, 1)"),
    ],
)
def test_equivalent_spellings(text, same):
    assert parse_chain(text, SCOPE) == parse_chain(same, SCOPE)


@pytest.mark.parametrize("name", ["gamma", "lambda", "E", "N", "Q", "pi", "Gamma", "sum", "e"])
def test_a_declared_name_beats_a_built_in(name):
    assert parse_expression(name, parse_scope({name: "real"})) == symbol(name)


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("x = ▸sigma1", "did you mean `sigma_1`"),
        ("x = ▸X", "did you mean `x`"),
        ("x = ▸ab", "did you mean `a*b`"),
        ("x = ▸e^x", "`exp(1)`"),
        ("x = ▸E", "`exp(1)`"),
        ("x = ▸gamma(x)", "did you mean `Gamma`"),
        ("x = ▸a(b + 1)", "not a function"),
        ("x = 2▸x", "operator is missing"),
        ("x = ▸sin(a, b)", "takes 1 argument, not 2"),
        ("x = ▸min(a)", "takes 2 arguments"),
        ("x = ▸u(a, b)", "takes 1 argument"),
        ("x = ▸integral(x, x)", "takes 4 arguments"),
        ("x = sum(x, ▸2, 0, 1)", "must be its variable"),
        ("x = diff(x, ▸y)", "not declared"),
        ("x = diff(x, ▸h)", "defined name"),
        ("x = diff(x, x, ▸a)", "whole number"),
        ("x = sum(k, k, 0, ▸k)", "not declared"),
        ("x = ▸(a + b", "never closed"),
        ("x = a▸)", "never opened"),
        ("x = ▸|a|", "abs(x)"),
        ("x = 0▸,5", "decimals take a point"),
        ("x = ▸__import__(a)", "unexpected"),
        ("x + 1▸", "states nothing"),
        ("x =▸", "ends too soon"),
        ("x = ▸1e999999999", "limit"),
    ],
)
def test_refusal(marked, cause):
    with pytest.raises(FormulaError) as caught:
        parse_chain(marked.replace("▸", ""), SCOPE)
    assert cause in caught.value.cause
    assert caught.value.position == marked.index("▸")


def test_the_caret_stands_under_the_place_in_a_long_formula():
    with pytest.raises(FormulaError) as caught:
        parse_chain("x + " * 50 + "q = " + "x + " * 50 + "x", SCOPE)
    _, line, caret = str(caught.value).splitlines()
    assert line[caret.index("^")] == "q"
    assert len(line) < 100


@pytest.mark.parametrize(
    "text", ["real", "nonzero integer", "positive integer", "integer", "(0, 1]", "[-pi/2, oo)"]
)
def test_domains_read_back(text):
    assert domain_to_plain(parse_domain(text)) == text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("postive", "did you mean `positive`"),
        ("", "unknown domain"),
        ("(1, 0)", "empty"),
        ("[1, 1)", "empty"),
        ("(0, 1) integer", "empty"),
        ("(0, a)", "`given`"),
    ],
)
def test_bad_domain(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_domain(text)


@pytest.mark.parametrize(
    ("symbols", "define", "cause"),
    [
        ({}, {"f": "g + 1", "g": "2*f"}, "circular definition: f -> g -> f"),
        ({}, {"f(x)": "f(x - 1)"}, "circular"),
        ({"σ": "real", "sigma": "real"}, {}, "already declared"),
        ({"f": "real"}, {"f": "1"}, "already declared"),
        ({"2x": "real"}, {}, "a name is"),
        ({}, {"f(x, x)": "x"}, "repeated"),
        ({}, {"f": "1 = 1"}, "without a relation"),
    ],
)
def test_bad_tables(symbols, define, cause):
    with pytest.raises(InputError, match=cause):
        parse_scope(symbols, define)


DOUBLING = {"f0(x)": "x*x"} | {f"f{i + 1}(x)": f"f{i}(x) + f{i}(x)" for i in range(40)}


@pytest.mark.parametrize(
    ("text", "define"),
    [
        ("9^9^9^9", {}),
        ("x^(10^10)", {}),
        ("factorial(10^9)", {}),
        ("exp(exp(exp(100)))", {}),
        ("f(f(f(9)))", {"f(x)": "9^x"}),
        ("f40(x)", DOUBLING),
        ("g0", {f"g{i}": f"g{i + 1}" for i in range(2000)} | {"g2000": "1"}),
        ("(" * 9000 + "x" + ")" * 9000, {}),
        ("-" * 9000 + "x", {}),
        ("x+" * 9000 + "x", {}),
        ("1" * 30_000, {}),
    ],
    ids=lambda value: str(value)[:12],
)
def test_past_a_limit(text, define):
    scope = parse_scope({"x": "real"}, define)
    with pytest.raises(InputError, match="limit"):
        limits.measure(parse_expression(text, scope), scope)


@pytest.mark.parametrize(
    "text", ["10^-400", "factorial(1000)", "exp(-10^6)", "1/0", "(-1)^0.5", "x+" * 400 + "x"]
)
def test_within_the_limits(text):
    assert limits.measure(parse_expression(text, SCOPE), SCOPE).nodes < 1000
