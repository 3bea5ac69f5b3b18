import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

LAG = """import threading, time
def lag():
    with editor._lock:
        time.sleep(1.5)"""


class Drawing:
    """The editor on a page. Positions are in pixels from the top left of its canvas."""

    def __init__(self, lab, *cells):
        lab.run(*cells)
        self.page, self.root = lab.page, lab.page.locator(".srm-graph")
        self.stage, self.headline = self.root.get_by_role("application"), self.root.locator(".srm-headline")
        self.stage.scroll_into_view_if_needed()

    def settle(self):
        """Waits until the last action has been painted, and Python has answered it."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        expect(self.root.locator(".srm-graph-editor")).to_have_attribute("aria-busy", "false")

    def at(self, x, y):
        box = self.stage.bounding_box()
        return box["x"] + x, box["y"] + y

    def module(self, name, part=None):
        inner = f"[data-part={part}]" if part else ".srm-graph-box"
        return self.root.locator(f'[data-name="{name}"] {inner}')

    def centre(self, name, part=None):
        box = self.module(name, part).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, *points):
        self.page.mouse.move(*points[0])
        self.page.mouse.down()
        for point in points[1:]:
            self.page.mouse.move(*point, steps=4)
        self.page.mouse.up()
        self.settle()

    def fill(self, field, text):
        expect(self.root.get_by_label(f"Edit the {field}")).to_be_focused()
        self.page.keyboard.type(text)
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def click(self, name):
        self.root.get_by_role("button", name=name, exact=True).click()

    def control(self, label):
        return self.root.get_by_label(label, exact=True)


def test_draw_a_loop_by_mouse_then_undo_and_redo(lab):
    drawing = Drawing(lab, 'bench = srm.Workbench(); bench.tab = "Modules"; editor = bench.editor; bench')
    page = lab.page
    for x, name, reliability in ((110, "ui", "0.99"), (300, "api", "0.9"), (490, "db", "0.95")):
        page.mouse.dblclick(*drawing.at(x, 200))
        drawing.fill("name", f"{name}\n")
        drawing.module(name, "reliability").click()
        drawing.fill("reliability", f"{reliability}\n")
    drawing.drag(drawing.centre("ui"), drawing.centre("api"))
    drawing.drag(drawing.centre("api", "port"), drawing.centre("db"))
    drawing.drag(drawing.centre("api", "port"), drawing.centre("ui"))
    drawing.fill("probability", "0.2\n")
    expect(drawing.module("db", "fault")).to_contain_text("dead end")
    for name, end in (("ui", "entry"), ("db", "exit")):
        drawing.module(name, "name").click()
        drawing.module(name, end).click()

    # By hand: 0.99 × 0.9 × 0.8 × 0.95 / (1 − 0.99 × 0.9 × 0.2).
    expect(drawing.headline).to_contain_text("Reliability is 0.824 ")
    assert lab.python("bench.study.architecture.reliability()") == pytest.approx(0.67716 / 0.8218, rel=1e-12)

    drawing.drag(drawing.centre("api", "port"), drawing.at(330, 120), drawing.centre("api"))
    drawing.fill("probability", "1\n")
    drawing.module("api", "sum").click()
    # Half of api's exits now return to it, so it passes control on with probability 0.45 / 0.55.
    expect(drawing.headline).to_contain_text("Reliability is 0.7346 ")
    drawing.click("Undo")
    expect(drawing.headline).to_contain_text("sum to 2, not 1")
    drawing.click("Redo")
    expect(drawing.headline).to_contain_text("Reliability is 0.7346 ")

    before = lab.python("dict(editor.architecture.modules['db'])")
    x, y = drawing.centre("db")
    drawing.drag((x, y), (x + 40, y + 80))
    assert lab.python("dict(editor.architecture.modules['db'])") == before | {
        "x": before["x"] + 40,
        "y": before["y"] + 80,
    }
    lab.python("editor.undo()")
    expect(drawing.root.locator("[data-name=db]")).to_have_attribute(
        "transform", f"translate({before['x']:g} {before['y']:g})"
    )

    drawing.drag(drawing.at(20, 20), drawing.at(50, 40))
    assert drawing.centre("db") == pytest.approx((x + 30, y + 20), abs=1)
    page.mouse.wheel(0, -100)
    page.wait_for_function("box => box.getBoundingClientRect().width > 85", arg=drawing.module("db").element_handle())
    size = page.locator(".srm-workbench").bounding_box()
    assert size["height"] <= 540
    assert page.locator(".srm-workbench").evaluate("bench => bench.scrollWidth <= bench.clientWidth")


def test_draw_by_keyboard_with_awkward_names_while_the_kernel_lags(lab):
    drawing = Drawing(lab, f"{LAG}\neditor = srm.ModuleGraphEditor(); editor")
    page, first, second = lab.page, "<img src=x onerror=oops()>", "__proto__"
    lab.python("threading.Thread(target=lag).start()")
    drawing.stage.focus()
    page.keyboard.type(f"n{first}")
    page.keyboard.press("Tab")
    for keys in ("0.9\n", "e", f"n{second}\n", "r4/5\n", "x", "p7\n"):
        page.keyboard.type(keys)
    drawing.press("ArrowLeft", "c", "ArrowRight", "Enter", "b", "d", "d")
    expect(drawing.headline).to_contain_text("Reliability is 0.72 ")
    assert lab.python("list(editor.architecture.transitions)") == [[first, second]]
    assert lab.python(f"editor.architecture.modules['{second}']['cost']") == 7
    assert (page.locator(".jp-Cell").count(), drawing.root.locator("img").count()) == (2, 0)

    drawing.press("ArrowRight", "r")
    drawing.fill("reliability", "lots\n")
    expect(drawing.root.get_by_role("alert")).to_contain_text("'lots' is not a number")
    expect(drawing.control("Edit the reliability")).to_have_value("lots")
    drawing.press("Escape", "Delete")
    expect(drawing.module(second)).to_have_count(0)
    drawing.press("Control+z")
    expect(drawing.headline).to_contain_text("Reliability is 0.72 ")


def test_load_traces_attach_failure_data_and_outgrow_the_drawing(lab):
    drawing = Drawing(lab, 'editor = srm.ModuleGraphEditor(srm.Architecture({"a": 0.9, "b": 0.8})); editor')
    page = lab.page
    drawing.click("Load…")
    drawing.control("Or paste").press_sequentially("a,b\na,,b")
    drawing.click("Load")
    expect(drawing.root.get_by_role("alert")).to_contain_text("Line 2 has a gap")
    # More than one piece, with a line cut in two between them.
    runs = (b"a b" + b" " * 997 + b"\n") * 1500 + b"a b a b\n" * 1500
    drawing.control("File").set_input_files({"name": "runs.txt", "mimeType": "text/plain", "buffer": runs})
    drawing.control("Into profile").fill("seen")
    drawing.click("Load")
    expect(drawing.root.get_by_role("status")).to_contain_text("Loaded 3,000 traces")
    drawing.control("Method").select_option("path")
    expect(drawing.headline).to_contain_text("Reliability is 0.6192 ")
    drawing.control("Profile").select_option("default")
    expect(drawing.headline).to_contain_text("no traces")
    drawing.control("Profile").select_option("seen")

    drawing.root.locator(".srm-graph-rank", has_text="b").click()
    drawing.control("Penalty cost").fill("3")
    drawing.click("Failure data…")
    drawing.control("Data from").select_option("bundled")
    drawing.control("Data set").select_option("ntds")
    drawing.control("Visit time").fill("2")
    drawing.click("Attach")
    expect(drawing.headline).to_contain_text("95%")
    assert lab.python("[editor.architecture.modules['b'][key] for key in ('cost', 'visit_time')]") == [3, 2]

    large = "srm.Architecture(dict.fromkeys(range(400), 1), traces=[range(400)])"
    lab.python(f"setattr(editor, 'architecture', {large})")
    expect(drawing.root).to_contain_text("The first 100 of 400 modules")
    drawing.control("Find").fill("399")
    drawing.click("399")
    drawing.control("Reliability").fill("0.25")
    page.keyboard.press("Enter")
    expect(drawing.headline).to_contain_text("Reliability is 0.25 ")


def test_spans_are_loaded_from_several_files_and_refreshed(lab):
    drawing = Drawing(lab, "editor = srm.ModuleGraphEditor(); editor")
    paths = [lab.server.folder / f"spans_{k}.csv" for k in (1, 2)]
    for run, (path, status) in enumerate(zip(paths, ("ok", "error"), strict=True)):
        path.write_text(f"trace,service,start,status\n{run},ui,1,{status}\n{run},db,2,{status}")
    drawing.click("Load…")
    drawing.control("File").set_input_files(paths)
    drawing.click("Load")
    expect(drawing.headline).to_contain_text("Mend 'db'")
    expect(drawing.module("ui", "unproven")).to_be_visible()
    paths[1].write_text(paths[1].read_text().replace("error", "ok"))
    drawing.click("Refresh")
    expect(drawing.headline).to_contain_text("No run failed")

    # The start of an arrow lies under its module's handle.
    x, y = drawing.centre("ui", "port")
    lab.page.mouse.click(x + 5, y)
    drawing.press("Delete")
    assert lab.python("[list(editor.architecture.modules), len(editor.architecture.transitions)]") == [["ui", "db"], 0]

    lab.python("setattr(editor, 'architecture', srm.Architecture(dict.fromkeys(range(40), 1), traces=[range(40)]))")
    expect(drawing.module("39")).to_have_count(1)
    drawing.settle()
    assert drawing.module("0").bounding_box()["height"] >= 0.75 * 42


def test_a_refusal_goes_when_the_last_good_value_is_typed_again(lab):
    drawing = Drawing(lab, 'srm.ModuleGraphEditor(srm.Architecture({"ui": 0.9}, {}, "ui", "ui"))')
    error = drawing.root.locator(".srm-graph-editor").get_by_role("alert")
    drawing.module("ui").click()
    drawing.module("ui", "reliability").click()
    drawing.fill("reliability", "many\n")
    expect(error).to_be_visible()
    drawing.fill("reliability", "0.9\n")
    expect(error).to_have_count(0)

    for text, count in (("many", 1), ("0.9", 0)):
        drawing.control("Reliability").fill(text)
        drawing.press("Enter")
        expect(error).to_have_count(count)
