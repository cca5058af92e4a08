"""Terms, facts and theorems, and their text in Coq."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...formula.claim import Domain, Relation
from ...formula.expression import INFINITY, ZERO, Expr, symbol
from ..trusted.calculus import is_infinite

# In `pow` the exponent is a whole number's digits, in `Rpower` the base is positive, and in `power`
# neither need be so.
FUNCTIONS = {"log": "ln", "abs": "Rabs", "min": "Rmin", "max": "Rmax"} | {
    name: name
    for name in (
        *("sqrt", "exp", "Rpower", "power", "sign", "sin", "cos", "tan", "asin", "atan"),
        *("sinh", "cosh", "tanh", "erf", "erfc", "Phi", "Phi_inv"),
    )
}
_INFIX = {"add": ("+", 50), "sub": ("-", 50), "mul": ("*", 40), "div": ("/", 40), "pow": ("^", 30)}


@dataclass(frozen=True)
class Calculus:
    """The derivative, limit or integral of `body` exists, and is `value`."""

    op: str  # as in a formula
    body: Expr
    x: Expr
    ends: tuple[Expr, ...]  # the point, the target, or both ends
    value: Expr
    inside: tuple[Fact, ...] = ()  # these hold near the point, or between the ends
    side: int = 0  # a limit comes from above (1) or from below (-1)

    @property
    def free_symbols(self) -> frozenset[str]:
        inner = self.body.free_symbols.union(*(fact.free_symbols for fact in self.inside))
        return (inner - {self.x.name}).union(*(end.free_symbols for end in self.ends))


@dataclass(frozen=True)
class Property:
    name: str  # `is_integer` or `has_power`, of the lemma library
    args: tuple[Expr, ...]

    @property
    def free_symbols(self) -> frozenset[str]:
        return frozenset().union(*(arg.free_symbols for arg in self.args))


@dataclass(frozen=True)
class Always:
    places: tuple[Expr, ...]
    fact: Fact

    @property
    def free_symbols(self) -> frozenset[str]:
        return self.fact.free_symbols - {place.name for place in self.places}


Fact = Relation | Calculus | Property | Always


@dataclass(frozen=True)
class Theorem:
    variables: Mapping[str, tuple[int, Domain]]  # with the number of arguments that each takes
    hypotheses: tuple[Fact, ...]
    witnesses: tuple[Expr, ...]  # the values in `facts`, as calls on the bound variables
    facts: tuple[Fact, ...]
    is_counterexample: bool  # it is about some values of the variables, rather than all
    names: Mapping[str, str]  # the claim's names, as they are in Coq

    @property
    def text(self) -> str:
        given = clauses(self.hypotheses)
        values = _binder("exists", {each.name: len(each.args) for each in self.witnesses})
        shown = values + " /\\\n".join(clauses(self.facts))
        if self.is_counterexample:
            return self._variables("exists") + " /\\\n".join([*given, shown])
        return self._variables("forall") + " ->\n".join([*given, shown])

    @property
    def example(self) -> str:
        """That its hypotheses do not contradict each other."""
        return self._variables("exists") + conjunction(self.hypotheses)

    def _variables(self, quantifier: str) -> str:
        return _binder(quantifier, {name: arity for name, (arity, _) in self.variables.items()})


def parameters(arity: int) -> tuple[Expr, ...]:
    return tuple(symbol(f"x{place}'") for place in range(arity))


def _binder(quantifier: str, arities: Mapping[str, int]) -> str:
    groups: list[tuple[int, list[str]]] = []
    for name, arity in arities.items():
        if not groups or groups[-1][0] != arity:
            groups.append((arity, []))
        groups[-1][1].append(name)
    typed = (f"({' '.join(names)} : {'R -> ' * arity}R)" for arity, names in groups)
    return f"{quantifier} {' '.join(typed)},\n" if groups else ""


def term(expr: Expr, level: int = 50) -> str:
    """In brackets, unless it binds at least as tightly as `level` of Coq's grammar."""
    if expr.op in _INFIX:
        (sign, own), (left, right) = _INFIX[expr.op], expr.args
        text = f"{term(left, 10 if expr.op == 'pow' else own)} {sign} {term(right, own - 1)}"
    elif expr.op == "neg":
        [operand], own = expr.args, 50
        text = "- (0)" if operand == ZERO else f"-{term(operand, 10)}"
    elif expr.args:
        head, own = expr.name if expr.op == "call" else FUNCTIONS[expr.op], 10
        text = " ".join([head, *map(atom, expr.args)])
    else:
        text, own = "PI" if expr.op == "pi" else expr.name, 0
    return text if own <= level else f"({text})"


def atom(expr: Expr) -> str:
    return term(expr, 0)


def function(places: Iterable[Expr], body: str) -> str:
    names = " ".join(place.name for place in places)
    return f"(fun {names} : R => {body})" if names else f"({body})"


def extended(end: Expr) -> str:
    if is_infinite(end):
        return "p_infty" if end == INFINITY else "m_infty"
    return f"(Finite {atom(end)})"


def near(point: Expr, side: int) -> str:
    """The filter of the values around a point, or on one side of it."""
    if is_infinite(point):
        return f"(Rbar_locally {extended(point)})"
    return f"({('locally', 'at_right', 'at_left')[side]} {atom(point)})"


def conjunction(facts: Iterable[Fact]) -> str:
    return " /\\ ".join(clauses(facts)) or "True"


def clauses(facts: Iterable[Fact]) -> list[str]:
    return [clause for fact in facts for clause in _clauses(fact)]


def _clauses(fact: Fact) -> list[str]:
    if isinstance(fact, Relation):
        return [f"{term(fact.left)} {fact.op.replace('!=', '<>')} {term(fact.right)}"]
    if isinstance(fact, Property):
        return [" ".join([fact.name, *map(atom, fact.args)])]
    if isinstance(fact, Always):
        return [f"(forall {' '.join(x.name for x in fact.places)} : R, {conjunction([fact.fact])})"]
    f, x, inside = function([fact.x], term(fact.body)), fact.x.name, conjunction(fact.inside)
    if fact.op == "integral":
        low, high = fact.ends
        defined = f"(forall {x} : R, between {extended(low)} {extended(high)} {x} -> {inside})"
        exists = f"is_RInt_gen {f} {near(low, 1)} {near(high, -1)} {atom(fact.value)}"
    else:
        [point] = fact.ends
        defined = f"{near(point, fact.side)[1:-1]} {function([fact.x], inside)}"
        if fact.op == "diff":
            exists = f"is_derive {f} {atom(point)} {atom(fact.value)}"
        else:
            exists = f"filterlim {f} {near(point, fact.side)} {near(fact.value, 0)}"
    return [defined, exists] if fact.inside else [exists]
