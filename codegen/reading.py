"""Read a recipe's formulas, in the names that they may use."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from ..derivations.errors import InputError
from ..derivations.formula.claim import Claim, Declaration, Definition, Relation, Scope
from ..derivations.formula.expression import Expr, symbol
from ..derivations.formula.read.plain import parse_chain, parse_expression
from ..derivations.models.derivation import Result
from .recipe import Formula, Function
from .special.definitions import SPECIAL


def check_name(name: str) -> str:
    """Names go into source code. Targets keep those with an underscore at an end to themselves."""
    if not re.fullmatch(r"[A-Za-z]([A-Za-z0-9_]*[A-Za-z0-9])?", name):
        raise InputError(
            f"{name!r} cannot be a name in code: use ASCII letters, digits and inner underscores"
        )
    return name


class Reader:
    """The names of one recipe: symbols, special functions, `result` and the named values."""

    def __init__(self, function: Function, result: Result, symbols: Mapping[str, Declaration]):
        self._result = result.formula
        self._definitions = {**SPECIAL, "result": Definition(result.formula)}
        own = {*function.arguments.values(), *result.formula.free_symbols, function.unknown}
        self.symbols = {
            name: declaration
            for name, declaration in {**symbols, **result.scope.symbols}.items()
            if name not in function.let and name not in self._definitions
        }
        self.values: dict[str, Expr] = {}
        for name, formula in function.let.items():
            if check_name(name) in {*own, *function.arguments, *self._definitions}:
                raise InputError(f"the named value {name} hides something of the same name")
            self.values[name] = self.formula(formula)
            self._definitions[name] = Definition(self.values[name])

    @property
    def scope(self) -> Scope:
        return Scope(self.symbols, self._definitions)

    def formula(self, formula: Formula) -> Expr:
        tree = parse_expression(formula, self.scope) if isinstance(formula, str) else formula
        return tree.substitute({"result": self._result})

    def relations(self, texts: Iterable[str]) -> tuple[Relation, ...]:
        if isinstance(texts, str):
            texts = [texts]
        links = (link for text in texts for link in parse_chain(text, self.scope))
        return tuple(link.substitute({"result": self._result}) for link in links)

    def expand(self, formula: Expr) -> Expr:
        return self.scope.expand(formula)

    def abbreviate(self, formula: Expr) -> Expr:
        """Put each named value in the place of the subformula that it stands for."""
        names = {self.expand(value): symbol(name) for name, value in self.values.items()}

        def visit(node: Expr) -> Expr:
            return names.get(node) or node.with_args(*map(visit, node.args))

        return visit(formula)

    def claim(self, relation: Relation, given: Iterable[Relation]) -> Claim:
        """A claim in the symbols alone, so that recipes which need the same fact share it."""
        link, *conditions = map(self.scope.expand_relation, (relation, *given))
        sides = [side for each in (link, *conditions) for side in (each.left, each.right)]
        used = {node.name for side in sides for node in side.walk()}
        symbols = {name: self.symbols[name] for name in sorted(used) if name in self.symbols}
        return Claim(Scope(symbols), (link,), tuple(dict.fromkeys(conditions)))
