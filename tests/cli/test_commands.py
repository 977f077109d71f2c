import csv
import io
import json
import math
import subprocess
import sys
from fractions import Fraction

import mpmath
import pytest

from epirepro.cli import main

SIR = """
title: A short SIR series
model:
  equations:
    S: -beta*S*I
    I: beta*S*I - gamma*I
  parameters: {beta: 0.01, gamma: 1/50}
  initial: {S: 20, I: 15}
  infected: [I]
readings:
  no_contact: {reason: A test., parameters: {beta: 0}}
printed:
  eq_7:
    kind: series
    method: {name: dtm, order: 3}
    series:
      S: 20 - 3t - 0.045t^2 + 2.805e-2t^3
"""


def rows(result):
    assert result.exit_code == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout)))


@pytest.fixture
def sir(write_paper):
    return write_paper(SIR)


def test_solve_gives_the_digits_asked_for_within_its_bounds(run, sir):
    options = "--times", "0,2.5", "--digits", 40, "--bounds", "--reading", "no_contact"
    start, end = rows(run("solve", sir, *options, "--set", "gamma=2/5"))
    assert list(start) == ["t", "S", "I", "S_bound", "I_bound", "basis"]
    assert (start["I"], end["t"], end["basis"]) == ("15", "2.5", "proved")
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(end["I"]) - 15 / mpmath.e) <= mpmath.mpf(end["I_bound"]) < 1e-38


def test_a_methods_bound_reaches_the_true_solution(run, sir):
    options = "--method", "euler", "--step", 1, "--set", "beta=0", "--bounds"
    (row,) = rows(run("solve", sir, "--times", 1, *options))
    assert Fraction(row["I"]) == 15 * (1 - Fraction(1, 50))
    assert float(row["I_bound"]) == pytest.approx(15 * math.exp(-0.02) - 14.7, rel=0.05)


def test_times_as_a_range(run, sir):
    assert [row["t"] for row in rows(run("solve", sir, "--times", "0:1:0.5,3"))] == [
        "0",
        "0.5",
        "1",
        "3",
    ]


def test_series_in_each_format(run, sir):
    command = "series", sir, "--method", "dtm", "--order", 2
    assert "S(t) = 20 - 3*t - 0.045*t^2\n" in run(*command).stdout
    assert r"S(t) &= 20 - 3\,t - 0.045\,t^{2}" in run(*command, "--format", "latex").stdout
    terms = rows(run(*command, "--format", "csv"))
    assert [term["coefficient"] for term in terms if term["state"] == "I"] == ["15", "2.7", "0.018"]


def test_audit_and_its_strict_exit_status(run, write_paper):
    good = write_paper(SIR)
    assert "4 match" in run("audit", good).stdout
    assert run("audit", good, "--strict").exit_code == 0
    bad = write_paper(SIR.replace("- 0.045", "+ 0.045"))
    claims = rows(run("audit", bad, "--format", "csv"))
    assert list(claims[0])[:7] == [
        "source",
        "item",
        "at",
        "printed",
        "computed",
        "verdict",
        "cause",
    ]
    assert [claim["verdict"] for claim in claims] == ["match", "match", "differs", "match"]
    assert run("audit", bad, "--strict").exit_code == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--times", "0,x"], "not a number"),
        (["--times", "-1"], "before the start"),
        (["--times", "0:1e9:1"], "limit"),
        (["--times", "0:0.1:1"], "start:end:step"),
        (["--set", "beta"], "NAME=VALUE"),
        (["--set", "bta=1"], "Did you mean `beta`"),
        (["--set", "beta=gamma", "--set", "gamma=beta"], "circular"),
        (["--reading", "no_contct"], "Did you mean `no_contact`"),
        (["--method", "rk"], "Did you mean `rk4`"),
        (["--order", "3"], "Name a method"),
        (["--digits", "101"], "100"),
    ],
)
def test_bad_arguments_exit_with_2(run, sir, arguments, words):
    result = run("solve", sir, *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_a_traceback_needs_debug(run, write_paper):
    path = write_paper(SIR.replace("- gamma*I", "- gama*I"))
    result = run("solve", path)
    assert result.exit_code == 2
    assert "paper.yaml:5: `gama` is not defined. Did you mean `gamma`?" in result.stderr
    assert "Traceback" not in result.stderr
    assert "Traceback" in run("solve", path, "--debug").stderr


@pytest.mark.parametrize("command", ["", *main.commands])
def test_every_help_has_an_example(run, command):
    assert f"epirepro {command}" in run(*command.split(), "--help").stdout.partition("Example:")[2]


def test_help_imports_nothing_heavy():
    script = "import sys, epirepro.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "pydantic", "flint", "yaml", "sympy"} & set(loaded)


def test_import_and_export_replace_no_paper_file(run, sir, tmp_path):
    model = tmp_path / "model.xml"
    assert [run("export", sir, "-o", model).exit_code for _ in range(2)] == [0, 0]
    assert run("export", sir, "-o", sir).exit_code == run("import", model, "-o", sir).exit_code == 2
    assert sir.read_text() == SIR.lstrip()


class TestNew:
    @pytest.fixture(autouse=True)
    def in_an_empty_folder(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)

    def test_the_starter_passes_its_own_audit(self, run, tmp_path):
        assert run("new", "mine").exit_code == 0
        result = run("audit", "config/papers/mine.yaml", "--format", "csv")
        assert {claim["verdict"] for claim in rows(result)} == {"match"}
        assert result.stderr == ""
        schema = json.loads((tmp_path / "config/paper.schema.json").read_text())
        assert schema == json.loads(run("schema").stdout)

    def test_an_example_comes_with_its_tables(self, run, tmp_path):
        assert run("new", "copy", "--example", "dengue_cpem").exit_code == 0
        assert len(list((tmp_path / "data/published/copy").glob("table_*.csv"))) == 5
        assert run("solve", "config/papers/copy.yaml", "--times", 0).exit_code == 0

    def test_nothing_is_overwritten(self, run, tmp_path):
        run("new", "mine")
        (tmp_path / "config/papers/mine.yaml").write_text("my work")
        assert run("new", "mine").exit_code == 2
        assert (tmp_path / "config/papers/mine.yaml").read_text() == "my work"

    def test_an_id_stands_for_its_file(self, run):
        run("new", "mine")
        assert run("series", "mine").stdout == run("series", "config/papers/mine.yaml").stdout != ""

    def test_run_catches_slips_before_snakemake_starts(self, run, tmp_path):
        (tmp_path / "loose.yaml").write_text(SIR)
        assert "Move loose.yaml there" in run("run", "-n", "loose").stderr
        assert not (tmp_path / "config").exists()
        run("new", "mine")
        assert "Did you mean `mine`" in run("run", "--cores", 2, "mien").stderr
        (tmp_path / "config/papers/mine.yaml").write_text(SIR.replace("- gamma", "- gama"))
        result = run("run", "config/papers/mine.yaml")
        assert (result.exit_code, "Did you mean `gamma`" in result.stderr) == (2, True)

    @pytest.mark.parametrize("paper_id", ["../up", "a b", "$(true)", "index", ""])
    def test_a_bad_id_writes_nothing(self, run, tmp_path, paper_id):
        assert run("new", paper_id).exit_code == 2
        assert not list(tmp_path.iterdir())


def test_a_hundred_states_and_ten_thousand_rows(run, write_paper):
    equations = "".join(f"    x{i}: x{i - 1} - x{i}\n" for i in range(1, 100))
    initial = ", ".join(f"x{i}: {int(i == 0)}" for i in range(100))
    times = (row / 1000 for row in range(10_000))
    table = "t,x1\n" + "".join(f"{t},{t * math.exp(-t):.8f}\n" for t in times)
    text = f"model:\n  equations:\n    x0: -x0\n{equations}  initial: {{{initial}}}\n"
    path = write_paper(text + "printed: {a: {kind: table, file: table.csv}}", table_csv=table)
    verdicts = [claim["verdict"] for claim in rows(run("audit", path, "--format", "csv"))]
    assert verdicts == ["match"] * 10_000
