"""The first step of a proof, which takes in what is given."""

from __future__ import annotations

from dataclasses import dataclass

from ....formula.claim import Relation
from ....formula.expression import BINDERS, Expr
from ..calculus import OutOfReach
from ..proof import Statement
from . import ties
from .accumulations import Accumulations
from .context import Context
from .goals import Holds
from .resolve import Resolver
from .session import Session


@dataclass(frozen=True)
class Whole:
    statement: Statement
    session: Session

    @property
    def subject(self) -> Relation | Expr:
        return self.statement.subject

    @property
    def assuming(self) -> tuple[Relation, ...]:
        return self.statement.given

    def blank(self) -> Context:
        return Context(self.statement.scope.symbols, self.session, Accumulations)


def opening(goal: Whole, *uses: Expr) -> Expr | None:
    """Each use of a tie is a call that it defines, followed by its gap; or an instance of it."""
    statement, context = goal.statement, goal.blank()
    names = (each.free_symbols for each in (statement.subject, *statement.given))
    if not frozenset().union(*names) <= context.declared.keys():
        raise OutOfReach("a symbol is not declared")
    by_gap = {tie.relation.gap: tie for tie in ties.ties_of(statement)}
    pending = list(uses)
    while len(pending) > 1 and pending[0].op == "call" and pending[1] in by_gap:
        call, gap, *pending = pending
        context = ties.solved(context, statement, by_gap[gap], call)
    context = ties.assume(context, statement.given)
    for form in pending:
        context = ties.assume(context, [ties.instance(context, statement, form)])
    if isinstance(statement.subject, Relation):
        return goal.session.solve(Holds(statement.subject, context, resolved=False))
    if (value := Resolver(context, context.strictly)(statement.subject)).has(*BINDERS):
        raise OutOfReach("there is no closed form")
    return value
