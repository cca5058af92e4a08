"""Time the generated code beside scipy.stats, in one run, and measure its peak memory.

Each figure is the least wall time of several turns, the rivals taking turns alternately. Exits 1
if a ratio misses its target. The C figures need a C compiler. "C array" is one call for all the
points, as SciPy's is; "C calls" is a loop of single calls, which has no target.
"""

from __future__ import annotations

import argparse
import ctypes
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy import stats

from wearproof.codegen.emit import emit
from wearproof.codegen.targets.c.running import QUICK, compiled
from wearproof.codegen.targets.tools import MissingTool
from wearproof.derivations.models import catalog
from wearproof.generated import first_passage, wiener

# Drift, diffusion and limit: a narrow lifetime law, a broad one, and one ruled by diffusion.
SETTINGS = {"narrow": (0.1, 0.003, 8.0), "broad": (0.01, 0.01, 2.5), "diffusive": (0.01, 0.1, 1.0)}
LAWS = {"wiener": wiener, "first_passage": first_passage}
RIVALS = {
    "lifetime_density": "pdf",
    "reliability": "sf",
    "unreliability": "cdf",
    "log_reliability": "logsf",
    "log_unreliability": "logcdf",
    "hazard": "pdf/sf",
    "life": "isf",
    "life_at_risk": "ppf",
}
ARRAY_TARGET = 1.5
SCALAR_TARGET = C_TARGET = 3.0
C_TARGETED = ("reliability", "lifetime_density", "life")
MEMORY_TARGET = 4.0
SCALAR_CALLS = 200
CALL_EACH = """
void call_each(double (*f)(double, double, double, double), size_t count, const double *x,
               double drift, double diffusion, double limit, double *y)
{
    for (size_t i = 0; i < count; i++) y[i] = f(x[i], drift, diffusion, limit);
}
"""


@dataclass(frozen=True)
class Job:
    law: str
    function: str
    setting: str
    points: Any
    rival: Callable[[Any], Any]

    parameters: tuple[float, ...]

    def ours(self, points: Any) -> Any:
        return getattr(LAWS[self.law], self.function)(points, *self.parameters)


def frozen(law: str, drift: float, diffusion: float, limit: float) -> Any:
    spread = diffusion / (drift * limit)
    if law == "wiener":
        return stats.fatiguelife(spread**0.5, scale=limit / drift)
    return stats.invgauss(spread, scale=limit**2 / diffusion)


def jobs(count: int) -> Iterator[Job]:
    """Probabilities are uniform. Times and wears are drawn from the law itself, in no order."""
    levels = np.random.default_rng(0).random(count)
    for law, (function, method), (setting, wear) in product(LAWS, RIVALS.items(), SETTINGS.items()):
        rival = frozen(law, *wear)
        points = levels if method in ("isf", "ppf") else LAWS[law].life(levels, *wear)
        if law == "first_passage" and points is levels:
            points = levels[: count // 20]  # SciPy takes microseconds for each
        call = partial(hazard, rival) if function == "hazard" else getattr(rival, method)
        yield Job(law, function, setting, points, call, wear)
    for setting, (drift, diffusion, limit) in SETTINGS.items():
        age = limit / drift
        rival = stats.norm(limit, (diffusion * age) ** 0.5)
        parameters = age, drift, diffusion
        yield Job("wiener", "wear_density", setting, rival.ppf(levels), rival.pdf, parameters)


def hazard(rival: Any, times: Any) -> Any:
    return rival.pdf(times) / rival.sf(times)


def build_c(flags: list[str]) -> ctypes.CDLL:
    sources = emit(catalog.check(catalog.derive_all()), "c")
    return compiled(sources | {"wearproof.c": sources["wearproof.c"] + CALL_EACH}, flags)


def in_c(library: ctypes.CDLL, job: Job, *, singly: bool) -> Any:
    name, output = f"wearproof_{job.law}_{job.function}", np.empty_like(job.points)
    loop = partial(library.call_each, library[name]) if singly else library[f"{name}_array"]
    loop(
        ctypes.c_size_t(output.size),
        ctypes.c_void_p(job.points.ctypes.data),
        *map(ctypes.c_double, job.parameters),
        ctypes.c_void_p(output.ctypes.data),
    )
    return output


def one_by_one(function: Callable[[Any], Any], points: list[float]) -> list[Any]:
    return [function(x) for x in points]


def race(runners: list[Callable[[], Any]], turns: int, clock: Callable[[], float]) -> list[float]:
    """Each runner's best time. Their answers must agree, or the race means nothing."""
    best = [float("inf")] * len(runners)
    for _ in range(turns):
        answers = []
        for lane, runner in enumerate(runners):
            start = clock()
            answers.append(runner())
            best[lane] = min(best[lane], clock() - start)
        for answer in answers[1:]:
            np.testing.assert_allclose(answer, answers[0], rtol=1e-6)
    return best


def peak_memory(job: Job) -> float:
    tracemalloc.start()
    output = job.ours(job.points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return float(peak / output.nbytes)


def report(job: Job, library: ctypes.CDLL | None, turns: int, clock: Callable[[], float]) -> bool:
    runners = [partial(job.rival, job.points), partial(job.ours, job.points)]
    if library:
        runners += [partial(in_c, library, job, singly=singly) for singly in (False, True)]
    rival, ours, *c = race(runners, turns, clock)
    few = job.points[:SCALAR_CALLS].tolist()
    singly = race(
        [partial(one_by_one, each, few) for each in (job.rival, job.ours)], 3 * turns, clock
    )
    memory = peak_memory(job)
    ratios = [(rival / ours, ARRAY_TARGET), (singly[0] / singly[1], SCALAR_TARGET)]
    in_array = C_TARGET if job.function in C_TARGETED else 0
    ratios += [(rival / each, target) for each, target in zip(c, (in_array, 0), strict=False)]
    marks = [(ratio, ratio >= target) for ratio, target in ratios]
    marks.append((memory, memory <= MEMORY_TARGET))
    times = "".join(f"{1e9 * each / job.points.size:9.1f}" for each in (rival, ours))
    cells = "".join(f"{value:8.1f}{'x' if met else '!'}" for value, met in marks)
    print(f"{job.law + '.' + job.function:33}{job.setting:10}{times}{cells}", flush=True)
    return all(met for _, met in marks)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="laws or functions, such as wiener.life")
    parser.add_argument("--points", type=int, default=10**6)
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--cpu", action="store_true", help="go by CPU time, on a busy machine")
    parser.add_argument("--no-c", action="store_true", help="leave out the C figures")
    # NumPy's wheels pick the processor's own instructions too.
    parser.add_argument("--cflags", default=" ".join(QUICK), help="default: %(default)s")
    options = parser.parse_args()
    try:
        library = None if options.no_c else build_c(options.cflags.split())
    except MissingTool as error:
        parser.error(f"{error}: use --no-c")
    titles = ["SciPy ns", "ours ns", "array", "scalar", *(["C array", "C calls"] * bool(library))]
    print(f"{'function':33}{'setting':10}{''.join(f'{x:>9}' for x in [*titles, 'memory'])}")
    met = [
        report(job, library, options.turns, time.process_time if options.cpu else time.perf_counter)
        for job in jobs(options.points)
        if not options.only or {job.law, f"{job.law}.{job.function}"} & set(options.only)
    ]
    print("Times faster than SciPy; memory is the peak over the output. ! marks a missed target.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
