"""Suggestions for wrong claims."""

import pytest

from wearproof.derivations.checker.decide import decide
from wearproof.derivations.checker.mend import suggest
from wearproof.derivations.checker.outcome import Verdict
from wearproof.derivations.formula.write.plain import chain_to_plain


def suggestions(claim):
    found = suggest(claim, decide(claim))
    assert all(decide(each.claim).verdict is Verdict.PROVED for each in found)
    return {each.kind: each for each in found}


@pytest.mark.parametrize(
    ("wrong", "kind", "right"),
    [
        ("(x - y)^2 = x^2 + 2*x*y + y^2", "sign", "(x - y)^2 = x^2 - 2*x*y + y^2"),
        ("diff(x^7, x) = 5*x^6", "factor", "diff(x^7, x) = 7*x^6"),
        ("diff(x^4, x) = 4*x^2", "exponent", "diff(x^4, x) = 4*x^3"),
        ("exp(a)*exp(b) = exp(a + a)", "symbol", "exp(a)*exp(b) = exp(b + a)"),
        ("sqrt(x^2) = x", "term", "sqrt(x^2) = abs(x)"),
        ("integral(exp(-t), t, 1, oo) = 1", "bound", "integral(exp(-t), t, 0, oo) = 1"),
        ("x^2 + y^2 > 2*x*y", "relation", "x^2 + y^2 >= 2*x*y"),
        ("x + x = 3*x = x*2", "factor", "x + x = 2*x = x*2"),
    ],
)
def test_a_single_edit_is_found(stating, wrong, kind, right):
    assert chain_to_plain(suggestions(stating(wrong))[kind].claim.links) == right


@pytest.mark.parametrize(
    ("says", "condition"),
    [
        ("sqrt((z - b*t)^2) = z - b*t", "assume `z >= b*t`"),
        ("sqrt(x)^2 = x", "assume `x >= 0`"),
        ("integral(t^(-a), t, 1, oo) = 1/(a - 1)", "assume `a > 1`"),
        ("(a + b)/2 > sqrt(a*b)", "assume `a != b`"),
    ],
)
def test_a_further_condition_is_named(stating, says, condition):
    assert suggestions(stating(says))["condition"].description == condition


@pytest.mark.parametrize(
    "says", ["x + x = 2*x", "x^1000 = x", "integral(1/t, t, 0, 1) = 1", "exp(x) = 7*sin(y) + 3"]
)
def test_nothing_idle_is_suggested(stating, says):
    assert suggestions(stating(says)).keys() <= {"condition"}
