"""What each operation is. To add a function, add one entry to `OPERATIONS`."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from . import balls
from .balls import Value
from .claim import Domain, Relation
from .expression import ONE, PI, ZERO, Expr, apply, rational_value

NAN = acb(arb.nan(), arb.nan())


@dataclass(frozen=True)
class Operation:
    ball: Callable[..., Value]  # encloses the value; it is called only inside `domain`
    double: Callable[..., Any]  # on NumPy arrays, rounding and all
    # On complex balls, for Arb's integrator: NaN if `analytic` is asked for and may not hold.
    complex: Callable[..., acb] | None = None

    # Where it has a value: an interval for each argument, short of the zeros of `pole`.
    domain: tuple[Domain, ...] = (Domain(),)
    pole: Callable[..., Expr] | None = None
    continues: bool = False  # it has values beyond `domain` too, where no proof follows it

    # A proof knows a function by its `core`, an equal formula that is defined at the same points.
    core: Callable[..., Expr] | None = None
    # The derivative by each argument, or None where it is not known; without it, that of `core`.
    # It must be undefined wherever the function has no derivative.
    slopes: Callable[..., list[Expr | None]] | None = None
    kink: Callable[..., Expr] | None = None  # is zero at each corner or jump inside the domain
    jumps: bool = False

    # For the search only: arguments that give the value y, and whether it turns sharply at 0.
    preimages: Callable[[Expr], list[Expr]] | None = None
    turns: bool = False

    aliases: tuple[str, ...] = ()
    shown: str = ""  # in MathML, if that is not its name; `^` starts a superscript
    latex: str = ""  # if that is not \operatorname{shown}
    sympy: str = ""  # its name there, if it differs
    mpmath: str = ""

    def needs(self, *args: Expr) -> list[Relation]:
        """What it asks of its arguments."""
        found = [r for d, x in zip(self.domain, args, strict=True) for r in d.relations(x)]
        return found + ([Relation(self.pole(*args), "!=", ZERO)] if self.pole else [])

    @cached_property
    def enclose(self) -> Callable[..., Value]:
        """`ball`, raising `Undefined` outside the domain."""
        ends = [
            (place, balls.rational(value), side, closed)
            for place, domain in enumerate(() if self.continues else self.domain)
            for end, side, closed in (
                (domain.low, 1, domain.low_closed),
                (domain.high, -1, domain.high_closed),
            )
            if (value := rational_value(end)) is not None
        ]

        def checked(*values: Value) -> Value:
            for place, end, side, closed in ends:
                slack = values[place] - end if side > 0 else end - values[place]
                (balls.insist_nonnegative if closed else balls.insist_positive)(slack)
            return self.ball(*values)

        return checked if ends else self.ball


def _arb(name: str) -> Callable[[Value], Value]:
    method = getattr(arb, name)
    return lambda x: method(arb(x))


def _scipy(name: str) -> Callable[..., Any]:
    """Loaded on first use, since most claims never need SciPy."""
    return lambda *args: getattr(import_module("scipy.special"), name)(*args)


def _meromorphic(function: Callable[..., acb]) -> Callable[..., acb]:
    return lambda *args, analytic: function(*args)


def _off_cut(function: Callable[[acb], acb], clear: Callable[[acb], Any]) -> Callable[..., acb]:
    """Never on a branch cut, so that an integrand is real wherever it is finite."""
    return lambda z, analytic: function(z) if clear(z) else NAN


def _inside_unit(z: acb) -> bool:
    return bool(z.imag != 0 or abs(z.real) < 1)


def _complex_power(base: acb, exponent: acb) -> acb:
    whole = exponent.imag.is_zero() and exponent.real.is_integer()
    return base**exponent if whole else (exponent * base.log(analytic=True)).exp()


def _arithmetic(function: Callable[..., Any], arity: int = 2) -> Operation:
    return Operation(function, function, _meromorphic(function), (Domain(),) * arity)


def _standard(name: str, **facts: Any) -> Operation:
    """A function that Arb and NumPy both have under this name."""
    facts.setdefault("complex", _meromorphic(getattr(acb, name)))
    facts.setdefault("latex", f"\\{name}")
    return Operation(_arb(name), facts.pop("double", None) or getattr(np, name), **facts)


def _inverse(of: str, clear: Callable[[acb], Any], **facts: Any) -> Operation:
    """Such as asin, which is shown as arcsin, and asinh, which is shown as arsinh."""
    name, shown = f"a{of}", ("ar" if of.endswith("h") else "arc") + of
    return _standard(
        name,
        complex=_off_cut(getattr(acb, name), clear),
        preimages=lambda y: [apply(of, y)],
        aliases=tuple(dict.fromkeys((f"arc{of}", shown))),
        shown=shown,
        latex="" if of.endswith("h") else f"\\{shown}",
        **facts,
    )


def _quotient(name: str, above: str | None, below: str, **facts: Any) -> Operation:
    """One function that Arb and NumPy have, or 1, over another."""
    top = _arb(above) if above else lambda x: fmpq(1)
    facts.setdefault(
        "double", lambda x: (getattr(np, above)(x) if above else 1) / getattr(np, below)(x)
    )
    facts.setdefault("core", lambda x: (apply(above, x) if above else ONE) / apply(below, x))
    facts.setdefault("pole", lambda x: apply(below, x))
    facts.setdefault("latex", f"\\{name}")
    return Operation(
        lambda x: balls.divide(top(x), getattr(arb(x), below)()),
        complex=_meromorphic(getattr(acb, name)),
        **facts,
    )


def _exp(x: Expr) -> Expr:
    return apply("exp", x)


def _log(x: Expr | int) -> Expr:
    return apply("log", x)


def _sqrt(x: Expr | int) -> Expr:
    return apply("sqrt", x)


def _bell(x: Expr) -> Expr:
    return _exp(-(x**2) / 2) / _sqrt(2 * PI)


def _angles(first: Expr, second: Expr) -> list[Expr]:
    """Two angles, and others that lie a few full turns away, and many."""
    return [first, second, first - 2 * PI, second + 10 * PI, first + 2000 * PI, second - 2000 * PI]


_REAL, _POSITIVE = Domain(), Domain(ZERO)
_NONNEGATIVE = Domain(ZERO, low_closed=True)
_UNIT = Domain(-ONE, ONE, low_closed=True, high_closed=True)

# The domain of a power depends on its exponent, so `pow` leaves that to those who use it.
ARITHMETIC = {
    "add": _arithmetic(operator.add),
    "sub": _arithmetic(operator.sub),
    "mul": _arithmetic(operator.mul),
    "neg": _arithmetic(operator.neg, 1),
    "div": Operation(
        balls.divide, np.divide, _meromorphic(operator.truediv), (_REAL, _REAL), lambda x, y: y
    ),
    "pow": Operation(balls.power, np.power, _meromorphic(_complex_power), (_REAL, _REAL)),
    "oo": Operation(arb.pos_inf, lambda: np.float64(np.inf), domain=()),
}

CONSTANTS = {
    "pi": Operation(arb.pi, lambda: np.float64(np.pi), domain=(), shown="π", latex=r"\pi"),
}

FUNCTIONS = {
    "sqrt": Operation(
        balls.sqrt,
        np.sqrt,
        lambda z, analytic: z.sqrt(analytic=True),
        domain=(_NONNEGATIVE,),
        slopes=lambda x: [1 / (2 * _sqrt(x))],
        preimages=lambda y: [y**2],
    ),
    "exp": _standard("exp", slopes=lambda x: [_exp(x)], preimages=lambda y: [_log(y)]),
    "log": _standard(
        "log",
        complex=lambda z, analytic: z.log(analytic=True),
        domain=(_POSITIVE,),
        slopes=lambda x: [1 / x],
        preimages=lambda y: [_exp(y)],
        aliases=("ln",),
        shown="ln",
        latex=r"\ln",
    ),
    "abs": Operation(
        abs,
        np.abs,
        acb.real_abs,
        slopes=lambda x: [x / apply("abs", x)],
        kink=lambda x: x,
        preimages=lambda y: [y, -y],
        sympy="Abs",
        mpmath="fabs",
    ),
    "sign": Operation(
        lambda x: fmpq(balls.sign_of(x)),
        np.sign,
        acb.real_sgn,
        slopes=lambda x: [0 / x],
        kink=lambda x: x,
        jumps=True,
        aliases=("sgn",),
        shown="sgn",
    ),
    "min": Operation(
        balls.smaller,
        np.minimum,
        acb.real_min,
        domain=(_REAL, _REAL),
        core=lambda x, y: (x + y - apply("abs", x - y)) / 2,
        kink=operator.sub,
        latex=r"\min",
        sympy="Min",
    ),
    "max": Operation(
        lambda x, y: -balls.smaller(-x, -y),
        np.maximum,
        acb.real_max,
        domain=(_REAL, _REAL),
        core=lambda x, y: (x + y + apply("abs", x - y)) / 2,
        kink=operator.sub,
        latex=r"\max",
        sympy="Max",
    ),
    "erf": _standard(
        "erf",
        double=_scipy("erf"),
        core=lambda x: 2 * apply("Phi", _sqrt(2) * x) - 1,
        slopes=lambda x: [2 * _exp(-(x**2)) / _sqrt(PI)],
        preimages=lambda y: [apply("Phi_inv", (1 + y) / 2) / _sqrt(2)],
        turns=True,
        latex="",
    ),
    "erfc": Operation(
        balls.erfc,
        _scipy("erfc"),
        _meromorphic(acb.erfc),
        core=lambda x: 2 * apply("Phi", -_sqrt(2) * x),
        slopes=lambda x: [-2 * _exp(-(x**2)) / _sqrt(PI)],
        preimages=lambda y: [-apply("Phi_inv", y / 2) / _sqrt(2)],
        turns=True,
    ),
    "Phi": Operation(
        balls.phi,
        _scipy("ndtr"),
        _meromorphic(lambda z: (-z / arb(2).sqrt()).erfc() / 2),
        slopes=lambda x: [_bell(x)],
        preimages=lambda y: [apply("Phi_inv", y)],
        turns=True,
        shown="Φ",
        latex=r"\Phi",
        mpmath="ncdf",
    ),
    "Phi_inv": Operation(
        balls.phi_inverse,
        _scipy("ndtri"),
        domain=(Domain(ZERO, ONE),),
        slopes=lambda x: [1 / _bell(apply("Phi_inv", x))],
        preimages=lambda y: [apply("Phi", y)],
        shown="Φ^−1",
        latex=r"\Phi^{-1}",
    ),
    "Gamma": Operation(
        balls.gamma,
        _scipy("gamma"),
        _meromorphic(acb.gamma),
        domain=(_POSITIVE,),
        continues=True,
        shown="Γ",
        latex=r"\Gamma",
        sympy="gamma",
        mpmath="gamma",
    ),
    "sin": _standard(
        "sin",
        slopes=lambda x: [apply("cos", x)],
        preimages=lambda y: _angles(apply("asin", y), PI - apply("asin", y)),
    ),
    "cos": _standard(
        "cos",
        slopes=lambda x: [-apply("sin", x)],
        preimages=lambda y: _angles(apply("acos", y), -apply("acos", y)),
    ),
    "tan": _quotient(
        "tan",
        "sin",
        "cos",
        double=np.tan,
        preimages=lambda y: _angles(apply("atan", y), apply("atan", y) + PI),
    ),
    "cot": _quotient("cot", "cos", "sin"),
    "sec": _quotient("sec", None, "cos"),
    "csc": _quotient("csc", None, "sin"),
    "asin": _inverse("sin", _inside_unit, domain=(_UNIT,), slopes=lambda x: [1 / _sqrt(1 - x**2)]),
    "acos": _inverse(
        "cos", _inside_unit, domain=(_UNIT,), core=lambda x: PI / 2 - apply("asin", x)
    ),
    "atan": _inverse(
        "tan", lambda z: _inside_unit(z * 1j), slopes=lambda x: [1 / (1 + x**2)], turns=True
    ),
    "sinh": _standard(
        "sinh", core=lambda x: (_exp(x) - _exp(-x)) / 2, preimages=lambda y: [apply("asinh", y)]
    ),
    "cosh": _standard(
        "cosh",
        core=lambda x: (_exp(x) + _exp(-x)) / 2,
        preimages=lambda y: [apply("acosh", y), -apply("acosh", y)],
        turns=True,
    ),
    "tanh": _standard(
        "tanh",
        core=lambda x: (_exp(2 * x) - 1) / (_exp(2 * x) + 1),
        preimages=lambda y: [apply("atanh", y)],
        turns=True,
    ),
    "coth": _quotient(
        "coth", None, "tanh", pole=lambda x: x, core=lambda x: (_exp(2 * x) + 1) / (_exp(2 * x) - 1)
    ),
    "sech": _standard(
        "sech",
        double=lambda x: 1 / np.cosh(x),
        core=lambda x: 2 / (_exp(x) + _exp(-x)),
        turns=True,
        latex="",
    ),
    "csch": _quotient(
        "csch", None, "sinh", pole=lambda x: x, core=lambda x: 2 / (_exp(x) - _exp(-x)), latex=""
    ),
    "asinh": _inverse(
        "sinh",
        lambda z: _inside_unit(z * 1j),
        core=lambda x: _log(x + _sqrt(x**2 + 1)),
        slopes=lambda x: [1 / _sqrt(1 + x**2)],
    ),
    "acosh": _inverse(
        "cosh",
        lambda z: z.imag != 0 or z.real > 1,
        domain=(Domain(ONE, low_closed=True),),
        core=lambda x: _log(x + _sqrt(x - 1) * _sqrt(x + 1)),
    ),
    "atanh": _inverse(
        "tanh",
        _inside_unit,
        domain=(Domain(-ONE, ONE),),
        core=lambda x: _log((1 + x) / (1 - x)) / 2,
    ),
}

OPERATIONS = ARITHMETIC | CONSTANTS | FUNCTIONS


def in_core_terms(node: Expr) -> Expr | None:
    operation = FUNCTIONS.get(node.op)
    return operation.core(*node.args) if operation and operation.core else None
