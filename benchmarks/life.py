"""The true risk of the lives that `life` and `plan` recommend, and what they give away.

    python benchmarks/life.py [--fleets N] [--units N] [PART ...]

Each simulated fleet's risk is computed from its true parameters. Exits 1 if a target is missed.
"""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

import wearproof
from support.fleets import Fleet, Pumps

TARGETS = {5: (0.03, 0.25), 10: (0.02, 0.12), 30: (0.015, 0.06)}  # units: risk, life given away
TOGETHER = Fleet(drift_sd=0.018, start_sd=0.5, noise_sd=0.2)
EFFECTS = {
    "The papers' model": Fleet(),
    "Drifts differ by 10%": Fleet(drift_sd=0.009),
    "Drifts differ by 20%": Fleet(drift_sd=0.018),
    "Starts differ": Fleet(start_sd=0.5),
    "Gauge noise": Fleet(noise_sd=0.2),
    "The same, with exact first readings": Fleet(noise_sd=0.2, first="exact"),
    "All together": TOGETHER,
}
GAMMA = {
    "Gamma-process wear": Fleet(gamma=True),
    "The same, with all the effects": replace(TOGETHER, gamma=True),
    "The same alone, in jumps 4 times as large": Fleet(gamma=True, diffusion=0.06),
}
PLANS = {
    "Units keep their rank": Pumps(),
    "The same, read at uneven times": Pumps(irregular=True),
    "Ranks correlate at 0.5": Pumps(kept=0.5),
    "Each survey reads other units": Pumps(kept=0, followed=False),
    "Rates are independent of starts": Pumps(own_rates=True),
}
# Each law's options, its time at a reading of its clock and the reverse, and its level at a state.
LAWS = {
    "exponential": (lambda c: c, lambda t: t, lambda x: np.exp(x / 4)),
    "power": (lambda c: (c / 60) ** (1 / 1.5), lambda t: 60 * t**1.5, lambda x: x),
    "paris": (lambda c: c, lambda t: t, lambda x: 1 / (1 - x / 16)),
}


def table(title, rows, trial, fleets, judge_life=True):
    """`trial(fleet, random, units)` gives a true risk, and a life as a share of the true one."""
    print(f"\n| {title} | " + " | ".join(f"{units} units" for units in TARGETS) + " |")
    print("|---" * (len(TARGETS) + 1) + "|")
    met = True
    for row, (name, fleet) in enumerate(rows.items()):
        cells = []
        for units, (most_risk, most_lost) in TARGETS.items():
            random = np.random.default_rng([2018, row, units])
            risks, shares = np.transpose([trial(fleet, random, units) for _ in range(fleets)])
            risk, error, lost = risks.mean(), risks.std() / np.sqrt(fleets), 1 - shares.mean()
            met &= risk <= most_risk and (lost <= most_lost or not judge_life)
            cell = f"{100 * risk:.2f} ± {100 * error:.2f}%"
            cells.append(cell if np.isnan(lost) else f"{cell} / {lost:.1%}")
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
    return met


def new_unit(fleet, random, units):
    result = wearproof.life(*fleet.simulate(random, units)[0], limit=fleet.limit)
    age = result["start_time"] + result["life"][result["recommended"]]
    return fleet.risk(age), age / fleet.life


def effects(fleets):
    return table("True risk / life given away", EFFECTS, new_unit, fleets)


def gamma(fleets):
    table("Outside the model", GAMMA, new_unit, fleets)
    return True


def settings(fleets):
    """Parameters drawn at random, none of which were looked at when the prior was chosen."""
    random, rows = np.random.default_rng(1), {}
    for _ in range(8):
        limit, life = 10 ** random.uniform(-3, 4, 2)
        sizes = random.uniform(0.02, [0.2, 0.25, 0.1, 0.06]) * (random.random(4) < [1, *[0.6] * 3])
        diffusion, drift, start, noise = sizes
        steps, watched = round(2 ** random.uniform(2, 5)), random.uniform(0.3, 1)
        first, uneven = random.choice(["noisy", "exact", "zeroed"]), random.random() < 0.5
        name = (
            f"Diffusion {diffusion:.0%}, drift {drift:.0%}, start {start:.0%}, noise {noise:.0%}; "
            f"{steps} {'uneven ' * uneven}steps over {watched:.0%} of the life; {first} first"
        )
        rows[name] = Fleet(
            limit / life, (diffusion * limit) ** 2 / life, limit, drift * limit / life,
            start * limit, noise * limit, watched * life, steps, uneven, first,
        )  # fmt: skip
    return table("Spreads as shares of the limit", rows, new_unit, fleets, judge_life=False)


def residual(fleets):
    def old_units(fleet, random, units):
        columns, (levels, drifts) = fleet.simulate(random, units)
        rows = wearproof.life(*columns, limit=fleet.limit)["units"]
        lives = np.array([row["residual_life"] for row in rows])
        risks = fleet.unit_risk(lives, fleet.limit - levels, drifts)
        return risks[lives > 0].mean(), np.nan

    rows = {name: EFFECTS[name] for name in ("The papers' model", "All together")}
    return table("Residual lives", rows, old_units, fleets, judge_life=False)


def laws(fleets):
    fleet = replace(TOGETHER, diffusion=0.004, watched=40)

    def curved(model, random, units):
        time_at, clock_at, level = LAWS[model]
        clock, state, names = fleet.simulate(random, units)[0]
        limit = level(fleet.limit)
        result = wearproof.life(time_at(clock), level(state), names, limit=limit, model=model)
        life = result["life"]["predictive"]
        return fleet.risk(clock_at(life)), life / time_at(fleet.life)

    return table("Growth law", {model: model for model in LAWS}, curved, fleets, judge_life=False)


def plans(fleets):
    def planned(pumps, random, units):
        due = wearproof.plan(*pumps.simulate(random, units), limit=pumps.limit)
        return pumps.risk(due["recommended_inspection"]), due["recommended_inspection"] / pumps.life

    return table("`plan`", PLANS, planned, 5 * fleets, judge_life=False)


def alarms(fleets):
    print("\nShare of data sets from the papers' models that get any warning")
    for units, steps in (1, 12), (1, 100), (5, 10), (15, 16):
        fleet, random = Fleet(steps=steps, irregular=True), np.random.default_rng([units, steps])
        found = [
            wearproof.life(*fleet.simulate(random, units)[0], limit=fleet.limit)["warnings"]
            for _ in range(fleets)
        ]
        print(f"  life, {units:2} units x {steps:3} steps  {np.mean([*map(bool, found)]):.1%}")
    for units in 10, 50:
        random = np.random.default_rng(units)
        found = [
            wearproof.plan(*Pumps().simulate(random, units), limit=Pumps.limit)["warnings"]
            for _ in range(fleets)
        ]
        print(f"  plan, {units:2} units x   4 steps  {np.mean([*map(bool, found)]):.1%}")
    return True


def speed(_):
    print("\nSeconds of CPU for `wearproof.life`, at uneven times and with all the effects")
    for units, readings in (5, 11), (5, 11), (30, 11), (100, 50), (1000, 1000), (200_000, 5):
        fleet = replace(TOGETHER, steps=readings - 1, irregular=True)
        columns = fleet.simulate(np.random.default_rng(0), units)[0]
        began = time.process_time()
        life = wearproof.life(*columns, limit=fleet.limit)["life"]["predictive"]
        spent = time.process_time() - began
        print(f"  {units:7,} x {readings:4} {spent:6.2f} s, {life / fleet.life:.3f} of the life")
    return True


PARTS = {f.__name__: f for f in (effects, gamma, settings, residual, laws, plans, alarms, speed)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--fleets", type=int, default=200, help="in each cell")
    parser.add_argument("--units", type=int, choices=TARGETS, help="only this column")
    arguments = parser.parse_args()
    for units in set(TARGETS) - {arguments.units} if arguments.units else ():
        del TARGETS[units]
    met = [PARTS[name](arguments.fleets) for name in arguments.parts or PARTS]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
