import base64
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import srm_widgets as srm
from srm_widgets import cli
from srm_widgets.data.base import caption
from srm_widgets.data.export import record_table
from srm_widgets.study.report.blocks import Table, Words
from srm_widgets.study.report.content import blocks
from srm_widgets.study.study import state_of

ODD = "=<img src=x>[a](b)|$c$"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def downloads(self, suffix):
        links = [each for tag, each in self.tags if tag == "a" and each.get("download", "").endswith(suffix)]
        return [base64.b64decode(link["href"].partition(",")[2]) for link in links]


@pytest.fixture(scope="module")
def study():
    study = srm.Study(srm.FailureCounts(srm.datasets.load("musa_sys1_hourly").counts, unit=ODD), "weibull")
    study.targets = {"intensity": 0.5, "test_cost": 1, "failure_cost": 9}
    study.architecture = srm.Architecture({ODD: 0.9, "db": 0.99}, {(ODD, "db"): 1}, ODD, "db")
    return study


def test_html_is_whole_self_contained_and_keeps_text_as_text(study, tmp_path):
    page = Page(study.report(tmp_path / "a.html"))
    answer = srm.forecast(study.data).testing_needed(intensity=0.5)
    for words in ("Trend", "Ranking", "Forecast", "Demonstration", "Assumptions", "numpy ", "0.891", answer.sentence):
        assert words in page.text
    assert "too far ahead" in answer.caution
    assert answer.caution in page.text
    addresses = [each[name] for _, each in page.tags for name in ("src", "href") if name in each]
    anchors = {f"#{each['id']}" for _, each in page.tags if "id" in each}
    assert all(address.startswith("data:") or address in anchors for address in addresses)
    assert {"#trend", "#modules"} <= set(addresses)
    pictures = sum(tag == "img" for tag, _ in page.tags)
    assert pictures == len(page.downloads(".png")) == len(page.downloads(".svg")) >= 10
    assert not any(
        node.tag.endswith("img") for svg in page.downloads(".svg") for node in ElementTree.fromstring(svg).iter()
    )
    tables = b"\n".join(page.downloads(".csv")).decode()
    assert f"'{ODD}" in tables
    assert not re.search(r'(^|,)"?=', tables, re.MULTILINE)


def test_markdown_links_to_its_files_and_keeps_text_as_text(study, tmp_path):
    text = study.report(tmp_path / "my report.md").read_text("utf-8")
    links = re.findall(r"(?<!\\)\]\((.*?)\)", text)
    assert {tmp_path / link.replace("%20", " ") for link in links} == set((tmp_path / "my report_files").iterdir())
    assert r"=&lt;img src=x&gt;\[a\](b)\|\$c\$" in text
    assert "<" not in text


@pytest.mark.parametrize("data", [srm.FailureTimes([], 5), srm.FailureCounts([3])])
def test_next_to_no_data_still_gets_a_report(data, tmp_path):
    text = Page(srm.Study(data).report(tmp_path / "a.html")).text
    assert "too little data" in text
    assert not re.search(r"\bnan\b|undefined", text)


def test_the_command_writes_a_report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.txt").write_text("7\n2\n11\n4\n30\n12\n45\n")
    assert cli.main(["report", "log.txt", "--kind", "gaps", "--end", "200", "--unit", "hours", "--mttf", "50"]) == 0
    assert capsys.readouterr().out == "log.report.html\n"
    assert "7 failures in 200 hours" in Page(tmp_path / "log.report.html").text


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["log.txt"], "kind='gaps'"),
        (["none.csv"], "There is no file"),
        (["none.srm.json"], "Cannot open"),
        (["ntds", "--model", "weibul"], "Did you mean 'weibull'"),
        (["ntds", "-o", "a.pdf"], "must end in .html, .md or .json"),
        (["log.txt", "-o", "log.txt"], "would replace"),
    ],
)
def test_bad_input_gets_one_line_and_a_failing_status(arguments, reason, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.txt").write_text("7\n2\n11\n4\n")
    assert cli.main(["report", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line


@pytest.mark.parametrize(
    ("setting", "choice"), [("release", ("Affects Version/s", "2.0")), ("part", ("Component/s", "Sync"))]
)
def test_a_report_on_a_release_or_part_is_about_it_throughout(setting, choice):
    study = srm.Study("simulated_tracker", **{setting: choice})
    data, found = study.fit.data, blocks(state_of(study))
    words = [each.text for each in found if isinstance(each, Words)]
    tables = {each.title: each.frame for each in found if isinstance(each, Table)}
    assert words[0] == f"Reliability report: A simulated tracker, {' '.join(choice)}"
    assert words[words.index("Data") + 1].startswith(f"{caption(data)}. They are taken from {caption(study.data)}.")
    assert words[words.index("Trend") + 1] == str(srm.laplace(data))
    assert not any("whole record" in each for each in words)
    assert tables["The record"].equals(record_table(data))
    splits = {title: table["n_failures"].sum() for title, table in tables.items() if title.startswith("By ")}
    assert splits == {f"By {name}": data.n_failures for name in study.data.classes if name != choice[0]}
