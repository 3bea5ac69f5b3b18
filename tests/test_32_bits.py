"""Under WebAssembly numpy is 32-bit. Its plain integers are int32, and it refuses int64 where it wants a size.

Here both kinds have 64 bits. But C has two names for that type, which numpy keeps apart, so the second name stands for
an int64 that the package has asked for.
"""

import sys

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets.data import saved
from srm_widgets.reading.sheets import grid

pytestmark = pytest.mark.skipif(np.dtype(np.intp).char != "l", reason="This platform has one name for int64.")


def sizes(values):
    if np.asarray(values).dtype.char == "q":
        raise TypeError("Cannot cast array data from dtype('int64') to dtype('int32') according to the rule 'safe'")
    return values


class Numpy32:
    int64 = np.longlong

    def __getattr__(self, name):
        return getattr(np, name)

    def repeat(self, values, repeats, *others, **options):
        return np.repeat(values, sizes(repeats), *others, **options)

    def bincount(self, values, *others, **options):
        return np.bincount(sizes(values), *others, **options)


@pytest.fixture
def numpy_32(monkeypatch):
    _ = srm.read, srm.assess, srm.classroom.exercise  # These are imported when they are first used.
    imitation = Numpy32()
    for name, module in list(sys.modules.items()):
        if name.startswith("srm_widgets.") and vars(module).get("np") is np:
            monkeypatch.setattr(module, "np", imitation)
    return imitation


def test_the_imitation_refuses_a_records_counts(numpy_32):
    with pytest.raises(TypeError, match="Cannot cast"):
        numpy_32.repeat([1, 2], srm.FailureCounts([2, 1]).counts)


def test_counts_become_times(numpy_32):
    assert srm.FailureCounts([2, 0, 1]).to_times().times.tolist() == [0.5, 1, 3]


def test_counts_have_a_backlog(numpy_32):
    data = srm.FailureCounts([9, 7, 6, 4, 3, 1], closed=[2, 5, 6, 5, 4, 3])
    assert data.n_open == 5
    assert "against 5 now" in str(srm.assess(data))


def test_counts_are_read_with_their_classes(numpy_32):
    data = srm.read("week,count,severity\n1,3,high\n1,2,low\n2,1,high\n2,4,low\n", columns={"classes": ["severity"]})
    assert {name: part.n_failures for name, part in data.split("severity").items()} == {"high": 4, "low": 6}


def test_the_second_exercise_is_set_and_marked(numpy_32):
    exercise = srm.classroom.exercise("reliability_lab", student="Ada")
    assert exercise.data.to_times().n_failures == exercise.data.n_failures
    assert "right" in str(exercise.check(**exercise.answers()))


def test_large_whole_numbers_are_saved_whole(monkeypatch):
    monkeypatch.setattr(saved, "int", np.int32, raising=False)
    assert saved._plain(np.array([1, 3e9])) == [1, 3_000_000_000]


def test_rows_that_differ_get_different_codes_in_a_long_table(monkeypatch):
    factorize = grid.pd.factorize

    def in_32_bits(*arguments, **options):
        codes, distinct = factorize(*arguments, **options)
        return codes.astype(np.int32), distinct

    monkeypatch.setattr(grid.pd, "factorize", in_32_bits)
    # The first row and the last are 2³² apart among the possible pairs.
    rows = np.arange(2**16 + 1)
    assert len(set(grid.row_codes([rows, rows % 2**16]))) == len(rows)
