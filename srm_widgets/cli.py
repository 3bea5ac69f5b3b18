"""The `srm-widgets` command."""

import argparse
import contextlib
import os
import re
import shutil
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from srm_widgets import __version__
from srm_widgets.labextension.notebook import notebook_for

if TYPE_CHECKING:
    from srm_widgets.study.questions import Questions

_FIRST_NOTEBOOK = "quick_start.ipynb"
# The address that Lab prints then leads to the notebook too, not only the one that it opens in a browser.
_LANDING = "--LabApp.default_url=/lab/tree/"
_READING = ("sheet", "kind", "unit", "start", "end", "effort", "date_order", "decimal", "separator", "encoding")
_MISSED = 3
_TARGETS = {"intensity": "a target failure rate", "mttf": "a target MTTF"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command, and gives its exit status."""
    parser = _parser()
    given, others = parser.parse_known_args(arguments)
    if others and given.command != "lab":
        parser.error(f"unrecognised arguments: {' '.join(others)}")
    try:
        if given.command == "report":
            return _report(given)
        if given.command == "mark":
            return _mark(given)
        options = _lab_options(others)
    except (ValueError, OSError) as error:
        print(f"srm-widgets: {' '.join(str(error).split())}", file=sys.stderr)
        return 1
    _start_lab(options)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="srm-widgets", description="Software reliability modelling inside Jupyter.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser(
        "lab",
        usage="%(prog)s [FILE] [JupyterLab's options]",
        help="open JupyterLab on a file's workbench, or on the quick start",
        description="With FILE (failure data or a saved study), opens the workbench in a notebook beside it. "
        "Without, copies the example notebooks into this folder and opens the quick start. Nothing is overwritten.",
    )
    about = "mark the files that students have handed in, and write a gradebook"
    mark = commands.add_parser("mark", help=about, description=about, allow_abbrev=False)
    mark.add_argument("folder", type=Path, help="the folder that holds the files; its subfolders are read too")
    mark.add_argument("-o", "--output", type=Path, default="marks.csv", help="the CSV file (default: marks.csv)")
    mark.add_argument("--exercise", help="the exercise to mark (default: that of most files)")
    mark.add_argument("--course", help="the course to mark (default: that of most files)")
    about = "write the report on a file, with no browser"
    report = commands.add_parser("report", help=about, description=about, allow_abbrev=False)
    report.add_argument(
        "file", help="failure data, a tracker's address, a saved study (.srm.json), or a data set's name"
    )
    report.add_argument("-o", "--output", help="a .html, .md or .json file (default: NAME.report.html in this folder)")
    report.add_argument("--model", help="the model to show (default: a saved study's own, or the best by AIC)")
    report.add_argument("--horizon", help="how far ahead to forecast: a number, a length such as '4 weeks', or a date")
    for name, meaning in _TARGETS.items():
        report.add_argument(f"--{name}", type=float, help=f"{meaning}, in the record's unit")
    report.add_argument("--open-defects", type=int, help="a target: the most defects that may be open")
    choices = {
        "part": "report on one part, such as Component=ui; if repeated, on the defects that are in any of them",
        "release": "report on one release, using those before it",
    }
    for name, meaning in choices.items():
        report.add_argument(f"--{name}", action="append", default=[], metavar="CLASS=VALUE", help=meaning)
    report.add_argument("--earlier", action="append", metavar="RELEASE", help="a predecessor of it; may be repeated")
    about = "first read a saved study's file or tracker again, or this newer one. The saved study is not changed"
    report.add_argument("--refresh", nargs="?", const="", metavar="FILE", help=about)
    about = f"exit with status {_MISSED} if the criteria have less than this chance on the day, such as 0.8 or 80%%"
    report.add_argument("--min-chance", type=_chance, metavar="CHANCE", help=about)
    report.add_argument("--json", metavar="FILE", help="also write the answers to this .json file")
    report.add_argument("--check", action="store_true", help=f"exit with status {_MISSED} unless the target is met")
    reading = report.add_argument_group("reading", "each is the keyword of srm.read with the same name")
    for name in _READING:
        reading.add_argument(f"--{name.replace('_', '-')}")
    reading.add_argument("--columns", action="append", metavar="ROLE=HEADER", help="may be repeated")
    reading.add_argument("--where", action="append", metavar="HEADER=VALUE", help="may be repeated")
    about = "such as Tested=closed; a status is open, closed or 'no defect'; may be repeated"
    reading.add_argument("--statuses", action="append", metavar="STATUS=MEANING", help=about)
    reading.add_argument("--skip", action="append", type=int, metavar="ROW", help="may be repeated")
    return parser


def _mark(given: argparse.Namespace) -> int:
    from srm_widgets._files import write_whole
    from srm_widgets.classroom.gradebook import mark
    from srm_widgets.data.export import safe_csv

    book = mark(given.folder, given.output, given.exercise, given.course)
    written = write_whole(given.output, safe_csv(book.table))
    print(*book.summary(), f"The gradebook is {written}.", sep="\n")
    return 0


def _report(given: argparse.Namespace) -> int:
    from srm_widgets.data.catalogue import names
    from srm_widgets.data.typed_times import typed_horizon
    from srm_widgets.reading.address import is_address
    from srm_widgets.reading.read import read
    from srm_widgets.reading.sheets.source import fetch
    from srm_widgets.study.any_of import narrowed_to_any
    from srm_widgets.study.questions import Questions
    from srm_widgets.study.sources import is_saved_study
    from srm_widgets.study.study import Study, commit, state_of

    options = _read_options(given)
    source: Any = fetch(given.file) if is_address(given.file) else given.file
    stem = Path(source).stem.removesuffix(".srm") if isinstance(source, str) else re.sub(r"\W+", "_", source.name)
    output = Path(given.output or f"{stem}.report.html")
    if output.exists() and os.path.exists(given.file) and output.samefile(given.file):
        raise ValueError("The report would replace the file that it is about. Give another --output.")
    if is_saved_study(given.file):
        if options:
            raise ValueError(f"A saved study has been read already, so --{next(iter(options))} does not apply.")
        study = Study.load(given.file)
        if given.refresh is not None:
            news = str(study.refresh(given.refresh or None))
            # Each warning gets a line of its own below.
            for warning in study.data.warnings if study.data else ():
                news = news.replace(f" {warning}", "")
            print(f"srm-widgets: {news}", file=sys.stderr)
    elif given.refresh is not None:
        raise ValueError("--refresh is for a saved study. Failure data are always read as they are now.")
    else:
        if options and given.file in names(downloads=True) and not os.path.exists(given.file):
            raise ValueError(f"A named data set has been read already, so --{next(iter(options))} does not apply.")
        study = Study(read(source, **options) if options else source)
    if len(set(given.release)) > 1:
        raise ValueError("Give one --release: each has a clock of its own. To count several together, use --part.")
    if given.release:
        study.release = _pair("release", given.release[0])
    if given.earlier:
        study.predecessors = given.earlier
    if given.part:
        uncut = {name: value for name, value in options.items() if name not in ("start", "end")}
        parts = [_pair("part", each) for each in given.part]
        whole = partial(read, source, **uncut) if uncut != options else lambda: study.data
        commit(study, narrowed_to_any(state_of(study), parts, whole))
    if given.model:
        study.model = given.model
    elif study.fit and not is_saved_study(given.file) and (best := Questions(state_of(study)).comparison().best(1)):
        study.update(model=best[0].model.name, method="ml")
    aims = {name: value for name in (*_TARGETS, "open_defects") if (value := getattr(given, name)) is not None}
    if given.horizon is not None and (subject := state_of(study).subject):
        aims["horizon"] = typed_horizon(subject, given.horizon)
    study.targets |= aims
    is_judged = given.check or given.min_chance is not None
    if is_judged and not (study.data and (study.targets.goal or study.criteria)):
        flag = "--check" if given.check else "--min-chance"
        raise ValueError(f"{flag} needs data and a target: --intensity, --mttf, --open-defects or a study's criteria.")
    if given.json and not given.json.lower().endswith(".json"):
        raise ValueError(f"--json takes a name that ends in .json, not {given.json!r}.")
    for warning in study.data.warnings if study.data else ():
        print(f"srm-widgets: warning: {warning}", file=sys.stderr)
    for path in filter(None, [output, given.json]):
        print(study.report(path))
    return _status(Questions(state_of(study)), given.check, given.min_chance) if is_judged else 0


def _status(asked: "Questions", must_hold_now: bool, least_chance: float | None) -> int:
    """Prints the answers that the exit status rests on."""
    from srm_widgets.study.story import Story

    state, gate, passes = asked.state, asked.gate, []
    assert gate is not None
    if least_chance is not None:
        if slips := Story(asked).slips:
            raise ValueError(slips[0])
        print(gate)
        passes.append(gate.chance >= least_chance)
    if must_hold_now and state.part and not asked.data.n_failures:
        print(f"{' '.join(state.part)} has no defects, so the check passes.")
    elif must_hold_now:
        if target := asked.assessment.target:
            print(target)
            passes.append(target.status == "already met")
        for words, is_met in gate.table["met_now"].iloc[1 if target else 0 :].items():
            print(f"{'Met' if is_met else 'Not met'} today: {words}.")
            passes.append(is_met)
    return 0 if all(passes) else _MISSED


def _chance(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= (chance := float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)) <= 1:
            return chance
    raise argparse.ArgumentTypeError(f"{text!r} is not a chance from 0 to 1, or a percentage such as 80%")


def _pair(flag: str, given: str) -> tuple[str, str]:
    key, equals, value = given.partition("=")
    if not equals:
        raise ValueError(f"--{flag} takes two things with = between them, not {given!r}.")
    return key, value


def _read_options(given: argparse.Namespace) -> dict[str, Any]:
    options = {name: value for name in (*_READING, "skip") if (value := getattr(given, name)) is not None}
    for name in ("columns", "where", "statuses"):
        for pair in getattr(given, name) or ():
            key, value = _pair(name, pair)
            chosen = options.setdefault(name, {})
            chosen[key] = [*chosen.get(key, []), value] if name == "where" or key == "effort" else value
    return options


def _lab_options(options: list[str]) -> list[str]:
    """Prepares the folder. A file comes first, since a later word may be the value of one of JupyterLab's options."""
    # A folder or a notebook is JupyterLab's own argument.
    if not options or options[0].startswith("-") or options[0].endswith(".ipynb") or os.path.isdir(options[0]):
        if copied := _copy_notebooks(Path.cwd()):
            print(f"Copied {copied} notebooks into this folder.", flush=True)
        return options
    if re.match("https?://", options[0]):
        raise ValueError("Start JupyterLab with no file, and paste the tracker's address on the workbench's Data tab.")
    file = Path(os.path.abspath(options[0]))
    if not file.is_file():
        raise ValueError(f"There is no file {options[0]!r}. Give the path of failure data or of a saved study.")
    notebook = notebook_for(file)
    # The server shows nothing above its root, and nothing in a hidden folder.
    shown = file.is_relative_to(Path.cwd()) and not any(part[0] == "." for part in file.relative_to(Path.cwd()).parts)
    root = Path.cwd() if shown else file.parent
    landing = quote(notebook.relative_to(root).as_posix())
    return [f"--ServerApp.root_dir={root}", f"{_LANDING}{landing}", *options[1:]]


def _copy_notebooks(folder: Path) -> int:
    package = Path(__file__).parent
    # A wheel holds the notebooks inside the package; a checkout, beside it.
    source = package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
    names = [path.relative_to(source) for pattern in ("*.ipynb", "[!.]*/*.ipynb") for path in source.glob(pattern)]
    new = [name for name in names if not os.path.lexists(folder / name)]
    try:
        for name in new:
            (folder / name).parent.mkdir(exist_ok=True)
            shutil.copyfile(source / name, folder / name)
    except OSError as error:
        raise OSError(f"Cannot copy the notebooks here ({error}). Use a folder that you can write to.") from None
    return len(new)


def _start_lab(options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    # Jupyter stops at once under root unless told otherwise, and in a container there is often no other user.
    as_root = ["--allow-root"] if sys.platform != "win32" and os.geteuid() == 0 else []
    landing = [] if any(option.startswith(_LANDING) for option in options) else [_LANDING + _FIRST_NOTEBOOK]
    LabApp.launch_instance(argv=[*landing, *as_root, *options])  # type: ignore[no-untyped-call]
