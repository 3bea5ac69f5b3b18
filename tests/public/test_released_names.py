"""A program written against any release keeps working."""

import inspect

import pytest
from released_names import RELEASED, value_of

import srm_widgets as srm
from srm_widgets import cli

# A signature may show these as the keywords that they stand for, and the entry then lists those keywords too.
SPELLED_OUT = {"**details", "**options", "**settings"}


def arguments(function):
    """Each as it is written, with "*" before those that can be given only by name."""
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return ["*" * (each.kind is each.KEYWORD_ONLY) + str(each) for each in parameters]


def assert_still_takes(function, released):
    now = arguments(function)
    in_order = [each for each in released if not each.startswith("*")]
    assert now[: len(in_order)] == in_order
    assert set(released) - SPELLED_OUT <= {*now, *(f"*{each}" for each in now)}
    assert all("=" in each or each.startswith("**") for each in set(now) - set(released))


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
    for flag in RELEASED["mark flags"]:
        assert cli._parser().parse_args(["mark", "folder", flag, "1"]).command == "mark"
    assert cli._parser().parse_known_args(["lab", "file"])[0].command == "lab"
