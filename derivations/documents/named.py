"""The formula that an audit file or a document gives to a name."""

from __future__ import annotations

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from ..errors import InputError
from ..formula.claim import Claim, Declaration, Definition, Relation, Scope
from ..formula.expression import Expr, symbol
from ..formula.read.latex import plain_name
from . import audit_file, formats, toml_file
from .document import Document, Entry
from .formats.blocks import Source, read_file


@dataclass(frozen=True)
class Named:
    name: str
    formula: Expr  # with every definition written out
    setting: Claim  # its arguments in order, their conditions and any hints; no links
    guessed: tuple[str, ...] = ()  # the arguments whose domains are guesses


def read_document(path: str, corrections: str | None = None) -> Document:
    """Of any format, without checking its claims."""
    if not (kind := formats.format_of(path)):
        if corrections is not None:
            raise InputError(f"{path}: corrections go with a document; edit an audit file itself")
        return audit_file.load(path)
    from .corrections import loads
    from .inferring import infer

    text = toml_file.decode(read_file(corrections), corrections) if corrections else ""
    source = Source(path, read_file(path, kind.most_bytes), Path(path).parent)
    return infer(source, loads(text, corrections or "corrections"))


def find(document: Document, wanted: str) -> Named:
    """Its definition; or else the last side of the first equation that opens with it."""
    head = wanted.partition("(")[0].strip()
    name = head if head.isidentifier() else plain_name(head) or head
    stating = [each for each in document.entries if _opens_with(each, name)]
    entry = next((x for x in stating if x.kind != "claim"), stating[0] if stating else None)
    scopes = [document.scope, *(each.claim.scope for each in (*stating, *document.entries))]
    if scope := next((each for each in scopes if name in each.definitions), None):
        definition = scope.definitions[name]
        entry = entry if entry and entry.kind != "claim" else None
    elif entry:
        scope, left = entry.claim.scope, entry.claim.links[0].left
        definition = Definition(entry.claim.links[-1].right, tuple(x.name for x in left.args))
    else:
        known = {x for each in scopes for x in each.definitions}
        known |= {
            link.left.name
            for each in document.entries
            for link in each.claim.links[:1]
            if _opens_with(each, link.left.name)
        }
        choices = get_close_matches(name, known, n=8, cutoff=0.6) or sorted(known)[:30]
        listing = f"it has {', '.join(choices)}" if choices else "it has none at all"
        raise InputError(f"{document.path} has no formula for `{name}`; {listing}")
    formula = scope.expand(definition.body, frozenset(definition.parameters))
    declared = {**scope.symbols, **(entry.claim.scope.symbols if entry else {})}
    used = {node.name for node in formula.walk() if node.op == "call"} | formula.free_symbols
    names = dict.fromkeys((*definition.parameters, *(x for x in declared if x in used)))
    symbols = {each: declared.get(each, Declaration()) for each in names}
    stated = map(entry.claim.scope.expand_relation, entry.claim.given) if entry else ()
    given: tuple[Relation, ...] = tuple(x for x in stated if x.free_symbols <= symbols.keys())
    guesses = {x for each in document.entries if each.origin for x in each.origin.guessed}
    hints = entry.claim.antiderivatives if entry else ()
    setting = Claim(Scope(symbols), (), given, tuple(map(scope.expand, hints)))
    return Named(name, formula, setting, tuple(x for x in symbols if x in guesses))


def _opens_with(entry: Entry, name: str) -> bool:
    links = entry.claim.links
    if not links or any(link.op != "=" for link in links):
        return False
    left = links[0].left
    is_head = left.op in ("symbol", "call") and all(x == symbol(x.name) for x in left.args)
    return is_head and left.name == name
