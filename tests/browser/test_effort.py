import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

# Simulated, in the layout of C-SFRAT's files.
ROWS = "T,FC,E,F\n1,9,2,5\n2,21,5,9\n3,4,1,20\n4,13,4,3\n5,5,2,14\n6,12,6,8\n7,1,1,4\n8,5,5,17\n9,2,3,6\n10,2,6,11\n"


def test_the_lab_with_covariates_and_no_code(lab):
    page = lab.page
    (lab.server.folder / "simulated_effort.csv").write_text(ROWS)
    lab.run("bench = srm.Workbench(); study = bench.study; bench")
    headline = page.locator(".srm-headline").filter(visible=True)
    lab.type("File path", "simulated_effort.csv")
    lab.until("study.data")

    lab.tab("Compare")
    page.get_by_label("Every subset of the covariates").check()
    expect(page.locator(".srm-ranking")).to_contain_text("Cox S (F)")
    page.get_by_role("button", name="Plot the best two").click()
    lab.until("study.covariates == ('E',) and study.overlays")

    lab.tab("Fit")
    page.get_by_label("Find", exact=True).fill("GM")
    page.get_by_role("button", name="GM: Cox geometric").click()
    expect(headline).to_contain_text("If Cox geometric (E) is right")
    page.get_by_role("checkbox", name="F", exact=True).check()
    expect(page.get_by_label("Value of β(F)")).to_be_visible()
    lab.choose("Show", "Effort beside failures")
    expect(page.locator(".srm-legend").filter(visible=True)).to_contain_text("E ÷ ")

    lab.tab("Decide")
    lab.tab("Effort")
    lab.type("E per interval", "3 9")
    expect(page.locator(".srm-effort .srm-caution")).to_contain_text("E reaches 9, and was never above 6")
    lab.tab("Overview")
    lab.type("Value of the target", "0.1")
    lab.until("study.criteria")
    lab.tab("Decide")
    expect(headline).to_contain_text("is met after")
    lab.type("Budget", "4")
    expect(page.locator(".srm-effort")).to_contain_text("best spent on 4 units of E")
