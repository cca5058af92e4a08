"""Relations that every lifetime law obeys, such as h = f/S. They are tried on one law.

Holding for that one proves nothing, so they count as definitions. Failing for it refutes them.
"""

from __future__ import annotations

from dataclasses import replace

from ...formula.expression import ZERO, apply, symbol
from ..notation import terms
from ..notation.statements import Statement
from . import judge, laws, prose
from .judge import Excuse, Setting
from .knowledge import Held, Knowledge, usual_role
from .laws import Law
from .links import Links
from .steps import Step
from .weigh import Reading, Scales

_RATE = symbol("rate")
_DECAYS = [apply("exp", -(times * symbol("t"))) for times in (_RATE, 3 * _RATE)]
_MIXTURE = Law(
    "t",
    "survival",
    (_DECAYS[0] + 2 * _DECAYS[1]) / 3,
    facts=(terms.fact(_RATE, ">", ZERO),),
    origin="a mixture of two exponential laws, as an example",
)


def is_general(statement: Statement, knowledge: Knowledge) -> bool:
    """Whether each side is in terms of a law's functions and moments, and no law is at hand."""
    if set(statement.signs) != {"="} or any(not held.doubt for held in knowledge.laws.values()):
        return False
    random = set()
    for at, side in enumerate(statement.sides):
        nodes = [node for node in side.value.walk() if node.op in ("call", "moment", "chance")]
        roles = [knowledge.role(node.name) for node in nodes if node.op == "call"]
        if not all(role and role.what in (*laws.FUNCTIONS, "generating") for role in roles):
            return False
        named = not at and side.value.op == "symbol" and usual_role(side.value.name, function=False)
        if not (
            nodes
            or named
            or (at and side.value.name == "1" and statement.sides[0].value.op == "integral")
        ):
            return False
        if any(not any(map(terms.is_capital, n.free_symbols)) for n in nodes if n.op != "call"):
            return False
        random |= set(filter(terms.is_capital, side.value.free_symbols))
    return len(random) < 2


def steps(links: Links, setting: Setting, around: str) -> list[Step]:
    """Empty unless some link holds, or is one slip from holding."""
    statement, known = setting.statement, links.knowledge
    example = Held((_MIXTURE,), ())
    knowledge = Knowledge(laws={"": example}, roles=known.roles, about_laws=True)
    trial = Links(Scales(knowledge, {}))
    found: list[Step] = []
    for at in range(statement.sides[0].value.op == "symbol", len(statement.signs)):
        here = replace(setting, position=at)

        def excuse(readings: list[Reading], here: Setting = here) -> Excuse | None:
            branch = readings[0].wrong
            special = prose.starts_another(here.words) or prose.derived(here.words)
            if (
                not branch
                or special
                or "discrete" in around
                or not (branch.near_miss if here.position else branch.near_miss_on_the_right)
            ):
                return judge.FREE
            return judge.in_any_case(readings, here)

        step = trial.between(here, excuse)[0]
        if step.expect == "holds":
            step = links.given(here, "it relates the functions of any law", "definition")
        found.append(step)
    telling = [step for step in found if step.kind == "definition" or step.expect == "fails"]
    return (
        telling[:1]
        if all(step.kind == "definition" for step in telling)
        else [s for s in telling if s.kind == "claim"]
    )
