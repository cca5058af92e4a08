"""What must be shown with a claim for a reader to know exactly what was checked."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from wearproof.derivations.checker.outcome import Outcome, Witness
from wearproof.derivations.checker.trusted.proof import Step
from wearproof.derivations.checker.trusted.rules import RULES
from wearproof.derivations.documents.serialise import step_json
from wearproof.derivations.documents.units import check_units
from wearproof.derivations.formula.claim import Claim, Declaration, Domain, Relation, Scope
from wearproof.derivations.formula.expression import Expr, rational_value

from .typeset.formulas import compared, inline
from .typeset.prose import head, prose


@dataclass(frozen=True)
class Mending:
    """A claim beside its mended form. Each pair is typeset, with its differences marked."""

    statement: tuple[Markup, Markup] | None  # None if only its terms or its conditions change
    definitions: tuple[tuple[Markup, Markup], ...]
    conditions: tuple[Relation, ...]  # those that it gains


def definition(name: str, scope: Scope) -> Relation:
    return Relation(head(name, scope), "=", scope.definitions[name].body)


def definitions(claim: Claim) -> dict[str, Relation]:
    """The definitions that a claim uses, however indirectly."""
    scope = claim.scope
    return {name: definition(name, scope) for name in _names(claim) if name in scope.definitions}


def symbols(claim: Claim) -> dict[str, Declaration]:
    """The symbols and the arbitrary functions that a claim ranges over."""
    expanded = [claim.scope.expand(side) for side in _sides(claim)]
    used = {name for side in expanded for name in side.free_symbols}
    used.update(node.name for side in expanded for node in side.walk() if node.op == "call")
    return {name: entry for name, entry in claim.scope.symbols.items() if name in used}


def ranges(claim: Claim) -> dict[Domain, list[Expr]]:
    """Those symbols, gathered by the values that they take."""
    found: dict[Domain, list[Expr]] = {}
    for name, declared in symbols(claim).items():
        found.setdefault(declared.domain, []).append(head(name, claim.scope))
    return found


def mending(printed: Claim, mended: Claim) -> Mending:
    scopes = printed.scope, mended.scope
    before, after = definitions(printed), definitions(mended)
    conditions = [relation for relation in mended.given if relation not in printed.given]
    conditions += [after[name] for name in after if name in symbols(printed)]
    for name, declared in symbols(mended).items():
        if name in printed.scope.symbols and not declared.parameters:
            known = printed.scope.domain_relations(frozenset([name]))
            conditions += [
                r for r in mended.scope.domain_relations(frozenset([name])) if r not in known
            ]
    return Mending(
        compared(printed.links, mended.links, *scopes) if printed.links != mended.links else None,
        tuple(
            compared(before[name], after[name], *scopes)
            for name in before
            if name in after and before[name] != after[name]
        ),
        tuple(conditions),
    )


def point(witness: Witness, claim: Claim) -> list[Markup]:
    """The witness's values, each as an equation."""
    return [
        Markup("{} = {}").format(prose(f"`{name}`", claim.scope), inline(_readable(value)))
        for name, value in witness.point.items()
    ]


def rules(outcomes: Iterable[Outcome]) -> dict[str, str]:
    """The statements of the rules that these outcomes used."""
    used = {key for outcome in outcomes for key in outcome.rules}
    return {key: text for key, text in RULES.items() if key in used}


def unit_of(name: str, scope: Scope) -> str:
    """A symbol's declared unit, or the one that a defined name's formula has."""
    named = head(name, scope)
    return check_units(Claim(scope, (Relation(named, "=", named),))).unit or ""


def names_in(*parts: Claim | str) -> set[str]:
    """The names that stand in these claims, and the words of these sentences."""
    found: set[str] = set()
    for part in parts:
        if isinstance(part, str):
            found.update(re.findall(r"\w+", part))
        else:
            found.update(node.name for side in _sides(part) for node in side.walk())
    return found


def _readable(value: Expr) -> Expr:
    """3/10 as 0.3, and 1/1000000000 as 1e-9. The value stays exact."""
    exact = rational_value(value)
    if exact is None or not 1e-300 < abs(exact) < 1e300:
        return value
    decimal = Expr("number", name=f"{float(abs(exact)):g}")
    if rational_value(decimal) != abs(exact):
        return value
    return decimal if exact > 0 else -decimal


def _sides(claim: Claim) -> list[Expr]:
    return [side for link in (*claim.links, *claim.given) for side in (link.left, link.right)]


def _names(claim: Claim) -> Iterable[str]:
    found: dict[str, None] = {}
    pending: list[tuple[Expr, tuple[str, ...]]] = [(side, ()) for side in _sides(claim)]
    for formula, parameters in pending:
        for node in formula.walk():
            if node.op in ("symbol", "call") and node.name not in (*found, *parameters):
                found[node.name] = None
                if defined := claim.scope.definitions.get(node.name):
                    pending.append((defined.body, defined.parameters))
    return found


def transcript(proof: Iterable[Step]) -> str:
    """A line for each step, in the plain syntax, with what it rests on indented below it."""

    def lines(step: dict[str, Any], depth: int, lead: str) -> Iterator[str]:
        words = (("assuming", "assuming"), ("instance", "with"))
        more = (f"; {word} {_short(', '.join(step[key]))}" for key, word in words if key in step)
        yield f"{' ' * depth}{lead}{step['rule']}: {_short(step['shows'])}{''.join(more)}"
        for key, mark in (("conditions", "needs, by "), ("premises", "")):
            for each in step.get(key, ()):
                yield from lines(each, depth + 1, mark)

    return "\n".join(line for step in proof for line in lines(step_json(step), 0, ""))


def _short(text: str) -> str:
    return text if len(text) <= 240 else f"{text[:240]}…"
