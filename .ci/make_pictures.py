"""Takes the manual's pictures, by following each guide's steps in real JupyterLab: `make pictures`.

The first example in the researcher's guide is run as it stands there.
"""

import io
import re
import runpy
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
from PIL import Image
from playwright.sync_api import expect, sync_playwright

import srm_widgets as srm

ROOT = Path(__file__).parents[1]
HARNESS = runpy.run_path(str(ROOT / "tests" / "browser" / "conftest.py"))


def take(lab: Any, name: str) -> None:
    """Waits until the workbench has stopped changing, and saves it with a palette, which keeps the file small."""
    lab.page.mouse.move(0, 0)
    bench, before, now = lab.page.locator(".srm-workbench"), None, b""
    while now != before:
        lab.page.wait_for_timeout(1500)
        before, now = now, bench.screenshot()
    picture = Image.open(io.BytesIO(now)).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    picture.save(ROOT / "docs" / "pictures" / f"{name}.png", optimize=True)


def press(lab: Any, name: str) -> None:
    lab.page.get_by_role("button", name=name, exact=True).click()


def student(lab: Any) -> None:
    lab.run('srm.Workbench("musa_sys1")')
    take(lab, "student_overview")
    lab.tab("Fit")
    lab.choose("Model", "weibull")
    lab.drag(lab.page.locator(".noUi-handle").first, 7)
    take(lab, "student_fit")
    lab.tab("Compare")
    take(lab, "student_compare")


def export(folder: Path, day: str) -> None:
    """Writes the simulated tracker as it stood at the start of a day."""
    issues = pd.read_csv(srm.datasets.path("simulated_tracker"), dtype=str)
    created, resolved = (pd.to_datetime(issues[each], format="mixed") for each in ("Created", "Resolved"))
    issues.loc[resolved >= day, ["Resolved", "Status"]] = [None, "Open"]
    issues[created < day].to_csv(folder / "simulated.csv", index=False)


def lead(lab: Any) -> None:
    export(lab.server.folder, "2025-03-17")
    lab.run('srm.Workbench("simulated.csv", tab="Data")')
    lab.type("Observed until", "2025-03-16")
    take(lab, "lead_data")
    lab.tab("Overview")
    lab.choose("By", "Affects Version/s")
    lab.page.locator(".srm-parts tbody tr").filter(has_text="2.0").click()
    expect(lab.page.locator(".srm-scope")).to_contain_text("2.0 only")
    lab.type("Release date", "30 Apr 2025")
    lab.type("Value of the target", "2")
    lab.choose("Count", "Priority")
    lab.page.get_by_label("Critical", exact=True).check()
    expect(lab.page.locator(".srm-headline").first).to_contain_text("Critical")
    press(lab, "Add a criterion")
    expect(lab.page.get_by_label("Value of the target")).to_have_value("")
    lab.type("Value of the target", "22")
    take(lab, "lead_overview")
    lab.tab("Decide")
    lab.tab("Backlog")
    lab.drag(lab.page.locator(".srm-what-if .noUi-handle").first, 40)
    take(lab, "lead_what_if")
    export(lab.server.folder, "2025-03-24")
    lab.tab("Overview")
    press(lab, "Refresh")
    lab.choose("Show", "The chance over time")
    take(lab, "lead_refresh")


def architect(lab: Any) -> None:
    lab.run('bench = srm.Workbench(srm.Architecture(traces="hotrod")); bench')
    take(lab, "architect_measured")
    lab.python("bench.study.update(architecture=bench.study.architecture.with_modules({'customer': 0.99}))")
    take(lab, "architect_what_if")


def researcher(lab: Any) -> None:
    example = re.findall(r"```python\n(.*?)```", (ROOT / "docs/guides/researcher.md").read_text("utf-8"), re.DOTALL)
    lab.run(example[0])
    take(lab, "researcher_fit")
    lab.tab("Compare")
    lab.page.get_by_label("More models").check()
    take(lab, "researcher_compare")


def main() -> None:
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=HARNESS["CHROMIUM"], args=HARNESS["BROWSER_FLAGS"])
        server = HARNESS["Server"](Path(home))
        try:
            server.wait()
            for guide in (student, lead, architect, researcher):
                lab = HARNESS["Lab"](server, browser)
                lab.page.set_viewport_size({"width": 1366, "height": 1300})
                guide(lab)
                assert not (faults := lab.close()), faults
        finally:
            server.stop()


if __name__ == "__main__":
    main()
