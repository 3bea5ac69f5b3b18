"""The quick start, as a newcomer goes through it. `make binder` runs this in Binder's environment too."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_the_overview_answers_a_slider_moves_the_curve_and_a_module_is_drawn(lab):
    page, folder = lab.page, lab.server.folder
    (notebook,) = [*folder.glob("quick_start.ipynb"), *folder.glob("notebooks/quick_start.ipynb")]
    lab.open(f"/lab/workspaces/quick-start/tree/{notebook.relative_to(folder).as_posix()}")
    lab.run_all()
    bench = page.locator(".srm-workbench")
    expect(bench.locator(".srm-headline").first).to_contain_text("Expect about")

    lab.tab("Fit")
    expect(bench.locator(".srm-score")).to_contain_text("At the best fit")
    curve = bench.locator(".srm-plot .bqplot path.line[d]").last
    drawn = curve.get_attribute("d")
    lab.drag(bench.locator(".noUi-handle").first, 30)
    expect(bench.locator(".srm-score")).to_contain_text("below the best fit")
    expect(curve).not_to_have_attribute("d", drawn)
    lab.until("bench.study.fit.params['a'] > bench.study.best_fit.params['a']")

    lab.tab("Modules")
    editor = bench.locator(".srm-graph")
    editor.get_by_role("application").dblclick(position={"x": 110, "y": 60})
    expect(editor.get_by_label("Edit the name")).to_be_focused()
    page.keyboard.type("api\n")
    editor.locator('[data-name="api"] [data-part=reliability]').click()
    expect(editor.get_by_label("Edit the reliability")).to_be_focused()
    page.keyboard.type("0.9\n")
    editor.get_by_role("application").press("e")
    editor.get_by_role("application").press("x")
    expect(editor.locator(".srm-headline")).to_contain_text("0.9")
    assert lab.python("list(bench.study.architecture.modules)") == ["api"]
    expect(page.locator(".srm-error")).to_have_count(0)
