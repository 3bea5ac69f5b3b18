"""What is open, closed or no defect, and which values of a class a defect has."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets import cli
from srm_widgets.data.export import record_table, safe_csv
from srm_widgets.reading.again import retraced
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.sheets.source import fetch
from srm_widgets.study.refresh import without_rejected
from srm_widgets.study.study import commit, state_of


def tracker(header, *rows):
    return "\n".join([f"Created,{header}", *(f"2024-03-{k:02} 06:00,{row}" for k, row in enumerate(rows, 1))])


def attempt(text):
    (found := Attempt(fetch(text))).run()
    return found


MIXED = tracker(
    "Status,Resolution,Resolved",
    "Closed,Fixed,2024-03-06",
    "Closed,Duplicate,2024-03-03",
    "Reopened,Duplicate,2024-03-04",
    "Parked,,",
    "Closed,Won't Fix,2024-03-06",
    "Closed,Cannot Reproduce,2024-03-07",
)


def test_each_status_is_listed_with_its_count_and_its_meaning():
    assert set(attempt(MIXED).statuses.found) == {
        ("Closed", 4, "closed"),
        ("Reopened", 1, "open"),
        ("Parked", 1, "open"),
        *((name, 1, "closed") for name in ("Fixed", "Duplicate", "Won't Fix", "Cannot Reproduce")),
    }


@pytest.mark.parametrize(
    ("statuses", "failures", "n_open"),
    [
        (None, 6, 2),
        ({"parked": "closed"}, 6, 1),
        ({"Won't Fix": "open"}, 6, 3),
        ({"Parked": "no defect"}, 5, 1),
        ({"Duplicate": "no defect", "Not in this export": "open"}, 5, 2),
    ],
)
def test_one_keyword_changes_what_a_status_means(statuses, failures, n_open):
    data = srm.read(MIXED, statuses=statuses)
    assert (data.n_failures, data.n_open, data.end) == (failures, n_open, 6)


def test_an_unknown_status_is_doubted_until_it_is_confirmed():
    found = attempt(MIXED)
    assert "Parked" in found.record.warnings[0]
    confirmed = srm.read(MIXED, **found.offers[0][1])
    assert (confirmed, confirmed.warnings) == (found.record, ())


@pytest.mark.parametrize(
    ("header", "row", "n_open"),
    [
        ("Status,Resolution,Resolved", "Failed QA,Fixed,2024-03-02", 0),
        ("Status,Note,Resolved", "Confirmed fixed,,2024-03-02", 0),
        ("Status,Note,Resolved", "Fixed but reopened,,2024-03-02", 0),
        ("Status,Note,Resolved", "Active in production,,2024-03-02", 1),
        ("Work Item Type,State,Reason,Closed Date", "Bug,In QA,Fixed,", 1),
    ],
)
def test_a_status_that_other_words_only_hint_at_is_named(header, row, n_open):
    data = srm.read(tracker(header, row))
    assert data.n_open == n_open
    assert any(word in data.warnings[0] for word in row.split(",")[:2] if " " in word)


@pytest.mark.parametrize("cell", ["ui | DB", "ui\ndb", "ui、db"])
def test_other_ways_to_list_two_components(cell):
    assert (
        srm.read(tracker("Component", "ui", "db", f'"{cell}"')).split("Component", overlap=True)["db"].n_failures == 2
    )


@pytest.mark.parametrize("cell", ["1.0 1.1", "1.0/1.1", "1.0 / 1.1", "1.0 & 1.1"])
def test_other_ways_to_list_two_versions(cell):
    assert srm.read(tracker("Version", "1.0", "1.1", cell), where={"Version": "1.1"}).n_failures == 2


@pytest.mark.parametrize("header", ["Reason", "Resolved Reason"])
def test_either_of_azures_reasons_may_reject_a_report(header):
    rows = "Bug,Closed,Fixed,2024-03-03", "Bug,Closed,Duplicate,2024-03-03", "Bug,Active,,"
    text = tracker(f"Work Item Type,State,{header},Closed Date", *rows)
    assert "1 Duplicate" in srm.read(text).note
    assert srm.read(text, statuses={"Duplicate": "no defect"}).n_failures == 2


def test_no_warning_quotes_free_text_or_names():
    rows = [f"Ask secret {k % 2} about this,secret,secret{'ab'[k % 2]},2024-03-09" for k in range(4)]
    data = srm.read(tracker("Status,Resolution,Xyzzy,Closed", *rows, "Open,,secreta,"))
    assert len(data.warnings) == 2
    assert "secret" not in data.note


def test_slips_in_the_keyword():
    assert "Did you mean 'Parked'" in srm.read(MIXED, statuses={"Praked": "open"}).warnings[0]
    everything = dict.fromkeys(["Closed", "Reopened", "Parked"], "no defect")
    for text, statuses in (
        (MIXED, {"Parked": "done"}),
        (MIXED, ["Parked"]),
        (MIXED, everything),
        ("gap\n3\n1", everything),
    ):
        with pytest.raises(srm.DataError):
            srm.read(text, statuses=statuses)


def test_a_column_of_statuses_can_be_named():
    text = tracker("Bug ID,Progress,Closed", "1,shut,2024-03-02", "2,back,2024-03-03", "3,back,")
    assert srm.read(text, columns={"status": "Progress"}, statuses={"back": "open"}).n_open == 2


def test_rejected_reports_are_left_out_with_no_source_at_hand_and_stay_out(tmp_path):
    (path := tmp_path / "export.csv").write_text(MIXED)
    srm.Study(path).save(tmp_path / "a.srm.json")
    study = srm.Study.load(tmp_path / "a.srm.json")
    assert "1 Duplicate and 1 Cannot Reproduce" in study.data.note
    path.unlink()
    commit(study, without_rejected(state_of(study)))
    statuses = dict.fromkeys(["Duplicate", "Cannot Reproduce"], "no defect")
    assert study.data == srm.read(MIXED, statuses=statuses)
    path.write_text(MIXED)
    assert retraced(study.data)
    path.write_text(f"{MIXED}\n2024-03-08 06:00,Closed,Duplicate,2024-03-08\n2024-03-09 06:00,Open,,")
    assert study.refresh().new == 1
    assert cli.main(["report", str(path), "--statuses", "Parked=closed", "-o", str(tmp_path / "a.json")]) == 0
    assert json.loads((tmp_path / "a.json").read_text())["open"]["now"] == 2


@pytest.mark.parametrize(
    ("text", "n_open", "named"),
    [
        (tracker("Status,Shipped", "Done,2024-03-02", "Open,", "Done,2024-03-04"), 1, "Shipped"),
        (tracker("Seen,Mended", "2024-03-02,2024-03-03", "2024-03-03,", ","), None, "Seen, Mended"),
        (tracker("First response", "2024-03-02", "", "2024-03-04"), None, "First response"),
        (tracker("Started,Closed", "2024-03-01,2024-03-02", "2024-03-03,", "2024-03-03,2024-03-04", ","), 2, None),
        (tracker("Closed,Withdrawn", "2024-03-02,", ",2024-03-03", ","), 2, "Withdrawn"),
        (tracker("Status,Fix date", *["Open,2024-03-09"] * 3, "Done,2024-03-05"), 3, "due dates"),
        (tracker("Status,Triaged", "Done,2024-03-02", "Open,2024-03-03", "Open,"), None, None),
        (tracker("Built,Due date", "2023-01-01,2024-04-01", "2023-01-02,", ","), None, None),
    ],
)
def test_no_column_of_dates_that_could_be_the_closings_goes_unremarked(text, n_open, named):
    data = srm.read(text)
    assert data.n_open == n_open
    assert [named in each for each in data.warnings] == [True] * bool(named)


@pytest.mark.parametrize(
    "never", ["1900/1/1", "1900-01-00", "1899-12-30 00:00", "9999-12-31", "31.12.9999", "01/Jan/1900"]
)
def test_a_placeholder_is_no_closing(never):
    data = srm.read(tracker("Closed", "2024-03-02", never, "2024-03-04"))
    assert (data.n_open, data.warnings) == (1, ())


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%Y-%m-%d"])
def test_a_bulk_import_is_noticed_and_the_offer_starts_after_it(form):
    rng = np.random.default_rng(0)
    for imported in (0, 500):
        seconds = np.r_[np.arange(imported) / 8, 86_400 + np.cumsum(rng.exponential(40_000, 200))]
        created = pd.Timestamp("2024-03-01 10:00") + pd.to_timedelta(seconds, "s")
        found = attempt(text := "\n".join(["Created", *created.strftime(form)]))
        assert ["500 defects" in each for each in found.record.warnings] == [True] * bool(imported)
    after = srm.read(text, **found.offers[0][1])
    assert (after.n_failures, after.warnings) == (200, ())


SEVERAL = tracker(
    "Version,Component,Resolved",
    "1.9,ui,2024-03-02",
    '"1.10,1.9","ui, db",',
    '"1.9; 2.0","Build, Test",',
    "1.10,db,",
    '"1.9, 1.10",db,',
)


@pytest.mark.parametrize(
    ("name", "value", "n_open"), [("Version", "1.10", 3), ("Version", "2.0", 1), ("Component", "db", 3)]
)
def test_a_defect_is_in_every_value_that_it_lists(name, value, n_open, tmp_path):
    data = srm.read(SEVERAL)
    assert srm.read(SEVERAL, where={name: value}).n_open == n_open
    for setting in ("part", "release"):
        study = srm.Study(data, **{setting: (name, value)})
        assert state_of(srm.Study.load(study.save(tmp_path / "a.srm.json"))).subject.n_open == n_open
        exec(study.to_code().partition("\nfit = ")[0], names := {})
        assert names["data"].n_open == n_open
    criterion = srm.Criterion(open_defects=0, where={name: [value]})
    assert srm.gate(data, [criterion], by=1).table["now"].tolist() == [n_open]
    parts = ["--part", f"{name}={value}", "--part", "Version=2.0"]
    (path := tmp_path / "a.csv").write_text(SEVERAL)
    assert (
        cli.main(["report", str(path), *parts, "--open-defects", str(n_open - 1), "--check", "-o", f"{path}.md"]) == 3
    )


def test_a_split_keeps_each_defect_once_and_says_what_it_leaves_out():
    data = srm.read(SEVERAL)
    parts = data.split("Version")
    assert {value: (part.n_failures, len(part.warnings)) for value, part in parts.items()} == {
        "1.9": (4, 0),
        "1.10": (1, 1),
    }
    assert list(data.split("Component")) == ["ui", "Build, Test", "db"]
    assert srm.read(SEVERAL, where={"Component": "ui, db"}).n_failures == 1


def test_further_values_outlast_a_download_and_the_code():
    data = srm.read(SEVERAL)
    for each in (data, data.to_counts(3)):
        assert srm.read(safe_csv(record_table(each))) == each
    exec(srm.Study(data).to_code(), names := {})
    assert names["data"] == data


@pytest.mark.parametrize("header", ["foundinversion", "Component Name", "modulename", "targetmilestone"])
def test_a_class_whose_header_is_one_word_or_a_name(header):
    assert list(srm.read(tracker(header, "a", "b", "a")).classes) == [header]


def test_a_web_page_gives_its_table_as_text():
    rows = "<tr><th>Type<th>Created<th>Component<tr><td rowspan=2>Bug<td>2024-03-01 06:00<td>a&amp;b<script>x</script>"
    rows += "<tr><td>2024-03-02 06:00<td><b>c</b><table><tr><td>inner</table><tr><td>Task<td>2024-03-03 06:00<td>c"
    assert srm.read(f"<html><table>{rows}</table></html>\n").classes["Component"].tolist() == ["a&b", "c"]
    with pytest.raises(srm.DataError, match="ends inside a table"):
        srm.read(f"<html><table>{rows}\n<td>")


def test_word_reads_as_with_its_changes_accepted():
    def row(text, settings=""):
        return f"<tr><trPr>{settings}</trPr><tc><p>{text}</p></tc></tr>"

    changed = "<r><t>1</t></r><del><r><delText>7</delText></r></del>"
    changed += "<moveFrom><r><t>8</t></r></moveFrom><ins><r><t>2</t></r></ins>"
    rows = row("<r><t>Gap</t></r>") + row(changed) + row("<r><t>99</t></r>", "<del/>") + row("<r><t>5</t></r>")
    with zipfile.ZipFile(file := io.BytesIO(), "w") as package:
        package.writestr(
            "word/document.xml", f'<document xmlns="w"><body><sdt><tbl>{rows}</tbl></sdt></body></document>'
        )
    assert srm.read(file.getvalue()).gaps.tolist() == [12, 5]
