"""reStructuredText, with Sphinx's options. No directive is run: each is only looked into."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, ClassVar

from docutils import nodes
from docutils.frontend import get_default_settings
from docutils.parsers.rst import Directive, Parser, directives
from docutils.parsers.rst.states import Inliner
from docutils.utils import new_document

from ...errors import InputError
from .blocks import Block, Passage, Source
from .delimiters import scan
from .macros import Macros

_OURS = "wearproof-any"
_DIRECTIVE = re.compile(r"(?<!\S)\.\.[ \t]+(?:\|[^|\n]+\|\s+)?([\w:.+-]+?) ?::(?!\S)")
_CODE = re.compile(r"code|literal|highlight|doctest|test|plot|ipython|jupyter|raw|include|toctree")
_OPTION = re.compile(r"^\s*:([\w-]+):(.*)$", re.MULTILINE)
_ROLE = re.compile(r":math:`([^`]+)`|`([^`]+)`:math:")


class _AnyDirective(Directive):
    """Stands in for every directive, whose name is the first word of its content."""

    has_content: ClassVar[bool] = True

    def run(self) -> list[nodes.Node]:
        name, _, rest = self.content[0].partition(" ")
        if name == "math":
            text = "\n".join([rest, *self.content[1:]])
            return [nodes.math_block(text, first=self.lineno - 1)]
        inside = nodes.container()
        if not _CODE.search(name):
            self.content[0] = rest
            self.state.nested_parse(self.content, self.content_offset, inside)
        return [inside]


class _Unparsed(Inliner):
    """Inline markup is not needed, and its unclosed marks take quadratic time."""

    def parse(self, text: str, *_: Any, **__: Any) -> tuple[list[nodes.Node], list[Any]]:
        return [nodes.Text(text)], []

    def init_customizations(self, settings: Any) -> None:
        pass


def read(source: Source) -> list[Block]:
    passage = source.passage()
    directives.register_directive(_OURS, _AnyDirective)
    settings = get_default_settings(Parser)
    settings.report_level = settings.halt_level = 5
    settings.file_insertion_enabled = settings.raw_enabled = False
    settings.line_length_limit = len(passage.text) + 100
    tree = new_document(source.name, settings)
    text = re.sub("[\v\f\x1c-\x1e\x85\u2028\u2029]", " ", passage.text)  # docutils' line ends
    try:
        Parser(inliner=_Unparsed()).parse(_DIRECTIVE.sub(rf".. {_OURS}:: \1", text), tree)
        return list(_blocks(tree, passage, Macros(), 0))
    except RecursionError:
        raise InputError(f"{source.name}: the text is nested too deeply") from None


def _blocks(node: nodes.Element, whole: Passage, macros: Macros, level: int) -> Iterator[Block]:
    if isinstance(node, nodes.math_block):
        yield from _displays(whole.lines(node["first"], node.rawsource), macros)
    elif isinstance(node, nodes.title):
        yield Block("heading", whole.lines((node.line or 2) - 2, node.astext()), level)
    elif isinstance(node, nodes.paragraph | nodes.term | nodes.line):
        # A formula set off by no blank line is part of a paragraph to docutils.
        text, *formulas = node.rawsource.split(f".. {_OURS}:: math")
        line = (node.line or 1) - 1
        marked = _ROLE.sub(lambda role: rf"\({role[1] or role[2]} \)", text)
        yield from scan(macros.expand(whole.lines(line, f"{marked}\n\n")))
        for formula in formulas:
            line, text = line + text.count("\n"), formula
            yield from _displays(whole.lines(line, formula), macros)
    elif not isinstance(node, nodes.system_message | nodes.FixedTextElement):
        for child in node.children:
            if isinstance(child, nodes.Element):
                yield from _blocks(child, whole, macros, level + isinstance(node, nodes.section))


def _displays(passage: Passage, macros: Macros) -> Iterator[Block]:
    """A blank line parts two formulas, unless it lies within an environment."""
    options = {name: value.strip() for name, value in _OPTION.findall(passage.text)}
    passage = macros.expand(passage.blanked(_OPTION).blanked(re.compile(r"(?<![\\0-9])%.*")))
    pieces = [passage.text] if r"\begin" in passage.text else re.split(r"(?<=\n\n)", passage.text)
    line = 0
    for piece in pieces:
        if piece.strip():
            label = options.pop("label", "") or options.pop("name", "")
            yield Block("display", passage.lines(line, piece), label=label)
        line += piece.count("\n")
