"""The SBML Test Suite against its own results, and BioModels against libRoadRunner."""

import csv
from fractions import Fraction

import numpy as np
import pytest
from support import CASES, needs_cases

from epirepro.loading import load_paper

pytestmark = needs_cases

SUITE = sorted(CASES.glob("sbml-suite/*/*.xml"))
BIOMODELS = sorted(CASES.glob("biomodels/*.xml"))


def settings_of(path):
    (file,) = path.parent.glob("*-settings.txt")
    pairs = (line.split(":") for line in file.read_text().splitlines() if ":" in line)
    return {key: value.replace(",", " ").split() for key, value in pairs}


@pytest.mark.parametrize("path", SUITE, ids=lambda path: path.parent.name)
def test_a_suite_case_is_within_its_tolerances_directly_and_imported(path, solved, imported):
    settings = settings_of(path)
    start, duration, steps, absolute, relative = (
        Fraction(settings[key][0]) for key in ("start", "duration", "steps", "absolute", "relative")
    )
    times = [start + duration * index / steps for index in range(int(steps) + 1)]
    columns = [f"[{v}]" if v in settings["concentration"] else v for v in settings["variables"]]
    (results,) = path.parent.glob("*-results.csv")
    rows = [row for row in csv.reader(results.read_text().splitlines()) if row]
    expected = np.array(rows[1:], dtype=float)[:, 1:]
    tolerances = {"atol": float(absolute), "rtol": float(relative)}

    np.testing.assert_allclose(solved(path, columns, times), expected, **tolerances)

    plain = [index for index, column in enumerate(columns) if column.isidentifier()]
    paper = imported(path)
    if plain:
        again = solved(paper, [columns[index] for index in plain], times)
        np.testing.assert_allclose(again, expected[:, plain], **tolerances)


@pytest.mark.parametrize("path", BIOMODELS, ids=lambda path: path.stem)
def test_a_curated_model_agrees_with_libroadrunner(path, solved, imported, road_runner):
    paper = imported(path)
    states, times = load_paper(paper).model.states, range(0, 101, 5)
    expected = road_runner(path, states, times)
    floor = 1e-12 * np.abs(expected).max(axis=0)  # libRoadRunner's own error, once a state decays
    for file in (path, paper):
        error = np.abs(solved(file, states, times) - expected)
        assert (error <= 1e-6 * np.abs(expected) + floor).all()
