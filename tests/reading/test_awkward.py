"""Small made-up files, each with a fault that a real file or format has shown."""

import csv
import json
import re
from pathlib import Path

import pytest

import srm_widgets as srm

FOLDER = Path(__file__).with_name("awkward")
LINES = (FOLDER / "expected.tsv").read_text("utf-8").splitlines()
CASES = list(csv.DictReader(LINES, delimiter="\t", quoting=csv.QUOTE_NONE))


def is_true(data, case):
    end, classes = float(case["end"]), json.loads(case["classes"] or "{}")
    sizes = {name: {value: part.n_failures for value, part in data.split(name).items()} for name in classes}
    return (
        data.n_failures == int(case["failures"])
        and (not end or data.end == pytest.approx(end, rel=1e-4))
        and (not case["open"] or data.n_open == int(case["open"]))
        and all(wanted.items() <= sizes[name].items() for name, wanted in classes.items())
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_is_read_rightly_or_asked_about_fairly(case, outcomes):
    path, keywords = FOLDER / case["file"], json.loads(case["options"] or "{}")
    if case["must"] == "read":
        data = srm.read(path, **keywords)
        assert is_true(data, case)
        assert re.search(case["says"], data.note)
        # Duplicates are told of, but they are no reason for doubt.
        assert bool(data.warnings) == (bool(case["says"]) and "duplicate" not in case["says"])
    elif case["must"] == "ask":
        with pytest.raises(srm.DataError, match=case["says"]):
            srm.read(path)
        assert case["failures"] == "0" or outcomes(path, keywords)
    else:
        assert any(is_true(data, case) for data in outcomes(path, keywords))
