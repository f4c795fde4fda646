import csv
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from spg import InputError
from spg.core.result import ReductionStats, Size
from spg.studies.records import Configuration, Instance, PeerTime, Run, RunStatus, Study, Verdict
from spg.studies.report import write_report
from spg.studies.report.curves import profile_curves

NAMES = ["<script>", "=1+1", "a_b%", "$x$", r"$\oops{ ~^#&", '[*"木 id="', "../up"]
SIZE = Size(50, 200, 9)
LIMIT = 7


def solved(instance, config, seconds=1.0, seed=0, **changes):
    run = Run(
        *(instance, config, seed, RunStatus.OPTIMAL, seconds, 80, 80),
        before=SIZE,
        after=Size(10, 20, 3),
        reductions=[ReductionStats("degree", 40, 180, 0.25)],
        root_bound=72,
        search_nodes=3,
        lp_solves=len(config) + 2,
        rounds=[(0.1, 0, 60, 90), (0.2, 1, 72, 80), (0.3, len(config) + 2, 80, 80)],
    )
    return replace(run, **changes)


def study_of(instances, configs, runs, kind="ablate", **more):
    listed = [Instance(name, name, group, "graph", SIZE, "0" * 64) for name, group in instances]
    configurations = [Configuration(name, {"without": [name]}) for name in configs]
    seeds = sorted({run.seed for run in runs} | {0})
    return Study(kind, {"time_limit": LIMIT}, configurations, seeds, listed, runs=runs, **more)


def rows_of(folder, name):
    with (folder / "tables" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], {}
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.setdefault(self.tags[-1] if self.tags else "", []).append(data.strip())

    def values(self, *names):
        return [value for name, value in self.attributes if name in names]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A report in which everything that a user can name has an awkward name."""
    configs = ["all", *NAMES]
    runs = [
        solved(name, config, seed=seed) for name in NAMES for config in configs for seed in range(7)
    ]
    runs[-1] = Run(*runs[-1].key, RunStatus.CRASHED, 0.1, message="<script>\n\x00")
    peers = [PeerTime(name, NAMES[0], True, 2.0) for name in NAMES]
    instances = [(name, name) for name in NAMES]
    folder = tmp_path_factory.mktemp("awkward")
    study = study_of(instances, configs, runs, peers=peers, command="spg ablate '<script>'")
    write_report(study, folder, trace_instance="<script>")
    return folder


def test_names_stay_text_in_the_page_and_its_figures(awkward):
    page = Page(awkward)
    assert "script" not in page.tags
    assert set(NAMES) <= set(page.texts["td"])
    assert set(NAMES) <= set(page.texts["text"])


def test_the_page_needs_nothing_else_and_its_links_lead_somewhere(awkward):
    page = Page(awkward)
    ids, links = page.values("id"), page.values("href", "xlink:href", "src")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in links if link.startswith("#")} <= set(ids)
    written = {path.relative_to(awkward).as_posix() for path in awkward.glob("*/*")}
    assert {link for link in links if not link.startswith("#")} == written
    figures = {path.stem: path.read_bytes()[:4] for path in awkward.glob("figures/*")}
    assert figures == dict.fromkeys(["bound", "edges-left", "peers", "profiles", "tests"], b"%PDF")


def test_names_stay_text_in_csv(awkward):
    assert [row["Set"] for row in rows_of(awkward, "sets")][:4] == [
        "<script>",
        "'=1+1",
        *NAMES[2:4],
    ]
    for path in awkward.glob("tables/*.csv"):
        cells = [cell for row in csv.reader(path.read_text("utf-8").splitlines()) for cell in row]
        assert not [cell for cell in cells if cell.startswith("=")]


def test_names_stay_text_in_latex(awkward):
    text = (awkward / "tables/sets.tex").read_text("utf-8")
    for name in r"\textless{}script\textgreater{}", "=1+1", r"a\_b\%", r"\$x\$":
        assert f"\n{name} & " in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_compiles(awkward, tmp_path):
    tables = "".join(
        path.read_text("utf-8") + r"\clearpage" for path in awkward.glob("tables/*.tex")
    )
    assert ", continued" in tables
    preamble = r"\documentclass{article}\usepackage[T1]{fontenc}"
    preamble += r"\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{preamble}\n{tables}\\end{{document}}", "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper.tex"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300, check=False)
    assert finished.returncode == 0, finished.stdout[-1000:]


def test_time_outs_and_failures_count_at_their_worst(tmp_path):
    runs = [
        *(solved(name, "all") for name in "abcd"),
        solved("a", "without-degree", 7.3, status=RunStatus.TIME_LIMIT),
        Run("b", "without-degree", 0, RunStatus.CRASHED, 0.01, message="killed"),
        solved("c", "without-degree", 0.01, verdict=Verdict.CONTRADICTION, message="too cheap"),
    ]
    runs[3] = solved("d", "all", 5.0)  # The other has yet to run it, so it is in no ratio.
    write_report(study_of([(n, "S") for n in "abcd"], ["all", "without-degree"], runs), tmp_path)
    row = rows_of(tmp_path, "configurations")[1]
    assert [row[f"Runs: {title}"] for title in ("Solved", "Stopped", "Failed")] == ["0", "1", "2"]
    assert float(row["Time: Mean (s)"]) == pytest.approx(LIMIT)
    assert float(row["Time: Ratio"]) == pytest.approx(LIMIT)
    assert float(row["Edges left (%)"]) == pytest.approx((10 + 100 + 10) / 3)
    assert float(row["Search: Root gap (%)"]) == pytest.approx((10 + 100 + 10) / 3)
    (test,) = rows_of(tmp_path, "tests")
    assert (test["Removed: Edges"], test["Without it: Unsolved"]) == ("720", "3")
    assert [row["Cause"] for row in rows_of(tmp_path, "contradictions")] == ["too cheap"]
    assert [row["Cause"] for row in rows_of(tmp_path, "failures")] == ["killed"]
    page = Page(tmp_path)
    assert "(7.300)" in page.texts["td"]
    assert "Unfinished:" in page.texts["b"]


def test_a_profile_never_reaches_what_was_not_solved():
    stopped = solved("c", "x", 0.0, status=RunStatus.TIME_LIMIT)
    quick, slow = profile_curves(
        [
            [solved("a", "x", 0.99), solved("b", "x", 0.99), stopped, stopped],
            [solved("a", "y", 3.99), stopped, solved("c", "y", 5.0), stopped],
        ]
    )
    assert (quick.x[1:-1], quick.y[-1]) == ([1, 1], 50)
    assert (slow.x[1:-1], slow.y[-1]) == ([1, 4], 50)


def test_peers_are_compared_on_shared_instances_and_leave_no_stale_files(tmp_path):
    runs = [solved("a", "all", 1.0), solved("b", "all", 5.0)]
    study = study_of([("a", "S"), ("b", "S")], ["all"], runs, "bench")
    write_report(replace(study, peers=[PeerTime("rival", "a", True, 4.0)]), tmp_path)
    (row,) = rows_of(tmp_path, "peers")
    assert (row["Pairs"], float(row["spg / peer"])) == ("1", pytest.approx(0.25))
    write_report(study, tmp_path)
    assert not list(tmp_path.glob("*/peers.*"))


def test_the_reductions_alone_have_no_columns_of_the_search(tmp_path):
    runs = [Run("a", name, 0, RunStatus.REDUCED, 0.0, after=Size()) for name in ("all", "none")]
    write_report(study_of([("a", "S")], ["all", "none"], runs, search=False), tmp_path)
    (row,) = rows_of(tmp_path, "instances-01-all")
    assert row["Reduced: Edges"] == "0"
    assert not [title for title in row if title.startswith(("Root", "Search", "Result"))]


def test_a_study_with_no_runs_yet(tmp_path):
    study = study_of([("a", "S")], ["all", "none"], [])
    write_report(study, tmp_path)
    assert "Unfinished:" in Page(tmp_path).texts["b"]
    with pytest.raises(InputError, match="no instance 'z'"):
        write_report(study, tmp_path, trace_instance="z")
