"""A student's working as an audit file, which `wearproof check` decides afresh."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import tomli_w

from ..documents.audit_file import FORMAT
from ..errors import InputError
from ..formula.claim import Declaration
from ..formula.write.plain import chain_to_plain, domain_to_plain, to_plain
from ..runtime.runner import trimmed
from .marking import Marked, Standing
from .tasks import Task


def audit_file(task: Task, marks: Sequence[Marked], standing: Standing) -> str:
    """Each line is a claim. One that could not be read is kept under `[extra]`, as typed."""
    lines = [each.line for each in marks if not each.line.defines]
    claims = [(line, task.to_decide(line.claim)) for line in lines if line.claim]
    if not claims:
        raise InputError("there is no line to save yet")
    stated = tuple(link for _, claim in claims for link in (*claim.links, *claim.given))
    scope = trimmed(replace(claims[-1][1], links=stated)).scope
    tables: list[dict[str, Any]] = [
        {
            "id": f"line-{line.number}",
            "printed": line.text.strip(),
            "says": chain_to_plain(claim.links),
            "given": list(map(to_plain, claim.given)),
            "antiderivatives": list(map(to_plain, claim.antiderivatives)),
        }
        for line, claim in claims
    ]
    extra = {
        "task": task.question,
        "standing": standing.sentence,
        "working": "\n".join(each.line.text for each in marks),
    }
    top = {
        "format": FORMAT,
        "title": task.title,
        "extra": extra,
        "symbols": {_head(n, d.parameters): _declared(d) for n, d in scope.symbols.items()},
        "define": {_head(n, d.parameters): to_plain(d.body) for n, d in scope.definitions.items()},
    }
    filled = ({key: value for key, value in table.items() if value} for table in tables)
    parts = (f"[[claim]]\n{tomli_w.dumps(table)}" for table in filled)
    return "\n".join([tomli_w.dumps(top, multiline_strings=True), *parts])


def _head(name: str, parameters: tuple[str, ...]) -> str:
    return f"{name}({', '.join(parameters)})" if parameters else name


def _declared(declared: Declaration) -> str | dict[str, str]:
    domain = domain_to_plain(declared.domain)
    return {"domain": domain, "unit": declared.unit} if declared.unit else domain
