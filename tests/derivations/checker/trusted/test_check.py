"""The check believes nothing that a plan says."""

import ast
import re
from dataclasses import replace
from pathlib import Path

import pytest

from wearproof.derivations import checker
from wearproof.derivations.checker.search.estimates.advisor import Advisor
from wearproof.derivations.checker.trusted.check import RULES, check, prove
from wearproof.derivations.checker.trusted.points.region import Place
from wearproof.derivations.checker.trusted.points.witness import Refutation, confirm
from wearproof.derivations.checker.trusted.proof import Statement, Step
from wearproof.derivations.checker.trusted.rules import PROOF_RULES
from wearproof.derivations.formula.claim import Definition
from wearproof.derivations.formula.read.plain import parse_expression
from wearproof.derivations.formula.write.plain import to_plain

CHECKER = Path(checker.__file__).parent


@pytest.fixture
def statement(stating):
    def make(line):
        claim = stating(*line.split(";"))
        return Statement(claim.links[0], claim.given, claim.scope)

    return make


def checked(statement, plan):
    return check(statement, plan, Advisor().pruner)


def test_every_rule_is_stated_in_words():
    notes = {"condition", "functions", "leibniz"}  # side conditions that have no goal of their own
    assert {name for rules in RULES.values() for name in rules} | notes == set(PROOF_RULES)


def test_a_step_records_its_instance_and_how_each_condition_was_met(statement):
    proof = prove(statement("integral(1/x, x, a, a + b) = log(1 + b/a)"), Advisor())
    (step,) = (each for each in proof.root.walk() if each.rule == "antiderivative")
    assert step.instance[0].has("log")
    met = {(each.rule, to_plain(each.subject).partition(" ")[2]) for each in step.conditions}
    assert ("signs", "!= 0") in met and "algebra" in dict(met)
    assert [each.rule for each in step.premises] == ["limit", "limit"]
    assert checked(statement("integral(1/x, x, a, a + b) = log(1 + b/a)"), proof.root) == proof


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("abs(x) >= x", "abs(x) > x"),
        ("x^2 = y^2; x = -y", "x^2 = y^2; x <= -y"),
        ("exp(a) > 1 + a + a^2/2", "exp(x) > 1 + x + x^2/2"),
        ("diff(x*abs(x), x) >= 0", "diff(x*abs(x), x) > 0"),
        ("limit_right(abs(x)/x, x, 0) = 1", "limit(abs(x)/x, x, 0) = 1"),
        ("integral(1/x^2, x, 1, 2) = 1/2", "integral(1/x^2, x, -1, 2) = -3/2"),
        ("integral(t^a/exp(t), t, 0, oo) = Gamma(1 + a)", "integral(t^x/exp(t), t, 0, oo) > 0"),
        ("integral(abs(x), x, -1, 1) = 1", "integral(abs(x), x, 1, 2) = 5/2"),
        ("integral(exp(-(t - a)), t, a, oo) = 1", "integral(exp(-(t - a)), t, 0, oo) = 1"),
        ("sum(p^k, k, 0, oo) = 1/(1 - p)", "sum(a^k, k, 0, oo) = 1/(1 - a)"),
        ("sum(1/n, k, 1, n) = 1", "sum(1/(n - 1), k, 2, n) = 1"),
        ("sum(1/k^2, k, 1, oo) = zeta(2)", "sum(1/k^2, k, 2, oo) = zeta(2)"),
        ("f(2*x) = 2*x; f(x) = x", "f(2*x) = 2*x; f(x) = x; x < 1"),
    ],
)  # fmt: skip
def test_the_plan_of_a_true_claim_does_not_prove_a_false_one(statement, true, false):
    plan = Advisor().plan(statement(true))
    assert checked(statement(true), plan)
    assert checked(statement(false), plan) is None
    assert checked(statement(false), replace(plan, subject=statement(false).subject)) is None


@pytest.mark.parametrize("rule", ["algebra", "signs", "infinity", "contradiction", "congruence"])
@pytest.mark.parametrize("line", ["0*log(x) = 0", "integral(1/x, x, -1, 1)*0 = 0"])
def test_a_plan_cannot_skip_the_conditions(statement, line, rule):
    whole = statement(line)
    assert (
        checked(whole, Step("given", whole.subject, premises=(Step(rule, whole.subject),))) is None
    )


def test_a_plan_cannot_hide_a_condition(statement):
    def bare(step):
        return replace(step, conditions=(), premises=tuple(map(bare, step.premises)))

    whole = statement("x/x = 1")
    assert list(map(to_plain, checked(whole, bare(Advisor().plan(whole))).conditions)) == ["x != 0"]


@pytest.mark.parametrize(
    ("line", "place", "is_witness"),
    [
        ("t > 1", {"t": "1/2"}, True),
        ("t > 1", {"t": "-1"}, False),
        ("n > 2", {"n": "3/2"}, False),
        ("t > 1; t > a", {"t": "1/2", "a": "1"}, False),
        ("f(x) > 1; f(x) = x", {"x": "0", "f": "x"}, True),
        ("f(x) > 1; f(x) = x", {"x": "0", "f": "2*x"}, False),
        ("count(k) > 1", {"k": "0", "count": "1"}, True),
        ("count(k) > 1", {"k": "0", "count": "1/2"}, False),
        ("count(k) > 1", {"k": "0", "count": "1 - 2*sign(k)^2"}, False),
    ],
)
def test_a_witness_must_be_one_that_the_claim_covers(statement, line, place, is_witness):
    whole = statement(line)
    values = {name: parse_expression(text, whole.scope) for name, text in place.items()}
    heads = {name: whole.scope.symbols[name].parameters for name in values}
    functions = {name: Definition(values.pop(name), its) for name, its in heads.items() if its}
    assert isinstance(confirm(whole, Place(values, functions), Advisor()), Refutation) is is_witness


def callers(repository, name):
    folders = ("app", "codegen", "derivations", "report")
    for path in (path for folder in folders for path in (repository / folder).rglob("*.py")):
        if f"{name}(" in (text := path.read_text("utf-8")):
            for node in ast.walk(ast.parse(text)):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") == name:
                    yield path.name, ast.unparse(node)


def test_only_decide_makes_a_verdict_and_only_from_what_the_trusted_part_made(repository):
    sure = re.compile(r"Verdict\.(PROVED|REFUTED|SUPPORTED)")
    assert {name for name, call in callers(repository, "Outcome") if sure.search(call)} == {
        "decide.py"
    }
    assert {name for name, _ in callers(repository, "Proof")} == {"check.py"}
    assert {name for name, _ in callers(repository, "Refutation")} == {"witness.py"}


def test_the_manual_states_the_size_of_each_part(repository):
    page = (repository / "docs" / "trust.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| \d \| (.*?) \| ([\d,]+) \|", page)
    listed = set()
    for names, stated in rows:
        patterns = re.findall(r"`(.*?)`", names)
        paths = {path for each in patterns for path in CHECKER.parent.rglob(each)} - listed
        paths = {path for path in paths if "trusted" in path.parts or path.parent.name in _OWN}
        lines = sum(len(path.read_text("utf-8").splitlines()) for path in paths)
        assert lines == pytest.approx(int(stated.replace(",", "")), rel=0.1), names
        listed |= paths
    assert {p for p in (CHECKER / "trusted").rglob("*.py") if p.name != "__init__.py"} <= listed


_OWN = ("formula", "checker")
