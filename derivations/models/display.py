"""The words around a derivation's formulas, the same in Jupyter and in the LaTeX export."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..checker.outcome import Verdict
from ..documents.units import check_units
from ..errors import InputError
from ..formula.claim import Claim, Relation, Scope
from ..formula.expression import Expr, symbol
from ..formula.read.plain import parse_chain, parse_expression
from ..formula.write.latex import chain_to_latex, to_latex
from ..formula.write.plain import domain_to_plain
from .derivation import Derivation, Result, Step, Theory
from .theorems import THEOREMS


@dataclass(frozen=True)
class Typesetter:
    """Writes text through `escape`, and formulas as LaTeX between dollars."""

    derivation: Derivation
    theory: Theory
    escape: Callable[[str], str]

    def prose(self, text: str, scope: Scope) -> str:
        """Typeset the formulas between backticks. What does not read as one stays text."""
        parts = re.split(r"`([^`]+)`", text)
        for index, part in enumerate(parts):
            try:
                parts[index] = f"${inline_latex(part, scope)}$" if index % 2 else self.escape(part)
            except InputError:
                parts[index] = self.escape(part)
        return "".join(parts)

    def standing(self, changed: Sequence[str]) -> str:
        """How the claims fared, here and in the derivations before."""
        claims = [step for step in self.derivation.steps if step.kind == "claim"]
        counts = Counter(self.theory.outcomes[step.id].verdict for step in claims)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
        earlier = (step.id for step in self.theory.failed() if step not in claims)
        behind = {step.id for own in self.derivation.steps for step in self.theory.closure(own.id)}
        sentences = [
            f"Claims: {tally or 'none'}.",
            self._listing("Not proved in earlier lessons:", (id for id in earlier if id in behind)),
            self._listing("The prose is still that of the premises before changing", changed),
        ]
        return self.escape(" ".join(filter(None, sentences)))

    def symbols(self) -> Iterator[tuple[str, str, str, str]]:
        """Each name with its meaning, the values that it may take, and its unit."""
        scopes = [self.derivation.scope, *(s.claim.scope for s in reversed(self.derivation.steps))]
        for name, meaning in self.derivation.meanings.items():
            scope = next(s for s in scopes if name in s.symbols or name in s.definitions)
            declared = scope.symbols.get(name)
            head = _head(name, (declared or scope.definitions[name]).parameters)
            values = domain_to_plain(declared.domain) if declared else ""
            unit = declared.unit if declared else _inferred_unit(head, scope)
            yield (
                f"${to_latex(head, scope)}$",
                self.prose(meaning, scope),
                self.escape(values),
                "" if unit in (None, "1") else self._unit(str(unit)),
            )

    def recalled(self) -> Iterator[tuple[str, str]]:
        """The formulas taken from earlier derivations, each with its conditions and its source."""
        scope = self.derivation.scope
        for name, step in self.derivation.recalled().items():
            defined = scope.definitions[name]
            formula = Relation(_head(name, defined.parameters), "=", defined.body)
            given = _conditions("Given", self.derivation.conditions.get(name, ()), scope)
            yield to_latex(formula, scope), f"{given} {self.escape(f'From {step}.')}".lstrip()

    def heading(self, step: Step) -> str:
        number = self.escape(self._name(step.id))
        return f"{number}." if step.kind == "claim" else f"{number}. {step.kind.capitalize()}."

    def notes(self, step: Step) -> str:
        """A step's verdict, its conditions, what it rests on and where the papers have it."""
        outcome, scope = self.theory.outcomes[step.id], step.claim.scope
        sentences = [f"{outcome.verdict.capitalize()}."] if step.kind == "claim" else []
        if step.kind == "claim" and outcome.verdict != Verdict.PROVED:
            sentences.append(self.prose(outcome.method, scope))
        if witness := outcome.witness:
            point = ", ".join(
                f"{self.prose(f'`{name}`', scope)} = ${to_latex(value)}$"
                for name, value in witness.point.items()
            )
            sides = self.escape(f"sides are {witness.left} and {witness.right}.")
            sentences.append(f"At {point} the {sides}" if point else f"The {sides}")
        grounds = [*step.rests_on, *(THEOREMS[key].name for key in step.theorems)]
        papers = (f"{paper} ({labels})" for paper, labels in step.labels.items())
        sentences += [
            _conditions("Given", step.claim.given, scope),
            _conditions("Wherever", outcome.conditions, scope),
            self.escape(self._listing("Rests on", grounds)),
            self.escape(self._listing("In the papers:", papers)),
        ]
        return " ".join(filter(None, sentences))

    def formula(self, result: Result) -> str:
        scalars = [name for name in result.arguments if not result.scope.symbols[name].parameters]
        return to_latex(Relation(_head(result.name, scalars), "=", result.formula), result.scope)

    def grounds(self, result: Result) -> str:
        """Whether a result is proved, under which conditions, and what it takes on trust."""
        trust, failed = self.theory.trust(result.id), self.theory.failed()
        gaps = [
            f"{self._name(step.id)} ({self.theory.outcomes[step.id].verdict})"
            for step in self.theory.closure(result.id)
            if step in failed
        ]
        verdict = self._listing("Not proved, for it rests on", gaps)
        sentences = [
            self.escape(verdict or f"Proved in step {self._name(result.step)}."),
            _conditions("Given", result.given, result.scope),
            self.escape(self._listing("Assumes", trust.assumptions)),
            self.escape(self._listing("Cites", (THEOREMS[key].name for key in trust.theorems))),
        ]
        return " ".join(filter(None, sentences))

    def _name(self, id: str) -> str:
        """A step of this derivation goes by its number, and any other by its id."""
        ids = [step.id for step in self.derivation.steps]
        return str(ids.index(id) + 1) if id in ids else id

    def _listing(self, opening: str, items: Iterable[str]) -> str:
        names = list(map(self._name, items))
        names.sort(key=lambda name: int(name) if name.isdigit() else len(self.derivation.steps) + 1)
        return f"{opening} {', '.join(names)}." if names else ""

    def _unit(self, unit: str) -> str:
        parts = re.split(r"\^(\d+|\([\d/]+\))", unit)
        return "".join(
            f"${{}}^{{{part.strip('()')}}}$" if index % 2 else self.escape(part)
            for index, part in enumerate(parts)
        )


def inline_latex(formula: str, scope: Scope) -> str:
    if re.search("[=<>]", formula):
        return chain_to_latex(parse_chain(formula, scope), scope)
    return to_latex(parse_expression(formula, scope), scope)


def _head(name: str, parameters: Sequence[str]) -> Expr:
    return Expr("call", tuple(map(symbol, parameters)), name) if parameters else symbol(name)


def _inferred_unit(head: Expr, scope: Scope) -> str | None:
    found = check_units(Claim(scope, (Relation(head, "=", head),)))
    return found.unit if found.status == "consistent" else None


def _conditions(opening: str, conditions: Sequence[Relation], scope: Scope) -> str:
    formulas = ", ".join(f"${to_latex(each, scope)}$" for each in conditions)
    return f"{opening} {formulas}." if conditions else ""
