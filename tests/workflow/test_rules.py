"""The workflow on two small papers."""

import os
import signal
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

DECAY = """\
title: Decay
model:
  equations: {x: -k*x, y: k*x - m*y}
  parameters: {k: 1, m: 0.5}
  initial: {x: 1, y: 0}
horizon: 5
printed:
  table_1: {kind: table, file: decay.csv, method: {name: taylor, order: 2}}
statements:
  faster:
    text: A faster decay leaves less.
    quantities: {slow: {of: x}, fast: {of: x, set: {k: 2*k}}}
    holds: fast < slow
figures:
  1: {caption: "Both states, at *k* = `1`_."}
  2: {panels: [{states: [y], sweep: {k: [1, 2]}}]}
"""
BARE = "model:\n  equations: {x: 1 - x}\n  initial: {x: 0}\n"
RESULTS = "data/results/decay/**/*", "figures/decay/*.png"


def with_papers(checkout):
    checkout.write("config/papers/decay.yaml", DECAY)
    checkout.write("config/papers/decay.csv", "t,x\n0,1.000\n0.5,0.625\n")
    checkout.write("config/papers/bare.yaml", BARE)
    return checkout


@pytest.fixture(scope="module")
def built(new_checkout):
    checkout = with_papers(new_checkout())
    checkout.snakemake()
    return checkout


@contextmanager
def edited(checkout, name, change):
    path = checkout.folder / name
    text, stat = path.read_text(), path.stat()
    path.write_text(change(text))
    try:
        yield
    finally:
        path.write_text(text)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def test_everything_is_built_and_then_there_is_nothing_to_do(built):
    expected = {
        *(f"data/results/decay/tables/table_1.{suffix}" for suffix in ("csv", "md", "tex")),
        *(f"data/results/bare/{name}" for name in ("claims.csv", "analysis.json", "model.omex")),
        *(f"figures/bare/{name}" for name in ("fig1.png", "flow.png", "all.pdf")),
        *(f"notebooks/executed/{name}.ipynb" for name in ("decay", "bare", "comparison")),
        *(f"notebooks/executed/{name}.html" for name in ("decay", "bare", "index")),
    }
    assert expected <= built.results("data/**/*", "figures/*/*", "notebooks/*/*").keys()
    assert built.planned() == set()


def test_another_name_of_the_interpreter_reruns_nothing(built, monkeypatch):
    python = Path(sys.executable)
    other = python.with_name("python3" if python.name == "python" else "python")
    monkeypatch.setattr(sys, "executable", str(other))
    assert built.planned() == set()


@pytest.mark.parametrize("name", ["decay.yaml", "decay.csv"])
def test_a_change_to_one_paper_reruns_only_that_paper(built, name):
    with edited(built, f"config/papers/{name}", lambda text: text + "\n"):
        planned = built.planned()
    assert {log.split("/")[0] for log in planned} == {"decay", "comparison"}
    assert {"decay/solve", "decay/audit", "decay/fig1.png"} <= planned


@pytest.mark.parametrize(
    ("module", "rerun", "kept"),
    [
        ("render/style.mplstyle", {"fig1.png", "report"}, {"solve", "curves", "audit"}),
        ("audit/judge.py", {"audit", "report"}, {"solve", "reference", "fig1.png"}),
        # Verdicts choose among methods that are left open.
        ("audit/verdict.py", {"solve", "audit", "report"}, {"reference", "fig1.png"}),
        ("analysis/threshold.py", {"analyse", "audit"}, {"solve", "reference"}),
        ("model/taylor.py", {"solve", "reference", "audit", "fig1.png"}, set()),
    ],
)
def test_a_change_to_a_module_reruns_the_stages_that_use_it(built, module, rerun, kept):
    with edited(built, f"src/epirepro/{module}", lambda text: text + "# changed\n"):
        planned = {log.removeprefix("decay/") for log in built.planned("decay")}
    assert rerun <= planned
    assert not kept & planned


def test_one_figure_builds_only_what_it_needs(new_checkout):
    checkout = with_papers(new_checkout())
    targets = [f"figures/decay/fig2.{suffix}" for suffix in ("svg", "pdf")]
    checkout.snakemake(*targets)
    built = checkout.results("data/**/*", "figures/**/*")
    assert built.keys() == {*targets, "data/results/decay/curves.json"}
    assert built[targets[1]].startswith(b"%PDF")


def test_a_paper_may_have_the_name_of_a_rule(new_checkout):
    checkout = new_checkout()
    checkout.write("config/papers/draw_figure.yaml", BARE)
    assert "draw_figure/audit" in checkout.planned("draw_figure.paper")


def test_a_killed_run_resumes_to_the_same_bytes(built, new_checkout):
    checkout = with_papers(new_checkout())
    expected = built.results(*RESULTS)
    tables = "data/results/decay/tables"
    targets = [tables, *(name for name in expected if not name.startswith(tables))]
    process = checkout.start(*targets)
    while len(checkout.results("logs/decay/*.log")) < 7:
        assert process.is_alive(), checkout.log.read_text()
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGKILL)
    process.join()
    assert expected.keys() - checkout.results(*RESULTS).keys()
    checkout.snakemake(*targets)
    assert checkout.results(*RESULTS) == expected


def test_shards_on_a_cluster_give_the_same_results(built, new_checkout, tmp_path, monkeypatch):
    # Snakemake's job scripts do not quote the interpreter, so reach it by a path without spaces.
    (tmp_path / "environment").symlink_to(sys.prefix)
    python = tmp_path / "environment" / Path(sys.executable).relative_to(sys.prefix)
    monkeypatch.setattr(sys, "executable", str(python))
    checkout = with_papers(new_checkout())
    targets = [f"data/results/decay/{name}" for name in ("ensemble.json", "claims.csv")]
    cluster = "--executor", "cluster-generic", "--cluster-generic-submit-cmd", "bash", "--jobs", "2"
    # Each submission starts Snakemake anew, so the steps to the audit go as one.
    steps = "check_paper", "solve_by_methods", "solve_by_reference", "audit_claims"
    quickly = "--seconds-between-status-checks", "1", "--groups", *(f"{s}=audit" for s in steps)
    checkout.snakemake(*targets, *cluster, *quickly, "--config", "ensemble={shards: 3, threads: 2}")
    assert len(checkout.results("logs/decay/shard_*_of_3.log")) == 3
    assert checkout.results(*targets) == built.results(*targets)


def test_a_brief_run_shows_progress_and_errors_and_logs_the_rest(new_checkout, monkeypatch):
    monkeypatch.setenv("EPIREPRO_BRIEF", "1")
    checkout = with_papers(new_checkout())
    target = "data/results/decay/claims.csv"
    *progress, result = checkout.snakemake(target).splitlines()
    assert all(line.endswith(" steps") for line in progress)
    assert progress[-1] == f"[{'#' * 20}] 8 of 8 steps"
    assert result == "decay: 3 match"
    (log,) = checkout.results(".snakemake/log/*").values()
    assert b"Auditing decay" in log
    checkout.write("config/papers/decay.yaml", DECAY.replace("-k*x", "-kk*x"))
    output = checkout.snakemake(target, succeeds=False)
    assert output.count("`kk` is not defined") == 1
    assert "The step check_paper failed. Its log is logs/decay/check.log" in output
    assert len(output.splitlines()) < 10


def test_snakemakes_report_has_the_captions(built):
    built.snakemake("--report", "report.html")
    assert "Both states, at *k* = `1`_." in (built.folder / "report.html").read_text()


def test_a_wrong_file_stops_with_its_line_and_spares_results_and_other_papers(built):
    before = built.results(*RESULTS, "notebooks/executed/*")
    with edited(built, "config/papers/decay.yaml", lambda text: text.replace("-k*x", "-kk*x")):
        output = built.snakemake(succeeds=False)
        assert "config/papers/decay.yaml:3: `kk` is not defined. Did you mean" in output
        assert built.results(*RESULTS, "notebooks/executed/*") == before
    with edited(built, "config/papers/decay.yaml", lambda text: "{not yaml"):
        built.write("config/papers/$(touch run).yaml", BARE)
        built.snakemake("bare", "figures/bare/fig1.svg")
        assert "rename this file" in built.snakemake(succeeds=False)
        (built.folder / "config/papers/$(touch run).yaml").unlink()
    assert not (built.folder / "run").exists()
