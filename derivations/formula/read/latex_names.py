"""Match a typeset name, such as `\\hat\\sigma_a^*`, with the declared names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile

from ..names import ACCENTS, INFINITE, LETTERS, PASTED, Spelling, spell
from .context import BUILT_IN, Context
from .errors import Refusal
from .latex_cursor import Cursor, starts_name
from .latex_tokens import Token

_ONE_SHAPE = str.maketrans({letter: LETTERS[name] for letter, name in PASTED.items()} | {",": None})
_NAMES = {letter: name for name, letter in LETTERS.items()} | {"∞": "inf"}


@dataclass(frozen=True)
class Written:
    """A name as it stands on the page."""

    first: Token
    base: str
    increment: str = ""  # a Δ or δ before it
    accent: str = ""
    star: bool = False
    primes: int = 0
    below: Token | None = None
    above: Token | None = None  # what remains of the superscript without star and primes

    @property
    def bare(self) -> bool:
        return not (self.increment or self.accent or self.star or self.primes or self.below)

    def spelling(self) -> Spelling | None:
        below = _letters(self.below.parts) if self.below else ""
        if below is None:
            return None
        labels = ["∞" if label in INFINITE else label for label in below.split(",")]
        parts = [self.increment, self.base, *labels]
        base, *subscripts = filter(None, parts)
        return Spelling(base, False, self.accent, self.star, self.primes == 1, "", (*subscripts,))

    def plain(self) -> str:
        """The name that would declare it."""
        parts = self.spelling() or Spelling(self.base)
        words = [parts.base, self.accent, "star" * self.star, *parts.subscripts]
        words += ["prime"] * self.primes
        return "_".join("".join(_NAMES.get(c, c) for c in word) for word in words if word)


@dataclass(frozen=True)
class Meaning:
    name: str
    exponent: Token | None = None
    index: Token | None = None  # the subscript, if it is the argument of a sequence
    derivatives: int = 0


def _letters(tokens: Sequence[Token]) -> str | None:
    """The text of a subscript that is only a label."""
    if [token.text for token in tokens] == ["1", "/", "2"]:
        return "half"
    parts = []
    for token in tokens:
        if token.is_("_") or token.is_group("{"):
            parts.append(_letters(token.parts))
        elif token.is_(",", "infty"):
            parts.append("," if token.text == "," else "∞")
        else:
            parts.append(None if token.kind in ("sign", "group") else token.text)
    return None if None in parts else "".join(filter(None, parts))


def _key(parts: Spelling, *, loose: bool) -> tuple[object, ...]:
    words = ["Δ"] * parts.delta + [parts.base, *parts.subscripts]
    texts = [words[0], ",".join(words[1:]), parts.superscript]
    texts = [text.translate(_ONE_SHAPE) for text in texts] if loose else texts
    return loose, *texts, parts.accent, parts.star, parts.prime


@lru_cache(maxsize=64)
def _index(names: tuple[str, ...]) -> tuple[dict[tuple[object, ...], list[str]], frozenset[str]]:
    """The names by spelling, and their bases. The claims of a file mostly share these."""
    table = defaultdict(list)
    for name in names:
        for loose in (False, True):
            table[_key(spell(name), loose=loose)].append(name)
    return table, frozenset(spell(name).base for name in names)


class Names:
    """The names of one context, by their spelling."""

    def __init__(self, context: Context, shapes: dict[str, str]) -> None:
        self._context, self._shapes = context, shapes
        self._table, self._bases = _index(tuple(context.names))

    def scan(self, cursor: Cursor) -> Written:
        first = cursor.next
        if first.kind == "letter" and first.text in "Δδ" and starts_name(cursor.peek(1)):
            start = cursor.index = cursor.index + 1
            rest = self._scan(cursor)
            whole = replace(rest, first=first, increment=first.text)
            alone = self.find(Written(first, first.text))
            if alone and self.find(whole) and self.find(rest):
                cause = f"this may be `{whole.plain()}` or a product with `{alone}`"
                raise Refusal(cause, first.position)
            if not alone or self.find(whole):
                return whole
            cursor.index = start - 1
        return self._scan(cursor)

    def _scan(self, cursor: Cursor) -> Written:
        first, accent, below = cursor.next, "", None
        if cursor.accept(*ACCENTS):
            inside = Cursor(first.parts[0].parts, first.parts[0].end)
            accent, base = first.text, self._base(inside)
            below = (script := inside.accept("_")) and script.parts[0]
            if not inside.done:
                raise Refusal("an accent can stand over one name only", first.position)
        else:
            base = self._base(cursor)
        primes, star, above = 0, False, None
        while token := cursor.accept("'", *["_"] * (below is None), *["^"] * (above is None)):
            if token.text == "'":
                primes += 1
            elif token.text == "_":
                below = token.parts[0]
            else:
                group = token.parts[0]
                marks = [t.text for t in takewhile(lambda t: t.is_("*", "prime"), group.parts)]
                if marks.count("*") + star > 1:
                    raise Refusal("a name can have one star only", token.position)
                primes, star = primes + marks.count("prime"), star or "*" in marks
                if group.parts[len(marks) :] or not marks:
                    above = replace(group, parts=group.parts[len(marks) :])
        return Written(first, base, "", accent, star, primes, below, above)

    def _base(self, cursor: Cursor) -> str:
        """One letter, unless the letters that follow spell a declared word."""
        first = cursor.next
        if first.kind not in ("letter", "word"):
            raise Refusal("a name is expected here", first.position)
        run = first.text
        while first.kind == "letter" and run.isascii() and len(run) < 40:
            following = cursor.peek(len(run))
            if following.kind != "letter" or following.space or not following.text.isascii():
                break
            run += following.text
        prefixes = [run[:size] for size in range(len(run), 1, -1)] if first.kind == "letter" else []
        for word in prefixes:
            if word in self._bases:
                if self._bases.issuperset(word):
                    cause = (
                        rf"this may be `{word}` or a product; write \mathrm{{{word}}}, or spaces"
                    )
                    raise Refusal(cause, first.position)
                cursor.index += len(word)
                return word
            whole = word == run and len(word) > 2
            if word in (*BUILT_IN, *LETTERS) and (whole or not self._bases.issuperset(word)):
                raise Refusal(rf"`{word}` needs its backslash: write \{word}", first.position)
        return cursor.take().text

    def find(self, written: Written, superscript: str = "") -> str | None:
        parts = written.spelling()
        if parts is None or written.primes > 1:
            return None
        parts = replace(parts, superscript=superscript)
        table = self._table
        names = table.get(_key(parts, loose=False)) or table.get(_key(parts, loose=True), [])
        if len(names) > 1:
            raise Refusal(f"this may be `{names[0]}` or `{names[1]}`", written.first.position)
        if names and self._shapes.setdefault(names[0], parts.base) != parts.base:
            cause = f"two shapes of one letter are used, but only `{names[0]}` is declared"
            raise Refusal(cause, written.first.position)
        return names[0] if names else None

    def meaning(self, written: Written) -> Meaning | None:
        if name := self._labelled(written):
            return Meaning(name)
        if name := self.find(written):
            return Meaning(name, written.above)
        # What is left may be a derivative of a function, or a term of a sequence.
        dots = {"dot": 1, "ddot": 2}.get(written.accent, 0)
        function = replace(written, primes=0, accent="" if dots else written.accent)
        for index in (None, written.below):
            name = self.find(replace(function, below=None) if index else function)
            if name and self._context.parameters(name):
                return Meaning(name, written.above, index, written.primes + dots)
        return None

    def _labelled(self, written: Written) -> str | None:
        """The name whose label stands above it, as in `X^{norm}`."""
        above = written.above
        if not above or not (label := _letters(above.parts)) or not label.isalpha():
            return None
        name = self.find(written, label)
        if all(token.kind == "letter" for token in above.parts) and self._bases.issuperset(label):
            if name and self.find(written):
                raise Refusal(f"this may be `{name}` or a power", above.position)
            return name
        if name or len(label) == 1 or written.below or label in self._bases:
            return name
        return self.find(replace(written, below=above))

    def variable(self, cursor: Cursor) -> tuple[str, Token | None]:
        """The name of a variable, which need not be declared, and its superscript."""
        written = self.scan(cursor)
        if written.spelling() is None:
            raise Refusal("a variable is expected here", written.first.position)
        if name := self._labelled(written):
            return name, None
        return self.find(written) or written.plain(), written.above
