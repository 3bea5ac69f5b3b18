import pytest

# Importing live_chart sends a widget, which no test should count as its own.
from srm_widgets.widgets.parts import activity, live_chart  # noqa: F401


@pytest.fixture(autouse=True)
def _handlers_wait_for_their_work(monkeypatch):
    """So that no test depends on how fast the machine is."""
    monkeypatch.setattr(activity, "PATIENCE", None)
