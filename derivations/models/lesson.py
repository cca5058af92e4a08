"""A derivation together with its verdicts: what `wearproof.derive` gives, and Jupyter shows."""

from __future__ import annotations

import re
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from ..checker.outcome import Verdict
from ..formula.write.latex import chain_to_latex
from ..formula.write.plain import chain_to_plain, domain_to_plain, to_plain
from .derivation import Derivation, Result, Step, Theory, Trust
from .display import Typesetter
from .export import to_document

if TYPE_CHECKING:
    from ..formula.sympy_bridge import Value


@dataclass(frozen=True, kw_only=True, repr=False)
class Lesson(Derivation):
    """A derivation whose steps have been checked."""

    theory: Theory  # this derivation and all that it builds on
    changed: tuple[str, ...]  # the ids of the premises that were stated differently

    @classmethod
    def of(cls, derivation: Derivation, theory: Theory, changed: tuple[str, ...] = ()) -> Lesson:
        return cls(**_fields(derivation), theory=theory, changed=changed)

    @property
    def failed(self) -> tuple[CheckedStep, ...]:
        """The claims that are not proved, here or in a lesson that this one builds on."""
        return tuple(self.step(step.id) for step in self.theory.failed())

    def step(self, name: str | int) -> CheckedStep:
        """A step by its number or its name, or one of an earlier lesson by its full id."""
        if isinstance(name, int):
            if not 1 <= name <= len(self.steps):
                raise KeyError(f"the steps of {self.id} are numbered from 1 to {len(self.steps)}")
            name = self.steps[name - 1].id
        step = self.theory.step(name if "." in name else f"{self.id}.{name}")
        return CheckedStep(**_fields(step), lesson=self)

    def result(self, id: str) -> CheckedResult:
        """A result of this lesson or an earlier one, by an id such as `"wiener.life"`."""
        return CheckedResult(**_fields(self.theory.result(id)), lesson=self)

    def to_latex(self) -> str:
        """The whole lesson as a LaTeX document, for pdflatex."""
        return to_document(self, self.theory, self.changed)

    def __repr__(self) -> str:
        standing = f"{len(self.failed)} not proved" if self.failed else "every claim proved"
        return f"<Lesson {self.id}: {self.title}; {len(self.steps)} steps, {standing}>"

    def _repr_markdown_(self) -> str:
        page = _page(self)
        rows = "".join(f"\n| {' | '.join(cells)} |" for cells in page.symbols())
        recalled = [_entry("", *each).lstrip() for each in page.recalled()]
        blocks = [
            f"## {_escape(self.title)}",
            page.prose(self.question, self.scope),
            page.prose(self.picture, self.scope),
            page.standing(self.changed),
            f"| Symbol | Meaning | Values | Unit |\n|:--|:--|:--|:--|{rows}",
            "### From earlier lessons" if recalled else "",
            *recalled,
            "### Steps",
            *(self.step(step.id)._repr_markdown_() for step in self.steps),
            "### Results" if self.results else "",
            *(self.result(result.id)._repr_markdown_() for result in self.results),
        ]
        return "\n\n".join(filter(None, blocks))


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckedStep(Step):
    lesson: Lesson

    @property
    def verdict(self) -> Verdict:
        return self.lesson.theory.outcomes[self.id].verdict

    def __repr__(self) -> str:
        return f"<Step {self.id}, {self.verdict}: {chain_to_plain(self.claim.links)}>"

    def _repr_markdown_(self) -> str:
        page, scope = _page(self.lesson), self.claim.scope
        lead = f"**{page.heading(self)}** {page.prose(self.why, scope)}"
        return _entry(lead, chain_to_latex(self.claim.links, scope), page.notes(self))


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckedResult(Result):
    lesson: Lesson

    @property
    def proved(self) -> bool:
        """Whether every claim behind it is proved."""
        return self.lesson.theory.is_proved(self.id)

    @property
    def trust(self) -> Trust:
        return self.lesson.theory.trust(self.id)

    @property
    def symbols(self) -> dict[str, str]:
        """Each argument with its domain, for an audit file or `wearproof.emit_function`."""
        found = {}
        for name in self.arguments:
            declared = self.scope.symbols[name]
            head = f"{name}({', '.join(declared.parameters)})" if declared.parameters else name
            found[head] = domain_to_plain(declared.domain)
        return found

    def to_plain(self) -> str:
        """The formula in the plain syntax, for an audit file or `wearproof.emit_function`."""
        return to_plain(self.formula)

    def to_sympy(self) -> Value:
        """The formula for SymPy. Its symbols carry their domains as assumptions."""
        from ..formula.sympy_bridge import to_sympy

        return to_sympy(self.formula, self.scope)

    def __repr__(self) -> str:
        standing = "proved" if self.proved else "not proved"
        return f"<Result {self.id}, {standing}: {self.name} = {self.to_plain()}>"

    def _repr_markdown_(self) -> str:
        page = _page(self.lesson)
        lead = f"**{_escape(self.title)}** ({_escape(self.id)})"
        return _entry(lead, page.formula(self), page.grounds(self))


def _fields(record: Derivation | Step | Result) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _page(lesson: Lesson) -> Typesetter:
    return Typesetter(lesson, lesson.theory, _escape)


def _entry(lead: str, equation: str, notes: str) -> str:
    return f"{lead}\n\n$${equation}$$\n\n{notes}".rstrip()


def _escape(text: str) -> str:
    text = re.sub(
        r"[\\`*_~<>|#&\[\]]", lambda sign: f"&#{ord(sign[0])};", re.sub(r"\s+", " ", text)
    )
    # MathJax still sees a dollar or a backslash in an entity, but pairs none across elements.
    return text.replace("$", "<span>&#36;</span>").replace("&#92;", "<span>&#92;</span>")
