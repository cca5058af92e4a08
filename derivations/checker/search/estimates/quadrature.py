"""Estimate an integral by the trapezoid rule in a doubly exponential variable."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import count

from flint import arb, ctx, fmpq

from ....formula.balls import Inconclusive, Value, blurred, infinity, is_infinite, sign_of
from ...trusted.points.evaluate import Function
from .sequences import series

Density = Callable[[arb], arb]

# No scan point is a round number, where an integrand might have a removable singularity.
_STEPS = (1.4, 3, 5, 8, 13, 21, 33, 55, 100, 200)
_SCAN = [step + 0.0703125 for step in (*(-step for step in reversed(_STEPS)), 0, *_STEPS)]
_FAR = (400, 1000, 5000)


def integrate(function: Function, low: Value, high: Value, bits: int, levels: int = 10) -> arb:
    """The integral over a range with at least one finite end, and no kink or pole inside."""
    density = _on_the_line(function, low, high)
    scan = _scan(density, _SCAN)
    if len(scan) < 8:
        raise Inconclusive
    if _rising_ends(scan):
        scan = [*_scan(density, (-u for u in reversed(_FAR))), *scan, *_scan(density, _FAR)]
    sizes = _sizes(scan)
    top = max(sizes)
    if top == 0:
        return sum((height for _, height in scan), arb(0))
    if ends := _rising_ends(scan):
        signs = {sign_of(height) for end in ends for _, height in (scan[-5:] if end else scan[:5])}
        if len(signs) > 1:
            raise Inconclusive
        return infinity(signs.pop())
    humps = [
        _summit(density, [u for u, _ in scan[i - 1 : i + 2]], sizes[i - 1 : i + 2])
        for i in range(1, len(scan) - 1)
        if sizes[i - 1] < sizes[i] >= sizes[i + 1]
    ]
    top = max((size for _, _, size in humps), default=top)
    humps = [hump for hump in humps if hump[2] > top * arb(2) ** -bits]
    if not humps:
        raise Inconclusive
    return _trapezoid(density, [(u, width) for u, width, _ in humps], bits, levels)


def integrate_waves(
    wave_at: Callable[[], tuple[Function, Value]], start: Value, bits: int
) -> Value:
    """The integral from `start` outwards, as a series with one term for each half period.

    `wave_at` gives the integrand and the signed half period at the current precision.
    """
    degree = bits // 4 + 8
    rule = [[x.mid() for x in arb.legendre_p_root(degree, k, weight=True)] for k in range(degree)]

    def term_at() -> Function:
        function, half_period = wave_at()
        radius = half_period / 2
        offsets = [(node * radius, weight * abs(radius)) for node, weight in rule]

        def wave(k: Value) -> Value:
            centre = start + (2 * k + 3) * radius
            return sum(weight * function(centre + offset) for offset, weight in offsets)

        return wave

    function, half_period = wave_at()
    ends = (start, start + half_period) if half_period > 0 else (start + half_period, start)
    return integrate(function, *ends, bits) + series(term_at, bits)


def _scan(density: Density, places: Iterable[float]) -> list[tuple[arb, arb]]:
    found = []
    for u in map(arb, places):
        try:
            height = density(u)
        except Inconclusive:  # closer to an end than this precision resolves
            continue
        if height.is_finite():
            found.append((u, height))
    return found


def _sizes(scan: list[tuple[arb, arb]]) -> list[arb]:
    return [abs(height.mid()) if height != 0 else arb(0) for _, height in scan]


def _rising_ends(scan: list[tuple[arb, arb]]) -> list[int]:
    """The ends towards which the density does not fall off."""
    sizes = _sizes(scan)
    top = max(sizes)
    flat = (end for end in (0, -1) if sizes[end] > top * (1 - 2.0**-30))
    return [end for end in flat if not any(abs(h) > abs(scan[end][1]) for _, h in scan)]


@lru_cache(maxsize=1 << 14)
def _sinh_cosh(t: float, precision: int) -> tuple[arb, arb]:
    return arb(t).sinh(), arb(t).cosh()


def _on_the_line(function: Function, low: Value, high: Value) -> Density:
    """Change to a variable that runs over all reals, logarithmic towards each end."""
    if is_infinite(low) or is_infinite(high):
        start, direction = map(arb, (high, -1) if is_infinite(low) else (low, 1))

        def half_line(u: arb) -> arb:
            distance = u.exp()
            return distance * function(start + direction * distance)

        return half_line
    length, low, high = arb(high - low), arb(low), arb(high)

    def interval(u: arb) -> arb:
        ratio = (-abs(u)).exp()
        whole = ratio + 1
        distance = length * ratio / whole
        return distance / whole * function(low + distance if u < 0 else high - distance)

    return interval


def _summit(density: Density, places: list[arb], sizes: list[arb]) -> tuple[arb, arb, arb]:
    """Close in on a maximum that three points bracket. Returns its place, width and height."""
    for _ in range(120):
        steep = [side for side in (0, 2) if sizes[side] * 20 < sizes[1]]
        if not steep:
            break
        side = max(steep, key=lambda side: abs(places[side] - places[1]).mid())
        if abs(places[side] - places[1]) * 4 < abs(places[2 - side] - places[1]):
            side = 2 - side
        u = ((places[side] + places[1]) / 2).mid()
        size = abs(density(u).mid())
        if size > sizes[1]:
            places[2 - side], sizes[2 - side] = places[1], sizes[1]
            side = 1
        places[side], sizes[side] = u, size
    return places[1], min(((places[2] - places[0]) / 2).mid(), arb(1.5)), sizes[1]


def _trapezoid(density: Density, humps: list[tuple[arb, arb]], bits: int, levels: int) -> arb:
    """Sum over u = centre + width*sinh(t), halving the step in t until the sum settles."""
    reach = (humps[-1][0] - humps[0][0]) / 2
    centre = (humps[0][0] + reach).mid()
    narrowest = min(width for _, width in humps)
    width = max(narrowest, (reach / 2).mid())
    tolerance = arb(2) ** -bits
    total = density(centre) * width
    mass, previous, change = abs(total), None, None
    extents = {1: 1.5, -1: 1.5}
    for level in range(1, levels + 1):
        step, neglected = 2.0**-level, arb(0)
        negligible = step * tolerance / 16
        for direction in extents:
            term = mass
            for k in count(1, 1 if level == 1 else 2):
                t = k * step
                if t > 8 + 0.75 * bits:
                    raise Inconclusive
                sinh, cosh = _sinh_cosh(direction * t, ctx.prec)
                try:
                    latest = density(centre + width * sinh) * width * cosh
                except Inconclusive:
                    if t < extents[direction]:
                        raise
                    break
                if t > extents[direction] and not latest.rad() < abs(term):
                    break  # lost in rounding; the last good term stands for what is left out
                term = latest
                size = abs(term)
                total, mass = total + term, mass + size
                if not size < mass * negligible:
                    extents[direction] = max(extents[direction], t)
                elif t > extents[direction]:
                    break
            neglected += abs(term)
        estimate = total * step
        if previous is not None:
            error = abs(estimate - previous).mid()
            scale = mass * step
            # Each halving nearly doubles the correct digits, once it has been seen to.
            doubling = change is not None and error / scale < (change / scale) ** fmpq(3, 2)
            change = error
            if doubling and bits <= 128:  # finer work is a second opinion, and takes no such risk
                error = scale * (error / scale) ** fmpq(3, 2) if error > 0 else error
            if error <= scale * tolerance + estimate.rad() and width * step < narrowest:
                return blurred(estimate, error + neglected + scale * tolerance)
        previous = estimate
    raise Inconclusive
