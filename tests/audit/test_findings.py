"""Findings of the bundled papers. The slips expected here were worked out from their numbers."""

import subprocess
import sys
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest
from support import PAPER_IDS, bundled_verdicts

from epirepro.audit.findings import explained
from epirepro.audit.outcome import audit_paper
from epirepro.loading import load_paper

DECAY = """
model: {equations: {y: -k*y}, parameters: {k: 0.7}, initial: {y: 80}}
horizon: 1
printed:
  eq_2: {kind: series, series: {y: %s}}
statements:
  halves:
    text: Less than half is left at t = 1.
    quantities: {left: {of: y}}
    holds: left < 40
"""


@cache
def audited(paper_id):
    columns, judged = bundled_verdicts(paper_id)
    return judged, *explained(columns, judged)


def row(paper_id, source, item, at):
    return next(c for c in audited(paper_id)[1] if (c.source, c.item, c.at) == (source, item, at))


def finding_of(paper_id, *place):
    return next(f for f in audited(paper_id)[2] if f["key"] == row(paper_id, *place).finding)


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_every_row_that_differs_is_in_one_finding(paper_id):
    judged, claims, findings = audited(paper_id)
    assert [replace(c, cause="", finding="") for c in claims] == [
        replace(c, cause="") for c in judged
    ]
    assert all(claim.finding for claim in claims if claim.verdict == "differs")
    assert not any(claim.finding for claim in claims if claim.verdict in ("match", "uncheckable"))
    assert Counter(c.finding for c in claims if c.finding) == {
        f["key"]: f["rows"] for f in findings
    }
    for finding in findings:
        causes = {bool(claim.cause) for claim in claims if claim.finding == finding["key"]}
        has_cause = finding["kind"] not in ("unexplained", "statement")
        assert causes == {has_cause}
        if finding["kind"] != "unexplained":  # which may have hints
            assert bool(finding["evidence"]) == has_cause
        assert len(finding["sentence"].split()) <= 40


@pytest.mark.parametrize(
    ("state", "power", "slips"),
    [
        ("S_zv", "0", ["S_zv(0) is 500 instead of 1000"]),
        ("S_h", "2", ["the constant source is added at every order"]),
        # 100 - 990 - (150 + 0.00004)*500 = -75890.02
        ("S_zv", "1", ["S_zv(0) is 500", "mu is replaced by tau_1 in the equation of S_zv"]),
        # 0.1429*20 + 0.1667*40 + 0.118*15 - 0.0004 = 11.2956
        ("R_h", "1", ["omega_3 and omega_2 are swapped in the equation of R_h"]),
    ],
)
def test_the_slips_of_the_nine_state_series(state, power, slips):
    found = row("zika_sterile", "eq_7", state, power).cause.split("; ")
    assert len(found) == len(slips)
    assert all(any(text.startswith(slip) for text in found) for slip in slips)


def test_swapping_two_rates_ties_with_swapping_their_states():
    (tie,) = finding_of("zika_sterile", "eq_7", "R_h", "1")["ties"]
    assert tie.startswith("I_hzA and I_hzT are swapped")


def test_the_small_slips_of_the_nine_state_series():
    # (10.4000 - 1.3651 - 0.1)/3 = 2.9783
    assert "a sum is 0.1 too low" in row("zika_sterile", "eq_7", "E_hz", "3").cause
    assert row("zika_sterile", "eq_7", "E_hz", "1").cause == ""
    said = finding_of("zika_sterile", "eq_7", "E_hz", "1")["evidence"]
    assert "transposed" in said
    assert "it gives the 1.7479 of R_h" in said


def test_tiny_errors_printed_as_one_unit():
    assert not row("zika_taylor", "table_2", "TSM Error%", "0.2").finding  # one fault, once
    assert "inflates" in finding_of("zika_taylor", "table_2", "TSM Error%", "average")["evidence"]


def test_the_dengue_series_mix_iterates():
    rows = [claim for claim in audited("dengue_cpem")[1] if claim.source == "eq_4_14_20"]
    assert {claim.item for claim in rows if claim.against == "TAM, iterate 4"} == {"I", "R"}
    assert {claim.item for claim in rows if claim.verdict == "differs"} == {"E_M", "I_M"}
    # With S for M, E_M gains 0.375*5*2 = 3.75 in slope, and so loses 3.75/2 in the next t² term.
    slip = "M is replaced by S in the equation of E_M, in the second iteration only"
    assert row("dengue_cpem", "eq_4_14_20", "E_M", "2").cause.endswith(slip)


def test_the_dengue_tables():
    claims = [claim for claim in audited("dengue_cpem")[1] if claim.verdict == "differs"]
    assert all("linear interpolation" in c.cause for c in claims if c.source == "table_4")
    assert "step 0.0002" in finding_of("dengue_cpem", "table_2", "E", "1.00")["evidence"]
    # The other seven rows of E_M sum to 138.260238, which is 8 times 17.28253.
    assert "17.28253," in finding_of("dengue_cpem", "table_6", "E_M", "average")["evidence"]
    assert {c.cause for c in claims if c.source == "table_2"} == {""}
    assert "t = 0.70 is left out" in row("dengue_cpem", "table_5", "E_M", "average").cause


def test_the_dengue_errors_are_as_small_as_the_paper_says():
    for key in ("tam_error_below_18", "cpem_error_below_0_006"):
        (claim,) = (c for c in audited("dengue_cpem")[1] if c.item == key)
        assert claim.verdict == "match"
    assert finding_of("dengue_cpem", "table_6", "E_M", "average")["rank"] != "conclusion"


@pytest.mark.parametrize(
    ("start", "limit", "ranks"),
    [
        (90, 40, ["number"]),  # the statement is true, though not of the slipped series
        (70, 38, ["conclusion"]),  # it is false, and the slip is why it seemed true
        (90, 38, ["conclusion", "number"]),  # it is false either way
    ],
)
def test_a_slip_in_the_model_is_tested_against_the_statements(write_paper, start, limit, ranks):
    # e^-0.7 of 80 is 39.7, of 90 it is 44.7, and of 70 it is 34.8.
    series = f"{start:.4f} - {0.7 * start:.4f}t + {0.245 * start:.4f}t^2"
    text = (DECAY % series).replace("< 40", f"< {limit}")
    findings = audit_paper(load_paper(write_paper(text))).findings
    assert f"y(0) is {start} instead of 80" in findings[-1]["sentence"]
    assert [finding["rank"] for finding in findings] == ranks


def test_the_search_is_not_loaded_when_nothing_differs(write_paper):
    script = (
        "import sys, pathlib, epirepro.audit.outcome as a, epirepro.loading as p;"
        "print(a.audit_paper(p.load_paper(pathlib.Path(sys.argv[1]))).findings,"
        " 'epirepro.audit.causes' in sys.modules)"
    )
    path = write_paper((DECAY % "80 - 56t").partition("statements")[0])
    result = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)
    assert result.stdout == "[] False\n"
