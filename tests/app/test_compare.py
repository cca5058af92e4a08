import json

import numpy as np
import pytest
from scipy import special, stats

import wearproof
from wearproof.codegen.accuracy.catalog import argument_names, draw, references
from wearproof.comparison.digits import half_units
from wearproof.comparison.truth import Function

R, DRIFT, DIFFUSION, LIMIT = np.array(
    [(0.99, 0.09, 0.015, 7.93), (0.9, 0.02, 0.001, 2.8), (0.999, 1.5, 0.7, 40)]
).T
LIFE = stats.fatiguelife.isf(R, np.sqrt(DIFFUSION / (DRIFT * LIMIT)), scale=LIMIT / DRIFT)
INPUTS = {"reliability": R, "drift": DRIFT, "diffusion": DIFFUSION, "limit": LIMIT}


@pytest.fixture
def table(tmp_path):
    def write(columns, **more):
        columns = {**columns, **more}
        rows = [columns, *zip(*columns.values(), strict=True)]
        path = tmp_path / "table.csv"
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), "utf-8")
        return path

    return write


def printed(values, form):
    return [format(value, form) for value in values]


@pytest.mark.parametrize("form", ["", ".0f", ".2f", ".3e", ".6g", ".15g"])
def test_right_to_the_digits_given(cli, table, form):
    code, out, err = cli("compare", "wiener.life", table(INPUTS, life=printed(LIFE, form)))
    assert (code, err) == (0, "")
    assert "Agrees in all 3 rows" in out


def test_one_wrong_digit(cli, table):
    path = table(INPUTS, life=printed(LIFE + np.array([0, 0.011, 0]), ".2f"))
    code, out, _ = cli("compare", "wiener.life", path, "--json", "--worst", 1)
    result = json.loads(out)
    assert (code, result["agrees"], result["differing"], result["matches"]) == (1, False, 1, [])
    [worst] = result["worst"]
    assert (worst["row"], worst["status"]) == (3, "differs")
    assert worst["reference"] == pytest.approx(LIFE[1], rel=1e-14)
    assert cli("compare", "wiener.life", path, "--rtol", 1e-3)[0] == 0
    assert cli("compare", "wiener.life", path, "--atol", 0.02)[0] == 0
    assert cli("compare", "wiener.life", path, "--rtol", 1e-6)[0] == 1


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("63 62.37 1.50e3", [0.5, 0.005, 5]),
        ("1 0.9876 0", [5e-4, 5e-5, 5e-5]),
        ("256.0 0.0 62.3456789012345", [5e-13, 0, 5e-14]),
        ("0 0", [0, 0]),
        ("-.250 +12. 0.00120E-3 4200 1.5e+2", [5e-4, 0.5, 5e-9, 0.5, 5]),
        ("0.00 inf nan", [0.005, 0, 0]),
    ],
)
def test_the_digits_given(cells, expected):
    assert half_units(cells.split()) == pytest.approx(expected, rel=1e-9, abs=0)


def test_the_papers_symbols_any_case_and_named_columns(cli, table):
    symbols = {"T": LIFE, "A": DIFFUSION, "b [mm/h]": DRIFT, "R*": R, "z_d": LIMIT, "unit": "xyz"}
    result = wearproof.compare("wiener.life", table(symbols))
    assert (result.agrees, result.output_column, result.columns["diffusion"]) == (True, "T", "A")
    path = table({"p": R[:1], "b": DRIFT[:1], "a": DIFFUSION[:1], "x": [1], "y": LIFE[:1]})
    options = ["--column", "reliability=p", "--set", "limit=7.93", "--output-column"]
    assert cli("compare", "wiener.life", path, *options, "y")[0] == 0
    assert cli("compare", "wiener.life", path, *options, "x")[0] == 1


def test_a_name_with_its_symbol(table):
    titles = ["Reliability R", "Drift b [mm/h]", "Diffusion a", "Limit z_d (mm)"]
    columns = dict(zip(titles, INPUTS.values(), strict=True)) | {"Life T": LIFE, "part": "xyz"}
    assert wearproof.compare("wiener.life", table(columns)).agrees


def test_the_help_lists_the_functions(cli):
    listed = cli("compare", "--help")[1].partition("from:")[2].replace(",", " ").split()
    assert set(listed) == {part for name in references() for part in name.split(".")}


def test_semicolons_and_decimal_commas(table):
    path = table(INPUTS, life=printed(LIFE, ".3f"))
    path.write_text(path.read_text().replace(",", ";").replace(".", ","), "utf-16")
    assert wearproof.compare("wiener.life", path).agrees


def test_rounded_inputs(table):
    path = table(INPUTS, drift=printed(DRIFT * 1.0004, ".2e"), life=printed(LIFE / 1.0003, ".4f"))
    result = wearproof.compare("wiener.life", path)
    assert not result.agrees
    assert "--rounded drift" in str(result)
    assert wearproof.compare("wiener.life", path, rounded=["drift"]).agrees
    path = table(INPUTS, drift=printed(DRIFT, ".2e"), life=printed(LIFE * 1.02, ".4f"))
    assert not wearproof.compare("wiener.life", path, rounded=["drift"]).agrees


def test_edges_and_rows_outside_the_domain(cli, table):
    inputs = {"t": [0, "inf", 5, -1], "b": [1] * 4, "a": [1] * 4, "limit": [5] * 4}
    assert cli("compare", "wiener.reliability", table(inputs, R=[1, 0, 0.5, ""]))[0] == 0
    code, out, _ = cli("compare", "wiener.reliability", table(inputs, R=[1, 0, 0.5, 1]), "--json")
    worst = json.loads(out)["worst"][0]
    assert (code, worst["row"], worst["reference"]) == (1, 5, None)
    assert worst["status"] == "outside the domain"
    assert cli("compare", "wiener.reliability", table(inputs, R=[1, 0, "", ""]))[0] == 1


def test_a_misprint_is_named(cli, repository):
    path = repository / "examples/tables/first-inspection.csv"
    code, out, _ = cli("compare", "tolerance.first_inspection", path)
    assert code == 1
    assert "match pumps (11) as printed" in out


def test_another_function_is_named(table):
    path = table(INPUTS, life=printed(LIFE, ".4f"))
    assert "another function, wiener.life." in str(wearproof.compare("first_passage.life", path))
    # These zeros are also the density, the hazard and the risk of either law.
    path = table({"t": [1e-3], "b": [1], "a": [1], "limit": [9], "R": ["0.000"]})
    result = wearproof.compare("wiener.reliability", path)
    assert (result.differing, result.matches) == (1, ())


def test_lost_digits_are_told_from_a_wrong_formula(table):
    b, a, z, gamma = np.array([1e-9, 1e-7, 1e-5, 0.1]), 1.0, 1.0, special.ndtri(0.99)
    middle = 2 * b * z + gamma**2 * a
    naive = (middle - np.sqrt(middle**2 - 4 * b**2 * z**2)) / (2 * b**2)
    constants = {"reliability": 0.99, "diffusion": a, "limit": z}
    result = wearproof.compare("wiener.life", table({"b": b, "T": naive}), constants=constants)
    assert result.differing == 3
    assert [(match.kind, match.equation) for match in result.matches] == [("rounding", "35")]
    result = wearproof.compare("wiener.life", table({"b": b, "T": -b - 1}), constants=constants)
    assert (result.differing, result.matches) == (4, ())


def test_the_verdict_comes_from_quadrature_and_not_from_our_code(table, monkeypatch):
    from wearproof.generated import wiener

    path = table(INPUTS, life=LIFE)
    monkeypatch.setattr(wiener, "life", lambda life=wiener.life, **inputs: life(**inputs) * 1.001)
    assert wearproof.compare("wiener.life", path).agrees
    assert not wearproof.compare("wiener.life", path, reference_rows=0).agrees


def test_a_long_table_is_screened(table):
    time = np.linspace(1, 20, 5000)
    values = special.ndtr((10 - time) / np.sqrt(time))
    values[4321] *= 1 + 1e-9
    constants = {"drift": 1, "diffusion": 1, "limit": 10}
    path = table({"time": time, "value": values})
    result = wearproof.compare("wiener.reliability", path, constants=constants, reference_rows=5)
    assert (result.differing, result.worst[0].row) == (1, 4323)
    assert "generated code: 4,995" in str(result)


@pytest.mark.parametrize("name", references())
def test_any_generated_function(table, name):
    point = draw(references()[name], 1)[0]
    inputs = {key: [x] for key, x in zip(argument_names(references()[name]), point, strict=True)}
    if any(isinstance(each, tuple) for each in point):
        with pytest.raises(wearproof.InputError, match="whole series"):
            wearproof.compare(name, "unread.csv")
        return
    value = Function.named(name).generated(*point)
    assert wearproof.compare(name, table(inputs, ours=[value]), reference_rows=0).agrees


@pytest.mark.parametrize(
    ("columns", "words", "message"),
    [
        ({"life": LIFE}, "wiener.lief", "is it wiener.life"),
        ({"life": LIFE}, "life", "first_passage.life"),
        ({"life": LIFE}, "wiener.reliability", "no column 'time'"),
        ({"life": LIFE}, "tolerance.first_inspection", "likewise mean_rate, sd0, sd_rate"),
        ({}, "wiener.life", "no column of values"),
        ({"life": [""] * 3}, "wiener.life", "no values to compare"),
        ({"x": LIFE, "y": LIFE}, "wiener.life", "--output-column"),
        ({"life": LIFE, "drift": [1, "", 2]}, "wiener.life", "row 3, column 'drift'"),
        ({"life": [1, 2, "long"]}, "wiener.life", "row 4, column 'life'"),
        ({"life": LIFE}, "wiener.life --column drift=limit", "both drift and limit"),
        ({"life": LIFE}, "wiener.life --column speed=drift", "no argument 'speed'"),
        ({"life": LIFE}, "wiener.life --set limit=far", "not a number"),
        ({"life": LIFE}, "wiener.life --set limit", "write the argument"),
        ({"life": LIFE}, "wiener.life --rtol nan", "rtol must be 0 or more"),
        ({"life": ["nan"] * 3}, "wiener.life --set limit=-1", "no row lies inside"),
    ],
)
def test_bad_input(cli, table, columns, words, message):
    function, *options = words.split()
    code, out, err = cli("compare", function, table(INPUTS, **columns), *options)
    assert (code, out) == (2, "")
    assert message in err


def papers_life(diffusion):
    return stats.fatiguelife.isf(R, np.sqrt(diffusion / (DRIFT * LIMIT)), scale=LIMIT / DRIFT)


@pytest.mark.parametrize(
    ("function", "given", "used", "note"),
    [
        ("wiener.life", np.sqrt(DIFFUSION), DIFFUSION, "for the square of diffusion: sigma"),
        ("wiener.life", printed(np.sqrt(DIFFUSION), ".4g"), DIFFUSION, "for the square of"),
        ("wiener.life", DIFFUSION, np.sqrt(DIFFUSION), "for the square root of diffusion"),
        ("first_passage.life", np.sqrt(DIFFUSION), DIFFUSION, "of wiener.life for the square of"),
        ("wiener.life", DIFFUSION, 2 * DIFFUSION, None),
    ],
)
def test_sigma_for_its_square(table, function, given, used, note):
    path = table(INPUTS, diffusion=given, life=printed(papers_life(used), ".8g"))
    result = wearproof.compare(function, path, reference_rows=0)
    assert not result.agrees
    assert [match.kind for match in result.matches] == ["slip"] * bool(note)
    assert not note or f"The numbers are those {note}" in str(result)


def test_a_variance_for_a_standard_deviation(table):
    time = np.array([900, 1100, 1300])
    risk = stats.norm.sf(150, 40 + 0.07 * time, 3 + 0.004 * time)
    given = {"mean0": 40, "mean_rate": 0.07, "sd0": 3**2, "sd_rate": 0.004**2, "limit": 150}
    path = table({"time": time, "risk": printed(risk, ".6g")})
    [match] = wearproof.compare("tolerance.risk", path, constants=given, reference_rows=0).matches
    assert match.note.startswith("for the square root of sd0 and sd_rate")


def test_cells_and_names_as_records_have_them(table):
    time = np.array([70.5, 120.25, 24])
    risk = stats.norm.sf(LIMIT, DRIFT * time, np.sqrt(DIFFUSION * time))
    columns = {"time_h": ["70:30", "120:15", "24:00"], "drift": DRIFT, "σ²": DIFFUSION}
    path = table(columns, limit_mm=LIMIT, **{"Reliability (%)": printed(100 - 100 * risk, ".6f")})
    assert wearproof.compare("wiener.reliability", path, reference_rows=0).agrees


def test_a_life_in_hours_and_minutes_is_held_to_the_minute(table):
    for error, agrees in (0, True), (1, False):
        cells = ["{}:{:02}".format(*divmod(round(60 * life) + error, 60)) for life in LIFE]
        result = wearproof.compare("wiener.life", table(INPUTS, life=cells), reference_rows=0)
        assert result.agrees == agrees


def test_a_whole_name_comes_before_one_with_a_unit(table):
    path = table(INPUTS, life_days=LIFE / 24, result=LIFE)
    assert wearproof.compare("wiener.life", path, reference_rows=0).output_column == "result"


def test_a_limit_in_percent_is_recognised(table):
    path = table(INPUTS, limit=[f"{limit}%" for limit in LIMIT], life=LIFE)
    assert "limit in percent" in str(wearproof.compare("wiener.life", path, reference_rows=0))
