"""A study's answers about further effort. The Decide tab, the report and the code all ask here."""

from srm_widgets.analysis.parallel import run_all
from srm_widgets.fitting.fit import Fit, fit, solution_of
from srm_widgets.fitting.planning.answer import EffortAnswer
from srm_widgets.models.base import REGISTRY
from srm_widgets.models.effort import EffortModel
from srm_widgets.study.results import goal_rate
from srm_widgets.study.state import State


def planning_fit(state: State) -> Fit | None:
    """The fit on show if it has covariates; otherwise the model of effort with the best AIC, if there is one."""
    if (data := state.subject) is None:
        return None
    if state.shown.model.covariates and state.shown.usable:
        return state.fit
    models = [model for model in REGISTRY.values() if isinstance(model, EffortModel) and model.suits(data)]
    usable = [each for each in run_all(lambda model: fit(model, data), models, None) if solution_of(each).usable]
    return min(usable, key=lambda each: round(each.aic or 0.0, 3), default=None)


def answers(state: State, fitted: Fit) -> dict[str, EffortAnswer]:
    """By the name of the method that gives each."""
    calls = state.plan.calls(fitted.model.covariates, goal_rate(state))
    return {method: getattr(fitted, method)(**arguments) for method, arguments in calls.items()}
