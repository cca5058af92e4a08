"""How the findings move with what we assume, against SciPy's laws and plain arithmetic."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from wearproof.derivations.audit.records import Assumed, Effect, Kind
from wearproof.derivations.audit.sensitivity import Study, evenly, mildest

X = Assumed("x", "x", 2, evenly(0, 8, 4), "", "x = {}")
Y = Assumed("y", "y", 1, (1, 3), "", "y = {}")
TABLE = np.array(
    [[0.915, -62e-6, 0.02, 12e-6], [214.9, -33e-4, 3.53, 59e-5], [51.73, 0.0397, 18.5, 12e-4]]
)
TEXT = np.array([[0.942, -65e-6, 0.024, 15e-6], [215.6, -31e-4, 3.43, 54e-5]])
LIMITS, TIMES = np.array([0.75, 200.9, 150]), np.array([857, 1232, 1326])


def study(*mended, allowance=0.0):
    def effects(x, y):
        return [Effect("f", "e", "q", "h", 10, each(x, y), allowance=allowance) for each in mended]

    return Study((X, Y), effects)


def interval(reading, time):
    """The reading's standard score now is the limit's at the next inspection."""
    m_a, m_b, s_a, s_b = TABLE[0]
    score = (reading - m_a - m_b * time) / (s_a + s_b * time)
    return (0.75 - m_a - score * s_a) / (m_b + score * s_b) - time


def test_an_effect_names_only_the_inputs_that_move_it():
    one, both = study(lambda x, y: 20 + x, lambda x, y: 20 + x * y).effects()
    assert (one.assuming, both.assuming) == ("x = 2", "x = 2 and y = 1")
    assert [each.mended for each in both.sensitivities] == [(20, 28), (22, 26)]
    assert both.overall.mended == (20, 44)


def test_an_input_that_can_leave_no_value_is_named():
    (effect,) = study(lambda x, y: 20 if y == 1 else math.nan).effects()
    assert effect.assuming == "y = 1"


def test_a_gap_that_closes_between_two_grid_points_is_found():
    point, left = mildest([study(lambda x, y: 5 + x, allowance=0.01)])
    assert (left.gap, point) == (0, {X: pytest.approx(5, abs=0.02), Y: 1})


def test_a_gap_that_needs_two_inputs_to_close_is_found():
    point, left = mildest([study(lambda x, y: 34 - x * y)])
    assert (left.gap, point) == (0, {X: 8, Y: 3})


def test_one_set_of_inputs_must_close_every_gap():
    _, left = mildest([study(lambda x, y: 10 + x), study(lambda x, y: 18 - x)])
    assert left.mended == pytest.approx(14)


def test_every_size_states_what_it_assumes_and_its_range(findings):
    for finding in findings.values():
        if finding.size:
            worst = finding.effects[0]
            assert worst.assuming and worst.assuming in finding.size, finding.id
            assert worst.overall.factor[0] <= worst.factor <= worst.overall.factor[1], finding.id
            assert (finding.vanishes_at is not None) == (finding.kind == Kind.DEPENDS), finding.id
            assert all(each.low <= each.value <= each.high for each in finding.assumed)


def test_a_later_inspection_gives_both_intervals(findings):
    assert [round(interval(each, 1239)) for each in (0.81, 0.78)] == [837, 366]
    time = findings["readings"].vanishes_at["inspected-at"]
    assert abs(interval(0.81, time) - 800) <= 50 and abs(interval(0.78, time) - 400) <= 50
    (moved,) = findings["readings"].effects[0].sensitivities
    assert moved.mended == pytest.approx((interval(0.78, 500), interval(0.78, 1326)))


def test_the_level_that_ends_the_quantiles_finding_is_0_98_cut_off(findings):
    level = findings["quantile"].vanishes_at["level"]
    assert level < 0.99 and norm.ppf(level) == pytest.approx(2.32, abs=0.005)


def test_the_other_findings_that_can_vanish(findings):
    ends = {"table": ("measured", 0), "averaged": ("averaged", 1)}
    ends |= {"joint-risk": ("correlation", 1), "rank-order": ("independent", 0)}
    for id, (name, value) in ends.items():
        assert findings[id].vanishes_at[name] == value
    depending = {id for id, each in findings.items() if each.kind == Kind.DEPENDS}
    assert depending == {*ends, "readings", "quantile"}


@pytest.mark.parametrize("coefficients", [TABLE, TEXT])
def test_no_probability_comes_near_all_the_first_inspections(coefficients):
    count, (m_a, m_b, s_a, s_b) = len(coefficients), coefficients.T
    room = LIMITS[:count] - m_a
    u = np.sign(room) * np.linspace(0, 3.9, 4000)[:, None]
    due = (room - u * s_a) / (m_b + u * s_b)
    assert np.abs(np.log(due / TIMES[:count])).max(axis=1).min() > 0.15


def test_the_mildest_record_against_simulated_fits(findings):
    effect = findings["estimation"].effects[0]
    b, a, u, count = 0.09, 0.015, norm.ppf(0.99), 60
    limit = 63 * b + u * math.sqrt(63 * a)
    rises = np.random.default_rng(1).normal(b, math.sqrt(a), (50_000, count))
    drift, diffusion = rises.mean(axis=1), rises.var(axis=1)
    root = np.sqrt(u**2 * diffusion + 4 * drift * limit) - u * np.sqrt(diffusion)
    life = (root / (2 * drift)) ** 2
    risks = 100 * norm.sf(limit, b * life, np.sqrt(a * life))
    least = effect.sensitivities[0].mended[0]
    assert least == pytest.approx(risks.mean(), abs=4 * risks.std() / len(risks) ** 0.5)
