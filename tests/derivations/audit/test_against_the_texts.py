"""The audit files say what the papers print. This runs only where the texts lie beside us."""

import re
from collections import Counter
from contextlib import suppress

import pytest

from wearproof.derivations.audit.findings import CATALOG
from wearproof.derivations.audit.library import PAPERS, document, read_text
from wearproof.derivations.errors import InputError
from wearproof.derivations.formula.read.latex import parse_latex
from wearproof.derivations.formula.read.plain import parse_chain

TEXTS = {paper: paper for paper in PAPERS} | {
    "durability-2018-second-transcription": "durability-2018"
}
# The papers' own notation, and ours.
NOTATION = {
    r"((?:f|\\phi)\((?:x|t|\\eta))/": r"\1,",
    r"f\(t\)_\{z_g\}": "f(t)",
    r"u_\{p_\{bp\}\}": "u_p",
    r"(\d),(\d)": r"\1.\2",
}


def displayed(shared, name):
    text = (shared / "papers" / f"{name}.md").read_text("utf-8")
    for formula, after in re.findall(r"\$\$(.+?)\$\$(\s*\(\d+\))?", text, re.DOTALL):
        label = re.search(r"(?:\(|\\tag\{)(\d+a?)[)}]\s*$", formula + after)
        for theirs, ours in NOTATION.items():
            formula = re.sub(theirs, ours, formula)
        yield label[1] if label else "", formula


def factors(formula, power=1):
    if formula.op == "neg":
        return [("-", 1), *factors(formula.args[0], power)]
    if formula.op in ("mul", "div"):
        left, right = formula.args
        return factors(left, power) + factors(right, power if formula.op == "mul" else -power)
    if formula.name == "1":
        return []
    return [((formula.op, formula.name, *map(shape, formula.args)), power)]


def shape(formula):
    """A formula as written, but for the order and the grouping of factors."""
    return frozenset(Counter(factors(formula)).items())


def members(links):
    return [shape(links[0].left), *((link.op, shape(link.right)) for link in links)]


def is_transcribed(formula, entries):
    """None if the formula is beyond the LaTeX grammar, as a list or a system of equations is."""
    found = None
    for entry in entries:
        scope, ours = entry.claim.scope, [entry.claim.links]
        for quoted in re.findall(r"`([^`]*=[^`]*)`", entry.printed):
            with suppress(InputError):
                ours.append(parse_chain(quoted, scope))
        with suppress(InputError):
            theirs = members(parse_latex(formula, scope))
            if found := any(links and members(links) == theirs for links in ours):
                break
    return found


@pytest.mark.parametrize("paper", PAPERS)
def test_every_printed_label_has_a_claim(shared, paper):
    ours = {entry.equation for entry in document(paper).entries}
    assert {label for label, _ in displayed(shared, paper)} == ours - {"29b"}


def test_the_claims_are_the_printed_formulas(shared, repository):
    outcomes = []
    for name, paper in TEXTS.items():
        for label, formula in displayed(shared, name):
            entries = [entry for entry in document(paper).entries if entry.equation == label]
            if paper == "service-life" and not label:  # its (5) is displayed in two parts
                entries.append(document(paper).entry("5.wear"))
            outcomes.append((paper, label, is_transcribed(formula, entries)))
    assert [each for each in outcomes if each[2] is False] == []
    assert {("pumps", label, True) for label in ("7", "8", "9", "11")} <= set(outcomes)
    assert sum(each[2] is True for each in outcomes) > 200
    page = " ".join((repository / "docs" / "findings.md").read_text("utf-8").split())
    assert f"over 200 of the {len(outcomes)} displayed formulas" in page


def test_a_slip_in_our_copy_would_be_noticed():
    entries = [document("pumps").entry("11")]
    assert is_transcribed(r"T_1 = \frac{\eta_{gr} - m_a - u_p\sigma_a}{m_b - u_p\sigma_a}", entries)
    mended = r"T_1 = \frac{\eta_{gr} - m_a - u_p\sigma_a}{m_b + u_p\sigma_b}"
    assert is_transcribed(mended, entries) is False


def test_no_prose_is_copied(shared, repository):
    def phrases(text, length=8):
        words = re.findall(r"[^\W\d_]{2,}", re.sub(r"`[^`]*`|\$[^$]*\$", " ", text).lower())
        return {" ".join(words[i : i + length]) for i in range(len(words) - length + 1)}

    ours = [read_text(CATALOG), (repository / "docs" / "findings.md").read_text("utf-8")]
    ours += [text for p in PAPERS for e in document(p).entries for text in (e.note, e.printed)]
    theirs = (phrases((shared / "papers" / f"{name}.md").read_text("utf-8")) for name in TEXTS)
    assert set().union(*map(phrases, ours)) & set().union(*theirs) == set()
