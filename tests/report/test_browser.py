"""The full report in Chromium. The `page` fixture also fails on an error or a network request."""

import re
import shutil
import subprocess

import pytest
from scipy import stats

SECTIONS = ["*.html", "papers/*.html", "lessons/*.html", "exercises/*.html"]


@pytest.mark.parametrize("section", SECTIONS)
def test_no_page_has_raw_source_or_overflows_or_is_cropped(report, faults_of, section):
    paths = sorted(report.glob(section))
    faults = [f"{path.name}: {fault}" for path in paths for fault in faults_of(path)]
    assert paths and not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("planted", "noticed"),
    [
        (r"<p>\frac{a}{b}</p>", "frac"),
        ("<p><code>x^2 = 1</code></p>", "x^2"),
        ('<p style="width: 500px">wide</p>', "at 340"),
        ('<table style="width: 900px"><tr><td>wider</td></tr></table>', "cropped: wider"),
    ],
)
def test_a_planted_fault_is_noticed(tmp_path, faults_of, planted, noticed):
    (tmp_path / "page.html").write_text(f"<!DOCTYPE html><main>{planted}</main>")
    assert noticed in " ".join(faults_of(tmp_path / "page.html"))


def test_the_first_screen_answers_the_auditor(report, visit, papers_audit):
    page = visit(report / "index.html")
    moving = [finding for finding in papers_audit.findings if finding.size]
    rows = page.locator(".ranked").all()
    assert page.inner_text("h1").strip() == papers_audit.answer.headline.replace("'", "’")
    for row, finding in zip(rows, moving, strict=True):
        assert row.locator("a").first.get_attribute("href").endswith(f"#{finding.id}")
        assert row.locator(".verdict").inner_text()[1:] == finding.direction
    assert page.locator("main a").first.get_attribute("href") == "method.html"
    assert page.locator("h2").all_inner_texts()[:3] == [
        "Does the method hold?",
        "What must I change?",
        "Which code do I use?",
    ]
    changes = [link.get_attribute("href") for link in page.locator("#change a").all()]
    assert changes[0].endswith(f"#{moving[0].id}")
    assert is_on_the_first_screen(page, "#change") and is_on_the_first_screen(page, "#code")


def is_on_the_first_screen(page, selector):
    box = page.locator(selector).first.bounding_box()
    return box["y"] + box["height"] < page.viewport_size["height"]


def test_the_method_is_one_chain_of_stages(report, visit, theory):
    page = visit(report / "method.html")
    assert page.locator(".masthead nav a").first.inner_text() == "Method"
    stages = page.locator(".stage").all()
    heads = [stage.locator(".formula [data-name]").first for stage in stages]
    names = " ".join(head.get_attribute("data-name") for head in heads)
    assert names == "u u u Q f R T eta_dop Delta_eta T_1"
    for stage in stages:
        step = theory.step(stage.locator(".aside a").first.get_attribute("href").split("#")[1])
        verdict = "assumption" if step.kind == "assumption" else "proved"
        assert stage.locator(".verdict").inner_text().endswith(verdict)
        assert stage.locator(".plot svg").count() == 1


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_method_prints_as_a_handout(report, visit, paper):
    pdf = visit(report / "method.html").pdf(format=paper)
    assert len(re.findall(rb"/Type /Page\b", pdf)) in (2, 3)


def test_a_lesson_opens_with_its_first_step_and_the_papers_chain_comes_first(report, visit):
    links = visit(report / "lessons" / "index.html").locator(".contents").first.locator("a").all()
    chain = [link.get_attribute("href") for link in links]
    assert chain[0] == "walk.html" and chain[-1] == "tolerance.html"
    for name in chain:
        page = visit(report / "lessons" / name)
        assert is_on_the_first_screen(page, ".step .formula"), name
        last = page.locator(".step").last.bounding_box()
        assert page.locator("#symbols").bounding_box()["y"] > last["y"]


def test_a_symbol_explains_itself_to_the_pointer_and_the_keyboard(report, visit):
    page = visit(report / "lessons" / "lifetime.html")
    tip, step = page.get_by_role("tooltip"), page.locator(".step").first
    step.locator("[data-name=z_d]").hover()
    assert "the most wear that is acceptable" in tip.inner_text()
    page.hover("h1")
    assert not tip.is_visible()
    step.locator("h3 a").press("Tab")
    assert "the time in service" in tip.inner_text()
    page.keyboard.press("ArrowRight")
    assert "the risk" in tip.inner_text()
    page.keyboard.press("Escape")
    assert not tip.is_visible()


def test_a_symbol_explains_itself_to_a_finger(report, browser):
    with browser.new_context(has_touch=True, viewport={"width": 360, "height": 700}) as context:
        page = context.new_page()
        page.goto((report / "method.html").as_uri())
        page.locator("#first-inspection .formula [data-name=u]").last.tap()
        tip = page.get_by_role("tooltip")
        assert "the required margin" in tip.inner_text()  # and not the density of the same name
        assert tip.bounding_box()["x"] + tip.bounding_box()["width"] <= 360


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_stands_out_from_its_ground(report, page, visit, scheme):
    page.emulate_media(color_scheme=scheme)
    for name in ("papers/pumps.html", "lessons/life.html"):
        assert visit(report / name).evaluate("inspect.faint()") == []
    red = page.evaluate("parseInt(getComputedStyle(document.body).backgroundColor.slice(4))")
    assert (red < 128) == (scheme == "dark")


def test_every_sign_is_set_in_the_reports_own_fonts(report, visit):
    signs = {sign for path in report.rglob("*.html") for sign in path.read_text("utf-8")}
    page = visit(report / "explorer.html")
    page.evaluate(
        """async (signs) => {
          const main = document.querySelector("main");
          main.innerHTML = "<p></p><math><mi>x</mi><mo>∫</mo><mi>η</mi><mn>2</mn></math>";
          main.firstChild.append(signs);
          main.getBoundingClientRect();
          await document.fonts.ready;
        }""",
        "".join(sorted(signs)),
    )
    tools = page.context.new_cdp_session(page)
    tools.send("DOM.enable")
    tools.send("CSS.enable")
    root = tools.send("DOM.getDocument")["root"]["nodeId"]
    asked = {"nodeId": root, "selector": "main :is(p, mi, mn, mo)"}
    for node in tools.send("DOM.querySelectorAll", asked)["nodeIds"]:
        fonts = tools.send("CSS.getPlatformFontsForNode", {"nodeId": node})["fonts"]
        assert fonts and all(font["isCustomFont"] for font in fonts)


def test_the_filter_works_by_keyboard_and_yields_to_a_link(report, visit, papers_audit):
    page = visit(report / "papers" / "pumps.html")
    counts = next(paper.counts for paper in papers_audit.papers if paper.id == "pumps")
    page.press(".filter [value=refuted]", "Enter")
    shown = page.locator(".claim:visible")
    assert shown.count() == counts["refuted"]
    assert page.locator(".claim[data-verdict=refuted]:visible").count() == counts["refuted"]
    assert not page.is_visible("#eq-9")
    page.press(".labels a[href$='#eq-9']", "Enter")
    page.wait_for_selector("#eq-9")
    assert shown.count() == sum(counts.values())


def test_step_mode_shows_one_more_step_at_each_key(report, visit, theory):
    page = visit(report / "lessons" / "life.html")
    shown, total = page.locator(".step:visible"), len(theory.derivation("life").steps)
    page.press("text=Step by step", "Enter")
    assert shown.count() == 1
    for key, count in [("ArrowLeft", 1), ("ArrowRight", 2), ("PageDown", 3), ("ArrowLeft", 2)]:
        page.keyboard.press(key)
        assert shown.count() == count
    page.click("text=Next →")
    assert page.inner_text(".steps output") == f"Step 3 of {total}"
    assert not page.is_visible("#results")
    page.keyboard.press("Escape")
    assert shown.count() == total and page.is_visible("#results")


def test_the_keyboard_skips_the_menu_and_unfolds_a_check(report, visit):
    page = visit(report / "lessons" / "life.html")
    page.keyboard.press("Tab")
    assert page.locator(":focus").bounding_box()["x"] >= 0
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    assert page.locator("main :focus").count() == 1
    check = page.locator(".step details").first
    assert not check.locator("dl").first.is_visible()
    check.locator("summary").first.press("Enter")
    assert "Method" in check.inner_text()


def test_a_lesson_reads_whole_without_scripts(report, browser, theory):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((report / "lessons" / "life.html").as_uri())
        assert page.locator(".step:visible").count() == len(theory.derivation("life").steps)
        assert page.locator("button:visible").count() == 0


def inputs(form):
    boxes = form.locator("input[type=number]").all()
    return {box.get_attribute("name"): float(box.input_value()) for box in boxes}


def answer(form, name):
    return float(form.locator(f"output[name={name}]").inner_text().replace("−", "-"))


@pytest.mark.parametrize("slider", ["drift", "diffusion", "limit", "reliability"])
def test_a_slider_changes_the_life_to_the_right_value(report, visit, slider):
    page = visit(report / "explorer.html")
    form = page.locator("#wear")
    assert answer(form, "life") == 63  # the battery's printed life
    page.press(f"#wear-{slider}", "PageUp")
    b, a, limit, reliability = inputs(form).values()
    paper = stats.fatiguelife((a / (b * limit)) ** 0.5, scale=limit / b)
    passage = stats.invgauss(a / (b * limit), scale=limit**2 / a)
    assert abs(answer(form, "life") - 63) > 1
    assert answer(form, "life") == float(f"{paper.isf(reliability):.4g}")
    assert answer(form, "passage_life") == float(f"{passage.isf(reliability):.4g}")


@pytest.mark.parametrize("example", ["pump-efficiency", "pump-pressure", "pump-clearance"])
def test_a_linked_pump_preset_gives_the_accepted_risk(report, visit, example):
    page = visit(report / "explorer.html", f"#{example}")
    form = page.locator("#pump")
    assert form.locator("select").input_value() == example
    page.press("#pump-mean_rate", "PageUp")
    given = inputs(form)

    def score(level, time):
        mean = given["mean0"] + given["mean_rate"] * time
        return abs(level - mean) / (given["sd0"] + given["sd_rate"] * time)

    first = score(given["limit"], answer(form, "first_inspection"))
    assert first == pytest.approx(stats.norm.ppf(given["reliability"]), rel=1e-3)
    later = score(given["limit"], given["inspected_at"] + answer(form, "next_interval"))
    assert later == pytest.approx(score(given["reading"], given["inspected_at"]), rel=1e-3)


@pytest.mark.parametrize("example", ["pump-efficiency", "pump-clearance"])
def test_the_alert_level_and_the_margin_follow_the_interval(report, visit, example):
    page = visit(report / "explorer.html", f"#{example}")
    form = page.locator("#pump")
    before = answer(form, "margin")
    page.press("#pump-interval", "PageUp")
    given = inputs(form)
    now, later = (
        stats.norm(given["mean0"] + given["mean_rate"] * t, given["sd0"] + given["sd_rate"] * t)
        for t in (given["inspected_at"], given["inspected_at"] + given["interval"])
    )
    level = now.ppf(later.cdf(given["limit"]))
    assert abs(answer(form, "margin")) > abs(before)
    labels = form.locator("svg .label").all_text_contents()
    drawn = [float(label.split("=")[1].replace("−", "-")) for label in labels]
    assert drawn == [answer(form, "margin"), answer(form, "alert_level")]
    assert drawn == pytest.approx([given["limit"] - level, level], rel=1e-3)


def test_the_walk_runs_and_its_crossings_are_binomial(report, visit):
    page = visit(report / "explorer.html")
    page.locator("#walk-ticks").fill("100")
    said = page.inner_text("#walk [name=progress]")
    walked, formula = (float(share) / 100 for share in re.findall(r"([\d.]+)%", said))
    exact = stats.binom(100, 0.3).sf(29)
    assert walked == pytest.approx(exact, abs=0.05)  # six standard errors
    assert formula == pytest.approx(exact, abs=0.01)
    page.press("#walk [name=play]", "Enter")
    page.wait_for_function("[5, 99].filter((t) => t < walk.elements.ticks.value).length === 1")
    page.press("text=Pause", "Enter")
    assert page.locator("#walk polyline").count() > 25


def test_the_explorer_explains_a_value_outside_the_domain(report, visit):
    form = visit(report / "explorer.html").locator("#wear")
    for typed in ("-1", ""):
        form.locator("[name=drift]").fill(typed)
        assert form.locator(".problem").is_visible()
        assert form.locator("output[name=life]").inner_text() == "–"
    form.locator("button").click()
    assert answer(form, "life") == 63 and not form.locator(".problem").is_visible()


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_a_pdf_holds_what_was_folded_or_hidden_within_its_margins(report, visit, theory, tmp_path):
    page = visit(report / "lessons" / "lifetime.html")
    page.click("text=Step by step")
    page.pdf(path=tmp_path / "lesson.pdf", format="A4")
    command = ["pdftotext", "-bbox", tmp_path / "lesson.pdf", "-"]
    words = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    claims = [step for step in theory.derivation("lifetime").steps if step.kind == "claim"]
    assert words.count(">Method<") == len(claims)
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', words))) < (210 - 16) * 72 / 25.4
    assert page.locator(".step:visible").count() == 1
