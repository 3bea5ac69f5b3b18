"""Every answer that a question offers leads to a sensible record, or to a further question that can be answered."""

from collections.abc import Callable
from dataclasses import replace

from srm_widgets.data.checks import DataError
from srm_widgets.reading.options import Options
from srm_widgets.reading.question import Answer, Question

MOST_CELLS = 20_000
"""The answers about a larger source are not tried, since each would take as long as the reading."""
_MOST_TRIALS = 40


def fair(question: Question, options: Options, read: Callable[[Options, bool], object]) -> DataError:
    """The question without its dead ends. If an ambiguity has nothing else, the fault that stops every answer.

    `read` is told whether to refuse a record that makes no sense. If none does, all that read are offered.
    """
    for must_make_sense in (True, False):
        trials = _Trials(read, must_make_sense)
        if None in (ends := [trials.dead_end(options, answer) for answer in question.answers]):
            break
    live = [answer for answer, end in zip(question.answers, ends, strict=True) if end is None]
    dead = [(answer[0], end) for answer, end in zip(question.answers, ends, strict=True) if end is not None]
    if question.fault or not dead:
        return Question(question.cause, question.advice, live, question.fault, question.row)
    label, error = dead[0]
    if not live:
        return Question(error.cause, error.advice, fault=True, row=error.row) if isinstance(error, Question) else error
    # The answer that fails may be the true one, so the user is told why it is not on offer.
    advice = f"{question.advice} (Not “{label}”: {error.cause.rstrip('.?')}.)"
    return Question(question.cause, advice.strip(), live, row=question.row)


class _Trials:
    def __init__(self, read: Callable[[Options, bool], object], must_make_sense: bool) -> None:
        self._read, self._must_make_sense, self._left = read, must_make_sense, _MOST_TRIALS

    def dead_end(self, options: Options, answer: Answer, *before: Options) -> DataError | None:
        """The error in which an answer must end, if it must. Once the trials are used up, all are let pass."""
        changed = replace(options, **answer[1])
        if changed in (options, *before):
            return DataError("That leads back to this question.")
        self._left -= 1
        try:
            if self._left >= 0:
                self._read(changed, self._must_make_sense)
        except DataError as error:
            # A bad cell is a reason to correct a sheet, not to choose another.
            if "sheet" in answer[1] and error.row is not None:
                return None
            further = error.answers if isinstance(error, Question) else []
            return error if all(self.dead_end(changed, each, options, *before) for each in further) else None
        return None
