"""Check the dimensions of a claim. A mismatch is reported beside the verdict, never in it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..formula.claim import Claim, Relation
from ..formula.expression import ONE, Expr, apply, rational_value
from ..formula.write.plain import to_plain
from .dimensions import Dimension, base_words, generic_value, parse_unit

_PURE = Dimension()
_LONGEST = 70  # characters of a formula in a message
_MOST_PROBLEMS = 5


@dataclass(frozen=True)
class Units:
    status: str  # "consistent", "mismatch", or "unchecked" for want of a unit
    problems: tuple[str, ...] = ()  # sentences, with formulas between backticks
    unit: str | None = None  # of the first side that has one


@dataclass(frozen=True)
class _Quantity:
    """A value's dimension, and the dimension still inside its logarithms. None is unknown.

    `log(x)` holds the dimension of `x` until `- log(y)` cancels it or `exp` lets it out.
    """

    dimension: Dimension | None
    logged: Dimension | None = _PURE
    free: bool = False  # 0 and infinity fit any unit


_UNKNOWN = _Quantity(None, None)
_Bound = Mapping[str, Dimension | None]


def check_units(claim: Claim) -> Units:
    units = [entry.unit for entry in claim.scope.symbols.values() if entry.unit is not None]
    if not units or not claim.links:
        return Units("unchecked")
    analysis = _Analysis(claim, units)
    sides = [side for link in claim.links for side in analysis.relation(link)]
    used_units = analysis.used_units
    for condition in claim.given:
        analysis.relation(condition)
    known = [side.dimension for side in sides if side.dimension is not None]
    unit = analysis.text(known[0]) if known and used_units else None
    if analysis.problems:
        return Units("mismatch", tuple(analysis.problems)[:_MOST_PROBLEMS], unit)
    complete = unit and all(side.free or side.dimension is not None for side in sides)
    return Units("consistent" if complete else "unchecked", unit=unit)


def _quote(expr: Expr, role: str = "a part") -> str:
    """The formula or, if that is long, its role."""
    text = to_plain(expr)
    return f"`{text}`" if len(text) <= _LONGEST else role


class _Analysis:
    def __init__(self, claim: Claim, units: list[str]) -> None:
        self.scope, self.units = claim.scope, list(dict.fromkeys(units))
        self.words = base_words(self.units)
        self.problems: dict[str, None] = {}
        self.used_units = False
        # A symbol that `given` fixes has no generic value.
        fixed = [self.scope.expand_relation(each) for each in claim.given if each.op == "="]
        self.fixed = {name for each in fixed for name in each.free_symbols}

    def describe(self, dimension: Dimension) -> str:
        return f"is in {self.text(dimension)}" if dimension else "is a pure number"

    def text(self, dimension: Dimension) -> str:
        """As the file writes it, if some symbol has this very dimension."""
        same = (unit for unit in self.units if dimension and parse_unit(unit) == dimension)
        return next(same, dimension.text(self.words))

    def relation(self, relation: Relation) -> list[_Quantity]:
        sides = [relation.left, relation.right]
        values = [self.visit(side, {}) for side in sides]
        for name, literal in ((0, 1), (1, 0)):
            # `T = 63` gives a value in the unit of T.
            constant = not self.scope.expand(sides[literal]).free_symbols
            if (
                sides[name].op in ("symbol", "call")
                and constant
                and not sides[literal].has("integral")
            ):
                return [values[name], _Quantity(None, free=True)]
        self.agree(sides, values, ("the left side", "the right side"))
        logs = [value.logged for value in values]
        if logs[0] is not None and logs[1] is not None:
            self.no_logarithm(sides[0] if logs[0] else sides[1], logs[0] / logs[1])
        return values

    def agree(
        self,
        exprs: list[Expr],
        values: list[_Quantity],
        roles: tuple[str, str] = ("one part", "another"),
    ) -> Dimension | None:
        first, second = (value.dimension for value in values)
        if first is None or second is None:
            return second if first is None else first
        if first.fits(second):
            return first
        left, right = map(_quote, exprs, roles)
        self.problems[f"{left} {self.describe(first)}, but {right} {self.describe(second)}"] = None
        return None

    def no_logarithm(self, expr: Expr, logged: Dimension | None) -> None:
        if logged and not logged.fits(_PURE):
            bases = ", ".join(self.words.get(base, base) for base, _ in logged.powers)
            self.problems[f"{_quote(expr)} takes the logarithm of a quantity in {bases}"] = None

    def pure(self, expr: Expr, value: _Quantity, role: str) -> None:
        if value.dimension and not value.dimension.fits(_PURE):
            found = self.describe(value.dimension)
            self.problems[f"{role} must be a pure number, but {_quote(expr, 'it')} {found}"] = None

    def raised(self, dimension: Dimension | None, exponent: Expr) -> Dimension | None:
        if not dimension:
            return dimension
        exponent = self.scope.expand(exponent)
        known = self.fixed.isdisjoint(exponent.free_symbols) and generic_value(exponent) is not None
        return dimension**exponent if known else None

    def declared(self, name: str, bound: _Bound) -> Dimension | None:
        if name in bound:
            return bound[name]
        entry = self.scope.symbols.get(name)
        if entry is None or entry.unit is None:
            return None
        self.used_units = True
        dimension = parse_unit(entry.unit)
        generic = all(self.fixed.isdisjoint(power.free_symbols) for _, power in dimension.powers)
        defined = {
            n for _, p in dimension.powers for n in p.free_symbols
        } & self.scope.definitions.keys()
        return dimension if generic and not defined else None

    def visit(self, expr: Expr, bound: _Bound) -> _Quantity:
        op, args = expr.op, expr.args
        if not args and op not in ("symbol", "call"):
            free = op == "oo" or rational_value(expr) == 0
            return _Quantity(None if free else _PURE, free=free)
        if op in ("symbol", "call"):
            return self.name(expr, bound)
        if op == "diff":
            body, by = self.visit(args[0], bound), self.declared(args[1].name, bound)
            logged = _PURE if body.logged == _PURE else None
            return _Quantity(_times(body.dimension, self.raised(by, -ONE)), logged)
        if op in ("integral", "sum", "product", "limit", "at"):
            return self.binder(expr, bound)
        values = [self.visit(arg, bound) for arg in args]
        if op in ("add", "sub", "min", "max"):
            return self.combine(expr, values)
        if op in ("mul", "div"):
            return self.product(expr, values)
        return self.function(expr, values)

    def name(self, expr: Expr, bound: _Bound) -> _Quantity:
        if expr.name in self.scope.definitions and expr.name not in bound:
            return self.visit(self.scope.expand(expr), bound)
        dimension = self.declared(expr.name, bound)
        entry = self.scope.symbols.get(expr.name)
        for arg, parameter in zip(expr.args, entry.parameters if entry else (), strict=False):
            value, wanted = self.visit(arg, bound), self.declared(parameter, {})
            if dimension is not None and arg.free_symbols:
                self.agree([arg, Expr("symbol", name=parameter)], [value, _Quantity(wanted)])
        return _UNKNOWN if dimension is None else _Quantity(dimension)

    def combine(self, expr: Expr, values: list[_Quantity]) -> _Quantity:
        dimension = self.agree(list(expr.args), values)
        first, second = (value.logged for value in values)
        logged = (
            (first if first == second else None)
            if expr.op in ("min", "max")
            else _times(first, self.raised(second, -ONE if expr.op == "sub" else ONE))
        )
        return _Quantity(dimension, logged, all(value.free for value in values))

    def product(self, expr: Expr, values: list[_Quantity]) -> _Quantity:
        if any(value.free for value in values):
            return _Quantity(None, free=True)
        left, right = expr.args
        first, second = (
            _PURE if arg.op == "symbol" and arg.name in self.scope.symbols else value.logged
            for arg, value in zip(expr.args, values, strict=True)
        )
        logged = None
        if second == _PURE:
            logged = self.raised(first, right if expr.op == "mul" else 1 / right)
        elif first == _PURE and expr.op == "mul":
            logged = self.raised(second, left)
        factor = self.raised(values[1].dimension, ONE if expr.op == "mul" else -ONE)
        return _Quantity(_times(values[0].dimension, factor), logged)

    def function(self, expr: Expr, values: list[_Quantity]) -> _Quantity:
        op, argument, value = expr.op, expr.args[0], values[0]
        logged = _PURE if value.logged == _PURE or not argument.has("log") else None
        if op == "neg":
            return _Quantity(value.dimension, self.raised(value.logged, -ONE), value.free)
        if op == "abs":
            return _Quantity(value.dimension, logged, value.free)
        if op in ("pow", "sqrt"):
            exponent = expr.args[1] if op == "pow" else ONE / 2
            if op == "pow":
                self.pure(exponent, values[1], "an exponent")
                if self.scope.expand(exponent).has("log") and values[1].logged != _PURE:
                    return _UNKNOWN
            return _Quantity(self.raised(value.dimension, exponent), logged, value.free)
        if op == "log":
            return _Quantity(_PURE, _PURE if value.free else value.dimension)
        if op != "sign":
            self.pure(argument, value, f"the argument of {op}")
        if op == "exp":
            return _Quantity(value.logged)
        self.no_logarithm(argument, value.logged)
        return _Quantity(_PURE)

    def binder(self, expr: Expr, bound: _Bound) -> _Quantity:
        body, variable, *ends = expr.args
        values = [self.visit(end, bound) for end in ends]
        declared = self.declared(variable.name, {})
        if expr.op in ("sum", "product"):
            for end, value in zip(ends, values, strict=True):
                self.pure(end, value, f"a bound of a {expr.op}")
            inside: Dimension | None = _PURE
        else:
            # A constant end is a value in the variable's unit, which the result then hides.
            constant = [not self.scope.expand(end).free_symbols for end in ends]
            hidden = bool(declared) and any(
                is_constant and not value.free
                for is_constant, value in zip(constant, values, strict=True)
            )
            known = [_UNKNOWN if c else value for c, value in zip(constant, values, strict=True)]
            inside = self.agree(ends, known) if len(ends) == 2 else known[0].dimension
            if all(constant):
                inside = declared
            if hidden:
                self.visit(body, {**bound, variable.name: None})
                return _UNKNOWN
        value = self.visit(body, {**bound, variable.name: inside})
        dimension = value.dimension
        if dimension and any(variable.name in p.free_symbols for _, p in dimension.powers):
            if expr.op == "sum":
                self.problems[f"the terms of {_quote(expr, 'a sum')} differ in unit"] = None
            return _UNKNOWN
        if expr.op == "integral":
            dimension = _times(dimension, inside)
        if expr.op == "product":
            dimension = self.raised(dimension, apply("sub", ends[1], ends[0]) + 1)
        return _Quantity(dimension, _PURE if value.logged == _PURE else None, value.free)


def _times(first: Dimension | None, second: Dimension | None) -> Dimension | None:
    return None if first is None or second is None else first * second
