"""The audit files say what the papers print. This runs only where the texts lie beside us."""

import re
from dataclasses import replace

import pytest

from support.printed_text import (
    FIRST,
    SECOND,
    displays,
    is_same,
    shown,
    statements,
    unmatched,
    versions,
)
from wearproof.derivations.audit.findings import CATALOG
from wearproof.derivations.audit.library import PAPERS, document, origin, read_text
from wearproof.derivations.audit.records import Kind, Origin

# Printed claims that state no formula: lists of readings, events, a premise, a table and sentences.
IN_WORDS = {
    "durability-2018": {"33"},
    "sights-2016": {"36"},
    "service-life": {"31"},
    "pumps": {"events", "5.normal", "table", "times", "first-reading", "second-reading"},
}


def printed(paper):
    return [entry for entry in document(paper).entries if origin(entry) == Origin.PRINTED]


def read_in(entry, paper, texts):
    """The versions that a claim is said to stand in."""
    if entry.version:
        return {FIRST, SECOND} if entry.version == "English text" else {entry.version}
    slips = (each for each in printed(paper) if each.fault == Kind.SLIP)
    return texts.keys() - {each.version for each in slips if each.id.startswith(f"{entry.id}.")}


def numbers(text):
    return set(re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d)", ".", text)))


@pytest.mark.parametrize("paper", PAPERS)
def test_every_printed_label_has_a_printed_claim(shared, paper):
    labels = {label for text in versions(shared, paper).values() for label, _ in displays(text)}
    assert labels == {entry.equation for entry in printed(paper)} - {"29b"}


@pytest.mark.parametrize("paper", PAPERS)
def test_each_claim_that_is_shown_as_printed_matches_the_print(shared, paper):
    texts = versions(shared, paper)
    wrong = [
        (entry.id, version, statement)
        for entry in printed(paper)
        for version in read_in(entry, paper, texts)
        for statement in unmatched(entry, texts[version])
    ]
    assert wrong == []
    assert all(read_in(entry, paper, texts) for entry in printed(paper))
    assert {entry.id for entry in printed(paper) if not shown(entry)} == IN_WORDS[paper]


@pytest.mark.parametrize("paper", PAPERS)
def test_each_displayed_statement_is_a_claim(shared, paper):
    def is_claimed(label, statement):
        entries = (e for e in printed(paper) if not label or e.equation.removesuffix("b") == label)
        return any(is_same(ours, statement, e.claim.scope) for e in entries for ours in shown(e))

    left = [
        statement
        for text in versions(shared, paper).values()
        for label, formula in displays(text)
        for statement in statements(formula)
        if not is_claimed(label, statement)
    ]
    # A list of readings, the range of an index, and an equation between two probabilities.
    assert [each for each in left if not re.match(r"\[\(z_0|j ?= ?1, 2|P\\\{x", each)] == []


@pytest.mark.parametrize("paper", PAPERS)
def test_the_numbers_in_words_and_in_the_examples_are_printed(shared, paper):
    ours = [entry.printed for entry in document(paper).entries if not shown(entry)]
    for example in document(paper).extra["examples"].values():
        ours += [*example.get("table", []), *example.get("readings", {})]
        ours += [f"{float(each):g}" for each in example.get("readings", {}).values()]
        keys = ("table_limit", "text_limit", "first_inspection", "reliability", "quantile")
        ours += [example.get(key, "") for key in keys]
    for text in versions(shared, paper).values():
        assert numbers(" ".join(ours)) <= numbers(text)


@pytest.mark.parametrize(
    ("paper", "id", "field", "old", "new"),
    [
        ("pumps", "11", "text", "m_b - u_p*sigma_a", "m_b + u_p*sigma_b"),
        ("pumps", "8", "printed", "m_b*sigma_a - m_a", "m_b*sigma_a + m_a"),
        ("pumps", "pressure.alert", "text", "801.12", "801.21"),
        ("sights-2016", "26", "printed", "1/sqrt(u)", "sqrt(u)"),
        ("sights-2016", "21", "printed", "from `z_g`", "from `b`"),
        ("sights-2016", "third-substitution.differential", "text", "y/", "dy/"),
        ("sights-2016", "8.wear", "text", "1/2*", ""),
    ],
)
def test_a_slip_in_one_claim_is_noticed_whatever_else_its_label_has(
    shared, paper, id, field, old, new
):
    entry, text = document(paper).entry(id), versions(shared, paper)[""]
    assert unmatched(replace(entry, **{field: getattr(entry, field).replace(old, new)}), text)


@pytest.mark.parametrize("id", ["12.joint", "10.falling"])
def test_a_formula_of_ours_cannot_pass_for_printed(shared, id):
    entry = replace(document("pumps").entry(id), printed="")
    assert unmatched(entry, versions(shared, "pumps")[""])


def test_no_prose_is_copied(shared, repository):
    def phrases(text, length=8):
        words = re.findall(r"[^\W\d_]{2,}", re.sub(r"`[^`]*`|\$[^$]*\$", " ", text).lower())
        return {" ".join(words[i : i + length]) for i in range(len(words) - length + 1)}

    ours = [read_text(CATALOG), (repository / "docs" / "findings.md").read_text("utf-8")]
    ours += [text for p in PAPERS for e in document(p).entries for text in (e.note, e.printed)]
    theirs = (phrases(text) for paper in PAPERS for text in versions(shared, paper).values())
    assert set().union(*map(phrases, ours)) & set().union(*theirs) == set()
