"""The order in which a person writes terms and factors."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from .functions import RANGES, Phi, Value

# Factors that are set after a fraction, not on top of it.
TALL = (sp.exp, Phi, sp.Derivative, sp.Subs, sp.Limit, *RANGES.values())
# By custom these follow their coefficients: `b*t`, `sigma_b*tau`, `P*Delta_z`.
_VARIABLES = {"t": 1, "s": 2, "tau": 2, "x": 2, "y": 2, "z": 1, "Delta": 3}
_NUMBER, _SYMBOL, _CALL, _BRACKET, _FUNCTION, _EXPONENTIAL, _OPERATOR = range(7)


def is_negative(term: Value) -> bool:
    return bool(term.as_coeff_Mul()[0].is_extended_negative)


def factors_in_order(product: Value) -> list[Value]:
    return sorted(sp.Mul.make_args(product), key=_factor_place)


def terms_in_order(total: Value) -> list[Value]:
    """Light terms before heavy ones, and among equals the plus before the minus."""
    terms = sorted(total.args, key=_term_place)
    if len(terms) > 2 and len(total.free_symbols) == 1 and total.is_polynomial():
        return sorted(terms, key=lambda term: -sp.degree(term, *total.free_symbols))
    terms.sort(key=lambda term: (_weight(term), is_negative(term), bool(term.is_Number)))
    # A sum opens with a plus, but a sum of derivatives keeps them in order.
    if not all(term.has(sp.Derivative) for term in terms):
        opener = next((index for index, term in enumerate(terms) if not is_negative(term)), 0)
        terms.insert(0, terms.pop(opener))
    return terms


def leading_term(total: Value) -> Value:
    """The term that should carry a plus, where the sign of a sum is free: a root, or the first."""
    terms = sorted(total.args, key=_term_place)
    roots = (term for term in terms if any(map(_is_root_of_sum, sp.Mul.make_args(term))))
    return next(roots, terms[0])


def _is_root_of_sum(factor: Value) -> bool:
    return bool(factor.is_Pow and factor.base.is_Add and factor.exp == sp.S.Half)


def _weight(term: Value) -> tuple[int, int]:
    """How often it is differentiated, and the kind of its heaviest factor."""
    kinds = (_factor_place(factor)[0] for factor in sp.Mul.make_args(term))
    return sum(part.derivative_count for part in term.atoms(sp.Derivative)), max(_SYMBOL, *kinds)


def _term_place(term: Value) -> tuple[object, ...]:
    """Few factors first, then high powers first: `z^2 - b^2*t^2 - a*t`. The sign plays no part."""
    factors = [factor for factor in factors_in_order(term) if not factor.is_Number]
    powers = [power for factor in factors if (power := factor.as_base_exp()[1]).is_Rational]
    is_fraction = any(power < 0 for power in powers)
    count = 0 if is_fraction else len(factors)
    return _weight(term), is_fraction, count, -sum(powers), list(map(_factor_place, factors))


def _factor_place(factor: Value) -> tuple[int, int, bool, str]:
    base = factor.base if factor.is_Pow else factor
    if isinstance(base, TALL):
        kind = _EXPONENTIAL if isinstance(base, sp.exp) else _OPERATOR
    elif base.is_number:
        kind = _NUMBER
    elif base.is_Symbol:
        kind = _SYMBOL
    elif isinstance(base, AppliedUndef):
        kind = _CALL
    else:
        kind = _BRACKET if base.is_Add else _FUNCTION
    name = str(base)
    return kind, _VARIABLES.get(name.partition("_")[0], 0), "_" in name, name
