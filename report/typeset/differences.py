"""Mark where two typeset formulas differ."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby
from xml.etree.ElementTree import Element

from wearproof.derivations.formula.write.elements import APPLY, TIMES, node

# Below this likeness a formula was replaced, not edited, and scattered marks would mislead.
_LEAST_LIKENESS = 0.5


def mark_differences(old: Sequence[Element], new: Sequence[Element]) -> None:
    """Give the class `changed` to what each of two runs of `math` has and the other lacks."""
    tokens = [[token for element in side for token in _tokens(element)] for side in (old, new)]
    texts = [[text for text, _ in side] for side in tokens]
    matcher = SequenceMatcher(None, texts[0], texts[1], autojunk=False)
    shared = sum(block.size for block in matcher.get_matching_blocks())
    changed = {element for side in tokens for _, element in side}
    if shared >= _LEAST_LIKENESS * min(map(len, texts)):
        changed = {
            element
            for action, a, b, c, d in matcher.get_opcodes()
            if action != "equal"
            for _, element in tokens[0][a:b] + tokens[1][c:d]
        }
    for math in (*old, *new):
        _mark(math, changed)


def _mark(parent: Element, changed: set[Element]) -> None:
    """Neighbours that all changed get one mark, round the largest part that they make up."""

    def is_new(element: Element) -> bool:
        return element in changed or all(part in changed for _, part in _tokens(element))

    is_row = parent.tag in ("math", "mrow", "msqrt")
    children: list[Element] = []
    for new, group in groupby(list(parent), key=is_new):
        run = list(group)
        visible = [element for element in run if any(_tokens(element))]
        # A bracket in a row of its own would no longer grow with what it encloses.
        if new and is_row and len(visible) > 1 and not any(map(_is_bracket, visible)):
            run = visible = [node("mrow", *run)]
        for element in visible:
            if new:
                element.set("class", "changed")
            else:
                _mark(element, changed)
        children += run
    parent[:] = children


def _is_bracket(element: Element) -> bool:
    return element.text in tuple("()[]|")


def _tokens(element: Element) -> Iterator[tuple[str, Element]]:
    """What a reader sees, in order. A root's or a fraction's extent counts, as brackets do."""
    if element.tag == "msub" and all(len(part) == 0 for part in element):
        yield "_".join(element.itertext()), element
    elif element.text:
        if element.text not in (APPLY, TIMES, "⋅"):
            yield element.text, element
    elif element.tag in ("msqrt", "mfrac"):
        for child in element if element.tag == "mfrac" else [element]:
            yield f"<{element.tag}>", element
            for part in [child] if element.tag == "mfrac" else child:
                yield from _tokens(part)
        yield f"</{element.tag}>", element
    else:
        for child in element:
            yield from _tokens(child)
