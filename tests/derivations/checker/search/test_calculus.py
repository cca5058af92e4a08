"""Estimates and enclosures against known values, without the kernel's closed forms."""

from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

from wearproof.derivations.checker.search.estimates.advisor import Advisor, enclose
from wearproof.derivations.checker.search.estimates.estimator import Estimator, estimate
from wearproof.derivations.checker.trusted.points.compare import Status
from wearproof.derivations.checker.trusted.points.enclose import Encloser
from wearproof.derivations.checker.trusted.points.evaluate import Budget, Evaluator
from wearproof.derivations.formula.balls import Divergent, Inconclusive, is_infinite
from wearproof.derivations.formula.operations import OPERATIONS

KNOWN = [
    "integral(exp(-x^2), x, -oo, oo) = sqrt(pi)",
    "integral(exp(-x^2), x, 20, oo) = sqrt(pi)/2*erfc(20)",
    "integral(exp(-10^8*(x - 10^4)^2), x, 0, oo) = sqrt(pi)/10^4",
    "integral(1/(x^2 - 20*x + 100.01), x, -oo, oo) = 10*pi",
    "integral(1/sqrt(x*(1 - x)), x, 0, 1) = pi",
    "integral(log(x), x, 0, 1) = -1",
    "integral(abs(x - 1), x, 3, 0) = -5/2",
    # Arb's integrator goes wrong on these unless it is told of the branch cut.
    "integral(sqrt(x), x, 1, 4) = 14/3",
    "integral(sqrt(1 - x^2), x, -1, 1) = pi/2",
    "integral(x^(1/3)*log(x), x, 1, 8) = 36*log(2) - 135/16",
    "integral(sin(x)/x, x, 0, oo) = pi/2",
    "sum(1/k^2, k, 1, oo) = pi^2/6",
    "sum((-1)^k/(2*k + 1), k, 0, oo) = pi/4",
    "sum(sin(k)/k, k, 1, oo) = (pi - 1)/2",
    "sum(1/(k^2 + 1), k, -oo, oo) = pi*coth(pi)",
    "sum(2^k, k, -oo, 3) = 16",
    "sum(40^k/Gamma(k + 1), k, 0, oo) = exp(40)",
    "limit((1 + 3/x)^x, x, oo) = exp(3)",
    "limit((exp(x) - 1)/x, x, 0) = 1",
    "limit(x*sin(1/x) + 2, x, 0) = 2",
    "limit(x*exp(x^2)*erfc(x), x, oo) = 1/sqrt(pi)",
    "at(diff(x^x, x, 2), x, 1) = 2",
]
DIVERGENT = [
    "integral(1/x, x, 0, 1)",
    "integral(x^(-0.999), x, 1, oo)",
    "integral(x/(1 + x^2), x, -oo, oo)",
    "integral(sin(x), x, 0, oo)",
    "sum(1/k, k, 1, oo)",
    "sum((-1)^k, k, 0, oo)",
    "sum(1.001^k, k, 0, oo)",
    "limit(abs(x)/x, x, 0)",
    "limit(cos(1/x), x, 0)",
]


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(200):
        yield


def sides(stating, text):
    link = stating(text).links[0]
    return link.left, arb(Evaluator().value(link.right, {}))


@pytest.mark.parametrize("text", KNOWN)
def test_an_estimate_has_thirty_digits(stating, text):
    formula, true = sides(stating, text)
    assert abs(Estimator(112).value(formula, {}) - true) < abs(true) * 1e-30


@pytest.mark.parametrize("text", KNOWN)
def test_an_enclosure_holds_the_true_value(stating, text):
    formula, true = sides(stating, text)
    ball = arb(Encloser(40, advice=Advisor(), exact=False).value(formula, {}))
    assert ball.overlaps(true)
    assert ball.rad() < abs(true) / 50


@pytest.mark.parametrize("text", DIVERGENT)
def test_divergence_is_shown(stating, text):
    formula, _ = sides(stating, f"{text} = 0")
    try:
        shown = is_infinite(Encloser(40, advice=Advisor(), exact=False).value(formula, {}))
    except Divergent:
        shown = True
    assert shown


@pytest.mark.parametrize("text", DIVERGENT)
def test_what_diverges_gets_no_finite_estimate(stating, text):
    formula, _ = sides(stating, f"{text} = 0")
    try:
        settled = Estimator(36).value(formula, {}).rad() < 0.01
        settled &= Estimator(36).value(formula, {}).is_finite()
    except (Divergent, Inconclusive):
        settled = False
    assert not settled


def test_a_long_sum_is_enclosed(stating):
    formula, true = sides(stating, "sum(k, k, 1, 10^30) = 10^30*(10^30 + 1)/2")
    ball = Evaluator().value(formula, {})
    assert ball.contains(true) and ball.rad() < true / 2


def test_a_remembered_estimate_costs_the_same(stating):
    formula, _ = sides(stating, "integral(exp(-x^6), x, 0, 2) = 0")
    first, second = Budget(10**6), Budget(10**6)
    values = [Estimator(40, budget).value(formula, {}) for budget in (first, second)]
    assert values[0] is values[1] and first.left == second.left
    with pytest.raises(Inconclusive):
        Estimator(40, Budget(100)).value(formula, {})


def test_enclose_raises_the_precision_past_cancellation(stating):
    formula, true = sides(stating, "(exp(x) - 1)/x = 1")
    ball = enclose(formula, {"x": Fraction(1, 10**80)})
    assert abs(ball - true) < 1e-30


@pytest.mark.parametrize("text", ["oo - oo", "oo/oo", "0*oo"])
def test_an_indeterminate_form_equals_nothing(stating, text):
    for other in ("1", "oo", text):
        relation = stating(f"{text} = {other}").links[0]
        assert estimate(relation, {}).status in (Status.UNKNOWN, Status.UNDEFINED)


@pytest.mark.parametrize("count", [0, 1, 2, 3, 4, 7, 100])
def test_a_power_of_a_ball_centred_on_zero(count):
    power = OPERATIONS["pow"].enclose(arb(0, 2), fmpq(count))
    assert all(power.contains(x**count) for x in (-2, 0, 2))
    assert abs(power) < 2 ** (count + 1)
