"""Read a student's working, a line at a time, in the plain syntax or in LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..errors import InputError
from ..formula.claim import Claim, Relation, Scope
from ..formula.expression import Expr
from ..formula.read import limits
from ..formula.read.errors import FormulaError
from ..formula.read.latex import is_latex, parse_latex, plain_name
from ..formula.read.plain import EntryError, parse_chain, parse_head, parse_scope
from ..formula.write.plain import to_plain
from .tasks import Task, head_of

MOST_LINES = 60
MOST_CHARACTERS = 2000  # in one line

_DRESSING = re.compile(
    r"\$|&|\\\\\s*$|\\[\[\]()]|\\(?:begin|end)\{(?:align|aligned|equation|gather)\*?\}|#.*"
    r"|^\s*(?:<?=>|[⇒⇔∴]|\\(?:implies|iff|therefore|Rightarrow|Leftrightarrow)\b|so\b)"
)
_SIGN = r"[=<>≤≥≠]|!=|\\(?:[lgn]eq?|[lg]t|[lg]eqslant)(?![a-z])"
_WHERE = re.compile(r",?\s*(?:\\q?quad\s*)?(?:\\text\{\s*(?:where|if)\s*\}|\b(?:where|if)\b)")
_AND = re.compile(r"\\text\{\s*and\s*\}|\band\b|;")
_LET = re.compile(r"\s*let\s+([^=]+?)\s*:?=(.*)")


@dataclass(frozen=True)
class Line:
    number: int  # as in the editor
    text: str
    claim: Claim | None = None  # None if it could not be read
    error: str = ""
    continues: bool = False  # its left side is the end of the line before
    defines: bool = False  # it gives a name to a formula
    conditions: tuple[Relation, ...] = ()  # the student's own, beyond those of the task


def read(task: Task, text: str) -> list[Line]:
    """A line that starts with a relation's sign, or has none, goes on from the one before."""
    typed = [(n, line, _DRESSING.sub(" ", line)) for n, line in enumerate(text.splitlines(), 1)]
    typed = [(number, line, bare) for number, line, bare in typed if bare.strip()]
    if len(typed) > MOST_LINES:
        raise InputError(f"the working has more than the limit of {MOST_LINES} lines")
    lines, scope = [], task.claim.scope
    end: Expr = task.goals[0].relation.left
    conditions: tuple[Relation, ...] = ()
    for number, line, bare in typed:
        try:
            if len(line) > MOST_CHARACTERS:
                raise InputError(f"the line is longer than {MOST_CHARACTERS} characters")
            if naming := _LET.match(bare):
                claim = _definition(naming[1], naming[2], scope)
                scope = claim.scope
                lines.append(Line(number, line, claim, defines=True))
                continue
            statement, *where = _WHERE.split(bare.strip().rstrip(".,"), maxsplit=1)
            links, continues = _statement(statement.strip(), end, scope)
            own = (r for part in where for each in _AND.split(part) for r in _chain(each, scope))
            conditions = tuple(dict.fromkeys((*conditions * continues, *own)))
        except InputError as error:
            cause = str(error).replace("add it to [symbols]", "give it a formula with `let`")
            lines.append(Line(number, line[:MOST_CHARACTERS], error=cause))
            continue
        given, end = task.claim.given, links[-1].right
        added = tuple(each for each in conditions if each not in given)
        claim = Claim(scope, links, (*given, *added), task.claim.antiderivatives)
        lines.append(Line(number, line, claim, continues=continues, conditions=added))
    return lines


def _statement(text: str, end: Expr, scope: Scope) -> tuple[tuple[Relation, ...], bool]:
    outside = re.sub(r"\{[^{}]*\}", "", text)  # the `=` under a sum is no relation
    if re.search(_SIGN, outside) and not re.match(_SIGN, text):
        return _chain(text, scope), False
    lead = "0 " if re.match(_SIGN, text) else "0 = "
    try:
        first, *rest = _chain(lead + text, scope)
    except FormulaError as error:
        raise FormulaError(error.cause, text, max(0, error.position - len(lead))) from None
    return (replace(first, left=end), *rest), True


def _chain(text: str, scope: Scope) -> tuple[Relation, ...]:
    """`2at` is LaTeX too, though nothing marks it."""
    readers: list[Callable[[str, Scope], tuple[Relation, ...]]] = [parse_latex]
    if not is_latex(text):
        readers.insert(0, parse_chain)
    errors = []
    for reader in readers:
        try:
            links = reader(text, scope)
        except InputError as error:
            errors.append(error)
            continue
        for side in (links[0].left, *(link.right for link in links)):
            limits.measure(side, scope)
            scope.expand(side)
        return links
    raise errors[0]


def _definition(head: str, body: str, scope: Scope) -> Claim:
    head = (is_latex(head) and plain_name(head)) or head
    name, parameters = parse_head(head)
    if name in scope.symbols or name in scope.definitions:
        raise InputError(f"`{name}` has a meaning here already; choose another name")
    if not parameters:  # read as any other side is, so that `2at` will do
        body = " = ".join(to_plain(link.right) for link in _chain(f"0 = {body}", scope))
    try:
        scope = parse_scope({}, {head: body}, scope)
    except EntryError as error:
        raise InputError(error.cause) from None
    formula = scope.definitions[name].body
    limits.measure(formula, scope)
    return Claim(scope, (Relation(head_of(name, scope), "=", formula),))
