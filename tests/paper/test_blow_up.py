"""x' = x^2 from x = 1 gives x = 1/(1 - t), which ends at t = 1."""

import csv
import zipfile

import pytest

from epirepro.errors import SolveError
from epirepro.files import read_json
from epirepro.loading import load_paper
from epirepro.pipeline import stages

pytestmark = pytest.mark.filterwarnings("ignore::epirepro.errors.EpireproWarning")

PAPER = """
model: {equations: {x: k*x^2}, parameters: {k: 1}, initial: {x: 1}}
horizon: 2
printed:
  table_1: {kind: table, file: table.csv, method: %s}
"""
ENDS = "solution ends near t = 1, where `x` blows up"


@pytest.fixture
def paper_by(write_paper, tmp_path):
    (tmp_path / "table.csv").write_text("t,x\n2,9.000\n0.5,2.000\n0.75,4.400\n1,8.000\n")
    return lambda method: load_paper(write_paper(PAPER % method))


@pytest.mark.parametrize("method", ["reference", "{name: rk4, step: 0.01}"])
def test_rows_before_the_end_are_judged_and_later_ones_are_not(paper_by, tmp_path, method):
    paper = paper_by(method)
    for stage in (stages.solve, stages.reference, stages.audit, stages.tables):
        stage(paper, tmp_path)
    rows = list(csv.DictReader((tmp_path / "claims.csv").read_text().splitlines()))
    assert [row["verdict"] for row in rows] == ["uncheckable", "match", "differs", "uncheckable"]
    assert rows[0]["cause"] == rows[3]["cause"] == f"the {ENDS}"


def test_every_study_covers_the_time_before_and_says_why(paper_by, tmp_path):
    paper = paper_by("reference")
    for stage in (
        stages.solve,
        stages.reference,
        stages.audit,
        stages.curves,
        stages.accuracy,
        stages.export,
    ):
        stage(paper, tmp_path)
    stages.shard(paper, tmp_path, shard=0, shards=1, draws=16, threads=1)
    stages.ensemble(paper, tmp_path, shards=1, draws=16)
    stop = f"The {ENDS}. So this stops at t = 0.95.".replace("`", "")
    figure = read_json(tmp_path / "curves.json")["fig1"]
    assert figure["warnings"] == [stop]
    assert figure["panels"][0]["curves"][0]["values"][-1] == pytest.approx(1 / (1 - 0.95))
    accuracy = read_json(tmp_path / "accuracy.json")["accuracy"]
    assert (accuracy["horizon"], accuracy["stop"]) == (0.95, stop)
    ensemble = read_json(tmp_path / "ensemble.json")
    assert ensemble["notes"][0] == stop and ensemble["bands"]["times"][-1] == 0.95
    assert ensemble["failed"] < ensemble["draws"] / 2
    with zipfile.ZipFile(tmp_path / "model.omex") as archive:
        texts = "".join(archive.read(name).decode() for name in archive.namelist())
    assert 'outputEndTime="0.95"' in texts and stop in texts


def test_a_solution_that_never_starts_is_still_an_error(write_paper, tmp_path):
    paper = load_paper(write_paper("model: {equations: {x: 1/x}, initial: {x: 0}}"))
    with pytest.raises(SolveError, match="undefined at t = 0"):
        stages.accuracy(paper, tmp_path)
