import pytest

from srm_widgets.widgets.parts import activity, live_chart


@pytest.fixture(autouse=True)
def _handlers_wait_for_their_work(monkeypatch):
    """So that no test depends on how fast the machine is."""
    monkeypatch.setattr(activity, "PATIENCE", None)


@pytest.fixture(autouse=True)
def _the_scripts_have_been_fetched():
    """That takes three widgets for each kernel, which no test should count as its own."""
    live_chart._fetch_scripts()
