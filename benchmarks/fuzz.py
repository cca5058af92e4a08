"""Fuzz the trusted part, and count what it proves.

    python benchmarks/fuzz.py [--claims N] [--first SEED]

Exits 1 if an independent evaluation contradicts a proof or a verdict.
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from support.fuzzing.trials import trial


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--claims", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0)
    options = parser.parse_args()
    sys.setrecursionlimit(10_000)
    counts, start = Counter(), time.process_time()
    for seed in range(options.first, options.first + options.claims):
        result = trial(seed)
        counts[result.kind, "claims"] += 1
        counts[result.kind, result.verdict] += 1
        counts[result.kind, "points"] += result.points
        counts[result.kind, "faults"] += bool(result.fault)
        if result.fault:
            print(f"seed {seed}: {result.fault}", flush=True)
    columns = ("claims", "proved", "refuted", "points", "faults")
    print(f"| Kind | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for kind in sorted({kind for kind, _ in counts}):
        print(f"| {kind} | {' | '.join(f'{counts[kind, each]:,}' for each in columns)} |")
    print(f"{time.process_time() - start:.0f} s of processor time")
    return int(any(count for (_, column), count in counts.items() if column == "faults"))


if __name__ == "__main__":
    sys.exit(main())
