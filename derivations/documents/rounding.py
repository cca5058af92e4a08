"""Refuse a `rounded` claim that cannot be recomputed."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction

from ..checker.trusted.points.rounding import possible_values
from ..errors import InputError
from ..formula.claim import Claim
from ..formula.write.plain import to_plain

_DECIMAL = re.compile(r"[-+]?([0-9]{1,100}(\.[0-9]{0,100})?|\.[0-9]{1,100})([eE][-+]?[0-9]{1,3})?")
_MOST_INPUTS = 10


def check_rounded(claim: Claim, inputs: Mapping[str, str]) -> None:
    links = claim.links
    if len(links) != 1 or links[0].op != "=" or not _DECIMAL.fullmatch(to_plain(links[0].right)):
        raise InputError("with `rounded`, the claim must read `formula = printed number`")
    formula = claim.scope.expand(links[0].left)
    given = [claim.scope.expand_relation(each).gap for each in claim.given]
    if any(each.has("call") for each in (formula, *given)):
        raise InputError("with `rounded`, the formula cannot use an arbitrary function")
    needed = formula.free_symbols
    # A value may serve `given` alone. Without it, the number is at best undecided.
    usable = needed.union(*(each.free_symbols for each in given))
    for name in sorted((needed - inputs.keys()) | (inputs.keys() - usable)):
        cause = "needs a value for" if name in needed else "gives a value for the unused"
        raise InputError(f"`rounded` {cause} `{name}`")
    for name, text in inputs.items():
        if not _DECIMAL.fullmatch(text):
            raise InputError(f'`{name}` must be a printed decimal, such as "0.040"')
        domain = claim.scope.symbols[name].domain
        low, high = possible_values(text, domain)
        if low > high or (domain.integer and Fraction(text).denominator > 1):
            raise InputError(f"`{name} = {text}` lies outside its domain")
    if len(inputs) > _MOST_INPUTS:
        raise InputError(f"`rounded` has more than the limit of {_MOST_INPUTS} inputs")
