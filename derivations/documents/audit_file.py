"""Read an audit file. Nothing is decided here; whatever is wrong is named with its place."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import TypeVar

from ..errors import InputError
from ..formula.claim import Claim, Relation, Scope
from ..formula.expression import Expr
from ..formula.read import limits
from ..formula.read.errors import did_you_mean
from ..formula.read.latex import is_latex, parse_latex
from ..formula.read.latex_tokens import COMMANDS
from ..formula.read.plain import (
    EntryError,
    parse_chain,
    parse_domain,
    parse_expression,
    parse_head,
    parse_scope,
)
from . import toml_file
from .dimensions import parse_unit
from .document import Document, Entry
from .formats.blocks import read_file
from .rounding import check_rounded
from .toml_file import Table

FORMAT = 1
KINDS = ("claim", "definition", "assumption")

_STATEMENT = ("says", "latex", "given", "symbols", "define", "antiderivatives")
_PROSE = ("equation", "note", "printed", "version", "fault", "derived")
TOP_KEYS = ("format", "id", "title", "source", "symbols", "define", "claim", "extra")
CLAIM_KEYS = (
    "id",
    *_STATEMENT,
    *_PROSE,
    "kind",
    "mended",
    "rounded",
    "rests_on",
    "same_as",
    "extra",
)
_DOCUMENTS = (".pdf", ".doc", ".odt", ".rtf", ".html")
_MOST_ERRORS = 10

Item = TypeVar("Item")
Read = TypeVar("Read")


def load(path: str | os.PathLike[str]) -> Document:
    name = os.fspath(path)
    if Path(name).suffix.lower() in _DOCUMENTS:
        advice = "check its source, save it as .docx, or copy its formulas into an audit file"
        raise InputError(f"{name}: this kind of document is not read; {advice}")
    data = read_file(name)
    document = loads(toml_file.decode(data, name), name)
    return replace(document, sha256=hashlib.sha256(data).hexdigest())


def loads(text: str, name: str = "<text>") -> Document:
    top = toml_file.parse(text, name)
    if top.text("format", str(FORMAT)) != str(FORMAT):
        raise top.error("format", f"unknown format {top.text('format')}; only {FORMAT} is read")
    top.allow(*TOP_KEYS)
    scope, tables = _scope(top, Scope()), top.tables("claim")
    if not tables:
        raise top.error("", "there is nothing to check: the file has no [[claim]]")
    if len(tables) > limits.CLAIMS:
        raise top.error("", f"the file has more than the limit of {limits.CLAIMS} claims")
    named = _name_claims(tables)
    entries = tuple(_read_each(lambda table: _entry(table, scope), named.values()))
    _check_order(entries, named)
    notes = {
        parse_head(key)[0]: str(entry["note"])
        for key, entry in top.table("symbols").data.items()
        if isinstance(entry, dict) and "note" in entry
    }
    return Document(
        path=name,
        sha256=hashlib.sha256(text.encode(errors="replace")).hexdigest(),
        id=top.text("id", Path(name).stem),
        title=top.text("title", Path(name).name),
        source=top.text("source"),
        scope=scope,
        meanings=notes,
        entries=entries,
        extra=top.table("extra").data,
    )


@contextmanager
def at(table: Table, key: str, prefix: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise table.error(key, f"{prefix}{error}") from None


def _read_each(read: Callable[[Item], Read], items: Iterable[Item]) -> list[Read]:
    """Name the faults of several items at once, so that a new file need not take a run for each."""
    found, errors = [], list[str]()
    for item in items:
        try:
            found.append(read(item))
        except InputError as error:
            errors.append(str(error))
            if len(errors) == _MOST_ERRORS:
                errors.append(f"Reading stopped after {_MOST_ERRORS} errors.")
                break
    if errors:
        raise InputError("\n".join(errors))
    return found


def _name_claims(tables: Sequence[Table]) -> dict[str, Table]:
    named: dict[str, Table] = {}
    for position, table in enumerate(tables, 1):
        id = replace(table, title=f"claim number {position}: ").text("id")
        table = replace(table, title=f"claim {id}: " if id else f"claim number {position}: ")
        table.allow(*CLAIM_KEYS)
        if not id.strip():
            raise table.error("", "it needs an `id`")
        if id in named:
            raise table.error("id", f"duplicate id, first used on line {named[id].line('id')}")
        named[id] = table
    return named


def _scope(table: Table, outer: Scope) -> Scope:
    symbols, define = table.table("symbols"), table.table("define")
    if not symbols.data and not define.data:
        return outer
    heads = [(name, key) for name in ("symbols", "define") for key in table.table(name).data]
    _read_each(lambda head: _check_name({"symbols": symbols, "define": define}, *head), heads)
    declarations = {key: declaration(symbols, key) for key in symbols.data}
    try:
        scope = parse_scope(declarations, {key: define.text(key) for key in define.data}, outer)
    except EntryError as error:
        where = symbols if error.table == "symbols" else define
        raise where.error(error.key, f"{_first_use(table, error)}{error}") from None
    for key in define.data:
        with at(define, key, f"[define] `{key}`: "):
            limits.measure(scope.definitions[parse_head(key)[0]].body, scope)
    return scope


def _check_name(tables: dict[str, Table], title: str, key: str) -> None:
    """What can be wrong with an entry of `symbols` or `define` whatever the others say."""
    table = tables[title]
    with at(table, key, f"[{title}] `{key}`: "):
        parse_head(key)
    if title == "define":
        table.check_backslashes(key, COMMANDS)
        return
    domain = declaration(table, key).get("domain", "real")
    with at(table, key, f"[{title}] `{key}`: "):
        parse_domain(domain)


def _first_use(table: Table, error: EntryError) -> str:
    """For a faulty definition of the whole file, the first claim that it spoils."""
    if error.table != "define":
        return ""
    bodies = {_words(key)[0]: str(body) for key, body in table.table("define").data.items()}
    faulty, seen = _words(error.key)[0], set[str]()
    for claim in table.tables("claim"):
        pending = [str(claim.data.get(key, "")) for key in _STATEMENT]
        while pending:
            used = set(_words(pending.pop())) - seen
            if faulty in used:
                return f"claim {claim.data.get('id', '')}: "
            seen |= used
            pending += [bodies[name] for name in used if name in bodies]
    return ""


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text) or [text]


def declaration(symbols: Table, key: str) -> dict[str, str]:
    if not isinstance(symbols.data[key], dict):
        return {"domain": symbols.text(key)}
    entry = symbols.table(key, f"[symbols] `{key}`: ")
    entry.allow("domain", "unit", "note")
    fields = {name: entry.text(name) for name in entry.data}
    with at(entry, "unit"):
        parse_unit(fields.get("unit", "1"))
    return fields


def _entry(table: Table, scope: Scope) -> Entry:
    kind = table.text("kind", "claim")
    if kind not in KINDS:
        advice = did_you_mean(kind, KINDS) or f"; the kinds are {', '.join(KINDS)}"
        raise table.error("kind", f"unknown kind `{kind}`{advice}")
    claim = statement(table, Claim(scope, ()))
    if not claim.links and (kind == "claim" or "printed" not in table.data):
        raise table.error("", "it needs `says` or `latex`")
    syntax = "latex" if "latex" in table.data else "plain"
    key = "latex" if syntax == "latex" else "says"
    return Entry(
        id=table.text("id"),
        line=table.line(key),
        kind=kind,
        text=table.text(key),
        syntax=syntax,
        claim=claim,
        mended=_mended(table, claim),
        rounded=_rounded(table, claim),
        rests_on=table.texts("rests_on"),
        same_as=table.texts("same_as"),
        extra=table.table("extra").data,
        origin=None,
        **{key: table.text(key) for key in _PROSE},
    )


def statement(table: Table, base: Claim, outer: Table | None = None) -> Claim:
    """Read a statement. A mended one is read together with the `outer` one that it changes."""
    scope = _scope(table, base.scope)
    tables = [each for each in (outer, table) if each]
    links: tuple[Relation, ...] = ()
    given: list[Relation] = []
    hints: list[Expr] = []
    for each in tables:
        if "says" in each.data and "latex" in each.data:
            raise each.error("latex", "it has both `says` and `latex`; keep one")
        each.check_backslashes("given", COMMANDS)
        for text in each.texts("given"):
            with at(each, "given", "in `given`: "):
                given += _condition(text, scope, beside_latex="latex" in each.data)
        for text in each.texts("antiderivatives"):
            with at(each, "antiderivatives", "in `antiderivatives`: "):
                hints.append(parse_expression(text, scope))
                limits.measure(hints[-1], scope)
    for each, key in [(t, k) for t in tables for k in ("says", "latex") if k in t.data][-1:]:
        text = each.text(key)
        if key == "latex":
            each.check_backslashes(key, COMMANDS)
        with at(each, key):
            links = _relations(text, scope, latex=key == "latex")
    links = tuple(
        Relation(_from_inside(link.left, given), link.op, _from_inside(link.right, given))
        for link in links
    )
    return Claim(scope, links, tuple(given), tuple(hints))


def _from_inside(expr: Expr, given: Sequence[Relation]) -> Expr:
    """A limit as x tends to c is one-sided, if it is given on which side of c the x lies."""
    args = tuple(_from_inside(arg, given) for arg in expr.args)
    if expr.op == "limit" and not expr.name and not args[2].has("oo"):
        _, x, target = args
        for side, smaller, larger in (("right", target, x), ("left", x, target)):
            readings = ((smaller, "<", larger), (larger, ">", smaller))
            if any((fact.left, fact.op[0], fact.right) in readings for fact in given):
                return Expr("limit", args, side)
    return expr.with_args(*args)


def _condition(text: str, scope: Scope, *, beside_latex: bool) -> tuple[Relation, ...]:
    try:
        return _relations(text, scope, latex=is_latex(text))
    except InputError:
        if beside_latex:
            with suppress(InputError):  # `z > bt` is LaTeX too, though nothing marks it
                return _relations(text, scope, latex=True)
        raise


def _relations(text: str, scope: Scope, *, latex: bool) -> tuple[Relation, ...]:
    links = parse_latex(text, scope) if latex else parse_chain(text, scope)
    for side in (links[0].left, *(link.right for link in links)):
        limits.measure(side, scope)
        scope.expand(side)  # a claim's own names may not fit the file's definitions
    return links


def _mended(table: Table, claim: Claim) -> Claim | None:
    if "mended" not in table.data:
        return None
    mended = table.table("mended", "in `mended`: ")
    mended.allow(*_STATEMENT)
    changed = statement(mended, claim, table)
    if not changed.links or changed == claim:
        raise table.error("mended", "`mended` must state something other than the claim")
    return changed


def _rounded(table: Table, claim: Claim) -> dict[str, str] | None:
    if "rounded" not in table.data:
        return None
    inputs = table.table("rounded")
    texts = {key: inputs.text(key) for key in inputs.data}
    with at(table, "rounded"):
        if table.data.keys() & {"given", "mended"}:
            raise InputError("`rounded` goes with neither `given` nor `mended`")
        rounded = {parse_head(key)[0]: text.replace("−", "-") for key, text in texts.items()}
        check_rounded(claim, rounded)
    return rounded


def _check_order(entries: Sequence[Entry], tables: dict[str, Table]) -> None:
    for entry in entries:
        for id in entry.rests_on:
            if id not in tables:
                cause = f"it rests on `{id}`, which is no claim here{did_you_mean(id, tables)}"
                raise tables[entry.id].error("rests_on", cause)
    try:
        TopologicalSorter({entry.id: entry.rests_on for entry in entries}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        cause = f"circular `rests_on`: {' -> '.join(cycle)}"
        raise tables[cycle[0]].error("rests_on", cause) from None
