"""Read `rules.txt`, and match its rules against terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from importlib.resources import files

from ...derivations.formula.claim import Declaration, Relation, Scope
from ...derivations.formula.expression import Expr, rational_value
from ...derivations.formula.read.plain import parse_chain
from ..special.definitions import SPECIAL
from ..targets.special_values import name_of
from .series import FAMILIES, tails
from .table import MILLS_FALL
from .terms import EXPONENTIALS, Ratio, Term, constant, from_expr, total

Bindings = dict[str, Term]
Condition = tuple[Term, str, Term]


@dataclass(frozen=True)
class Rule:
    text: str
    left: Expr
    right: Expr
    conditions: tuple[Relation, ...]

    @property
    def is_for_pairs(self) -> bool:
        return self.left.op in ("add", "sub")

    def apply(self, found: Bindings, special: Callable[..., Term]) -> tuple[Term, list[Condition]]:
        def build(formula: Expr) -> Term:
            return from_expr(formula, found.__getitem__, special)

        return build(self.right), [(build(x.left), x.op, build(x.right)) for x in self.conditions]


@cache
def groups() -> dict[str, list[Rule]]:
    helpers = ["tidy", "logs", MILLS_FALL, *tails(), *(f"series_{name}" for name in FAMILIES)]
    symbols = {name: Declaration(parameters=("a",)) for name in helpers}
    scope = Scope({"a": Declaration(), "b": Declaration(), **symbols}, SPECIAL)
    found: dict[str, list[Rule]] = {}
    for line in files(__package__).joinpath("rules.txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            group = found[line.strip("[]")] = []
        elif line and not line.startswith("#"):
            equation, _, condition = line.partition(" if ")
            (link,) = parse_chain(equation, scope)
            conditions = tuple(parse_chain(condition, scope)) if condition else ()
            group.append(Rule(line, link.left, link.right, conditions))
    return found


def units(term: Term) -> Iterator[tuple[Term, Ratio]]:
    """The factors as a rule sees them: `exp(-x)` is one, and `1/sqrt(x + 1)` a power of one."""
    for base, power in term.factors:
        if base.op in EXPONENTIALS or power.denominator > 2:
            yield base**power, 1
        elif power.denominator == 2:
            yield base ** Fraction(1, 2), 2 * power
        else:
            yield base, power


def match(pattern: Expr, term: Term) -> Bindings | None:
    """For a pattern that is a letter, a number, or a function of letters or of their sum."""
    if pattern.op == "symbol":
        return {pattern.name: term}
    if (value := rational_value(pattern)) is not None:
        return {} if term == constant(value) else None
    if term.scale != 1 or len(term.factors) != 1:
        return None
    ((base, power),) = term.factors
    if pattern.op == "sqrt":
        is_root = base.op == "sum" and 2 * power == 1
        return {"a": base.args[0], "b": total(base.args[1:])} if is_root else None
    if pattern.op == "pow" and power.denominator > 2 and base.op == "sum":
        args: tuple[Term, ...] = (base, constant(power))
    elif base.op != name_of(pattern):
        return None
    elif base.op in EXPONENTIALS:
        args = (*base.args[:-1], base.args[-1] * power)
    elif power == 1:
        args = base.args
    else:
        return None
    return {letter.name: each for letter, each in zip(pattern.args, args, strict=True)}


def match_pair(pattern: Expr, first: Term, second: Term) -> Iterator[tuple[Term, Bindings]]:
    """Each factor such that `first + second` is that factor times the pattern."""
    left, right = pattern.args
    second = second if pattern.op == "add" else -second
    if left.op == "symbol":
        # Without a power or the like, the logarithm of the ratio would cancel just as much.
        ratio = (first / second).factors
        factors = [second] * any(
            b.op in (*EXPONENTIALS, "Gamma", "Phi") or p % 1 or abs(p) > 4 for b, p in ratio
        )
    else:
        factors = [first / unit for unit, power in units(first) if power == 1]
    for factor in factors:
        one, other = match(left, first / factor), match(right, second / factor)
        if one is not None and other is not None:
            yield factor, one | other
