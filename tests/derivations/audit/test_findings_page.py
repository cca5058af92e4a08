"""The tables of docs/findings.md are those of the audit. A failure shows the right table."""

import re

import pytest

from wearproof.derivations.audit.records import Kind, Origin
from wearproof.derivations.audit.wording import amount, plausible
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
    shown = Verdict.PROVED, Verdict.REFUTED, Verdict.DEFINITION, Verdict.ASSUMPTION
    for paper in audit.papers:
        printed, ours = map(paper.counts_of, Origin)
        tally = [*(printed[each] for each in shown), *(ours[each] for each in shown[:2])]
        assert sum(tally) == len(paper.audit.claims)
        yield LETTERS[paper.id], f"`{paper.id}`", len(paper.labels), *tally


def printed_in(audit, finding):
    links = {f"{p.id}/{id}": each for p in audit.papers for id, each in p.links.items()}
    return where(audit, [key for key in finding.claims if links[key].origin == Origin.PRINTED])


def sized(finding):
    return (f"{finding.size} {finding.extent}", finding.direction) if finding.size else "––"


def errors(audit):
    for each in audit.findings:
        if each.kind == Kind.ERROR:
            yield each.title, printed_in(audit, each), *sized(each)


def lesser_faults(audit):
    for each in audit.findings:
        if each.origin == Origin.PRINTED and not each.size:
            yield each.title, printed_in(audit, each), each.kind


def our_tests(audit):
    for each in audit.findings:
        if each.origin == Origin.OURS and each.kind != Kind.DEPENDS:
            yield each.title, where(audit, each.claims), each.kind, *sized(each)


def depending(audit):
    for each in audit.findings:
        if each.kind == Kind.DEPENDS:
            yield each.title, *sized(each)


def assumed(audit):
    for each in dict.fromkeys(each for finding in audit.findings for each in finding.assumed):
        if not each.why.endswith("their rounding."):  # the implied limits have their own table
            yield each.label[0].upper() + each.label[1:], plausible(each), each.why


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
            found = ranged(each.computed or each.implied)
            found = f"{each.implied.label}: {found}" if each.implied else found
            printed = f"{each.printed} {each.unit}".rstrip()
            yield example.title, each.quantity, printed, found, each.agreement


TABLES = [counts, errors, lesser_faults, versions, our_tests, depending, assumed, lives, pump]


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


def test_the_readme_quotes_computed_sizes_with_their_assumptions(repository, findings):
    text = " ".join((repository / "README.md").read_text("utf-8").split())
    first, estimation = findings["first-inspection"].effects[0], findings["estimation"].effects[0]
    risks = [each.mended for each in findings["first-passage"].effects if each.is_risk]
    low, high = estimation.overall.mended
    kinds = [each.kind for each in findings.values()]
    for quoted in (
        f"{kinds.count(Kind.ERROR)} printed errors",
        f"Another {kinds.count(Kind.DEPENDS)} findings",
        f"R = 0.99 and Table 1, it puts the first inspection under 5 h, where about "
        f"{round(first.mended, -2):,.0f} h",
        f"{min(risks):.1f}% to {max(risks):.1f}% at the limits that their lives imply",
        f'10 increments over 60 months, the battery\'s "1%" life carries a mean risk of '
        f"{estimation.mended:.1f}%",
        f"{low:.1f}% to {high:.0f}%",
    ):
        assert quoted in text
    assert all(each.printed < 5 for each in findings["first-inspection"].effects)


def test_the_steps_that_the_page_cites_are_proved(theory, page):
    lessons = "|".join(lesson.id for lesson in theory.derivations)
    cited = re.findall(rf"`((?:{lessons})\.\w+)`", page)
    assert cited
    assert all(map(theory.is_proved, cited))
