"""Write out what a formula's names and its probability notation stand for, in one reading."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import TypeVar

import numpy as np

from ...formula.expression import (
    BINDERS,
    HIGHEST_DERIVATIVE,
    INFINITY,
    ONE,
    PI,
    ZERO,
    Expr,
    apply,
    fresh_symbol,
    symbol,
)
from ...formula.names import LETTERS
from ...formula.read.latex_antiderivatives import ANTIDERIVATIVE
from ...formula.write.plain import to_plain
from ..notation import terms
from ..notation.terms import is_capital
from . import laws, named_laws, pieces, special
from .estimates import Estimates
from .knowledge import Defined, Held, Knowledge
from .laws import Law
from .pieces import Unsplittable
from .steps import Step

Option = TypeVar("Option")
Answer = TypeVar("Answer")
Hidden = frozenset[str]

_MOST_READINGS = 24
_MOST_WORK = 5000  # parts, with the definitions written out
_ATOMS = {"mean": "E", "variance": "Var", "chance": "P"}
_WORDS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "!=": "ne"}


def in_each_reading(
    knowledge: Knowledge, build: Callable[[Resolver], Answer]
) -> Iterator[tuple[Answer, Resolver]]:
    """The usual reading first. Raises `Unsplittable` if there is none."""
    sizes: dict[str, int] = {}
    pending: list[dict[str, int]] = [{}]
    seen, failure, found = set[frozenset[tuple[str, int]]](), None, False
    while pending and len(seen) < _MOST_READINGS:
        choices = pending.pop(0)
        seen.add(frozenset(choices.items()))
        resolver = Resolver(knowledge, choices)
        try:
            answer = build(resolver)
        except Unsplittable as error:
            failure = failure or error
        else:
            found = True
            yield answer, resolver
        if not resolver.sizes.keys() <= sizes.keys():
            sizes |= resolver.sizes
            every = product(*map(range, list(sizes.values())[:6]))
            ranked = sorted(every, key=lambda picks: sum(map(bool, picks)))
            pending = [{k: n for k, n in zip(sizes, picks, strict=False) if n} for picks in ranked]
            pending = [each for each in pending if frozenset(each.items()) not in seen]
    if failure and not found:
        raise failure


class Resolver:
    def __init__(self, knowledge: Knowledge, choices: Mapping[str, int]) -> None:
        self.knowledge, self.choices = knowledge, choices
        self.sizes: dict[str, int] = {}  # how many options each choice had
        self.used: list[Defined] = []
        self.laws: dict[str, Held] = {}
        self.facts: list[Expr] = []  # that the laws and definitions bring along
        self.notes: list[str] = []
        self.guesses: list[str] = []  # what a failure may be due to
        self._open: list[tuple[str, str]] = []
        self._work = 0

    @property
    def steps(self) -> tuple[Step, ...]:
        of_laws = (step for held in self.laws.values() for step in held.steps)
        return tuple(dict.fromkeys([*(each.step for each in self.used if each.step), *of_laws]))

    def choose(self, key: str, options: Sequence[Option]) -> Option:
        if len(options) > 1:
            self.sizes[key] = len(options)
        return options[min(self.choices.get(key, 0), len(options) - 1)]

    def law(self, key: str) -> Law:
        held = self.laws[key] = self.knowledge.laws[key]
        options = list(held.options)
        options.insert(0, options.pop(held.chosen or 0))
        law = self.choose(f"law {key}", options)
        self.facts += law.facts
        self.guesses += law.guesses
        self.notes.append(f"{f'`{key}` has' if key else 'the law is that of'} {law.origin}")
        return law

    def __call__(self, expr: Expr, hidden: Hidden = frozenset()) -> Expr:
        if (work := self._work + 1) > _MOST_WORK:
            raise Unsplittable("written out, it is too large")
        self._work = work
        if expr.op == "opaque":
            raise Unsplittable(expr.name)
        if expr.op in (*BINDERS, "diff", ANTIDERIVATIVE):
            return self._binder(expr, hidden)
        if expr.op == "symbol":
            return expr if expr.name in hidden else self._symbol(expr, hidden)
        if expr.op in ("moment", "chance"):
            return self._statistic(expr, hidden)
        if expr.op == "prime":
            return self._prime(expr, hidden)
        args = [self(arg, hidden) for arg in expr.args]
        if expr.op == "call":
            return self._call(expr.name, args, hidden)
        if expr.op == "exp" and args[0].has("oo") and not args[0].has(*BINDERS):
            return ZERO if _infinite(args[0]) == -INFINITY else INFINITY
        if expr.op in ("sin", "cos", "tan") and args[0].op == "number":
            return expr.with_args(self.choose("degrees", (args[0], args[0] * PI / 180)))
        if expr.op == "log" and expr.name:
            base = self.choose("the base of log", (None, 10, 2))
            self.notes += [f"log has base {base}"] * bool(base)
            return apply("log", *args) / apply("log", base) if base else apply("log", *args)
        return expr.with_args(*args)

    def _binder(self, expr: Expr, hidden: Hidden) -> Expr:
        body, x, *ends = expr.args
        body = self(body, hidden | {x.name})
        if expr.op == "diff":
            if x.name not in body.free_symbols and body.free_symbols and not self.used:
                raise Unsplittable("it does not say how a quantity depends on the variable")
            return expr.with_args(body, x)
        if expr.op == ANTIDERIVATIVE:
            if self.choose("an integral without bounds", (True, False)):
                return expr.with_args(body, x)
            expr, ends = Expr("integral"), [terms.LOW, terms.HIGH]
        if ends == [terms.LOW, terms.HIGH]:
            return expr.with_args(body, x, *self._whole_range(expr.op, body))
        return expr.with_args(body, x, *(_infinite(self(end, hidden)) for end in ends))

    def _whole_range(self, op: str, body: Expr) -> tuple[Expr, Expr]:
        self.guesses.append("the bounds that are left out")
        if op != "integral" and any(terms.SEQUENCE in n.name for n in body.walk()):
            return ONE, symbol("n")
        key = self.knowledge.owner("")
        if key is None or (law := self.law(key)).discrete == (op == "integral"):
            raise Unsplittable("it leaves out the bounds of an integral or sum")
        return law.low, law.high

    def _symbol(self, expr: Expr, hidden: Hidden) -> Expr:
        name, knowledge = expr.name, self.knowledge
        if name.startswith(terms.VECTOR):
            raise Unsplittable("it is about vectors or matrices")
        if (defined := knowledge.symbols.get(name)) and ("symbol", name) not in self._open:
            return self._written_out(("symbol", name), defined, hidden)
        if name == "gamma" and knowledge.euler and self.choose("gamma", (True, False)):
            return Expr("euler_gamma")
        defined = knowledge.functions.get(name)
        if (
            defined
            and ("call", name) not in self._open
            and name not in defined.bodies[0].free_symbols
        ) and self.choose(f"{name} alone", (True, False)):
            self.guesses.append(f"that `{name}` alone is the function")
            return self._call(name, list(map(symbol, defined.parameters)), hidden)
        return expr

    def _written_out(self, key: tuple[str, str], defined: Defined, hidden: Hidden) -> Expr:
        self.used.append(defined)
        if defined.stale:
            self.guesses.append(f"that `{key[1]}` is the one of an earlier section")
        self._open.append(key)
        body = self(self.choose(f"the formula for {key[1]}", defined.bodies), hidden)
        self._open.pop()
        return body

    def _call(self, name: str, args: list[Expr], hidden: Hidden) -> Expr:
        if name.startswith(terms.VECTOR):
            raise Unsplittable("it is about vectors or matrices")
        defined = None if ("call", name) in self._open else self.knowledge.functions.get(name)
        if (
            defined
            and (values := _matched(defined.parameters, args, defined.bodies[0])) is not None
        ):
            body = self._written_out(("call", name), defined, frozenset(defined.parameters))
            inside = [self(each, frozenset(defined.parameters)) for each in defined.conditions]
            role = self.knowledge.role(name)
            key = self.knowledge.owner(role.variable) if role else None
            if role and key is not None and role.what in laws.FUNCTIONS and not body.has("cases"):
                body = (
                    self.knowledge.laws[key]
                    .options[0]
                    .around(role.what, body, defined.parameters[0])
                )
            elif inside:
                body = terms.cases([(body, terms.event(inside))], pieces.SUPPORT)
            return body.substitute(values)
        if found := special.readings(name, args):
            if name not in special.SURE:
                self.guesses.append(f"which function `{name}` is")
            return self.choose(f"the function {name}/{len(args)}", found)
        if (value := self._of_law(name, args)) is not None:
            return value
        return Expr("call", tuple(args), f"{name}_of{len(args)}" if len(args) > 1 else f"{name}_of")

    def _of_law(self, name: str, args: list[Expr]) -> Expr | None:
        """A function that the document has not defined, but that follows from a law."""
        if (
            (len(name) > 1 or name == "N")
            and name not in LETTERS
            and (named := named_laws.find(name))
        ) and (options := named_laws.parametrisations(named, args[1:])):
            return self.choose(f"the function {name}", options).function("density", args[0])
        role = self.knowledge.role(name)
        if not role or (key := self.knowledge.owner(role.variable)) is None:
            return None
        if role.what not in (*laws.FUNCTIONS, "generating") or any(arg.args for arg in args[1:]):
            return None
        if not role.said:
            self.guesses.append(f"that `{name}` is the {role.what} function")
        return quantity(self.law(key), role.what, args[0])

    def _prime(self, expr: Expr, hidden: Hidden) -> Expr:
        if int(expr.name) > HIGHEST_DERIVATIVE:
            raise Unsplittable("a derivative is of too high an order")
        call = expr.args[0]
        at = self(call.args[0], hidden)
        plain = at.op == "symbol" and at == call.args[0]
        x = at if plain else fresh_symbol("x", call.free_symbols | at.free_symbols)
        value = self(call.with_args(x, *call.args[1:]), hidden | {x.name})
        for _ in range(int(expr.name)):
            value = apply("diff", value, x)
        return value if plain else apply("at", value, x, at)

    def _statistic(self, expr: Expr, hidden: Hidden) -> Expr:
        knowledge = self.knowledge
        inner = expr.with_args(*(self(arg, hidden | knowledge.laws.keys()) for arg in expr.args))
        random = {n for n in inner.free_symbols - hidden if is_capital(n) or n in knowledge.laws}
        if known := {name for name in random if knowledge.owner(name) is not None}:
            random -= knowledge.laws[str(knowledge.owner(min(known)))].options[0].parameters
        key = knowledge.owner(min(random)) if len(random) == 1 else None
        if key is None or inner.has("call") or inner.name in ("median", "mode"):
            stand_in = atom(expr)
            return self(stand_in, hidden) if stand_in.args else self._symbol(stand_in, hidden)
        law, name = self.law(key), min(random)
        first, *given = inner.args
        if inner.op == "chance":
            value = law.chance([*first.args, *(given[0].args if given else ())], name)
        elif given:
            if inner.name != "mean":
                raise Unsplittable("it has a conditional variance")
            inside = terms.cases([(first, given[0]), (ZERO, terms.OTHERWISE)])
            value = law.total(inside, law.low, law.high, name)
        else:
            kind = (
                self.choose("kurtosis", ("kurtosis", "excess"))
                if inner.name == "kurtosis"
                else inner.name
            )
            return law.moment(kind, first, name)
        return value / law.chance(given[0].args, name) if given else value


def quantity(law: Law, role: str, at: Expr) -> Expr:
    if role == "generating":
        x = fresh_symbol("X", at.free_symbols | law.parameters)
        return law.total(apply("exp", at * x), law.low, law.high, x.name)
    return law.function(role, at)


def atom(expr: Expr) -> Expr:
    """A name for a moment or probability of which nothing is known, such as `E_X_pow_2`."""

    def words(node: Expr) -> list[str]:
        inside = [word for arg in node.args for word in words(arg)]
        if node.op == "relation" or (len(node.args) == 2 and node.op != "call"):
            first = words(node.args[0])
            return [*first, _WORDS.get(node.name, node.op), *inside[len(first) :]]
        return inside if node.op == "event" else [node.name or node.op, *inside]

    head = _ATOMS.get(expr.name or expr.op, expr.name)
    parts = [word for at, arg in enumerate(expr.args) for word in ["given"] * at + words(arg)]
    name = re.sub(r"[^A-Za-z0-9_]", "", "_".join([head, *parts]))
    free = [symbol(each) for each in sorted(expr.free_symbols) if not is_capital(each)]
    return (
        Expr("call", tuple(free), name) if 0 < len(free) < len(expr.free_symbols) else symbol(name)
    )


def _matched(parameters: Sequence[str], args: Sequence[Expr], body: Expr) -> dict[str, Expr] | None:
    """Arguments may be left out, or listed where the definition left them out."""
    if all(
        arg.op == "symbol" and arg.name in {*parameters, *body.free_symbols} for arg in args[1:]
    ) and (len(args) != len(parameters) or set(parameters[1:]) == {arg.name for arg in args[1:]}):
        return {parameters[0]: args[0]}
    return dict(zip(parameters, args, strict=True)) if len(args) == len(parameters) else None


def _infinite(end: Expr) -> Expr:
    """A bound such as (∞ − μ)/σ is infinite."""
    if not end.has("oo") or end.has(*BINDERS):
        return end
    value = Estimates({name: np.ones(1) for name in end.free_symbols}, (1,))(end)[0]
    if not np.isinf(value):
        raise Unsplittable(f"it calculates with infinity, in `{to_plain(end)}`")
    return INFINITY if value > 0 else -INFINITY
