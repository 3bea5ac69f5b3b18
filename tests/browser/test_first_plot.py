"""A workbench's first moments: its answer comes with its plot, and the still picture follows at the page's word."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

NO_TIMERS = "from srm_widgets.widgets.parts import still; still._LATEST = 1000"
# The page gives up on a stage after some seconds by this clock.
STOP_THE_CLOCK = "() => { performance.now = () => 0 }"


@pytest.mark.parametrize(("tab", "control"), [("Overview", "Target"), ("Fit", "Value of b")])
def test_the_controls_the_answer_and_the_still_picture_follow_the_plot(lab, tab, control):
    lab.open(lab.write("import srm_widgets as srm", NO_TIMERS, f'srm.Workbench("musa_sys1", tab="{tab}")'))
    lab.page.evaluate(STOP_THE_CLOCK)
    lab.run_all()
    expect(lab.page.get_by_label(control).filter(visible=True).first).to_be_visible()
    expect(lab.page.locator(".srm-headline").first).to_be_visible()
    expect(lab.page.locator(".srm-busy")).to_have_count(0)
    expect(lab.page.locator(".jp-OutputArea img")).to_be_attached()


def test_a_workbench_that_is_shown_by_a_later_cell_has_its_answer(lab):
    lab.open(lab.write("import srm_widgets as srm", NO_TIMERS, 'bench = srm.Workbench("simulated_tracker")', "bench"))
    lab.run_all()
    expect(lab.page.locator(".srm-figures")).to_contain_text("open now36")
    expect(lab.page.locator(".srm-parts tbody tr").first).to_be_visible()


def test_the_controls_and_the_check_do_not_wait_for_a_later_cell(lab):
    wait = "import os, time\nwhile not os.path.exists('later_cell_may_end'): time.sleep(0.05)"
    lab.open(lab.write("import srm_widgets as srm", 'srm.Workbench("musa_sys1", tab="Fit")', wait))
    lab.page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    try:
        expect(lab.page.get_by_label("Value of b")).to_be_visible()
        expect(lab.page.locator(".srm-busy")).to_have_count(0)
    finally:
        (lab.server.folder / "later_cell_may_end").touch()


WATCH_THE_PLOT = """() => {
    window.tops = new Set();
    const look = () => {
        const plot = document.querySelector(".srm-overview .srm-canvas:has(path.line[d])");
        const top = (part) => part.getBoundingClientRect().top;
        if (plot) tops.add(Math.round(top(plot) - top(plot.closest(".srm-workbench"))));
        requestAnimationFrame(look);
    };
    look();
}"""


def test_the_overviews_plot_stays_put_when_the_answer_changes(lab):
    page = lab.page
    lab.open(lab.write("import srm_widgets as srm", 'bench = srm.Workbench("musa_sys1"); bench'))
    page.evaluate(WATCH_THE_PLOT)
    lab.run_all()
    page.wait_for_function("tops.size > 0")
    expect(page.locator(".srm-facts")).to_contain_text("Faults left")
    lab.python("bench.study.update(data='simulated_tracker')")
    expect(page.locator(".srm-figures")).to_contain_text("open now36")
    lab.type("Look ahead", "52 weeks")
    expect(page.locator(".srm-overview .srm-caution")).to_contain_text("too far ahead")
    page.evaluate("new Promise(requestAnimationFrame)")
    assert len(page.evaluate("[...tops]")) == 1


def test_the_sliders_stay_put_when_a_drag_brings_a_caution(lab):
    lab.run('srm.Workbench(srm.Study("musa_sys1", "weibull"))')
    handle = lab.page.locator(".noUi-handle").first
    expect(lab.page.get_by_text("95% range")).to_be_visible()
    handle.scroll_into_view_if_needed()
    top = handle.bounding_box()["y"]
    lab.drag(handle, -20)
    expect(lab.page.locator(".srm-doubts")).to_contain_text("set by hand")
    assert handle.bounding_box()["y"] == pytest.approx(top, abs=1)
