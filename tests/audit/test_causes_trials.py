"""The first few seeded trials of tests/benchmarks/causes.py, held to the same rates."""

import runpy

import pytest
from support import ROOT

TRIALS = runpy.run_path(str(ROOT / "tests" / "benchmarks" / "causes.py"))

pytestmark = pytest.mark.filterwarnings("ignore::epirepro.errors.EpireproWarning")


def test_nine_in_ten_single_slips_are_named():
    assert sum(TRIALS["planted"](seed, 1).is_named for seed in range(30)) >= 27


def test_no_correct_paper_gets_a_differs():
    assert not any(TRIALS["planted"](seed, 0).differs for seed in range(20))


def test_slips_are_named_in_models_with_switches():
    generated = TRIALS["generated_with_switches"]
    outcomes = {seed: TRIALS["planted"](seed, 1, generated) for seed in (1, 2, 3, 4)}
    assert all(outcome.is_reproduced for outcome in outcomes.values())
    # In the third, every R(0) above the threshold prints the same table.
    assert all(outcomes[seed].is_named for seed in (1, 2, 4))


def test_numbers_spoilt_at_random_get_no_cause():
    audits = [TRIALS["spoilt"](seed).audit for seed in range(20)]
    assert not [claim.cause for audit in audits for claim in audit.claims if claim.cause]
