import pytest

from srm_widgets.widgets.parts import activity


@pytest.fixture(autouse=True)
def _handlers_wait_for_their_work(monkeypatch):
    """So that no test depends on how fast the machine is."""
    monkeypatch.setattr(activity, "PATIENCE", None)
