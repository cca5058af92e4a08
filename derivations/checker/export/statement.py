"""What a claim says, in terms that Coq's total functions cannot make true by accident.

Each derivative, limit and integral becomes a value that is asserted to exist, and each quotient,
root, power and logarithm asserts what it needs. With `printer.py`, this is all that a replayed
theorem takes on trust from us.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ...formula.claim import Claim, Domain, Relation, Scope
from ...formula.expression import INFINITY, ONE, ZERO, Expr, apply, number, rational_value, symbol
from ...formula.names import LETTERS
from ...formula.operations import OPERATIONS, in_core_terms
from ..trusted.calculus import OutOfReach, derivative, is_infinite
from .printer import FUNCTIONS, Always, Calculus, Fact, Property, Theorem, parameters

_LARGEST_EXPONENT = 1000
_MOST_BITS = 2000
_PLAIN_NAME = re.compile(rf"([A-Za-z]|{'|'.join(LETTERS)})\d*(_[A-Za-z0-9]+)?")
_TAKEN = {"I", "R", "Z", "Phi", "p_infty", "m_infty"}
_WITNESSES = {"diff": "slope", "limit": "limit", "integral": "area"}


class Unsupported(Exception):
    """The claim cannot be put to Coq. The message says what stands in the way."""


def state(
    claim: Claim,
    conditions: Iterable[Relation] = (),
    *,
    negated: bool = False,
    any_base: bool = False,
) -> Theorem:
    """The claim wherever the `conditions` hold; or, `negated`, that it fails somewhere.

    Without `any_base`, it also asserts that the base of each real power is positive.
    """
    scope = claim.scope
    links = [scope.expand_relation(link) for link in claim.links]
    given = [*map(scope.expand_relation, claim.given), *conditions]
    nodes = [node for relation in (*links, *given) for node in relation.gap.walk()]
    used = {node.name.partition("'")[0] for node in nodes if node.op == "call"}
    used = used.union(*(relation.free_symbols for relation in (*links, *given)))
    if not used <= scope.symbols.keys():
        raise Unsupported("a condition is about a bound variable")
    names = coq_names(used)

    assumed = Translator(names, any_base=any_base, assumes=True)
    for name in sorted(used):
        assumed.declare(name, scope, nodes)
    for relation in given:
        assumed.add(assumed.relation(relation))
    if assumed.witnesses:
        raise Unsupported("a hypothesis has a derivative, an integral or a limit")
    shown = Translator(names, any_base=any_base)
    for link in links:
        shown.conclude(link.negated() if negated else link)
    return Theorem(
        assumed.variables,
        tuple(assumed.facts),
        tuple(shown.witnesses.values()),
        tuple(fact for fact in shown.facts if fact not in assumed.facts or fact in shown.claimed),
        negated,
        names,
    )


def coq_names(names: Iterable[str]) -> dict[str, str]:
    """Distinct identifiers. Any but a plain name ends in `_`, as nothing of Coq's or ours does."""
    found: dict[str, str] = {}
    for name in sorted(names):
        if _PLAIN_NAME.fullmatch(name) and name not in _TAKEN and not name.startswith("Phi_"):
            found[name] = name
            continue
        safe = re.sub(r"[^A-Za-z0-9]+", "_", name).lstrip("_0123456789")[:40] or "x"
        while (safe := f"{safe}_") in found.values():
            pass
        found[name] = safe
    return found


@dataclass(frozen=True)
class _Binder:
    x: Expr
    facts: dict[Fact, None]


class Translator:
    """Turns formulas into terms without calculus, and collects the facts that they stand on."""

    def __init__(
        self, names: Mapping[str, str], *, any_base: bool = False, assumes: bool = False
    ) -> None:
        self.names, self._any_base, self._assumes = names, any_base, assumes
        self.variables: dict[str, tuple[int, Domain]] = {}
        self.facts: dict[Fact, None] = {}
        self.claimed: list[Relation] = []
        self.witnesses: dict[Calculus, Expr] = {}
        self._binders: list[_Binder] = []

    def declare(self, name: str, scope: Scope, nodes: list[Expr]) -> None:
        domain, arity = scope.symbols[name].domain, len(scope.symbols[name].parameters)
        self.variables[self.names[name]] = arity, domain
        places = parameters(arity)
        value = Expr("call", places, self.names[name]) if arity else symbol(self.names[name])
        facts: list[Fact] = [
            replace(each, right=self.term(each.right, {})) for each in domain.relations(value)
        ]
        for fact in facts + [Property("is_integer", (value,))] * domain.integer:
            self.add(Always(places, fact) if arity else fact)
        for orders in _partials(name, nodes):
            slope = _partial(value, orders)
            self.variables[slope.name] = arity, Domain()
            for place in sorted(set(orders)):
                lower, y = list(orders), symbol("y'")
                lower.remove(place)
                body = _partial(value, lower).substitute({places[place].name: y})
                self.add(Always(places, Calculus("diff", body, y, (places[place],), slope)))

    def add(self, fact: Fact) -> None:
        """Assert it under the innermost binder that it depends on."""
        inside = (each.facts for each in self._binders[::-1] if each.x.name in fact.free_symbols)
        next(inside, self.facts)[fact] = None

    def conclude(self, link: Relation) -> None:
        for node, end in ((link.left, link.right), (link.right, link.left)):
            if node.op == "limit" and is_infinite(end) and link.op == "=":
                self._calculus(node, {}, end)
                return
        self.claimed.append(self.relation(link))
        self.add(self.claimed[-1])

    def relation(self, relation: Relation) -> Relation:
        return Relation(self.term(relation.left, {}), relation.op, self.term(relation.right, {}))

    def term(self, expr: Expr, values: Mapping[str, Expr]) -> Expr:
        """`values` has what the bound symbols stand for."""
        if expr.op == "symbol":
            return values.get(expr.name) or symbol(self.names[expr.name])
        if expr.op == "number":
            value = rational_value(expr) or 0
            if max(value.numerator, value.denominator).bit_length() > _MOST_BITS:
                raise Unsupported("a number has too many digits")
            return number(value)
        if expr.op == "at":
            body, x, point = expr.args
            return self.term(body, {**values, x.name: self.term(point, values)})
        if self._assumes and expr.op == "diff" and (partial := _as_partial(expr)):
            return self.term(partial, values)
        if expr.op in _WITNESSES:
            return self._calculus(expr, values)
        if expr.op not in (*FUNCTIONS, "call", "pi", "add", "sub", "mul", "div", "neg", "pow"):
            if core := in_core_terms(expr):
                return self.term(core, values)
            raise Unsupported(f"the lemma library has no `{expr.op}` of this kind")
        node = expr.with_args(*(self.term(arg, values) for arg in expr.args))
        if node.op == "call":
            stem, *orders = node.name.split("'")
            return _partial(replace(node, name=self.names[stem]), map(int, orders))
        if node.op == "pow":
            return self._power(*node.args)
        self._need(*OPERATIONS[node.op].needs(*node.args))
        return node

    def _need(self, *needs: Relation) -> None:
        for need in needs:
            value = rational_value(need.left)
            if not (need.right == ZERO and need.op in ("!=", ">", ">=") and value and value > 0):
                self.add(need)

    def _is_positive(self, expr: Expr) -> bool:
        if expr.op in ("add", "mul", "div", "sqrt"):
            return all(map(self._is_positive, expr.args))
        is_stated = Relation(expr, ">", ZERO) in self.facts
        return is_stated or expr.op in ("exp", "Rpower", "pi") or (rational_value(expr) or 0) > 0

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        count = rational_value(exponent)
        if count is None or count.denominator > 1:
            # As a hypothesis, a positive base could leave out points that the claim is about.
            if self._any_base or (self._assumes and not self._is_positive(base)):
                self.add(Property("has_power", (base, exponent)))
                return apply("power", base, exponent)
            self._need(Relation(base, ">", ZERO))
            return apply("Rpower", base, exponent)
        if abs(count) > _LARGEST_EXPONENT:
            raise Unsupported("an exponent is too large")
        if count >= 0:
            return base**count
        self._need(Relation(base, "!=", ZERO))
        return ONE / base**-count

    def _calculus(self, node: Expr, values: Mapping[str, Expr], value: Expr | None = None) -> Expr:
        body, variable, *bounds = node.args
        ends = tuple(e if is_infinite(e) else self.term(e, values) for e in bounds or [variable])
        x = symbol(coq_names([variable.name])[variable.name] + "'")
        while any(x == each.x for each in self._binders):
            x = symbol(x.name + "'")
        self._binders.append(_Binder(x, {}))
        body = self.term(body, {**values, variable.name: x})
        fact = Calculus(node.op, body, x, ends, ZERO, tuple(self._binders.pop().facts))
        sides = [0]
        if node.op == "limit":
            sides = {"right": [1], "left": [-1]}.get(node.name, [1, -1])
            sides = [-1 if ends[0] == INFINITY else 1] if is_infinite(ends[0]) else sides
        if value is None:
            bound = tuple(each.x for each in self._binders if each.x.name in fact.free_symbols)
            new = Expr("call", bound, f"{_WITNESSES[node.op]}{len(self.witnesses) + 1}")
            value = self.witnesses.setdefault(replace(fact, side=sum(sides)), new)
        for side in sides:
            self.add(replace(fact, value=value, side=side))
        return value


def _partial(call: Expr, orders: Iterable[int]) -> Expr:
    return replace(call, name="'".join([call.name, *map(str, orders)]))


def _as_partial(expr: Expr) -> Expr | None:
    """A derivative of an arbitrary function by one of its arguments, as a call of its partial."""
    if expr.op != "diff":
        return expr if expr.op == "call" else None
    call, x = _as_partial(expr.args[0]), expr.args[1]
    if not call or [arg for arg in call.args if x.name in arg.free_symbols] != [x]:
        return None
    return derivative(call, x.name)


def _partials(name: str, nodes: list[Expr]) -> list[tuple[int, ...]]:
    """The partial derivatives of an arbitrary function that the claim needs, lowest first."""
    parts = list(nodes)
    for node in (node for node in nodes if node.op == "diff" and node.has("call")):
        try:
            parts += derivative(node.args[0], node.args[1].name).walk()
        except OutOfReach as error:
            raise Unsupported(str(error)) from None
    calls = (part.name.split("'") for part in parts if part.op == "call")
    found = {tuple(map(int, orders)) for stem, *orders in calls if stem == name}
    for orders in (pending := list(found)):
        lower = {orders[:i] + orders[i + 1 :] for i in range(len(orders))} - found
        found |= lower
        pending += lower
    return sorted(found - {()}, key=lambda orders: (len(orders), orders))
