"""Exported models are valid, run in libRoadRunner, and come back the same."""

import zipfile
from fractions import Fraction
from xml.etree import ElementTree

import libsbml
import numpy as np
import pytest
from support import PAPER_IDS, bundled, model_of

from epirepro import reference
from epirepro.model.exact import exact_value
from epirepro.sbml.archive import write_archive
from epirepro.sbml.export import sbml_ids, sbml_text
from epirepro.sbml.importing import import_sbml

TIMES = [0, 0.5, 1.25, 2.5, 3.5]
EVERY_OPERATOR = (
    "exp(-t) + log(2 + t) + sqrt(1 + t) + sin(t)*cos(t) + tan(t/9) + asin(t/9) + acos(t/9)"
    " + atan(t) + sinh(t/9) + cosh(t/9) + tanh(t) + asinh(t) + acosh(2 + t) + atanh(t/9) + e^(-t)"
    " + abs(t - 1) + min(t, 2) + max(t, 1, 2) + floor(t) + ceil(t/3) + factorial(3) + pi + 1e-20"
    " + (t > 1 and not t >= 3 or t < 0) + piecewise(1, t <= 2, 2, 0, 3) + (t != 7) + (t == 7)"
)
AWKWARD = model_of(
    {"Σ": "-β1*Σ*N + beta1", "time": "half*Σ - population", "感": EVERY_OPERATOR},
    {"Σ": "1/3", "time": "2*Σ + β1", "感": "-1.5"},
    {"β1": "2/7", "beta1": "0.1", "half": "β1/2", "population": "sqrt(2)"},
    {"N": "Σ + time/9"},
    [("t >= 1", {"β1": "2*β1", "Σ": "Σ + β1"}), ("t >= 1", {"β1": "β1 + half"})],
)
THRESHOLD = model_of({"x": "k*x"}, {"x": 1}, {"k": 1}, {}, [("x > 2", {"x": "1", "k": "1.1*k"})])


@pytest.fixture
def exported(tmp_path):
    def export(model):
        path = tmp_path / "exported.xml"
        path.write_text(sbml_text(model, "2-papers", 'A <b> & "c"\x01'), encoding="utf-8")
        document = libsbml.readSBMLFromFile(str(path))
        document.checkConsistency()
        faults = map(document.getError, range(document.getNumErrors()))
        assert [f.getMessage() for f in faults if f.isError() or f.isFatal()] == []
        assert document.getLevel() == 3
        return path

    return export


def assert_agrees(found, model, times):
    expected = reference.trajectory(model, np.array(times, dtype=float))
    floor = 1e-12 * np.abs(expected).max(axis=0)
    assert (np.abs(found - expected) <= 1e-6 * np.abs(expected) + floor).all()


def state_ids(model):
    return [sbml_ids(model)[state] for state in model.states]


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_every_reading_of_a_paper_agrees_with_libroadrunner(paper_id, exported, road_runner):
    paper = bundled(paper_id)
    times = np.linspace(0, float(paper.horizon), 11)
    for model in paper.readings.values():
        assert_agrees(road_runner(exported(model), state_ids(model), times), model, times)


@pytest.mark.parametrize("model", [AWKWARD, THRESHOLD], ids=["awkward", "threshold"])
def test_any_model_agrees_with_libroadrunner(model, exported, road_runner):
    assert_agrees(road_runner(exported(model), state_ids(model), TIMES), model, TIMES)


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_a_paper_comes_back_with_the_same_trajectory(paper_id, run, tmp_path, imported, solved):
    paper, path = bundled(paper_id), tmp_path / "out.xml"
    assert run("export", paper.path, "--output", path).exit_code == 0
    np.testing.assert_allclose(
        solved(imported(path), state_ids(paper.model), [0, 0.5, 1]),
        solved(paper.path, paper.model.states, [0, 0.5, 1]),
        rtol=1e-14,
    )


def test_an_awkward_model_comes_back(exported, imported, solved):
    assert_agrees(solved(imported(exported(AWKWARD)), state_ids(AWKWARD), TIMES), AWKWARD, TIMES)


def test_a_switch_has_acted_at_its_own_time_elsewhere_too(exported, road_runner, solved):
    path = exported(model_of({"x": 1}, {"x": 0}, switches=[("t > 1", {"x": "x + 7"})]))
    for solver in (road_runner, solved):
        np.testing.assert_allclose(solver(path, ["x"], [0, 1, 2]), [[0], [8], [9]])


def test_fractions_and_decimals_come_back_exact(exported):
    values = {"a": "1/3", "b": "0.1", "c": "1.2345678901234567", "d": "-2.5e-40"}
    back = import_sbml(exported(model_of({"x": "a + b + c + d"}, {"x": 0}, values))).model
    for name, text in values.items():
        assert Fraction(str(exact_value(back.parameters[name]))) == Fraction(text)


def test_the_archive_is_complete_and_reproducible(tmp_path):
    text = sbml_text(AWKWARD, "paper", "")
    for name in ("first.omex", "second.omex"):
        write_archive(tmp_path / name, text, AWKWARD, Fraction(25, 2))
    assert (tmp_path / "first.omex").read_bytes() == (tmp_path / "second.omex").read_bytes()

    with zipfile.ZipFile(tmp_path / "first.omex") as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
        files = {f"./{n}": ElementTree.fromstring(archive.read(n)) for n in archive.namelist()}
    manifest = files["./manifest.xml"]
    assert {content.get("location") for content in manifest} == {".", *files}
    sedml = files[manifest.find("*[@master='true']").get("location")]
    assert sedml.find(".//{*}uniformTimeCourse").get("outputEndTime") == "12.5"
    model = files["./" + sedml.find(".//{*}model").get("source")]
    paths = [v.get("target") for v in sedml.findall(".//{*}variable[@target]")]
    prefix = {"sbml": "http://www.sbml.org/sbml/level3/version2/core"}
    targets = [model.find(path.removeprefix("/sbml:sbml/"), prefix) for path in paths]
    assert tuple(target.get("name") for target in targets) == AWKWARD.states
