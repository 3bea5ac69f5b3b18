import re

import pytest
from playwright.sync_api import expect

import srm_widgets as srm

pytestmark = pytest.mark.browser


def test_from_a_trackers_export_to_a_chance_with_no_code(lab):
    page = lab.page
    lab.run("bench = srm.Workbench(); study = bench.study; bench")
    headline, facts = page.locator(".srm-headline").filter(visible=True), page.locator(".srm-overview .srm-controls")
    page.locator(".srm-loader input[type=file]").set_input_files(srm.datasets.path("simulated_tracker"))
    lab.until("study.data and study.data.n_open == 36")

    lab.tab("Overview")
    expect(page.locator(".srm-figures")).to_contain_text("open now36")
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
    lab.until("study.release")
    page.get_by_role("button", name="More").click()
    expect(facts).to_contain_text("for 1.1 at the same age")
    page.get_by_label("1.1", exact=True).uncheck()
    expect(facts).to_contain_text("for 1.0 at the same age")
    page.get_by_role("button", name="Go by version").click()
    lab.until("study.predecessors is None")
    lab.type("Release date", "15 May 2025")
    lab.type("Value of the target", "2")
    lab.choose("Count", "Priority")
    page.get_by_label("Critical", exact=True).check()
    expect(headline).to_contain_text("at most 2 open Critical defects on 15 May 2025")
    page.get_by_role("button", name="Add a criterion").click()
    expect(page.get_by_label("Value of the target")).to_have_value("")
    lab.type("Value of the target", "15")
    *earlier, data = srm.read(srm.datasets.path("simulated_tracker")).split("Affects Version/s", restart=True).values()
    criteria = [srm.Criterion(open_defects=2, where={"Priority": "Critical"}), srm.Criterion(open_defects=15)]
    gate = srm.gate(data, criteria, by="2025-05-15", earlier=earlier)
    expect(headline).to_contain_text(f"both criteria on 15 May 2025 is {gate.chance:.0%}")
    expect(facts).to_contain_text(gate.blocking["key"][0])
    lab.choose("Show", "The chance over time")
    expect(page.locator(".srm-overview")).to_contain_text("In the last week the chance has")

    lab.tab("Decide")
    lab.tab("Backlog")
    expect(headline).to_contain_text(f"needs fixing at {gate.fixing_needed:.0%}")
    fan = page.locator(".srm-backlog .bqplot path.line").nth(4)
    before = fan.get_attribute("d")
    lab.drag(page.locator(".srm-what-if .noUi-handle").first, 90, release=False)
    expect(headline).to_contain_text(re.compile(r"If fixing goes at .*, the chance is \d+%"))
    expect(fan).not_to_have_attribute("d", before)
    page.mouse.up()

    lab.python("study.update(data='ntds')")
    expect(page.get_by_role("tab", name="Backlog")).to_have_count(0)
    expect(headline).to_contain_text("The next failure")
    lab.tab("Overview")
    expect(page.locator(".srm-parts")).to_be_hidden()
    expect(facts).not_to_contain_text("Backlog")
