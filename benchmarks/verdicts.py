"""Decide every true and false formula under tests/derivations/checker/formulas, and count.

    python benchmarks/verdicts.py [SET ...]

Exits 1 if a verdict is unsound.
"""

import runpy
import sys
import time
from collections import Counter
from pathlib import Path

from wearproof.derivations.checker.decide import decide
from wearproof.derivations.checker.outcome import Verdict
from wearproof.derivations.runtime.runner import as_outcome, run_all

TESTS = Path(__file__).resolve().parent.parent / "tests/derivations/checker/test_formulas.py"
COLUMNS = ("proved", "supported", "refuted", "undecided", "unsound")


def main():
    formulas, rows, unsound = runpy.run_path(str(TESTS)), [], 0
    for name in sys.argv[1:] or formulas["SETS"]:
        cases, counts, start = formulas["cases"](name), Counter(), time.monotonic()
        outcomes = map(as_outcome, run_all(decide, [case.claim for case in cases]))
        for case, outcome in zip(cases, outcomes, strict=True):
            column = "unsound" if case.is_unsound(outcome.verdict) else outcome.verdict.value
            counts[column] += 1
            if column in ("unsound", Verdict.UNDECIDED):
                print(f"{column}: {case.id}: {outcome.method}", flush=True)
        true, seconds = sum(case.true for case in cases), round(time.monotonic() - start)
        rows.append([name, true, len(cases) - true, *(counts[c] for c in COLUMNS), seconds])
        unsound += counts["unsound"]
    heads = ["set", "true", "false", *COLUMNS, "seconds"]
    print()
    for row in ([head.capitalize() for head in heads], ["---"] * len(heads), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    return int(unsound > 0)


if __name__ == "__main__":
    sys.exit(main())
