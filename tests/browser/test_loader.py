import datetime

import pytest
from playwright.sync_api import expect

import srm_widgets as srm

pytestmark = pytest.mark.browser

BENCH = "bench = srm.Workbench(); study = bench.study; bench"
WATCH = """bar => {
    window.shares = [];
    new MutationObserver(() => shares.push(bar.value)).observe(bar, {attributes: true});
}"""


def test_upload_12_megabytes_then_filter_set_the_end_and_download(lab, tmp_path):
    page, path, first = lab.page, tmp_path / "issues.csv", datetime.datetime(2024, 1, 1, 6)
    rows = [
        f"{'Bug' if k % 4 else 'Task'},{'AB'[k % 2]},{first + datetime.timedelta(hours=k**1.1)},{'simulated ' * 400}"
        for k in range(3200)
    ]
    path.write_text("\n".join(["Type,Component,Created,Description", *rows]))
    assert path.stat().st_size > 12e6
    lab.run(BENCH)
    page.locator(".srm-drop progress").evaluate(WATCH)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(path)
    expect(page.locator(".srm-headline")).to_contain_text("issues.csv: 2,400 defects from 1 Jan 2024", timeout=60_000)
    assert len({share for share in page.evaluate("shares") if 0 < share < 1}) > 5
    expect(page.locator(".srm-loader .axis").first).to_contain_text("2024")

    page.get_by_title("Filter the rows").press("Enter")
    page.get_by_label("Filter by").select_option("Component")
    page.get_by_label("A · 1,600").uncheck()
    expect(page.locator(".srm-headline")).to_contain_text("1,600 defects")
    page.get_by_label("Observed until").fill("2024-12-31")
    page.keyboard.press("Enter")
    expect(page.locator(".srm-headline")).to_contain_text("to 31 Dec 2024")

    with page.expect_download() as saving:
        page.get_by_role("button", name="As times").click()
    saved = srm.read(saving.value.path())
    assert saving.value.suggested_filename == "issues_times.csv"
    assert saved == srm.read(path, where={"Component": "B"}, end="2024-12-31")
    assert lab.python("[study.data.n_failures, study.data.end]") == [1600, 366]


def test_settle_an_ambiguous_paste_then_pick_a_frame(lab):
    page = lab.page
    lab.run(
        BENCH, "import pandas as pd; log = pd.DataFrame({'week': [1, 2], 'bugs': [5, 3], '<img src=x>': '$a$ <i>'})"
    )
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_label("Paste a table").click()
    page.evaluate("navigator.clipboard.writeText('1\\t7\\n2\\t2\\n3\\t11\\n4\\t4\\n')")
    page.keyboard.press("Control+V")
    expect(page.locator(".srm-question")).to_contain_text("What does it hold?")
    expect(page.locator(".srm-error")).to_have_count(0)
    assert lab.python("study.data is None")
    page.get_by_role("button", name="Times between failures").press("Enter")
    expect(page.locator(".srm-headline")).to_have_text("Pasted table: 4 failures in 24 time units.")
    expect(page.get_by_label("Observed until")).to_have_value("24")

    page.get_by_label("Paste a table").clear()
    page.keyboard.type("gap\n3\nthree\n1")
    page.get_by_role("button", name="Read", exact=True).click()
    expect(page.locator(".srm-faulty")).to_contain_text("three")
    assert lab.python("study.data.times.tolist()") == [7, 9, 20, 24]

    page.get_by_label("DataFrame").select_option("log")
    expect(page.locator(".srm-headline")).to_contain_text("log: 8 failures in 2 weeks")
    expect(page.locator(".srm-sheet")).to_contain_text("$a$ <i>")
    page.get_by_label("Observed until").fill("4")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Undo my changes")).to_be_visible()
    for section, control in (("How it is read", "Date order"), ("Columns", "Gaps"), ("Source", "File path")):
        page.get_by_role("button", name=section).click()
        expect(page.get_by_label(control, exact=True)).to_be_visible()
        size = page.locator(".srm-loader").evaluate("el => [el.scrollWidth - el.clientWidth, el.offsetHeight]")
        assert size[0] == 0
        assert size[1] <= 480
    assert page.locator(".srm-panel img").count() == 0


def test_a_download_shows_its_progress_and_its_trouble_and_can_be_cancelled(lab, mirror):
    page, headline = lab.page, lab.page.locator(".srm-headline")
    lab.run(
        "import os; from srm_widgets.data import downloads\n"
        f"downloads.ADDRESS, downloads.CHECKSUMS, downloads.TIMEOUT = {mirror.address!r}, {mirror.checksums!r}, None\n"
        f"os.environ.update({mirror.environment!r})",
        "srm.DatasetLoader('ntds')",
    )
    sets = page.get_by_label("Data sets")
    mirror.cuts = True
    sets.select_option("musa_evolving")
    expect(page.locator(".srm-error")).to_contain_text(f"{mirror.address}Musa-15_5.csv")
    expect(headline).to_contain_text("NTDS: 34 failures")
    expect(sets).to_have_value("ntds")

    mirror.cuts = False
    mirror.answering.clear()
    sets.select_option("tandem1")
    expect(page.locator(".srm-busy")).to_have_text("Downloading tandem1…")
    page.get_by_role("button", name="Cancel").click()
    expect(sets).to_have_value("ntds")
    sets.select_option("musa_evolving")
    expect(page.locator(".srm-busy")).to_have_text("Downloading musa_evolving…")
    mirror.answering.set()
    expect(headline).to_contain_text("Musa's evolving program: 40 failures")
    expect(page.locator(".srm-error, .srm-busy")).to_have_count(0)
