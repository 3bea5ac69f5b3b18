"""Keys that are pressed in a widget stay there, and never reach the notebook."""

import nbformat
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

# In JupyterLab's command mode these change a cell's type, add, cut, delete, merge, move, select or run cells.
KEYS = [*"musabxdd", "ArrowDown", "ArrowUp", "ArrowRight", "ArrowLeft", "Shift+M", "Control+Shift+ArrowUp"]
# What shows that a tab is ready, then some kinds of control that it must turn out to have.
TABS = {
    "Overview": (".srm-parts tbody tr", "select", "checkbox", "srm-glass", "lm-TabBar-tab"),
    "Data": (".srm-sources", "select", "input text", "srm-fold-title"),
    "Fit": (".noUi-handle", "noUi-handle", "srm-lock", "srm-fold-title", "checkbox"),
    "Compare": (".srm-ranking tbody tr", "button", "checkbox"),
    "Decide": (".srm-pages .srm-form select", "select", "input text"),
    "Modules": (".srm-share", "srm-graph-stage", "button", "input text"),
}
NOTEBOOK = """() => {
    const notebook = jupyterapp.shell.currentWidget.content;
    const facts = ({ model }) => [model.id, model.type, model.sharedModel.getSource(), model.executionCount];
    return [notebook.activeCellIndex, notebook.widgets.map(facts)];
}"""
WATCH_THE_COMMANDS = (
    "() => { window.ran = []; jupyterapp.commands.commandExecuted.connect((_, { id }) => ran.push(id)) }"
)
# Focuses a control of a kind that has not been tried yet, and gives that kind.
NEXT_KIND = """(tried) => {
    for (const control of document.querySelectorAll(".srm-panel :is(a, button, input, select, textarea, [tabindex])")) {
        const classes = [...control.classList].filter((name) => !name.includes("mod-"));
        const kind = [control.localName, control.type, ...classes].join(" ");
        if (tried.includes(kind)) continue;
        control.focus();
        if (document.activeElement === control) return kind;
    }
}"""


def run(lab, *cells):
    """Runs the cells, and gives the state of the notebook with the last of them active."""
    lab.run(*cells, "'the end'")
    expect(lab.page.get_by_text("'the end'")).to_have_count(2)
    lab.page.locator(".jp-InputPrompt").nth(len(cells)).click()
    lab.page.evaluate(WATCH_THE_COMMANDS)
    return lab.page.evaluate(NOTEBOOK)


def press_keys_on_every_kind(page):
    tried = []
    while kind := page.evaluate(NEXT_KIND, tried):
        tried.append(kind)
        control = page.evaluate_handle("document.activeElement")
        page.keyboard.press("Shift")  # A browser draws the ring only for someone who is using the keyboard.
        assert control.evaluate("control => getComputedStyle(control).outlineStyle") == "solid", kind
        for key in KEYS:
            control.evaluate("control => control.focus()")
            page.keyboard.press(key)
        assert page.evaluate("ran") == [], kind
    return " ".join(tried)


def test_no_kind_of_control_on_any_tab_passes_keys_to_the_notebook(lab):
    page = lab.page
    before = run(lab, 'srm.Workbench("simulated_tracker")')
    for tab, (ready, *kinds) in TABS.items():
        lab.tab(tab)
        if tab == "Modules":
            page.get_by_role("button", name="Save and share").click()
        page.locator(ready).first.wait_for()
        tried = press_keys_on_every_kind(page)
        assert [kind for kind in kinds if kind not in tried] == [], tab
    assert page.evaluate(NOTEBOOK) == before


def test_nor_does_a_widget_that_stands_alone(lab):
    names = ["DatasetLoader", "ModelSelector", "ParameterSliders", "ReliabilityPlot", "ModuleGraphEditor"]
    before = run(lab, 'study = srm.Study("ntds")', *(f"srm.{name}(study)" for name in names))
    lab.page.locator(".srm-graph-stage").wait_for()
    tried = press_keys_on_every_kind(lab.page)
    assert all(kind in tried for kind in ("srm-lock", "noUi-handle", "srm-glass", "srm-graph-stage"))
    assert lab.page.evaluate(NOTEBOOK)[1] == before[1]


def test_controls_work_by_keyboard_and_so_does_saving(lab):
    page = lab.page
    before = run(lab, 'bench = srm.Workbench("musa_sys1", tab="Fit"); study = bench.study; bench')
    page.locator(".noUi-handle").first.press("ArrowRight")
    lab.until("study.fit.params['a'] > study.best_fit.params['a']")
    page.get_by_role("button", name="Lock b").press("Space")
    lab.until("study.locked == {'b'}")
    page.get_by_label("Refit the others").press("Space")
    lab.until("study.refit_others")
    page.get_by_role("button", name="Best fit").press("Enter")
    lab.until("not study.locked")
    page.keyboard.type("musa")
    page.get_by_label("Find", exact=True).press_sequentially("rayleigh")
    page.get_by_role("button", name="Rayleigh: Weibull").dblclick()
    lab.until("study.locked == {'shape'}")
    page.keyboard.press("Escape")
    page.get_by_label("Find", exact=True).press_sequentially("JM\n")
    lab.until("study.model.name == 'jelinski_moranda'")
    expect(page.get_by_label("Find", exact=True)).to_have_value("")

    # The arrows only move through a list. Enter chooses.
    overlay = page.get_by_label("Overlay", exact=True)
    overlay.press("ArrowDown")
    expect(page.locator("select:open")).to_have_count(1)
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    lab.until("len(study.overlays) == 1")
    expect(overlay.locator("option:checked")).to_have_text("Add a model…")

    # Running the cell again would replace the workbench, so Shift+Enter presses the button as Enter does.
    page.get_by_role("button", name="Equation, assumptions and source").press("Shift+Enter")
    expect(page.locator(".srm-equation").first).to_be_visible()
    page.locator(".srm-headline").first.click()
    page.keyboard.type("musa")
    assert (page.evaluate("ran"), page.evaluate(NOTEBOOK)) == ([], before)

    for saves, control in enumerate((page.get_by_label("Find", exact=True), page.locator(".srm-glass")), 1):
        control.press("ControlOrMeta+s")
        page.wait_for_function(f"ran.filter((id) => id === 'docmanager:save').length === {saves}")
    path = lab.server.folder / page.evaluate("jupyterapp.shell.currentWidget.context.path")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    assert nbformat.read(path, as_version=4).cells[1].outputs

    page.locator(".jp-InputPrompt").nth(1).click()
    page.keyboard.press("b")
    expect(page.locator(".jp-Cell")).to_have_count(len(before[1]) + 1)
