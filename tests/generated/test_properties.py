"""What must hold between the functions, on thousands of seeded points of the promised range."""

from random import Random

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wearproof.codegen.accuracy.catalog import draw, references
from wearproof.codegen.accuracy.contract import ALLOWED_UNITS, UNIT
from wearproof.codegen.accuracy.references.wiener import timed

both_laws = pytest.mark.parametrize("law", ["wiener", "first_passage"])
ALLOWED = ALLOWED_UNITS * UNIT


def points(name, count=3000):
    return np.array(draw(references()[name], count)).T


TIME, *PARAMETERS = np.array([[*timed(Random(seed)).values()] for seed in range(3000)]).T
CHANCE = points("wiener.life")[0]


def assert_bracketed(value, function, arguments):
    """`value` is what `function` gives, to within the contract, for its first argument."""
    first, *rest = arguments
    ends = [function(first * (1 + side * 4 * ALLOWED), *rest) for side in (-1, 1)]
    slack = 2 * ALLOWED * abs(value) + 1e-307
    inside = (np.minimum(*ends) - slack <= value) & (value <= np.maximum(*ends) + slack)
    assert inside.all(), np.transpose(arguments)[~inside][0].tolist()


@both_laws
def test_reliability_and_risk_add_to_one(run, law):
    total = sum(
        run(f"{law}.{side}", TIME, *PARAMETERS) for side in ("reliability", "unreliability")
    )
    assert_allclose(total, 1, rtol=4 * UNIT)


@both_laws
@pytest.mark.parametrize("side", ["reliability", "unreliability"])
def test_the_logarithms_agree(run, law, side):
    value = run(f"{law}.{side}", TIME, *PARAMETERS)
    logarithm = run(f"{law}.log_{side}", TIME, *PARAMETERS)
    assert np.all(logarithm <= 0)
    assert_allclose(np.exp(logarithm), value, rtol=1e-11, atol=1e-300)


@both_laws
def test_hazard_is_density_over_reliability(run, law):
    hazard, density, reliability = (
        run(f"{law}.{name}", TIME, *PARAMETERS)
        for name in ("hazard", "lifetime_density", "reliability")
    )
    normal = (density > 1e-280) & (reliability > 1e-280)
    assert_allclose((hazard * reliability)[normal], density[normal], rtol=1e-11)


@both_laws
def test_monotonic(run, law):
    drift, diffusion, limit = parameters = np.array(PARAMETERS)[:, :40]
    for spread in (1, np.minimum(1, np.sqrt(diffusion / (drift * limit)))):
        times = limit / drift * np.exp(np.c_[np.linspace(-13.8, 13.8, 100)] * spread)
        assert np.all(np.diff(run(f"{law}.reliability", times, *parameters), axis=0) <= 0)
        assert np.all(np.diff(run(f"{law}.unreliability", times, *parameters), axis=0) >= 0)
    risks = np.c_[[*np.logspace(-300, -1, 50), *np.linspace(0.2, 0.999, 50)]]
    lives = run(f"{law}.life_at_risk", risks, *parameters)
    assert np.all(np.diff(lives, axis=0) >= -ALLOWED * lives[1:])


def test_the_papers_risk_is_the_smaller(run):
    papers, true = (
        run(f"{law}.log_unreliability", TIME, *PARAMETERS) for law in ("wiener", "first_passage")
    )
    assert np.all(papers <= true * (1 - 1e-12) + 1e-300)


@both_laws
@pytest.mark.parametrize(
    ("life", "side"), [("life", "reliability"), ("life_at_risk", "unreliability")]
)
def test_life_inverts_reliability(run, law, life, side):
    time = run(f"{law}.{life}", CHANCE, *PARAMETERS)
    assert_bracketed(CHANCE, lambda *x: run(f"{law}.{side}", *x), [time, *PARAMETERS])


@both_laws
@pytest.mark.parametrize(
    ("function", "power"),
    [("reliability", 0), ("log_unreliability", 0), ("lifetime_density", -1), ("hazard", -1)],
)
def test_a_change_of_units(run, law, function, power):
    # Powers of 4 leave the inputs and their square roots exact.
    second, metre = 4.0**6, 4.0**-5
    drift, diffusion, limit = PARAMETERS
    changed = drift * metre / second, diffusion * metre**2 / second, limit * metre
    before = run(f"{law}.{function}", TIME, *PARAMETERS)
    after = run(f"{law}.{function}", TIME * second, *changed)
    assert_allclose(after / second**power, before, rtol=1e-12, atol=1e-290)


@both_laws
def test_life_in_hours_and_millimetres(run, law):
    hour, millimetre = 730.5, 25.4
    drift, diffusion, limit = PARAMETERS
    changed = drift * millimetre / hour, diffusion * millimetre**2 / hour, limit * millimetre
    expected = run(f"{law}.life", CHANCE, *PARAMETERS) * hour
    assert_allclose(run(f"{law}.life", CHANCE, *changed), expected, rtol=4 * ALLOWED)


def test_a_falling_parameter_mirrors_a_rising_one(run):
    chance, mean0, rate, sd0, sd_rate, limit = points("tolerance.first_inspection")
    rising = run("tolerance.first_inspection", chance, mean0, rate, sd0, sd_rate, limit)
    falling = run("tolerance.first_inspection", chance, -mean0, -rate, sd0, sd_rate, -limit)
    assert_allclose(falling, rising, rtol=ALLOWED)


def test_the_alert_level_leads_back_to_its_interval(run):
    interval, *rest = points("tolerance.alert_level")
    mean0, limit = rest[1], rest[-1]
    level, margin = (
        run(f"tolerance.{name}", interval, *rest) for name in ("alert_level", "margin")
    )
    assert np.all(abs(level + margin - limit) <= 1e-9 * (abs(level) + abs(limit) + abs(mean0)))
    # Where the level keeps enough digits of the margin, and still depends on the interval.
    moving = abs(run("tolerance.margin", 2 * interval, *rest)) > 1.01 * abs(margin)
    clear = moving & (margin * np.sign(limit - mean0) > 1e-6 * (abs(limit) + abs(mean0)))
    assert clear.mean() > 0.2
    assert_allclose(run("tolerance.next_interval", level, *rest)[clear], interval[clear], rtol=1e-6)
