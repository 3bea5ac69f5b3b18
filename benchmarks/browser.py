"""The workbench against a bare bqplot line and slider, in real JupyterLab and Chromium, in one run."""

import runpy
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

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
BENCH = "import srm_widgets as srm\nstudy = srm.Study({})\nstudy.refit_others = {}\nsrm.Workbench(study)"
LARGE = 'srm.simulate("goel_okumoto", {"a": 120_000, "b": 0.018}, 100)'
CELLS = {
    "Bare bqplot": BARE,
    "Workbench": BENCH.format('"musa_sys1"', False),
    "100,000 failures": BENCH.format(LARGE, False),
    "Refit the others": BENCH.format('"musa_sys1", "weibull"', True),
    "100,000 failures, refit the others": BENCH.format(LARGE, True),
}
# From a key press on the slider until the frame after the curve has changed.
REDRAW = """async (key) => {
    const curve = () => [...document.querySelectorAll(".bqplot path.line")].at(-1).getAttribute("d");
    const frame = () => new Promise(requestAnimationFrame);
    const before = curve(), start = performance.now();
    document.querySelector(".noUi-handle").dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    while (curve() === before) await frame();
    await frame();
    return performance.now() - start;
}"""
ROUNDS = 3


def measure(lab: Any, cell: str) -> tuple[float, ...]:
    """Seconds from running the cell in a new kernel to the first line, and the median milliseconds of a redraw.
    Then the number of widgets made, and the seconds until the first of them and until the last."""
    made: list[float] = []

    def note(frame: str | bytes) -> None:
        if "comm_open" in str(frame[:900]):
            made.append(time.perf_counter())

    lab.page.on("websocket", lambda socket: socket.on("framereceived", note))
    lab.open(lab.write(cell))
    lab.page.wait_for_timeout(1000)
    made.clear()
    start = time.perf_counter()
    lab.command("notebook:run-all-cells")
    lab.page.locator(".bqplot path.line[d]").last.wait_for(state="attached")
    first, redraws = time.perf_counter() - start, []
    lab.page.wait_for_timeout(1500)
    building = len(made), made[0] - start, made[-1] - start
    for _ in range(20):
        redraws.append(lab.page.evaluate(REDRAW, "ArrowRight"))
        lab.page.wait_for_timeout(60)
    lab.close()
    return first, statistics.median(redraws[3:]), *building


def main() -> None:
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        server = HARNESS["Server"](Path(home))
        try:
            server.wait()
            browser = playwright.chromium.launch(executable_path=HARNESS["CHROMIUM"], args=HARNESS["BROWSER_FLAGS"])
            runs = [[measure(HARNESS["Lab"](server, browser), cell) for cell in CELLS.values()] for _ in range(ROUNDS)]
        finally:
            server.stop()
    medians = [list(map(statistics.median, zip(*each, strict=True))) for each in zip(*runs, strict=True)]
    for label, (first, redraw, widgets, began, built) in zip(CELLS, medians, strict=True):
        ratios = first / medians[0][0], redraw / medians[0][1]
        print(f"{label:36} first plot {first:5.2f} s ({ratios[0]:.2f}x)   redraw {redraw:5.1f} ms ({ratios[1]:.2f}x)")
        parts = f"{began:.2f} s to import and fit, {built - began:.2f} s to make {widgets} widgets"
        print(f"{'':36} {parts}, {first - built:.2f} s in the browser")


if __name__ == "__main__":
    main()
