"""Findings follow from the verdicts and the examples, and change when those do."""

import re
import tomllib
from dataclasses import replace

import pytest

from wearproof.derivations.audit.findings import CATALOG
from wearproof.derivations.audit.library import document, read_text
from wearproof.derivations.audit.papers import audit_papers
from wearproof.derivations.audit.records import Direction, Kind, Origin
from wearproof.derivations.checker.outcome import Outcome, Verdict
from wearproof.derivations.documents.audit import audit
from wearproof.derivations.documents.audit_file import loads

PRINTED_11 = 'says = "T_1 = (eta_gr - m_a - u_p*sigma_a)/(m_b - u_p*sigma_a)"'
MENDED_11 = 'mended.says = "T_1 = (eta_gr - m_a - u_p*sigma_a)/(m_b + u_p*sigma_b)"'


@pytest.fixture
def audit_edited(papers_audit, theory):
    """The whole audit, after an edit to the pump paper's file."""

    def run(old, new):
        text = read_text(document("pumps").path)
        assert old in text
        pumps = audit(loads(text.replace(old, new, 1)), suggest=False)
        return audit_papers(theory, [*(paper.audit for paper in papers_audit.papers[:-1]), pumps])

    return run


def test_errors_come_first_and_the_unsafe_before_the_safe(papers_audit):
    order = [
        (list(Kind).index(each.kind), list(Direction).index(each.direction))
        for each in papers_audit.findings
    ]
    assert order == sorted(order)
    assert papers_audit.findings[0].id == "alert-curves"


def test_the_kind_fits_the_effect(findings):
    for finding in findings.values():
        if finding.kind != Kind.LIMIT:
            assert bool(finding.size) == (finding.kind in (Kind.ERROR, Kind.DEPENDS)), finding.id


def test_every_entry_of_the_catalog_is_borne_out(findings):
    assert findings.keys() == tomllib.loads(read_text(CATALOG)).keys()


def test_the_catalog_holds_only_numbers_that_the_papers_print():
    printed = set(re.findall(r"\d[\d.]*\d", read_text("papers/pumps.toml"))) | {"0.98", "2.32"}
    for id, words in tomllib.loads(read_text(CATALOG)).items():
        text = " ".join(words[key] for key in ("title", "explanation", "instead"))
        prose = re.sub(r"\{.*?\}|`.*?`|\(\d+\)|201[68]", "", text)
        assert set(re.findall(r"\d[\d.]*\d", prose)) <= printed, id


def test_an_explanation_is_filled_with_computed_numbers(findings):
    assert "give 727 h and 318 h" in findings["readings"].explanation
    assert not any("{" in finding.explanation for finding in findings.values())


@pytest.mark.parametrize(
    ("finding", "reaches", "stops_at"),
    [
        ("first-inspection", "pumps/12", "pumps/earliest"),
        ("share-at-start", None, "pumps/3"),
        ("crossing-density", None, "pumps/8"),
        ("stray-minus", None, "sights-2016/20"),
        ("lost-sign", None, "service-life/23"),
        ("first-passage", "sights-2016/43.beta", None),
        ("averaged", "durability-2018/39", None),
    ],
)
def test_how_far_a_fault_reaches(findings, finding, reaches, stops_at):
    found = findings[finding]
    assert reaches is None or reaches in found.reaches
    assert stops_at in found.stops_at if stops_at else not found.stops_at


def test_a_misprint_or_a_restored_sign_reaches_no_result(findings):
    results = {"durability-2018/39", "sights-2016/43.beta", "service-life/38", "pumps/8"}
    for finding in findings.values():
        if finding.kind in (Kind.MISPRINT, Kind.SLIP) or finding.id == "lost-sign":
            assert results.isdisjoint(finding.reaches), finding.id


def test_a_wrong_mend_fails_the_audit(audit_edited):
    found = audit_edited(MENDED_11, MENDED_11.replace("+ u_p*sigma_b", "+ u_p*sigma_a"))
    assert found.failures[0] == "pumps/11 is refuted, but has no mended form that is proved"
    assert "pumps/11 is upheld or mended in mismatched units" in found.failures[1]
    assert found.answer.headline.startswith("No answer")


def test_a_claim_that_holds_leaves_its_finding(audit_edited):
    found = audit_edited(
        PRINTED_11, 'says = "T_1*(m_b + u_p*sigma_b) = eta_gr - m_a - u_p*sigma_a"'
    )
    (finding,) = (each for each in found.findings if each.id == "first-inspection")
    assert (finding.claims, finding.origin) == (("pumps/11.falling",), Origin.OURS)
    assert found.failures == (
        "the finding first-inspection is called an error, but nothing printed is wrong",
    )


def test_a_claim_may_not_call_an_error_what_can_vanish(audit_edited):
    found = audit_edited(f'fault = "{Kind.DEPENDS}"', f'fault = "{Kind.ERROR}"')
    assert found.failures == (f"pumps/12.joint is marked '{Kind.ERROR}', but is '{Kind.DEPENDS}'",)


def test_the_errors_are_printed_and_cannot_vanish(findings):
    errors = {id: each for id, each in findings.items() if each.kind == Kind.ERROR}
    assert errors.keys() == {"first-inspection", "alert-curves", "times"}
    assert all(e.origin == Origin.PRINTED and e.vanishes_at is None for e in errors.values())


def test_a_new_fault_is_not_passed_over(audit_edited):
    found = audit_edited("*sigma_b + m_b*sigma_a)*tau", "*sigma_b - m_b*sigma_a)*tau")
    assert "pumps/9 is refuted, but belongs to no finding" in found.failures


def test_a_formula_must_equal_the_derived_result(audit_edited):
    found = audit_edited('"Delta_eta = tolerance.margin(', '"-Delta_eta = tolerance.margin(')
    assert found.failures == ("pumps/9 is not proved equal to the derived tolerance.margin",)


def test_an_undecided_claim_or_an_unproved_step_fails_the_audit(papers_audit, theory):
    doubt = Outcome(Verdict.UNDECIDED, "out of time")
    first, *others = (paper.audit for paper in papers_audit.papers)
    claims = tuple(replace(c, outcome=doubt) if c.id == "16" else c for c in first.claims)
    doubtful = replace(theory, outcomes={**theory.outcomes, "walk.pure_shift": doubt})
    assert audit_papers(doubtful, [replace(first, claims=claims), *others]).failures == (
        "durability-2018/16 is undecided: out of time",
        "the finding walk-spread cites walk.pure_shift, which is not proved",
    )
