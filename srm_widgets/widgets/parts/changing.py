"""Changes a study on the user's behalf, in the background if that is slow."""

from collections.abc import Callable

from srm_widgets.study.state import State
from srm_widgets.study.study import Study, commit, state_of
from srm_widgets.widgets.parts.activity import Activity


def change(study: Study, activity: Activity, step: Callable[[State], State], doing: str = "Fitting") -> None:
    """Moves the study on. If it has moved on by other means before this is ready, the newer state stands."""
    before = state_of(study)

    def take(state: State) -> None:
        if not commit(study, state, only_after=before):
            raise ValueError("The study changed while this was being worked out, so it was dropped. Try it again.")

    def work() -> State:
        state = step(before)
        # The band is traced here, where that can be cancelled, and not while drawing.
        _ = state.best_fit and state.shown.best.plausible
        return state

    activity.run(doing, work, take)
