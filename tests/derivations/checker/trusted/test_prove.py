"""Proofs alone, without the numeric check that stands behind them in `decide`."""

from pathlib import Path

import pytest

from wearproof.derivations.checker.decide import closed_form
from wearproof.derivations.checker.search.proofs.planner import ProofSearch
from wearproof.derivations.checker.trusted.check import prove
from wearproof.derivations.checker.trusted.proof import Statement
from wearproof.derivations.checker.trusted.rules import RULES
from wearproof.derivations.formula.read.plain import parse_chain, parse_expression, parse_scope
from wearproof.derivations.formula.write.plain import to_plain

SCOPE = parse_scope(
    dict.fromkeys(("x", "y", "z", "f(x)", "g(x)", "F(t)", "h(t)", "q(t)", "w(t)"), "real")
    | dict.fromkeys((*"abcst", "R(t)"), "positive")
    | dict.fromkeys("kmn", "positive integer")
    | {"p": "(0, 1)", "j": "[0, oo) integer", "v": "nonnegative"},
    {"u(x, t)": "exp(-(x - b*t)^2/(2*a*t))/sqrt(2*pi*a*t)"},
)


def lines(name):
    text = Path(__file__).with_name(name).read_text("utf-8")
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def relations(line):
    return [SCOPE.expand_relation(*parse_chain(part, SCOPE)) for part in line.split(";")]


def proof_of(line, hints=()):
    goal, *given = relations(line)
    search = ProofSearch(tuple(parse_expression(hint, SCOPE) for hint in hints))
    return prove(Statement(goal, tuple(given), SCOPE), search)


@pytest.mark.parametrize("line", lines("true.txt"))
def test_proves(line):
    proof = proof_of(line)
    assert proof is not None
    assert proof.conditions == ()
    assert set(proof.rules) <= set(RULES)


@pytest.mark.parametrize("line", lines("false.txt"))
def test_does_not_prove(line):
    assert proof_of(line) is None


@pytest.mark.parametrize(
    ("line", "conditions"),
    [
        ("(x - y)/(x - y) = 1", ["x - y != 0"]),
        ("sqrt(x)^2 = x", ["x >= 0"]),
        ("exp(log(x)) = x", ["x > 0"]),
        ("0*log(x) = 0", ["x > 0"]),
        ("tan(x)*cos(x) = sin(x)", ["cos(x) != 0"]),
        ("diff(abs(x), x) = sign(x)", ["x != 0"]),
        ("diff(abs(x - 2*y), x) = sign(x - 2*y)", ["x - 2*y != 0"]),
    ],
)
def test_lists_what_a_side_needs_to_be_defined(line, conditions):
    assert list(map(to_plain, proof_of(line).conditions)) == conditions


def test_an_integrand_must_be_defined_as_written():
    line = "integral(diff(log(x), x)*exp(x^3), x, -2, -1) = integral(exp(x^3)/x, x, -2, -1)"
    assert len(proof_of(line).conditions) == 1


def test_a_wrong_antiderivative_is_not_trusted():
    assert proof_of("integral(exp(x^2), x, 0, 1) = exp(1) - 1", ["exp(x^2)"]) is None


def test_an_antiderivative_that_jumps_is_not_trusted():
    jumping = "2/sqrt(3)*atan(tan(x/2)/sqrt(3))"
    assert proof_of("integral(1/(2 + cos(x)), x, 0, 2*pi) = 0", [jumping]) is None


@pytest.mark.parametrize(
    ("given", "expected"),
    [("a < 0", True), ("x > y; y > x", True), ("x^2 < 0", True), ("x >= y; y >= x", False)],
)
def test_tells_what_nothing_satisfies(given, expected):
    assert bool(proof_of(f"0 = 1; {given}")) is expected


def test_a_divergent_integral_has_no_finite_closed_form():
    def value(text):
        found = closed_form(parse_expression(text, SCOPE), [], SCOPE)
        return found and to_plain(found)

    assert value("integral(1/t, t, 1, oo)") == "oo"
    assert value("integral(1/x, x, -1, 1)") is None
