"""Emit verified code for a result of the user's own."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import sympy

from ..derivations.checker.decide import closed_form
from ..derivations.errors import InputError
from ..derivations.formula.claim import Claim, Relation, Scope
from ..derivations.formula.expression import BINDERS, Expr
from ..derivations.formula.read.plain import parse_chain, parse_expression, parse_scope
from ..derivations.formula.sympy_bridge import Untranslatable, from_sympy
from ..derivations.formula.write.plain import to_plain
from ..derivations.models.derivation import Derivation, Result, Step, Theory
from ..derivations.runtime.runner import Failure, decide_all, run_all
from .accuracy.load import load, python_functions
from .accuracy.own import verify_formula
from .emit import prove, render
from .errors import NotAccurate
from .reading import check_name
from .recipe import Edge, Function, Module, Regime
from .targets import check_target
from .targets.tools import Implementation

Item = TypeVar("Item")

OTHERWISE = "otherwise"
_POINTS = 100  # enough to visit the corners where a formula cancels
_CALCULUS = ("diff", *BINDERS)


@dataclass(frozen=True)
class Emitted:
    """Code that was proved equal to its definition, and measured against it."""

    function: Callable[..., Any]  # the Python version, ready to call
    files: Mapping[str, str] = field(repr=False)  # the source text in the target language
    error: float  # the worst found, in units of 2^-52 max(1, kappa); at most 16


def emit_function(
    name: str,
    symbols: Mapping[str, str],
    definition: str | sympy.Expr,
    formula: str | Mapping[str, str] | None = None,
    *,
    given: Sequence[str | Relation] = (),
    let: Mapping[str, str] | None = None,
    edges: Mapping[str, str | int] | None = None,
    antiderivatives: Sequence[str] = (),
    summary: str = "",
    target: str = "python",
) -> Emitted:
    """Prove that `formula` equals `definition`, emit it, and measure the code's accuracy.

    All formulas are in the plain syntax of audit files.

    Args:
        name: of the function, and of its module.
        symbols: the arguments in order, each with its domain.
        definition: what the function is. It may hold integrals, limits, sums and derivatives.
            This one may also be a SymPy expression, whose symbols are matched by name.
        formula: how to compute it. A mapping gives one formula for each condition, the last
            condition being "otherwise". If left out, the checker's closed form is used.
        given: further conditions on the arguments, as text or as a derived result's `given`.
            Outside them the function returns NaN.
        let: named intermediate values, in order.
        edges: values at the open ends of the domains, as {"t = oo": "1"}; each is proved a limit.
        antiderivatives: hints for the integrals of the definition. They are checked.
        summary: the first line of the documentation.
        target: "python", "c" or "javascript". The last two need a C compiler or Node.js.

    Raises:
        InputError: something cannot be read, or cannot be computed in the target language.
        NotProved: a formula or an edge is refuted, or has no proof.
        NotAccurate: the formula is right, but misses the accuracy contract in floating point.
    """
    check_target(target)
    if not isinstance(symbols, Mapping):
        raise InputError('symbols must give each name its domain, as in {"t": "positive"}')
    scope, definition = parse_scope(symbols), _as_text(definition)
    names = tuple(scope.symbols)
    meaning = parse_expression(definition, scope)
    texts = (each if isinstance(each, str) else to_plain(each) for each in _listed(given))
    conditions = tuple(link for text in texts for link in parse_chain(text, scope))
    hints = tuple(parse_expression(text, scope) for text in _listed(antiderivatives))
    theory = _derive(check_name(name), Claim(scope, (), conditions, hints), meaning)
    if formula is None and theory.result(name).formula.has(*_CALCULUS):
        raise InputError(f"no closed form of {definition} was found: give a formula for it")
    recipe = Function(
        name,
        name,
        {each: each for each in names},
        summary or f"The value of {definition}",
        let={key: str(value) for key, value in (let or {}).items()},
        formula=None if formula is None else _regimes(formula),
        edges=[Edge(when.split(" and "), str(value)) for when, value in (edges or {}).items()],
    )
    programs = prove(theory, [Module(name, recipe.summary, [recipe])])
    python, files = render(programs, "python"), render(programs, target)
    (function,) = python_functions(python).values()
    versions = {"python": function}
    if target != "python":
        versions[target] = _as_function(*load(files, target).values())
    errors = []
    for language, version in versions.items():
        found = verify_formula(version, meaning, scope, conditions, names, points=_POINTS)
        if not found.passed:
            raise NotAccurate(
                f"{name} is proved, but its {language} code misses the accuracy contract, so it "
                f"needs a more stable formula. {found.summary()}"
            )
        errors.append(found.worst)
    files.pop("__init__.py", None)
    return Emitted(function, files, max(errors))


def _as_text(definition: str | sympy.Expr) -> str:
    if isinstance(definition, str):
        return definition
    try:
        return to_plain(from_sympy(definition))
    except (Untranslatable, sympy.SympifyError) as error:
        raise InputError(f"the definition cannot be read: {error}") from None


def _listed(texts: Sequence[Item] | str) -> Sequence[Item | str]:
    return [texts] if isinstance(texts, str) else texts


def _regimes(formulas: str | Mapping[str, str]) -> str | list[Regime]:
    if not isinstance(formulas, Mapping):
        return str(formulas)
    if list(formulas)[-1:] != [OTHERWISE]:
        raise InputError(f'the last condition of the formula must be "{OTHERWISE}"')
    return [
        Regime(f"regime_{count}", str(formula), [] if when == OTHERWISE else when.split(" and "))
        for count, (when, formula) in enumerate(formulas.items(), 1)
    ]


def _derive(name: str, setting: Claim, definition: Expr) -> Theory:
    """A theory of one step, from the definition to its closed form if there is one."""
    scope, given, hints = setting.scope, setting.given, setting.antiderivatives
    (found,) = run_all(_closed_form, [(definition, given, scope, hints)], cached=True)
    formula = definition if found is None or isinstance(found, Failure) else found
    claim = Claim(scope, (Relation(definition, "=", formula),), given, hints)
    step = Step(f"{name}.definition", "", claim, "definition" if formula is definition else "claim")
    result = Result(name, name, name, tuple(scope.symbols), formula, scope, given, step.id)
    lesson = Derivation(name, name, "", "", scope, {}, (step,), (result,))
    return Theory((lesson,), {step.id: decide_all([claim])[0]} if step.kind == "claim" else {})


def _closed_form(item: tuple[Expr, tuple[Relation, ...], Scope, tuple[Expr, ...]]) -> Expr | None:
    return closed_form(*item) if item[0].has(*_CALCULUS) else None


def _as_function(implementation: Implementation) -> Callable[..., Any]:
    known: dict[tuple[float, ...], float] = {}  # a call may start a process, so none is repeated

    def function(*columns: Any) -> Any:
        rows = [tuple(row) for row in np.column_stack(columns).tolist()]
        if new := [row for row in rows if row not in known]:
            known.update(zip(new, implementation(new), strict=True))
        return np.reshape([known[row] for row in rows], np.shape(columns[0]))

    return function
