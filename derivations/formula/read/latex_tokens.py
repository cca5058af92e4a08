"""Cut LaTeX into tokens, nested by its brackets, with each command holding its arguments."""

from __future__ import annotations

import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..names import ACCENTS, LETTERS, PASTED
from . import limits
from .context import BUILT_IN
from .errors import Refusal, did_you_mean
from .plain_grammar import SIGNS, SUPERSCRIPT

RELATIONS = ("=", "<", "<=", ">", ">=", "!=")
EXPECTATION = "write an expectation or a probability as its integral or sum"


@dataclass(frozen=True)
class Token:
    # "letter", "word" (set upright), "function", "number", "sign" or "group"
    kind: str
    text: str  # for a group, its opening bracket
    position: int
    parts: tuple[Token, ...] = ()  # a group's contents, or a command's arguments as groups
    space: str = ""  # before it: "blank" in the source only, or a "thin" space on the page
    end: int = 0  # of a group: the position of its closing bracket
    braced: bool = False  # it stood alone in braces

    def is_(self, *signs: str) -> bool:
        return self.kind == "sign" and self.text in signs

    def is_group(self, *brackets: str) -> bool:
        return self.kind == "group" and self.text in brackets


def _each(words: str, meaning: str) -> dict[str, str]:
    return dict.fromkeys(words.split(), meaning)


# A command, and the sign that it stands for.
_SIGNS = {
    **{name: name for name in ("sqrt", "int", "sum", "prod", "lim", "partial", "infty", "prime")},
    **{name: name for name in (*ACCENTS, "over", "choose", "underset", "abs", "circ", "%")},
    "overline": "bar",
    "widehat": "hat",
    "widetilde": "tilde",
    "lt": "<",
    "gt": ">",
    "lbrace": r"\{",
    "{": r"\{",
    "rbrace": r"\}",
    "}": r"\}",
    "lbrack": "[",
    "rbrack": "]",
    "lvert": "|(",
    "rvert": "|)",
    "lfloor": "floor",
    "rfloor": "floor)",
    "lceil": "ceil",
    "rceil": "ceil)",
    "div": "/",
    "\\": "row",
    **_each("vert mid", "|"),
    **_each("overset stackrel", "overset"),
    **_each("equiv coloneqq triangleq", "="),
    **_each("frac dfrac tfrac cfrac nicefrac sfrac", "frac"),
    **_each("binom dbinom tbinom", "binom"),
    **_each("cdot times", "times"),
    **_each("ast star", "*"),
    **_each("le leq leqslant leqq", "<="),
    **_each("ge geq geqslant geqq", ">="),
    **_each("ne neq", "!="),
    **_each("to rightarrow longrightarrow", "to"),
    **_each("downarrow searrow", "down"),
    **_each("uparrow nearrow", "up"),
    **_each("quad qquad eqno", "gap"),
    **_each("[ ] ( )", "row"),
}
_PASTED = {"≤": "<=", "≥": ">=", "≠": "!=", "∞": "infty", "∂": "partial", "∫": "int", "∑": "sum"}
_PASTED |= {"∏": "prod", "√": "sqrt", "→": "to", "$": "row", **_each("× · ⋅ ∙", "times")}
_PASTED |= {
    ":=": "=",
    "≡": "=",
    "ℝ": "reals",
    "⌊": "floor",
    "⌋": "floor)",
    "⌈": "ceil",
    "⌉": "ceil)",
}
_THIN = (",", ";", ":", "!", " ", "\n", ">", "thinspace", "enspace", "medspace", "thickspace")
_UNSEEN = {"displaystyle", "textstyle", "scriptstyle", "limits", "nolimits", "mathop", "boxed"}
_UNSEEN |= {"nonumber", "notag"}
_FONTS = "mathrm|textrm|text|textnormal|mathit|textit|mathsf|operatorname|mbox"
_ARGUMENTS = dict.fromkeys(("frac", "binom", "underset", "overset"), 2)
_ARGUMENTS |= dict.fromkeys(("sqrt", "abs", "^", "_", *ACCENTS), 1)
_CLOSERS = {"{": "}", "(": ")", "[": "]", r"\{": r"\}", "|(": "|)", ".(": "|)"}
_CLOSERS |= {"floor": "floor)", "ceil": "ceil)"}
_UNSUPPORTED = {
    **_each("approx simeq", "a claim is exact: use an inequality, or = with `rounded`"),
    **_each("sim cong propto ll gg", "a claim is exact: use = < ≤ > ≥ or ≠"),
    **_each("pm mp", "write one claim for each sign"),
    **_each("dots ldots cdots", r"write the terms out, or use \sum"),
    **_each("Rightarrow implies iff Leftrightarrow forall in", "conditions go in `given`"),
    **_each("mathbb Pr langle", EXPECTATION),
    **_each("dv pdv", r"write the derivative with \frac"),
    **_each("bmod pmod mod", "remainders are not supported"),
    **_each("cap cup setminus subset", "sets and events are not supported"),
    **_each("iint iiint", r"write each \int with its bounds"),
    **_each("vec mathbf boldsymbol nabla", "symbols are real numbers; write the components"),
    **_each(
        _FONTS.replace("|", " "), "it may hold one name; prose and units go outside the formula"
    ),
    **_each("begin end", "only a chain of relations is read; give each case its own claim"),
}
COMMANDS = frozenset(
    {*_SIGNS, *LETTERS, *BUILT_IN, *_UNSEEN, *_UNSUPPORTED, "left", "right", "tag", "rm"}
)

_ENVIRONMENTS = "aligned|align|split|equation|gathered|gather|multline|eqnarray|displaymath"
_COLUMNS = r"align(ed)?at\*?"
_WORD = "[A-Za-z][A-Za-z0-9]*"
LABEL = r"\(\s*([A-Z]\.?)?[0-9]+(\.[0-9]+)*[a-h]?\s*\)"
_TOKEN = re.compile(
    rf"""(?P<blank>(^|\n)[ \t]*%.*|(?<![0-9])%(?=[ \t]*\n)
        |\s|\{{\}}(?![_^])|\\(label|tag\*?)\s*\{{([^{{}}]|\{{[^{{}}]*\}})*\}})
    |(?P<gap>\\hspace\*?\{{[^{{}}]*\}}|((~|\\[ ;:])\s*){{2,}}|((~|\\[ ;:,])\s*){{3,}})
    |(?P<thin>~)
    |(?P<unequal>\\not\s*=)
    |(?P<row>\\(begin|end)\{{({_ENVIRONMENTS})\*?\}}|\\\\\[[0-9.]+(pt|ex|em|mm)\]
        |\\begin\{{array\}}\{{(rcl|lcl|rl)\}}|\\begin\{{{_COLUMNS}\}}\{{[0-9]\}}
        |\\end\{{(array|{_COLUMNS})\}}|\\(text|mbox)\{{\s*{LABEL}\s*\}}(?=[\s$]*$))
    |\\({_FONTS})\s*\{{(\s|~|\\,)*(?P<word>{_WORD})\s*\}}
    |\{{\s*\\rm(\s+(?P<roman>{_WORD})|\s*\{{(?P<inner>{_WORD})\}})\s*\}}
    |\\mathrm\s+(?P<letter>[A-Za-z])|\\d(?P<d>d)(?![A-Za-z])
    |\\math(cal|scr)(?P<script>\s+[A-Z]|\s*\{{[A-Z]\}})
    |(?P<reals>\\mathbb\s*(R|\{{R\}}))
    |\\m?(?P<size>left|right|[bB]igg?[lr]?)(?![A-Za-z])\s*(?P<bracket>\\[A-Za-z]+|\\?.)
    |\\(?P<command>[A-Za-z]+|[\s\S])
    |(?P<grouped>[1-9][0-9]{{0,2}}((\\,[0-9]{{3}})+|(\{{,\}}[0-9]{{3}}){{2,}})(\.[0-9]+)?(?![0-9]))
    |(?P<number>[0-9]+((\.|\{{[,.]\}})[0-9]+)?|\.[0-9]+)
    |(?P<fraction>[¼-¾⅓⅔])
    |(?P<raised>{SUPERSCRIPT})|(?P<lowered>[₀-₉]+)
    |(?P<character><=|>=|:=|[\s\S])""",
    re.VERBOSE,
)


def tokenize(text: str) -> Token:
    """The whole formula, as one group."""
    tokens = deque(_scan(text.translate(SIGNS)))
    parts = []
    while tokens:
        parts.append(_next(tokens, 0))
    return Token("group", "{", 0, tuple(parts), end=len(text.rstrip()))


def _scan(text: str) -> Iterator[Token]:
    space, cut = "", 0
    for match in _TOKEN.finditer(text):
        if match["bracket"] == "." and (match["size"] == "right" or cut):
            cut += 1 if match["size"] == "right" else -1  # a bracket goes on in the next row
        elif match["thin"] or match["command"] in _THIN:
            space = "thin"
        elif match["blank"] or match["command"] in _UNSEEN:
            space = space or "blank"
        else:
            yield replace(_token(match), space=space)
            space = ""


def _token(match: re.Match[str]) -> Token:
    at = match.start()
    if match["gap"] or match["row"]:
        return Token("sign", "gap" if match["gap"] else "row", at)
    if word := "".join(filter(None, match.group("word", "roman", "inner", "letter", "d"))):
        return Token("word", word, at)
    if match["script"]:
        return Token("word", "cal" + match["script"].strip().strip("{}"), at)
    if match["reals"] or match["unequal"]:
        return Token("sign", "reals" if match["reals"] else "!=", at)
    if match["fraction"]:
        digits = unicodedata.normalize("NFKC", match["fraction"])[::2]
        groups = (Token("group", "{", at, (Token("number", each, at),), end=at) for each in digits)
        return Token("sign", "frac", at, tuple(groups))
    if match["grouped"]:
        limits.check_number(match["grouped"], at)
        return Token("number", re.sub(r"[^0-9.]", "", match["grouped"]), at)
    if match["size"]:
        return _sized(match["size"], match["bracket"], at)
    if match["number"]:
        return _number(match)
    if script := match["raised"] or match["lowered"]:
        plain = unicodedata.normalize("NFKC", script).translate(SIGNS)
        parts = tuple(replace(token, position=at) for token in _scan(plain))
        group = Token("group", "{", at, parts, end=at)
        return Token("sign", "^" if match["raised"] else "_", at, (group,))
    if name := match["command"]:
        return _command(name, at)
    character = match["character"]
    if character in PASTED:
        exact = character in LETTERS.values()
        return Token("letter", character if exact else LETTERS[PASTED[character]], at)
    if character.isascii() and character.isalpha():
        return Token("letter", character, at)
    if character in _PASTED or character in "+-*/^_=<=>=!'|,;.&()[]{}":
        return Token("sign", _PASTED.get(character, character), at)
    raise Refusal(f"unexpected `{character if character.isprintable() else ascii(character)}`", at)


def _command(name: str, at: int) -> Token:
    name = re.sub("^var(?=[A-Z])", "", name)  # a slanted capital
    if name in LETTERS:
        return Token("letter", LETTERS[name], at)
    if name in _SIGNS:
        return Token("sign", _SIGNS[name], at)
    if name in BUILT_IN:
        return Token("function", name, at)
    if name in _UNSUPPORTED:
        raise Refusal(f"this `\\{name}` cannot be checked: {_UNSUPPORTED[name]}", at)
    advice = did_you_mean(
        f"\\{name}", (f"\\{each}" for each in COMMANDS - _UNSUPPORTED.keys()), 0.8
    )
    raise Refusal(f"unknown command `\\{name}`{advice}", at)


def _sized(size: str, bracket: str, at: int) -> Token:
    sign = _SIGNS.get(bracket[1:], "") if bracket.startswith("\\") else bracket
    opens, closes = size == "left" or size[-1] == "l", size == "right" or size[-1] == "r"
    if sign == "|" and (opens or closes):
        sign = "|(" if opens else "|)"
    if sign == "." and opens:
        sign = ".("
    if sign not in (*_CLOSERS, *_CLOSERS.values(), "|", "/") or sign in ("{", "}"):
        advice = f"; {_UNSUPPORTED[bracket[1:]]}" if bracket[1:] in _UNSUPPORTED else ""
        raise Refusal(f"`{bracket}` is not a bracket that can be read here{advice}", at)
    return Token("sign", sign, at)


def _number(match: re.Match[str]) -> Token:
    text, at = match["number"], match.start()
    if re.fullmatch(r"[1-9][0-9]{0,2}\{,\}[0-9]{3}", text):
        raise Refusal("this comma may mark decimals or thousands; write a point, or nothing", at)
    if re.match(r"[eE][-+]?[0-9]", match.string[match.end() : match.end() + 3]):
        raise Refusal(r"this may be a power of ten or a product; write \times 10^{…}, or \cdot", at)
    limits.check_number(text, at)
    return Token("number", re.sub(r"\{[,.]\}", ".", text), at)


def _next(tokens: deque[Token], depth: int, *, argument: bool = False) -> Token:
    token = tokens.popleft()
    limits.check_brackets(depth, token.position)
    if token.is_(*_CLOSERS):
        group = _group(token, tokens, depth + 1)
        # Braces around one token are not seen on the page.
        needless = group.text == "{" and len(group.parts) == 1 and not argument
        return replace(group.parts[0], space=token.space, braced=True) if needless else group
    if token.is_("|)") and tokens and tokens[0].is_("_", "^"):
        return replace(token, text="|")
    if token.is_(*_CLOSERS.values()):
        raise Refusal("this bracket has no opening bracket of its kind", token.position)
    if token.is_(*_ARGUMENTS) and not token.parts:
        parts = []
        if token.text == "sqrt" and tokens and tokens[0].is_("["):
            parts.append(_next(tokens, depth))
        parts += [_argument(token, tokens, depth) for _ in range(_ARGUMENTS[token.text])]
        return replace(token, parts=tuple(parts))
    return token


def _group(opener: Token, tokens: deque[Token], depth: int) -> Token:
    parts = []
    while tokens and not tokens[0].is_(_CLOSERS[opener.text]):
        parts.append(_next(tokens, depth))
    if not tokens:
        raise Refusal("this bracket is never closed", opener.position)
    return replace(opener, kind="group", parts=tuple(parts), end=tokens.popleft().position)


def _argument(command: Token, tokens: deque[Token], depth: int) -> Token:
    if not tokens:
        raise Refusal("an argument is missing after this", command.position)
    first = tokens[0]
    if first.is_("{"):
        return _next(tokens, depth, argument=True)
    if first.kind == "number" and len(first.text) == 2 and command.is_("frac", "binom"):
        tokens[0] = replace(first, text=first.text[1], position=first.position + 1)
        tokens.appendleft(first := replace(first, text=first.text[0]))
    several = first.kind == "number" and len(first.text) > 1
    ends = len(tokens) == 1 or tokens[1].is_("}", ")", "+", "-", *RELATIONS)
    marks = ("infty", "reals", "*", "prime", "circ", "frac", "sqrt", *ACCENTS)
    single = first.kind != "sign" or first.is_(*marks) or (first.is_("+", "-") and ends)
    if several or not single:
        raise Refusal(
            "LaTeX takes only one character here; put the argument in braces", first.position
        )
    return Token("group", "{", first.position, (_next(tokens, depth + 1),), end=first.position)
