"""A reader of typeset formulas, and a browser."""

import re
import shutil
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest

from wearproof.derivations.formula import operations
from wearproof.derivations.formula.expression import INFINITY, PI, Expr, apply, symbol

TIMES = ("\N{INVISIBLE TIMES}", "⋅", "×")
RELATIONS = {"=": "=", "<": "<", ">": ">", "≤": "<=", "≥": ">=", "≠": "!="}
FUNCTIONS = {(each.shown, len(each.domain)): name for name, each in operations.FUNCTIONS.items()}

PRINTABLE_WIDTH = 672  # of A4 within the margins, in pixels
SETTLE = "async () => { for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame); }"


def text(element):
    return "".join(element.itertext())


def seen(elements):
    """Rows are invisible, so their grouping must not help the reader."""
    for element in elements:
        if element.tag in ("mrow", "math"):
            yield from seen(element)
        elif element.tag != "mspace":
            yield element


class Reader:
    """Reads MathML by a textbook's conventions, and shares no code with the typesetter.

    `names` maps what a name looks like to the name; `sequences` are those written with an index.
    """

    def __init__(self, elements, names, sequences):
        self.rest, self.names, self.sequences = list(seen(elements)), names, sequences

    def inner(self, *elements):
        return Reader(elements, self.names, self.sequences)

    def whole(self, *elements):
        reader = self.inner(*elements)
        found = reader.sum()
        assert not reader.rest
        return found

    def take(self, *signs):
        if self.rest and self.rest[0].text in signs:
            return self.rest.pop(0).text
        return None

    def chain(self):
        found = [self.sum()]
        while sign := self.take(*RELATIONS):
            found += [RELATIONS[sign], self.sum()]
        assert not self.rest
        return found

    def sum(self):
        total = -self.term() if self.take("−") else self.term()
        while sign := self.take("+", "−"):
            total = total + self.term() if sign == "+" else total - self.term()
        return total

    def term(self):
        product = self.factor()
        while self.take(*TIMES):
            product = product * self.factor()
        if self.take("/"):
            product = product / self.factor()
            assert not self.take("/", *TIMES), "a/bc and a/b/c can be read in two ways"
        return product

    def factor(self):
        if self.take("("):
            found = self.sum()
            assert self.take(")")
            return found
        if self.take("|"):
            found = self.sum()
            assert self.take("|")
            return apply("abs", found)
        for name, (opening, closing) in (("floor", "⌊⌋"), ("ceil", "⌈⌉")):
            if self.take(opening):
                found = self.sum()
                assert self.take(closing)
                return apply(name, found)
        first = self.rest.pop(0)
        if first.text == "Δ" and self.rest and self.rest[0].tag != "mo":
            return self.named(self.rest.pop(0), "Δ")
        if first.tag == "mn":
            digits = Expr("number", name=first.text.lstrip("−"))
            return -digits if first.text[0] == "−" else digits
        if first.tag == "msqrt":
            return apply("sqrt", self.whole(*first))
        if first.tag == "mfrac":
            return self.fraction(first)
        if first.tag in ("munder", "munderover") or (len(first) and first[0].text == "∫"):
            return self.operator(first)
        if first.tag == "msub" and text(first[0])[0] == "[":
            variable, _, point = self.inner(first[1]).chain()
            return apply("at", self.whole(*list(first[0])[1:-1]), variable, point)
        return self.named(first)

    def look(self, element):
        if element.tag in ("msub", "msup", "msubsup"):
            signs = {"msub": "_", "msup": "^", "msubsup": "_^"}[element.tag]
            scripts = (sign + text(part) for sign, part in zip(signs, element[1:], strict=True))
            return self.look(element[0]) + "".join(scripts)
        return text(element)

    def named(self, element, prefix=""):
        look = prefix + self.look(element)
        if self.take("\N{FUNCTION APPLICATION}"):
            assert self.take("(")
            arguments = [self.sum()]
            while self.take(","):
                arguments.append(self.sum())
            assert self.take(")")
            if look in self.names:
                return Expr("call", tuple(arguments), self.names[look])
            return apply(FUNCTIONS.get((look, len(arguments)), look), *arguments)
        if look in self.names:
            return symbol(self.names[look])
        if look in ("π", "∞"):
            return PI if look == "π" else INFINITY
        if element.tag == "msub":
            return Expr(
                "call", (self.whole(element[1]),), self.sequences[prefix + text(element[0])]
            )
        assert not prefix, "Δt² can be read in two ways"
        if element[0].text == "e" and element[0].get("mathvariant") == "normal":
            return apply("exp", self.whole(element[1]))
        base = element[0]
        if element.tag == "msubsup":
            base = base.makeelement("msub", {})
            base.extend(element[:2])
        reader = self.inner(base)
        assert reader.rest[0].text != "Δ" and base.tag not in ("mfrac", "msup", "msubsup")
        found = reader.factor()
        assert not reader.rest, "an exponent applies only to what stands just before it"
        return found ** self.whole(element[-1])

    def fraction(self, element):
        above, below = (self.inner(part) for part in element)
        letter = above.rest[0][0] if above.rest[0].tag == "msup" else above.rest[0]
        if letter.text not in ("d", "∂") or letter.get("mathvariant") != "normal":
            return self.whole(element[0]) / self.whole(element[1])
        order = above.rest.pop(0)
        found = self.whole(*above.rest) if above.rest else self.term()
        variables = []
        while below.take("d", "∂"):
            variable, times = below.factor(), 1
            if variable.op == "pow":
                variable, times = variable.args[0], int(variable.args[1].name)
            variables += [variable] * times
        assert len(variables) == (int(order[1].text) if len(order) else 1)
        for variable in reversed(variables):
            found = apply("diff", found, variable)
        return found

    def operator(self, element):
        sign, body = element[0].text, self.term()
        if sign == "∫":
            assert self.take("d")
            return apply("integral", body, self.factor(), *map(self.whole, element[1:]))
        below = self.inner(element[1])
        variable, arrow = below.factor(), below.take("=", "→", "↓", "↑")
        if below.rest[-1].tag == "msup" and below.rest[-1][1].text in ("+", "−"):
            below.rest[-1], raised = below.rest[-1]
            arrow = "↓" if raised.text == "+" else "↑"
        start = below.sum()
        if sign == "lim":
            side = {"→": "", "↓": "right", "↑": "left"}[arrow]
            return Expr("limit", (body, variable, start), side)
        kind = {"∑": "sum", "∏": "product"}[sign]
        return apply(kind, body, variable, start, self.whole(element[2]))


@pytest.fixture(scope="session")
def read_back():
    """HTML as [side, relation, side, ...]."""

    def read(html, names, sequences):
        pieces = re.findall(r"<math.*?</math>", str(html), re.DOTALL)
        return Reader(map(fromstring, pieces), names, sequences).chain()

    return read


@pytest.fixture(scope="session")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("chromium is not on PATH")
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with api.sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        yield started
        started.close()


@pytest.fixture(scope="session")
def report(site):
    return site / "report"


@pytest.fixture
def page(browser):
    """A tab that fails its test on a console error, a missing file or a network request."""
    context = browser.new_context(viewport={"width": 1280, "height": 800}, offline=True)
    context.add_init_script(path=Path(__file__).with_name("inspect.js"))
    tab, faults = context.new_page(), []
    tab.set_default_timeout(60_000)
    tab.on("console", lambda line: line.type in ("error", "warning") and faults.append(line.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("requestfailed", lambda r: "ABORTED" in r.failure or faults.append(f"no {r.url}"))
    tab.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    yield tab
    context.close()
    assert not faults


@pytest.fixture
def visit(page):
    """Open a file, with its fonts loaded."""

    def go(path, fragment=""):
        page.goto(path.as_uri() + fragment)
        page.evaluate("document.fonts.ready.then(() => null)")
        return page

    return go


@pytest.fixture
def faults_of(visit):
    """All that is wrong with a page, unfolded: on a desk, on a phone, and on paper."""

    def find(path):
        page = visit(path)
        page.evaluate("document.querySelectorAll('details').forEach((each) => each.open = true)")
        faults = page.evaluate("inspect.untypeset()")
        for width in (1280, 340):
            page.set_viewport_size({"width": width, "height": 800})
            page.evaluate(SETTLE)
            faults += [f"at {width}: {each}" for each in page.evaluate("inspect.overflow()")]
        page.set_viewport_size({"width": PRINTABLE_WIDTH, "height": 800})
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        faults += [f"cropped: {each}" for each in page.evaluate("inspect.cropped()")]
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 1280, "height": 800})
        return faults

    return find
