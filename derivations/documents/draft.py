"""Write the audit file that was inferred from a document."""

from __future__ import annotations

from collections import Counter
from typing import Any

import tomli_w

from ..formula.claim import Declaration
from ..formula.write.plain import chain_to_plain, domain_to_plain, to_plain
from .audit import Audit, Checked
from .audit_file import FORMAT
from .corrections import fingerprint


def draft(audit: Audit) -> str:
    """It can be checked by itself, or be edited and laid over the document."""
    document = audit.document
    claims = [_claim(checked) for checked in audit.claims]
    domains: dict[str, Counter[str]] = {}
    for claim in claims:
        for name, domain in claim.get("symbols", {}).items():
            domains.setdefault(name, Counter())[domain] += 1
    heads = [name.partition("(")[0] for name in domains]
    shared = {
        name: found.most_common(1)[0][0]
        for name, found in sorted(domains.items())
        if heads.count(name) == 1
    }
    tables = []
    for claim in claims:
        claim["symbols"] = {k: v for k, v in claim.get("symbols", {}).items() if shared.get(k) != v}
        claim = {key: value for key, value in claim.items() if value or key == "rounded"}
        claim["extra"] = {**claim["extra"], "drafted": fingerprint(claim)}
        tables.append(f"[[claim]]\n{''.join(_line(key, value) for key, value in claim.items())}")
    top = {"format": FORMAT, "title": document.title, "source": document.path, "symbols": shared}
    unread = [{"line": each.place.line, "why": each.why} for each in document.unread]
    extra = {"drafted": shared, **({"unread": unread} if unread else {})}
    return "\n".join([tomli_w.dumps(top), *tables, tomli_w.dumps({"extra": extra})])


def _line(key: str, value: Any) -> str:
    """With a table on one line, where it reads as part of its claim."""
    if isinstance(value, dict):
        pairs = (_line(*pair).strip() for pair in value.items())
        return f"{key} = {{ {', '.join(pairs)} }}\n"
    if isinstance(value, list):
        return f"{key} = [{', '.join(_line('x', each)[4:-1] for each in value)}]\n"
    return tomli_w.dumps({key: value})


def _head(name: str, parameters: tuple[str, ...]) -> str:
    return f"{name}({', '.join(parameters)})" if parameters else name


def _domain(declared: Declaration) -> str:
    return domain_to_plain(declared.domain)


def _claim(checked: Checked) -> dict[str, Any]:
    entry, claim, origin = checked.entry, checked.entry.claim, checked.entry.origin
    assert origin
    notes = [origin.question or entry.note, *origin.notes]
    notes += [f"guessed: {', '.join(origin.guessed)}"] * bool(origin.guessed)
    # What waits for an answer must not be refuted when the draft is checked by itself.
    kind = "assumption" if origin.question else entry.kind
    scope = claim.scope
    return {
        "id": entry.id,
        "equation": entry.equation,
        "kind": "" if kind == "claim" else kind,
        "printed": " ".join(entry.text.split()) or "?",
        "says": chain_to_plain(claim.links),
        "symbols": {_head(n, d.parameters): _domain(d) for n, d in scope.symbols.items()},
        "define": {_head(n, d.parameters): to_plain(d.body) for n, d in scope.definitions.items()},
        "given": [to_plain(each) for each in claim.given],
        **({} if entry.rounded is None else {"rounded": dict(entry.rounded)}),
        "rests_on": list(entry.rests_on),
        "note": "; ".join(filter(None, notes)),
        "extra": {"line": entry.line},
    }
