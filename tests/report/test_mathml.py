"""A typeset formula means what was checked."""

import re
from functools import reduce
from random import Random
from xml.etree.ElementTree import fromstring

import pytest

from wearproof.derivations.formula.claim import Scope
from wearproof.derivations.formula.expression import INFINITY, PI, Expr, apply, symbol
from wearproof.derivations.formula.names import spell
from wearproof.derivations.formula.operations import FUNCTIONS
from wearproof.derivations.formula.read.plain import parse_chain, parse_expression, parse_scope
from wearproof.derivations.formula.write.plain import to_plain
from wearproof.report.typeset.formulas import compared, display, inline
from wearproof.report.typeset.numbers import decimal_text, figure, span
from wearproof.report.typeset.prose import passage, prose, unit

LOOKS = {"a": "a", "b": "b", "t": "t", "k": "k", "u": "u", "σ_a": "sigma_a", "b^∗": "b_star"}
LOOKS |= {"Δt": "Delta_t", "c¯": "c_bar", "a_ϵ^∗": "a_star_epsilon", "η_dop": "eta_dop"}
SCOPE = parse_scope(
    {name: "real" for name in LOOKS.values() if name != "u"}
    | {"u(a, t)": "real", "z(k)": "real", "Delta_z(k)": "real"}
)

LEAVES = [symbol(name) for name in LOOKS.values() if name != "u"] + [PI, INFINITY]
LEAVES += [Expr("number", name=text) for text in ("1", "2", "0.50", "2.5e-9")]


def random_formula(random, depth):
    if depth == 0 or random.random() < 0.15:
        return random.choice(LEAVES)
    a, b, c = (random_formula(random, depth - 1) for _ in range(3))
    x = symbol(random.choice(["t", "k", "sigma_a"]))
    function = random.choice(list(FUNCTIONS))
    return random.choice(
        [
            *(a + b, a - b, a * b, b * c, a / b, a**b, -a),
            apply(function, *(a, b, c)[: len(FUNCTIONS[function].domain)]),
            apply(random.choice(["exp", "sqrt", "abs"]), a),
            apply("diff", a, x),
            apply(random.choice(["integral", "sum", "product"]), a, x, b, c),
            random.choice(
                [apply("at", a, x, b), Expr("call", (a, b), "u"), Expr("call", (a,), "z")]
            ),
            Expr("limit", (a, x, b), random.choice(["", "left", "right"])),
        ]
    )


def factors(expr):
    return [*factors(expr.args[0]), *factors(expr.args[1])] if expr.op == "mul" else [expr]


def meaning(expr):
    """Only what notation cannot show is levelled: (ab)c and a(bc), or (−a)b and −(ab)."""
    if expr.op == "number" and "e" in expr.name:
        digits, power = expr.name.split("e")
        return Expr("number", name=digits) * apply("pow", 10, int(power))
    expr = expr.with_args(*map(meaning, expr.args))
    if expr.op == "limit" and expr.name == "integer":
        return Expr("limit", expr.args)
    if expr.op in ("mul", "div") and expr.args[0].op == "neg":
        return -meaning(expr.with_args(expr.args[0].args[0], expr.args[1]))
    return reduce(Expr.__mul__, factors(expr))


@pytest.mark.parametrize("typeset", [display, inline])
def test_random_formulas_read_back(read_back, typeset):
    random = Random(0)
    for _ in range(700):
        formula = random_formula(random, 3)
        (read,) = read_back(typeset(formula, SCOPE), LOOKS, {"z": "z"})
        assert to_plain(meaning(read)) == to_plain(meaning(formula))


def look(name):
    parts = spell(name)
    above = parts.superscript + "′" * parts.prime + "∗" * parts.star
    text = "Δ" * parts.delta + parts.base + {"bar": "¯", "hat": "ˆ", "": ""}[parts.accent]
    return (
        text
        + ("_" + ",".join(parts.subscripts)) * bool(parts.subscripts)
        + f"^{above}" * bool(above)
    )


def test_every_claim_of_the_report_reads_back(read_back, theory, papers_audit):
    claims = [step.claim for step in theory.steps.values()]
    for paper in papers_audit.papers:
        claims += [each.entry.claim for each in paper.audit.claims if each.entry.claim.links]
        claims += [each.mended.claim for each in paper.audit.claims if each.mended]
    assert len(claims) > 300
    for claim in claims:
        sides = [claim.links[0].left, *(link.right for link in claim.links)]
        nodes = [node for side in sides for node in side.walk() if node.op in ("symbol", "call")]
        names = {look(node.name): node.name for node in nodes}
        assert len(names) == len({node.name for node in nodes}), "two names look alike"
        read = read_back(display(claim.links, claim.scope), names, names)
        assert list(map(meaning, read[::2])) == list(map(meaning, sides))
        assert read[1::2] == [link.op for link in claim.links]


def visible(html):
    return re.sub(r"<[^>]*>|[\u2061\u2062]", "", str(html))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("(a*b) + (t)", "ab+t"),
        ("a - (b + t)", "a−(b+t)"),
        ("a*(-b)", "a(−b)"),
        ("(-a)^2", "(−a)2"),
        ("a/(2*t)", "a/(2t)"),
        ("a/2*t", "(a/2)t"),
        ("2*3*a", "2⋅3a"),
        ("Delta_t^2", "(Δt)2"),
        ("Delta_z(k)^2", "(Δzk)2"),
        ("Phi(Phi_inv(a))", "Φ(Φ−1(a))"),
    ],
)
def test_brackets_stand_only_where_needed(source, expected):
    assert visible(inline(parse_expression(source, SCOPE), SCOPE)) == expected


def test_the_reader_notices_a_lost_bracket(read_back):
    formula = parse_expression("a*(b + t)", SCOPE)
    damaged = re.sub(r"<mo[^>]*>[()]</mo>", "", str(display(formula)))
    assert read_back(damaged, LOOKS, {}) == [parse_expression("a*b + t", SCOPE)]


@pytest.mark.parametrize(
    ("old", "new", "lost", "gained"),
    [
        ("t = a/(b - k*sigma_a)", "t = a/(b + k*sigma_a)", "−", "+"),
        ("t = a*k + sigma_a", "t = a*k + eta_dop", "σa", "ηdop"),
        ("t = a*b", "t = 2*a*b", "", "2"),
        ("t = sqrt(2*a)*b", "t = sqrt(2*a*b)", "b", "b"),
        ("t < a", "t <= a", "<", "≤"),
    ],
)
def test_only_the_difference_is_marked(old, new, lost, gained):
    pair = compared(parse_chain(old, SCOPE), parse_chain(new, SCOPE), SCOPE, SCOPE)
    marked = [fromstring(html).findall(".//*[@class='changed']") for html in pair]
    texts = ["".join("".join(each.itertext()) for each in side) for side in marked]
    assert lost in texts[0] and gained in texts[1]
    assert "sqrt" in old or texts == [lost, gained]


def test_prose_typesets_formulas_and_escapes_the_rest():
    html = prose("<b>Let</b> `g(x, y) < x_1`, see `wearproof life` & η_dop.", Scope())
    assert visible(html) == "&lt;b&gt;Let&lt;/b&gt; g(x,y)&lt;x1, see wearproof life &amp; ηdop."
    assert html.count("<code>") == 1 and "<sub>dop</sub>" in html


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (62.99999, "63"),
        (-0.000065, "−6.5 × 10⁻⁵"),
        (123456.7, "123457"),
        (9999.6, "10000"),
        (1 / 3, "0.3333"),
        (float("inf"), "∞"),
        (None, "–"),
    ],
)
def test_numbers(value, expected):
    assert figure(value) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("wear^2/time", "wear[2]/time"),
        ("kg*m^(-1/2)", "kg·m[−1/2]"),
        ("wear^(1 - (m/2))/time^alpha", "wear[1−m/2]/time[α]"),
        ("<i>", "&lt;i&gt;"),
    ],
)
def test_a_units_power_is_raised(text, expected):
    assert visible(str(unit(text)).replace("<sup>", "[").replace("</sup>", "]")) == expected


@pytest.mark.parametrize(
    ("text", "expected", "is_displayed"),
    [
        ("`F` = [`a*z`] from `z_d` to ∞ − `1`", "F = [az]zd∞ − 1", True),
        ("`c` ∫ `exp(y)` d`y`", "c∫ey dy", True),
        ("`f(t)` is called a density.", "f(t) is called a density.", False),
    ],
)
def test_a_quoted_line_is_displayed_unless_it_is_a_sentence(text, expected, is_displayed):
    assert visible(passage(text)).replace("\N{NO-BREAK SPACE}", " ") == expected
    assert ('class="formula"' in passage(text)) == is_displayed


def test_a_range_shows_its_width():
    assert [span(49.335, 49.345), span(1249, 1382.4)] == ["49.335 to 49.345", "1249 to 1382"]


def test_a_witness_keeps_its_digits():
    assert decimal_text("-1.000000000000000000001e-40") == "−1.000000000000000000001 × 10⁻⁴⁰"
    assert [decimal_text(word) for word in ("undefined", "-oo")] == ["undefined", "−∞"]
