"""What waits for the first plot follows it at the page's word, with no help from the timers."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

NO_TIMERS = "from srm_widgets.widgets.parts import late, still; late._LATEST = still._LATEST = 1000"
# The page gives up on a stage after some seconds by this clock.
STOP_THE_CLOCK = "() => { performance.now = () => 0 }"


@pytest.mark.parametrize(("tab", "control"), [("Overview", "Target"), ("Fit", "Value of b")])
def test_the_controls_and_the_still_picture_follow_the_plot(lab, tab, control):
    lab.open(lab.write("import srm_widgets as srm", NO_TIMERS, f'srm.Workbench("musa_sys1", tab="{tab}")'))
    lab.page.evaluate(STOP_THE_CLOCK)
    lab.run_all()
    expect(lab.page.get_by_label(control).filter(visible=True).first).to_be_visible()
    expect(lab.page.locator(".srm-late:empty")).to_have_count(0)
    expect(lab.page.locator(".jp-OutputArea img")).to_be_attached()


def test_the_controls_do_not_wait_for_a_later_cell(lab):
    wait = "import os, time\nwhile not os.path.exists('later_cell_may_end'): time.sleep(0.05)"
    lab.open(lab.write("import srm_widgets as srm", 'srm.Workbench("musa_sys1", tab="Fit")', wait))
    lab.page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    try:
        expect(lab.page.get_by_label("Value of b")).to_be_visible()
    finally:
        (lab.server.folder / "later_cell_may_end").touch()
