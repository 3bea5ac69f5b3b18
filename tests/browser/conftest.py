"""Real JupyterLab in real Chromium. One server and one browser serve all the tests; each test gets its own kernel."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from urllib.parse import urlparse

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
# The folder that .ci/replay_binder has filled, if the tests are to run in Binder's environment.
BINDER = os.environ.get("REPLAYED_BINDER")
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LAB_FLAGS = [
    "--no-browser",
    "--ip=127.0.0.1",
    "--ServerApp.port_retries=0",
    "--expose-app-in-browser",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}
PANEL = "window.jupyterapp.shell.currentWidget"
EVALUATE = f"""async (expression) => {{
    const request = {{code: "", silent: true, user_expressions: {{value: expression}}}};
    const reply = await {PANEL}.sessionContext.session.kernel.requestExecute(request).done;
    return reply.content.user_expressions.value;
}}"""


class Server:
    """JupyterLab, started by `srm-widgets lab` or as on Binder, with private settings."""

    def __init__(self, home):
        self.folder = Path(BINDER, "home") if BINDER else home / "notebooks"
        self.folder.mkdir(exist_ok=True)
        for plugin, values in SETTINGS.items():
            path = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
            path.parent.mkdir(parents=True)
            path.write_text(json.dumps(values))
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.url, self.token, self.log = f"http://127.0.0.1:{port}", secrets.token_hex(16), home / "lab.log"
        private = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
        env = os.environ | {name: str(home / name) for name in [*private, "IPYTHONDIR"]}
        env |= {"JUPYTERLAB_SETTINGS_DIR": str(home / "settings"), "JUPYTER_TOKEN": self.token}
        command = [shutil.which("srm-widgets", path=Path(sys.executable).parent), "lab"]
        if BINDER:
            command = [Path(BINDER, "env", "bin", "jupyter-lab"), "--allow-root"]
            env |= {"HOME": str(self.folder), "JUPYTER_CONFIG_DIR": str(self.folder / ".jupyter"), "PYTHONPATH": ""}
        command += [f"--port={port}", *LAB_FLAGS]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, cwd=self.folder, env=env, stdout=log, stderr=log)

    def get(self, path):
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(self.url + path, timeout=10) as reply:
            return reply.read()

    def wait(self):
        deadline = time.monotonic() + 90
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                return self.get(f"/api/status?token={self.token}")
            except OSError:
                time.sleep(0.2)
        raise RuntimeError(f"JupyterLab did not start:\n{self.log.read_text()}")

    def stop(self):
        self.process.terminate()
        self.process.wait(30)


class Lab:
    """A page of JupyterLab on a 1366×768 screen, which keeps a list of everything that went wrong in it."""

    def __init__(self, server, browser, **options):
        self.server, self.faults = server, []
        self.page = browser.new_page(viewport={"width": 1366, "height": 768}, **options)
        self.page.set_default_timeout(60_000)
        self.page.route(lambda url: urlparse(url).hostname not in ("127.0.0.1", None), self._refuse)
        self.page.on("pageerror", lambda error: self.faults.append(f"page error: {error}"))
        self.page.on("console", self._console)

    def _refuse(self, route):
        self.faults.append(f"request to {route.request.url}")
        route.abort()

    def _console(self, message):
        # bqplot measures a figure in a hidden tab, and complains of the size.
        if message.type == "error" and "A negative value is not valid" not in message.text:
            self.faults.append(f"console: {message.text}")

    def run(self, *cells):
        """Runs the cells, after the import, in a new notebook."""
        self.open(self.write("import srm_widgets as srm", *cells))
        self.run_all()

    def write(self, *cells):
        """Makes a notebook, and gives its address."""
        name = f"{secrets.token_hex(4)}.ipynb"
        notebook = nbformat.v4.new_notebook(
            cells=[nbformat.v4.new_code_cell(cell) for cell in cells],
            metadata={"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}},
        )
        nbformat.write(notebook, self.server.folder / name)
        return f"/lab/workspaces/{Path(name).stem}/tree/{name}"

    def open(self, path):
        self.page.goto(f"{self.server.url}{path}?token={self.server.token}")
        self.wait()

    def wait(self):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"{kernel}?.status === 'idle'")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.page.locator(".srm-panel").first.wait_for()

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }", [name, arguments]
        )

    def theme(self, name):
        self.command("apputils:change-theme", theme=f"JupyterLab {name}")
        expect(self.page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {name}")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def python(self, expression):
        """The value of an expression in the notebook's kernel, by way of JSON."""
        reply = self.page.evaluate(EVALUATE, f"__import__('json').dumps({expression}).encode().hex()")
        assert reply["status"] == "ok", reply
        return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))

    def until(self, expression):
        deadline = time.monotonic() + 20
        while not self.python(f"bool({expression})"):
            assert time.monotonic() < deadline, f"Never true in the kernel: {expression}"
            self.page.wait_for_timeout(50)

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def choose(self, label, option):
        self.page.get_by_label(label, exact=True).filter(visible=True).select_option(option)

    def type(self, label, text):
        self.page.get_by_label(label).filter(visible=True).fill(text)
        self.page.keyboard.press("Enter")

    def drag(self, target, right, down=0, *, release=True):
        target.scroll_into_view_if_needed()
        box = target.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + right, y + down, steps=8)
        if release:
            self.page.mouse.up()

    def close(self):
        """Shuts the kernel down, and gives the faults seen, the Log Console's included."""
        self.command("logconsole:open")
        self.page.locator(".jp-LogConsolePanel").wait_for()
        faults = self.faults + self.page.locator(".jp-LogConsolePanel .jp-OutputArea-output").all_inner_texts()
        faults += self.page.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts()
        self.page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
        self.page.close()
        return faults


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("The browser tests need `chromium` on PATH. On Debian: apt-get install chromium.")
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=BROWSER_FLAGS)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("lab"))
    try:
        server.wait()
        yield server
    finally:
        server.stop()


@pytest.fixture
def lab(server, browser):
    lab = Lab(server, browser)
    yield lab
    assert lab.close() == []
