"""A click or a choice may reach the kernel after the list that it was made in has changed."""

import pytest

import srm_widgets as srm
from srm_widgets.widgets.parts import controls
from srm_widgets.widgets.parts.panel import Pages


@pytest.fixture(autouse=True)
def _a_handlers_error_is_raised(monkeypatch):
    """ipywidgets would only log it."""

    def dispatch(self, *arguments):
        for callback in self.callbacks:
            callback(*arguments)

    monkeypatch.setattr("ipywidgets.CallbackDispatcher.__call__", dispatch)


@pytest.fixture
def selector():
    return srm.ModelSelector(srm.Study("tohma"))


def first_found(selector, words):
    selector._finder._search(words)
    return selector._finder.children[1]


def test_a_double_click_on_a_result_of_find_chooses_it(selector):
    found = first_found(selector, "duane")
    found.click()
    found.click()
    assert (selector.study.model.name, selector._activity.trouble) == ("power_law", "")


def test_a_click_on_a_result_that_has_gone_chooses_no_other(selector):
    found = first_found(selector, "duane")
    first_found(selector, "gompertz")
    found.click()
    assert selector.study.model.name == "goel_okumoto"
    first_found(selector, "duane").click()
    assert selector.study.model.name == "power_law"


def test_a_double_click_removes_one_overlay(selector):
    selector.study.overlays = ["weibull", "gamma"]
    chip = selector._overlays.children[0]
    chip.click()
    chip.click()
    assert [each.model.name for each in selector.study.overlay_fits] == ["gamma"]


def test_a_double_click_converts_the_data_once(selector):
    selector._model.value = "geometric"
    for button, kind in ((selector._convert, "times"), (selector._restore, "counts")):
        button.click()
        button.click()
        assert (selector.study.data.kind, selector._activity.trouble) == (kind, "")


def test_a_choice_beyond_the_end_of_a_menu_or_a_bar_of_tabs_is_dropped():
    menu, pages = controls.ViewMenu(lambda: None), Pages({"One": list, "Two": list})
    menu.offer({"a": "A", "b": "B"})
    for position in (1, 2):
        menu.set_state({"index": position})
        pages.set_state({"selected_index": position})
        assert (menu.value, pages.selected_index) == ("b", 1)
