import nbformat
import pytest
from playwright.sync_api import expect

import srm_widgets as srm
from srm_widgets.labextension.notebook import notebook_for

pytestmark = pytest.mark.browser

MINE = nbformat.writes(nbformat.v4.new_notebook())


def browse(lab, name):
    """Opens Lab on a new folder, which it gives."""
    folder = lab.server.folder / name
    folder.mkdir()
    lab.page.goto(f"{lab.server.url}/lab/workspaces/{name}/tree/{name}?token={lab.server.token}")
    expect(lab.page.locator(".jp-Launcher-cwd")).to_have_text(name)
    lab.page.locator("#jupyterlab-splash").wait_for(state="detached")
    return folder


def reopen(lab, path):
    """Opens a saved notebook whose kernel has gone. ipywidgets then complains that it cannot find the widget."""
    lab.page.on("console", lambda message: "widget model not found" in message.text and lab.faults.pop())
    lab.open(f"/lab/workspaces/{path.partition('/')[0]}-again/tree/{path}")


def listed(lab, name):
    lab.command("filebrowser:refresh")
    return lab.page.locator(".jp-DirListing-item").filter(has_text=name)


def test_from_a_right_click_to_a_forecast_with_no_typing(lab):
    page, folder, name = lab.page, browse(lab, "clicked"), 'log "1") #é\u2028<b>.csv'
    srm.datasets.load("musa_sys1").to_frame()[["gap"]].to_csv(folder / name, index=False)
    (folder / "log_1_é_b.ipynb").write_text(MINE)
    listed(lab, ".csv").click(button="right")
    page.get_by_role("menuitem", name="Open in Reliability Workbench").click()
    page.locator(".srm-workbench").wait_for()
    expect(page.locator(".srm-overview .srm-headline")).to_contain_text("Expect about")
    lab.tab("Decide")
    expect(page.locator(".srm-forecast .srm-headline")).to_contain_text("The next failure")
    assert lab.python("[bench.study.data.name, bench.study.data.n_failures]") == [name, 136]
    assert (folder / "log_1_é_b.ipynb").read_text() == MINE

    # The command line, and a second right click, find the same notebook. A reload leaves a live workbench be.
    assert notebook_for(folder / name).name == "log_1_é_b-2.ipynb"
    lab.command("srm-widgets:open", path=f"clicked/{name}")
    lab.command("docmanager:save")
    page.reload()
    expect(page.locator(".srm-forecast .srm-headline")).to_contain_text("The next failure")
    assert lab.python("bench.tab") == "Decide"
    assert len(list(folder.glob("*.ipynb"))) == 2


def test_the_one_tile_and_a_double_click_on_a_study(lab):
    page, folder = lab.page, browse(lab, "tiled")
    srm.Study("ntds", "weibull").save(folder / "kept.srm.json")
    page.locator(".jp-LauncherCard", has_text="Reliability Workbench").click()
    expect(page.get_by_role("button", name="Upload a file")).to_be_visible(timeout=60_000)
    listed(lab, "kept.srm.json").dblclick()
    expect(page.locator(".srm-workbench")).to_have_count(2, timeout=60_000)
    assert lab.python("bench.study.model.name") == "weibull"
    expect(page.locator("#jp-main-dock-panel > .lm-TabBar").get_by_text("kept.srm.json")).to_have_count(0)
    lab.command("apputils:activate-command-palette")
    page.keyboard.type("reliability")
    expect(page.locator(".lm-CommandPalette-item").first).to_contain_text("New Reliability Workbench")
    page.keyboard.press("Escape")
    assert {path.name for path in folder.glob("*.ipynb")} == {"workbench.ipynb", "kept.ipynb"}


def test_a_changed_cell_is_not_run_and_the_widgets_need_no_plugin(lab):
    notebook = notebook_for(lab.server.folder / "changed.csv")
    notebook.write_text(notebook.read_text().replace('Path(\\"changed.csv\\")', "'ntds'"))
    lab.open("/lab/workspaces/changed/tree/changed.ipynb")
    assert not lab.python("'bench' in globals()")

    lab.page.route("**/srm-widgets/static/*", lambda route: route.fulfill(body="", content_type="text/javascript"))
    lab.open("/lab/workspaces/changed/tree/changed.ipynb")
    lab.run_all()
    expect(lab.page.locator(".bqplot path.line").last).to_be_visible()
    assert not lab.page.evaluate("jupyterapp.commands.hasCommand('srm-widgets:open')")
    # JupyterLab itself complains that the plugin is missing.
    assert {fault.partition(" (")[0] for fault in lab.faults} == {
        "console: TypeError: Cannot read properties of undefined"
    }
    lab.faults.clear()


def test_several_files_open_together_and_a_notebook_without_them_is_not_run(lab, made_up_tracker):
    page, folder, table = lab.page, browse(lab, "paged"), made_up_tracker.table(10)
    for k in range(2):
        table[k::2].to_csv(folder / f"page{k}.csv", index=False)
    listed(lab, "page0.csv").click()
    page.locator(".jp-DirListing-item", has_text="page1.csv").click(modifiers=["Control"])
    page.locator(".jp-DirListing-item", has_text="page1.csv").click(button="right")
    page.get_by_role("menuitem", name="Open in Reliability Workbench").click()
    page.locator(".jp-OutputArea img").wait_for(state="attached")
    assert lab.python("bench.study.data.n_failures") == len(table)
    lab.command("docmanager:save")
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    (folder / "page1.csv").unlink()
    reopen(lab, "paged/page0.ipynb")
    expect(page.get_by_text("page1.csv is not beside this notebook")).to_be_visible()
    expect(page.locator(".jp-OutputArea img")).to_be_visible()
    assert not lab.python("'bench' in globals()")


def test_a_draft_follows_its_renamed_notebook_and_not_the_next_from_the_tile(lab):
    page = lab.page
    browse(lab, "renamed")
    lab.command("srm-widgets:new", cwd="renamed")
    lab.tab("Modules")
    page.get_by_role("button", name="Show an example").click()
    expect(page.locator(".srm-unsaved")).to_be_visible()
    lab.until("bench._frame._keeper.draft.written")
    lab.command("docmanager:save")
    page.evaluate("jupyterapp.shell.currentWidget.context.rename('mine.ipynb')")
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    lab.command("srm-widgets:new", cwd="renamed")
    expect(page.get_by_role("button", name="Upload a file")).to_be_visible(timeout=60_000)
    expect(page.locator(".srm-drafts")).to_have_count(0)
    reopen(lab, "renamed/mine.ipynb")
    page.get_by_role("button", name="Restore", exact=True).click()
    expect(page.locator(".srm-graph .srm-headline")).to_contain_text("Reliability is 0.9")
