"""Seeded sample points, placed where counterexamples hide."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations
from random import Random

from flint import fmpq

from ....formula.claim import Domain, Relation
from ....formula.expression import PI, ZERO, Expr, number
from ...trusted.points.compare import Point, literal
from .region import Chart, charts, ends, rounded
from .standins import MARK

ROUND = [Fraction(text) for text in ("1", "2", "3", "-1", "1/2", "0", "-2", "4", "10", "-1/2")]
_HAIR = Fraction(1, 10**15)
_ANGLES = [PI, PI / 2, -PI / 2, PI / 4, -PI, 2 * PI, 3 * PI / 2]


@dataclass(frozen=True)
class Sample:
    point: Point
    chart: Chart

    @property
    def moderate(self) -> bool:
        """Whether its values are short enough for exact work."""
        return all((literal(value) or fmpq(0)).height_bits() < 24 for value in self.point.values())

    def moved(self, changes: Point) -> Sample | None:
        """The sample with other values for some free symbols, if it stays in the region."""
        point = self.chart.place({**self.point, **changes})
        return None if point is None else Sample(point, self.chart)


class Sampler:
    def __init__(self, domains: Mapping[str, Domain], given: Sequence[Relation]) -> None:
        self.random = Random(2018)
        self.domains, self.given = domains, given
        self.charts = charts(domains, given, self.random)
        self.turn = 0
        self.found = 0
        self.owed: dict[str, int] = {}

    def ordinary(self, count: int) -> Iterator[Sample]:
        """Moderate values that are not round, and so are special to no formula."""
        return self._drawn(count, decades=0)

    def wide(self, count: int, decades: int) -> Iterator[Sample]:
        return self._drawn(count, decades)

    def closed_ends(self, base: Sample) -> Iterator[Sample]:
        changes = ({name: end} for name in base.chart.free for end in self._closed(name))
        return filter(None, map(base.moved, changes))

    def special(self, bases: Sequence[Sample], angles: bool) -> Iterator[Sample]:
        """Round values, closed ends, and equal or opposite arguments."""
        for turn, base in enumerate(bases):
            names = [name for name in base.chart.free if MARK not in name or turn]
            values = {name: self._special_values(name, angles) for name in names}
            changes: list[Point] = []
            if not turn:
                for place in range(max(map(len, values.values()), default=0)):
                    changes += [{n: v[place]} for n, v in values.items() if place < len(v)]
                    changes.append({n: v[place] for n, v in values.items() if place < len(v)})
                pairs = list(combinations(names, 2))[:40]
                changes[2:2] = [{first: base.point[second]} for first, second in pairs]
                changes += [{first: -base.point[second]} for first, second in pairs]
                changes += [dict.fromkeys(names, base.point[name]) for name in names]
                if flat := {name: ZERO for name in base.chart.free if MARK in name}:
                    changes.insert(0, flat)
            for _ in range(12):
                changes.append({n: self.random.choice(v[:8]) for n, v in values.items() if v})
            yield from filter(None, map(base.moved, changes))

    def landmarks(self, bases: Sequence[Sample], marks: Sequence[Expr]) -> Iterator[Sample]:
        """On each zero of a mark and each edge of the region, between them, and just beside."""
        for base in bases:
            chart = base.chart
            edges = [relation.gap for relation in chart.constraints]
            for name in chart.free:
                cuts = chart.cuts(base.point, name, (*marks, *edges))
                values = [*cuts.values(), *chart.between(name, cuts, self.random)]
                for cut in cuts if not chart.domains[name].integer else ():
                    for digits in (3, 12):
                        step = (abs(cut) or Fraction(1)) / 10**digits
                        values += [number(rounded(cut + s, step / 4)) for s in (step, -step)]
                yield from filter(None, (base.moved({name: value}) for value in values))

    def borders(self) -> Iterator[Sample]:
        """On the edge that an inequality in `given` draws, or just inside an open one.

        Such a sample stays on its edge when it is moved.
        """
        for relation in [each for each in self.given if each.op[0] in "<>"][:4]:
            inward = {"<": -_HAIR, ">": _HAIR}.get(relation.op)
            right = relation.right if inward is None else relation.right + inward
            on_it = Sampler(self.domains, (*self.given, Relation(relation.left, "=", right)))
            on_it.found = 1  # an edge that is hard to find is not worth a long search
            yield from chain(on_it.ordinary(8), on_it.wide(2, decades=4))

    def released(self, sample: Sample) -> Sample:
        """A sample from `borders`, free to leave its edge."""
        if sample.chart in self.charts:
            return sample
        return Sample(sample.point, self.charts[0]).moved({}) or sample

    def crossings(self, bases: Sequence[Sample], marks: Sequence[Expr]) -> Iterator[Sample]:
        """Where several marks are zero at once: each symbol in turn moves to a zero of one."""
        for sample in [*bases] * 6 if len(marks) > 1 else ():
            names = [name for name in sample.chart.free if MARK not in name]
            unused = self.random.sample(marks, len(marks))
            for name in self.random.sample(names, len(names)):
                mark = next((mark for mark in unused if name in mark.free_symbols), None)
                if mark and (cuts := list(sample.chart.cuts(sample.point, name, [mark]).values())):
                    unused.remove(mark)
                    sample = sample.moved({name: self.random.choice(cuts)}) or sample
            yield sample

    def _drawn(self, count: int, decades: int) -> Iterator[Sample]:
        misses = 0
        while count and misses < (12 if self.found else 60):
            chart = self.charts[self.turn % len(self.charts)]
            self.turn += 1
            # A region that ordinary values miss may lie many decades away.
            reach = decades if self.found or misses < 24 else max(decades, misses // 4)
            drawn = {name: number(self._value(name, reach)) for name in chart.free}
            if (point := chart.repair(drawn, self.random)) is None:
                misses += 1
                continue
            count, misses, self.found = count - 1, 0, self.found + 1
            yield Sample(point, chart)

    def _value(self, name: str, decades: int) -> Fraction:
        random, domain = self.random, self.domains[name]
        low, high = ends(domain)
        if MARK in name or random.random() < 0.25:
            decades = 0
        size = Fraction(2 * random.randint(15, 149) + 1, 100)
        size *= Fraction(10) ** random.randint(-decades, decades)
        if domain.integer:
            size = Fraction(random.randint(2, 7) if size < 3 else int(size) + random.randint(0, 1))
            low, high = low and Fraction(math.floor(low)), high and Fraction(math.ceil(high))
            if low is not None and high is not None:
                return Fraction(random.randint(int(low), int(high)))
        if low is not None and high is not None:
            offset = (high - low) * size / (2 + size)
            value = low + offset if random.random() < 0.5 else high - offset
            return rounded(value, min(value - low, high - value) / 100)
        if low is not None:
            return rounded(low + size, size / 300)
        if high is not None:
            return rounded(high - size, size / 300)
        # Every other value has the opposite sign to the last, so that two points cover both.
        sign = self.owed.pop(name, None)
        if sign is None:
            sign = random.choice((1, -1))
            self.owed[name] = -sign
        return sign * size

    def _closed(self, name: str) -> list[Expr]:
        domain = self.domains[name]
        return [domain.low] * domain.low_closed + [domain.high] * domain.high_closed

    def _special_values(self, name: str, angles: bool) -> list[Expr]:
        domain = self.domains[name]
        low, high = ends(domain)
        inside = [
            number(value)
            for value in (Fraction(0), *ROUND[:5], *ROUND[6:])
            if (low is None or low < value) and (high is None or value < high)
            if (value.denominator == 1 or not domain.integer) and (value or not domain.nonzero)
        ]
        return self._closed(name) + inside + _ANGLES * (angles and not domain.integer)
