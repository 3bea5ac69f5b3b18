import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def restart(lab):
    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel().then(() => {})")


def test_a_drawn_graph_outlives_a_rerun_a_restart_and_a_reload(lab):
    page = lab.page
    lab.run("editor = srm.ModuleGraphEditor(); editor")
    headline, restore = page.locator(".srm-headline"), page.get_by_role("button", name="Restore", exact=True)
    expect(page.locator(".srm-unsaved")).to_have_count(0)
    page.locator(".srm-graph-stage").focus()
    page.keyboard.type("nui\nr0.9\nex")
    expect(headline).to_contain_text("Reliability is 0.9 ")
    expect(page.locator(".srm-unsaved")).to_be_visible()
    drawn = lab.python("dict(editor.architecture.modules['ui'])")

    lab.run_all()
    expect(page.locator(".srm-drafts")).to_contain_text("changes to the module graph")
    assert lab.python("len(editor.architecture.modules)") == 0
    restore.click()
    expect(headline).to_contain_text("Reliability is 0.9 ")

    # The restart comes at once, before the draft's pause is over.
    page.locator(".srm-graph-stage").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.type("r0.8\n")
    expect(headline).to_contain_text("Reliability is 0.8 ")
    restart(lab)
    expect(page.get_by_role("alert").filter(has_text="kernel")).to_contain_text("offered a draft")
    page.reload()
    lab.wait()
    lab.run_all()
    restore.click()
    expect(headline).to_contain_text("Reliability is 0.8 ")
    expect(page.locator(".srm-drafts")).to_have_count(0)
    assert lab.python("dict(editor.architecture.modules['ui'])") == drawn | {"reliability": 0.8}

    page.get_by_role("button", name="Show as code").click()
    expect(page.locator(".srm-code")).to_contain_text("srm.Architecture(")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".srm-unsaved")).to_have_count(0)
    assert lab.python("srm.Study.load('modules.srm.json').architecture == editor.architecture")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    expect(page.get_by_role("alert").filter(has_text="kernel")).to_be_visible()


def test_filling_the_window_grows_the_chart_and_the_drawing(lab):
    page = lab.page
    lab.run('srm.Workbench("ntds", tab="Fit")')
    area = page.locator(".srm-plot .plotarea_background")
    page.locator(".srm-plot path.line[d]").last.wait_for()
    small = area.bounding_box()
    page.get_by_role("button", name="Fill the window").click()
    assert page.locator(".srm-workbench").bounding_box() == {"x": 0, "y": 0, "width": 1366, "height": 768}
    grown = "([el, old]) => (({width, height}) => width > old.width + 300 && height > old.height + 150)(el.getBBox())"
    page.wait_for_function(grown, arg=[area.element_handle(), small])

    lab.tab("Modules")
    page.keyboard.type("ddb")
    page.get_by_role("button", name="Show an example").click()
    expect(page.locator(".srm-graph .srm-headline")).to_contain_text("Reliability is 0.9")
    assert page.locator(".srm-graph-stage").bounding_box()["height"] > 392 + 150
    assert page.locator(".srm-workbench").evaluate("el => el.scrollHeight <= el.clientHeight")
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Fill the window")).to_be_visible()
    assert page.locator(".jp-Cell").count() == 2
