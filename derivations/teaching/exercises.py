"""An exercise is an audit file whose claims are true. Its `[extra]` says what is asked."""

from __future__ import annotations

from dataclasses import replace

from ..checker.outcome import Verdict
from ..documents import audit_file, toml_file
from ..documents.document import Document
from ..errors import InputError
from ..formula.read.errors import did_you_mean
from ..runtime.runner import Progress, decide_all
from .tasks import Goal, Task, defining, goals_of


def loads(text: str, name: str) -> Task:
    return from_document(
        audit_file.loads(text, name), toml_file.parse(text, name).table("extra", "[extra]: ")
    )


def from_document(document: Document, asked: toml_file.Table) -> Task:
    """`find` names a definition or a claim, and `show` a claim. The default is the last claim."""
    asked.allow("task", "find", "show", "start", "hints")
    if not asked.text("task").strip():
        raise asked.error(
            "task", "an exercise needs a `task` under [extra]: the question, in words"
        )
    if "find" in asked.data and "show" in asked.data:
        raise asked.error("show", "it has both `find` and `show`; keep one")
    entries = {e.id: e.claim for e in document.entries if e.kind == "claim" and e.rounded is None}
    if not entries:
        raise asked.error("", "an exercise needs an exact claim")
    key = "show" if "show" in asked.data else "find"
    wanted, unknown = asked.text(key, list(entries)[-1]), ""
    if wanted in entries:
        claim = entries[wanted]
        goals = goals_of(claim, shown=key == "show")
    elif key == "find" and wanted in document.scope.definitions:
        given = dict.fromkeys(each for claim in entries.values() for each in claim.given)
        claim = defining(wanted, replace(list(entries.values())[-1], given=tuple(given)))
        goals, unknown = (Goal(claim.links[0], True),), wanted
    else:
        known = [*entries, *(document.scope.definitions if key == "find" else ())]
        raise asked.error(key, f"there is no `{wanted}` to {key}{did_you_mean(wanted, known)}")
    return Task(
        document.title,
        asked.text("task"),
        claim,
        goals,
        unknown,
        facts=tuple(entries.values()) if unknown else (),
        hints=asked.texts("hints"),
        start=asked.text("start"),
    )


def verify(task: Task, name: str, progress: Progress | None = None) -> None:
    """Refuse an exercise whose own answer does not stand."""
    for outcome in decide_all(task.facts or [task.claim], progress=progress):
        if outcome.verdict is not Verdict.PROVED:
            raise InputError(
                f"{name}: the exercise's own answer is {outcome.verdict}, so no student could be "
                f"marked by it. Run `wearproof check` on the file. {outcome.method}"
            )
