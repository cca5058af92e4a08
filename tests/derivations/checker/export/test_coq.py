"""Coq accepts our scripts for true claims, and nothing for a false or an empty one."""

from dataclasses import replace

import pytest

from support.coq import needs_coq
from wearproof.derivations.checker.export import coq
from wearproof.derivations.checker.export.drafts import Draft, draft
from wearproof.derivations.checker.export.project import arrange
from wearproof.derivations.checker.export.scripts.formulas import Formulas
from wearproof.derivations.checker.export.statement import state
from wearproof.derivations.checker.outcome import Outcome, Verdict
from wearproof.derivations.runtime import cache

PROVED = Outcome(Verdict.PROVED, "so says a checker at fault")

TRUE = [
    ["a + b >= 2*sqrt(a*b)"],
    ["x^2 + y^2 + z^2 >= x*y + y*z + z*x"],
    ["abs(x*y) = abs(x)*abs(y)"],
    ["max(x, y) + min(x, y) = x + y"],
    ["a^(1/3)*a^(1/6) = sqrt(a)"],
    ["exp(-((a*(-log(p))^(1/b))/a)^b) = p"],
    ["cos(x/2)^2 = (1 + sin(x + pi/2))/2"],
    ["erf(x) + erfc(x) = 1"],
    ["Phi(-Phi_inv(p)) = 1 - p"],
    ["log(1 + a) < a"],
    ["(n - 1)/n >= 0"],
    ["a^t > b^t", "a > b"],
    ["x = (z - y)/a", "a*x + y = z"],
    ["x^4 - y^4 = x^2 - y^2", "x^2 + y^2 = 1"],
    ["diff(tanh(x), x) = 1 - tanh(x)^2"],
    ["diff(f(x - a*t), t, 2) = a^2*diff(f(x - a*t), x, 2)"],
    ["diff(x^n, x) = n*x^(n - 1)"],
    ["x^(3/2) = x*sqrt(x)", "x >= 0"],
    ["(-1)^k = cos(k*pi)"],
    ["diff(f(x)^2, x) = -2*a*f(x)^2", "diff(f(x), x) = -a*f(x)", "f(x) != f(y)"],
    ["integral(exp(-x^2), x, oo, -oo) = -sqrt(pi)"],
    ["limit(t/(1 + t), t, oo) = 1"],
    ["integral(t*a*exp(-a*t), t, 0, oo) = 1/a"],
    ["integral(y^2, y, 0, x) = x^3/3"],
]
# The second half holds of Coq's total functions.
FALSE = [
    ["sqrt(x^2) = x"],
    ["(a + b)^2 = a^2 + b^2"],
    ["diff(sin(x), x) = -cos(x)"],
    ["integral(exp(-a*t), t, 0, oo) = a"],
    ["1/(x - x) = 0"],
    ["sqrt(-a) = 0"],
    ["log(-a) = 0"],
    ["diff(sqrt(-x^2), x) = 0"],
    ["integral(sqrt(-t), t, 0, 1) = 0"],
]


def compiled(drafts, **options):
    modules = arrange(("claim", id, each) for id, each in drafts.items())
    return coq.compile_project(modules, keep=cache.folder() / "coq", **options)


def accepted(answer):
    return [entry.id for entries in answer.accepted.values() for entry in entries]


@pytest.mark.parametrize("texts", [*FALSE, ["x = 1", "x > 1", "x < 0"]], ids=str)
def test_a_false_or_an_empty_claim_gets_no_script(stating, texts):
    assert draft((stating(*texts), PROVED)).startswith("No script was found")


@needs_coq
@pytest.mark.slow
def test_coq_sifts_the_true_from_the_false(stating, monkeypatch):
    true = {texts[0]: draft((stating(*texts), PROVED)) for texts in TRUE}
    assert [why for why in true.values() if isinstance(why, str)] == []
    # A script writer that believes anything, behind a checker that does.
    monkeypatch.setattr(Formulas, "holds", lambda self, *_: self.show("0 = 0", "reflexivity"))
    false = {texts[0]: draft((stating(*texts), PROVED)) for texts in FALSE[:4]}
    assert sum(isinstance(each, Draft) for each in false.values()) == 4
    # The proof of a true claim, for a statement that differs in a sign.
    near = true["diff(tanh(x), x) = 1 - tanh(x)^2"]
    false["near"] = replace(near, statement=near.statement.replace("1 - tanh", "1 + tanh"))
    empty = state(stating("x = 1", "x > 1", "x < 0"))
    false["empty"] = Draft(empty.text, "intros; lra.", empty.example, "exists 1; lra.")
    junk = "intros; repeat split; try apply sqrt_neg_0; lra."
    false["junk"] = Draft(state(stating("sqrt(-a) = 0")).text, junk)
    true["bare junk"] = Draft("forall a : R, a > 0 -> sqrt (-a) = 0", junk)

    answer = compiled({"first": false.pop("near"), **true, **false})
    assert accepted(answer) == list(true)
    assert answer.refused.keys() == {"first", *false}
    assert answer.axioms
    assert set(answer.axioms) <= set(coq.STANDARD_AXIOMS)


@needs_coq
@pytest.mark.slow
def test_a_proof_from_another_axiom_does_not_count():
    script = "exact I.\nQed.\nAxiom cheat : False.\nLemma unused : True.\nexact I."
    answer = compiled({"1": Draft("True", script), "2": Draft("1 = 2", "destruct cheat.")})
    assert not answer.accepted
    assert "cheat" in answer.refused["2"]


@needs_coq
@pytest.mark.slow
def test_a_script_that_never_ends_is_stopped():
    answer = compiled({"endless": Draft("True", "do 100000 do 100000 idtac. exact I.")}, seconds=5)
    assert not answer.accepted
    assert "Timeout" in answer.refused["endless"] or "more than 5 s" in answer.refused["endless"]
