"""The charts of a study's decisions, which the Decide tab and the report both draw."""

from srm_widgets.charts.chart import Chart
from srm_widgets.forecasting import charts
from srm_widgets.forecasting.forecast import future_of
from srm_widgets.study.questions import Questions

BACKLOG_VIEWS = {"open": "Open defects", "totals": "Found, closed and open", "fixing": "Time to fix"}


def forecast_views(asked: Questions) -> dict[str, str]:
    """The titles of the Forecast page's charts, by name. The first goes with the answer that matters most."""
    titles = {
        "fan": "Failures ahead",
        "intensity": "Failure rate and target",
        "cost": "release" in asked.calls and "Cost of release",
        "track": not asked.forecast.track_record.empty and "Track record",
    }
    first = "cost" if "release" in asked.calls else "intensity" if asked.rate_goal.rate else "fan"
    return {name: str(titles[name]) for name in (first, *titles) if titles[name]}


def chart(asked: Questions, view: str) -> Chart:
    future = future_of(asked.forecast)
    if view in ("open", "totals"):
        limit, backlog = asked.goal.get("open_defects"), asked["backlog"].backlog
        return charts.backlog(asked.data, backlog, asked.horizon, limit, totals=view == "totals")
    if view == "fixing":
        return asked.forecast.time_to_fix.chart()
    if view == "intensity":
        return charts.rates(future, asked.horizon, asked.rate_goal.rate)
    if view == "cost":
        return charts.cost(future, asked["release"])
    return charts.track_record(future) if view == "track" else charts.fan(future, asked.horizon)
