"""What one statement does: it defines a name, gives a law, or claims something."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ...formula.claim import Claim, Definition, Relation, Scope
from ...formula.expression import BINDERS, Expr, symbol
from ..notation import terms
from ..notation.statements import Side, Statement
from ..notation.text import Formula
from . import any_law, judge, law_statements, laws, prose, solutions, special, supports
from .estimates import OutOfWork, allowing
from .heads import OF_A_POINT, Head, head_of
from .judge import Excuse, Setting
from .knowledge import Defined, Held, Knowledge, Role
from .laws import Law
from .links import Links, side_of
from .pieces import Unsplittable
from .resolve import Resolver
from .steps import Step, claim_of
from .weigh import Reading

_MOST_WORK = 2.5e7  # values in doubles, for each side of a statement


class Statements:
    def __init__(self, links: Links, kinds: Mapping[Formula, str]) -> None:
        self._links, self._kinds = links, kinds
        self.around = self.title = self.subject = ""  # the section's prose and headings
        self.arguments: set[str] = set()  # of the section's functions
        self.sources: dict[Step, Statement] = {}  # of definitions
        self._equation: Step | None = None  # the latest one, unless a display has come since
        self._differential: dict[str, Setting] = {}  # equations, by their unknown function
        self.late: list[Step] = []  # of a statement that was held back
        self.improper: set[Statement] = set()  # each gives a law whose mass is not 1

    @property
    def knowledge(self) -> Knowledge:
        return self._links.knowledge

    def take(self, setting: Setting, explains: bool, late: bool = False) -> list[Step]:
        statement, formula = setting.statement, setting.formula
        try:
            with allowing(_MOST_WORK * len(statement.sides)):
                steps = self._steps(setting, explains, late)
        except OutOfWork:
            steps = [self._links.given(setting, "", "claim")]
            steps[0].question = "Trying its readings took too long. Which one is meant?"
        except Exception as error:  # A fault in reading one statement must not lose the others.
            steps = [self._links.given(setting, "", "claim")]
            steps[0].question = f"Its meaning was not worked out ({type(error).__name__})."
        if not formula.displayed:  # prose is full of passing remarks
            return [s for s in steps if s.defines or s.why.startswith("`") or s.expect != "open"]
        return [] if not statement.signs and len(formula.statements) > 1 else steps

    def _steps(self, setting: Setting, explains: bool, late: bool) -> list[Step]:
        statement, links = setting.statement, self._links
        if not statement.signs or len(statement.sides) != len(statement.signs) + 1:
            return [
                links.given(
                    setting,
                    "it states a condition" if statement.conditions else "it states no relation",
                )
            ]
        if self._kinds.get(setting.formula) == "assumption":
            return [links.given(setting, "the auditor says so")]
        if not setting.formula.displayed and not {"=", "sim", "approx"} & set(statement.signs):
            return []
        if statement.signs[0] == "sim" and (
            step := law_statements.named(links, setting, self.around)
        ):
            return [step]
        head = (
            head_of(setting, self.knowledge, self.title)
            if statement.signs[0] in ("=", "approx")
            else None
        )
        if head and head.role and head.role.said and statement.sides[0].value.op == "call":
            self.knowledge.roles[head.name] = head.role
        if any_law.is_general(statement, self.knowledge) and (
            found := any_law.steps(links, setting, self.around)
        ):
            return found
        steps, start = list[Step](), 0
        equation = self._equation
        if head and equation and not (explains or head.arguments):
            steps = solutions.steps(links, setting, equation)
        if head and steps:
            start = 1
            self.knowledge.values.append((symbol(head.name), statement.sides[1].value))
        elif head:
            steps, start = self._named(setting, head, explains, late)
        for at in range(len(statement.signs)):
            if at or not start:
                found = links.between(replace(setting, position=at))
                steps += found
                if not head or at:
                    self._remember(statement, at, found)
        if (
            head
            and set(statement.signs) == {"="}
            and all(s.expect == "holds" or s.kind == "definition" for s in steps)
        ):
            self._simplify(statement, head)
        if head and head.arguments and steps[0].kind == "definition":
            steps += solutions.of_function(links, setting, self._differential.pop(head.name, None))
        elif not head and steps[0].kind == "assumption":
            slopes = (
                node for node in statement.sides[0].value.walk() if node.op in ("diff", "prime")
            )
            self._differential |= {node.args[0].name: setting for node in slopes}
        if setting.formula.displayed:
            last = steps[-1]
            is_equation = (
                last.kind == "assumption" and last.claim.links and set(statement.signs) == {"="}
            )
            self._equation = last if is_equation else None
        if any(step.tainted for step in steps):
            for step in steps:
                step.tainted |= step.kind == "definition"
        if any(step.kind != "assumption" for step in steps):  # its other links only pass names on
            steps = [step for step in steps if step.why != judge.FREE.why or not head]
        return steps

    def _simplify(self, statement: Statement, head: Head) -> None:
        """Once a name's integral has been worked out, later formulas use the result."""
        knowledge, names = self.knowledge, [each.name for each in head.arguments]
        table, last = knowledge.functions if names else knowledge.symbols, statement.sides[-1]
        own = table.get(head.name)
        if (
            not own
            or not last.readings
            or own.parameters[:1] != tuple(names[:1])
            or statement.conditions
        ):
            return
        old, new = (self._resolved(each, names) for each in (own.bodies[0], last.value))
        if not (old and new) or new.has(*BINDERS, "diff", "call") or not old.has(*BINDERS, "diff"):
            return
        if new.free_symbols != old.free_symbols or any(
            n.name == head.name for n in last.value.walk()
        ):
            return
        table[head.name] = replace(own, bodies=last.readings.all)
        for key, held in knowledge.laws.items():
            if held.statement is own.statement and len(held.options) == 1 and not new.has("cases"):
                knowledge.laws[key] = replace(held, options=(replace(held.options[0], form=new),))

    def _remember(self, statement: Statement, at: int, steps: Sequence[Step]) -> None:
        """An equation that is taken as given may be what a later link rests on."""
        if statement.signs[at] == "=" and steps[0].kind == "assumption" and steps[0].claim.links:
            link = steps[0].link or steps[0].claim.links[0]
            pairs = [(link.left, link.right), (link.right, link.left)]
            self.knowledge.values += [pair for pair in pairs if pair[0].free_symbols]

    def _named(
        self, setting: Setting, head: Head, explains: bool, late: bool
    ) -> tuple[list[Step], int]:
        """The steps for a statement's first link, and 1; or 0 if that is a link like any other."""
        knowledge, links, statement = self.knowledge, self._links, setting.statement
        table = knowledge.functions if head.arguments else knowledge.symbols
        side, own = self._plainest(statement, head), table.get(head.name)
        first = statement.sides[1]
        if (own and own.step is None) or side.value.has("opaque"):
            return [], 0  # the auditor has defined it
        anew = explains or self._kinds.get(setting.formula) == "definition"
        role = None if anew and not head.arguments else head.role
        key = knowledge.owner(role.variable) if role else None
        free = side.value.free_symbols
        if (
            head.arguments
            and not role
            and head.arguments[0].name not in free
            and (own or not free)
            and (not own or head.arguments[0].name not in own.parameters)
        ):
            return [], 0
        if (
            key is not None
            and head.arguments
            and statement.sides[0].value.op == "call"
            and head.arguments[0].name in knowledge.laws[key].options[0].parameters & free
            and role
            and role.what in (*laws.FUNCTIONS, "quantile")
        ):
            key = None  # a function of one of the law's parameters is none of its own
        if role and key is not None and not anew:
            parameter = (
                head.name in knowledge.laws[key].options[0].parameters and not head.arguments
            )
            if not parameter and (steps := self._of_law(setting, head, role, key, side, late)):
                return steps, 1
        if statement.signs[0] == "approx" or (head.squared and head.name not in table):
            if head.squared:
                knowledge.values.append((symbol(head.name), Expr("sqrt", (side.value,))))
            return [], 0
        own = table.get(head.name)
        if (
            (own or special.readings(head.name, head.arguments))
            and not (anew and own)
            and (steps := self._restated(setting, head, own, first))
        ):
            return steps, 1
        if (
            not head.arguments and not (free and (anew or not self._in_use(head.name)))
        ) or head.name in free - {a.name for a in head.arguments}:
            if statement.sides[-1].value.has("moment", "chance") and len(statement.sides) == 2:
                return [], 0
            knowledge.values += [
                (symbol(head.name), s.value)
                for s in dict.fromkeys((side, statement.sides[-1]))
                if head.name not in s.value.free_symbols
            ]
            step = links.given(setting, f"it gives `{head.name}` a value")
            if (value := self._resolved(side.value)) and not value.has("cases", "antiderivative"):
                link = Relation(symbol(head.name), "=", value)
                step.claim = claim_of(link, links.scales.region(link, []))
            return [step], 1
        if not head.arguments and side.value.op in ("moment", "chance") and not self.knowledge.laws:
            value = self._resolved(side.value) or side.value
            knowledge.values += [(value, symbol(head.name))]
            return [links.given(setting, f"it defines `{head.name}`", "definition")], 1
        step = self._define(setting, head, side, forget=bool(own and not self._is_general(own)))
        if role and role.what in laws.FUNCTIONS and head.arguments:
            with suppress(OutOfWork), allowing(_MOST_WORK):
                return [step, *self._new_law(setting, head, role, side, step)], 1
        return [step], 1

    def _resolved(self, value: Expr, hidden: Sequence[str] = ()) -> Expr | None:
        try:
            return Resolver(self.knowledge, {})(value, frozenset(hidden))
        except Unsplittable:
            return None

    def _is_general(self, defined: Defined) -> bool:
        value = self._resolved(defined.bodies[0], defined.parameters)
        return value is None or value.has("call")

    def _plainest(self, statement: Statement, head: Head) -> Side:
        """The first side that gives the value in known terms."""
        sides: list[Side] = []
        for sign, side in zip(statement.signs, statement.sides[1:], strict=True):
            if sign != "=" and sides:
                break
            sides.append(side)
        for side in sides:
            value = self._resolved(side.value, [each.name for each in head.arguments])
            unknown = side.value.has("moment", "chance") and not self.knowledge.laws
            if (
                value
                and not unknown
                and not any(n.op == "call" and terms.SEQUENCE not in n.name for n in value.walk())
            ):
                return side
        return sides[0]

    def _in_use(self, name: str) -> bool:
        """Whether it is a variable or a parameter of what has been defined."""
        knowledge = self.knowledge
        bodies = [
            d.bodies[0]
            for d in (*knowledge.functions.values(), *knowledge.symbols.values())
            if not d.stale
        ]
        of_laws = any(name in (*h.options[0].parameters, key) for key, h in knowledge.laws.items())
        return (
            name in self.arguments or of_laws or any(name in body.free_symbols for body in bodies)
        )

    def _define(self, setting: Setting, head: Head, side: Side, forget: bool = False) -> Step:
        knowledge, statement = self.knowledge, setting.statement
        step = self._links.given(setting, f"it defines `{head.name}`", "definition")
        step.place, self.sources[step] = side.place, statement
        parameters = tuple(each.name for each in head.arguments)
        table = knowledge.functions if parameters else knowledge.symbols
        if forget:
            knowledge.forget(head.name, function=bool(parameters))
        table.pop(head.name, None)
        if any(n.op == "call" and n.name == head.name for n in side.value.walk()):
            step.kind, step.why = "assumption", judge.FREE.why
            return step
        value = self._resolved(side.value, parameters)
        bodies = side.readings.all if side.readings else ()
        conditions = tuple(
            each for each in statement.conditions if not each.has("opaque") and each.name != "="
        )
        table[head.name] = Defined(parameters, bodies, step, statement, conditions)
        if head.role and head.role.said and parameters:
            knowledge.roles[head.name] = head.role
        if value and parameters:
            value, inside = supports.main_branch(value, parameters[0])
            conditions += inside
        if (
            value
            and not value.has("cases", "antiderivative")
            and head.name not in value.free_symbols | {*parameters}
        ):
            left = Expr("call", head.arguments, head.name) if parameters else symbol(head.name)
            region = self._links.scales.region(
                Relation(sum(head.arguments, value), "=", value), [], conditions
            )
            scope = claim_of(Relation(value, "=", value), region).scope
            step.defines = head.name, Definition(value, parameters)
            step.claim = Claim(
                Scope(scope.symbols, dict([step.defines])),
                (Relation(left, "=", value),),
                region.given,
            )
            step.guessed = region.guessed
        return step

    def _restated(
        self, setting: Setting, head: Head, own: Defined | None, side: Side
    ) -> list[Step]:
        """The steps for a later formula for a name; none if it defines the name anew."""
        left, hidden = setting.statement.sides[0], frozenset(each.name for each in head.arguments)
        written = own.bodies[0] if own else Expr("integral")
        value = self._resolved(written, own.parameters) if own else None
        worked = written.has(*BINDERS, "diff", "prime", "call", "moment", "chance") or bool(
            value and value.free_symbols != written.free_symbols
        )

        def build(resolver: Resolver) -> Relation:
            return Relation(side_of(resolver, left, hidden), "=", side_of(resolver, side, hidden))

        def excuse(readings: list[Reading]) -> Excuse | None:
            if not own:
                wrong = readings[0].wrong
                sure = (
                    wrong and head.name in ("Gamma", "gamma", "B") and wrong.near_miss_on_the_right
                )
                return judge.in_any_case(readings, setting) if sure else Excuse("")
            return judge.of_restatement(readings, setting, head.name, worked)

        steps, reading = self._links.weighed(setting, build, excuse)
        if steps[0].kind == "assumption":
            return []
        if reading and own and own.stale:
            table = self.knowledge.functions if head.arguments else self.knowledge.symbols
            table[head.name] = replace(own, stale=False)
        if reading and own and own.stale and head.role and not self.knowledge.laws:
            return []
        return steps

    def _of_law(
        self, setting: Setting, head: Head, role: Role, key: str, side: Side, late: bool
    ) -> list[Step]:
        """The steps for a formula for a quantity of a law; none if it is not about that law."""
        knowledge, links = self.knowledge, self._links
        held, first = knowledge.laws[key], setting.statement.sides[1]
        if role.what not in OF_A_POINT and head.arguments:
            return []
        at = head.arguments or (symbol(head.name[-1]),) * (role.what == "quantile")
        steps, reading = law_statements.against(links, setting, role, key, at, first)
        if not reading and steps[0].kind == "assumption" and side is not first:
            position = setting.statement.sides.index(side) - 1
            steps, reading = law_statements.against(
                links, replace(setting, position=position), role, key, at, side
            )
        if reading:
            law_statements.confirm(links, reading, steps)
            if not reading.assumed:
                self._adopt(setting, head, role, key, side, steps[0])
            return steps
        if (
            role.what in laws.FUNCTIONS
            and not late
            and self._replaces(setting, head, role, held, side, steps[0])
        ):
            if steps[0].expect == "fails":
                knowledge.slips.pop()
            knowledge.drop_law(key)
            return []
        if steps[0].kind == "assumption":
            steps[0].misfit = bool(steps[0].claim.links) and not held.doubt
            named = head.arguments or setting.statement.sides[0].value.op == "symbol"
            if named and not head.squared and not role.said and role.what not in laws.FUNCTIONS:
                return []
        elif not head.squared and setting.statement.sides[0].value.op in ("symbol", "call"):
            if not steps[0].tainted or not head.arguments:
                defined = self._define(setting, head, side)
                defined.tainted = True
                table = knowledge.functions if head.arguments else knowledge.symbols
                if head.name in table:
                    table[head.name] = replace(table[head.name], step=steps[0])
            elif role.said:
                knowledge.roles[head.name] = role
        return steps

    def _replaces(
        self, setting: Setting, head: Head, role: Role, held: Held, side: Side, step: Step
    ) -> bool:
        """Whether a function that does not fit the law gives another law."""
        x = head.arguments[0].name
        options = law_statements.forms(self._links, setting, role, x, side, head.discrete)
        if not options:
            return False
        if step.kind == "assumption":
            return bool(options[0].parameters) or bool(held.doubt)
        same = role.what == held.options[0].role or head.name in self.knowledge.functions
        if held.statement is None and role.what == "density":
            return bool(law_statements.proper(self._links, options))  # the document's own wins
        another = prose.starts_another(setting.formula.paragraph) or not prose.concludes(
            setting.words
        )
        return (
            same
            and (another or not step.tainted)
            and bool(law_statements.proper(self._links, options))
        )

    def _adopt(
        self, setting: Setting, head: Head, role: Role, key: str, side: Side, step: Step
    ) -> None:
        """From here on, a name stands for the formula that has agreed with the law."""
        knowledge, held = self.knowledge, self.knowledge.laws[key]
        table = knowledge.functions if head.arguments else knowledge.symbols
        if setting.statement.sides[0].value.op in ("symbol", "call") and not side.value.has(
            "moment", "chance"
        ):
            if not any(
                node.op == "call" and knowledge.role(node.name) for node in side.value.walk()
            ):
                self._define(setting, head._replace(role=role._replace(said=True)), side)
                if head.name in table:
                    table[head.name] = replace(table[head.name], step=step)
        elif head.squared:
            knowledge.values.append((symbol(head.name), Expr("sqrt", (side.value,))))
        if head.arguments:
            knowledge.roles[head.name] = role._replace(said=True)
        law, links = held.options[0], step.claim.links
        if (
            role.what in laws.FUNCTIONS[1:3]
            and len(held.options) == 1
            and links
            and not law.discrete
        ):
            value = links[0].right.substitute({head.arguments[0].name: symbol(law.variable)})
            whole = (
                not side.value.has("cases")
                or supports.main_branch(side.value, head.arguments[0].name)[1]
            )
            if (
                whole
                and law.variable in value.free_symbols
                and not value.has(*BINDERS, "call")
                and not law.closed
                and law.role not in laws.FUNCTIONS[1:3]
            ):
                closed = value if role.what == "survival" else 1 - value
                knowledge.laws[key] = replace(
                    held, options=(replace(law, closed=closed),), steps=(*held.steps, step)
                )

    def _new_law(
        self, setting: Setting, head: Head, role: Role, side: Side, step: Step
    ) -> list[Step]:
        links, knowledge = self._links, self.knowledge
        options = law_statements.forms(
            links, setting, role, head.arguments[0].name, side, head.discrete
        )
        if not options:
            return []
        law: Law | None = law_statements.proper(links, options)
        steps: list[Step] = []
        if role.what == "density":
            said = (
                role.said
                or bool(prose.laws(self.subject))
                or "distribution" in self.subject.lower()
            )
            steps, found = law_statements.mass(
                links,
                replace(setting, position=setting.statement.sides.index(side) - 1),
                [law] if law else options,
                said,
            )
            if law is None and found is None:
                self.improper.add(setting.statement)
                return steps
            law = law or found
        elif law is None:
            self.improper.add(setting.statement)
            law = options[0]
        assert law
        words = law_statements.topic(
            f"{self.subject} {setting.formula.paragraph} {setting.formula.trail}"
        )
        key = role.variable
        if not key and len(knowledge.laws) == 1 and "" not in knowledge.laws:
            knowledge.laws.clear()
        knowledge.laws[key] = Held((law,), (step,), setting.statement, words, role.said)
        return steps
