"""The full report says what was computed, and all its links lead somewhere."""

import json
from collections import Counter
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

from wearproof.report.figures.dependencies import dependency_graph
from wearproof.report.pages.directory import Directory


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.html, self.tags = path.read_text("utf-8"), []
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(dict(attributes))

    def values(self, *names):
        return [tag[name] for tag in self.tags for name in names if name in tag]


@pytest.fixture(scope="module")
def pages(report):
    return {path.resolve(): Page(path) for path in report.rglob("*.html")}


@pytest.fixture(scope="module")
def audit(site):
    return json.loads((site / "audit.json").read_text("utf-8"))


def test_no_link_is_dead_or_leaves_the_folder(report, pages):
    ids = {path: Counter(page.values("id")) for path, page in pages.items()}
    reached, dead = set(), []
    for path, page in pages.items():
        assert max(ids[path].values()) == 1, f"{path.name} has an id twice"
        for link in set(page.values("href", "src")) - {"data:,"}:
            url = urlsplit(link)
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            reached.add(target)
            is_there = not url.scheme and target.is_file() and report.resolve() in target.parents
            if not is_there or (url.fragment and url.fragment not in ids[target]):
                dead.append(f"{path.name}: {link}")
    assert dead == []
    assert reached >= set(pages)


def test_a_papers_page_has_its_verdicts_in_order_and_a_link_to_each_label(report, pages, audit):
    for paper in audit["papers"]:
        page = pages[(report / "papers" / f"{paper['id']}.html").resolve()]
        assert page.values("data-verdict") == [claim["verdict"] for claim in paper["claims"]]
        assert page.values("data-origin") == [claim["origin"] for claim in paper["claims"]]
        labels = [id[3:] for id in page.values("id") if id.startswith("eq-")]
        assert labels == paper["labels"]


def test_every_refutation_shows_its_witness_its_mend_and_its_consequence(report, audit):
    for paper in audit["papers"]:
        html = (report / "papers" / f"{paper['id']}.html").read_text("utf-8")
        claims = html.split('<div class="claim"')[1:]
        refuted = [claim for claim in claims if 'data-verdict="refuted"' in claim]
        assert len(refuted) == paper["counts"]["refuted"] > 0
        for claim in refuted:
            assert all(part in claim for part in ("Witness", 'class="changed', "Consequence")), (
                claim
            )


def test_a_test_of_ours_is_never_shown_as_printed(report, audit):
    for paper in audit["papers"]:
        html = (report / "papers" / f"{paper['id']}.html").read_text("utf-8")
        for shown, claim in zip(html.split('<div class="claim"')[1:], paper["claims"], strict=True):
            is_ours = claim["origin"] == "ours"
            assert ('class="tag">our test of the model' in shown) == is_ours, claim["id"]
            assert not (is_ours and 'class="tag">printed' in shown), claim["id"]


def test_the_figures_are_drawn_and_their_axes_have_units(pages):
    drawn = {id.removeprefix("figure-") for page in pages.values() for id in page.values("id")}
    pumps = ("pump-efficiency", "pump-pressure", "pump-clearance")
    assert drawn >= {"walk", "spreading", "lifetime-density", "reliability", "life", "paths"}
    assert drawn >= {f"{kind}-{pump}" for kind in ("alert", "margin") for pump in pumps}
    assert drawn >= {"errors-0", "errors-1", "errors-2"}
    for path, page in pages.items():
        for title in page.html.split('<p class="x-title">')[1:] * (path.parent.name == "lessons"):
            title = title.partition("</p>")[0]
            assert title.endswith(")") or "reliability" in title


def test_a_graph_shows_exactly_the_real_dependencies(theory):
    def reached(start, bases):
        return set().union(*({base} | reached(base, bases) for base in bases[start]))

    real = {}
    for step in theory.steps.values():
        real[step.id] = set().union(*({base} | real[base] for base in step.rests_on))
    for lesson in theory.derivations:
        for result in lesson.results:
            graph = dependency_graph(theory, lesson, result)
            ids = [step.id for step in graph.steps]
            bases = {id: [base.id for base in graph.bases(row)] for row, id in enumerate(ids)}
            assert ids[-1] == result.step
            assert set(ids) >= real[result.step] & {step.id for step in lesson.steps}
            for id in ids:
                assert reached(id, bases) == real[id] & set(ids)


def test_only_an_unbroken_run_of_labels_is_cited_by_its_ends(theory, papers_audit):
    book = Directory(theory, papers_audit)
    keys = [f"pumps/{id}" for id in ("1", "2", "3", "4", "7", "8", "11")]
    cited = [[place.text for place in ends] for ends in book.cited(keys)["pumps"]]
    assert cited == [["(1)", "(4)"], ["(7)"], ["(8)"], ["(11)"]]
