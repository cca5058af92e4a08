"""Compare the sides of a relation at one point, raising the precision until it tells."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from flint import arb, ctx, fmpq

from ....formula.balls import (
    Divergent,
    Inconclusive,
    Undefined,
    Value,
    is_infinite,
    magnitude,
    rational,
    sign_of,
)
from ....formula.claim import Relation
from ....formula.expression import BINDERS, Expr, rational_value
from .evaluate import Budget, Evaluator, NotFinite, Values, is_algebraic, program

Point = Mapping[str, Expr]  # a constant formula for each symbol

_SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
_BEYOND_REACH = -(1 << 1000)  # the binary exponent of what is too small for Arb to size up
_SATURATING = ("Phi", "erf", "erfc", "tanh", "coth")


class Status(Enum):
    HOLDS = auto()
    FAILS = auto()
    TIE = auto()  # the sides of a strict relation agree to every digit computed
    UNDEFINED = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Reading:
    status: Status
    left: Value | Exception | None = None
    right: Value | Exception | None = None
    certain: bool = False  # whether the sign of the difference is known, not merely small
    # Whether the comparison was finer than the smallest quantity in the formulas, so that no
    # term can have been lost in rounding.
    sharp: bool = True
    agreed: int | None = None  # bits, if the sides could not be told apart

    @property
    def numbers(self) -> tuple[Value, Value] | None:
        """Both sides' values, if both have one."""
        sides = (self.left, self.right)
        return sides if all(isinstance(side, arb | fmpq) for side in sides) else None

    @property
    def undefined(self) -> Undefined | None:
        found = [side for side in (self.left, self.right) if isinstance(side, Undefined)]
        return min(found, key=lambda error: error.on_edge, default=None)


@dataclass(frozen=True)
class Effort:
    agreement: int  # bits to which the sides must agree
    most_bits: int  # the ceiling on precision
    sharpen: bool = False
    operations: int = 600_000


@lru_cache(maxsize=8192)
def literal(expr: Expr) -> fmpq | None:
    return None if (value := rational_value(expr)) is None else rational(value)


def values_at(point: Point, names: frozenset[str], evaluator: Evaluator) -> Values:
    return {
        name: evaluator.value(expr, {}) if (exact := literal(expr)) is None else exact
        for name, expr in point.items()
        if name in names
    }


def compare(
    relation: Relation,
    point: Point,
    effort: Effort,
    evaluator_for: Callable[[int, Budget], Evaluator],
    budget: Budget | None = None,
) -> Reading:
    """`budget`, if given, is charged with the work done."""
    own = Budget(effort.operations)
    reading, bits, names = Reading(Status.UNKNOWN), effort.agreement + 12, relation.free_symbols
    while own.left > 0:
        with ctx.workprec(bits + 48):
            latest, wanted = _read(relation, point, names, evaluator_for(bits, own), effort)
        stalled = latest.agreed is not None and latest.agreed == reading.agreed
        if latest.status is not Status.UNKNOWN or reading.status is Status.UNKNOWN:
            reading = latest
        if wanted is None or stalled or bits >= effort.most_bits:
            break
        bits = min(max(wanted, bits * 3 // 2), effort.most_bits)
    if budget:
        budget.left -= effort.operations - own.left
    return reading


def _read(
    relation: Relation, point: Point, names: frozenset[str], evaluator: Evaluator, effort: Effort
) -> tuple[Reading, int | None]:
    """One attempt, and the precision worth trying next."""
    try:
        values = values_at(point, names, evaluator)
    except (Undefined, Divergent, Inconclusive):
        return Reading(Status.UNKNOWN), None
    left, right = (_side(side, values, evaluator) for side in (relation.left, relation.right))
    unknown = Reading(Status.UNKNOWN, left, right)
    if isinstance(left, Undefined) or isinstance(right, Undefined):
        return Reading(Status.UNDEFINED, left, right), None
    if left is None or right is None:
        return unknown, 4 * evaluator.bits
    if isinstance(left, Exception) or isinstance(right, Exception):
        finite = any(not isinstance(x, Exception) and not is_infinite(x) for x in (left, right))
        return Reading(
            Status.FAILS, left, right
        ) if finite and relation.op == "=" else unknown, None
    accumulated = (side.has("integral", "sum") for side in (relation.left, relation.right))
    if is_infinite(left) and left == right and all(accumulated):
        return unknown, None  # two things that diverge are not thereby equal
    difference = fmpq(0) if left == right else left - right
    if difference == 0 or difference != 0:
        holds = sign_of(difference) in _SIGNS[relation.op]
        return Reading(Status.HOLDS if holds else Status.FAILS, left, right, certain=True), None

    sizes = [size for side in (left, right) if (size := magnitude(side)) is not None]
    inner = list(_sizes(relation, values, evaluator)) if effort.sharpen or not sizes else []
    # Sides that are zero are measured against the smallest quantity that they are made of.
    scale = max(sizes) if sizes else min([0, *inner])
    agreed = scale - (magnitude(difference.rad()) or 0)
    if agreed < effort.agreement:
        missing = min(effort.agreement - agreed, 3 * evaluator.bits)
        return replace(unknown, agreed=agreed), evaluator.bits + missing + 16
    spread = max([0, *inner]) - min([0, *inner])
    needed = 2 * spread + 32 if effort.most_bits > 1000 else spread + 32
    status = Status.HOLDS if 0 in _SIGNS[relation.op] else Status.TIE
    reading = Reading(status, left, right, sharp=agreed >= needed)
    wanted = evaluator.bits + needed - agreed + 16
    if status is Status.TIE and evaluator.bits < 1000:
        wanted = max(wanted, 1000)
    elif reading.sharp or not effort.sharpen or wanted > effort.most_bits + spread:
        return reading, None
    return reading, wanted


def _side(expr: Expr, values: Values, evaluator: Evaluator) -> Value | Exception | None:
    try:
        value = evaluator.value(expr, values)
    except NotFinite as error:
        return error if _keeps_infinities(expr) else None
    except (Undefined, Divergent) as error:
        return error
    except Inconclusive:
        return None
    if is_infinite(value):
        return value.mid()
    return value if isinstance(value, fmpq) or value.is_finite() else None


def _keeps_infinities(expr: Expr) -> bool:
    """Whether an infinite integral in it leaves it no finite value, as in exp(-oo) it would."""
    linear = {"add": 2, "sub": 2, "mul": 2, "neg": 1, "div": 1}.get(expr.op, 0)
    return all(map(_keeps_infinities, expr.args[:linear])) and not any(
        arg.has("integral") for arg in expr.args[linear:]
    )


@lru_cache(maxsize=1024)
def _algebraic_parts(expr: Expr, bound: frozenset[str] = frozenset()) -> tuple[Expr, ...]:
    """The largest subformulas that have a value at the point, and need no calculus."""
    if not expr.free_symbols & bound and is_algebraic(expr) and not expr.has(*BINDERS):
        return (expr,)
    parts = () if expr.op == "root" else expr.args
    if expr.op in BINDERS:
        body, variable, *ends = parts
        bound |= {variable.name}
        # What an integral or a sum leaves out is about as large as its body is at the end.
        for end in ends if expr.op in ("integral", "sum") and not body.has("diff") else ():
            parts += () if end.has("oo") else (body.substitute({variable.name: end}),)
    return tuple(part for arg in parts for part in _algebraic_parts(arg, bound))


def _sizes(relation: Relation, values: Values, evaluator: Evaluator) -> Iterator[int]:
    """The binary exponents of the quantities in a relation, and of the tails that it rounds off."""
    for part in (*_algebraic_parts(relation.left), *_algebraic_parts(relation.right)):
        try:
            results = evaluator.trace(part, values)
        except (Undefined, Inconclusive):
            continue
        for (node, _, operands), value in zip(program(part), results, strict=True):
            if (size := magnitude(value)) is not None:
                yield size
            elif node.op == "exp":
                yield _BEYOND_REACH
            if node.op in _SATURATING:
                x = abs(arb(results[operands[0]]))
                tail = (-2 * x).exp() if node.op.endswith("h") else x.erfc()
                yield magnitude(tail) or (_BEYOND_REACH if x > 1 else 0)
