"""Sentences that carry formulas between backticks, and the other small things in a line of text."""

from __future__ import annotations

import re
from contextlib import suppress

from markupsafe import Markup, escape

from wearproof.derivations.errors import InputError
from wearproof.derivations.formula.claim import Declaration, Domain, Scope
from wearproof.derivations.formula.expression import BINDERS, INFINITY, Expr, symbol
from wearproof.derivations.formula.operations import CONSTANTS, FUNCTIONS
from wearproof.derivations.formula.read.plain import parse_chain, parse_expression

from .formulas import Formula, display_among, inline

_FEW_WORDS = 2
# Plain syntax has no bracket with limits, so a paper's is quoted as [`F`] from `a` to ∞.
_FORMULA = re.compile(r"`([^`]+)`(?:\] from `([^`]+)` to ∞)?")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:h|µm|bar|months?)\b)")
_BUILT_IN = {*FUNCTIONS, *BINDERS, "diff", "limit_left", "limit_right", *CONSTANTS, "oo"}
_NAME = re.compile(r"(?<![\w.])([A-Za-z]\w*)(\()?")
_SUBSCRIPTED = re.compile(r"(?<![\w.])(\w)_([^\W_]+)\b")
_SIMPLE = r"[\w ./*+−-]"
_POWER = re.compile(
    rf"\^(?:(-?\d+(?:\.\d+)?|[A-Za-z]+)|\(((?:{_SIMPLE}|\((?:{_SIMPLE}|\({_SIMPLE}*\))*\))+)\))"
)


def prose(text: str, scope: Scope | None = None) -> Markup:
    """Typeset what stands between backticks. What is no formula is shown as code."""
    parts = re.split(r"`([^`]+)`([.,;:]?)", text)
    written = [_words(parts[0])]
    for source, stop, words in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        try:
            names = _with_names_of(source, scope or Scope())
            written += [inline(_read(source, names), names, stop), _words(words)]
        except InputError:
            written += [Markup("<code>{}</code>").format(source), _words(stop + words)]
    return Markup().join(written)


def passage(text: str, scope: Scope | None = None) -> Markup:
    """A paragraph of prose, or a displayed line if it is formulas with hardly a word between."""
    parts = _FORMULA.split(text.strip())
    texts, sources, starts = parts[::3], parts[1::3], parts[2::3]
    if sources and len(re.findall(r"[A-Za-z]{2,}", " ".join(texts))) <= _FEW_WORDS:
        names = _with_names_of(" ".join(filter(None, sources + starts)), scope or Scope())
        with suppress(InputError):
            formulas = [_read(source, names) for source in sources]
            for index, start in enumerate(starts):
                if start:
                    ends = parse_expression(start, names), INFINITY
                    body = parse_expression(sources[index], names)
                    formulas[index] = Expr("between", (body, *ends))
                    texts[index] = texts[index].removesuffix("[")
            return display_among(texts, formulas, names)
    return Markup("<p>{}</p>").format(prose(text, scope))


def opening(text: str) -> str:
    """As many whole sentences as it takes to say something."""
    return re.sub(r"(?s)(.{25,}?[.?]) (?=[A-Z`]).*", r"\1", text, count=1)


def kinds(kind: str) -> str:
    """A kind of fault as a heading: "error that changes a result" in the plural."""
    noun, *rest = re.split(r"( (?:that|of|with) )", kind, maxsplit=1)
    return f"{noun}s{''.join(rest)}".replace("that changes", "that change").capitalize()


def unit(text: str | None) -> Markup:
    """`wear^2/time` with its power raised."""
    return Markup(_raised(str(escape(text or ""))).replace("*", "·"))


def domain(values: Domain) -> Markup:
    """The values that a symbol takes, in words where there are some."""
    kind = "integer" if values.integer else ""
    if (values.low, values.high) == (-INFINITY, INFINITY):
        return Markup("non-zero {}" if values.nonzero else "{}").format(kind or "real")
    if values.low == Expr("number", name="0") and values.high == INFINITY:
        sign = "non-negative" if values.low_closed and not values.nonzero else "positive"
        return escape(f"{sign} {kind}".strip())
    return Markup("{}{}{}, {}{}{}").format(
        f"{kind} in " if kind else "",
        "[" if values.low_closed else "(",
        inline(values.low),
        inline(values.high),
        "]" if values.high_closed else ")",
        ", non-zero" if values.nonzero else "",
    )


def head(name: str, scope: Scope) -> Expr:
    """A name with its parameters, if it has any: `u(z, t)`."""
    entry = scope.definitions.get(name) or scope.symbols.get(name) or Declaration()
    arguments = tuple(map(symbol, entry.parameters))
    return Expr("call", arguments, name) if arguments else symbol(name)


def _words(text: str) -> Markup:
    html = _SUBSCRIPTED.sub(r"\1<sub>\2</sub>", _raised(str(escape(text))))
    html = _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", html)
    return Markup(re.sub(r"(?<=\w)\*(?=\w)", "·", html).replace("&#39;", "’"))


def _raised(html: str) -> str:
    def power(found: re.Match[str]) -> str:
        text = found[1] or found[2]
        is_number = not re.search("[A-Za-z]", text)
        return f"<sup>{text.replace('-', '−') if is_number else prose(f'`{text}`')}</sup>"

    return _POWER.sub(power, html)


def _read(source: str, scope: Scope) -> Formula:
    is_relation = any(sign in source for sign in "=<>")
    return parse_chain(source, scope) if is_relation else parse_expression(source, scope)


def _with_names_of(source: str, scope: Scope) -> Scope:
    """A sentence may use names that its scope lacks, and name a function without arguments."""
    declared = dict(scope.symbols)
    for found in _NAME.finditer(source):
        name, is_call = found[1], bool(found[2])
        if name in _BUILT_IN and (is_call or name in (*CONSTANTS, "oo")):
            continue
        count = _count_arguments(source[found.end() :]) if is_call else 0
        if name not in declared or len(declared[name].parameters) != count:
            declared[name] = Declaration(parameters=tuple(f"x{i}" for i in range(count)))
    return Scope(declared)


def _count_arguments(rest: str) -> int:
    count, depth = 1, 0
    for character in rest:
        depth += (character == "(") - (character == ")")
        if depth < 0:
            break
        count += character == "," and depth == 0
    return count
