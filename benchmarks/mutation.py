"""Mutate every proved claim of the derivations and the papers, and count what survives.

    python benchmarks/mutation.py [--sample N]

A mutant that is still proved or supported goes to an independent oracle. Exits 1 if the oracle
finds that one of them is false.
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from support.mutation import KINDS, fate, mutants
from wearproof.derivations.audit.library import PAPERS, document
from wearproof.derivations.checker.outcome import Verdict
from wearproof.derivations.formula.write.plain import chain_to_plain
from wearproof.derivations.models.catalog import derive_all
from wearproof.derivations.runtime.runner import Failure, decide_all, run_all, trimmed

SECONDS_PER_MUTANT = 10
COLUMNS = ("refuted", "undecided", "still true", "not judged", "wrongly passed")


def proved_claims():
    claims = {s.id: s.claim for d in derive_all() for s in d.steps if s.kind == "claim"}
    for id, entry in ((f"{p}/{e.id}", e) for p in PAPERS for e in document(p).entries):
        if entry.kind == "claim" and entry.rounded is None:
            claims[id] = entry.claim
        if entry.mended:
            claims[f"{id}, mended"] = entry.mended
    outcomes = dict(zip(claims, decide_all(claims.values()), strict=True))
    return {id: trimmed(c) for id, c in claims.items() if outcomes[id].verdict is Verdict.PROVED}


def column(answer):
    if isinstance(answer, Failure):
        return "undecided"
    if answer.outcome.verdict in (Verdict.PROVED, Verdict.SUPPORTED):
        return {True: "still true", None: "not judged", False: "wrongly passed"}[answer.borne_out]
    return answer.outcome.verdict.value


def show_progress(done, total):
    if sys.stderr.isatty():
        print(f"\r{done} of {total}", end="\n" * (done == total), file=sys.stderr)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sample", type=int, help="decide only this many, drawn with a seed")
    sample = parser.parse_args().sample
    claims = proved_claims()
    # The papers share equations, and with them mutants.
    distinct = {repr(m.claim): (id, m) for id, claim in claims.items() for m in mutants(claim)}
    chosen = list(distinct.values())
    print(f"{len(claims)} proved claims, {len(chosen)} distinct mutants", flush=True)
    if sample is not None:
        chosen = Random(3).sample(chosen, min(sample, len(chosen)))

    start = time.monotonic()
    answers = run_all(
        fate, [m.claim for _, m in chosen], timeout=SECONDS_PER_MUTANT, progress=show_progress
    )
    counts = Counter()
    for (id, mutant), answer in zip(chosen, answers, strict=True):
        counts.update([(mutant.kind, column(answer)), ("all", column(answer))])
        if column(answer) in COLUMNS[3:]:
            print(f"{column(answer)}: {id}: {chain_to_plain(mutant.claim.links)}")
    print(f"\n| Slip | Mutants | {' | '.join(name.capitalize() for name in COLUMNS)} |")
    print("|---" * (len(COLUMNS) + 2) + "|")
    for kind in (*KINDS, "all"):
        row = [counts[kind, name] for name in COLUMNS]
        print(f"| {kind} | {sum(row)} | {' | '.join(map(str, row))} |")
    stopped = sum(isinstance(answer, Failure) for answer in answers)
    print(f"\n{time.monotonic() - start:.0f} s; {stopped} stopped after {SECONDS_PER_MUTANT} s")
    return int(counts["all", "wrongly passed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
