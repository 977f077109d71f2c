"""Printed outcomes, alone and in tables of scenarios, against the closed forms of the SIR model."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
import yaml
from scipy.integrate import quad
from scipy.special import lambertw
from support import model_of

from epirepro.audit.outcome import audit_paper, judged_claims, solved_columns
from epirepro.audit.values.bounds import enclosed
from epirepro.errors import InputError
from epirepro.loading import load_paper
from epirepro.model.parser import parse
from epirepro.paper.sampling import Sampler, reduce_over_time
from epirepro.pipeline import stages

N, S0, I0 = 10_000, 9990, 10
SIR = {
    "equations": {"S": "-beta S I/N", "I": "beta S I/N - gamma I", "R": "gamma I"},
    "parameters": {"beta": 0.5, "gamma": 0.2, "N": N},
    "initial": {"S": S0, "I": I0, "R": 0},
    "infected": ["I"],
}
PEAK, PEAK_TIME = {"of": "I", "take": "max"}, {"of": "I", "take": "time_of_max"}


def infected(s, beta=0.5, gamma=0.2):
    return N - s + N * gamma / beta * math.log(s / S0)


def peak(beta=0.5, gamma=0.2):
    return infected(N * gamma / beta, beta, gamma)


def time_to(s, beta=0.5, gamma=0.2):
    return quad(lambda x: N / (beta * x * infected(x, beta, gamma)), s, S0, epsrel=1e-12)[0]


def escaped(beta=0.5, gamma=0.2):
    r0 = beta / gamma
    return -N / r0 * lambertw(-r0 * S0 / N * math.exp(-r0)).real


@pytest.fixture
def written(tmp_path):
    def write(printed, table="", model=SIR, **sections):
        (tmp_path / "table.csv").write_text(table, encoding="utf-8")
        file = {"model": model, "printed": printed, **sections}
        (path := tmp_path / "paper.yaml").write_text(yaml.safe_dump(file, sort_keys=False))
        return load_paper(path)

    return write


@pytest.fixture
def judged(written):
    def run(quantity, value, causes=False, **sections):
        entry = {"kind": "value", **quantity, "value": value}
        paper = written({"it": entry}, **sections)
        return (audit_paper(paper).claims if causes else judged_claims(solved_columns(paper)))[0]

    return run


@pytest.fixture
def tabled(written):
    def run(table, sections=None, **entry):
        entry = {"kind": "table", "file": "table.csv", **entry}
        return written({"it": entry}, table, **(sections or {"horizon": 400}))

    return run


@pytest.mark.parametrize("seed", range(5))
def test_a_correct_value_matches_and_a_planted_slip_differs(written, seed):
    generator = random.Random(seed)
    beta, gamma = generator.randrange(40, 90) / 100, generator.choice([0.1, 0.2, 0.25])
    quantity, true = [
        (PEAK, peak(beta, gamma)),
        (PEAK_TIME, time_to(N * gamma / beta, beta, gamma)),
        ({"of": "S"}, escaped(beta, gamma)),
        ({"of": "beta S I/N", "take": "integral"}, S0 - escaped(beta, gamma)),
        ({"of": "gamma I", "take": "mean"}, (N - escaped(beta, gamma)) / 400),
    ][seed]
    entry = {"kind": "value", **quantity, "set": {"beta": beta, "gamma": gamma}}
    values = {"right": f"{true:.3f}", "wrong": f"{1.1 * true:.3f}"}
    printed = {key: entry | {"value": value} for key, value in values.items()}
    right, wrong = judged_claims(solved_columns(written(printed, horizon=400)))
    assert (right.verdict, wrong.verdict, right.basis) == ("match", "differs", "estimated")
    assert right.value.low <= true <= right.value.high
    assert right.value.radius < 1e-6 * true


@pytest.mark.parametrize(
    ("formula", "take", "true"),
    [
        ("y", "max_slope", 1),
        ("y", "time_of_min", 3 * math.pi / 2),
        ("y", "min", -1),
        ("-abs(t - e)", "max", 0),
        ("y*(t < pi)", "integral", 2),
        ("t", "time_of_max", 6),
        ("-t", "max", 0),
    ],
)
def test_the_bound_holds_the_true_value(formula, take, true):
    model = model_of({"y": "cos(t)"}, {"y": 0})
    value = enclosed(Sampler(), parse(formula), model, take, Fraction(6))
    assert value.low - 1e-15 <= true <= value.high + 1e-15 and value.radius < 0.01


def test_equal_peaks_leave_the_time_open(judged):
    model = {"equations": {"y": "cos(t)"}, "initial": {"y": 0}}
    claim = judged({"of": "y", "take": "time_of_max", "until": 10}, "1.571", model=model)
    assert claim.verdict == "uncheckable"


def test_more_digits_than_the_bound_has_are_not_judged(judged):
    assert judged(PEAK, f"{peak():.12f}", horizon=100).verdict == "uncheckable"


def test_takes_on_arrays_of_draws():
    times, tops = np.linspace(0, 10, 11), np.array([3.3, 7.9, 12, np.nan])
    values = -((times[:, None] - tops) ** 2)
    expected = [3.3, 7.9, 10, np.nan]
    np.testing.assert_allclose(reduce_over_time("time_of_max", times, values), expected)
    np.testing.assert_allclose(reduce_over_time("time_of_min", times, -values), expected)
    assert reduce_over_time("integral", times, 2 * times) == 100


def test_statements_have_the_same_takes(written):
    quantities = {"when": PEAK_TIME, "cases": {"of": "gamma I", "take": "integral"}}
    holds = f"abs(when - {time_to(4000)}) < 0.001 and abs(cases - {N - escaped()}) < 0.001"
    statement = {"text": "So.", "quantities": quantities, "holds": holds}
    paper = written({}, horizon=400, statements={"it": statement})
    assert audit_paper(paper).claims[0].verdict == "match"


def test_our_horizon_convicts_no_one(judged):
    slow = {"set": {"beta": 0.24}}  # it peaks near t = 125, after the default horizon
    assert judged(PEAK | slow, f"{peak(0.24):.2f}").verdict == "match"
    assert judged({"of": "S"} | slow, f"{escaped(0.24):.1f}").verdict == "match"
    on_the_way = judged({"of": "S"} | slow, "7500")
    assert on_the_way.verdict == "uncheckable" and "when time ends" in on_the_way.cause
    assert judged({"of": "S", "until": time_to(7500, 0.24)} | slow, "7500").verdict == "match"


def test_what_no_horizon_gives_differs(judged):
    assert judged({"of": "S"}, f"{0.8 * escaped():.0f}").verdict == "differs"
    low = judged(PEAK | {"set": {"beta": 0.24}}, f"{0.8 * peak(0.24):.1f}")
    assert low.verdict == "differs" and float(low.computed) == pytest.approx(peak(0.24))


def test_a_peak_read_from_daily_output_is_close(judged):
    # y = t exp(-t/2.5) peaks at t = 2.5, where no day falls.
    model = {"equations": {"y": "exp(-t/2.5) - y/2.5"}, "initial": {"y": 0}}
    for take, value in (("max", f"{3 * math.exp(-1.2):.5f}"), ("time_of_max", "3.00")):
        claim = judged({"of": "y", "take": take}, value, model=model, horizon=30)
        assert claim.verdict == "close" and "steps of 1" in claim.cause


def test_rounded_inputs_and_a_usual_solver_excuse(judged):
    rounded = judged(PEAK | {"set": {"gamma": 0.143}}, f"{peak(gamma=0.14251):.2f}", horizon=100)
    assert rounded.verdict == "close" and "rounding" in rounded.cause
    assert "tolerance" in judged(PEAK, f"{1.0005 * peak():.2f}", horizon=100).cause


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (peak(0.3), "scenario Lockdown"),
        (100 * peak() / N, "percent"),
        (peak(gamma=0.2 / 7), "gamma is"),
        (1234.56, ""),
    ],
)
def test_causes(judged, value, cause):
    scenarios = {"low": {"label": "Lockdown", "set": {"beta": 0.3}}}
    claim = judged(PEAK, f"{value:.6g}", causes=True, horizon=100, scenarios=scenarios)
    assert claim.verdict == "differs" and cause in claim.cause and bool(cause) == bool(claim.cause)


def test_r0_and_equilibria(judged):
    assert judged({"of": "R0"}, "2.5000").verdict == "match"
    assert judged({"analysis": "R0"}, "2.4975").verdict == "match"  # at S(0), and not at N
    assert judged({"analysis": "R0", "set": {"beta": 0.45}}, "2.3").verdict == "match"  # 2.25
    assert "square" in judged({"analysis": "R0"}, "6.250").cause
    sis = SIR | {"equations": {"S": "gamma I - beta S I/N", "I": "beta S I/N - gamma I"}}
    sis |= {"initial": {"S": S0, "I": I0}}
    assert judged({"of": "I/N", "at": "endemic"}, "0.6000", model=sis).verdict == "match"
    assert judged({"of": "S", "at": "disease_free"}, "9000", model=sis).verdict == "differs"
    assert "no endemic" in judged({"of": "I", "at": "endemic"}, "1").cause


def test_what_cannot_be_solved_is_uncheckable(judged):
    blow_up = {"equations": {"I": "I^2"}, "initial": {"I": 1}}
    assert judged(PEAK, "5", model=blow_up).verdict == "uncheckable"
    unvalued = SIR | {"parameters": ["beta", "gamma", "N"]}
    assert "prints no value" in judged(PEAK, "5", model=unvalued).cause


def test_a_table_by_parameter_values(tabled, tmp_path):
    rows = [
        f"{b},{b / 0.2:.2f},{peak(b) * slip:.1f},{100 - escaped(b) / 100:.2f}%"
        for b, slip in ((0.4, 1), (0.6, 1.1))
    ]
    columns = {"Peak": PEAK, "Attack rate": {"of": "R", "take": "final"}}
    paper = tabled("\n".join(["Table 2", "beta,R₀,Peak,Attack rate", *rows]), columns=columns)
    audit = audit_paper(paper)
    assert len(audit.claims) == 6
    off = [(c.item, c.at, c.verdict) for c in audit.claims if c.verdict != "match"]
    assert off == [("Peak", "beta = 0.6", "differs")]
    assert "for beta = 0.6" in audit.findings[0]["sentence"]
    assert "table.csv" in paper.input_hashes()
    for stage in (stages.solve, stages.reference, stages.tables):
        stage(paper, tmp_path)
    rebuilt = (tmp_path / "tables" / "it.csv").read_text().splitlines()
    assert rebuilt[2] == f"0.6,3.00,{peak(0.6):.1f},{100 - escaped(0.6) / 100:.2f}"


def test_a_table_by_scenario(tabled):
    scenarios = {"low": {"label": "Masks & distancing", "set": {"beta": 0.3}}}
    table = f"Strategy;R0;I\nBaseline;2,5;{peak():.0f}\nmasks & distancing;1,5;{peak(0.3):.0f}\n"
    sections = {"scenarios": scenarios, "horizon": 200}
    paper = tabled(table, sections, rows={"Strategy": "scenario"}, each={"take": "max"})
    assert [claim.verdict for claim in audit_paper(paper).claims] == ["match"] * 4


def test_rows_and_columns_may_both_set_values_that_the_model_lacks(tabled):
    model = SIR | {"parameters": {"beta": "null", "gamma": "null", "N": N}}
    table = "beta,S(0),10%,20%\nβ = 30%,9990,3.00,1.50\n,4990,1.50,0.90\n"
    columns = {"10%": {"set": {"gamma": 0.1}}, "20%": {"set": {"gamma": 0.2}}}
    entry = {"rows": ["beta", "S"], "each": {"analysis": "R0"}, "columns": columns}
    claims = audit_paper(tabled(table, {"model": model}, **entry)).claims
    assert [float(claim.computed) for claim in claims] == pytest.approx([3, 1.5, 1.5, 0.75])
    assert [claim.verdict for claim in claims] == ["match", "match", "match", "differs"]


def test_a_heading_that_is_a_percentage_is_no_unit(tabled):
    paper = tabled("beta,10%\n0.5,7.77", columns={"10%": PEAK})
    assert judged_claims(solved_columns(paper))[0].verdict == "differs"


def test_a_clean_crossing_leaves_the_bound_whole():
    """The switch starts a state from zero, so the next steps are too short to leave the noise."""
    equations = {"I": "I/10 - on*I", "M": "M/10 + on*I"}
    switches = [("I + M > 100", {"on": 0.3})]
    model = model_of(equations, {"I": 10, "M": 0}, {"on": 0}, switches=switches)
    value = enclosed(Sampler(), parse("I + M"), model, "final", Fraction(40))
    assert value.low <= 10 * math.exp(4) <= value.high and value.radius < 1e-5


def test_an_unclear_unit_convicts_no_one(tabled):
    (claim,) = audit_paper(tabled("beta,I (thousands)\n0.5,77.7", each={"take": "max"})).claims
    assert claim.verdict == "uncheckable" and "scale: {I: 1000}" in claim.cause


@pytest.mark.parametrize(
    ("table", "entry", "message"),
    [
        ("beta,Peak\n0.5,1", {}, "table.csv:1: the column `Peak` is no known quantity"),
        ("beta,I\n0.5,1", {}, "say which number of `I`"),
        ("beta,R0\nhigh,1", {}, "table.csv:2: in column `beta`"),
        ("scenario,R0\nother,1", {}, "not the key or label of one scenario"),
        ("beta,R0\n0.5,1", {"rows": "bta"}, "Did you mean `beta`"),
        ("beta,R0\n0.5,1", {"rows": "gamma"}, "no row of headings has `gamma`"),
        ("beta,R0\n0.5,1", {"rows": ["beta", "gamma"]}, "`rows` lists `gamma`"),
        ("beta,R0\n0.5,1", {"method": "rk4"}, "a row for each time"),
        ("beta,R0\n0.5,1\nMean,1", {}, "reads as an average"),
        ("beta,X\n0.5,1", {"columns": {"X": {"of": "Q", "take": "max"}}}, "`Q`"),
        ("t,I\n1,1", {"columns": {"I": {"take": "max"}}}, "for a table of scenarios"),
        ("beta,R0\n" + "0.5,1\n" * 501, {}, "past the limit"),
    ],
    ids=range(12),
)
def test_bad_tables(tabled, table, entry, message):
    with pytest.raises(InputError, match=message):
        tabled(table, **entry)


@pytest.mark.parametrize(("of", "value"), [("R0^2", 6.25), ("N (1 - 1/R0)", 6000)])
def test_a_formula_in_r0(judged, of, value):
    assert judged({"of": of}, value).verdict == "match"
    assert judged({"of": of}, 2 * value).verdict == "differs"


def test_a_formula_may_take_the_square_of_r0(judged):
    model = SIR | {"parameters": {"beta": "1/2", "gamma": "1/5", "N": N}}
    claim = judged({"of": "1 - 1/R0"}, "0.8400", causes=True, model=model)
    assert "square of R0" in claim.cause


@pytest.mark.parametrize(
    ("births", "verdicts"), [("20", ["match", "differs"]), ("(S + I)/10", ["uncheckable"] * 2)]
)
def test_an_equilibrium_needs_only_the_initial_values_that_move_it(judged, births, verdicts):
    """S = 40 at the endemic point. With 20 births, S + I = 200, and else it stays as it was."""
    equations = {"S": f"{births} - S I/100 + 3 I/10 - S/10", "I": "S I/100 - 2 I/5"}
    model = {"equations": equations, "infected": ["I"]}
    claims = [judged({"of": "I", "at": "endemic"}, n, True, model=model) for n in (160, 123)]
    assert [claim.verdict for claim in claims] == verdicts


def test_r0_needs_no_initial_values(judged):
    model = {key: SIR[key] for key in ("equations", "parameters", "infected")}
    assert judged({"of": "R0"}, 2.5, model=model).verdict == "match"
    assert judged({"of": "R0"}, 4.1, True, model=model).verdict == "differs"


def test_an_outcome_that_never_settles_shows_no_value_of_ours(judged):
    model = {"equations": {"x": "1/(1 + t)"}, "initial": {"x": 0}}
    claim = judged({"of": "x"}, 5.5, model=model)
    assert (claim.verdict, claim.computed) == ("uncheckable", "")
