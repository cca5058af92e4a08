from fractions import Fraction

import pytest

from wearproof.derivations.checker.decide import decide_rounded
from wearproof.derivations.checker.trusted.points.rounding import rounding_interval
from wearproof.derivations.documents.rounding import check_rounded
from wearproof.derivations.errors import InputError
from wearproof.derivations.formula.claim import Claim
from wearproof.derivations.formula.read.plain import parse_chain, parse_scope

SCOPE = parse_scope({"x": "real", "y": "real", "n": "integer", "p": "[0, 1]", "f(x)": "real"})


def recomputed(text, **inputs):
    claim = Claim(SCOPE, parse_chain(text, SCOPE))
    check_rounded(claim, inputs)
    return decide_rounded((claim, inputs))


@pytest.mark.parametrize(
    ("printed", "low", "high"),
    [("0.042", "0.0415", "0.0425"), ("-3.0", "-3.05", "-2.95"), ("1.2e3", "1150", "1250")],
)
def test_a_printed_number_stands_for_an_interval(printed, low, high):
    assert rounding_interval(printed) == (Fraction(low), Fraction(high))


@pytest.mark.parametrize(
    ("text", "inputs", "agreement"),
    [
        ("pi = 3.14", {}, "reproduced"),
        ("pi = 3.140", {}, "contradicted"),
        ("x*y = 6.25", {"x": "2.0", "y": "3.0"}, "reproduced"),  # at most 2.05 × 3.05 = 6.2525
        ("x*y = 6.26", {"x": "2.0", "y": "3.0"}, "contradicted"),
        ("x*y = 6.25", {"x": "2.00", "y": "3.00"}, "contradicted"),
        ("x^2 = 4.123456", {"x": "2.0"}, "reproduced"),
        ("n/3 = 0.70", {"n": "2"}, "contradicted"),
        ("x - x = 0.01", {"x": "1.0"}, "contradicted"),
        ("p = 1.04", {"p": "1.0"}, "contradicted"),
        ("x = 2800", {"x": "2813"}, "undecided"),
        ("x = 2800", {"x": "2913"}, "contradicted"),
        ("x = 28e2", {"x": "2813"}, "reproduced"),
        ("x = 2800e0", {"x": "2813"}, "contradicted"),
        ("log(x) = 1", {"x": "-1"}, "undecided"),
        ("(sqrt(2) - sqrt(2))^3 + pi = 3.14", {}, "reproduced"),
        ("(sqrt(2) - sqrt(2))^4 + pi = 3.15", {}, "contradicted"),
    ],
)
def test_agreement(text, inputs, agreement):
    assert recomputed(text, **inputs).agreement == agreement


@pytest.mark.parametrize("text", ["x*(2.06 - x) = 1.06090", "1/(x - 1.02) = 1000"])
def test_a_value_reached_only_between_the_corners_is_not_contradicted(text):
    assert recomputed(text, x="1.0").agreement != "contradicted"


def test_the_range_and_the_witness():
    found = recomputed("x*y = 7", x="2.0", y="3.0")
    assert (found.low, found.value, found.high) == pytest.approx((1.95 * 2.95, 6, 2.05 * 3.05))
    assert (found.outcome.witness.left, found.outcome.witness.right) == ("6", "7")


@pytest.mark.parametrize(
    ("text", "inputs", "cause"),
    [
        ("p = 1.2", {"p": "1.2"}, "outside its domain"),
        ("n = 1.5", {"n": "1.5"}, "outside its domain"),
        ("f(x) = 1", {"x": "1"}, "arbitrary function"),
    ],
)
def test_what_cannot_be_recomputed_is_refused(text, inputs, cause):
    with pytest.raises(InputError, match=cause):
        recomputed(text, **inputs)
