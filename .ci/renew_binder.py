"""Renews binder/requirements.txt, then replays Binder's steps in a new environment and checks the result.

Binder installs repo2docker's own Jupyter first. Our pins keep its versions, so that none of its packages is left with
a requirement that is not met. This needs `pip install uv jupyter-repo2docker`, and Python 3.11 on Linux.
"""

import importlib.resources
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
PINS = ROOT / "binder" / "requirements.txt"
PYTHON = (ROOT / "binder" / "runtime.txt").read_text().strip().removeprefix("python-")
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


def run(*command: str | Path) -> None:
    subprocess.run(command, cwd=ROOT, check=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, python = Path(folder, "first.txt"), Path(folder, "env", "bin", "python")
        first.write_text("\n".join(installed_first()))
        uv = (sys.executable, "-m", "uv", "--quiet")
        target = ("--python-version", PYTHON, "--python-platform", "linux", "--constraint", first)
        run(*uv, "pip", "compile", "pyproject.toml", *target, "--upgrade", "--no-header", "--no-annotate", "-o", PINS)

        run(*uv, "venv", "--python", PYTHON, Path(folder, "env"))
        run(*uv, "pip", "install", "--python", python, "--requirement", first)
        run(python, "-m", "pip", "install", "--quiet", "--requirement", PINS)
        run(python, "-m", "pip", "install", "--quiet", "--no-deps", ".")
        run(python, "-m", "pip", "check")


if __name__ == "__main__":
    main()
