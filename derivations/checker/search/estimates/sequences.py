"""Estimate limits and infinite sums from their terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from math import comb, factorial

from flint import acb, arb, ctx, fmpq

from ....formula.balls import Inconclusive, Value, blurred, infinity, is_infinite, sign_of
from ...trusted.points.evaluate import MOST_TERMS, Function


def limit_at_infinity(function_at: Callable[[], Function], bits: int, beyond: int) -> arb:
    """The limit over integers past 2^`beyond`.

    `function_at` builds the function at the current precision.
    """
    unit = bits // 4 + 3
    # Far out, with digits to spare for cancellation; then absurdly far, for logarithms.
    trials = [
        ([beyond + k * n * unit for k in (4, 5, 6)], 6 * beyond + 36 * n * unit) for n in (1, 3, 12)
    ]
    trials.append(([k << (4 * unit) for k in (1, 2, 4)], 16 * unit))
    found: list[arb] = []
    for exponents, precision in trials:
        with suppress(Inconclusive), ctx.workprec(max(ctx.prec, precision)):
            function = function_at()
            places = [arb((2 * k + 5, exponent)) for k, exponent in enumerate(exponents)]
            if exponents[-1] < precision:
                places = [place + k for k, place in enumerate(places)]  # both parities
            found.append(_trend(*(arb(function(place)) for place in places)))
            if found[-1].is_finite():
                scale = 1 if found[-1].contains(0) else abs(found[-1].mid())
                if found[-1].rad() <= scale * arb(2) ** (10 - bits):
                    break
    if not found:
        raise Inconclusive
    if is_infinite(found[-1]):
        return found[-1]  # nearer trials may have mistaken slow growth for convergence
    return min(filter(arb.is_finite, found), key=arb.rad, default=found[-1])


def extrapolated(function_at: Callable[[], Function], bits: int) -> arb:
    """The limit of a sequence that is costly far out, by Richardson's method in 1/n."""
    order, first = bits // 3 + 8, 20
    with ctx.workprec(ctx.prec + 8 * order):
        function = function_at()
        terms = {n: arb(function(fmpq(n))) for n in range(first, first + order + 1)}

        def through(count: int) -> arb:
            weights = ((-1) ** (count - k) * comb(count, k) for k in range(count + 1))
            parts = zip(weights, terms.items(), strict=False)
            return sum(w * n**count * term for w, (n, term) in parts) / factorial(count)

        fine, coarse = through(order), through(order - 4)
        if not abs(fine - coarse) < max(map(abs, terms.values())) * arb(2) ** -(bits // 2):
            raise Inconclusive
        return blurred(fine, 16 * (fine - coarse))


def _trend(first: arb, second: arb, third: arb) -> arb:
    if is_infinite(third):
        return third
    early, late = second - first, third - second
    if early * late > 0 and abs(late) > abs(early) * 0.9 and third * late > 0:
        return infinity(sign_of(late))
    if not late.is_finite() or abs(late) > abs(early) * 0.8:
        raise Inconclusive
    return blurred(third, 16 * late)


def series(term_at: Callable[[], Function], bits: int, peaks: Sequence[int] = ()) -> Value:
    """The sum of the terms 0, 1, 2, ..., which may rise again around `peaks`."""
    term = term_at()
    terms: list[arb] = []
    total, mass, tolerance = arb(0), arb(0), arb(2) ** -(bits + 8)

    def negligible(k: int) -> bool:
        return bool(abs(arb(term(fmpq(k)))) * k <= mass * tolerance)

    for k in range(MOST_TERMS):
        terms.append(arb(term(fmpq(k))))
        total, mass = total + terms[-1], mass + abs(terms[-1])
        if k % 16 == 15 and all(abs(last) * k <= mass * tolerance for last in terms[-4:]):
            probes = (*(int(k * 1.5**step) + step for step in range(1, 24)), *peaks)
            if all(negligible(far) for far in probes if far > k):
                return blurred(total, mass * tolerance)
        if k == 15 and mass != 0 and not (negligible(MOST_TERMS) and negligible(MOST_TERMS + 1)):
            if max(peaks, default=0) > k:
                break
            return _slow_series(term_at, bits)
    raise Inconclusive


def wave_series(term_at: Callable[[], Callable[[int], acb]], bits: int) -> acb:
    """The sum of terms that turn steadily in the complex plane, and shrink."""
    with ctx.workprec(ctx.prec + 2 * bits + 64):
        term = term_at()
        if not abs(term(1 << (bits + 20))) < abs(term(1 << bits)) * 0.99:
            raise Inconclusive
    return _accelerated(term_at, bits)


def _slow_series(term_at: Callable[[], Function], bits: int) -> arb:
    with ctx.workprec(ctx.prec + 2 * bits + 64):
        term = term_at()
        near, further = 1 << bits, 1 << (bits + 20)
        first = arb(term(fmpq(near)))
        far = [arb(term(fmpq(further + k))) for k in (0, 1)]
    # Acceleration gives a divergent series a value too, so look at the far terms first.
    if far[0] * far[1] > 0 and abs(far[0]) * further > abs(first) * near * 0.9999:
        if not abs(far[0] - far[1]) < abs(far[0]) / 10**6 and not abs(far[0]) > abs(first):
            raise Inconclusive  # the terms waver, and may change sign
        return infinity(sign_of(far[0]))
    if not abs(far[0]) < abs(first) * 0.99:
        raise Inconclusive

    def complex_term_at() -> Callable[[int], acb]:
        term = term_at()
        return lambda k: acb(term(fmpq(k)))

    return _accelerated(complex_term_at, bits).real


def _accelerated(term_at: Callable[[], Callable[[int], acb]], bits: int) -> acb:
    for length in (bits // 3 + 24, bits + 32, 2 * bits + 64):
        with ctx.workprec(ctx.prec + 4 * length):
            terms = list(map(term_at(), range(length)))
            if not all(abs(b) < abs(a) for a, b in pairwise(terms[length // 2 :])):
                continue
            coarse, fine = _levin(terms[8:-5]), _levin(terms[8:])
            total, error = sum(terms[:8]) + fine, abs(fine - coarse)
            if error < (abs(total) + abs(fine)) * arb(2) ** -bits:
                return acb(blurred(total.real, 16 * error), blurred(total.imag, 16 * error))
    raise Inconclusive


def _levin(terms: list[acb]) -> acb:
    """Levin's u-transform of the partial sums."""
    order = len(terms) - 1
    above, below, partial = acb(0), acb(0), acb(0)
    for k, term in enumerate(terms):
        partial += term
        weight = (-1) ** k * comb(order, k) * arb(k + 9) ** (order - 2) / term
        above, below = above + weight * partial, below + weight
    return above / below
