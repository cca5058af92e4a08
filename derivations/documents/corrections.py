"""The auditor's corrections: an audit file whose names and claims are laid over a document."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..errors import InputError
from ..formula.claim import Claim, Declaration, Definition, Domain, Scope
from ..formula.expression import Expr
from ..formula.read.errors import Refusal, did_you_mean
from ..formula.read.latex import is_latex
from ..formula.read.plain import parse_domain, parse_expression, parse_head
from ..formula.read.plain_grammar import RESERVED
from . import audit_file, toml_file
from .notation.grammar import Usage
from .notation.sides import Notation
from .notation.tidy import tidy
from .toml_file import Table

_CORRECTING = ("kind", "symbols", "define", "given")


@dataclass(frozen=True)
class Corrections:
    domains: Mapping[str, Domain] = field(default_factory=dict)
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    claims: Mapping[str, Table] = field(default_factory=dict)  # by id or by equation label


def fingerprint(claim: Mapping[str, Any]) -> str:
    """Tells a table that a draft has left as it was, and that therefore corrects nothing."""
    text = json.dumps([claim.get(key) for key in _CORRECTING], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def loads(text: str, name: str) -> Corrections:
    top = toml_file.parse(text, name)
    top.allow(*audit_file.TOP_KEYS)
    symbols, define = top.table("symbols"), top.table("define")
    drafted = top.table("extra").table("drafted").data
    domains, definitions, claims = {}, {}, {}
    for key in symbols.data:
        domain = audit_file.declaration(symbols, key).get("domain", "real")
        with audit_file.at(symbols, key, f"[symbols] `{key}`: "):
            if drafted.get(key) != domain:
                domains[parse_head(key)[0]] = parse_domain(domain)
    for key in define.data:
        with audit_file.at(define, key, f"[define] `{key}`: "):
            head, parameters = parse_head(key)
            definitions[head] = Definition(free_formula(define.text(key)), parameters)
    for table in top.tables("claim"):
        table.allow(*audit_file.CLAIM_KEYS)
        if not (id := table.text("id") or table.text("equation")):
            raise table.error("", "a claim needs the `id` or the `equation` that it corrects")
        table = replace(table, title=f"claim {id}: ")
        if (kind := table.text("kind", "claim")) not in audit_file.KINDS:
            advice = did_you_mean(kind, audit_file.KINDS)
            raise table.error("kind", f"unknown kind `{kind}`{advice}")
        if table.table("extra").text("drafted") != fingerprint(table.data):
            claims[id] = table
    return Corrections(domains, definitions, claims)


def free_formula(text: str) -> Expr:
    """A formula whose names are the document's, and so need no declaration."""
    if is_latex(text):
        try:
            return Notation([Usage.of([text])] * 3).side(tidy(text)).all[0]
        except Refusal as refusal:
            raise InputError(refusal.cause) from None
    symbols = {}
    for found in re.finditer(r"(?<![\w.])([^\W\d]\w*)(?=\s*(\(([^()]*)\))?(\()?)", text):
        if found[1] not in RESERVED:
            count = (found[3] or "").count(",") + 1 if found[2] or found[4] else 0
            symbols[parse_head(found[1])[0]] = Declaration(parameters=("x",) * count)
    return parse_expression(text, Scope(symbols))


def applied(table: Table, claim: Claim) -> Claim:
    """The claim under the domains, definitions and conditions of a table."""
    own = {key: value for key, value in table.data.items() if key in _CORRECTING[1:]}
    found = audit_file.statement(replace(table, data=own), claim)
    return Claim(found.scope, claim.links, found.given if "given" in own else claim.given)
