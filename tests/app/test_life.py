import json
import subprocess
import sys
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import wearproof
from wearproof import InputError

TIME = np.array([0.0, 5, 12, 18, 30, 33, 41, 50, 57, 60, 66, 75])


def simulate(seed, units=6, clock=TIME, drift=0.09, diffusion=0.015):
    """Wear from 0, with one column per unit."""
    random, steps = np.random.default_rng(seed), np.diff(clock)[:, None]
    gains = random.normal(drift * steps, np.sqrt(diffusion * steps), (len(steps), units))
    return np.vstack([np.zeros(units), gains.cumsum(axis=0)])


def long_rows(wear):
    return [(f"U{u + 1}", t, wear[i, u]) for u in range(wear.shape[1]) for i, t in enumerate(TIME)]


def refuse(constant):
    raise AssertionError(f"{constant} is not JSON")


@pytest.fixture
def life_of(cli, tmp_path):
    def run(data, *options):
        if isinstance(data, list):
            text = "\n".join(",".join(map(str, row)) for row in data)
            (data := tmp_path / "data.csv").write_text(text)
        code, out, err = cli("life", *([data] if data else []), *options, "--json")
        if code:
            assert (code, out) == (2, "")
            raise InputError(err)
        return json.loads(out, parse_constant=refuse)

    return run


def failed(result):
    return {check["name"] for check in result["checks"] if not check["passed"]}


def test_estimates_and_intervals_are_those_of_weighted_regression():
    wear = simulate(1)
    result = wearproof.life(TIME + 7, wear + np.arange(6), limit=20)
    root = np.sqrt(np.tile(np.diff(TIME), 6))
    [drift], [squares], *_ = np.linalg.lstsq(root[:, None], np.diff(wear.T).ravel() / root)
    n, error = len(root), np.sqrt(squares / (len(root) - 1) / (root @ root))
    assert result["drift"] == pytest.approx(drift, rel=1e-12)
    assert result["diffusion"] == pytest.approx(squares / n, rel=1e-12)
    assert result["intervals"]["drift"] == pytest.approx(
        stats.t.interval(0.95, n - 1, drift, error)
    )
    assert result["intervals"]["diffusion"] == pytest.approx(
        squares / stats.chi2.ppf([0.975, 0.025], n - 1)
    )
    assert (result["start"], result["start_time"]) == (2.5, 7)


@pytest.mark.parametrize("reliability", [0.3, 0.5, 0.99])
def test_each_life_meets_its_own_equation(life_of, reliability):
    b, a, limit = 0.09, 0.015, 7.93
    options = ["--drift", b, "--diffusion", a, "--limit", limit, "--reliability", reliability]
    life = life_of(None, *options, "--increments", 10, "--duration", 60)["life"]
    assert stats.norm.cdf(limit, b * life["paper"], np.sqrt(a * life["paper"])) == pytest.approx(
        reliability
    )
    passage = stats.invgauss(a / (b * limit), scale=limit**2 / a)
    assert passage.sf(life["first_passage"]) == pytest.approx(reliability)

    def crossing_rate(t):
        """Kendall's identity, with Student's law for the wear."""
        return limit / t * stats.t.pdf(limit, 9, b * t, np.sqrt(a * 10 / 9 * (t + t * t / 60)))

    risk = integrate.quad(crossing_rate, 0, life["predictive"])[0]
    assert risk == pytest.approx(1 - reliability)


def test_a_falling_parameter_mirrors_a_rising_one():
    wear = simulate(2)
    up, down = wearproof.life(TIME, wear, limit=8), wearproof.life(TIME, 28 - wear, limit=20)
    deviation = wearproof.life(TIME, 28 - wear, limit=8, nominal=28)
    assert down["drift"] == pytest.approx(-up["drift"])
    assert down["life"] == pytest.approx(up["life"])
    assert deviation["life"]["paper"] == pytest.approx(up["life"]["paper"], rel=0.01)
    assert "from the starting level 28 " in down["advice"]


def test_a_limit_that_looks_like_a_value_beside_nominal_is_questioned():
    result = wearproof.life(TIME, 28 - simulate(2), limit=20, nominal=28)
    assert "--limit 8" in " ".join(result["warnings"])


def test_residual_life_is_the_life_from_the_last_reading():
    wear = simulate(3)
    result = wearproof.life(TIME, wear, limit=7)
    assert {unit["failed"] for unit in result["units"]} == {True, False}
    for unit, path in zip(result["units"], wear.T, strict=True):
        assert unit["failed"] == (path.max() >= 7)
        if unit["failed"]:
            assert unit["residual_life"] == 0
            continue
        fresh = wearproof.life(TIME, wear, limit=7, start=path[-1])
        assert unit["residual_life"] == pytest.approx(fresh["life"]["predictive"], rel=0.1, abs=1)
        assert unit["paper_residual_life"] == pytest.approx(fresh["life"]["paper"])


def test_regulation_periods_pile_up_risk():
    result = wearproof.life(drift=0.09, diffusion=0.015, limit=8, periods=3)
    assert result["regulation"][2] == pytest.approx(
        {"period": 3, "time": 3 * result["life"]["first_passage"], "risk": 0.029701}
    )
    passage = stats.invgauss(0.015 / (0.09 * 8), scale=8**2 / 0.015)
    assert passage.sf(result["regulation_period"]) ** 3 == pytest.approx(0.99)
    hopeless = wearproof.life(drift=0.09, diffusion=0.015, limit=8, periods=1, reliability=1e-20)
    assert hopeless["regulation"][0]["risk"] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "exponent", "clock", "level", "limit"),
    [
        ("exponential", None, TIME, lambda x: 2 * np.exp(x / 4), 2 * np.exp(2)),
        ("exponential", None, TIME, lambda x: 2 * np.exp(-x / 4), 2 * np.exp(-2)),
        ("paris", 4, TIME, lambda x: 1 / (1 - x / 12), 3),
        ("power", 2, TIME**2 / 75, lambda x: x, 8),
    ],
)
def test_a_growth_law_is_pointed_to_and_then_fits(model, exponent, clock, level, limit):
    samples = [level(simulate(seed, 12, clock, diffusion=0.004)) for seed in range(20)]
    said = [" ".join(wearproof.life(TIME, each, limit=limit)["warnings"]) for each in samples]
    assert np.mean([f"--model {model}" in warnings for warnings in said]) >= 0.9
    fits = [wearproof.life(TIME, each, limit=limit, model=model) for each in samples]
    assert np.mean([not fit["warnings"] for fit in fits]) >= 0.9
    true = optimize.brentq(lambda t: stats.norm.cdf(8, 0.09 * t, np.sqrt(0.004 * t)) - 0.99, 1, 999)
    true = np.sqrt(75 * true) if model == "power" else true
    assert np.mean([fit["life"]["paper"] for fit in fits]) == pytest.approx(true, rel=0.01)
    assert all(fit["life"]["predictive"] < fit["life"]["paper"] for fit in fits)
    if exponent:
        low, high = np.transpose([fit["intervals"]["exponent"] for fit in fits])
        assert np.mean((low < exponent) & (exponent < high)) >= 0.85
        assert np.mean(high - low) < exponent / 5


def test_growth_laws_reduce_to_simpler_ones():
    value = 1 + simulate(5)

    def lives(**model):
        return wearproof.life(TIME, value, limit=9, **model)["life"]

    assert lives(model="power", exponent=1) == pytest.approx(lives())
    assert lives(model="paris", exponent=0) == pytest.approx(lives())
    assert lives(model="paris", exponent=2) == pytest.approx(lives(model="exponential"))
    assert lives(model="paris", exponent=2 + 1e-12) == pytest.approx(lives(model="exponential"))


@pytest.mark.slow
def test_data_from_the_model_rarely_raise_a_warning():
    results = [wearproof.life(TIME, simulate(seed), limit=8) for seed in range(300)]
    assert np.mean([bool(result["warnings"]) for result in results]) < 0.05
    for name, true in ("drift", 0.09), ("diffusion", 0.015):
        covered = [r["intervals"][name][0] < true < r["intervals"][name][1] for r in results]
        assert 0.91 < np.mean(covered) < 0.99


def test_each_kind_of_misfit_is_named():
    wear = simulate(6, units=12)
    varied = wearproof.life(TIME, wear + np.outer(TIME, np.linspace(-0.04, 0.04, 12)), limit=30)
    assert (failed(varied), varied["recommended"]) == ({"unit_drift"}, "predictive")
    assert varied["life"]["varying_drift"] == varied["life"]["predictive"]
    noise = np.random.default_rng(0).normal(0, 0.6, wear.shape)
    assert "correlation" in failed(wearproof.life(TIME, wear + noise, limit=30))
    wear[6:, 0] -= 4
    assert "index 72" in " ".join(wearproof.life(TIME, wear, limit=30)["warnings"])
    assert "Too few points" in wearproof.life(TIME[:4], wear[:4, 1], limit=30)["warnings"][0]


def test_drift_that_differs_is_judged_by_the_units_own_drifts():
    wear = simulate(6, units=12) + np.outer(TIME, np.linspace(-0.04, 0.04, 12))
    result, drifts = wearproof.life(TIME, wear, limit=30), wear[-1] / 75
    interval = stats.t.interval(0.95, 11, drifts.mean(), stats.sem(drifts))
    assert result["intervals"]["drift"] == pytest.approx(interval)


def test_what_the_readings_cannot_show_is_noted():
    assert "cannot show whether" in wearproof.life(TIME, simulate(8, 1), limit=8)["notes"][0]
    assert wearproof.life(TIME, simulate(8), limit=8)["notes"] == []


def test_an_exact_curve_is_not_called_a_misfit():
    result = wearproof.life(TIME, TIME**2, limit=1e4, model="power")
    assert (result["exponent"], result["life"]["paper"]) == pytest.approx((2, 100), rel=1e-5)
    assert len(result["warnings"]) == 1
    assert "no scatter" in result["warnings"][0]


def test_readings_without_scatter_give_the_time_to_the_limit():
    result = wearproof.life(TIME, 0.1 * TIME, limit=10)
    assert result["life"]["paper"] == result["life"]["predictive"] == pytest.approx(100)
    assert result["diffusion"] == 0
    assert "no scatter" in result["warnings"][0]


@pytest.mark.parametrize(
    ("name", "limit", "drift", "diffusion"),
    [
        ("gaas_laser", 10, 0.002037906667, 1.602672942e-4),
        ("alloy_a_crack", 1.6, 5.663900415, 0.1109450595),
        ("nasa_battery", 1.4, -0.003724083155, 3.264350566e-4),
    ],
)
def test_estimates_on_real_data(life_of, shared, name, limit, drift, diffusion):
    result = life_of(shared / "data" / f"{name}.csv", "--limit", limit)
    assert [result["drift"], result["diffusion"]] == pytest.approx([drift, diffusion], rel=1e-9)


def test_lasers_differ_in_drift(life_of, shared):
    result = life_of(shared / "data/gaas_laser.csv", "--limit", 10)
    assert failed(result) == {"unit_drift", "failures"}
    assert "wearproof plan" in result["warnings"][0]
    # The first laser was past the limit at 3500 h, before the paper's life.
    assert result["life"][result["recommended"]] < 3250 < 3500 < result["life"]["paper"]


@pytest.mark.parametrize(
    ("name", "limit", "model"), [("alloy_a_crack", 1.6, "paris"), ("metal_wear", 50, "power")]
)
def test_curved_real_data_point_to_a_law_that_fits(life_of, shared, name, limit, model):
    path = shared / "data" / f"{name}.csv"
    assert f"--model {model}" in life_of(path, "--limit", limit)["warnings"][0]
    assert not failed(life_of(path, "--limit", limit, "--model", model)) & {"curvature", "failures"}


HEADER = [("unit", "time", "value")]
WEAR = simulate(7, units=3)
ROWS = long_rows(WEAR)
DAY = date(2023, 12, 20)
LAYOUTS = {
    "unsorted": (HEADER + ROWS[::-2] + ROWS[::2], []),
    "mixed case": (HEADER + [(u.lower() if t > 20 else u, t, z) for u, t, z in ROWS], []),
    "wide": ([("Hours", 101, 102, 103), *np.column_stack([TIME, WEAR]).tolist()], []),
    "wide by option": ([("t", "ann", "bob", "cy"), *np.column_stack([TIME, WEAR])], ["--wide"]),
    "dates": (HEADER + [(u, DAY + timedelta(t + 9 * int(u[1])), z) for u, t, z in ROWS], []),
    "an empty reading": (HEADER + ROWS + [("U1", 99, "")], []),
    "a row of totals": ([*HEADER, *ROWS, ("Total", 1341, 116.2)], []),
    "another unit": (HEADER + ROWS + [("X", 0, 0), ("X", 1, 5)], ["--units", "u1,U2, U3"]),
    "named columns": (
        [("nr", "czas", "luz", "temp"), *((*row, 20) for row in ROWS)],
        ["--unit-column", "NR", "--time-column", "czas", "--value-column", "luz"],
    ),
}


@pytest.mark.parametrize(("rows", "options"), LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_gives_the_result_of_the_arrays(life_of, rows, options):
    result, expected = life_of(rows, "--limit", 9, *options), wearproof.life(TIME, WEAR, limit=9)
    assert result["life"] == pytest.approx(expected["life"])
    assert result["data"]["increments"] == 33


def test_nothing_is_dropped_silently(life_of):
    rows = [(*HEADER[0], "remark"), *ROWS, ("U1", 99, ""), ("U01", 0, 0)]
    notes = " ".join(life_of(rows, "--limit", 9)["notes"])
    assert "drift or the diffusion: U01" in notes
    assert "'remark'" in notes
    assert "row 38" in notes


def test_arrays_may_hold_dates():
    days = [DAY + timedelta(t) for t in TIME]
    expected = wearproof.life(TIME, WEAR, limit=9)["life"]
    for time in days, np.array(days, "datetime64[D]"), TIME.astype("timedelta64[D]"):
        assert wearproof.life(time, WEAR, limit=9)["life"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (HEADER + ROWS + ROWS[3:4], [], "row 38: duplicate time for unit 'U1': row 5"),
        ([row[1:] for row in HEADER + ROWS], [], "duplicate time.*--unit-column"),
        (HEADER + ROWS + [("U1", 99, "worn")], [], "row 38, column 'value': 'worn' is not"),
        (HEADER + ROWS + [("U1", "", 3)], [], "row 38.*time is missing"),
        (HEADER + ROWS + [("", 99, 3)], [], "row 38.*unit is missing"),
        (HEADER + ROWS[:2], [], "too few points"),
        (HEADER + ROWS, ["--limit", -1], "no drift toward the limit"),
        (HEADER + [("A", t, 1) for t in TIME], [], "does not drift"),
        (HEADER + ROWS, ["--model", "paris"], "row 2.*positive values"),
        (HEADER + ROWS, ["--model", "cubic"], "--model is one of"),
        (HEADER + ROWS, ["--reliability", 99], "between 0 and 1"),
        (HEADER + ROWS, ["--limit", "nan"], "--limit must be a number"),
        (HEADER + ROWS, ["--drift", 1], "stands in for measurements"),
        (HEADER + ROWS, ["--units", "U9"], "no unit 'U9'"),
        ([("time", "capacity", "voltage"), (0, 1, 2), (1, 2, 3)], [], "--value-column.*--wide"),
        ([("hours", "cycles", "value"), (0, 1, 2), (1, 2, 3)], [], "--time-column"),
        (None, [], "give measurements, or else"),
        (None, ["--drift", "-1e-3", "--diffusion", 1], "no drift toward the limit"),
        (None, ["--drift", 1, "--diffusion", 0], "--diffusion must be positive"),
        (None, ["--drift", 1, "--diffusion", 1, "--model", "power"], "needs --exponent"),
    ],
)
def test_bad_input_names_its_cause(life_of, rows, options, message):
    with pytest.raises(InputError, match=message):
        life_of(rows, "--limit", 9, *options)


@pytest.mark.parametrize(
    ("time", "value", "message"),
    [
        ([0, 1, 2], [0, 1], "one length"),
        ([0, 1, 2], [0, np.nan, 2], "index 1: the value is nan"),
        ([0, 1, 2], [0, "x", 2], "must hold numbers"),
        ([], [], "not empty"),
        ([0, 1, 2], None, "both time and value"),
    ],
)
def test_bad_arrays_name_their_cause(time, value, message):
    with pytest.raises(InputError, match=message):
        wearproof.life(time, value, limit=5)


def test_the_example_prints_advice_and_writes_a_report(cli, repository, tmp_path):
    example = repository / "examples/measurements/battery.csv"
    code, out, _ = cli("life", example, "--limit", 20, "--report", tmp_path)
    assert code == 0
    assert "Use the predictive life" in out
    assert "Simulated" in out
    assert "warning" not in out
    assert "predictive" in (tmp_path / "index.html").read_text(encoding="utf-8")


def test_life_and_plan_load_no_sympy():
    code = "import sys, wearproof; wearproof.life, wearproof.plan; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_column_of_dates_is_not_taken_for_the_values(life_of):
    rows = [(f"2024-0{i + 1}-05", 200 * i, pin) for i, pin in enumerate([50, 46.1, 41.8, 38])]
    result = life_of(
        [("Date", "Landings", "Pin"), *rows], "--limit", 5, "--time-column", "landings"
    )
    assert result["drift"] == pytest.approx(-0.02)


def test_options_are_read_as_people_write_them(life_of):
    wear = "--drift", 0.1, "--diffusion", 0.003
    assert life_of(None, *wear, "--limit", 8, "--reliability", "99.9%")["reliability"] == 0.999
    with pytest.raises(InputError, match="'7,9' is not a number; write the decimal mark as a"):
        life_of(None, *wear, "--limit", "7,9")


def test_units_under_an_unknown_heading_are_not_merged_in_silence(life_of):
    rows = [("A", 0, 0), ("A", 20, 2.1), ("A", 40, 3.9), ("B", 5, 0.4), ("B", 25, 2.6)]

    def is_asked(rows, *options):
        notes = life_of([("Tail No.", "time", "wear"), *rows], "--limit", 8, *options)["notes"]
        return any("--unit-column" in note for note in notes)

    assert is_asked(rows)
    assert not is_asked(rows, "--unit-column", "Tail No.")
    assert not is_asked(rows[:3])
