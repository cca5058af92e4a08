"""The tables of docs/findings.md are those of the audit. A failure shows the right table."""

import re

import pytest

from wearproof.derivations.audit.findings import amount
from wearproof.derivations.audit.records import Kind
from wearproof.derivations.checker.outcome import Verdict

LETTERS = {"durability-2018": "D", "sights-2016": "S", "service-life": "L", "pumps": "P"}


def where(audit, keys):
    papers = {paper.id: paper.audit for paper in audit.papers}
    places = []
    for paper, _, id in (key.partition("/") for key in keys):
        label = papers[paper].claim(id).entry.equation
        places.append(f"{LETTERS[paper]}{label}" if label else f"{LETTERS[paper]} `{id}`")
    return ", ".join(dict.fromkeys(places)) or "–"


def ranged(figure):
    ends = " to ".join(amount(end, "") for end in (figure.low, figure.high))
    return f"{amount(figure.value, figure.unit)} ({ends})"


def counts(audit):
    for paper in audit.papers:
        tally = (paper.counts[verdict] for verdict in Verdict)
        yield LETTERS[paper.id], f"`{paper.id}`", len(paper.labels), *tally


def errors(audit, kind=Kind.ERROR):
    for each in audit.findings:
        if each.kind == kind:
            side = each.direction if each.size else "–"
            yield each.title, where(audit, each.claims), each.size or "–", side


def limits(audit):
    return errors(audit, Kind.LIMIT)


def lesser_faults(audit):
    for each in audit.findings:
        if each.kind not in (Kind.ERROR, Kind.LIMIT):
            yield each.title, where(audit, each.claims), each.kind


def versions(audit):
    claims = [each for each in audit.papers[0].audit.claims if each.verdict == Verdict.REFUTED]
    for version in sorted({claim.entry.version for claim in claims} - {""}):
        keys = [f"durability-2018/{each.id}" for each in claims if each.entry.version == version]
        yield version, where(audit, keys)


def lives(audit):
    examples = {example.id: example for example in audit.examples}
    for run in audit.simulations:
        example = examples[run.example]
        figures = map(example.figure, ("risk", "passage-risk", "passage-life"))
        risk, real, life = (amount(each.value, each.unit) for each in figures)
        paths = f"{100 * run.crossed:.2f} ± {100 * run.crossed_error:.2f}%"
        printed = f"{example.inputs['life']} months"
        yield example.title, printed, ranged(example.figure("life")), risk, real, paths, life


def pump(audit):
    shown = re.compile("first-inspection|one-probability|alert-start|reading-.*")
    for example in audit.examples:
        for each in (each for each in example.comparisons if shown.fullmatch(each.id)):
            found = f"implies u = {ranged(each.implied)}" if each.implied else ranged(each.computed)
            printed = f"{each.printed} {each.unit}".rstrip()
            yield example.title, each.quantity, printed, found, each.agreement


TABLES = [counts, errors, limits, lesser_faults, versions, lives, pump]


def markdown(rows):
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


@pytest.fixture(scope="module")
def page(repository):
    return (repository / "docs" / "findings.md").read_text("utf-8")


@pytest.mark.parametrize("table", TABLES)
def test_a_table_is_the_computed_one(papers_audit, page, table):
    bodies = re.findall(r"^\|[-:|]+\n((?:\|.*\n)+)", page, re.MULTILINE)
    expected = markdown(table(papers_audit))
    assert bodies[TABLES.index(table)] == expected, f"the table should read:\n{expected}"


def test_the_answer_is_the_computed_one(papers_audit, page):
    text = " ".join(page.split())
    for sentence in (papers_audit.answer.headline, *papers_audit.answer.points):
        assert sentence in text
    run = papers_audit.simulations[0]
    assert f"{run.paths:,} paths of {run.steps} steps with seed {run.seed}" in text


def test_the_steps_that_the_page_cites_are_proved(theory, page):
    lessons = "|".join(lesson.id for lesson in theory.derivations)
    cited = re.findall(rf"`((?:{lessons})\.\w+)`", page)
    assert cited
    assert all(map(theory.is_proved, cited))
