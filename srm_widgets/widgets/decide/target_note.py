"""Says which of the study's criteria a page works with."""

from srm_widgets.study.questions import Questions
from srm_widgets.study.state import State
from srm_widgets.widgets.parts import markup


def target_note(state: State) -> str:
    """HTML on the target for the failure rate, which is set on the Overview alone."""
    if words := Questions(state).rate_goal.words:
        return markup.text(f"The target is {words[0].lower()}{words[1:]}, from the Overview.", "muted")
    return markup.text("A target on the failure rate or the MTTF can be set on the Overview.", "muted")
