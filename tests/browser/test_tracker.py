import re

import pytest
from playwright.sync_api import expect

import srm_widgets as srm

pytestmark = pytest.mark.browser


def test_from_a_trackers_export_to_a_release_date_with_no_code(lab):
    page = lab.page
    lab.run("bench = srm.Workbench(); study = bench.study; bench")
    headline, facts = page.locator(".srm-headline").filter(visible=True), page.locator(".srm-facts")
    page.locator(".srm-loader input[type=file]").set_input_files(srm.datasets.path("simulated_tracker"))
    lab.until("study.data and study.data.n_open == 36")

    lab.tab("Overview")
    expect(facts).to_contain_text("36 open now")
    rows = page.locator(".srm-parts tbody tr")
    page.locator(".srm-parts").get_by_role("button", name="Found").click()
    expect(rows.first).to_contain_text("Export")
    page.get_by_role("button", name="Make these the modules").click()
    lab.until(
        "study.architecture and len(study.architecture.modules) == 5 and 0 < study.architecture.reliability() < 1"
    )
    rows.filter(has_text="Sync").click()
    lab.until("study.part == ('Component/s', 'Sync') and study.fit.data.n_failures < 250")
    page.get_by_role("button", name="Back to all").click()
    lab.until("study.part is None")

    lab.choose("By", "Affects Version/s")
    rows.filter(has_text="2.0").click()
    expect(facts).to_contain_text("for 1.1 at the same age")
    expect(page.locator(".srm-overview .srm-legend")).to_contain_text("1.0")
    lab.choose("Target", "Open defects")
    lab.type("Value of the target", "15")
    expect(facts).to_contain_text(re.compile(r"at most 15 open defects should be met in .*, by \d+ \w+ 2025"))

    lab.tab("Decide")
    lab.tab("Backlog")
    lab.type("Look ahead", "2025-05-15")
    expect(page.locator(".srm-backlog")).to_contain_text("at most 15 open defects by 15 May 2025, close about")
    fan = page.locator(".srm-backlog .bqplot path.line").nth(4)
    before = fan.get_attribute("d")
    lab.drag(page.locator(".srm-what-if .noUi-handle").first, 90, release=False)
    expect(headline).to_contain_text("With fixing at")
    expect(fan).not_to_have_attribute("d", before)
    page.mouse.up()

    lab.python("study.update(data='ntds')")
    expect(page.get_by_role("tab", name="Backlog")).to_have_count(0)
    expect(headline).to_contain_text("Expect")
    lab.tab("Overview")
    expect(page.locator(".srm-parts")).to_be_hidden()
    expect(facts).not_to_contain_text("Backlog")
