"""Renews binder/requirements.txt, and the list of what Binder installs before it. `make binder` tries the result.

Binder installs repo2docker's own Jupyter first. Our pins keep its versions, so that none of its packages is left with
a requirement that is not met. This needs `pip install uv jupyter-repo2docker`.
"""

import importlib.resources
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PINS = ROOT / "binder" / "requirements.txt"
FIRST = ROOT / ".ci" / "binder_first.txt"
PYTHON = (ROOT / "binder" / "runtime.txt").read_text().strip().removeprefix("python-")
# pyproject.toml excludes repo2docker's version of ipykernel, so our pins replace it.
REPLACED = {"ipykernel"}
# Where conda-forge's name is not the one that pip knows.
PIP_NAMES = {
    "brotli-python": "brotli",
    "jupyterhub-base": "jupyterhub",
    "nbconvert-core": "nbconvert",
    "python-fastjsonschema": "fastjsonschema",
}


def installed_first() -> list[str]:
    """repo2docker's Python packages, as pins. Their builds are the ones whose names begin with py."""
    lock = importlib.resources.files("repo2docker") / "buildpacks" / "conda" / f"environment.py-{PYTHON}-linux-64.lock"
    found = re.findall(r"/([\w.-]+)-([\w.]+)-py\w+\.(?:conda|tar\.bz2)", lock.read_text())
    return [f"{PIP_NAMES.get(name, name)}=={version}" for name, version in found]


def main() -> None:
    first = sorted(installed_first())
    FIRST.write_text("# What repo2docker installs first. renew_binder.py writes this file.\n" + "\n".join(first) + "\n")
    kept = "\n".join(pin for pin in first if pin.partition("==")[0] not in REPLACED)
    command = [sys.executable, "-m", "uv", "--quiet", "pip", "compile", "pyproject.toml", "--constraint", "-"]
    command += ["--python-version", PYTHON, "--python-platform", "linux"]
    command += ["--upgrade", "--no-header", "--no-annotate", "--output-file", str(PINS)]
    subprocess.run(command, input=kept, text=True, cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
