import json

import numpy as np
import pytest

import wearproof
from support.fleets import Fleet

FLEETS = {"80": Fleet(diffusion=0.002), "120": Fleet(drift=0.2, diffusion=0.004)}
DATA = {
    name: fleet.simulate(np.random.default_rng(seed), 4)[0]
    for seed, (name, fleet) in enumerate(FLEETS.items())
}
ROWS = [
    (f"{name}-{unit}", name, time, value)
    for name, columns in DATA.items()
    for time, value, unit in zip(*columns, strict=True)
]
HEADER = ("unit", "temp C", "time", "value")


@pytest.fixture
def run(cli, tmp_path):
    def run(command, rows, *options):
        (path := tmp_path / "data.csv").write_text("\n".join(",".join(map(str, r)) for r in rows))
        code, out, err = cli(command, path, "--limit", 15, *options)
        return err if code == 2 else json.loads(out) if "--json" in options else out

    return run


@pytest.mark.parametrize("command", ["life", "plan"])
def test_groups_with_different_rates_are_not_pooled_in_silence(run, command):
    def warnings(rows):
        return " ".join(run(command, [HEADER, *rows], "--json")["warnings"])

    assert "--by 'temp C'" in warnings(ROWS)
    assert "'temp C'" not in warnings([(u, u[-1], t, z) for u, _, t, z in ROWS])
    assert "'temp C'" not in warnings([(u, t > 20, t, z) for u, _, t, z in ROWS])


def across():
    times = DATA["80"][0][:11]
    units = [ROWS[start : start + 11] for start in range(0, len(ROWS), 11)]
    head = ("unit", "temp C", *(f"{time:g} h" for time in times))
    return [head, *((*unit[0][:2], *(row[3] for row in unit)) for unit in units)]


LAYOUTS = {
    "plain": [HEADER, *ROWS],
    "unnamed values": [("unit", "temp C", "time", "luz"), *ROWS],
    "names used again in each group": [HEADER, *((u[-1], *rest) for u, *rest in ROWS)],
    "once for each unit": [HEADER, *((u, "" if t else g, t, z) for u, g, t, z in ROWS)],
    "once for each group": [
        HEADER,
        *((u, "" if t or u[-1] != "0" else g, t, z) for u, g, t, z in ROWS),
    ],
    "a row for each unit": across(),
}


@pytest.mark.parametrize("rows", LAYOUTS.values(), ids=LAYOUTS)
def test_each_group_gets_the_life_of_its_own_rows(run, rows):
    result = run("life", rows, "--by", "temp c", "--json")
    assert (result["by"], [group["group"] for group in result["groups"]]) == ("temp C", [*DATA])
    for group in result["groups"]:
        alone = wearproof.life(*DATA[group["group"]], limit=15)
        assert group["life"] == pytest.approx(alone["life"])
        assert group["warnings"] == alone["warnings"]


def test_each_group_gets_its_own_plan(run):
    for rows in [HEADER, *ROWS], [row[1:] for row in [HEADER, *ROWS]]:
        for group in run("plan", rows, "--by", "temp C", "--json")["groups"]:
            alone = wearproof.plan(*DATA[group["group"]], limit=15)
            assert group["first_inspection"] == pytest.approx(alone["first_inspection"])


def test_the_text_ends_with_each_groups_life_and_what_was_left_out(run):
    text = run("life", [HEADER, *ROWS, ("X", "20", 0, 0), ("X", "20", 5, 0)], "--by", "temp C")
    ending = text.split("== To use ==")[1]
    assert f"{wearproof.life(*DATA['120'], limit=15)['life']['predictive']:.5g}" in ending
    assert "no answer for group '20'" in ending


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([HEADER, *ROWS], ["--by", "load"], "no column 'load'"),
        (
            [HEADER, *ROWS, ("X", "", 0, 0)],
            ["--by", "temp C"],
            "row 90, column 'temp C': the group",
        ),
        ([HEADER, *ROWS[::11]], ["--by", "temp C"], "group '80' in column 'temp C': too few"),
        (LAYOUTS["names used again in each group"], [], "'temp C' names different groups"),
    ],
)
def test_bad_groups_name_their_cause(run, rows, options, message):
    assert message in run("life", rows, *options)


def test_the_loads_of_the_metal_wear_are_found(run, shared):
    loads, wear = (
        [line.split(",") for line in (shared / "data" / name).read_text().split()]
        for name in ("metal_wear_units.csv", "metal_wear.csv")
    )
    rows = [(*row, dict(loads)[row[0]]) for row in wear]
    assert "--by grams" in run("life", rows, "--model", "power", "--json")["warnings"][0]
