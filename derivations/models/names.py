"""The names on a blackboard: what each stands for, and which step says so."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..formula.claim import Declaration, Definition, Relation, Scope
from ..formula.expression import Expr
from .derivation import Derivation


class Names:
    """A later derivation's names replace an earlier one's."""

    def __init__(self, earlier: Iterable[Derivation]) -> None:
        self.symbols: dict[str, Declaration] = {}
        self.definitions: dict[str, Definition] = {}
        self.meanings: dict[str, str] = {}
        self.origins: dict[str, str] = {}  # in the order of the steps
        self.conditions: dict[str, tuple[Relation, ...]] = {}
        for derivation in earlier:
            for name in (*derivation.scope.symbols, *derivation.scope.definitions):
                self._forget(name)
            self.symbols.update(derivation.scope.symbols)
            self.definitions.update(derivation.scope.definitions)
            self.meanings.update(derivation.glossary)
            self.origins.update(derivation.origins)
            self.conditions.update(derivation.conditions)

    @property
    def scope(self) -> Scope:
        return Scope(dict(self.symbols), dict(self.definitions))

    def declare(self, name: str, declaration: Declaration, meaning: str) -> None:
        self.erase(name)
        self.symbols[name], self.meanings[name] = declaration, meaning

    def define(self, name: str, definition: Definition, meaning: str) -> None:
        self._forget(name)
        self.definitions[name], self.meanings[name] = definition, meaning or self.meanings[name]

    def settle(self, name: str, step: str) -> None:
        self.origins.pop(name, None)
        self.origins[name] = step

    def erase(self, name: str) -> None:
        """Free a name for a new meaning. What was defined by the old one goes with it."""
        for stale in [other for other in self.definitions if name in self._inside(other)]:
            self._forget(stale)
        self._forget(name)

    def steps_behind(self, names: Iterable[str]) -> Iterator[str]:
        """The steps that gave these names their meaning, or later gave one to a name in them."""
        order = list(self.origins)
        for name in names:
            if name in self.origins:
                within = self.within([name])
                yield from (self.origins[n] for n in order[order.index(name) :] if n in within)

    def conditions_of(self, names: Iterable[str]) -> list[Relation]:
        """What must hold for these names to stand for the forms that were found for them."""
        within = self.within(names)
        found = (c for name, given in self.conditions.items() if name in within for c in given)
        return list(dict.fromkeys(found))

    def within(self, names: Iterable[str]) -> set[str]:
        """These names, and all that they are defined by."""
        return {inner for name in names for inner in (name, *self._inside(name))}

    def _inside(self, name: str) -> set[str]:
        """Every name that a definition or its conditions mention, however indirectly."""
        found, pending = set[str](), [name]
        while pending:
            if definition := self.definitions.get(current := pending.pop()):
                sides = (c.left - c.right for c in self.conditions.get(current, ()))
                mentioned = {n for formula in (definition.body, *sides) for n in _free(formula)}
                new = mentioned - found - set(definition.parameters)
                found |= new
                pending += new
        return found

    def _forget(self, name: str) -> None:
        for table in (self.symbols, self.definitions, self.origins, self.conditions):
            table.pop(name, None)


def _free(formula: Expr) -> set[str]:
    return {node.name for node in formula.walk() if node.op == "call"} | formula.free_symbols
