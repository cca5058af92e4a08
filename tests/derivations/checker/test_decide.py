"""What each verdict needs."""

import pytest

from wearproof.derivations.checker import decide as deciding
from wearproof.derivations.checker.decide import decide
from wearproof.derivations.checker.outcome import Verdict
from wearproof.derivations.checker.trusted.points import enclose
from wearproof.derivations.checker.trusted.proof import Proof, Step
from wearproof.derivations.checker.trusted.rules import RULES
from wearproof.derivations.errors import InputError
from wearproof.derivations.formula.expression import number
from wearproof.derivations.formula.write.plain import to_plain


def point(outcome):
    return {name: to_plain(value) for name, value in outcome.witness.point.items()}


@pytest.fixture
def credulous_kernel(monkeypatch):
    monkeypatch.setattr(deciding, "prove", lambda claim, _: Proof(Step("algebra", claim.subject)))


@pytest.fixture
def no_kernel(monkeypatch):
    monkeypatch.setattr(deciding, "prove", lambda *_: None)


def test_a_proof_comes_with_confirmed_points(stating):
    outcome = decide(stating("(x + y)^2 = x^2 + 2*x*y + y^2"))
    assert outcome.verdict is Verdict.PROVED
    assert outcome.rules and outcome.samples > 1


@pytest.mark.parametrize(
    "says",
    [
        "(x + y)^2 = x^2 + y^2",
        "sqrt(x^2) = x",
        "diff(sin(x), x) = -cos(x)",
        "integral(exp(-a*t), t, 0, oo) = a",
        "integral(Phi_inv(p)^2, p, 0, 1) = 2",
        "limit(sin(a*x)/x, x, 0) = 1",
    ],
)
def test_a_wrong_proof_is_caught(stating, credulous_kernel, says):
    assert decide(stating(says)).verdict in (Verdict.REFUTED, Verdict.UNDECIDED)


def test_a_proof_stands_where_no_point_can_be_evaluated(stating):
    outcome = decide(stating("sin(exp(exp(exp(a + 20))))^2 + cos(exp(exp(exp(a + 20))))^2 = 1"))
    assert (outcome.verdict, outcome.samples) == (Verdict.PROVED, 0)
    assert "No point could be evaluated" in outcome.method


def test_a_wrong_exact_value_refutes_nothing(stating, no_kernel, monkeypatch):
    monkeypatch.setattr(enclose, "_closed_form", lambda *_: number(7))
    assert decide(stating("integral(exp(-t), t, 0, oo) = 1")).verdict is Verdict.SUPPORTED


def test_agreement_alone_is_never_a_proof(stating, no_kernel):
    outcome = decide(stating("sin(x)^2 + cos(x)^2 = 1"))
    assert outcome.verdict is Verdict.SUPPORTED
    assert "30 digits" in outcome.method and outcome.samples > 100


def test_without_the_hunt_nothing_is_supported(stating, no_kernel):
    assert decide(stating("exp(x) > 0"), thorough=False).verdict is Verdict.UNDECIDED


@pytest.mark.parametrize(
    ("says", "where", "left", "right"),
    [
        ("(x + y)^2 = x^2 + y^2", {"x": "1", "y": "1"}, "4", "2"),
        ("abs(x) = x", {"x": "-1"}, "1", "-1"),
        ("x = x + 10^(-30)", {"x": "1"}, "1", "1.000000000000000000000000000001"),
        ("integral(1/t, t, 0, 1) = 79", {}, "oo", "79"),
        ("integral(1/x, x, -1, 1) = 0", {}, "divergent", "0"),
        ("limit(sin(x), x, oo) = 0", {}, "divergent", "0"),
        ("(x^2 - 2)^2 > 0", {"x": "sqrt(2)"}, "0", "0"),
    ],
)
def test_witnesses_are_round_and_show_both_sides(stating, says, where, left, right):
    outcome = decide(stating(says))
    assert (outcome.witness.left, outcome.witness.right) == (left, right)
    assert {name: text.replace("-sqrt", "sqrt") for name, text in point(outcome).items()} == where
    assert set(outcome.rules) <= RULES.keys()


def test_a_witness_satisfies_given(stating):
    outcome = decide(stating("x < 7", "6.99 < x < 7.01"))
    assert 7 <= float(point(outcome)["x"]) < 7.01


def test_a_witness_without_a_formula_says_that_it_is_rounded(stating):
    outcome = decide(stating("x < 0.7", "cos(x) = x"))
    assert point(outcome)["x"].startswith("0.73908513321516064")
    assert "rounded" in outcome.method and "bracketed-root" in outcome.rules


def test_a_witness_writes_out_an_arbitrary_function(stating):
    assert "f(x)" in decide(stating("f(2*x) = 2*f(x)")).witness.point


def test_a_chain_names_its_first_wrong_link(stating):
    outcome = decide(stating("2*x = x + x = 3*x = 4*x"))
    assert (outcome.verdict, outcome.link) == (Verdict.REFUTED, 1)


def test_a_chain_is_as_strong_as_its_weakest_link(stating):
    outcome = decide(stating("4*atan(1/5) = 4*atan(0.2) = pi/4 + atan(1/239)"))
    assert (outcome.verdict, outcome.link) == (Verdict.SUPPORTED, 1)


@pytest.mark.parametrize("given", [("x > 1", "x < 0"), ("t < 0",), ("x^2 < 0",), ("1 = 2",)])
def test_an_impossible_given_is_bad_input(stating, given):
    with pytest.raises(InputError, match="satisfies `given`"):
        decide(stating("x = t", *given))


def test_a_given_that_is_not_shown_possible_proves_nothing(stating):
    try:
        assert decide(stating("1 = 2", "cos(x) + cos(2*x) < -1.2")).verdict is Verdict.UNDECIDED
    except InputError as error:
        assert "satisfies `given`" in str(error)


def test_a_thin_undefined_set_is_a_condition(stating):
    outcome = decide(stating("(x^2 - 1)/(x - 1) = x + 1"))
    assert outcome.verdict is Verdict.PROVED
    assert [to_plain(condition) for condition in outcome.conditions] == ["x - 1 != 0"]


def test_the_hunt_lists_a_thin_undefined_set_too(stating, no_kernel):
    outcome = decide(stating("(x^2 - 1)/(x - 1) = x + 1"))
    assert outcome.verdict is Verdict.SUPPORTED
    assert [to_plain(condition) for condition in outcome.conditions] == ["x - 1 != 0"]


def test_a_thick_undefined_set_is_no_proof(stating):
    outcome = decide(stating("sqrt(x)^2 = x"))
    assert outcome.verdict is Verdict.UNDECIDED
    assert "undefined at `x = -1`" in outcome.method and "`x >= 0`" in outcome.method


def test_no_exception_escapes(stating, monkeypatch):
    monkeypatch.setattr(deciding, "prove", lambda *_: 1 / 0)
    outcome = decide(stating("x = x"))
    assert outcome.verdict is Verdict.UNDECIDED
    assert "ZeroDivisionError" in outcome.method


def test_an_outcome_does_not_depend_on_what_came_before(stating, no_kernel):
    claim = stating("integral(exp(-t), t, 0, 1) = 1 - exp(-1)")
    assert decide(claim) == decide(claim)


def test_a_function_with_whole_values_is_refuted_but_never_supported(stating):
    assert decide(stating("count(k) = count(0)")).verdict is Verdict.REFUTED
    assert decide(stating("count(k + 1) >= count(k)")).verdict is Verdict.UNDECIDED


def test_a_given_that_is_meant_as_a_definition_refutes_nothing(stating):
    outcome = decide(stating("diff(y, x) = 2*x", "y = x^2"))
    assert outcome.verdict is Verdict.UNDECIDED
    assert "Define the function" in outcome.method


@pytest.mark.parametrize("says", ["diff(y, x) = 2*x", "integral(y, x, 0, 1) = 1/3"])
def test_given_does_not_define_a_function(stating, says):
    outcome = decide(stating(says, "y = x^2"))
    assert outcome.verdict is Verdict.UNDECIDED
    assert "Define the function" in outcome.method


@pytest.mark.parametrize(
    ("says", "verdict"),
    [
        ("diff(x*abs(x), x) > 0", Verdict.REFUTED),  # the slope at 0 is 0
        ("diff(x*abs(x), x) >= 0", Verdict.PROVED),
        ("diff(1/x, x) < 0", Verdict.PROVED),
    ],
)
def test_a_strict_inequality_is_not_carried_over_a_kink(stating, says, verdict):
    assert decide(stating(says)).verdict is verdict


def test_sampling_does_not_rule_out_an_integer_root(stating):
    assert decide(stating("n*(n + 6) != 1000003*1000009")).verdict is not Verdict.SUPPORTED


def test_a_rough_estimate_does_not_overturn_a_proof(stating):
    gompertz = "integral(exp(-a/b*(exp(b*t) - 1))*a*exp(b*t), t, 0, oo) = 1"
    assert decide(stating(gompertz)).verdict is Verdict.PROVED


def test_a_divisor_that_is_exactly_zero_becomes_a_condition(stating):
    outcome = decide(stating("(a - b)/(log(a) - log(b)) <= (a + b)/2"))
    assert outcome.verdict in (Verdict.SUPPORTED, Verdict.PROVED)
    assert "log(a) - log(b) != 0" in map(to_plain, outcome.conditions)
