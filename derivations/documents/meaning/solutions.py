"""A formula for an unknown, after an equation for it, claims to solve that equation."""

from __future__ import annotations

import re
from dataclasses import replace

from ...formula.claim import Relation
from . import judge, prose
from .judge import Excuse, Setting
from .links import Links, side_of
from .pieces import Unsplittable
from .resolve import Resolver
from .steps import Step
from .weigh import Reading


def steps(links: Links, setting: Setting, equation: Step) -> list[Step]:
    """Empty unless the statement `x = …` solves `equation`, or is said to and just fails to."""
    left, side = setting.statement.sides[:2]
    link, name = equation.link or equation.claim.links[0], left.value.name
    name = name if name in link.free_symbols else re.sub("_(hat|star)", "", name)
    if left.value.op != "symbol" or link.op != "=" or name not in link.free_symbols:
        return []

    def build(resolver: Resolver) -> Relation:
        value = side_of(resolver, side)
        if value.free_symbols != link.free_symbols - {name}:
            raise Unsplittable("it has other symbols than the equation")
        return link.substitute({name: value})

    def excuse(readings: list[Reading]) -> Excuse | None:
        wrong = readings[0].wrong
        said = setting.statement.implied or prose.solves(setting.words)
        if not (said and wrong and wrong.link.free_symbols and wrong.near_miss):
            return judge.EQUATION
        return judge.in_any_case(readings, setting)

    why = f"a solution of the equation in line {equation.place.line}"
    found = links.weighed(setting, build, excuse, why)[0]
    return found if found[0].expect != "open" and found[0].rounded is None else []


def of_function(links: Links, setting: Setting, equation: Setting | None) -> list[Step]:
    """For a function just defined, the claim that it solves an earlier equation, if it does."""
    if equation is None:
        return []
    why = f"a solution of the equation in line {equation.formula.place.line}"
    place = setting.statement.sides[-1].place
    found = links.between(equation, lambda _: judge.EQUATION)
    return [
        replace(step, formula=setting.formula, place=place, why=why)
        for step in found
        if step.expect == "holds"
    ]
