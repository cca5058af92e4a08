"""A routine for a result that has changed its shape, of whose old recipe little can be kept."""

from __future__ import annotations

from dataclasses import replace

from ...derivations.errors import InputError
from ...derivations.formula.claim import Scope
from ...derivations.models.derivation import Theory
from ..emit import faults
from ..program import Routine
from ..recipe import SOUGHT, Function, Module, Regime, Root
from ..stabilise.problem import Clock
from ..translate import translate
from ..verified import problem_of, verify_routine

_SECONDS = 120.0  # for one function


def found_afresh(
    theory: Theory, module: Module, function: Function, scope: Scope, target: str
) -> tuple[Routine, float | None]:
    """With its worst error, if a search has measured it. Raises `InputError` or `NotAccurate`."""

    def translated(recipe: Function) -> Routine:
        functions = [recipe if each.name == recipe.name else each for each in module.functions]
        routines = translate(theory, replace(module, functions=functions)).routines
        return next(each for each in routines if each.name == recipe.name)

    def is_proved(recipe: Function) -> bool:
        return not faults(theory, {recipe.name: translated(recipe)})

    recipe = replace(
        function,
        formula=_without_forms(function),
        variants={},
        verified=(),
        verified_in_sheet=(),
        notes="",
    )
    if not is_proved(recipe):
        # Each edge is kept if it still holds. Without them all, the derived conditions apply.
        edges, recipe = recipe.edges, replace(recipe, edges=(), domain=None)
        if failed := faults(theory, {recipe.name: translated(recipe)}):
            raise InputError(failed[recipe.name][0])
        for edge in edges:
            more = replace(recipe, edges=(*recipe.edges, edge))
            recipe = more if is_proved(more) else recipe
    routine = translated(recipe)
    if routine.regimes:
        return routine, None
    problem = problem_of(routine, Scope({**scope.symbols, **routine.result.scope.symbols}))
    # The search states a range of its own.
    found = verify_routine(
        replace(routine, sizes={}), problem, Clock(_SECONDS), target, search=True
    )
    return found.routine, max(each.worst for each in found.measurements)


def _without_forms(function: Function) -> list[Regime] | tuple[()] | None:
    """A search keeps its first guess, which cannot change its answer. A sum is used as derived."""
    if function.length:
        return None
    if not function.unknown or not isinstance(function.formula, list | tuple):
        return SOUGHT
    return [
        replace(each, formula=replace(each.formula, slope=None, bend=None, ratio=None))
        for each in function.formula
        if isinstance(each.formula, Root)
    ]
