"""One relation of a claim, made ready for evaluation."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ...formula.claim import Claim, Definition, Relation, Scope
from ...formula.expression import BINDERS, Expr, apply, number, symbol
from ...formula.write.plain import to_plain
from .compare import Point
from .evaluate import is_algebraic
from .landmarks import gap
from .region import approximate, rounded
from .rewriting import differentiated, in_decimals, tidied
from .sampling import Sampler
from .standins import MARK, is_rigid, stand_in


class Problem:
    """`stated` and `stated_given` have definitions written out. In `relation` and `given`,
    arbitrary functions are replaced by stand-ins as well."""

    def __init__(self, claim: Claim, link: Relation) -> None:
        self.scope = scope = claim.scope
        self.stated = scope.expand_relation(link)
        self.stated_given = tuple(map(scope.expand_relation, claim.given))
        self.hints = tuple(map(scope.expand, claim.antiderivatives))
        relations = (self.stated, *self.stated_given)
        nodes = [node for relation in relations for node in gap(relation).walk()]
        names = frozenset().union(*(relation.free_symbols for relation in relations))
        self.domains = {name: scope.symbols[name].domain for name in sorted(names)}
        self.functions: dict[str, Definition] = {}
        for name in sorted({node.name for node in nodes if node.op == "call"}):
            decaying = any(_runs_to_infinity(node, name, ("integral", "sum")) for node in nodes)
            self.functions[name], coefficients = stand_in(name, scope.symbols[name], decaying)
            self.domains |= coefficients
        self.relation = self.concrete(self.stated)
        self.given = tuple(map(self.concrete, self.stated_given))
        self.sampler = Sampler(self.domains, self.given)

    def concrete(self, relation: Relation) -> Relation:
        if not self.functions:
            return relation
        calls = {node.name for node in gap(relation).walk() if node.op == "call"}
        return Scope({}, {name: self._partial(name) for name in calls}).expand_relation(relation)

    def _partial(self, name: str) -> Definition:
        """A stand-in, or for the kernel's name u'0'1 its derivative by those two arguments."""
        stem, *positions = name.split("'")
        body, parameters = self.functions[stem].body, self.functions[stem].parameters
        for position in positions:
            body = apply("diff", body, symbol(parameters[int(position)]))
        return Definition(body, parameters)

    @cached_property
    def cheap(self) -> bool:
        """Whether a point costs microseconds: no quadrature, no limit and no infinite sum."""
        return all(
            is_algebraic(node.with_args(node.args[1], *node.args[1:]))
            for node in gap(self.relation).walk()
            if node.op in BINDERS
        )

    @cached_property
    def rigid(self) -> bool:
        """Whether the stand-ins are too special to speak for all functions, as at infinity."""
        nodes = list(gap(self.stated).walk())
        return any(
            is_rigid(self.scope.symbols[name].domain)
            or any(_runs_to_infinity(node, name, BINDERS) for node in nodes)
            for name in self.functions
        )

    @cached_property
    def hidden_dependence(self) -> Expr | None:
        """A derivative, integral or the like whose body `given` ties to its variable, in vain."""
        ties = [relation.free_symbols for relation in self.stated_given if relation.op == "="]
        for node in gap(self.stated).walk():
            if node.op in ("diff", *BINDERS):
                inside, name = node.args[0].free_symbols, node.args[1].name
                free = inside if node.op == "diff" else self.stated.free_symbols
                if name not in free and any(name in tie and tie & inside - {name} for tie in ties):
                    return node
        return None

    def shown(self, point: Point) -> dict[str, Expr]:
        """A point as its reader wants it, with each stand-in written out."""
        point = {name: _to_digits(v) if v.has("root") else v for name, v in point.items()}
        found = {name: value for name, value in point.items() if MARK not in name}
        coefficients = {name: value for name, value in point.items() if MARK in name}
        for name, definition in self.functions.items():
            head = f"{name}({', '.join(definition.parameters)})"
            found[head] = definition.body.substitute(coefficients)
        return {name: in_decimals(tidied(value)) for name, value in found.items()}

    def where(self, point: Point) -> str:
        """A phrase to end a sentence with."""
        parts = [f"`{name} = {to_plain(value)}`" for name, value in self.shown(point).items()]
        return f" at {', '.join(parts)}" if parts else ""

    def given_everywhere(self) -> Iterator[tuple[Relation, frozenset[str]]]:
        """Conditions on functions that may be meant for all arguments, and those arguments.

        `diff(y(t), t) = y(t)` says nothing of the second derivative if it holds at one `t` only,
        but nobody means that. A witness must meet the stronger reading.
        """
        gaps = [differentiated(gap(relation)) for relation in (self.stated, *self.stated_given)]
        others = set(_uses(gaps[0])).difference(*map(_uses, gaps[1:]))
        # The kernel calls the partial derivatives of u by names such as u'0.
        beyond = {n.name.split("'")[0] for use in others for n in use.walk() if n.op == "call"}
        for stated, concrete in zip(self.stated_given, self.given, strict=True):
            calls = [n for n in gap(stated).walk() if n.op == "call" and n.name in beyond]
            if arguments := frozenset().union(*(call.free_symbols for call in calls)):
                yield concrete, arguments & concrete.free_symbols


def _to_digits(constant: Expr) -> Expr:
    value = approximate(constant)
    return number(rounded(value, abs(value) / 10**20))


def _runs_to_infinity(node: Expr, function: str, binders: tuple[str, ...]) -> bool:
    return (
        node.op in binders
        and any(bound.has("oo") for bound in node.args[2:])
        and any(inner.op == "call" and inner.name == function for inner in node.walk())
    )


def _uses(expr: Expr) -> Iterator[Expr]:
    """The values, derivatives and integrals of arbitrary functions that a formula uses."""
    if expr.op in ("call", "diff", *BINDERS) and expr.has("call"):
        yield expr
    else:
        for arg in expr.args:
            yield from _uses(arg)
