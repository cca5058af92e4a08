"""Each result against a reference that shares nothing with its derivation."""

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, optimize, special, stats

from wearproof.derivations.formula.sympy_bridge import to_sympy

WEAR = [{"b": 0.09, "a": 0.015, "z_d": 7.9}, {"b": 0.002, "a": 3.0, "z_d": 40.0}]
RISING = {"m_a": 50.0, "m_b": 0.04, "sigma_a": 6.0, "sigma_b": 0.011, "eta_gr": 150.0}
FALLING = {"m_a": 0.92, "m_b": -6e-5, "sigma_a": 0.02, "sigma_b": 1.5e-5, "eta_gr": 0.75}
every_wear = pytest.mark.parametrize("wear", WEAR)
every_pump = pytest.mark.parametrize("pump", [RISING, FALLING], ids=["rising", "falling"])


def close(expected, within=1e-9):
    return pytest.approx(expected, rel=within, abs=0)


@pytest.fixture(scope="module")
def value(theory):
    def evaluate(id, **arguments):
        result = theory.result(id)
        formula = to_sympy(result.formula, result.scope)
        names = sorted(formula.free_symbols, key=str)
        normal = {"Phi": special.ndtr, "Phi_inv": special.ndtri}
        return sp.lambdify(names, formula, [normal, "numpy"])(*(arguments[x.name] for x in names))

    return evaluate


def laws(b, a, z_d):
    return {
        "wiener": stats.fatiguelife(np.sqrt(a / (b * z_d)), scale=z_d / b),
        "first_passage": stats.invgauss(a / (b * z_d), scale=z_d**2 / a),
    }


@every_wear
@pytest.mark.parametrize("module", ["wiener", "first_passage"])
def test_the_lifetime_laws_are_those_of_scipy(value, module, wear):
    law = laws(**wear)[module]
    t = laws(**wear)["wiener"].ppf([0.001, 0.3, 0.7])
    assert value(f"{module}.lifetime_density", t=t, **wear) == close(law.pdf(t))
    assert value(f"{module}.reliability", t=t, **wear) == close(law.sf(t))
    assert value(f"{module}.unreliability", t=t, **wear) == close(law.cdf(t))
    assert value(f"{module}.hazard", t=t, **wear) == close(law.pdf(t) / law.sf(t))
    assert value(f"{module}.mean", **wear) == close(law.mean())
    assert value(f"{module}.variance", **wear) == close(law.var())


@every_wear
def test_the_life_is_the_quantile_on_both_sides_of_one_half(value, wear):
    law, p = laws(**wear)["wiener"], np.array([0.01, 0.4, 0.5, 0.6, 0.99])
    assert value("wiener.life", R_star=p, **wear) == close(law.isf(p))
    assert value("wiener.life_at_risk", Q_star=p, **wear) == close(law.ppf(p))


@every_wear
def test_the_gap_is_the_difference_of_the_laws(value, wear):
    paper, true = laws(**wear).values()
    t = paper.ppf([0.01, 0.5])
    assert value("first_passage.gap", t=t, **wear) == close(true.cdf(t) - paper.cdf(t))


def test_the_walk_has_the_derived_moments_and_tends_to_the_derived_density(theory, value):
    steps, walk = 40_000, {"P": 0.005, "Delta_z": 0.3, "Delta_t": 0.25}
    jumps, t = stats.binom(steps, walk["P"]), steps * walk["Delta_t"]
    scope = theory.derivation("walk").scope
    b, a, v = (
        float(formula.subs({x: walk[x.name] for x in formula.free_symbols}))
        for formula in (to_sympy(scope.definitions[name].body, scope) for name in "bav")
    )
    assert b * t == close(jumps.mean() * walk["Delta_z"])
    assert v * t == close(jumps.var() * walk["Delta_z"] ** 2)
    counts = np.array([190, 200, 210])
    density = value("wiener.wear_density", z=counts * walk["Delta_z"], t=t, b=b, a=a)
    assert density == close(jumps.pmf(counts) / walk["Delta_z"], 0.03)


def test_the_estimates_are_where_a_numeric_search_finds_the_maximum(theory):
    random = np.random.default_rng(1)
    durations = random.uniform(0.5, 9, 7)
    gains = random.normal(0.4 * durations, np.sqrt(0.2 * durations))

    def estimate(id):
        result = theory.result(id)
        formula = to_sympy(result.formula, result.scope)
        formula = formula.subs(dict.fromkeys(formula.free_symbols, len(gains))).doit()
        data = {"Delta_z": gains, "Delta_t": durations}
        calls = formula.atoms(sp.core.function.AppliedUndef)
        return float(formula.xreplace({x: data[x.name][int(x.args[0])] for x in calls}))

    def cost(pair):
        return -stats.norm.logpdf(gains, pair[0] * durations, np.sqrt(pair[1] * durations)).sum()

    found = optimize.minimize(cost, [1, 1], bounds=[(-9, 9), (1e-3, 9)], tol=1e-14).x
    assert [estimate("estimators.drift"), estimate("estimators.diffusion")] == close(found, 1e-5)


def fleet(t, m_a, m_b, sigma_a, sigma_b, eta_gr):
    return stats.norm(m_a + m_b * t, sigma_a + sigma_b * t)


def past(level, t, pump):
    return (fleet(t, **pump).sf if pump is RISING else fleet(t, **pump).cdf)(level)


def root(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-15, rtol=1e-14)


def test_the_line_is_the_one_through_both_surveys(value):
    surveys = {"t_i": 100, "t_j": 450, "m_i": 0.91, "m_j": 0.88}
    line = [value("tolerance.slope", **surveys), value("tolerance.intercept", **surveys)]
    assert line == close(np.polyfit([100, 450], [0.91, 0.88], 1))


@every_pump
def test_the_first_inspection(value, pump):
    limit = pump["eta_gr"]
    due = root(lambda t: past(limit, t, pump) - 0.01, 0, 1e4)
    assert value("tolerance.first_inspection", R_star=0.99, **pump) == close(due)
    assert value("tolerance.risk", t=due, **pump) == close(0.01)
    density = value("tolerance.wear_density", eta=limit, t=due, **pump)
    assert density == close(fleet(due, **pump).pdf(limit))
    t = np.linspace(0, due, 2001)
    crossed = integrate.simpson(value("tolerance.crossing_density", t=t, **pump), x=t)
    assert crossed == close(0.01 - past(limit, 0, pump))


@every_pump
def test_the_alert_level_and_the_next_interval(value, pump):
    limit, plan = pump["eta_gr"], {"t_1": 900, "tau": 400, **pump}
    level = root(lambda eta: past(eta, 900, pump) - past(limit, 1300, pump), pump["m_a"], limit)
    assert value("tolerance.alert_level", **plan) == close(level)
    assert value("tolerance.margin", **plan) == close(limit - level)
    assert value("tolerance.next_interval", eta=level, **plan) == close(400)


@every_pump
def test_one_pump_with_independent_changes(value, pump):
    now, later, limit = fleet(900, **pump), fleet(1300, **pump), pump["eta_gr"]
    reading = (now.mean() + limit) / 2
    then = stats.norm(reading + later.mean() - now.mean(), np.sqrt(later.var() - now.var()))
    risk = value("tolerance.independent_risk", eta=reading, t_1=900, tau=400, **pump)
    assert risk == close(then.sf(limit) if pump is RISING else then.cdf(limit))
