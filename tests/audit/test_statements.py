"""What we assume never convicts. Every expected time and value here has a closed form."""

import math

import pytest

from epirepro.audit.horizons import reversals
from epirepro.audit.outcome import audit_paper
from epirepro.errors import InputError
from epirepro.loading import load_paper

# x = 2 e^-t/10 and y = e^-t/20, which meet at t = 20 log 2.
MODEL = """
model: {equations: {x: -a*x, y: -b*y}, parameters: {a: 0.1, b: 0.05}, initial: {x: 2, y: 1}}
"""
MEETING = 20 * math.log(2)
ASSUMED = "assumptions: {range: {text: Ours., reason: None is printed., horizon: true}}\n"


@pytest.fixture
def audit(write_paper):
    return lambda text, **files: audit_paper(load_paper(write_paper(text, **files)))


def stated(holds, quantities="x: {of: x}, y: {of: y}", more=""):
    return f"statements:\n  s: {{text: So, quantities: {{{quantities}}}, holds: {holds}, {more}}}\n"


@pytest.mark.parametrize(
    ("horizon", "holds", "verdict", "turns"),
    [
        (10, "x > y", "close", True),  # true so far, and false soon after
        (20, "x > y", "close", True),  # false, but true on a shorter horizon
        (10, "x < y", "close", True),  # false, but true on a longer one
        (20, "x < y", "match", True),  # true from some time on
        (2, "x > y", "match", False),
        (2, "x < y", "differs", False),
    ],
)
def test_an_assumed_horizon_is_varied(audit, horizon, holds, verdict, turns):
    result = audit(f"{MODEL}horizon: {horizon}\n{ASSUMED}{stated(holds)}")
    (claim,), (trial,) = result.claims, result.trials
    assert claim.verdict == verdict
    assert bool(trial["sweep"]) == turns == ("t = 13.9" in claim.detail)
    if turns:
        assert trial["sweep"]["turns"] == [pytest.approx(MEETING, abs=0.05)]
    ranks = {"close": ["assumption"], "differs": ["conclusion"], "match": []}
    assert [finding["rank"] for finding in result.findings] == ranks[verdict]


@pytest.mark.parametrize(
    "text",
    [
        f"horizon: 20\n{stated('x > y')}",
        f"horizon: 10\n{ASSUMED}" + stated("x > y", "x: {of: x, until: 20}, y: {of: y, until: 20}"),
    ],
)
def test_a_time_that_the_paper_gives_is_not_varied(audit, text):
    assert audit(MODEL + text).claims[0].verdict == "differs"


def test_the_default_horizon_is_ours_too(audit):
    (claim,) = audit(MODEL + stated("y > 0.001")).claims
    assert claim.verdict == "close"
    assert f"t = {20 * math.log(1000):.0f}" in claim.detail


def test_the_solvers_noise_turns_no_verdict(audit):
    # x falls for ever, but from t = 40 on by less than a double can show.
    model = "model: {equations: {x: 1 - x}, initial: {x: 2}}\nhorizon: 12\n"
    (trial,) = audit(model + ASSUMED + stated("s < 0", "s: {of: x, take: max_slope}")).trials
    assert (trial["verdict"], trial["sweep"]) == ("match", None)


def test_a_blow_up_past_the_horizon_leaves_the_verdict(audit):
    model = "model: {equations: {x: x^2}, initial: {x: 1}}\nhorizon: 0.4\n"
    (claim,) = audit(model + ASSUMED + stated("x > 1", "x: {of: x}")).claims
    assert (claim.verdict, claim.detail) == ("match", "It holds for every horizon from 0.1 to 0.8.")


def test_the_figures_of_a_statement_learn_when_it_turns(write_paper):
    figures = "figures: {1: {}, 2: {}, 3: {}}\nhorizon: 10\n"
    text = MODEL + figures + ASSUMED + stated("x > y", more="source: Fig. 2")
    assert reversals(load_paper(write_paper(text))) == {"fig2": pytest.approx(MEETING, abs=0.05)}


def test_a_statement_about_some_first_stretch_is_given_its_length(audit):
    # The tangent 1 - t to e^-t is 10% off where (1 - t) e^t = 0.9, at t = 0.3917.
    model = "model: {equations: {x: -x}, initial: {x: 1}}\nhorizon: 50\n"
    error = "e: {error: {name: taylor, order: 1}}"
    (trial,) = audit(model + stated("e < 10", error, "for_some_time: true")).trials
    assert (trial["verdict"], trial["outcome"]) == ("match", "It holds up to t = 0.392.")
    assert 9 < trial["quantities"][0]["value"] < 10


@pytest.mark.parametrize(
    ("alternative", "verdict", "words"),
    [
        ("set: {a: 0.5}", "close", "but fails if otherwise"),
        ("set: {a: 0.01}", "match", "also holds if otherwise"),
        ("take: min_slope", "close", "but fails if otherwise"),
        ("holds: x > 3*y", "close", "but fails if otherwise"),
    ],
)
def test_alternatives_are_tried(audit, alternative, verdict, words):
    listed = f"[{{label: otherwise, {alternative}}}]"
    assumed = f"horizon: 2\nassumptions: {{k: {{text: a, reason: b, alternatives: {listed}}}}}\n"
    (claim,) = audit(MODEL + assumed + stated("x > y", more="assumptions: [k]")).claims
    assert claim.verdict == verdict
    assert words in claim.detail


@pytest.mark.parametrize(
    ("start", "verdict"),
    [
        ("x: 0.6255, y: 0.3744", "match"),  # truncated
        ("x: 0.6255, y: 0.3746", "match"),  # each rounded up from a half
        ("x: 0.6255, y: 0.3742", "differs"),
        ("x: 0.6, y: 0.3", "differs"),  # too short to have been rounded
    ],
)
def test_a_statement_allows_for_the_rounding_of_inputs(audit, start, verdict):
    model = f"model: {{equations: {{x: -x*y, y: x*y}}, initial: {{{start}}}}}\nhorizon: 1\n"
    (claim,) = audit(model + stated("abs(s - 1) < 1e-9", "s: {of: x + y}")).claims
    assert claim.verdict == verdict


@pytest.mark.parametrize(
    ("more", "verdict"), [("", "close"), (", for_any_values: true", "differs")]
)
def test_invented_values_refute_only_what_is_claimed_for_any(audit, more, verdict):
    assumed = "horizon: 2\nassumptions: {v: {text: a, reason: b, invented: true}}\n"
    text = MODEL + assumed + stated("x < y", more=f"assumptions: [v]{more}")
    assert audit(text).claims[0].verdict == verdict


def test_a_remark_of_ours_is_no_claim_and_no_finding(audit):
    result = audit(f"{MODEL}horizon: 2\n" + stated("x < y").replace("statements", "remarks"))
    assert (result.claims, result.findings) == ([], [])
    assert [(trial["is_remark"], trial["verdict"]) for trial in result.trials] == [
        (True, "differs")
    ]


def test_a_conclusion_stands_if_the_true_values_bear_it_out(audit):
    table = "printed: {table_1: {kind: table, file: table.csv}}\n"
    text = MODEL + table + stated("x < 1.9", "x: {printed: table_1, take: max}")
    result = audit(text, table_csv="t,x\n1,1.97451\n2,1.63746\n3,1.48164\n")  # x(1) is 1.80967
    (finding,) = result.findings
    assert result.trials[0]["verdict"] == "match"
    assert (finding["rank"], finding["changes_conclusion"]) == ("number", False)
    assert "stands on the true values" in finding["consequence"]


def test_a_conclusion_that_only_a_wrong_number_supports_falls_with_it(audit):
    table = "printed: {table_1: {kind: table, file: table.csv}}\n"
    text = MODEL + table + stated("x > 1.9", "x: {printed: table_1, take: max}")
    (finding,) = audit(text, table_csv="t,x\n1,1.97451\n2,1.63746\n3,1.48164\n").findings
    assert (finding["rank"], finding["statements"]) == ("conclusion", ["s"])


WRONG = """horizon: 2
printed:
  eq_1: {kind: equations, equations: {x: a*x}%s}
  eq_2: {kind: equations, equations: {y: -a*y}%s}
"""


def test_one_fault_is_counted_once(audit):
    text = WRONG % ("", ", follows_from: eq_1") + stated("x < y", more="follows_from: eq_1")
    result = audit(MODEL + text)
    (finding,) = result.findings
    assert (finding["rank"], finding["rows"]) == ("conclusion", 3)
    assert {claim.finding for claim in result.claims} == {"F1"}
    assert "“" not in finding["sentence"] + finding["consequence"]


def test_entries_that_follow_from_each_other_lose_no_row(audit):
    (finding,) = audit(MODEL + WRONG % (", follows_from: eq_2", ", follows_from: eq_1")).findings
    assert finding["rows"] == 2


def test_a_fault_that_may_be_the_extractions_comes_last_and_says_so(audit):
    first, last = audit(MODEL + WRONG % (", doubt: Minus signs are often lost.", "")).findings
    assert (first["rank"], last["rank"], last["sources"]) == ("number", "assumption", ["eq_1"])
    assert "Minus signs are often lost." in last["consequence"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (stated("x < y", more="figures: [4]"), "no figure `4`"),
        (stated("x < y", more="follows_from: s"), "no other entry `s`"),
        (stated("r < 1", "r: {of: x, until: 1}", "for_some_time: true"), "without `until`"),
        (
            "assumptions: {k: {text: a, reason: b, alternatives: [{label: c, set: {z: 1}}]}}",
            "`z` is neither",
        ),
    ],
)
def test_faults_in_the_file_are_named(write_paper, text, message):
    with pytest.raises(InputError, match=message):
        load_paper(write_paper(MODEL + text))


def test_each_choice_of_an_open_method_is_tried(audit):
    # At t = 2 the series of e^-t/10 is 2.3% off at order 1, and 0.0078% at order 3.
    error = "e: {error: {name: taylor, order: [1, 3]}}"
    (claim,) = audit(f"{MODEL}horizon: 2\n" + stated("e < 1", error)).claims
    assert claim.verdict == "close"
    assert "but holds if the method is" in claim.detail


@pytest.mark.parametrize(("printed", "rank"), [("0.8642", "conclusion"), ("1.3579", "number")])
def test_an_r0_on_the_wrong_side_of_one_is_a_conclusion(audit, printed, rank):
    (finding,) = audit(f"""
    model:
      equations: {{S: -b*S*I, I: b*S*I - g*I}}
      parameters: {{b: 0.5, g: 0.2}}
      initial: {{S: 1, I: 0}}
      infected: [I]
    printed: {{r: {{kind: r0, value: {printed}}}}}
    """).findings
    assert finding["rank"] == rank


def test_a_reversed_sign_in_two_entries_is_two_faults(audit):
    wrong = (WRONG % ("", "")).replace("y: -a*y", "y: b*y")
    assert [f["sources"] for f in audit(MODEL + wrong).findings] == [["eq_1"], ["eq_2"]]
