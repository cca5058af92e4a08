"""The name on the left of a statement, and what it is to a law."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...formula.expression import Expr
from ..notation import terms
from . import laws, prose, special
from .judge import Setting
from .knowledge import Knowledge, Role, usual_role
from .resolve import atom

OF_A_POINT = (*laws.FUNCTIONS, "generating", "quantile")
_OF_A_VARIABLE = {"mu": "mean", "sigma": "deviation"}  # as in μ(X)
_EVENTS = {"=": "density", "<=": "distribution", ">": "survival"}


class Head(NamedTuple):
    """A left side that names something."""

    name: str
    arguments: tuple[Expr, ...]  # distinct symbols
    role: Role | None
    squared: bool = False  # as in σ² = …
    discrete: bool = False


def _event(chance: Expr) -> tuple[Expr, Role] | None:
    """For `P(T > t)`, its `t` and what it is to the law of T."""
    if len(chance.args) > 1 or len(facts := chance.args[0].args) != 1:
        return None
    what, sides = _EVENTS.get(facts[0].name), facts[0].args
    if what and all(side.op == "symbol" for side in sides) and not terms.is_capital(sides[1].name):
        return sides[1], Role(what, sides[0].name, True)
    return None


def head_of(setting: Setting, knowledge: Knowledge, title: str) -> Head | None:
    statement = setting.statement
    role: Role | None
    left = statement.sides[0].value
    if left.op == "moment" and len(left.args) == 1 and left.args[0].op == "symbol":
        return Head(atom(left).name, (), Role(left.name, left.args[0].name, True))
    if left.op == "chance" and (event := _event(left)):
        return Head(atom(left).name, event[:1], event[1], discrete=event[1].what == "density")
    if left.op in ("moment", "chance"):
        random = {name for name in left.free_symbols if terms.is_capital(name)}
        known = len(random) == 1 and knowledge.owner(min(random)) is not None
        return None if known or left.has("opaque") else Head(atom(left).name, atom(left).args, None)
    squared = (
        left.op == "pow" and left.args[1].name == "2" and left.args[0].name.startswith("sigma")
    )
    left = left.args[0] if squared else left
    symbols = {arg for arg in left.args if arg.op == "symbol"}
    if left.op not in ("symbol", "call") or len(symbols) != len(left.args):
        return None
    if left.op == "call" and (left.name.endswith(terms.SEQUENCE) or _is_point(left, knowledge)):
        return None
    if len(left.args) == 1 and terms.is_capital(left.args[0].name) and left.name in _OF_A_VARIABLE:
        role = Role(_OF_A_VARIABLE[left.name], left.args[0].name)
        return Head(f"{left.name}_{role.variable}", (), role)
    function = left.op == "call"
    role = knowledge.role(left.name) if function else usual_role(left.name, function=False)
    of_data = any(terms.SEQUENCE in node.name for node in statement.sides[1].value.walk())
    if of_data and function:
        return Head(left.name, left.args, None)
    role = role if knowledge.about_laws else None
    if role and squared:
        role = role._replace(what="variance")
    value = statement.sides[1].value
    if function and value.op == "chance" and (event := _event(value)) and event[0] == left.args[0]:
        return Head(
            left.name,
            left.args,
            event[1]._replace(variable=role.variable if role else ""),
            discrete=event[1].what == "density",
        )
    words = statement.words if any(prose.roles(statement.words)) else ""
    if statement is setting.formula.statements[0] and not statement.carried:
        words = words or (setting.formula.lead if prose.roles(setting.formula.lead) else "")
        words = words or (title if len(setting.formula.lead) < 25 else "")
    said = prose.introduced(words) or prose.role_of_name(words)
    agrees = role and role.what in prose.roles(
        f"{words} {setting.formula.lead} {setting.formula.trail[:80]}"
    )
    if role and agrees:
        role = role._replace(said=True)
    elif (
        said
        and (said in OF_A_POINT) == function
        and not re.search("_(hat|bar|star|tilde)", left.name)
    ):
        if not special.readings(left.name, left.args):
            role = Role(said, "", not role and "_" not in left.name)
    elif "" in prose.roles(words):
        role = None
    return Head(left.name, left.args, role, squared)


def _is_point(call: Expr, knowledge: Knowledge) -> bool:
    """Whether `R(L)` is a known function at some other point, and no new formula for it."""
    defined, at = knowledge.functions.get(call.name), call.args[0].name
    return bool(defined and at not in defined.parameters and (terms.is_capital(at) or "_" in at))
