"""What a student is asked to do, and what counts as an answer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..formula.claim import Claim, Declaration, Relation, Scope
from ..formula.expression import Expr, symbol
from ..formula.write.plain import to_plain
from ..models.derivation import Derivation, Step
from ..models.theorems import THEOREMS
from ..runtime.runner import trimmed
from .shapes import contains, replaced, shape

_CALCULUS = {
    "diff": "a derivative",
    "integral": "an integral",
    "sum": "a sum",
    "product": "a product",
    "limit": "a limit",
    "at": "a substitution",
}


@dataclass(frozen=True)
class Goal:
    relation: Relation
    is_open: bool  # the right side is to be found; otherwise it is given, and is to be reached


@dataclass(frozen=True)
class Task:
    """In `question` and `hints`, formulas stand between backticks."""

    title: str
    question: str
    claim: Claim  # the model answer, with the names and the conditions of the task
    goals: tuple[Goal, ...]
    unknown: str = ""  # the defined name whose formula is asked for
    is_premise: bool = False  # the answer is a modelling choice, which nothing else implies
    facts: tuple[Claim, ...] = ()  # what the unknown is to satisfy
    hints: tuple[str, ...] = ()
    start: str = ""  # the lines that the student begins with

    def known(self) -> list[str]:
        """The defined names that the question uses. None of them gives the answer away."""
        scope = self.claim.scope
        stated = [*self.claim.given, *(link for fact in self.facts for link in fact.links)]
        sides = [link.gap for link in stated]
        sides += [goal.relation.left if goal.is_open else goal.relation.gap for goal in self.goals]
        others = {name: d for name, d in scope.definitions.items() if name != self.unknown}
        used = set().union(*(_names(side, Scope({}, others)) for side in sides))
        return [name for name in others if name in used]

    def names(self) -> list[str]:
        """All that the question and its model answer are written in."""
        links = (*self.claim.links, *(link for fact in self.facts for link in fact.links))
        scope = trimmed(replace(self.claim, links=links)).scope
        return [*scope.symbols, *scope.definitions]

    def to_decide(self, claim: Claim) -> Claim:
        """A student's claim as it goes to the checker: with the premise put in, if one is asked."""
        if not self.is_premise:
            return claim
        premise = self.claim.links[0]

        def put_in(side: Expr) -> Expr:
            return replaced(side, premise.left, premise.right)

        links = (Relation(put_in(r.left), r.op, put_in(r.right)) for r in claim.links)
        return replace(claim, links=tuple(links))

    def objection(self, goal: Goal, answer: Expr, scope: Scope) -> str:
        """Why a formula, though it may be equal to what is asked, is no answer yet."""
        asked, model = goal.relation.left, goal.relation.right
        full, question, solution = (scope.expand(each) for each in (answer, asked, model))
        if left_in := _calculus(full) - _calculus(solution):
            return f"There is still {_CALCULUS[min(left_in)]} to work out."
        if not _calculus(asked):
            own = {node.name for node in asked.walk()} & scope.definitions.keys()
            if barred := (own - _names(model, scope)) & _names(answer, scope):
                return f"The answer may not use `{min(barred)}` itself."
        if self.unknown:
            return ""
        is_wrapped = contains(full, question) and not contains(solution, question)
        is_copy = shape(full) == shape(question)
        if is_copy and shape(solution) == shape(question):  # the step only tidies up
            is_long = _size(full) >= _size(question) > 1.5 * _size(solution)
            is_copy = is_long or full == question != solution
        return "That only restates the question." if is_wrapped or is_copy else ""


def from_step(lesson: Derivation, step: Step) -> Task:
    """A step of a lesson, to be derived with the names that are on the board by then."""
    symbols, definitions = dict(step.claim.scope.symbols), dict(step.claim.scope.definitions)
    for earlier in reversed(lesson.steps[: lesson.steps.index(step)]):
        scope, taken = earlier.claim.scope, {*symbols, *definitions}
        symbols |= {n: entry for n, entry in scope.symbols.items() if n not in taken}
        definitions |= {n: entry for n, entry in scope.definitions.items() if n not in taken}
    claim = replace(step.claim, scope=Scope(symbols, definitions))
    hints = tuple(f"Use a theorem: {THEOREMS[key].name}." for key in step.theorems)
    task = Task(f"{lesson.title}: {step.id}", step.why, claim, goals_of(claim), hints=hints)
    if step.kind == "claim":
        return task
    head, task = claim.links[0].left, replace(task, goals=(Goal(claim.links[0], True),))
    if head.name in definitions and head == head_of(head.name, claim.scope):
        return replace(task, claim=defining(head.name, claim), unknown=head.name)
    return replace(task, is_premise=True)


def head_of(name: str, scope: Scope) -> Expr:
    arguments = tuple(map(symbol, scope.definitions[name].parameters))
    return Expr("call", arguments, name) if arguments else symbol(name)


def defining(name: str, within: Claim) -> Claim:
    """The claim that a name is its formula. Its parameters become symbols, if they are none."""
    scope, definition = within.scope, within.scope.definitions[name]
    free = {p: Declaration() for p in definition.parameters if p not in scope.definitions}
    link = Relation(head_of(name, scope), "=", definition.body)
    return replace(within, scope=replace(scope, symbols={**free, **scope.symbols}), links=(link,))


def goals_of(claim: Claim, *, shown: bool = False) -> tuple[Goal, ...]:
    """A chain without its working. A result is to be found, unless it is `shown` or unfinished."""
    return tuple(_goals(claim.links, claim.scope, shown))


def _goals(links: Sequence[Relation], scope: Scope, shown: bool) -> Iterator[Goal]:
    sides = [links[0].left, *(link.right for link in links)]
    turns = [index for index, link in enumerate(links) if link.op != "="]
    if equalities := [*turns, len(links)][0]:
        result = sides[equalities]
        is_open = not shown and not _calculus(scope.expand(result))
        yield Goal(Relation(sides[0], "=", result), is_open)
    for before, turn, after in zip([-1, *turns], turns, [*turns[1:], len(links)], strict=False):
        yield Goal(Relation(sides[before + 1], links[turn].op, sides[after]), False)


def working(task: Task) -> list[str]:
    """The model answer as hints: one side after another."""
    first, *rest = task.claim.links
    hints = [f"One route goes on with `{to_plain(link)}`." for link in rest]
    if not rest and not task.goals[0].is_open:
        return ["Work on one side until it is plain that the relation holds, a line at a time."]
    return [f"{'One route starts with' if rest else 'The answer is'} `{to_plain(first)}`.", *hints]


def _calculus(expr: Expr) -> set[str]:
    return {node.op for node in expr.walk()} & _CALCULUS.keys()


def _names(expr: Expr, scope: Scope) -> set[str]:
    """The defined names that a formula uses, however indirectly."""
    found, pending = set[str](), [expr]
    while pending:
        new = ({node.name for node in pending.pop().walk()} & scope.definitions.keys()) - found
        found |= new
        pending += [scope.definitions[name].body for name in new]
    return found


def _size(expr: Expr) -> int:
    return 1 + sum(map(_size, expr.args))
