import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor

import pandas as pd
import pytest

import srm_widgets as srm

RECORDS = {name: srm.datasets.load(name) for name in ("ntds", "tohma", "printer1")} | {"lost": "no such file.csv"}


def test_one_bad_record_does_not_sink_the_rest():
    seen = []
    table = srm.portfolio(RECORDS, horizon=10, progress=lambda *step: seen.append(step))
    assert table.status.tolist() == ["ok", "ok", "ok", "error"]
    assert "There is no file" in table.message["lost"]
    assert table.loc["tohma", "high"] == srm.forecast(RECORDS["tohma"]).failures(10).quantile(0.95)
    assert table.loc["ntds", "mttf"] == srm.fit("goel_okumoto", RECORDS["ntds"]).mttf
    assert seen == [(1, 4), (2, 4), (3, 4), (4, 4)]


def test_a_long_frame_is_grouped_and_no_row_is_lost(capsys):
    frame = pd.DataFrame({"part": ["ui"] * 4 + ["db"] * 4 + [None] * 2, "count": [9, 4, 5, 1, 3, -1, 2, 0, 2, 1]})
    table = srm.portfolio(frame, by="part")
    assert table.n_failures.tolist() == [19, pd.NA, 3]
    assert "negative" in table.message["db"]
    assert "3 of 3 records" in capsys.readouterr().out
    with pytest.raises(ValueError, match="Did you mean 'part'"):
        srm.portfolio(frame, by="parts")
    with pytest.raises(TypeError, match="Did you mean 'horizon'"):
        srm.portfolio(RECORDS, horizn=3)


class Fatal:
    """A record whose arrival ends the worker that it is sent to."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_workers_death_costs_no_result():
    records = {"fatal": Fatal()} | RECORDS
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        table = srm.portfolio(records, executor=pool, progress=False)
    pd.testing.assert_frame_equal(table, srm.portfolio(records, progress=False), check_exact=True)


def test_a_wrong_shape_is_named_beside_its_figures():
    row = srm.portfolio({"hump": srm.FailureCounts([1, 3, 9, 30, 80, 120, 80, 30, 9, 3])}, progress=False).iloc[0]
    assert row.direction == "slowing"
    assert row.message.startswith("Wrong shape: Goel-Okumoto expects 146")


@pytest.fixture(params=["processes", "dask"])
def executor(request):
    if request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
        return
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client.get_executor()


def test_an_executor_gives_exactly_the_serial_results(executor):
    for run in (
        lambda **options: srm.portfolio(RECORDS, progress=False, **options),
        lambda **options: srm.backtest("weibull", RECORDS["tohma"], refits=8, **options).table,
    ):
        pd.testing.assert_frame_equal(run(executor=executor), run(), check_exact=True)


def test_a_date_as_the_horizon_is_read_on_each_records_own_clock():
    starts = {"early": "2025-01-01", "late": "2025-01-11", "undated": None}
    records = {name: srm.FailureTimes([1, 2, 4, 7, 11, 19], 30, "days", start=start) for name, start in starts.items()}
    table = srm.portfolio(records, horizon="2025-02-14", progress=False)
    assert table["horizon"].tolist()[:2] == [15, 5]
    assert "has no dates" in table["message"]["undated"]
    with pytest.raises(ValueError, match="above 0"):
        srm.portfolio(records, horizon=0)
