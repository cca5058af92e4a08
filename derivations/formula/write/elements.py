"""The MathML elements that formulas are made of."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from ..names import spell

MINUS = "\N{MINUS SIGN}"
TIMES = "\N{INVISIBLE TIMES}"
APPLY = "\N{FUNCTION APPLICATION}"

_ACCENTS = {"bar": "¯", "hat": "ˆ", "tilde": "˜", "dot": "˙", "ddot": "¨"}
_LETTERS = ("mn", "mi", "msub", "msup", "msubsup")
_TALL = ("mfrac", "msqrt", "munder", "munderover")


def leaf(tag: str, text: str) -> Element:
    element = Element(tag)
    element.text = text
    return element


def node(tag: str, *children: Element) -> Element:
    element = Element(tag)
    element.extend(children)
    return element


def row(items: Sequence[Element]) -> Element:
    return items[0] if len(items) == 1 else node("mrow", *items)


def upright(text: str) -> Element:
    element = leaf("mi", text)
    if len(text) == 1:
        element.set("mathvariant", "normal")
    return element


def operator(text: str, *, form: str = "", space: str = "") -> Element:
    element = leaf("mo", text)
    if form:
        element.set("form", form)
    if space:
        element.attrib.update(lspace=space, rspace=space)
    return element


def fence(items: Sequence[Element], pair: str = "()") -> Element:
    """Brackets grow only round something tall: stretched round `x²` they look bloated."""
    is_tall = any(part.tag in _TALL or part.text == "∫" for item in items for part in item.iter())
    opening, closing = operator(pair[0], form="prefix"), operator(pair[1], form="postfix")
    if not is_tall:
        opening.set("stretchy", "false")
        closing.set("stretchy", "false")
    return node("mrow", opening, row(items), closing)


def separated(parts: Sequence[Sequence[Element]]) -> list[Element]:
    return [item for part in parts for item in (operator(","), row(part))][1:]


def with_script(base: Element, *, above: Element) -> Element:
    """A superscript, stacked over the subscript of a name if there is one."""
    if base.tag == "msub":
        stacked = node("msubsup", *base, above)
        stacked.attrib.update(base.attrib)
        return stacked
    return node("msup", base, above)


def times(before: Element, after: Element) -> Element:
    """Factors stand side by side, unless that would read as one number or a mixed fraction."""
    opening = next(part for part in after.iter() if part.text or part.tag == "msqrt")
    is_mixed = before.tag == "mn" or not "".join(after.itertext()).strip("0123456789")
    if opening.tag == "mn" and (after.tag != "mfrac" or is_mixed):
        return operator("⋅", space="0.17em")
    words = [part for factor in (before, after) for part in factor.iter("mi")]
    is_tight = all(factor.tag in _LETTERS for factor in (before, after)) and opening.tag == "mi"
    is_tight = is_tight and all(len(word.text or "") == 1 for word in words)
    return operator(TIMES, space="0" if is_tight else "0.08em")


def decimal(text: str) -> list[Element]:
    """An unsigned decimal with its digits kept; `2.5e-9` is written with a power of ten."""
    digits, _, exponent = text.lower().partition("e")
    if not exponent:
        return [leaf("mn", digits)]
    power = leaf("mn", str(int(exponent)).replace("-", MINUS))
    return [leaf("mn", digits), operator("×"), node("msup", leaf("mn", "10"), power)]


def name(text: str, index: Element | None = None) -> Element:
    """A symbol's name, by the same conventions as in LaTeX: `b_star`, `c_bar`, `Delta_t`."""
    spelling = spell(text)
    base = _word(spelling.base)
    if spelling.accent:
        base = node("mover", base, operator(_ACCENTS[spelling.accent]))
        base.set("accent", "true")
    below = [_word(part) for part in spelling.subscripts] + ([] if index is None else [index])
    if below:
        base = node("msub", base, row(separated([[part] for part in below])))
    above = [_word(spelling.superscript)] if spelling.superscript else []
    above += [operator("′", space="0")] * spelling.prime + [upright("∗")] * spelling.star
    if above:
        base = with_script(base, above=row(above))
    whole = node("mrow", upright("Δ"), base) if spelling.delta else base
    whole.set("data-name", text)  # so that a page can say what it means
    return whole


def _word(text: str) -> Element:
    if text.isdigit():
        return leaf("mn", text)
    return upright(text) if "Α" <= text <= "Ω" else leaf("mi", text)
