"""The exercises: one for each stage of the method, and some with a mistake to mend."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files

from wearproof.derivations.documents.audit_file import loads
from wearproof.derivations.documents.document import Document
from wearproof.derivations.documents.toml_file import Table
from wearproof.derivations.formula.claim import Claim
from wearproof.derivations.formula.write.plain import to_plain
from wearproof.derivations.teaching import exercises as reading
from wearproof.derivations.teaching.tasks import Task, defining

from .method import STAGES

_FOLDER = "wearproof.report.exercises"


@dataclass(frozen=True)
class Mistake:
    id: str
    text: str
    document: Document
    flawed: Claim
    mended: Claim
    why: str
    task: Task


def tasks() -> dict[str, Task]:
    return stage_tasks() | {each.id: each.task for each in mistakes()}


def stage_files() -> dict[str, str]:
    folder = files(_FOLDER) / "method"
    return {stage.id: (folder / f"{stage.id}.toml").read_text("utf-8") for stage in STAGES}


def stage_tasks() -> dict[str, Task]:
    return {id: reading.loads(text, f"{id}.toml") for id, text in stage_files().items()}


@cache
def mistakes() -> list[Mistake]:
    folder = files(_FOLDER)
    found = []
    for id, answer in tomllib.loads((folder / "answers.toml").read_text("utf-8")).items():
        name = f"{id}.toml"
        text = (folder / name).read_text("utf-8")
        solved = loads(text.replace(answer["wrong"], answer["right"]), name)
        document = loads(text, name)
        flawed, mended = (each.entry(answer["claim"]).claim for each in (document, solved))
        asked = {key: answer[key] for key in ("find", "show") if key in answer}
        asked |= {"task": document.extra["task"], "hints": answer["why"]}
        task = reading.from_document(solved, Table(asked, name, "", (), 0))
        task = replace(task, start=_as_lines(document, task.unknown))
        found.append(Mistake(id, text, document, flawed, mended, answer["why"], task))
    return found


def _as_lines(document: Document, unknown: str) -> str:
    """The flawed file as a student's working, a link a line."""
    claims = [entry.claim for entry in document.entries]
    claims += [defining(unknown, claims[-1])] if unknown else []
    lines: list[str] = []
    opening = end = None
    for link in (link for claim in claims for link in claim.links):
        if link.left in (opening, end):
            lines.append(f"  {link.op} {to_plain(link.right)}")
        else:
            lines.append(to_plain(link))
            opening = link.left
        end = link.right
    return "\n".join(lines)
