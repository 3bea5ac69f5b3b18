"""From an address in the browser to the Overview, and on as the tracker moves."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_pasted_gitea_address_gives_the_overview_and_refresh_reports_a_closing(lab, gitea):
    page, repository = lab.page, gitea.repository(14)
    repository.close(repository.file("Kind/Bug", "Reviewed/Duplicate"))
    still_open = page.locator(".srm-figures > div").filter(has_text="open now").locator("dd")
    lab.run("bench = srm.Workbench(); bench")
    lab.type("Tracker's address", repository.address.replace("app-", "none-"))
    expect(page.locator(".srm-error")).to_contain_text("no such project")
    lab.type("Tracker's address", repository.address)
    expect(page.locator(".srm-scope")).to_contain_text(repository.address.removesuffix("/issues"))
    lab.tab("Overview")
    expect(still_open).to_have_text("14")

    repository.close(3)
    press(page, "Refresh")
    expect(page.locator(".srm-notice")).to_contain_text("0 new, 1 closed")
    expect(still_open).to_have_text("13")

    press(page, "Leave out")
    expect(page.locator(".srm-scope")).to_contain_text("status is not Reviewed/Duplicate")
    repository.delete(4)
    press(page, "Reload all")
    expect(still_open).to_have_text("12")
    assert lab.python("bench.study.data.n_failures") == 13

    lab.tab("Data")
    page.get_by_role("button", name="Statuses").click()
    duplicate = page.get_by_role("radiogroup", name="1 Reviewed/Duplicate")
    expect(duplicate.get_by_label("no defect")).to_be_checked()
    duplicate.get_by_label("closed").click()
    lab.until("bench.study.data.n_failures == 14")


def test_a_download_shows_its_progress_and_can_be_cancelled(lab, mock_tracker):
    page, tracker = lab.page, mock_tracker("gitlab")
    tracker.faults = {-3: lambda *_: (429, {"Retry-After": "80"}, {})}
    lab.run("bench = srm.Workbench(); bench")
    lab.type("Tracker's address", tracker.address)
    expect(page.locator(".srm-busy")).to_contain_text("20 of 45 issues, waiting 80 s")
    press(page, "Cancel")
    expect(page.locator(".srm-busy")).to_have_count(0)
    assert lab.python("bench.study.data") is None
