"""Measure the generated code over all the doubles of its stated range, against ball arithmetic."""

import argparse
import sys

import numpy as np

from wearproof.codegen.accuracy.contract import ALLOWED_UNITS
from wearproof.codegen.accuracy.extremes import measure
from wearproof.codegen.emit import prove
from wearproof.codegen.targets import allowed_units
from wearproof.derivations.models.catalog import check, derive_all


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="modules or functions; all by default")
    parser.add_argument("--count", type=int, default=1000, help="points a function")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--target", nargs="+", default=["python"])
    options = parser.parse_args()
    programs = prove(check(derive_all()))
    found = measure(programs, options.target, options.count, options.seed, options.only)
    missed = 0
    for target, functions in found.items():
        allowed = allowed_units(target) or ALLOWED_UNITS
        print(f"\n{target:40} judged  misses  worst units")
        for name, each in functions.items():
            misses = int(np.sum(each.units > allowed))
            missed += misses
            line = f"{name:40} {each.judged:6} {misses:7} {each.worst:12.3g}"
            print(f"{line}  {each.worst_call}" if misses else line)
        judged, worst = (
            total(getattr(each, key) for each in functions.values())
            for total, key in ((sum, "judged"), (max, "worst"))
        )
        print(f"The worst error in {judged} values is {worst:.3g} units")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
