"""A program written against any release keeps working.

`released_names.json` maps an expression to what it offered: its arguments if it is a function or a class, and the same
for each member that the manual listed. Entries are only ever added to it.
"""

import functools
import inspect
import json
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


@functools.cache
def value_of(expression):
    return eval(expression, {"srm": srm, "load": srm.datasets.load})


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


def test_the_released_names_and_flags_are_there():
    assert set(RELEASED["names"]) <= set(srm.__all__)
    for flag in RELEASED["report flags"]:
        assert cli._parser().parse_args(["report", "file", flag, "1"]).command == "report"
