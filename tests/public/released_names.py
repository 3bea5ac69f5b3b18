"""What the releases have made public.

`released_names.json` maps an expression to what it offered: its arguments if it is a function or a class, and the same
for each public member. "labels" holds the columns of tables and the keys of mappings and of files.
"choices" holds the values that may stand for CHOICE in an expression. Entries are only ever added to it.
"""

import functools
import json
import tempfile
from pathlib import Path

import srm_widgets as srm

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_text("utf-8"))


def written(write):
    """What a study's `save` or `report` puts in a JSON file."""
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "study.srm.json"))
        return json.loads(path.read_text("utf-8"))


def defined(code):
    """The names that some code defines."""
    exec(code, names := {})
    return names


@functools.cache
def tracker_report():
    """The JSON report on one part of one release, with a target, so that every key has a value."""
    choices = {"release": ("Affects Version/s", "1.0"), "part": ("Component/s", "Editor")}
    return written(srm.Study("simulated_tracker", targets={"open_defects": 5}, **choices).report)


def handed_in():
    with tempfile.TemporaryDirectory() as folder:
        return srm.classroom.exercise("fit_by_hand").submit(Path(folder, "answers.json"))


@functools.cache
def value_of(expression):
    helpers = {each.__name__: each for each in (srm.datasets.load, written, defined, tracker_report, handed_in)}
    return eval(expression, {"srm": srm, **helpers})
