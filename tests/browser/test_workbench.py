import urllib.error

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

BENCH = 'bench = srm.Workbench("musa_sys1", tab="Fit"); study = bench.study; bench'
# Whether no two of the elements that a selector finds lie on each other. Tabs share their borders.
APART = """(selector) => {
    const all = [...document.querySelectorAll(selector)];
    const seen = all.filter((el) => el.checkVisibility({ visibilityProperty: true }));
    const boxes = seen.map((el) => el.getBoundingClientRect());
    const apart = (a, b) => a.right <= b.left + 1 || a.bottom <= b.top;
    return boxes.every((a, k) => boxes.slice(0, k).every((b) => apart(a, b) || apart(b, a)));
}"""


def curve(page):
    """The path of the fit on show, which is drawn last."""
    return page.locator(".srm-plot .bqplot path.line").last


def ticks(page, axis):
    return page.locator(".srm-plot .axis").nth("xy".index(axis)).locator(".tick text")


def test_lab_wants_its_token(server):
    with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
        server.get("/api/contents")
    refusal.value.close()


def test_lab_lands_on_the_quick_start_with_a_forecast_drawn(lab):
    lab.open("/")
    lab.run_all()
    assert "quick_start.ipynb" in lab.page.url
    expect(lab.page.locator(".srm-headline").first).to_contain_text("Expect about")
    expect(lab.page.locator(".srm-workbench .bqplot path.line").last).to_be_visible()


def test_switch_data_and_model_then_drag_a_slider(lab):
    page = lab.page
    lab.run(BENCH)
    expect(ticks(page, "x")).to_have_text(["0", "20k", "40k", "60k", "80k", "100k", "120k"])

    page.get_by_role("tab", name="Data").click()
    page.get_by_label("Data sets").select_option("tohma")
    expect(page.get_by_text("Credit: Tohma")).to_be_visible()
    page.get_by_role("tab", name="Fit").click()
    page.locator(".srm-model select").select_option("weibull")
    expect(page.locator(".srm-plot .srm-legend")).to_contain_text("Weibull")
    expect(ticks(page, "x")).to_have_text(["0", "50", "100", "150"])
    assert lab.python("[study.data.name, study.model.name]") == ["tohma", "weibull"]

    best, drawn = lab.python("dict(study.fit.params)"), curve(page).get_attribute("d")
    lab.drag(page.locator(".noUi-handle").nth(1), 30, release=False)
    expect(curve(page)).not_to_have_attribute("d", drawn)
    expect(page.locator(".srm-plot .srm-legend")).to_contain_text("Best fit")
    expect(page.locator(".srm-score")).to_contain_text("below the best fit")
    page.mouse.up()
    lab.until(f"study.fit.params['shape'] > 1.2 * {best['shape']} and study.fit.params['a'] == {best['a']}")

    page.get_by_label("Refit the others").check()
    lab.until(f"study.fit.params['scale'] != {best['scale']}")
    page.get_by_role("button", name="Best fit").click()
    expect(curve(page)).to_have_attribute("d", drawn)
    assert lab.python("study.fit is study.best_fit")


def test_hover_zoom_log_axis_and_keyboard(lab):
    page = lab.page
    lab.run(BENCH)
    glass = page.locator(".srm-plot .srm-glass")
    glass.press("ArrowRight")
    expect(page.locator(".srm-readout")).to_contain_text(f"{lab.python('study.fit.mean(0.52 * 1.5 * 91208)'):.4g}")
    glass.hover()
    expect(page.locator(".srm-readout-heading")).to_contain_text("Test time (seconds): 68,")

    lab.drag(glass, 120, -80)
    expect(ticks(page, "x").first).to_have_text("70k")
    glass.dblclick()
    lab.until("bench.plot.zoom is None")

    page.get_by_label("Show", exact=True).select_option("Failure intensity")
    page.get_by_label("Log axis").check()
    expect(ticks(page, "y")).to_have_text(["0.0001", "0.001", "0.01"])
    page.get_by_label("Log axis").hover()
    expect(page.get_by_label("Log axis")).to_have_attribute("title", "Put the vertical axis on a log scale")

    page.locator(".noUi-handle").first.press("ArrowRight")
    lab.until("study.fit.params['a'] > study.best_fit.params['a']")
    page.get_by_label("Value of b").fill("3e-5")
    page.keyboard.press("Enter")
    lab.until("study.fit.params['b'] == 3e-5")


def test_it_fits_a_laptop_in_both_themes(lab):
    lab.run(BENCH, 'study.update(model="weibull", overlays=["gamma", "musa_okumoto"])')
    expect(lab.page.locator(".srm-chip")).to_have_count(2)
    for theme, brightest in (("Light", False), ("Dark", True)):
        lab.theme(theme)
        fill = ticks(lab.page, "x").first.evaluate("text => getComputedStyle(text).fill")
        assert ("255" in fill) == brightest
        size = lab.page.locator(".srm-workbench").evaluate("el => [el.scrollWidth - el.clientWidth, el.offsetHeight]")
        assert size[0] == 0
        assert size[1] < 600

    page = lab.page
    page.locator(".noUi-handle").first.press("ArrowRight")
    page.locator(".srm-unsaved").wait_for()
    for width in (1366, 900, 1000):
        page.set_viewport_size({"width": width, "height": 768})
        page.wait_for_function(
            APART, arg=".srm-workbench [role=tab], .srm-unsaved, .srm-sharing > button, .srm-corner > button"
        )
    page.wait_for_function(APART, arg=".srm-plot .tick text")
    slider, plot = (page.locator(each).first.bounding_box() for each in (".widget-slider", ".srm-plot"))
    assert slider["x"] + slider["width"] < plot["x"], "beside the file browser, the plot is still beside its sliders"


def test_widgets_in_separate_cells_share_a_study_and_keep_text_as_text(lab):
    page = lab.page
    (lab.server.folder / "odd.csv").write_text("gap (<img src=x> $a$)\n1\n3\n2\n9\n4\n20\n")
    lab.run("study = srm.Study()", "srm.DatasetLoader(study)", "srm.ModelSelector(study)", "srm.ReliabilityPlot(study)")
    page.get_by_label("File path").fill("odd.csv")
    page.keyboard.press("Enter")
    expect(page.locator(".srm-headline")).to_have_text("odd.csv: 6 failures in 39 <img src=x> $a$.")
    expect(page.locator(".srm-plot .axislabel").first).to_have_text("Test time (<img src=x> $a$)")

    page.get_by_label("File path").fill("none.csv")
    page.get_by_role("button", name="Load", exact=True).click()
    expect(page.locator(".srm-error")).to_contain_text("There is no file")
    assert lab.python("study.data.name") == "odd.csv"

    page.get_by_label("Data sets").select_option("tohma")
    lab.until("study.data.name == 'tohma'")
    page.locator(".srm-adder select").select_option("geometric")
    page.get_by_role("button", name="Convert to times").click()
    expect(page.locator(".srm-plot .srm-legend")).to_contain_text("Geometric")
    page.get_by_text("Equation, assumptions and source").click()
    expect(page.locator(".srm-equation mjx-container")).to_have_count(2)
    assert page.locator(".srm-panel img").count() == 0
