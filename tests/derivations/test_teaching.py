"""A student's working is marked by what it says, not by how it is written."""

import math

import pytest

import wearproof
from wearproof.derivations.formula.write.plain import chain_to_plain
from wearproof.derivations.teaching import exercises, lines, marking
from wearproof.derivations.teaching.hand_in import audit_file
from wearproof.derivations.teaching.hints import hints
from wearproof.derivations.teaching.shapes import shape
from wearproof.derivations.teaching.sides import sides
from wearproof.derivations.teaching.tasks import from_step
from wearproof.report.pages.exercises import mistakes, stage_tasks, tasks
from wearproof.report.pages.method import STAGES

TASKS = tasks()


def marked(task, text):
    marks = [marking.mark(task, line) for line in lines.read(task, text)]
    return marks, marking.standing(task, marks)


def own(claim, extra=""):
    text = f"""
        symbols = {{ x = "positive", y = "real", n = "positive integer", "g(x)" = "real" }}
        extra = {{ task = "Do it."{extra} }}
        claim = [{{ id = "1", says = "{claim}" }}]
    """
    return exercises.loads(text, "own.toml")


@pytest.mark.parametrize(
    ("id", "text"),
    [
        ("walk", "P*Delta_z^2 - mu^2"),
        ("walk", r"$v = \Delta z^2 (P - P^2)$"),
        ("walk", "let q = 1 - P\nv = P*q^2*Delta_z^2 + q*P^2*Delta_z^2\n= q*P*Delta_z^2"),
        ("risk", r"1 - \Phi\left(\frac{z_d - bt}{\sqrt{at}}\right)"),
        ("risk", "erfc((z_d - b*t)/sqrt(2*a*t))/2"),
        ("risk", "1 - integral(u(z, t), z, -oo, z_d) = 1 - Phi((z_d - b*t)/sqrt(a*t))"),
        ("density", "= at + (bt)^2"),
        ("1-chain-rule", r"\frac{\partial u}{\partial z} &= \frac{bt - z}{at} \cdot u(z, t) \\"),
        (
            "life",
            "z_d - b*T = gamma*sqrt(a*T)  # clear the fraction\n"
            "=> T = (2*z_d/(gamma*sqrt(a) + sqrt(gamma^2*a + 4*b*z_d)))^2",
        ),
    ],
)
def test_any_route_and_any_equivalent_form_is_accepted(id, text):
    assert marked(TASKS[id], text)[1].word == "solved"


@pytest.mark.parametrize(
    ("id", "text"),
    [
        ("walk", "v = v"),
        ("walk", "v = mu^2*(1 - P) + P*(Delta_z - mu)^2"),
        ("walk", "2*(P*(Delta_z - P*Delta_z)^2 + (1 - P)*mu^2)/2 + P - P"),
        ("walk", "let w = v\nv = w"),
        ("walk", "1 + 1 = 2"),
        ("risk", "1 - integral(u(z, t), z, -oo, z_d)"),
        ("life", "T = (z_d - gamma*sqrt(a*T))/b"),
        ("2-square-root", "sqrt((b*t - z_d)^2/(2*a*t))"),
        ("2-square-root", "sqrt(w) = (b*t - z_d)/sqrt(2*a*t) where b*t > z_d"),
        ("4-substitution", "integral(u(z, t), z, z_d, oo) = Phi(-y_d)"),
        ("4-substitution", "integral(u(y, t), y, z_d, oo) + 0\n= Phi(-y_d)"),
    ],
)
def test_true_lines_that_do_not_answer_the_question_are_no_answer(id, text):
    marks, standing = marked(TASKS[id], text)
    assert {each.verdict for each in marks} <= {"proved", "definition"}
    assert standing.word == "unfinished"


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("x^2 + 1 > x", "unfinished"),
        ("x^2 + 1 >= 2*x\n> x", "solved"),
        ("x < 2*x <= x^2 + 1", "solved"),
        ("x^2 + 1 >= 2*x >= x", "unfinished"),
        ("x^2 + 1 < x^2 + 2 > x", "unfinished"),
        ("x^2 + 1 > 2*x > x", "wrong"),
    ],
)
def test_an_inequality_takes_steps_that_all_point_one_way(text, word):
    assert marked(own("x^2 + 1 > x"), text)[1].word == word


def test_a_tower_of_powers_is_compared_without_being_multiplied_out():
    [line] = lines.read(own("x = x"), "x = " + "(" * 6 + "2*x" + ")^99" * 6)
    link = line.claim.links[0]
    assert shape(link.right + 0) == shape(link.right) != shape(link.left)


def test_each_stage_has_an_exercise_that_its_own_answer_solves():
    assert list(stage_tasks()) == [stage.id for stage in STAGES]
    for id, task in stage_tasks().items():
        exercises.verify(task, id)
        assert marked(task, chain_to_plain(task.claim.links))[1].word == "solved", id
        assert task.unknown not in task.known()


@pytest.mark.parametrize("mistake", mistakes(), ids=lambda each: each.id)
def test_a_mistake_is_marked_and_its_mend_solves_the_task(mistake):
    task = mistake.task
    assert marked(task, task.start)[1].word == "wrong"
    is_open = task.goals[0].is_open
    links = task.claim.links if is_open else mistake.mended.links
    text = chain_to_plain(links) + ("" if is_open else " = Phi(-y_d)")
    assert marked(task, text)[1].word == "solved"


def test_every_step_of_every_lesson_takes_its_own_result_but_not_its_question(theory):
    for lesson in theory.derivations:
        for step in lesson.steps:
            task = from_step(lesson, step)
            [line] = lines.read(task, chain_to_plain(step.claim.links))
            assert line.claim.links == step.claim.links, step.id
            for goal in (each for each in task.goals if each.is_open):
                assert not task.objection(goal, goal.relation.right, task.claim.scope), step.id
                assert task.objection(goal, goal.relation.left, task.claim.scope), step.id


def test_a_step_that_only_tidies_takes_any_tidy_form(theory):
    task = from_step(theory.derivation("life"), theory.step("life.closed_form"))
    assert marked(task, "x_1^2")[1].word == "unfinished"
    tidy = "1/(4*b^2)*(-gamma*sqrt(a) + sqrt(a*gamma^2 + 4*b*z_d))^2"
    assert marked(task, tidy)[1].word == "solved"


def test_a_premise_can_be_asked_for(theory):
    task = from_step(theory.derivation("walk"), theory.step("walk.difference"))
    moved = "u(z, t) + P*(u(z - Delta_z, t) - u(z, t))"
    assert marked(task, f"u(z, Delta_t + t) = {moved}")[1].word == "solved"
    assert marked(task, moved.replace("z - D", "z + D"))[1].word == "wrong"


def test_hints_name_the_slip_before_they_mend_it():
    task = own("diff(exp(-x^2), x) = -2*x*exp(-x^2)")
    first, *_, last = hints(task, marked(task, "2*x*exp(-x^2)")[0])
    assert first.text == "In line 1, a sign is wrong." and first.change is None
    assert marked(task, chain_to_plain(last.change[1].links))[1].word == "solved"


@pytest.mark.parametrize(
    ("line", "left", "right"),
    [
        ("sqrt(y^2) = y", abs, lambda y: y),
        ("diff(x^3, x) = x^2", lambda x: 3 * x**2, lambda x: x**2),
        ("sum(k, k, 1, n) = n^2", lambda n: n * (n + 1) / 2, lambda n: n**2),
        ("integral(cos(y), y, 0, x) = x", math.sin, lambda x: x),
    ],
)
def test_both_sides_are_traced_through_the_witness(line, left, right):
    [wrong], _ = marked(own("x = x"), line)
    both = sides(wrong.line.claim, wrong.outcome)
    assert both.left == pytest.approx([left(x) for x in both.places])
    assert both.right == pytest.approx([right(x) for x in both.places])
    assert left(both.witness) != right(both.witness) and both.witness in both.places


def test_an_arbitrary_function_is_traced_as_the_witness_chose_it():
    [wrong], _ = marked(own("x = x"), "diff(g(x)^2, x) = 2*g(x)")
    both = sides(wrong.line.claim, wrong.outcome)
    there = both.places.index(both.witness)
    assert both.left[there] == pytest.approx(float(wrong.outcome.witness.left))


def test_a_line_that_cannot_be_read_says_where_and_spoils_no_other():
    marks, standing = marked(TASKS["walk"], "\n= P + qq\nlet P = 2\nmu = P*Delta_z")
    assert [each.verdict for each in marks] == ["unread", "unread", "proved"]
    assert marks[0].line.error.endswith("    = P + qq\n          ^")
    assert standing.sentence == "Line 2 could not be read."


def test_the_file_to_hand_in_gets_the_same_verdicts(tmp_path):
    task = TASKS["2-square-root"]
    text = "let d = b*t - z_d\nsqrt(w) = d/sqrt(2*a*t) where d > 0\nsqrt(w) = d/sqrt(2*a*t)\n(("
    (tmp_path / "work.toml").write_text(audit_file(task, *marked(task, text)), "utf-8")
    audit = wearproof.check(tmp_path / "work.toml")
    assert {c.id: c.verdict for c in audit.claims} == {"line-2": "proved", "line-3": "refuted"}
    assert audit.document.extra["working"] == text


@pytest.mark.parametrize(
    ("claim", "extra", "message"),
    [
        ("x + x = 3*x", "", "own answer is refuted"),
        ("x + x = 2*x", ", find = 'z'", "no `z` to find"),
        ("x + x = 2*x", ", hint = 'z'", "did you mean `hints`"),
    ],
)
def test_a_faulty_exercise_is_refused(claim, extra, message):
    with pytest.raises(wearproof.InputError, match=message):
        exercises.verify(own(claim, extra), "own.toml")
