import pytest

import srm_widgets as srm
from srm_widgets.reading.question import Question


@pytest.fixture
def outcomes():
    """Gives every record to which the answers about a source lead. One that leads to a dead end fails the test."""

    def outcomes(source, keywords, depth=4):
        try:
            return [srm.read(source, **keywords)]
        except Question as question:
            answers = question.answers
        assert answers
        assert depth
        return [data for _, more in answers for data in outcomes(source, keywords | more, depth - 1)]

    return outcomes
