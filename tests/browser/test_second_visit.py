"""What a user finds on coming back: after a restart, with newer data, or with only the saved notebook."""

import json

import nbformat
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import srm_widgets as srm

pytestmark = pytest.mark.browser

OUTPUTS = "() => jupyterapp.shell.currentWidget.model.toJSON().cells[1].outputs.map((each) => each.data)"


def restart_and_run(lab):
    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel().then(() => {})")
    expect(lab.page.get_by_role("alert").filter(has_text="kernel").first).to_be_visible()
    lab.wait()
    lab.run_all()
    expect(lab.page.get_by_role("alert").filter(has_text="kernel")).to_have_count(0)


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def test_the_weekly_update(lab, made_up_tracker, tmp_path):
    page, tracker, path = lab.page, made_up_tracker, lab.server.folder / "weekly.csv"

    def holds(week):
        data = srm.read(tracker.table(week), where={"Priority": ["Blocker", "Major"]})
        lab.until(f"(bench.study.data.n_failures, bench.study.data.n_open) == {data.n_failures, data.n_open}")
        assert lab.python("[bench.study.release[1], bench.study.criteria[0].open_defects]") == ["2.0", 3]

    tracker.export(path, 8)
    lab.run('bench = srm.Workbench("weekly.csv"); bench')
    lab.tab("Data")
    page.get_by_title("Filter the rows").click()
    lab.choose("Filter by", "Priority")
    page.get_by_label("Minor ·").uncheck()
    expect(page.locator(".srm-scope")).to_contain_text("where Priority is")
    lab.type("Observed until", tracker.sunday(8))
    expect(page.locator(".srm-scope")).to_contain_text(tracker.sunday(8))
    lab.tab("Overview")
    lab.choose("By", "Affects Version/s")
    page.locator(".srm-parts tbody tr").filter(has_text="2.0").click()
    expect(page.locator(".srm-scope")).to_contain_text("2.0 only")
    lab.choose("Target", "Open defects")
    lab.type("Value of the target", "3")
    expect(page.locator(".srm-headline").first).to_contain_text("at most 3 open")
    lab.choose("Target", "MTTF (days)")

    # The file is replaced while the study is open.
    tracker.export(path, 9)
    expect(page.locator(".srm-source")).to_contain_text("weekly.csv has changed")
    press(page, "Refresh")
    expect(page.locator(".srm-notice")).to_contain_text("closed")
    holds(9)

    # And again, while the kernel is down.
    tracker.export(path, 10)
    restart_and_run(lab)
    press(page, "Restore")
    holds(10)
    expect(page.get_by_label("By", exact=True)).to_have_value("Affects Version/s")
    press(page, "Undo")
    expect(page.locator(".srm-source")).to_be_visible()
    holds(9)
    press(page, "Redo")
    lab.tab("Data")
    page.get_by_title("Filter the rows").click()
    expect(page.get_by_label("Minor ·")).not_to_be_checked()

    # The next export comes in two files with other names.
    for k in range(2):
        tracker.table(11)[k::2].to_csv(tmp_path / f"page {k}.csv", index=False)
    page.locator(".srm-loader input[type=file]").set_input_files(sorted(tmp_path.glob("page*")))
    expect(page.locator(".srm-notice")).to_contain_text("page 0.csv and 1 more")
    holds(11)


def test_two_workbenches_keep_their_own_drafts(lab):
    page = lab.page
    lab.run(*(f'{name} = srm.Workbench(tab="Modules"); {name}' for name in ("one", "two")))
    benches = [page.locator(".srm-workbench").nth(k) for k in range(2)]
    for bench, value in zip(benches, ("0.9", "0.8"), strict=True):
        bench.locator(".srm-graph-stage").focus()
        page.keyboard.type(f"nui\nr{value}\nex")
        expect(bench.locator(".srm-headline")).to_contain_text(f"Reliability is {value} ")
    restart_and_run(lab)
    for bench in benches:
        expect(bench.locator(".srm-drafts")).to_contain_text("A draft from")
    press(benches[0], "Discard")
    expect(page.locator(".srm-drafts")).to_have_count(1)
    restart_and_run(lab)
    press(benches[1], "Restore")
    expect(benches[1].locator(".srm-headline")).to_contain_text("Reliability is 0.8 ")
    expect(page.locator(".srm-drafts")).to_have_count(0)


def test_a_saved_notebook_shows_the_work_as_it_was_left(lab):
    page = lab.page

    def shows(words, last=None):
        """Waits for the words, and for a picture other than the last, which it gives."""
        page.wait_for_function(f"(words) => ({OUTPUTS})()[1]['text/plain'].includes(words)", arg=words)
        newer = f"(last) => [({OUTPUTS})()[2]['image/png']].find((picture) => picture !== last)"
        return page.wait_for_function(newer, arg=last).json_value()

    lab.run('bench = srm.Workbench("ntds", tab="Fit"); bench')
    first = shows("Goel-Okumoto")
    lab.drag(page.locator(".noUi-handle").first, 60, release=False)
    lab.until("bench.study.fit is not bench.study.best_fit")
    page.wait_for_timeout(2500)
    assert page.evaluate(OUTPUTS)[2]["image/png"] == first, "it is not renewed during a drag"
    page.mouse.up()
    second = shows("set by hand", first)

    lab.command("docmanager:save")
    page.reload()
    lab.wait()
    lab.tab("Modules")
    press(page, "Show an example")
    headline = page.locator(".srm-graph .srm-headline")
    expect(headline).to_contain_text("Reliability is 0.9")
    picture = shows(words := headline.inner_text()[:25], second)
    expect(page.locator(".jp-OutputArea img")).to_be_hidden()
    lab.command("docmanager:save")
    notebook = nbformat.read(lab.server.folder / page.evaluate("jupyterapp.shell.currentWidget.context.path"), 4)
    assert "set by hand" not in json.dumps(notebook)
    html, _ = HTMLExporter(template_name="basic").from_notebook_node(notebook)
    assert words in html
    assert picture in html
