"""Go through a document in order, and say of each statement what it does."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...formula.claim import Definition, Domain
from ...formula.expression import Expr, symbol
from ..notation import terms
from ..notation.statements import Statement
from ..notation.text import Formula, Section
from . import domains, law_statements, prose
from .judge import Setting
from .knowledge import Defined, Knowledge, Role, usual_role
from .links import Links
from .statements import Statements
from .steps import Step
from .weigh import Scales


@dataclass(frozen=True)
class Overrides:
    """What the auditor knows better."""

    domains: Mapping[str, Domain] = field(default_factory=dict)
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    kinds: Mapping[Formula, str] = field(default_factory=dict)


def interpret(
    sections: Sequence[Section], overrides: Overrides, tell: Callable[[Formula], None]
) -> list[Step]:
    """`tell` is called as each formula is reached."""
    everything = " ".join(f"{each.title}. {each.prose}" for each in sections)
    about_laws = bool(
        any(prose.roles(everything)) or re.search("(?i)distribution|random", everything)
    )
    statements = [
        s for section in sections for formula in section.formulas for s in formula.statements
    ]
    about_laws |= any(
        "sim" in s.signs or any(side.value.has("moment", "chance") for side in s.sides)
        for s in statements
    )
    knowledge = Knowledge(about_laws=about_laws, euler=prose.means_euler(everything))
    for name, definition in overrides.definitions.items():
        table = knowledge.functions if definition.parameters else knowledge.symbols
        table[name] = Defined(definition.parameters, (definition.body,), None)
    steps = []
    for part in _parts(sections):
        title = part[0].title
        own = frozenset().union(*(held.topic for held in knowledge.laws.values()))
        knowledge.leave_section(keep_laws=prose.laws(title) <= own)
        found, knowledge = _blaming(part, knowledge, overrides, tell)
        steps += found
    return steps


def _parts(sections: Sequence[Section]) -> Iterator[list[Section]]:
    """Sections, each with those after it that go on with its subject, as "Mean" does."""
    part: list[Section] = []
    for section in sections:
        named = prose.laws(section.title)
        so_far = prose.laws(" ".join(f"{each.title} {each.prose[:400]}" for each in part))
        repeats = any(each.title == section.title for each in part)
        deeper = part and section.level >= max(part[0].level, 0) and not repeats
        if part and not (deeper and prose.continues(section.title) and named <= so_far):
            yield part
            part = []
        part.append(section)
    yield from [part] * bool(part)


def _blaming(
    part: Sequence[Section],
    before: Knowledge,
    overrides: Overrides,
    tell: Callable[[Formula], None],
) -> tuple[list[Step], Knowledge]:
    """If several formulas contradict one that came first and agree without it, the slip is its."""

    def attempt(late: Statement | None) -> tuple[list[Step], Statements]:
        walk = Statements(Links(Scales(before.copy(), overrides.domains)), overrides.kinds)
        return _walk(part, walk, late, tell), walk

    def failures(steps: Sequence[Step]) -> set[Formula | tuple[Formula, int]]:
        return {(s.formula, s.place.line) for s in steps if s.tainted or s.question or s.misfit}

    steps, walk = attempt(None)
    blamed = [
        base
        for step in steps
        if step.tainted or step.question or step.misfit
        for base in step.rests_on
    ]
    suspects = [walk.sources[base] for base in blamed if base in walk.sources]
    suspects = [each for each in suspects if suspects.count(each) > 1]
    suspects += [each for each in walk.sources.values() if each in walk.improper]
    for suspect in sorted(set(suspects), key=lambda s: (-suspects.count(s), suspects.index(s)))[:2]:
        others, other = attempt(suspect)
        gain = len(failures(steps)) + (suspect in walk.improper) - len(failures(others))
        if gain >= (suspect not in walk.improper) and any(s.expect == "fails" for s in other.late):
            return others, other.knowledge
    return steps, walk.knowledge


def _walk(
    part: Sequence[Section],
    walk: Statements,
    late: Statement | None,
    tell: Callable[[Formula], None],
) -> list[Step]:
    """The statement `late` is held back until the others have had their say."""
    knowledge, steps, held_back = walk.knowledge, [], []
    formulas = [formula for section in part for formula in section.formulas]
    nodes = [
        n for f in formulas for s in f.statements for side in s.sides for n in side.value.walk()
    ]
    random = (node.free_symbols for node in nodes if node.op in ("moment", "chance"))
    knowledge.variables = frozenset(filter(terms.is_capital, frozenset().union(*random)))
    knowledge.roles = {**knowledge.roles, **_named_roles(part)}
    heads = [s.sides[0].value for f in formulas for s in f.statements if s.sides]
    walk.arguments = {arg.name for head in heads if head.op == "call" for arg in head.args}
    for formula in reversed(formulas):  # what is said later serves until something is said before
        _take_facts(knowledge, formula)
    for section in part:
        walk.around, walk.title = section.prose, section.title
        walk.subject = f"{part[0].title} {section.title}"
        for group in _groups(section.formulas):
            for formula in group:
                tell(formula)
                _take_facts(knowledge, formula)
            _notice(knowledge, group[0])
            law_statements.named_in_words(knowledge, group[0])
            for setting, explains in _ordered(group, walk.arguments):
                if setting.statement is late:
                    held_back.append(setting)
                else:
                    steps += walk.take(setting, explains)
            walk.title = "" if group[0].displayed else walk.title
    for setting in held_back:
        knowledge.laws = {key: replace(held, doubt="") for key, held in knowledge.laws.items()}
        walk.late += walk.take(setting, False, late=True)
    return steps + walk.late


def _named_roles(part: Sequence[Section]) -> dict[str, Role]:
    """From phrases such as "the hazard function $h(t)$"."""
    found = {}
    for section in part:
        for match in re.finditer(
            r"\$\s*\\?([A-Za-z]+)(?:_\{?([A-Z])\}?)?\s*\([^$=]*\)\s*\$", section.prose
        ):
            after = re.match(
                r",? (?:is|be|denotes?) (?:the|a|its) ([^$.,]{0,40})",
                section.prose[match.end() :][:80],
            )
            what = prose.role_of_name(section.prose[max(match.start() - 80, 0) : match.start()])
            what = what or (after and "".join(prose.roles(after[1])[:1]))
            name = "_".join(filter(None, match.groups()))
            usual = usual_role(name, function=True)
            if (
                what
                and (not usual or usual.what == what)
                and name not in ("Phi", "phi", "varphi", "P", "E")
            ):
                found[name] = Role(what, match[2] or "", True)
    return found


def _is_condition(statement: Statement) -> bool:
    plain = all(
        not side.value.has("call", "moment", "chance", "opaque") for side in statement.sides
    )
    return plain and set(statement.signs) <= {"<", "<=", ">", ">=", "!="}


def _take_facts(knowledge: Knowledge, formula: Formula) -> None:
    """Bounds that the prose states, and the types that it gives in words."""
    if re.search(
        r"(?i)\b(if|when|whenever|case|unless|not|or)\b[^,;]{0,30}$", prose.words(formula.lead)
    ):
        return
    facts: list[Expr] = []
    for statement in formula.statements:
        if _is_condition(statement):
            values = [side.value for side in statement.sides]
            facts += map(terms.fact, values, statement.signs, values[1:])
            facts += statement.conditions
            if len(values) == 3 and values[0].has("oo") and values[2].has("oo"):
                facts.append(Expr("real", (values[1],)))
    if re.fullmatch(r"\\?[A-Za-z]+", formula.text):
        x = symbol(formula.text.lstrip("\\"))
        after = re.match(r"(?:is|be) an? ([-\w]+(?: [-\w]+)?)", formula.trail)
        words = f"{' '.join(formula.lead.split()[-2:])} {after[1] if after else ''}"
        facts += [Expr("integer", (x,))] * ("integer" in words)
        facts += [terms.fact(x, ">", domains.POSITIVE.low)] * bool(
            re.search(r"positive|\b(rate|scale)\b", words)
        )
    said: dict[str, list[Expr]] = {}
    for each in facts:
        if not each.has("oo", "opaque"):
            said.setdefault(found[0] if (found := domains.subject(each)) else "", []).append(each)
    said[""] = [*said.get("", ()), *knowledge.facts.get("", ())][:12]
    knowledge.facts |= said


def _notice(knowledge: Knowledge, formula: Formula) -> None:
    """Words that show the text to have moved on from a law."""
    text = formula.paragraph if formula.displayed else formula.lead
    for key, held in knowledge.laws.items():
        words = prose.laws(formula.lead) | prose.derived(formula.lead)
        words |= prose.laws(text) if not words & held.topic else set()
        mentions_own = bool(prose.laws(formula.lead) & held.topic)
        words |= prose.subjects(formula.lead)
        new = sorted(words - held.topic - (prose.laws(text) if mentions_own else set()))
        if new and not held.doubt:
            knowledge.laws[key] = replace(
                held, doubt=f'the text has gone on to speak of "{new[0]}"'
            )


def _groups(formulas: Sequence[Formula]) -> Iterator[list[Formula]]:
    """Each formula, with those after "where" that explain its names."""
    group: list[Formula] = []
    for formula in formulas:
        goes_on = len(group) > 1 and re.fullmatch(r"\W*(and)?\W*", formula.lead)
        if group and not (group[0].displayed and (prose.explains(formula.lead) or goes_on)):
            yield group
            group = []
        group.append(formula)
    yield from [group] * bool(group)


def _ordered(group: Sequence[Formula], arguments: set[str]) -> list[tuple[Setting, bool]]:
    """The statements, but first those that explain a name in an earlier one."""
    first: list[tuple[Setting, bool]] = []
    rest, used = [], set[tuple[str, str]]()
    for formula in group:
        for statement, after in zip(
            formula.statements, [*formula.statements[1:], None], strict=False
        ):
            setting = Setting(formula, statement, 0, bool(after and after.implied))
            values = [side.value for side in statement.sides]
            head = values[0] if statement.signs[:1] == ["="] and not statement.implied else None
            is_used = (
                head and (head.op, head.name) in used and (head.name not in arguments or head.args)
            )
            aside = formula is not group[0] or prose.explains(statement.words)
            if head and is_used and (aside or not usual_role(head.name, function=bool(head.args))):
                first.insert(0, (setting, True))
            else:
                rest.append((setting, False))
            used |= {
                (n.op, n.name)
                for value in values[1:]
                for n in value.walk()
                if n.op in ("symbol", "call")
            }
    return first + rest
