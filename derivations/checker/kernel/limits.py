"""One-sided limits, read from the leading term of an expansion."""

from collections.abc import Iterator
from fractions import Fraction
from math import factorial, prod

from ...formula.expression import BINDERS, INFINITY, ONE, PI, ZERO, Expr, apply, number, symbol
from ...formula.operations import in_core_terms
from ..proposals import shapes
from .calculus import OutOfReach, derivative, is_infinite
from .context import Context
from .germs import NOUGHT, Germ, Germs
from .normal import NeedsCases
from .ring import Quotient, coefficients, variables

_ARGUMENT = symbol("_argument")
# (Whether Φ⁻¹ occurs, target, side): x = function(y), and the infinity that y then tends to.
_SUBSTITUTIONS = {
    (True, ZERO, 1): ("Phi", -1),
    (True, ONE, -1): ("Phi", 1),
    (False, ZERO, 1): ("exp", -1),
    (False, INFINITY, -1): ("exp", 1),
}


def limit(expr: Expr, name: str, target: Expr, side: int, context: Context) -> Expr:
    """The limit as `name` tends to `target` from above (side 1) or from below (side -1)."""
    context.used.add("limit")
    try:
        return _by_expansion(expr, name, target, side, context)
    except NeedsCases:
        raise
    except OutOfReach:
        if expr.has(*BINDERS):
            raise
    # Where a part grows without an expansion, take that part as the variable.
    function, direction = _SUBSTITUTIONS.get((expr.has("Phi_inv"), target, side), ("", 0))
    if function == "exp" and (power := shapes.power_in_exponent(expr, name, context)):
        exponent = direction / apply("abs", power)
        context.insist_defined(exponent)
        inner, y = context.with_variable(ZERO)
        changed = _simplify_inverses(expr.substitute({name: y**exponent}), inner)
        return _by_expansion(changed, y.name, INFINITY, 0, context)
    if not function or not expr.has("Phi_inv", "log"):
        raise OutOfReach("no leading term was found")
    inner, y = context.with_variable(*((ZERO, None) if direction > 0 else (None, ZERO)))
    changed = _simplify_inverses(expr.substitute({name: apply(function, y)}), inner)
    return _by_expansion(changed, y.name, INFINITY if direction > 0 else -INFINITY, 0, context)


def _simplify_inverses(expr: Expr, context: Context) -> Expr:
    if expr.op in ("log", "Phi_inv") or (expr.op == "pow" and expr.args[1].free_symbols):
        context.insist_defined(expr)
        return context.normal(expr).expression()
    return expr.with_args(*(_simplify_inverses(arg, context) for arg in expr.args))


def _by_expansion(expr: Expr, name: str, target: Expr, side: int, context: Context) -> Expr:
    context, x = context.with_variable()  # its name must not be that of the logarithm
    expr, name = expr.substitute({name: x}), x.name
    for length in (2, 4, 7):
        try:
            return _Expansion(Germs(context, length), name, target, side).limit(expr)
        except NeedsCases:
            raise
        except OutOfReach:
            continue
    raise OutOfReach("no leading term was found")


class _Expansion:
    def __init__(self, germs: Germs, name: str, target: Expr, side: int) -> None:
        self._germs, self._name, self._normal = germs, name, germs.normal
        one = self._normal.ring.constant(1)
        if is_infinite(target):
            start = Germ({Fraction(-1): one if target == INFINITY else -one})
        else:
            start = germs.add(germs.constant(self._normal(target)), Germ({Fraction(1): one * side}))
        self._done = {symbol(name): start}

    def limit(self, expr: Expr) -> Expr:
        germs, germ = self._germs, self._of(expr)
        if (trend := germs.trend(germ)) < 0:
            return ZERO
        top = germs.first(germ)[1]
        if trend == 0:
            index = variables(germs.log_atom.above)[0]
            above, below = coefficients(top.above, index), coefficients(top.below, index)
            germs.sign(self._normal.ring.quotient(top.below))
            if len(above) < len(below):
                return ZERO
            if len(above) == len(below):
                return self._normal.ring.quotient(above[-1], below[-1]).expression()
        return INFINITY if germs.sign(top) > 0 else -INFINITY

    def _of(self, expr: Expr) -> Germ:
        if expr not in self._done:
            is_fixed = self._name not in expr.free_symbols
            germ = self._germs.constant(self._normal(expr)) if is_fixed else self._moving(expr)
            self._done[expr] = germ
        return self._done[expr]

    def _moving(self, expr: Expr) -> Germ:
        germs, op = self._germs, expr.op
        if core := in_core_terms(expr):
            return self._of(core)
        if op in ("diff", *BINDERS):
            raise OutOfReach(f"{op} has no expansion")
        args = [self._of(arg) for arg in expr.args]
        if op in ("add", "sub"):
            return germs.add(args[0], germs.times(args[1], 1 if op == "add" else -1))
        if op == "neg":
            return germs.times(args[0], -1)
        if op in ("mul", "div"):
            return germs.times(args[0], germs.power(args[1], Fraction(1 if op == "mul" else -1)))
        if op == "sqrt":
            return germs.power(args[0], Fraction(1, 2))
        if op == "pow":
            is_fixed = self._name not in expr.args[1].free_symbols
            if is_fixed and (power := self._normal(expr.args[1]).rational) is not None:
                return germs.power(args[0], power)
            return germs.exp(germs.times(args[1], germs.log(args[0])))
        if op in ("exp", "log"):
            return germs.exp(args[0]) if op == "exp" else germs.log(args[0])
        if op in ("abs", "sign"):
            sign = germs.sign(germs.first(args[0])[1])
            return germs.times(args[0] if op == "abs" else germs.one, sign)
        if op != "call" and germs.trend(args[0]) > 0:
            return self._far_out(expr, args[0])
        return self._taylor(expr)

    def _far_out(self, expr: Expr, argument: Germ) -> Germ:
        germs, (x,) = self._germs, expr.args
        if expr.op in ("sin", "cos"):
            return Germ({}, NOUGHT)
        sign = germs.sign(germs.first(argument)[1])
        if expr.op == "atan":
            return self._of(sign * PI / 2 - apply("atan", 1 / x))
        if expr.op == "Gamma" and sign > 0:
            # Stirling's series for log Γ, with a remainder of the size of 1/x⁴ at most.
            weights = [NOUGHT, Fraction(1, 12), NOUGHT, Fraction(-1, 360)]
            main = self._of((x - ONE / 2) * apply("log", x) - x + apply("log", 2 * PI) / 2)
            return germs.exp(germs.add(main, germs.series(weights, self._of(1 / x))))
        if expr.op != "Phi":
            raise OutOfReach(f"{expr.op} has no expansion at infinity")
        # The tail beyond x is φ(x)/x · (1 - 1/x² + 3/x⁴ - …).
        weights = [Fraction((-1) ** n * prod(range(1, 2 * n, 2))) for n in range(germs.length)]
        density = derivative(apply("Phi", _ARGUMENT), _ARGUMENT.name)
        size = self._of(-density.substitute({_ARGUMENT.name: x}) / x)
        tail = germs.times(size, germs.series(weights, self._of(1 / x**2)))
        return germs.add(germs.one, tail) if sign > 0 else tail

    def _taylor(self, expr: Expr) -> Germ:
        germs = self._germs
        moving, *others = (arg for arg in expr.args if self._name in arg.free_symbols)
        if others:
            raise OutOfReach("more than one argument moves")
        if is_infinite(centre := self.limit(moving)):
            raise OutOfReach("the argument grows too slowly for an expansion")
        function = expr.with_args(*(_ARGUMENT if arg == moving else arg for arg in expr.args))
        return germs.series(self._weights(function, centre), self._of(moving - centre))

    def _weights(self, function: Expr, centre: Expr) -> Iterator[Quotient]:
        context = self._germs.context
        for n in range(self._germs.length):
            value = function.substitute({_ARGUMENT.name: centre})
            context.insist_defined(value)
            yield self._normal(value / number(factorial(n)))
            function = derivative(function, _ARGUMENT.name)
