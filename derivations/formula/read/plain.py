"""Read the plain syntax: formulas, chains, domains and tables of names."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from ...errors import InputError
from ..claim import Declaration, Definition, Domain, Relation, Scope
from ..expression import INFINITY, ZERO, Expr
from ..names import NAME, canonical
from ..write.plain import DOMAINS
from . import latex, limits, plain_grammar
from .context import Context
from .errors import did_you_mean
from .reading import read_chain, read_expression


class EntryError(InputError):
    """A fault in the entry `key` of the table `symbols` or `define`."""

    def __init__(self, table: str, key: str, cause: str) -> None:
        super().__init__(table, key, cause)
        self.table, self.key, self.cause = table, key, cause

    def __str__(self) -> str:
        return f"[{self.table}] `{self.key}`: {self.cause}"


def parse_expression(text: str, scope: Scope) -> Expr:
    return read_expression(plain_grammar.read, text, Context(scope))


def parse_chain(text: str, scope: Scope) -> tuple[Relation, ...]:
    """Read `a = b <= c` as its links."""
    return read_chain(plain_grammar.read, text, Context(scope))


def parse_domain(text: str) -> Domain:
    """Read `positive`, `(0, 1]`, `integer`, `positive integer` or `[2, oo) integer`."""
    rest, integer = re.subn(r"\binteger\b", "", text, count=1)
    rest = rest.strip() or ("real" if integer else "")
    if rest in DOMAINS:
        return replace(DOMAINS[rest], integer=bool(integer))
    if not (interval := re.fullmatch(r"([(\[])([^,]+),([^,]+)([)\]])", rest)):
        words = [*DOMAINS, "integer"]
        advice = did_you_mean(rest, words) or "."
        choices = f"A domain is {', '.join(words)}, or an interval such as (0, 1]"
        raise InputError(f"unknown domain `{text[:80]}`{advice} {choices}")
    try:
        low, high = (parse_expression(end, Scope()) for end in interval.group(2, 3))
    except InputError as error:
        advice = "an interval's ends are constants, and other bounds go in `given`"
        raise InputError(f"{advice}: {error}") from None
    low_closed = interval[1] == "[" and low != -INFINITY
    domain = Domain(low, high, low_closed, interval[4] == "]" and high != INFINITY, bool(integer))
    if _is_empty(domain):
        raise InputError(f"the domain `{text}` is empty")
    return domain


def _is_empty(domain: Domain) -> bool:
    low, high = (limits.measure(end, Scope()).value for end in (domain.low, domain.high))
    if low is None or high is None:
        return domain.low == INFINITY or domain.high == -INFINITY
    if domain.integer and max(abs(low), abs(high)) < 10**20:
        first = math.ceil(low) if domain.low_closed else math.floor(low) + 1
        return first > high or (first == high and not domain.high_closed)
    return low > high or (low == high and not (domain.low_closed and domain.high_closed))


def parse_head(text: str) -> tuple[str, tuple[str, ...]]:
    """Read the key `u(z, t)` as a name and its parameters."""
    call = re.fullmatch(r"([^(]*)\((.*)\)\s*", text)
    words = [word.strip() for word in ([call[1], *call[2].split(",")] if call else [text])]
    if not all(re.fullmatch(NAME, word) for word in words):
        names = [w if re.fullmatch(NAME, w) else latex.plain_name(w) or "" for w in words]
        if all(re.fullmatch(NAME, name) for name in names):
            head = f"{names[0]}({', '.join(names[1:])})" if call else names[0]
            raise InputError(f"a name is declared without LaTeX: write `{head}`")
        example = "such as `sigma_a`, `b_star` or `u(z, t)`"
        raise InputError(f"a name is a letter followed by letters, digits and `_`, {example}")
    name, *parameters = map(canonical, words)
    if len(set(parameters)) < len(parameters):
        raise InputError("a parameter is repeated")
    return name, tuple(parameters)


def parse_scope(
    symbols: Mapping[str, str | Mapping[str, str]],
    define: Mapping[str, str] | None = None,
    outer: Scope | None = None,
) -> Scope:
    """Read the `[symbols]` and `[define]` tables. Their names replace those of `outer`."""
    outer, define = outer or Scope(), define or {}
    heads: dict[str, tuple[str, tuple[str, ...]]] = {}  # name -> its key and parameters
    for table, keys in (("symbols", symbols), ("define", define)):
        for key in keys:
            with _entry(table, key):
                name, parameters = parse_head(key)
                if name in heads:
                    raise InputError(f"`{name}` is already declared, as `{heads[name][0]}`")
                heads[name] = key, parameters
    declared = {name: entry for name, entry in outer.symbols.items() if name not in heads}
    defined = {name: entry for name, entry in outer.definitions.items() if name not in heads}
    for name, (key, parameters) in heads.items():
        if key in define:
            defined[name] = Definition(ZERO, parameters)  # until every name is known
            continue
        entry = symbols[key]
        fields = {"domain": entry} if isinstance(entry, str) else entry
        unit = fields.get("unit", outer.symbols.get(name, Declaration()).unit)
        with _entry("symbols", key):
            declared[name] = Declaration(
                parse_domain(fields.get("domain", "real")), unit, parameters
            )
    scope = Scope(declared, defined)
    for name, (key, parameters) in heads.items():
        if key in define:
            with _entry("define", key):
                context = Context(scope, frozenset(parameters))
                grammar = latex.read if latex.is_latex(define[key]) else plain_grammar.read
                body = read_expression(grammar, define[key], context)
                defined[name] = Definition(body, parameters)
    _check_cycles(defined, {name: key for name, (key, _) in heads.items()})
    return scope


@contextmanager
def _entry(table: str, key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise EntryError(table, key, str(error)) from None


def _check_cycles(definitions: Mapping[str, Definition], keys: Mapping[str, str]) -> None:
    uses = {
        name: sorted(
            {node.name for node in entry.body.walk() if node.op in ("symbol", "call")}
            - set(entry.parameters)
        )
        for name, entry in definitions.items()
    }
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        key = next(keys[name] for name in cycle if name in keys)
        cause = f"circular definition: {' -> '.join(cycle)}"
        raise EntryError("define", key, cause) from None
