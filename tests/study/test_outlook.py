import numpy as np

import srm_widgets as srm
from srm_widgets.forecasting.backlog import Backlog
from srm_widgets.study.backlog import Outlook
from srm_widgets.study.forecasts import own_forecast
from srm_widgets.study.study import state_of


def test_the_backlog_at_the_horizon_is_worked_out_once(monkeypatch):
    waits, at = [], Backlog.at
    monkeypatch.setattr(Backlog, "at", lambda backlog, wait: waits.append(wait) or at(backlog, wait))
    state = state_of(srm.Study("simulated_tracker", targets={"open_defects": 20}))
    *_, needed = Outlook(state, own_forecast(state)).answers
    assert "The forecast expects 5.7 a week" in str(needed)
    assert [wait for wait in waits if not np.ndim(wait)] == [91]
