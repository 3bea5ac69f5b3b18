"""The views of a study's fit: those of the fit itself, and those that need backtests."""

from srm_widgets._text import listed, number, unknown
from srm_widgets.analysis.backtest import REFITS, backtest, predictions
from srm_widgets.analysis.backtest_charts import BACKTEST_VIEWS
from srm_widgets.analysis.predictions import Predictions
from srm_widgets.fitting.paper_views import PAPERS
from srm_widgets.fitting.views import VIEWS, view_titles
from srm_widgets.models.base import Model
from srm_widgets.models.lookup import resolve
from srm_widgets.models.symbols import symbol
from srm_widgets.study.state import State

# What a model's predictions are set against, where the study has no overlay. Any other gets Goel-Okumoto.
_RIVALS = {"chang_leu_evolving": "chang_leu", "goel_okumoto": "musa_okumoto", "chang_leu": "musa_okumoto"}


def titles(state: State) -> dict[str, str]:
    """The views that the study has now, by name; with no data yet, those of every model."""
    if state.best_fit:
        return view_titles(state.model) | BACKTEST_VIEWS
    own = {name: title for paper in PAPERS.values() for name, title in paper.views.items()}
    return {name: view.title for name, view in VIEWS.items()} | own | BACKTEST_VIEWS


def checked_view(view: str, state: State) -> str:
    """A view's name."""
    if view not in titles(state):
        raise ValueError(unknown(f"{state.model.title} view" if state.best_fit else "view", view, titles(state)))
    return view


def lock_note(state: State) -> str:
    """What the backtests take as known, if anything is locked."""
    known = [f"{symbol(name)} = {number(state.shown.params[name])}" for name in sorted(state.locked)]
    return f"Every refit of {state.model.title} keeps the locked {listed(known)}." if known else ""


class Backtests:
    """Backtests of a study's models, each kept for as long as it applies. Locked parameters are taken as known."""

    def __init__(self) -> None:
        self._subject: object = None
        self._done: dict[Model, tuple[object, Predictions]] = {}

    def of(self, state: State, view: str) -> list[Predictions]:
        """The study's model first, then those that it is set against."""
        if state.subject is not self._subject:
            self._subject, self._done = state.subject, {}
        others = state.overlays
        if view == "prequential_ratio" and not others:
            others = (resolve(_RIVALS.get(state.model.name, "goel_okumoto")),)
        return [self._one(state, model, self._done) for model in (state.model, *others)]

    @staticmethod
    def _one(state: State, model: Model, done: dict[Model, tuple[object, Predictions]]) -> Predictions:
        assert state.subject is not None
        fixed, method = state.options_of(model)
        if model == state.model:
            fixed |= {name: state.shown.params[name] for name in state.locked}
        if model not in done or done[model][0] != (fixed, method):
            done[model] = (fixed, method), predictions(backtest(model, state.subject, fixed, method, refits=REFITS))
        return done[model][1]
