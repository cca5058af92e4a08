"""Our functions as SymPy's, with nodes of our own for the two that it lacks."""

from __future__ import annotations

from typing import Any, TypeAlias

import sympy as sp

from .. import operations

Value: TypeAlias = Any  # a SymPy expression; SymPy ships no usable types


class Phi(sp.Function):  # type: ignore[misc]
    """The standard normal distribution function. As `erfc`, SymPy would rewrite its tail away."""

    is_real = True

    @classmethod
    def eval(cls, x: Value) -> Value:
        if isinstance(x, Phi_inv):
            return x.args[0]
        return {-sp.oo: sp.S.Zero, sp.S.Zero: sp.S.Half, sp.oo: sp.S.One}.get(x)

    def fdiff(self, argindex: int = 1) -> Value:
        return sp.exp(-(self.args[0] ** 2) / 2) / sp.sqrt(2 * sp.pi)

    def _eval_is_positive(self) -> bool | None:
        return self.args[0].is_real or None

    def _eval_rewrite_as_erf(self, x: Value, **_: object) -> Value:
        return (1 + sp.erf(x / sp.sqrt(2))) / 2

    def _eval_rewrite_as_tractable(self, x: Value, **hints: object) -> Value:
        return self._eval_rewrite_as_erf(x).rewrite("tractable", deep=True, **hints)

    def _eval_evalf(self, precision: int) -> Value:
        tail = sp.erfc(-self.args[0] / sp.sqrt(2), evaluate=False)._eval_evalf(precision)
        return None if tail is None else tail / 2

    def _latex(self, printer: Value, exp: str | None = None) -> str:
        text = rf"\Phi\left({printer._print(self.args[0])}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"


class Phi_inv(sp.Function):  # type: ignore[misc]
    """The standard normal quantile."""

    is_real = True

    @classmethod
    def eval(cls, p: Value) -> Value:
        if isinstance(p, Phi):
            return p.args[0]
        return sp.S.Zero if p == sp.S.Half else None

    def fdiff(self, argindex: int = 1) -> Value:
        return sp.sqrt(2 * sp.pi) * sp.exp(self**2 / 2)

    def _eval_rewrite_as_erfinv(self, p: Value, **_: object) -> Value:
        return sp.sqrt(2) * sp.erfinv(2 * p - 1)

    def _eval_evalf(self, precision: int) -> Value:
        return self._eval_rewrite_as_erfinv(self.args[0])._eval_evalf(precision)

    def _latex(self, printer: Value, exp: str | None = None) -> str:
        text = rf"\Phi^{{-1}}\left({printer._print(self.args[0])}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"


def with_phi(value: Value) -> Value:
    """Rewrite the error functions and their inverses in terms of Φ."""
    root = sp.sqrt(2)
    return (
        value.replace(sp.erf, lambda x: 2 * Phi(root * x) - 1)
        .replace(sp.erfc, lambda x: 2 * Phi(-root * x))
        .replace(sp.erfinv, lambda y: Phi_inv((1 + y) / 2) / root)
        .replace(sp.erfcinv, lambda y: -Phi_inv(y / 2) / root)
    )


_OURS = {"Phi": Phi, "Phi_inv": Phi_inv}
FUNCTIONS: dict[str, Value] = {
    name: _OURS.get(name) or operations.counterpart(name, sp, function.sympy)
    for name, function in operations.FUNCTIONS.items()
    if name != "sqrt"  # to SymPy, a power
}
RANGES: dict[str, Value] = {"integral": sp.Integral, "sum": sp.Sum, "product": sp.Product}
