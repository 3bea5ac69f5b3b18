"""Shift-Tab teaches: each public name says what it is, lists its arguments, and has examples that run."""

import doctest
import functools
import inspect
import re

import pytest
from numpydoc.docscrape import NumpyDocString
from released_names import RELEASED, value_of

import srm_widgets as srm

# These are listed so that they keep working, but they belong to the insides of a model, or to traitlets.
UNDOCUMENTED = {"srm.fit('goel_okumoto', load('ntds')).model", "observe"}
FUNCTIONS = sorted({*RELEASED["functions"], *(f"srm.{name}" for name in srm.__all__)})
OBJECTS = [each for each in RELEASED["members"] if each not in UNDOCUMENTED]


def sections(thing):
    doc = NumpyDocString(inspect.getdoc(thing) or "")
    assert len(doc["Summary"]) == 1, f"{thing} needs a first line of its own."
    assert re.fullmatch(r"[A-Z].*\.", doc["Summary"][0]), f"{thing} needs a sentence as its first line."
    return doc


def listed(entries):
    assert all(each.desc for each in entries)
    return [name.strip(" *") for each in entries for name in (each.name or each.type).split(",")]


def assert_documents_its_arguments(function):
    doc, signature = sections(function), inspect.signature(function)
    arguments = {name for name in signature.parameters if not name.startswith("_")}
    assert set(listed(doc["Parameters"])) == arguments, function
    assert not re.search(r"srm_widgets\.|numpy\._", str(signature)), f"{function} shows a long name for a type."
    if arguments and not inspect.isclass(function) and signature.return_annotation not in (None, "None"):
        assert doc["Returns"], function


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_name_says_what_it_is_and_what_it_takes(name):
    if inspect.ismodule(thing := value_of(name)) or inspect.isabstract(thing):
        sections(thing)
    else:
        assert_documents_its_arguments(thing)


@pytest.mark.parametrize("expression", OBJECTS)
def test_a_public_member_says_what_it_is_and_what_it_takes(expression):
    thing = value_of(expression)
    sections(type(thing))
    classes = [NumpyDocString(inspect.cleandoc(each.__doc__ or "")) for each in type(thing).__mro__ if is_ours(each)]
    attributes = {name for doc in classes for name in listed([*doc["Parameters"], *doc["Attributes"]])}
    for name in RELEASED["members"][expression].keys() - UNDOCUMENTED:
        if inspect.ismethod(member := getattr(type(thing), name, None)) or inspect.isfunction(member):
            assert_documents_its_arguments(getattr(thing, name))
        elif name not in attributes:
            assert isinstance(member, property | functools.cached_property), f"{type(thing)} does not list {name}."
            sections(member)


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("srm_widgets")


def examples():
    """Those of every public name, and of every member of the results."""
    owners = {value_of(name) for name in FUNCTIONS} | {type(value_of(each)) for each in OBJECTS}
    things = owners | {base for each in owners if inspect.isclass(each) for base in each.__mro__}
    finder = doctest.DocTestFinder()
    found = [test for each in things if is_ours(each) for test in finder.find(each, extraglobs={"srm": srm})]
    return {f"{test.filename} {test.name}": test for test in found if test.examples}


def test_the_examples_give_what_they_show():
    tests, runner = examples(), doctest.DocTestRunner()
    assert not [name for name, test in tests.items() if runner.run(test).failed]
    assert len(tests) >= 30
