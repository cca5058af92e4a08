import re

import pytest

from wearproof.derivations.checker.export.printer import term
from wearproof.derivations.checker.export.statement import Unsupported, coq_names, state
from wearproof.derivations.formula.expression import ZERO, number, symbol

x, y, z = map(symbol, "xyz")


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        (x - (y - z), "x - (y - z)"),
        (x / (y * z), "x / (y * z)"),
        (x / y * z, "x / y * z"),
        (-(number(3) ** 2), "-(3 ^ 2)"),
        (number(-3) ** 2, "(-3) ^ 2"),
        ((x**2) ** 3, "(x ^ 2) ^ 3"),
        (x - -y, "x - (-y)"),
        (-ZERO, "- (0)"),
    ],
)
def test_brackets(expr, text):
    assert term(expr) == text


@pytest.mark.parametrize(
    ("says", "given", "text"),
    [
        ("x/a < y", ["y > x"], "forall (a x y : R), a > 0 -> y > x -> a <> 0 /\\ x / a < y"),
        ("x = 0.25", ["log(x) < 0"], "forall (x : R), x > 0 -> ln x < 0 -> x = 1 / 4"),
        ("n >= 1", [], "forall (n : R), n > 0 -> is_integer n -> n >= 1"),
        ("x^-2 = y^x", [], "forall (x y : R), x <> 0 /\\ y > 0 /\\ 1 / x ^ 2 = Rpower y x"),
        ("x < 1", ["x^y < 1"], "forall (x y : R), has_power x y -> power x y < 1 -> x < 1"),
        (
            "diff(sqrt(x), x) = y",
            [],
            "forall (x y : R), exists (slope1 : R), locally x (fun x' : R => x' >= 0) /\\ "
            "is_derive (fun x' : R => sqrt x') x slope1 /\\ slope1 = y",
        ),
        (
            "integral(1/x, x, 1, oo) = 1",
            [],
            "exists (area1 : R), (forall x' : R, between (Finite 1) p_infty x' -> x' <> 0) /\\ "
            "is_RInt_gen (fun x' : R => 1 / x') (at_right 1) (Rbar_locally p_infty) area1 /\\ "
            "area1 = 1",
        ),
    ],
)
def test_a_statement_asserts_what_its_parts_need(stating, says, given, text):
    assert flat(state(stating(says, *given)).text) == text


def test_the_manual_shows_a_real_statement(stating, repository):
    says = "diff(sqrt(a*t), t) = a/(2*sqrt(a*t))"
    page = (repository / "docs" / "replay.md").read_text("utf-8")
    assert says in page
    assert state(stating(says)).text in page


def test_a_point_is_not_captured_by_the_variable(stating):
    text = state(stating("at(diff(x*y, x), y, x) = x")).text
    assert "is_derive (fun x' : R => x' * x) x slope1" in text


def test_a_limit_comes_from_both_sides(stating):
    text = state(stating("limit(sign(x), x, 0) = 1")).text
    assert "(at_right 0) (locally limit1)" in text
    assert "(at_left 0) (locally limit1)" in text


@pytest.mark.parametrize("says", ["Gamma(a) > 0", "sum(k, k, 1, n) > 0", "x < oo", "x^5000 >= 0"])
def test_what_has_no_counterpart_is_refused(stating, says):
    with pytest.raises(Unsupported):
        state(stating(says))


def test_names_are_distinct_and_mean_nothing_to_coq():
    odd = ["R", "R_", "exp", "PI", "Phi_inv", "Qed", "fun", "m_infty", "fact1", "slope1", "ü", "é"]
    names = coq_names([*odd, "x. Admitted. (*", "x'", "sigma_a", "T_1"])
    assert len(set(names.values())) == len(names)
    assert (names.pop("sigma_a"), names.pop("T_1")) == ("sigma_a", "T_1")
    assert all(re.fullmatch(r"[A-Za-z]\w*_", name, re.ASCII) for name in names.values())
