"""Output that is redirected under a narrow code page, as it is on Windows."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import srm_widgets as srm
from srm_widgets import cli
data = srm.datasets.load("ntds")
print(srm.fit("musa_okumoto", data), srm.laplace(data), srm.forecast(data), srm.models.catalog().to_string())
print("λ₀ ≥ −1 → φ, 故")
srm.Study(architecture=srm.Architecture({"a": 0.9}, {}, "a", "a")).save("\\u6545.srm.json")
raise SystemExit(cli.main(["report", "\\u6545.srm.json"]))
"""


@pytest.mark.parametrize("encoding", ["cp1252:surrogateescape", "ascii"])
def test_nothing_fails_to_encode(encoding, tmp_path):
    env = os.environ | {"PYTHONIOENCODING": encoding}
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=env).decode("cp1252")
    assert printed.splitlines()[-2:] == ["lambda0 >= -1 -> phi, \\u6545", "\\u6545.report.html"]


def printed_by(code, encoding):
    env = os.environ | {"PYTHONIOENCODING": encoding}
    return subprocess.check_output([sys.executable, "-c", f"import sys, srm_widgets; {code}"], env=env).strip()


@pytest.mark.parametrize("encoding", ["utf-8:strict", "UTF8:surrogateescape", "cp1252:replace"])
def test_a_stream_that_needs_no_help_is_not_touched(encoding):
    handlers = printed_by("print(sys.stdout.errors, sys.stderr.errors)", encoding).decode().split()
    assert handlers == [encoding.partition(":")[2], "backslashreplace"]


def test_other_text_is_kept_or_escaped_but_never_respelt():
    printed = printed_by(r"print('\xe9\xd7 \ufb01\u03ba \udce9')", "cp1252:surrogateescape")
    assert printed == b"\xe9\xd7 \\ufb01\\u03ba \xe9"
