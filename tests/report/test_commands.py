"""The pages that `check`, `life` and `plan` write with `--report`."""

import json

import pytest

# Markup, a template, a formula and TeX: whatever a user writes must come out as it went in.
TEXT = "<img src=x> {{7*7}} `a_b^2` $\\frac{1}{2}$ & 'x"


@pytest.fixture
def written(cli, tmp_path):
    """Run a command, and return its JSON and its page."""

    def run(*words):
        code, out, err = cli(*words, "--json", "--report", tmp_path / "report")
        assert code in (0, 1), err
        return json.loads(out), tmp_path / "report" / "index.html"

    return run


@pytest.fixture
def measurements(repository):
    return repository / "examples" / "measurements"


def test_an_audit_shows_each_verdict_and_marks_a_suggestion(written, repository, faults_of, page):
    found, path = written(
        "check", repository / "examples" / "exercises" / "7-first-inspection.toml"
    )
    assert faults_of(path) == []
    verdicts = page.eval_on_selector_all(".claim", "all => all.map(each => each.dataset.verdict)")
    assert verdicts == [claim["verdict"] for claim in found["claims"]] == ["refuted"]
    assert "Witness" in page.inner_text(".claim")
    assert page.locator(".changed").count() > 0


def test_an_audit_shows_unfolded_what_a_verdict_depends_on(written, tmp_path, visit):
    (tmp_path / "audit.toml").write_text(
        '[symbols]\nx = "real"\n[define]\nratio = "(x^2 - 1)/(x - 1)"\n'
        '[[claim]]\nid = "1"\nsays = "ratio = x + 1"\n'
    )
    page = visit(written("check", tmp_path / "audit.toml")[1])
    assert "Elsewhere a side may be undefined" in page.inner_text(".claim")
    assert page.locator("mfrac:visible").count() == 1


def test_an_audits_own_words_stay_text(written, tmp_path, visit):
    text = json.dumps(TEXT)
    (tmp_path / "audit.toml").write_text(
        f"format = 1\ntitle = {text}\nsource = {text}\n"
        f'[symbols]\nx = {{ domain = "real", note = {text} }}\n'
        f'[[claim]]\nid = {text}\nsays = "x^2 >= 0"\nnote = {text}\nprinted = {text}\n'
    )
    page = visit(written("check", tmp_path / "audit.toml")[1])
    assert page.text_content("main").count(TEXT) == 6
    assert page.locator("img").count() == 0
    page.click(".claim h3 a")
    assert page.locator(".claim:target").count() == 1


def test_a_long_formula_scrolls_on_a_phone_and_shrinks_on_paper(written, tmp_path, faults_of):
    terms = " + ".join(f"{n}*x^{n}" for n in range(2, 26))
    (tmp_path / "audit.toml").write_text(
        f'format = 1\n[symbols]\nx = "positive"\n[[claim]]\nid = "long"\nsays = "({terms})/x > 0"\n'
    )
    assert faults_of(written("check", tmp_path / "audit.toml")[1]) == []


@pytest.mark.parametrize(
    "words",
    [
        "battery.csv --limit 20 --periods 3 --at 80",
        "battery.csv --limit 20 --model power",
        "--drift 0.09 --diffusion 0.015 --limit 7.93",
    ],
)
def test_a_life_is_that_of_the_json(written, measurements, faults_of, page, words, monkeypatch):
    monkeypatch.chdir(measurements)
    found, path = written("life", *words.split())
    assert faults_of(path) == []
    assert f"{found['life'][found['recommended']]:.5g}" in page.inner_text("h1")
    assert page.locator("figure").count() == (4 if found["data"] else 2)


@pytest.mark.parametrize(
    "words",
    [
        "pump.csv --limit efficiency=0.75 --limit pressure=200.9 --reading efficiency=0.81",
        "--mean0 0.915 --mean-rate -0.000062 --sd0 0.02 --sd-rate 0.000012 --limit 0.75",
    ],
)
def test_a_plan_is_that_of_the_json(written, measurements, faults_of, page, words, monkeypatch):
    monkeypatch.chdir(measurements)
    found, path = written("plan", *words.split())
    assert faults_of(path) == []
    assert f"{found['recommended_inspection']:.4g}" in page.inner_text("h1")
    assert page.locator("figure").count() == 2 * len(found["parameters"])


@pytest.mark.parametrize("command", ["life", "plan"])
def test_each_group_has_a_page(written, measurements, tmp_path, faults_of, page, command):
    _, header, *rows = (measurements / "battery.csv").read_text("utf-8").splitlines()
    rows = [f"{row},{'<i>hot' if row < 'B4' else 'cold'}" for row in rows]
    (tmp_path / "two.csv").write_text("\n".join([f"{header},site", *rows]), "utf-8")
    _, path = written(command, tmp_path / "two.csv", "--limit", 20, "--by", "site")
    assert faults_of(path) == []
    assert page.locator("tbody th").all_inner_texts() == ["cold", "<i>hot"]
    assert faults_of(path.with_name("group-2.html")) == []
    assert "<i>hot" in page.text_content(".kicker")


def test_a_plan_that_is_never_due_says_so(written, visit):
    _, path = written("plan", "--parameter", TEXT, 1, 0, 0.1, 0, 5)
    page = visit(path)
    assert "never" in page.inner_text("h1")
    assert TEXT in page.locator("h2").all_inner_texts()


def test_a_units_name_stays_text(written, measurements, tmp_path, visit):
    table = (measurements / "battery.csv").read_text("utf-8").replace("B1,", f"{TEXT},")
    (tmp_path / "named.csv").write_text(table, "utf-8")
    page = visit(written("life", tmp_path / "named.csv", "--limit", 20)[1])
    assert TEXT in page.locator("tbody th").all_inner_texts()
