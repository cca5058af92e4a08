"""The exercises, and their answers."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from importlib.resources import files

from wearproof.derivations.documents.audit_file import loads
from wearproof.derivations.documents.document import Document
from wearproof.derivations.formula.claim import Claim


@dataclass(frozen=True)
class Exercise:
    filename: str
    text: str
    document: Document
    flawed: Claim
    mended: Claim
    why: str


def exercises() -> list[Exercise]:
    folder = files("wearproof.report.exercises")
    found = []
    for name, answer in tomllib.loads((folder / "answers.toml").read_text("utf-8")).items():
        filename = f"{name}.toml"
        text = (folder / filename).read_text("utf-8")
        solved = loads(text.replace(answer["wrong"], answer["right"]), filename)
        document = loads(text, filename)
        flawed, mended = (each.entry(answer["claim"]).claim for each in (document, solved))
        found.append(Exercise(filename, text, document, flawed, mended, answer["why"]))
    return found
