"""The workbench against a bare bqplot line and slider, in real JupyterLab and Chromium, in one run."""

import compileall
import runpy
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

HARNESS = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "browser" / "conftest.py"))
BARE = """
import bqplot as bq, ipywidgets as w, numpy as np
x, slider = np.linspace(0, 1, 160), w.IntSlider(200, max=400)
scales = {"x": bq.LinearScale(min=0, max=1), "y": bq.LinearScale(min=0, max=400)}
line = bq.Lines(x=x, y=200 * x, scales=scales)
slider.observe(lambda change: setattr(line, "y", change.new * x), "value")
axes = [bq.Axis(scale=scales["x"]), bq.Axis(scale=scales["y"], side="left")]
w.VBox([slider, bq.Figure(marks=[line], axes=axes, layout={"height": "330px"})])
"""
BENCH = "import srm_widgets as srm\nstudy = srm.Study({})\nstudy.refit_others = {}\nsrm.Workbench(study, tab='Fit')"
LARGE = 'srm.simulate("goel_okumoto", {"a": 120_000, "b": 0.018}, 100)'
WHAT_IF = """import srm_widgets as srm
urgent, new = srm.Criterion(open_defects=0, where={"Priority": "Critical"}), srm.Criterion(new_defects=9, within=14)
criteria = [urgent, new, srm.Criterion(open_defects=25)]
srm.Workbench(srm.Study("simulated_tracker", criteria=criteria, targets={"horizon": 28}), tab="Overview")"""
CELLS = {
    "Bare bqplot": BARE,
    "As it opens": 'import srm_widgets as srm\nsrm.Workbench("musa_sys1")',
    "The Fit tab": BENCH.format('"musa_sys1"', False),
    "100,000 failures": BENCH.format(LARGE, False),
    "Refit the others": BENCH.format('"musa_sys1", "weibull"', True),
    "100,000 failures, refit the others": BENCH.format(LARGE, True),
    "A what-if on three criteria": WHAT_IF,
}
# From running the cell until the frame after a curve has appeared; then until the answer and the controls have.
FIRST_PLOT = """async () => {
    const frame = () => new Promise(requestAnimationFrame), start = performance.now();
    let widgets = 0;
    jupyterapp.shell.currentWidget.sessionContext.session.kernel.iopubMessage.connect((_, message) => {
        widgets += message.header.msg_type === "comm_open";
    });
    jupyterapp.commands.execute("notebook:run-all-cells");
    while (!document.querySelector(".bqplot path.line[d^=M]")) await frame();
    await frame();
    const plotted = performance.now() - start;
    while (document.querySelector(".srm-workbench:not(:has(.srm-headline))")) await frame();
    return [plotted, performance.now() - start, widgets];
}"""
# From a key press on the slider until the frame after the curve, or the answer to a "what if", has changed.
REDRAW = """async (key) => {
    const curve = () => document.querySelector(".srm-backlog .srm-headline")?.textContent ??
        [...document.querySelectorAll(".bqplot path.line")].findLast((path) => path.checkVisibility())
        .getAttribute("d");
    const frame = () => new Promise(requestAnimationFrame);
    const before = curve(), start = performance.now();
    document.querySelector(".noUi-handle").dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    while (curve() === before) await frame();
    await frame();
    return performance.now() - start;
}"""
ROUNDS = int(sys.argv[1]) if len(sys.argv) > 1 else 5


def measure(lab: Any, cell: str) -> tuple[float, ...]:
    """The milliseconds of the first plot, of all being ready and of a redraw, in a new kernel; and the widgets sent."""
    lab.open(lab.write(cell))
    lab.page.wait_for_timeout(1500)
    first, ready, widgets = lab.page.evaluate(FIRST_PLOT)
    if "Workbench" in cell:
        for tab in ("Decide", "Backlog") if cell == WHAT_IF else ("Fit",):
            lab.tab(tab)
        lab.page.locator(".jp-OutputArea img").wait_for(state="attached")
    lab.page.wait_for_timeout(1500)
    redraws = []
    for _ in range(20):
        redraws.append(lab.page.evaluate(REDRAW, "ArrowRight"))
        lab.page.wait_for_timeout(60)
    lab.close()
    return first, ready, statistics.median(redraws[3:]), widgets


def main() -> None:
    # pip does this to bqplot, and to this package too unless it is a checkout.
    compileall.compile_dir(Path(__file__).parents[1] / "srm_widgets", quiet=1)
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        server = HARNESS["Server"](Path(home))
        try:
            server.wait()
            browser = playwright.chromium.launch(executable_path=HARNESS["CHROMIUM"], args=HARNESS["BROWSER_FLAGS"])
            runs = [[measure(HARNESS["Lab"](server, browser), cell) for cell in CELLS.values()] for _ in range(ROUNDS)]
        finally:
            server.stop()
    # A machine's speed drifts, so each time is set against the bare figure's of the same round.
    medians, ratios = np.median(runs, axis=0), np.median(np.divide(runs, np.array(runs)[:, :1]), axis=0)
    for label, (*times, widgets), against_bare in zip(CELLS, medians, ratios, strict=True):
        parts = zip(("first plot", "ready", "redraw"), times, against_bare, strict=False)
        figures = "   ".join(f"{name} {time:4.0f} ms ({ratio:.2f}x)" for name, time, ratio in parts)
        print(f"{label:36} {figures}   {widgets:.0f} widgets")


if __name__ == "__main__":
    main()
