"""A real Gitea on this machine, with one user and nothing that reaches out."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
import time

import pytest
import requests

SETTINGS = """
RUN_MODE = prod
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = {port}
ROOT_URL = http://127.0.0.1:{port}/
OFFLINE_MODE = true
DISABLE_SSH = true
[database]
DB_TYPE = sqlite3
PATH = {folder}/gitea.db
SQLITE_JOURNAL_MODE = WAL
[security]
INSTALL_LOCK = true
[api]
MAX_RESPONSE_ITEMS = 10
[cron]
ENABLED = false
[cron.update_checker]
ENABLED = false
[mailer]
ENABLED = false
[picture]
DISABLE_GRAVATAR = true
ENABLE_FEDERATED_AVATAR = false
[actions]
ENABLED = false
"""


class Gitea:
    """Its pages hold ten issues, so that a small repository has several."""

    def __init__(self, folder):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.url, self.session = f"http://127.0.0.1:{port}", requests.Session()
        self.session.trust_env = False
        with open(settings := os.path.join(folder, "app.ini"), "w") as file:
            file.write(SETTINGS.format(port=port, folder=folder))
        options = {"cwd": folder, "env": {"HOME": folder, "PATH": os.defpath, "GITEA_WORK_DIR": folder}}
        if os.geteuid() == 0:
            options["user"] = "nobody"
            for path in (folder, settings):
                shutil.chown(path, "nobody")
        command = [os.path.realpath(shutil.which("gitea")), "--config", settings]

        def run(*words):
            return subprocess.run([*command, *words], check=True, capture_output=True, text=True, **options).stdout

        run("migrate")
        who = ["--username", "team"]
        run("admin", "user", "create", *who, "--random-password", "--email", "team@example.org", "--admin")
        self.token = run("admin", "user", "generate-access-token", *who, "--scopes", "all", "--raw").split()[-1]
        self.process = subprocess.Popen([*command, "web"], stdout=subprocess.DEVNULL, **options)

    def wait(self):
        deadline = time.monotonic() + 90
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                return self.call("GET", "version")
            except requests.ConnectionError:
                time.sleep(0.2)
        raise RuntimeError("Gitea did not start.")

    def call(self, method, path, **body):
        headers = {"Authorization": f"token {self.token}"}
        reply = self.session.request(
            method, f"{self.url}/api/v1/{path}", json=body or None, headers=headers, timeout=60
        )
        reply.raise_for_status()
        return reply.json() if reply.content else None

    def repository(self, bugs, *, private=False):
        return Repository(self, bugs, private)


class Repository:
    """It has Gitea's stock labels, so many bugs, and then one request for a feature."""

    def __init__(self, gitea, bugs, private):
        self.gitea, name = gitea, f"app-{secrets.token_hex(3)}"
        gitea.call("POST", "user/repos", name=name, private=private, issue_labels="Advanced")
        self.path, self.address = f"repos/team/{name}", f"{gitea.url}/team/{name}/issues"
        pages = (gitea.call("GET", f"{self.path}/labels?page={page}") for page in (1, 2))
        self.labels = {label["name"]: label["id"] for page in pages for label in page}
        for k in range(bugs):
            self.file("Kind/Bug", "Priority/High" if k % 3 else "Priority/Low")
        self.file("Kind/Feature")

    def file(self, *labels):
        ids = [self.labels[name] for name in labels]
        return self.gitea.call("POST", f"{self.path}/issues", title="Secret title", labels=ids)["number"]

    def close(self, number):
        self.gitea.call("PATCH", f"{self.path}/issues/{number}", state="closed")

    def delete(self, number):
        self.gitea.call("DELETE", f"{self.path}/issues/{number}")


@pytest.fixture(scope="session")
def gitea():
    if not shutil.which("gitea"):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("This test needs `gitea` on PATH. conda-forge has it.")
    with tempfile.TemporaryDirectory() as folder:
        server = Gitea(folder)
        try:
            server.wait()
            yield server
        finally:
            server.session.close()
            server.process.terminate()
            server.process.wait(60)
