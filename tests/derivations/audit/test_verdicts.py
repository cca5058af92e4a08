"""Every label of the four papers has a computed verdict, and every refutation is useful."""

import math
from fractions import Fraction

import pytest
from scipy.stats import norm

from wearproof.derivations.audit.calculator import holds
from wearproof.derivations.audit.library import origin
from wearproof.derivations.audit.records import Kind, Origin
from wearproof.derivations.checker.outcome import Verdict
from wearproof.derivations.formula.expression import rational_value

LABELS = {
    "durability-2018": [*range(1, 42), "29b"],
    "sights-2016": range(1, 44),
    "service-life": range(1, 39),
    "pumps": [*range(1, 13), "5a"],
}


def point(claim):
    return {name: rational_value(value) for name, value in claim.outcome.witness.point.items()}


def sides(claim):
    return float(Fraction(claim.outcome.witness.left)), float(Fraction(claim.outcome.witness.right))


def test_the_audit_has_no_failure_of_its_own(papers_audit):
    assert papers_audit.failures == ()


def test_all_136_labels_are_there(papers_audit):
    found = {paper.id: sorted(paper.labels) for paper in papers_audit.papers}
    assert found == {paper: sorted(map(str, labels)) for paper, labels in LABELS.items()}
    assert sum(map(len, found.values())) == 136


def test_a_claim_is_refuted_if_its_file_names_a_fault_and_otherwise_proved(claims):
    for key, claim in claims.items():
        expected = Verdict.REFUTED if claim.entry.fault else Verdict.PROVED
        assert claim.verdict == (expected if claim.entry.kind == "claim" else claim.entry.kind), key


def test_a_refutation_has_both_sides_a_proved_mend_and_the_kind_of_its_finding(claims, findings):
    for key, claim in claims.items():
        if claim.verdict == Verdict.REFUTED:
            assert claim.outcome.witness.left != claim.outcome.witness.right, key
            assert claim.mended.outcome.verdict == Verdict.PROVED, key
            finding = findings[claim.entry.extra["finding"]]
            assert key in finding.claims
            assert Kind(claim.entry.fault) == finding.kind, key


def test_the_witness_lies_outside_an_omitted_condition(claims):
    tried = 0
    for key, claim in claims.items():
        if claim.mended and claim.mended.claim.given != claim.entry.claim.given:
            mended = claim.mended.claim
            conditions = map(mended.scope.expand_relation, mended.given)
            assert not all(holds(each, point(claim)) for each in conditions), key
            tried += 1
    assert tried >= 3


def test_no_claim_is_refuted_outside_its_papers_premises(claims):
    """Wear starts at zero and grows at every step, and the pump's parameter rises."""
    for key, claim in claims.items():
        if claim.verdict == Verdict.REFUTED:
            at = point(claim)
            assert not at.keys() & {"z_0", "t_0"} and at.get("b", 1) > 0, key
            if origin(claim.entry) == Origin.PRINTED:
                assert "P" not in at and at.get("m_b", 1) > 0, key
                levels = [at[name] for name in ("m_a", "eta_dop", "eta_gr") if name in at]
                assert levels == sorted(levels), key
    assert claims["sights-2016/35.root"].verdict == Verdict.PROVED  # it has γ* on the positive side


def test_our_tests_are_counted_apart(papers_audit, claims):
    ours = {key for key, claim in claims.items() if origin(claim.entry) == Origin.OURS}
    assert ours >= {"pumps/12.joint", "pumps/3.any-level", "service-life/35.increments"}
    assert ours >= {"sights-2016/5.spread", "sights-2016/9.spread"}
    for paper in papers_audit.papers:
        printed, tests = (paper.counts_of(whose) for whose in Origin)
        assert sum(tests.values()) == sum(key.startswith(paper.id) for key in ours)
        assert {verdict: printed[verdict] + tests[verdict] for verdict in Verdict} == paper.counts


def test_the_witness_against_the_pump_papers_7(claims):
    at = {name: float(value) for name, value in point(claims["pumps/7"]).items()}

    def spread(t):
        return at["sigma_a"] + at["sigma_b"] * t

    def share_above(t):
        return norm.sf(at["eta_dop"], at["m_a"] + at["m_b"] * t, spread(t))

    true = (share_above(at["t"] + 1e-5) - share_above(at["t"] - 1e-5)) / 2e-5
    assert sides(claims["pumps/7"]) == pytest.approx((true, -true / spread(at["t"])), rel=1e-7)


@pytest.mark.parametrize("key", ["pumps/11", "pumps/11.falling"])
def test_the_witness_against_the_pump_papers_11(claims, key):
    at = point(claims[key])
    room, time = at["eta_gr"] - at["m_a"], at["T_1"]
    u = math.copysign(1, room) * (room - at["m_b"] * time) / (at["sigma_a"] + at["sigma_b"] * time)
    printed = (room - u * at["sigma_a"]) / (at["m_b"] - u * at["sigma_a"])
    assert u > 0
    assert sides(claims[key]) == pytest.approx((time, printed))


def test_units_alone_catch_these(claims):
    caught = {key for key, claim in claims.items() if claim.units.status == "mismatch"}
    assert caught >= {
        "pumps/7",
        "pumps/11",
        "durability-2018/7.diffusion",
        "sights-2016/9.diffusion",
        "service-life/6.diffusion",
    }
    assert {claims[key].verdict for key in caught} == {Verdict.REFUTED}


def test_units_are_checked_wherever_there_are_symbols(claims):
    for key, claim in claims.items():
        links = map(claim.entry.claim.scope.expand_relation, claim.entry.claim.links)
        if claim.entry.equation or any(link.free_symbols for link in links):
            assert claim.units.status != "unchecked", key


def test_a_slip_of_one_version_is_proved_in_another(claims):
    proved = {key.partition(".")[0] for key in claims if claims[key].verdict == Verdict.PROVED}
    for key, claim in claims.items():
        assert claim.entry.version or claim.entry.fault != Kind.SLIP, key
        assert not claim.entry.version or key.partition(".")[0] in proved, key


def test_shared_equations_are_linked_both_ways_and_judged_alike(papers_audit, claims):
    links = {f"{p.id}/{id}": each for p in papers_audit.papers for id, each in p.links.items()}
    for key, claim in claims.items():
        assert set(claim.entry.same_as) <= set(links[key].same_as), key
        assert all(key in links[other].same_as for other in links[key].same_as), key
    assert links["durability-2018/20"].same_as == ("sights-2016/21", "service-life/17")
    differing = {
        key
        for key in claims
        for other in claims[key].entry.same_as
        if claims[other].verdict != claims[key].verdict
    }
    # One paper leaves off the faulty end of a chain; the 2018 paper joins two lines into one.
    assert differing == {"service-life/A", "sights-2016/13", "service-life/9"}


def test_a_claim_names_the_assumptions_behind_it(papers_audit):
    links = papers_audit.papers[0].links
    assert {"durability-2018/3", "durability-2018/5"} <= set(links["20"].assumptions)
    assert links["23"].assumptions == ()


def test_a_paper_is_an_ordinary_audit_file(cli, repository, papers_audit):
    code, out, _ = cli("check", repository / "derivations" / "papers" / "pumps.toml")
    assert code == 1
    assert f"{papers_audit.papers[-1].counts[Verdict.REFUTED]} refuted" in out
