"""Prove the recipes, and have a target print them."""

from __future__ import annotations

import pkgutil
from collections.abc import Sequence
from importlib import import_module

from ..derivations.checker.outcome import Outcome, Verdict
from ..derivations.formula.expression import Expr
from ..derivations.formula.write.plain import to_plain
from ..derivations.models.derivation import Theory
from ..derivations.runtime.runner import Progress, decide_all
from . import recipes
from .errors import NotProved
from .program import Program
from .recipe import Module
from .targets import Files, check_target
from .translate import translate


def emit(
    theory: Theory,
    target: str = "python",
    modules: Sequence[Module] | None = None,
    *,
    progress: Progress | None = None,
) -> Files:
    """Source text by file name, for the given modules or else for all of wearproof's."""
    return render(prove(theory, modules, progress=progress), target)


def prove(
    theory: Theory, modules: Sequence[Module] | None = None, *, progress: Progress | None = None
) -> tuple[Program, ...]:
    """The programs, once every result that they use and every form of it is proved."""
    programs = tuple(translate(theory, module) for module in modules or all_modules())
    routines = {f"{each.name}.{one.name}": one for each in programs for one in each.routines}
    faults = [
        f"{name}: its result, {each.result.id}, is not proved"
        for name, routine in routines.items()
        for each in (routine, *routine.variants)
        if not theory.is_proved(each.result.step)
    ]
    if not faults:
        owed = [(name, each) for name, routine in routines.items() for each in routine.obligations]
        outcomes = decide_all([each.general for _, each in owed], progress=progress)
        owed = [pair for pair, outcome in zip(owed, outcomes, strict=True) if _fault(outcome)]
        outcomes = decide_all([each.claim for _, each in owed])
        faults = [
            f"{name}: {each.what} {fault}"
            for (name, each), outcome in zip(owed, outcomes, strict=True)
            if (fault := _fault(outcome))
        ]
        if modules is None:
            stale = {line.partition(":")[0] for line in faults}
            faults += [
                _advice(name, routines[name].result.formula) for name in routines if name in stale
            ]
    if faults:
        raise NotProved("\n  ".join(["no code is emitted from what is not proved:", *faults]))
    return programs


def _advice(function: str, derived: Expr) -> str:
    """A recipe of ours stops being proved when a premise has changed its result."""
    recipe = f"codegen/recipes/{function.partition('.')[0]}.py"
    return f"help: in {recipe}, restate {function}, which is derived as {to_plain(derived)}"


def render(programs: Sequence[Program], target: str) -> Files:
    language = import_module(f"{__package__}.targets.{check_target(target)}")
    files: Files = language.render(programs)
    return files


def all_modules() -> list[Module]:
    """The `MODULE` of each file in `recipes/`. Those that open with _ hold shared parts."""
    names = sorted(each.name for each in pkgutil.iter_modules(recipes.__path__))
    return [import_module(f"{recipes.__name__}.{name}").MODULE for name in names if name[0] != "_"]


def _fault(outcome: Outcome) -> str:
    if outcome.verdict == Verdict.PROVED:
        # Such a form would give NaN where the result has a value.
        needed = " and ".join(map(to_plain, outcome.conditions))
        return f"is undefined unless {needed}" if needed else ""
    if outcome.witness is None:
        return f"is {outcome.verdict}, not proved. {outcome.method}"
    point = ", ".join(f"{name} = {to_plain(at)}" for name, at in outcome.witness.point.items())
    sides = f"{outcome.witness.left} against {outcome.witness.right}"
    return f"is refuted: {sides}" + (f" at {point}" if point else "")
