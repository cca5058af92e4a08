import json
import shutil
import subprocess

import pytest

import wearproof
from wearproof.derivations.documents.audit import audit
from wearproof.derivations.documents.audit_file import loads
from wearproof.derivations.documents.serialise import exact_json
from wearproof.derivations.formula.read.plain import parse_expression, parse_scope

FILE = r"""
claim = [
  { id = "true", latex = '(x + 1)^2 = x^2 + 2x + 1' },
  { id = "root", says = "sqrt(x^2) = x", mended = { says = "sqrt(x^2) = abs(x)" } },
  { id = "chain", says = "2*(x + 1) = 2*x + 2 = 2*x - 2" },
  { id = "units", says = "t*(1 + t) = t + t^2" },
  { id = "50% $_{x}\u001b", says = "t > x", kind = "assumption" },
  { id = "near", says = "x/x = 1", rests_on = ["true", "50% $_{x}\u001b"] },
  { id = "far", says = "x = x", rests_on = ["near", "root"] },
  { id = "number", says = "x^2 = 2.0", rounded = { x = "1.4" } },
]
symbols = { x = "real", t = { domain = "positive", unit = "s" } }
"""


@pytest.fixture(scope="module")
def result():
    return audit(loads(FILE, "a.toml"))


def test_verdicts(result):
    assert " ".join(each.verdict for each in result.claims) == (
        "proved refuted refuted proved assumption proved proved proved"
    )
    assert result.claim("root").witness["x"] < 0
    assert result.claim("root").mended.outcome.verdict == "proved"
    assert result.exit_code == 1


def test_a_unit_mismatch_stands_beside_the_verdict(result):
    checked = result.claim("units")
    assert (checked.verdict, checked.units.status) == ("proved", "mismatch")


def test_what_is_not_proved_is_passed_down(result):
    assert [verdict for _, verdict in result.claim("far").caveats] == ["refuted", "assumption"]


def test_json_names_the_first_wrong_link_and_a_mend(result):
    chain = json.loads(json.dumps(result.to_json(), allow_nan=False))["claims"][2]
    assert (chain["id"], chain["link"]) == ("chain", 2)
    x = chain["witness"]["x"]
    assert [float(chain["sides"][side]) for side in ("left", "right")] == [2 * x + 2, 2 * x - 2]
    assert all(each["verdict"] == "proved" for each in chain["suggestions"])


@pytest.mark.parametrize(
    ("text", "value"),
    [("-3", -3), ("1/10", 0.1), ("1/3", "1/3"), ("pi/2", "pi/2"), ("1e-400", "1e-400")],
)
def test_a_witness_value_is_exact(text, value):
    assert exact_json(parse_expression(text, parse_scope({}))) == value


def test_text(result):
    text = str(result)
    assert "read as | (x + 1)^2 = x^2 + 2*x + 1\n" in text
    assert "link 2 | 2*x + 2 = 2*x - 2\n" in text
    assert "both sides are defined where x != 0" in text
    assert "rounded | x = 1.4\n" in text
    assert "\x1b" not in text
    assert text.endswith("8 claims: 5 proved, 2 refuted, 1 assumption; 1 unit warning")


def test_jupyter_shows_mathematics(result):
    assert r"\textbf{refuted} & \displaystyle \sqrt{x^{2}} = x" in result._repr_latex_()
    assert r"{t}{\text{ is in s}}" in result.claim("units")._repr_latex_()
    assert r"\text{50}\%\text{ }\$\_\{\text{x}\}" in result.claims[4]._repr_latex_()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_what_jupyter_shows_is_valid_latex(result, tmp_path):
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text(start + result._repr_latex_() + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-1000:]


@pytest.mark.parametrize(
    ("name", "wrong"), [("weibull", ["variance"]), ("oscillator", ["decay"]), ("probability", [])]
)
def test_the_examples_are_wrong_only_where_they_say(name, wrong, repository):
    found = wearproof.check(repository / "examples" / "audits" / f"{name}.toml")
    assert [each.id for each in found.claims if each.verdict == "refuted"] == wrong
    assert not found.counts["undecided"]
    assert all(found.claim(id).suggestions for id in wrong)
    assert {each.id for each in found.claims if each.units.status == "mismatch"} <= set(wrong)


DEFINED = """
symbols = { x = "real", n = "positive integer" }
define = { S = "sum(k, k, 1, n)", v = "diff(x^2, x)", "g(x)" = "x + 1", G = "g(2)" }
[[claim]]
id = "1"
"""


@pytest.mark.parametrize(
    ("says", "more", "verdict"),
    [
        ("S = n*(n + 1)/2", 'define = { k = "2" }', "proved"),
        ("S = 2*n", 'define = { k = "2" }', "refuted"),
        ("v = 6", 'define = { x = "3" }', "proved"),
        ("h(1) = 4", 'define = { "h(g)" = "G + g" }', "proved"),
        ("limit(exp(-1/x), x, 0) = 0", 'given = ["x > 0"]', "proved"),
        ("limit(abs(x - n)/(x - n), x, n) = -1", 'given = ["n >= x"]', "proved"),
        ("limit(abs(x)/x, x, 0) = 1", 'given = ["x > -1"]', "refuted"),
    ],
)
def test_what_a_bound_variable_means(says, more, verdict):
    (checked,) = audit(loads(f'{DEFINED}says = "{says}"\n{more}', "a.toml")).claims
    assert checked.verdict == verdict


@pytest.mark.parametrize("more", ['define = { g = "3" }', 'symbols = { "g(x, y)" = "real" }'])
def test_a_replaced_name_must_fit_the_definitions_that_use_it(more):
    with pytest.raises(wearproof.InputError, match="uses `g` with other arguments"):
        loads(f'{DEFINED}says = "G = 3"\n{more}', "a.toml")
