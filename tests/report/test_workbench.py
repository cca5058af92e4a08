"""The workbench in Chromium, as a student, a teacher and an auditor use it."""

from pathlib import Path

import pytest

import wearproof

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture
def tab(browser, workbench):
    """At a phone's width. It fails its test on a console error, or if the page overflows."""
    size = {"width": 360, "height": 740}
    with browser.new_context(viewport=size, base_url=workbench.address) as context:
        context.add_init_script(path=Path(__file__).with_name("inspect.js"))
        page, faults = context.new_page(), []
        page.set_default_timeout(60_000)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        yield page
        assert "the page scrolls sideways" not in page.evaluate("inspect.overflow()")
    assert not faults


def press(place, name):
    place.get_by_role("button", name=name, exact=True).press("Enter")


def saved(tab, place, name, path):
    with tab.expect_download() as download:
        press(place, name)
    download.value.save_as(path)
    return path


def test_an_exercise_done_wrongly_and_then_rightly(tab, tmp_path):
    tab.goto("/exercises/")
    exercise = tab.locator("#density")
    press(exercise, "Work on it")
    expect(exercise.locator("textarea")).to_be_focused()
    tab.keyboard.insert_text("integral((z - b*t)^2*u(z, t), z, -oo, oo) = a*t\n")
    tab.keyboard.insert_text(r"\int_{-\infty}^\infty z^2 u(z,t)\,dz = at - b^2t^2")
    expect(exercise.get_by_role("status")).to_have_text("Line 2 is the first that is wrong.")
    wrong = exercise.locator(".first-wrong")
    expect(wrong.locator(".plot svg")).to_be_visible()
    assert wrong.locator(".value").count() == 2 and wrong.locator("msubsup").count()

    press(exercise, "Hint")
    expect(exercise.locator(".hints li")).to_have_text(["In line 2, a sign is wrong."])
    press(exercise, "Next hint")
    expect(exercise.locator(".hints li")).to_have_count(2)

    box = exercise.locator("textarea")
    box.fill(mended := box.input_value().replace("at - b", "at + b"))
    expect(exercise.get_by_role("status")).to_contain_text("Solved")
    tab.reload()
    expect(box).to_have_value(mended)
    expect(exercise.get_by_role("status")).to_contain_text("Solved")
    handed_in = wearproof.check(saved(tab, exercise, "Save to hand in", tmp_path / "work.toml"))
    assert [claim.verdict for claim in handed_in.claims] == ["proved", "proved"]


def test_a_step_is_hidden_and_derived(tab):
    tab.goto("/lessons/lifetime.html")
    step = tab.locator("[data-step='lifetime.time_derivative']")
    press(step, "Derive it yourself")
    expect(step.locator(".stated")).to_be_hidden()
    step.locator("textarea").fill("diff(u(z, t), t)")
    expect(step.get_by_role("status")).to_contain_text("still a derivative")
    step.locator("textarea").fill("u(z, t)*(z^2/(2*a*t^2) - b^2/(2*a) - 1/(2*t))")
    expect(step.get_by_role("status")).to_contain_text("Solved")
    press(step, "Show the step")
    expect(step.locator(".stated")).to_be_visible()


def test_a_teacher_adds_an_exercise(tab):
    text = """
        title = "Mine"
        symbols = { x = "positive" }
        extra = { task = "Differentiate." }
        claim = [{ id = "1", says = "diff(x*log(x), x) = log(x) + 1" }]
    """
    tab.goto("/exercises/")
    tab.evaluate(DROP, ["mine.toml", text.replace("+ 1", "+ 2")])
    expect(tab.get_by_role("alert")).to_contain_text("own answer is refuted")
    tab.evaluate(DROP, ["mine.toml", text])
    tab.locator("#own-exercises textarea").fill("1 + ln(x)")
    tab.reload()
    expect(tab.locator("#own-exercises h3")).to_have_text("Mine")
    expect(tab.locator("#own-exercises .standing")).to_contain_text("Solved")


def test_a_dropped_document_is_audited_and_a_guess_corrected(tab, tmp_path):
    text = "Two areas:\n\n$$\\int_0^\\infty e^{-kx} dx = 1/k$$\n\n$$\\int_0^1 y^2 dy = 1/2$$\n"
    tab.goto("/")
    tab.get_by_role("link", name="Check", exact=True).press("Enter")
    tab.wait_for_selector("#document .channel", state="attached")
    tab.evaluate(DROP, ["notes.md", text])
    decay, area = tab.locator(".claim").first, tab.locator(".claim").last
    expect(area).to_have_attribute("data-verdict", "refuted")
    assert decay.get_attribute("data-verdict") != "refuted"
    guess = decay.get_by_label("The values of k")
    guess.fill("negatve")
    guess.press("Enter")
    expect(tab.get_by_role("alert")).to_contain_text("did you mean `negative`")
    guess.fill("negative")
    guess.press("Enter")
    expect(decay).to_have_attribute("data-verdict", "refuted")

    corrections = saved(tab, tab, "Save the corrections", tmp_path / "with.toml")
    (tmp_path / "notes.md").write_text(text)
    audit = wearproof.check(tmp_path / "notes.md", corrections=corrections)
    assert [claim.verdict for claim in audit.claims] == ["refuted", "refuted"]


def test_slow_work_shows_progress_and_can_be_cancelled(tab):
    tab.goto("/check.html")
    long = (rf"\int_0^\infty x^{{{n}}} e^{{-x^3}} \cos x \, dx = {n}" for n in range(200))
    tab.fill("#pasted", "\n".join(long))
    press(tab, "Check the formulas")
    expect(tab.get_by_role("progressbar")).to_be_visible()
    press(tab, "Cancel")
    expect(tab.get_by_role("alert")).to_have_text("Cancelled.")
    tab.fill("#pasted", "2 + 3 = 5")
    press(tab, "Check the formulas")
    expect(tab.locator(".claim")).to_have_attribute("data-verdict", "proved")
