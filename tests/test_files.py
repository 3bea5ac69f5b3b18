"""No save, report or export replaces data, or a file of another kind."""

import itertools
import os

import pytest

import srm_widgets as srm
from srm_widgets import _files
from srm_widgets.architecture.module import Module

SYSTEM = srm.Architecture({"a": 0.9, "b": (9, 10)}, {("a", "b"): 1}, "a", "b")


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    """A file of each kind that we write."""
    folder, study = tmp_path_factory.mktemp("ours"), srm.Study(architecture=SYSTEM)
    SYSTEM.to_csv(folder / "m.csv", folder / "t.csv")
    paths = [study.save(folder / "s.json"), study.report(folder / "r.html"), folder / "m.csv", folder / "t.csv"]
    return [path.read_bytes() for path in paths]


def test_each_kind_replaces_its_own_and_an_empty_file_and_nothing_else(ours, tmp_path):
    others = [b"gap\n1\n2\n", b'{"times": [1]}', b"<!DOCTYPE html><title>Mine</title>", b"module,reliability\na,1\n"]
    others.append(b"\xef\xbb\xbfmodule,reliability,owner\r\n")
    path = tmp_path / "file"
    for new, old in itertools.product(ours, [*ours, *others, b""]):
        path.write_bytes(old)
        if old in (new, b""):
            assert _files.write_whole(path, new).read_bytes() == new
        else:
            with pytest.raises(ValueError, match="Choose another name"):
                _files.write_whole(path, new)
            assert path.read_bytes() == old


def test_a_table_with_every_field_is_known_as_ours():
    header = ",".join(["module", *(name for name in Module._fields if name != "fit")])
    assert _files._kind(f"{header}\r\n".encode("utf-8-sig")) == "an exported table of modules"


@pytest.mark.parametrize(("name", "write"), [("data.csv", "save"), ("data.html", "report"), ("data.md", "report")])
def test_a_study_never_replaces_its_data_even_through_a_link(name, write, tmp_path):
    path, link = tmp_path / name, tmp_path / f"link_{name}"
    path.write_text("gap\n1\n3\n2\n9\n")
    link.symlink_to(path)
    with pytest.raises(ValueError, match="left as it is"):
        getattr(srm.Study(path), write)(link)
    assert path.read_text() == "gap\n1\n3\n2\n9\n"


def test_a_markdown_report_is_written_again(tmp_path):
    study = srm.Study(architecture=SYSTEM)
    assert study.report(tmp_path / "r.md").read_bytes() == study.report(tmp_path / "r.md").read_bytes()


def test_a_read_only_study_is_not_replaced(tmp_path):
    (path := srm.Study("ntds").save(tmp_path / "a.srm.json")).chmod(0o444)
    with pytest.raises(OSError, match="read-only"):
        srm.Study("tohma").save(path)
    assert srm.Study.load(path).data.name == "ntds"


def test_a_markdown_report_replaces_the_last_one_whole_or_not_at_all(tmp_path, monkeypatch):
    def files():
        return {path.name: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def fills_up(_):
        if next(calls) == 3:
            raise OSError(28, "No space left on device")

    calls, system = itertools.count(), srm.Architecture({"a": 0.9}, {}, "a", "a")
    report = srm.Study(architecture=system.with_modules({"unused": 0.5})).report(tmp_path / "a.md")
    (tmp_path / "a_files" / "01_mine.png").write_bytes(b"mine")
    old = files()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fills_up)
        with pytest.raises(OSError, match="No space left"):
            srm.Study(architecture=system).report(report)
    assert files() == old
    text = srm.Study(architecture=system).report(report).read_text()
    assert {name for name in files() if name not in text} == {"a.md", "01_mine.png"}
    assert old.keys() - files().keys()
