"""Confirm that a point refutes a claim. Every refutation passes through `confirm`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from flint import arb, ctx, fmpq

from ...formula.balls import Divergent, Inconclusive, Undefined, Value, is_infinite, magnitude
from ...formula.claim import Relation, Scope
from ...formula.expression import rational_value
from ..kernel.prove import prove
from ..outcome import Outcome, Verdict, Witness
from .compare import Effort, Point, Reading, Status, compare, values_at
from .complexes import principal_value
from .enclose import Encloser
from .evaluate import is_algebraic
from .landmarks import gap
from .problem import Problem
from .sampling import Sample

_EXACTLY = Effort(agreement=100, most_bits=1 << 15, sharpen=True)
_ROUGHLY = Effort(agreement=32, most_bits=120, operations=300_000)


@dataclass(frozen=True)
class Enclosure:
    reading: Reading
    rules: frozenset[str]


def enclosed(
    problem: Problem, relation: Relation, point: Point, kernel: bool = True, bits: int = 0
) -> Enclosure:
    """A rigorous comparison, to `bits` at least.

    Without `kernel`, integrals, sums and limits rest on balls alone.
    """
    # Irrational values go into the formula, where the kernel can work with them.
    irrational = {name: value for name, value in point.items() if rational_value(value) is None}
    relation = relation.substitute(irrational)
    rules = {"ball-arithmetic"}
    hints = tuple(hint.substitute(irrational) for hint in problem.hints) if kernel else None
    encloser = partial(Encloser, rules=rules, hints=hints)
    effort = _EXACTLY if problem.cheap else _ROUGHLY
    if bits > effort.agreement:
        effort = replace(effort, agreement=bits, most_bits=max(effort.most_bits, bits + 100))
    reading = compare(relation, point, effort, encloser)
    # Exact values can be had to any precision.
    if not (problem.cheap or reading.certain or "tail-bound" in rules) and "exact-value" in rules:
        reading = compare(relation, point, _EXACTLY, encloser)
    return Enclosure(reading, frozenset(rules))


def confirm(problem: Problem, sample: Sample, estimate: Reading) -> Outcome | Reading:
    """A refutation if the relation verifiably fails at this point; else the rigorous reading."""
    bits = min(_bits_in_common(estimate), 2000) + 8
    found = enclosed(problem, problem.relation, sample.point, bits=bits)
    if "exact-value" in found.rules and _disagree(found.reading, estimate):
        found = enclosed(problem, problem.relation, sample.point, kernel=False, bits=bits)
    reading, rules = found.reading, set(found.rules)
    if "exact-derivative" in rules and (
        estimate.status is Status.UNKNOWN or _disagree(reading, estimate)
    ):
        return Reading(Status.UNKNOWN)

    method = _method(problem, sample.point, reading, rules)
    if method is None or not _inside(problem, sample, rules):
        return Reading(Status.UNKNOWN) if method else reading
    if any(value.has("root") for value in sample.point.values()):
        method += " The witness solves `given`, and is shown rounded."
    witness = Witness(problem.shown(sample.point), *_decimals(_finer(reading, estimate)))
    return Outcome(Verdict.REFUTED, method, tuple(sorted(rules)), witness=witness)


def _bits_in_common(reading: Reading) -> int:
    """The leading bits that two different sides share."""
    if (sides := reading.numbers) is None or (apart := magnitude(sides[0] - sides[1])) is None:
        return 0
    return max((size for size in map(magnitude, sides) if size is not None), default=apart) - apart


def _method(problem: Problem, point: Point, reading: Reading, rules: set[str]) -> str | None:
    """How the reading refutes the relation, if it does."""
    relation, sides = problem.relation, {"left": reading.left, "right": reading.right}
    if reading.status is Status.FAILS:
        for name, side in sides.items():
            written = getattr(relation, name)
            if isinstance(side, Divergent) or (is_infinite(side) and not is_algebraic(written)):
                return f"The {name} side diverges at the witness."
        exact = all(isinstance(side, fmpq) for side in sides.values())
        fault = "The sides differ" if relation.op == "=" else "The relation fails"
        return f"{fault} at the witness, by {'exact values' if exact else 'ball arithmetic'}."
    if reading.status is Status.TIE or (reading.status is Status.HOLDS and not reading.sharp):
        opposite = relation.negated()
        if _proved(opposite.substitute(point), Scope()):
            rules.add("exact-value")
            fault = "are equal" if reading.status is Status.TIE else "differ, though minutely,"
            return f"The sides {fault} at the witness, by exact values."
    undefined = reading.undefined
    if undefined and not undefined.on_edge and relation.op == "=":
        encloser = Encloser(200, rules=rules)
        try:
            with ctx.workprec(256):
                values = values_at(point, relation.free_symbols, encloser)
                difference = principal_value(encloser, gap(relation), values)
        except (Undefined, Divergent, Inconclusive):
            return None
        if difference.real != 0 or difference.imag != 0:
            rules.add("principal-value")
            return "A side has no real value at the witness, and the complex values differ too."
    return None


def _disagree(rigorous: Reading, estimate: Reading) -> bool:
    for first, second in ((rigorous.left, estimate.left), (rigorous.right, estimate.right)):
        if first is None or second is None:
            continue
        if isinstance(first, Exception) or isinstance(second, Exception):
            finite = (x for x in (first, second) if not isinstance(x, Exception))
            if not all(map(is_infinite, finite)):
                return True
        elif first != second:
            return True
    return False


def _inside(problem: Problem, sample: Sample, rules: set[str]) -> bool:
    """Whether the point verifiably lies in the domains and satisfies `given`."""
    point = sample.point
    for constraint in sample.chart.constraints:
        found = enclosed(problem, constraint, point)
        rules |= found.rules
        if found.reading.status is not Status.HOLDS:
            return False
        solved = constraint in sample.chart.implicit and "bracketed-root" in found.rules
        if not (found.reading.certain or solved):
            rules.add("exact-value")
            if not _proved(constraint.substitute(point), Scope()):
                return False
    return all(
        _proved(
            relation.substitute({n: v for n, v in point.items() if n not in arguments}),
            problem.scope,
        )
        for relation, arguments in problem.given_everywhere()
    )


def _proved(relation: Relation, scope: Scope) -> bool:
    if gap(relation).has("root"):
        return False
    proof = prove(relation, (), scope)
    return proof is not None and not proof.conditions


def _finer(rigorous: Reading, estimate: Reading) -> Reading:
    """For display: an estimate's digits in place of a crude enclosure that contains it."""

    def side(
        ball: Value | Exception | None, near: Value | Exception | None
    ) -> Value | Exception | None:
        inside = isinstance(ball, arb) and isinstance(near, arb) and ball.contains(near)
        return near if inside else ball

    left, right = side(rigorous.left, estimate.left), side(rigorous.right, estimate.right)
    return replace(rigorous, left=left, right=right)


def _decimals(reading: Reading) -> tuple[str, str]:
    """Both sides, with enough digits to tell them apart."""
    left, right = reading.left, reading.right
    numbers = reading.numbers
    negligible = arb.pos_inf()
    with ctx.workprec(1 << 14):
        digits = min(max(10, _bits_in_common(reading) * 3 // 10 + 5), 4000)
        if numbers and (apart := magnitude(numbers[0] - numbers[1])) is not None:
            negligible = arb((1, apart - 16))
        return _decimal(left, digits, negligible), _decimal(right, digits, negligible)


def _decimal(value: Value | Exception | None, digits: int, negligible: arb) -> str:
    if value is None or isinstance(value, Exception):
        return "divergent" if isinstance(value, Divergent) else "undefined"
    ball = arb(value)
    if is_infinite(ball):
        return "oo" if ball > 0 else "-oo"
    if ball.contains(0) and ball.rad() < negligible:
        return "0"
    known = max(1, min(digits, ball.rel_accuracy_bits() * 3 // 10))
    mantissa, _, exponent = ball.mid().str(known, radius=False).partition("e")
    if exponent and 0 < int(exponent) < 6:
        mantissa, exponent = f"{Decimal(f'{mantissa}e{exponent}'):f}", ""
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return f"{mantissa}e{int(exponent)}" if exponent else str(mantissa)
