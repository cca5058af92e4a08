"""A lesson as its user sees it: in Python, in Jupyter and on paper."""

import math
import re
import shutil
import subprocess

import pytest

from wearproof import derive, emit_function
from wearproof.derivations.formula.read.latex import parse_latex
from wearproof.derivations.formula.read.plain import parse_expression
from wearproof.derivations.models.board import Board
from wearproof.derivations.models.lesson import Lesson

AWKWARD = r"5% of $a & $b_1 # {x} ~ ^ \input{y} <b>bold</b> [z] Ważny θ 日 `no formula (`"
needs_pdflatex = pytest.mark.skipif(
    not shutil.which("pdflatex"), reason="pdflatex is not installed"
)


@pytest.fixture(scope="module")
def life(theory):
    return derive("life")


@pytest.fixture(scope="module")
def awkward():
    board = Board("own_id", title=AWKWARD, question=AWKWARD, picture=AWKWARD)
    board.symbol("x", "real", "m^2/s", AWKWARD)
    board.define("long", AWKWARD, "A = " + " + ".join(f"x^{n}" for n in range(40)), meaning="A")
    board.show("wrong", AWKWARD, "A = A + x")
    board.result("own.long_one", AWKWARD, "A", arguments="x", step="wrong")
    return board.check()


def test_steps_and_results_are_found_by_number_name_or_id(life):
    assert life.step(1).id == life.step("quadratic").id == "life.quadratic"
    assert life.step("walk.difference").verdict == "assumption"
    assert life.result("wiener.reliability").proved
    with pytest.raises(KeyError, match=r"try life\.root_chosen"):
        life.step("root_chose")
    with pytest.raises(KeyError, match="numbered from 1 to"):
        life.step(0)


def test_a_result_reads_back_from_the_plain_syntax(life):
    result = life.result("wiener.life")
    assert parse_expression(result.to_plain(), result.scope) == result.formula


def test_a_result_is_emitted_with_its_domains_and_its_conditions(theory):
    result = derive("pooled").result("estimation.unbiased_diffusion")
    assert result.symbols == {"a_hat": "positive", "n": "positive integer"}
    code = emit_function("unbiased", result.symbols, result.to_plain(), given=result.given)
    assert code.function(3, 4) == 4
    assert math.isnan(code.function(3, 1))


def test_a_lesson_repeats_the_formulas_that_it_takes_from_earlier_ones(theory):
    lesson = derive("moments")
    assert set(lesson.recalled()) == {"Q", "f"}
    assert {"T", "gamma"} <= set(theory.derivation("service").recalled())  # T is written with gamma
    assert not theory.derivation("walk").recalled()
    for shown in lesson._repr_markdown_(), lesson.to_latex():
        assert re.search(r"(?s)From earlier lessons.*\\Phi.*From reliability.*Steps", shown)


def test_jupyter_shows_every_step_and_what_each_result_takes_on_trust(life):
    shown = life._repr_markdown_()
    formulas = re.findall(r"(?m)^\$\$.+\$\$$", shown)
    assert len(formulas) == len(life.recalled()) + len(life.steps) + len(life.results)
    assert "`" not in shown
    assert re.search(r"\| \$b\$ \|.*\| positive \| wear/time \|", shown)
    assert "| $T$ | the service life |  | time |" in shown
    assert r"Proved. Given $\gamma \ge 0$." in life.step("papers_root")._repr_markdown_()
    grounds = life.result("wiener.life")._repr_markdown_()
    assert re.search("Proved in step .* Assumes .*lifetime.risk.* Cites .*Fourier", grounds)


def test_the_formula_shown_is_the_one_that_was_checked(life):
    step = life.step("roots")
    [latex] = re.findall(r"\$\$(.+)\$\$", step._repr_markdown_())
    assert parse_latex(latex, step.claim.scope) == step.claim.links


def test_text_stays_text_in_jupyter_and_a_failure_is_shown(awkward):
    shown = awkward._repr_markdown_()
    prose = re.sub(r"\$\$.+\$\$|\$[^$]+\$|</?span>", "", shown)
    assert not set(prose) & set("<>$`\\[")
    assert "Not proved, for it rests on 2 (refuted)." in shown
    assert "not proved" in repr(awkward) and "not proved" in repr(awkward.result("own.long_one"))


def compiled(text, folder):
    (folder / "lesson.tex").write_text(text, "ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "lesson"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (folder / "lesson.log").read_text("latin-1")
    assert done.returncode == 0, log[-1500:]
    assert re.findall(r"(?m)^(?:Overfull|Missing character).*", log) == []


@needs_pdflatex
def test_every_lesson_compiles_within_the_margins(theory, tmp_path):
    documents = [Lesson.of(each, theory).to_latex() for each in theory.derivations]
    preamble = documents[0].partition(r"\begin{document}")[0]
    bodies = [re.split(r"\\(?:begin|end)\{document\}", text)[1] for text in documents]
    compiled(rf"{preamble}\begin{{document}}{''.join(bodies)}\end{{document}}", tmp_path)


@needs_pdflatex
def test_awkward_text_and_a_long_formula_compile_too(awkward, tmp_path):
    assert r"\input" not in awkward.to_latex()
    compiled(awkward.to_latex(), tmp_path)
