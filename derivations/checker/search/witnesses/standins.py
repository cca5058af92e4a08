"""Concrete stand-ins for arbitrary functions.

A stand-in has coefficients, which are sampled and solved for like any other symbol.
"""

from __future__ import annotations

from ....formula.claim import Declaration, Definition, Domain
from ....formula.expression import INFINITY, ONE, ZERO, Expr, apply, symbol

MARK = "?"  # begins the name of a symbol that the claim's author did not write


def is_rigid(domain: Domain) -> bool:
    """Whether a stand-in with such values is a constant or a step, and speaks for few others."""
    bounded = domain.low != -INFINITY or domain.high != INFINITY
    return domain.integer or (domain.nonzero and bounded)


def stand_in(
    name: str, declared: Declaration, decaying: bool
) -> tuple[Definition, dict[str, Domain]]:
    """A function with values in the declared domain, and its coefficients' domains."""
    domain = declared.domain
    coefficients: dict[str, Domain] = {}

    def coefficient(within: Domain) -> Expr:
        key = f"{MARK}{name}{MARK}{len(coefficients)}"
        coefficients[key] = within
        return symbol(key)

    level, free = coefficient(domain), Domain(integer=domain.integer)
    arguments = [symbol(parameter) for parameter in declared.parameters]
    mixed = sum((k * x for k, x in enumerate(arguments, 1)), ZERO)
    shape = sum((coefficient(free) * x for x in arguments), ZERO) + coefficient(free) * mixed**2
    # The sine keeps every higher derivative from vanishing. It is neither odd nor even.
    angle = sum((coefficient(free) * x for x in arguments), ONE)
    shape += coefficient(free) * apply("sin", angle)
    low, high = domain.low != -INFINITY, domain.high != INFINITY
    if domain.integer and not (high or domain.nonzero):
        body = level + apply("sign", apply("max", mixed - 1, ZERO))
    elif is_rigid(domain):
        body = level
    elif domain.nonzero:
        body = level * (1 + shape**2)
    elif low and high:
        body = level + ((domain.low + domain.high) / 2 - level) * shape**2 / (1 + shape**2)
    else:
        body = level + shape**2 if low else level - shape**2 if high else level + shape
    if decaying and not domain.integer and {domain.low, domain.high} <= {-INFINITY, ZERO, INFINITY}:
        body *= apply("exp", -sum((x**2 for x in arguments), ZERO))
    return Definition(body, declared.parameters), coefficients
