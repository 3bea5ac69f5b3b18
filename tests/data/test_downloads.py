"""The sets that are downloaded. Every request goes to the `mirror`, whose numbers are made up."""

import errno
import os
import socket
import subprocess
import sys

import pytest
from scipy import stats

import srm_widgets as srm
from srm_widgets import cli
from srm_widgets.data import downloads

MUSA, WOOD = "Musa-15_5.csv", "Wood_T3-1.csv"
NAMES = ["musa_evolving", "tandem1", "tandem2", "tandem3", "tandem4"]


def refusal(name="musa_evolving"):
    with pytest.raises(srm.DataError) as caught:
        srm.datasets.load(name)
    return str(caught.value)


def test_a_set_is_downloaded_once_and_quietly(mirror, capfd, monkeypatch):
    data = srm.datasets.load("musa_evolving")
    assert (data.gaps.tolist(), data.tail, data.unit) == ([k * k for k in range(1, 41)], 0, "seconds")
    assert (data.name, "Musa, Iannino and Okumoto" in data.credit) == ("musa_evolving", True)
    assert srm.datasets.path("musa_evolving") == mirror.folder / MUSA
    monkeypatch.setenv("SRM_WIDGETS_OFFLINE", "1")
    assert srm.datasets.load("musa_evolving") == data
    assert (mirror.requests, os.listdir(mirror.folder), capfd.readouterr()) == ([MUSA], [MUSA], ("", ""))


def test_the_tandem_releases_share_a_file_and_carry_their_hours_as_effort(mirror):
    for release in (1, 2, 3, 4):
        data = srm.datasets.load(f"tandem{release}")
        assert (data.counts.tolist(), data.end, data.unit) == ([release * n for n in (7, 4, 0, 2)], 4, "weeks")
        assert data.on_effort("execution hours").ends.tolist() == [30, 80, 90, 150]
    assert mirror.requests == [WOOD]


def test_the_catalog_lists_downloads_only_when_asked_and_fetches_none(mirror):
    bundled, everything = srm.datasets.catalog(), srm.datasets.catalog(downloads=True)
    assert list(everything.index) == [*bundled.index, *NAMES]
    assert list(everything.columns) == [*bundled.columns, "address"]
    assert everything.address[everything.address != ""].tolist() == [mirror.address + f for f in [MUSA, *[WOOD] * 4]]
    assert "Did you mean 'musa_evolving'" in refusal("musa_evolvng")
    with pytest.raises(srm.DataError, match="Did you mean 'musa_evolving'"):
        srm.datasets.path("musa_evolvng")
    assert mirror.requests == []


def test_offline_the_message_says_what_to_put_where_and_that_works(mirror, monkeypatch):
    monkeypatch.setenv("SRM_WIDGETS_OFFLINE", "1")
    message = refusal()
    assert "SRM_WIDGETS_OFFLINE" in message
    assert f"fetch {mirror.address}{MUSA} yourself, and put it in the folder {mirror.folder} " in message
    mirror.folder.mkdir(parents=True)
    (mirror.folder / MUSA).write_bytes(mirror.files[MUSA])
    assert (srm.datasets.load("musa_evolving").n_failures, mirror.requests) == (40, [])


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        ("no server", "connection failed"),
        ("silence", "connection failed"),
        ("a cut", "was cut"),
        ("no file", "error 404"),
        ("another file", "wrong checksum"),
    ],
)
def test_a_failed_download_says_why_keeps_nothing_and_can_be_tried_again(mirror, monkeypatch, trouble, cause):
    with monkeypatch.context() as patch, socket.socket() as deaf:
        if trouble == "no server":
            deaf.bind(("127.0.0.1", 0))
            patch.setattr(downloads, "ADDRESS", f"http://127.0.0.1:{deaf.getsockname()[1]}/")
        elif trouble == "silence":
            patch.setattr(downloads, "TIMEOUT", 0.05)
            mirror.answering.clear()
        elif trouble == "a cut":
            patch.setattr(mirror, "cuts", True)
        else:
            patch.setattr(mirror, "files", {} if trouble == "no file" else {MUSA: b"<html>Sign in</html>"})
        message = refusal()
        assert all(part in message for part in (cause, downloads.ADDRESS + MUSA, str(mirror.folder)))
    assert not mirror.folder.exists()
    mirror.answering.set()
    assert srm.datasets.load("musa_evolving").n_failures == 40


def test_a_file_that_is_not_the_published_one_is_neither_used_nor_replaced(mirror):
    study, path = srm.Study("musa_evolving"), mirror.folder / MUSA
    path.write_bytes(edited := mirror.files[MUSA] + b"41,5\n")
    assert refusal().startswith(f"{path} is damaged or has been edited")
    assert "datasets.load" not in study.to_code()
    assert (path.read_bytes(), mirror.requests) == (edited, [MUSA])
    path.unlink()
    path.mkdir()
    assert refusal().startswith(f"Cannot read {path}")
    path.rmdir()
    assert srm.datasets.load("musa_evolving") == study.data


def test_a_folder_that_cannot_be_made_is_named(mirror):
    mirror.folder.parent.write_text("mine")
    assert refusal().startswith(f"Cannot keep {MUSA} in the folder {mirror.folder}")
    assert mirror.folder.parent.read_text() == "mine"


@pytest.mark.parametrize("code", [errno.EACCES, errno.ENOSPC])
def test_a_file_that_cannot_be_written_leaves_nothing_behind(mirror, monkeypatch, code):
    # Permissions do not stop the administrator, as whom tests often run, so the system's refusal is imitated.
    def refuse(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse)
    assert f"{mirror.folder}: {os.strerror(code)}. Mend that, or set SRM_WIDGETS_DATA" in refusal()
    assert os.listdir(mirror.folder) == []


@pytest.mark.parametrize("name", ["musa_evolving", "tandem2"])
def test_a_study_is_coded_by_name_and_reopens_without_the_file(mirror, tmp_path, name):
    study = srm.Study(name)
    assert f'data = srm.datasets.load("{name}")\n' in study.to_code()
    converted = study.data.to_counts() if name == "musa_evolving" else study.data.to_times()
    assert f'srm.datasets.load("{name}").to_' in srm.Study(converted).to_code()
    study.save(tmp_path / "study.srm.json")
    srm.datasets.path(name).unlink()
    reopened, names = srm.Study.load(tmp_path / "study.srm.json"), {}
    exec(reopened.to_code(), names)
    assert reopened.data == names["data"] == study.data
    assert reopened.data.credit == study.data.credit
    assert len(mirror.requests) == 1


def test_the_command_takes_the_name(mirror, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["report", "tandem1", "--unit", "days"]) == 1
    assert "--unit does not apply" in capsys.readouterr().err
    mirror.cuts = True
    assert cli.main(["report", "tandem1"]) == 1
    assert mirror.address + WOOD in capsys.readouterr().err
    mirror.cuts = False
    assert cli.main(["report", "tandem1", "--model", "goel_okumoto", "-o", "report.md"]) == 0
    assert "Tandem 1" in (tmp_path / "report.md").read_text("utf-8")


def test_another_process_is_offline_too_and_the_bundled_sets_do_not_import_pooch():
    script = (
        "import sys, srm_widgets as srm; srm.datasets.catalog(downloads=True); srm.Study('ntds').to_code();"
        "import os; print('pooch' in sys.modules, os.environ['SRM_WIDGETS_OFFLINE'], "
        "os.listdir(os.environ['SRM_WIDGETS_DATA']))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False 1 []"


@pytest.fixture
def published(users_data_folder, monkeypatch):
    """Loads a real set if the user has downloaded it, and skips the test if not."""
    monkeypatch.setenv("SRM_WIDGETS_DATA", str(users_data_folder))

    def published(name):
        if not downloads.is_kept(name):
            pytest.skip(f"{name} has not been downloaded, and no test downloads it.")
        return srm.datasets.load(name)

    return published


@pytest.mark.parametrize("name", NAMES)
def test_the_catalog_describes_the_real_file(published, name):
    data, row = published(name), srm.datasets.catalog(downloads=True).loc[name]
    assert [data.kind, data.n_failures, data.end, data.unit] == list(row[["kind", "failures", "end", "unit"]])


def test_chang_and_leus_printed_figures(published):
    data = published("musa_evolving")
    fit = srm.fit("chang_leu", data)
    assert [fit.params["lambda0"], fit.params["phi"]] == pytest.approx([164.687, 1.28710e-7], 1e-5)
    stages = [(srm.fit("chang_leu", srm.FailureTimes(data.times[:n])), data.gaps[n]) for n in range(2, 163)]
    u = [1 - fit.reliability_given_failure(gap) for fit, gap in stages]
    assert stats.kstest(u, "uniform").statistic == pytest.approx(0.1963, abs=5e-5)
    assert sum(abs(fit.predicted_gap - gap) for fit, gap in stages) == pytest.approx(58_085_874, 1e-6)
    assert srm.backtest("chang_leu", data, warm_up=2, refits=161).u_distance == pytest.approx(0.2087, abs=5e-5)
