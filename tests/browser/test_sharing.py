import json

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name, exact=True).filter(visible=True).first.click()
    return started.value.path()


def test_the_magic_then_save_open_code_report_and_downloads(lab):
    page = lab.page
    (lab.server.folder / "kept.srm.json").write_text('{"format": "srm-widgets study", "cut short')
    lab.run("%load_ext srm_widgets", 'study = srm.Study("ntds", "weibull")\nstudy.set_params(shape=2)', "%srm study")
    assert download(page, "PNG").read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in download(page, "SVG").read_bytes()

    page.get_by_role("button", name="Save and share").click()
    panel = page.locator(".srm-share")
    expect(panel.get_by_label("File name")).to_have_value("ntds")
    panel.get_by_label("File name").fill("kept")
    panel.get_by_role("button", name="Open", exact=True).click()
    expect(panel.locator(".srm-error")).to_contain_text("kept.srm.json is damaged")
    panel.get_by_role("button", name="Save", exact=True).click()
    panel.get_by_role("button", name="Replace it").click()
    expect(panel).to_contain_text("Saved kept.srm.json")
    saved = download(page, "Download the study")
    assert json.loads(saved.read_bytes())["set_by_hand"]["shape"] == 2
    assert saved.read_bytes() == (lab.server.folder / "kept.srm.json").read_bytes()

    panel.get_by_role("button", name="Show as code").click()
    expect(panel.locator(".srm-code")).to_contain_text('srm.fit("weibull", data).with_params(shape=2)')
    lab.python("study.update(data='tohma')")
    panel.locator("input[type=file]").set_input_files(saved)
    lab.until("study.data.name == 'ntds' and study.fit.params['shape'] == 2")
    panel.get_by_role("button", name="Go back").click()
    lab.until("study.data.name == 'tohma'")
    assert b"Reliability report: Tohma" in download(page, "Download the report").read_bytes()

    page.get_by_role("button", name="Save and share").click()
    lab.tab("Compare")
    expect(page.locator(".srm-ranking")).to_contain_text("Weibull")
    expect(page.locator(".srm-stale")).to_have_count(0)
    assert download(page, "CSV").read_text("utf-8-sig").startswith("model,rank,title")


def test_a_saved_notebook_holds_a_picture_of_each_widget(lab):
    kinds = ["Workbench", "DatasetLoader", "ModelSelector", "ParameterSliders", "ReliabilityPlot"]
    lab.run(
        *(f'srm.{kind}("ntds")' for kind in kinds), 'srm.ModuleGraphEditor(srm.Architecture({"a": 0.9}, {}, "a", "a"))'
    )
    lab.until("True")
    pictures = lab.page.locator(".jp-OutputArea img")
    expect(pictures).to_have_count(6)
    expect(pictures.filter(visible=True)).to_have_count(0)
    cells = lab.page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells")
    assert [sum("image/png" in each["data"] for each in cell["outputs"]) for cell in cells[1:7]] == [1] * 6
