"""Hold a formula against a printed number, with its printed inputs carried as intervals.

`0.042` stands for every value from 0.0415 to 0.0425. The number is reproduced if some such inputs
give a value that rounds to it, and contradicted if none do. Both are shown by ball arithmetic.
"""

from __future__ import annotations

import itertools
import re
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from ..checker.outcome import Outcome, Verdict, Witness
from ..errors import InputError
from ..formula.claim import Claim, Domain
from ..formula.expression import Expr, number, rational_value
from ..formula.write.plain import to_plain

_DECIMAL = re.compile(r"[-+]?([0-9]{1,100}(\.[0-9]{0,100})?|\.[0-9]{1,100})([eE][-+]?[0-9]{1,3})?")
_MOST_INPUTS = 10
_MOST_BOXES = 4000

Interval = tuple[Fraction, Fraction]
Point = tuple[Fraction, ...]


@dataclass(frozen=True)
class Reproduction:
    agreement: str  # "reproduced", "contradicted" or "undecided"
    outcome: Outcome
    value: float | None = None  # at the inputs as printed
    low: float | None = None  # the least and the greatest at the corners of their rounding
    high: float | None = None


def check_rounded(claim: Claim, inputs: Mapping[str, str]) -> None:
    links = claim.links
    if len(links) != 1 or links[0].op != "=" or not _DECIMAL.fullmatch(to_plain(links[0].right)):
        raise InputError("with `rounded`, the claim must read `formula = printed number`")
    formula = claim.scope.expand(links[0].left)
    if formula.has("call"):
        raise InputError("with `rounded`, the formula cannot use an arbitrary function")
    needed = formula.free_symbols
    for name in sorted(needed ^ inputs.keys()):
        cause = "needs a value for" if name in needed else "gives a value for the unused"
        raise InputError(f"`rounded` {cause} `{name}`")
    for name, text in inputs.items():
        if not _DECIMAL.fullmatch(text):
            raise InputError(f'`{name}` must be a printed decimal, such as "0.040"')
        _possible_values(name, text, claim.scope.symbols[name].domain)
    if len(inputs) > _MOST_INPUTS:
        raise InputError(f"`rounded` has more than the limit of {_MOST_INPUTS} inputs")


def rounding_interval(printed: str) -> Interval:
    half = Fraction(10) ** int(Decimal(printed).as_tuple().exponent) / 2
    return Fraction(printed) - half, Fraction(printed) + half


def _possible_values(name: str, printed: str, domain: Domain) -> Interval:
    """The values that round to an input, short of those beyond its domain's rational ends."""
    value = Fraction(printed)
    low, high = (value, value) if domain.integer else rounding_interval(printed)
    if (end := rational_value(domain.low)) is not None:
        low = max(low, end)
    if (end := rational_value(domain.high)) is not None:
        high = min(high, end)
    if low > high or (domain.integer and value.denominator > 1):
        raise InputError(f"`{name} = {printed}` lies outside its domain")
    return low, high


def _without_final_zeros(printed: str) -> str:
    """2800 may have been rounded to hundreds, as 28e2."""
    digits = printed.rstrip("0")
    if digits == printed or not re.fullmatch(r"-?[0-9]+", digits):
        return printed
    return f"{digits}e{len(printed) - len(digits)}"


def reproduce(job: tuple[Claim, Mapping[str, str]]) -> Reproduction:
    claim, inputs = job
    formula, printed = claim.scope.expand(claim.links[0].left), to_plain(claim.links[0].right)
    search = _Search(formula, tuple(inputs), rounding_interval(printed))
    box = tuple(
        _possible_values(name, text, claim.scope.symbols[name].domain)
        for name, text in inputs.items()
    )
    points = [tuple(map(Fraction, inputs.values())), *itertools.product(*box)]
    found = [search.at(point) for point in points]
    if found[0] is None or abs(found[0][0]) > 1e300:
        reason = "the formula could not be evaluated at the printed inputs"
        return Reproduction("undecided", Outcome(Verdict.UNDECIDED, reason))
    values = [float(sum(ends) / 2) for ends in found if ends and abs(ends[0]) <= 1e300]
    figures = values[0], min(values), max(values)
    digits = max(6, len(Decimal(printed).as_tuple().digits) + 2)
    value, low, high = (f"{figure:.{digits}g}" for figure in figures)
    gives = f"the formula gives {value}"
    gives += f", and {low} to {high} over the rounding of its inputs" if inputs else ""
    if search.hits(points, found):
        outcome = Outcome(Verdict.PROVED, f"{printed} is reproduced to its printed digits: {gives}")
        return Reproduction("reproduced", outcome, *figures)
    coarse = _without_final_zeros(printed)
    if replace(search, target=rounding_interval(coarse)).misses(box):
        point = {name: number(Fraction(text)) for name, text in inputs.items()}
        witness = Witness(point, value, printed)
        outcome = Outcome(Verdict.REFUTED, f"{printed} is contradicted: {gives}", witness=witness)
        return Reproduction("contradicted", outcome, *figures)
    reason = f"{printed} could be neither reached nor excluded: {gives}"
    if coarse != printed:
        reason += f"; write {coarse} if its final zeros are not significant, or {printed}e0"
    return Reproduction("undecided", Outcome(Verdict.UNDECIDED, reason), *figures)


@dataclass(frozen=True)
class _Search:
    formula: Expr
    names: tuple[str, ...]
    target: Interval

    def over(self, box: Sequence[Interval]) -> Interval | None:
        """An enclosure of the formula's values, if ball arithmetic finds one."""
        from flint import arb, ctx

        from ..checker.numeric.enclose import Encloser
        from ..formula.balls import Divergent, Inconclusive, Undefined, midpoint, rational

        with ctx.workprec(500):
            values = {
                name: rational(low) if low == high else arb(rational(low)).union(rational(high))
                for name, (low, high) in zip(self.names, box, strict=True)
            }
            try:
                ball = Encloser(100).value(self.formula, values)
                ends = (ball.lower(), ball.upper()) if isinstance(ball, arb) else (ball, ball)
                return midpoint(ends[0]), midpoint(ends[1])
            except (Divergent, Inconclusive, Undefined):
                return None

    def at(self, point: Point) -> Interval | None:
        return self.over([(value, value) for value in point])

    def side(self, ends: Interval | None) -> int | None:
        """-1 below the target, 0 inside it, 1 above it, and None if that is not known."""
        low, high = self.target
        if ends is None:
            return None
        inside = 0 if low <= ends[0] and ends[1] <= high else None
        return -1 if ends[1] < low else 1 if ends[0] > high else inside

    def hits(self, points: Sequence[Point], found: Sequence[Interval | None]) -> bool:
        """Look for inputs that give the number, bisecting between two that straddle it."""
        sides = {self.side(ends): point for point, ends in zip(points, found, strict=True)}
        for _ in range(400):
            if 0 in sides or -1 not in sides or 1 not in sides:
                break
            middle = tuple((a + b) / 2 for a, b in zip(sides[-1], sides[1], strict=True))
            if (side := self.side(self.at(middle))) is None:
                break
            sides[side] = middle
        return 0 in sides

    def misses(self, box: tuple[Interval, ...]) -> bool:
        """Show that no inputs give the number, halving the box until each part excludes it."""
        pending = deque([(box, 0)])
        for _ in range(_MOST_BOXES):
            part, splits = pending.popleft()
            if self.side(self.over(part)) not in (-1, 1):
                if not part:
                    return False
                axis = splits % len(part)
                low, high = part[axis]
                for half in ((low, (low + high) / 2), ((low + high) / 2, high)):
                    pending.append(((*part[:axis], half, *part[axis + 1 :]), splits + 1))
            if not pending:
                return True
        return False
