"""Limits and values outside the domain, in every target; array manners in Python."""

import inspect
from importlib import import_module
from math import inf, nan

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wearproof.codegen.accuracy.catalog import argument_names, draw, references

pytestmark = pytest.mark.filterwarnings("error")

LAWS = ["wiener", "first_passage"]
PARAMETERS = np.array([(2, 0.5, 3), (1e-9, 1e9, 1e-9), (1e9, 1e-9, 1e9)]).T
EVERY_TARGET = [name for name in references() if name.split(".")[0] in (*LAWS, "tolerance")]
ELEMENTWISE = [
    name
    for name, reference in references().items()
    if not any(isinstance(each, tuple) for each in draw(reference, 1)[0])
]
# mean0, mean_rate, sd0, sd_rate, limit
RISING, FALLING = (10, 0.5, 1, 0.01, 30), (-10, -0.5, 1, 0.01, -30)
BELL_AT_1 = 0.24197072451914337
QUANTILE_99 = 2.3263478740408408


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(
    ("function", "first", "expected"),
    [
        ("lifetime_density", [0, -0.0, inf, -1], [0, 0, 0, nan]),
        ("reliability", [0, -0.0, inf, -1], [1, 1, 0, nan]),
        ("unreliability", [0, -0.0, inf, -1], [0, 0, 1, nan]),
        ("log_reliability", [0, -0.0, inf, -1], [0, 0, -inf, nan]),
        ("log_unreliability", [0, -0.0, inf, -1], [-inf, -inf, 0, nan]),
        ("hazard", [0, -0.0, -1, -inf], [0, 0, nan, nan]),
        ("life", [0, 1, -0.1, 1.1, inf], [inf, 0, nan, nan, nan]),
        ("life_at_risk", [0, 1, -0.1, 1.1, inf], [0, inf, nan, nan, nan]),
    ],
)
def test_ends_of_time_and_of_probability(run, law, function, first, expected):
    values = run(f"{law}.{function}", np.c_[first], *PARAMETERS)
    assert_array_equal(values, np.tile(np.c_[expected], 3))


@pytest.mark.parametrize("law", LAWS)
def test_the_hazard_settles(run, law):
    drift, diffusion, _ = PARAMETERS
    values = run(f"{law}.hazard", np.c_[[1e100, inf]], *PARAMETERS)
    assert_allclose(values, np.tile(drift**2 / (2 * diffusion), (2, 1)), rtol=1e-14)


@pytest.mark.parametrize("law", LAWS)
def test_extreme_times_and_probabilities_stay_in_range(run, law):
    times = np.c_[[5e-324, 1e-300, 1e-100, 1e100, 1e280]]
    assert_allclose(
        run(f"{law}.reliability", times, *PARAMETERS), np.tile(times < 1, 3), atol=1e-15
    )
    assert_allclose(run(f"{law}.lifetime_density", times, *PARAMETERS), 0, atol=1e-200)
    lives = run(f"{law}.life_at_risk", np.c_[[5e-324, 1e-300, 0.5, 1 - 2**-53]], *PARAMETERS)
    assert np.all((lives > 0) & (lives < inf))


def test_the_papers_law_without_drift(run):
    def law(name, *first):
        return run(f"wiener.{name}", *first, [0, -0.0][len(first)], 1, 1)

    tail = 0.15865525393145705  # of the normal law, beyond 1
    assert_allclose(law("unreliability", [0, 1, inf]), [0, tail, 0.5], rtol=1e-15)
    assert_allclose(law("log_reliability", [0, inf]), [0, np.log(0.5)], rtol=1e-15)
    assert_allclose(law("hazard", [0, 1, inf]), [0, BELL_AT_1 / 2 / (1 - tail), 0], rtol=1e-15)
    assert_allclose(law("life", [1, 1 - tail, 0.5, 0.3, 0]), [0, 1, inf, inf, inf], rtol=1e-14)
    assert_allclose(law("life_at_risk", [0, tail, 0.5, 0.7, 1]), [0, 1, inf, inf, inf], rtol=1e-14)
    assert law("mean") == law("variance") == inf
    assert_allclose(run("wiener.wear_density", -1, 1, 0, 1), BELL_AT_1, rtol=1e-15)


def test_the_first_passage_without_drift(run):
    def law(name, *first):
        return run(f"first_passage.{name}", *first, 0, 1, 1)

    risk = 2 * 0.15865525393145705
    assert_allclose(law("lifetime_density", [0, 1, inf]), [0, BELL_AT_1, 0], rtol=1e-15)
    assert_allclose(law("unreliability", [0, 1, inf]), [0, risk, 1], rtol=1e-15)
    assert_allclose(law("life", [1, 1 - risk, 1e-100, 0]), [0, 1, 2e200 / np.pi, inf], rtol=1e-14)
    assert_allclose(law("life_at_risk", [0, risk, 1]), [0, 1, inf], rtol=1e-14)
    assert law("mean") == law("variance") == inf


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("name", ["lifetime_density", "log_reliability", "hazard", "life"])
def test_a_vanishing_drift_comes_to_none(run, law, name):
    values = run(f"{law}.{name}", 0.9, [0, 5e-324, 1e-200, 1e-30], 2, 3)
    assert_allclose(values, values[0], rtol=1e-14, equal_nan=False)


def test_wear_density_at_the_ends(run):
    wear, time = [1, 1, inf, -inf, 1], [0, inf, 1, 1, -1]
    assert_array_equal(run("wiener.wear_density", wear, time, 2, 0.5), [0, 0, 0, 0, nan])


@pytest.mark.parametrize("name", EVERY_TARGET)
def test_nan_or_an_impossible_parameter_gives_nan(run, name):
    reference = references()[name]
    impossible = {
        "drift": [-1, inf],
        "diffusion": [0, -1, inf],
        "limit": [inf] if name.startswith("tolerance") else [0, -1, inf],
        "sd0": [0, -1],
        "sd_rate": [-1],
        "inspected_at": [-1],
        "interval": [-1],
    }
    point = draw(reference, 1)[0]
    # At an edge of the first argument too, where a short cut might forget the rest.
    rows = [
        [*start[:index], bad, *start[index + 1 :]]
        for start in (point, (0, *point[1:]), (1, *point[1:]), (inf, *point[1:]))
        for index, argument in enumerate(argument_names(reference))
        for bad in [nan, *impossible.get(argument, [])]
    ]
    assert_array_equal(run(name, *np.transpose(rows)), nan)


@pytest.mark.parametrize(("model", "way"), [(RISING, 1), (FALLING, -1)])
def test_the_edges_of_the_inspection_plan(run, model, way):
    mean0, rate, sd0, _, limit = model

    def first(*arguments):
        return run("tolerance.first_inspection", *arguments)

    assert_array_equal(first([0, 1, -0.1, 1.1], *model), [inf, 0, nan, nan])
    assert_allclose(first(0.99, mean0, rate, sd0, 0, limit), (20 - QUANTILE_99) / 0.5)
    assert first(0.99, mean0, -rate, sd0, 0.01, limit) == inf  # moving away
    assert first(0.99, mean0, 0, sd0, 0, limit) == inf  # nothing changes
    spreading = first(0.99, mean0, -rate, sd0, 1, limit)  # moving away, but spreading faster
    assert_allclose(spreading, (20 - QUANTILE_99) / (QUANTILE_99 - 0.5))
    assert first(0.99, mean0, rate, 15, 0.01, limit) == 0  # exceeded from the start
    assert np.isnan(first(0.99, mean0, rate, sd0, 0.01, mean0))

    assert run("tolerance.alert_level", 0, 5, *model) == limit
    assert run("tolerance.margin", 0, 5, *model) == 0
    assert_allclose(run("tolerance.margin", 8, 5, mean0, rate, sd0, 0, limit), 4 * way)
    readings = [limit, limit + way, mean0 - 100 * way]  # at, past, and falling behind for ever
    assert_array_equal(run("tolerance.next_interval", readings, 5, *model), [0, 0, inf])


@pytest.mark.parametrize("name", ELEMENTWISE)
def test_array_manners(name):
    module, _, short = name.partition(".")
    function = getattr(import_module(f"wearproof.generated.{module}"), short)
    names, point = argument_names(references()[name]), draw(references()[name], 1)[0]
    first, *rest = point
    assert tuple(inspect.signature(function).parameters) == names

    value = function(*point)
    assert isinstance(value, float)
    assert isinstance(function(*map(np.array, point)), float)
    assert function(**dict(zip(names, point, strict=True))) == value
    grid = function([[first]] * 2, *((each,) * 3 for each in rest))
    assert (grid.shape, grid.dtype) == ((2, 3 if rest else 1), np.float64)
    assert_allclose(grid, value, rtol=1e-9)
    assert function([], *rest).shape == (0,)
    assert function(*point[:-1], np.empty((0, 2))).shape == (0, 2)
    if rest:
        with pytest.raises(ValueError, match=r"broadcast|shape"):
            function([first] * 2, *([each] * 3 for each in rest))

    # Products of these overflow 32 bits, and lose digits in single precision.
    whole = [1 if each in ("reliability", "risk") else 10**5 + k for k, each in enumerate(names)]
    expected = function(*(np.full(2, each, np.float64) for each in whole))
    for kind in (np.int32, np.float32):
        assert_array_equal(function(*(np.full(2, each, kind) for each in whole)), expected)
    assert_allclose(function(*whole), expected[0], rtol=1e-9)

    column = np.array([first, 0, inf, nan, -1])
    column.flags.writeable = False
    with np.errstate(all="raise"):
        together = function(column, *rest)
        apart = [function(each, *rest) for each in column.tolist()]
    assert_allclose(together, apart, rtol=1e-9)
