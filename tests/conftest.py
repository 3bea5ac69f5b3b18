import os

# Small matrices gain nothing from threads, and the tests already run side by side.
os.environ.setdefault("OMP_NUM_THREADS", "1")
# No test may download from the real address. Kernels and other processes inherit the switch.
os.environ["SRM_WIDGETS_OFFLINE"] = "1"

import contextlib
import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import srm_widgets as srm
from srm_widgets.data import downloads
from srm_widgets.models.base import REGISTRY
from srm_widgets.models.effort import EffortModel

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

pytest_plugins = ["gitea", "mock_trackers"]

MADE_UP_WEEKS = [(1, 7, 30), (2, 11, 80), (3, 11, 90), (4, 13, 150)]


@pytest.fixture(scope="session", autouse=True)
def users_data_folder(tmp_path_factory):
    """Gives the tests an empty folder for downloads. Its value is the folder that the user would have had."""
    own = downloads.folder()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SRM_WIDGETS_DATA", str(tmp_path_factory.mktemp("downloads")))
        yield own


@pytest.fixture(scope="session", autouse=True)
def _no_real_tokens():
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("GH_", "GITHUB_", "GITLAB_", "GITEA_", "FORGEJO_", "JIRA_")):
                patch.delenv(name)
        yield


class Mirror(ThreadingHTTPServer):
    """Serves made-up files in the layouts of the real downloads, on this computer alone."""

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), MirrorHandler)
        weeks = [f"R{r},{week},{r * total},{hours}\n" for r in (1, 2, 3, 4) for week, total, hours in MADE_UP_WEEKS]
        self.files = {
            "Musa-15_5.csv": ("Failure,CPU_sec\n" + "".join(f"{k},{k * k}\n" for k in range(1, 41))).encode(),
            "Wood_T3-1.csv": ("Release,Test_Week,Defects,Execution_hrs\n" + "".join(weeks)).encode(),
        }
        self.checksums = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        self.address, self.folder = f"http://127.0.0.1:{self.server_port}/", folder
        self.environment = {"SRM_WIDGETS_OFFLINE": "0", "SRM_WIDGETS_DATA": str(folder), "no_proxy": "127.0.0.1"}
        self.requests = []
        self.cuts = False
        """Whether to hang up half-way through a file."""
        self.answering = threading.Event()
        """A request waits while this is clear."""
        self.answering.set()


class MirrorHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(name := self.path[1:])
        self.server.answering.wait()
        with contextlib.suppress(ConnectionError):  # The client may have given up.
            if (content := self.server.files.get(name)) is None:
                self.send_error(404)
                return
            self.send_response(200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[: len(content) // 2] if self.server.cuts else content)

    def log_message(self, *_):
        """Keeps the tests' output clean."""


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """Allows downloads in this process, from a `Mirror` and into a folder that does not exist yet."""
    with Mirror(tmp_path / "cache" / "data") as mirror:
        monkeypatch.setattr(downloads, "ADDRESS", mirror.address)
        monkeypatch.setattr(downloads, "CHECKSUMS", mirror.checksums)
        for name, value in mirror.environment.items():
            monkeypatch.setenv(name, value)
        threading.Thread(target=mirror.serve_forever, args=[0.01], daemon=True).start()
        yield mirror
        mirror.answering.set()
        mirror.shutdown()


@pytest.fixture(scope="session")
def sys1():
    return srm.datasets.load("musa_sys1")


@pytest.fixture(scope="session")
def s1(sys1):
    """Musa's System 1, ending at its last failure, for which check values were computed independently."""
    return sys1.between(0, 88_682)


@pytest.fixture(params=list(REGISTRY))
def model(request):
    """Each bundled model in turn, so that a new one gets the tests that every model passes."""
    return REGISTRY[request.param]


@pytest.fixture
def suited(model):
    """Turns a record into one that the model can take, with made-up coverage, size or effort if it reads those."""

    def suited(data):
        if not model.takes_times:
            data = data.to_counts()
        elif not model.takes_counts:
            data = data.to_times()
        if model.name == "enhanced_nhpp":
            return data.with_details(coverage={0.3 * data.end: 0.6, data.end: 0.8})
        if model.name == "chang_leu_evolving":
            return data.with_details(size={0: 100, 0.2 * data.end: 120})
        if isinstance(model, EffortModel):
            return data.with_details(effort={"work": 1 + np.arange(len(data.ends)) * 7 % 5})
        return data

    return suited


@pytest.fixture(autouse=True)
def _forget_models_defined_by_a_test():
    bundled = dict(REGISTRY)
    yield
    REGISTRY.clear()
    REGISTRY.update(bundled)


class Tracker:
    """A simulated tracker, which can be exported as it stood on any Monday. Week 0 begins on 1 January 2024."""

    def __init__(self, seed=0, issues=150):
        rng = np.random.default_rng(seed)
        minutes = np.sort(rng.exponential(8 * 7 * 1440, issues)).round()
        created = pd.Timestamp("2024-01-01 08:00") + pd.to_timedelta(minutes, "min")
        self.issues = pd.DataFrame(
            {
                "Key": [f"APP-{k}" for k in range(issues)],
                "Summary": [f"Secret summary {k}" for k in range(issues)],
                "Assignee": rng.choice(["Person One", "Person Two"], issues),
                "Priority": rng.choice(["Blocker", "Major", "Minor"], issues),
                "Affects Version/s": np.where(minutes + rng.uniform(-5000, 5000, issues) < 30_000, "1.0", "2.0"),
                "Created": created,
                "Resolved": created + pd.to_timedelta(rng.exponential(14 * 1440, issues).round(), "min"),
            }
        )

    def monday(self, week):
        return pd.Timestamp("2024-01-01") + pd.Timedelta(weeks=week)

    def sunday(self, week):
        """The last day in that week's export."""
        return str((self.monday(week) - pd.Timedelta(days=1)).date())

    def table(self, week):
        """The newest issue comes first, so every row has another number each week."""
        known = self.issues[self.issues["Created"] < self.monday(week)][::-1]
        return known.assign(Resolved=known["Resolved"].where(known["Resolved"] < self.monday(week)))

    def export(self, path, week):
        self.table(week).to_csv(path, index=False, date_format="%Y-%m-%d %H:%M")
        return path


@pytest.fixture
def made_up_tracker():
    return Tracker()
