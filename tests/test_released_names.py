"""A program written against any release keeps working.

`released_names.json` maps an expression to what it offered: its arguments if it is a function or a class, and the same
for each member that the manual listed. "labels" holds the columns of tables and the keys of mappings and of files.
"choices" holds the values that may stand for CHOICE in an expression. Entries are only ever added to it.
"""

import functools
import inspect
import json
import tempfile
from pathlib import Path

import pytest

import srm_widgets as srm
from srm_widgets import cli

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_text("utf-8"))


def arguments(function):
    """Each as it is written, with "*" before those that can be given only by name."""
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return ["*" * (each.kind is each.KEYWORD_ONLY) + str(each) for each in parameters]


def assert_still_takes(function, released):
    now = arguments(function)
    in_order = [each for each in released if not each.startswith("*")]
    assert now[: len(in_order)] == in_order
    assert {each.lstrip("*") for each in released} <= {each.lstrip("*") for each in now}
    assert all("=" in each or each.startswith("**") for each in set(now) - set(released))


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


@functools.cache
def value_of(expression):
    helpers = {each.__name__: each for each in (srm.datasets.load, written, defined, tracker_report)}
    return eval(expression, {"srm": srm, **helpers})


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_released_function_or_class_takes_what_it_took(name):
    assert_still_takes(value_of(name), RELEASED["functions"][name])


@pytest.mark.parametrize("expression", RELEASED["members"])
def test_a_released_object_has_the_members_that_it_had(expression):
    thing = value_of(expression)
    for name, released in RELEASED["members"][expression].items():
        assert name in dir(thing)
        if released is not None:
            assert_still_takes(getattr(thing, name), released)


@pytest.mark.parametrize("expression", RELEASED["labels"])
def test_a_released_table_keeps_its_labels(expression):
    assert set(RELEASED["labels"][expression]) <= set(value_of(expression))


@pytest.mark.parametrize("expression", RELEASED["choices"])
def test_a_released_choice_is_still_taken(expression):
    for choice in RELEASED["choices"][expression]:
        assert value_of(expression.replace("CHOICE", repr(choice))) is not None


def test_the_released_names_and_flags_are_there():
    assert set(RELEASED["names"]) <= set(srm.__all__)
    for flag in RELEASED["report flags"]:
        assert cli._parser().parse_args(["report", "file", flag, "1"]).command == "report"
    for switch in RELEASED["report switches"]:
        assert cli._parser().parse_args(["report", "file", switch]).command == "report"
    assert cli._parser().parse_known_args(["lab", "file"])[0].command == "lab"
