"""Slips planted in small papers whose numbers come from closed forms and a recurrence by hand."""

import math
from fractions import Fraction

import pytest

from epirepro.audit.causes import computation, finder, hints
from epirepro.audit.outcome import audit_paper, judged_claims, solved_columns
from epirepro.audit.scales import CHECK_THE_FILE
from epirepro.errors import EpireproWarning, InputError, SolveError
from epirepro.loading import load_paper

SIR = """
model:
  equations:
    S: Lambda - beta*S*I - mu*S
    I: beta*S*I - (gamma + mu)*I
    R: gamma*I - mu*R
  parameters: {Lambda: 2.3, beta: 0.013, gamma: 0.21, mu: 0.037}
  initial: {S: 90, I: 13, R: 7}
printed:
"""
# A decay chain, and a logistic curve beside it.
CHAIN = """
model:
  equations: {A: -a*A, B: a*A - b*B, C: r*C*(1 - C/K)}
  parameters: {a: 0.7, b: 0.23, r: 0.9, K: 50}
  initial: {A: 80, B: 11, C: 3}
printed:
  table_1: {kind: table, file: t.csv, method: %s}
"""
TIMES = [k / 2 for k in range(9)]


def sir_series(start=(90, 13, 7), repeated=False, mu_of_r=0.037, infection=1, wrong=None):
    """To order 4. `wrong` is a state, a power and the coefficient that is put there."""
    series = s, i, r = [[value] for value in start]
    for k in range(4):
        if wrong and wrong[1] == k:
            series[wrong[0]][k] = wrong[2]
        contacts = 0.013 * sum(s[j] * i[k - j] for j in range(k + 1))
        s.append((2.3 * (repeated or k == 0) - contacts - 0.037 * s[k]) / (k + 1))
        i.append((infection * contacts - 0.247 * i[k]) / (k + 1))
        r.append((0.21 * i[k] - mu_of_r * r[k]) / (k + 1))
    return series


def chain(t, a=0.7, b=0.23, b0=11):
    passed = 80 * a / (b - a) * (math.exp(-a * t) - math.exp(-b * t))
    logistic = 50 / (1 + 47 / 3 * math.exp(-0.9 * t))
    return [80 * math.exp(-a * t), b0 * math.exp(-b * t) + passed, logistic]


def between(t, early, late):
    share = (t - early) / (late - early)
    return [x + share * (y - x) for x, y in zip(chain(early), chain(late), strict=True)]


@pytest.fixture
def audit_series(write_paper):
    def audit(series, states="SIR"):
        texts = (" + ".join(f"{c:.7e} t^{k}" for k, c in enumerate(each)) for each in series)
        shown = ", ".join(
            f"{s}: {text}" for s, text in zip("SIR", texts, strict=True) if s in states
        )
        entry = f"  eq_3: {{kind: series, method: dtm, series: {{{shown}}}}}\n"
        return audit_paper(load_paper(write_paper(SIR + entry)))

    return audit


@pytest.fixture
def audit_table(write_paper):
    def audit(row, times=TIMES, method="reference", edit=str, paper=CHAIN):
        lines = (",".join([f"{t:g}", *(f"{value:.6f}" for value in row(t))]) for t in times)
        table = edit("\n".join(["t,A,B,C", *lines]))
        return audit_paper(load_paper(write_paper(paper % method, t_csv=table)))

    return audit


def causes(audit):
    return {claim.cause for claim in audit.claims if claim.verdict == "differs"}


def cause_at(audit, item, at):
    return next(c.cause for c in audit.claims if (c.item, c.at) == (item, at))


def test_each_row_names_only_the_slips_that_matter_to_it(audit_series):
    audit = audit_series(sir_series(start=(45, 13, 7), repeated=True, mu_of_r=0.21))
    initial, source = "S(0) is 45 instead of 90", "the constant source is added at every order"
    assert cause_at(audit, "S", "1") == initial
    assert set(cause_at(audit, "S", "2").split("; ")) == {initial, source}
    assert cause_at(audit, "R", "1") == "mu is replaced by gamma in the equation of R"
    assert sorted(finding["kind"] for finding in audit.findings) == ["method", "model", "model"]


def test_three_slips_in_the_model_are_combined(audit_series):
    audit = audit_series(sir_series(start=(90, 31, 7), mu_of_r=0.21, infection=-1))
    said = " ".join(finding["sentence"] for finding in audit.findings)
    assert "I(0) is 31 instead of 13" in said
    assert "mu is replaced by gamma in the equation of R" in said
    assert "beta*S*I has the opposite sign in the equation of I" in said
    assert "" not in causes(audit)


def test_a_single_series_shows_the_initial_value_of_another_state(audit_series):
    audit = audit_series(sir_series(start=(73, 13, 7)), states="I")
    assert causes(audit) == {"S(0) is 73 instead of 90"}


def test_slips_with_the_same_effect_are_named_as_a_tie(audit_series):
    audit = audit_series(sir_series(start=(90, 13, 7), infection=0), states="I")
    (finding,) = audit.findings
    assert "beta*S*I is dropped from the equation of I" in finding["sentence"]
    assert "beta is zero" in finding["ties"]
    assert "or, equally, beta is zero" in cause_at(audit, "I", "1")


def test_a_wrong_coefficient_explains_later_ones_but_not_itself(audit_series):
    audit = audit_series(sir_series(wrong=(1, 2, 3.9172648)))
    assert cause_at(audit, "I", "2") == ""
    carried = "the printed coefficient of order 2 of I is carried into later ones"
    assert {cause_at(audit, state, at) for state in "SIR" for at in "34"} == {carried}


def test_a_misprint_is_listed_apart_from_the_slip_in_the_model(audit_series):
    series = sir_series(mu_of_r=0.21)
    series[2][3] *= -1
    audit = audit_series(series)
    assert [finding["kind"] for finding in audit.findings] == ["model", "print"]
    assert cause_at(audit, "R", "3").startswith("the sign is reversed")


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ({"a": 0.23, "b": 0.7}, "a and b are swapped"),
        ({"b": 0.32}, "b is 0.32 instead of 0.23"),
        ({"b0": 17}, "B(0) is 17 instead of 11"),
    ],
)
def test_slips_show_in_a_table_without_its_first_row(audit_table, slip, cause):
    assert causes(audit_table(lambda t: chain(t, **slip), TIMES[1:])) == {cause}


def test_a_slip_is_found_in_a_model_with_a_switch(audit_table):
    def row(t):  # b stops at t = 1, and B(0) is wrong
        (left, b, _), (a, _, c) = chain(min(t, 1), b0=17), chain(t)
        return [a, b + left - a, c]

    paper = CHAIN.replace("printed:", "  switches: [{when: t >= 1, set: {b: 0}}]\nprinted:")
    assert causes(audit_table(row, TIMES[1:], paper=paper)) == {"B(0) is 17 instead of 11"}


def test_a_coarse_step_is_found(audit_table):
    def euler(t):
        a, b, c = 80, 11, 3
        for _ in range(round(t / 0.25)):
            a, b, c = 0.825 * a, 0.175 * a + 0.9425 * b, c + 0.225 * c * (1 - c / 50)
        return a, b, c

    assert causes(audit_table(euler)) == {"Euler is used with a step of 0.25"}
    finer = audit_table(euler, method="{name: euler, step: 0.01}")
    assert causes(finer) == {"Euler is used with a step of 0.25 instead of 0.01"}


def test_interpolation_on_an_even_grid_is_found_with_its_spacing(audit_table):
    audit = audit_table(lambda t: between(t, t // 0.4 * 0.4, t // 0.4 * 0.4 + 0.4))
    assert causes(audit) == {
        "linear interpolation between output points is used, which are 0.4 apart"
    }


def test_interpolation_on_an_uneven_grid_is_found(audit_table):
    audit = audit_table(lambda t: between(t, t - 0.013 * t, t + 0.021 + 0.004 * t * t))
    assert causes(audit) == {"linear interpolation between output points is used"}


def test_columns_under_each_others_names_are_found(audit_table):
    audit = audit_table(chain, edit=lambda text: text.replace("A,B,C", "A,C,B"))
    assert causes(audit) == {
        "the values under C are those of B and the values under B are those of C"
    }


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        ("-39.726824", "the sign is reversed"),
        ("3.9726824", f"the exponent or decimal point is shifted; {CHECK_THE_FILE}"),
        ("39.126824", "one digit is changed"),
        ("39.762824", "two neighbouring digits are transposed"),
        ("39.26824", "one digit is left out"),
        ("9.726824", "the leading digits are cut off"),
        ("39.726894", ""),  # one in ten wrong numbers of this size would look so
        ("39.514073", ""),
    ],
)
def test_a_misprint_counts_only_with_digits_to_confirm_it(audit_table, printed, cause):
    audit = audit_table(chain, edit=lambda text: text.replace("39.726824", printed))  # 80 e^-0.7
    assert causes(audit) == {cause}
    assert [finding["rows"] for finding in audit.findings] == [1]


def test_a_smooth_error_that_no_slip_makes_gets_no_cause(audit_table):
    audit = audit_table(lambda t: [value * (1 + 3e-4 * math.sin(t)) for value in chain(t)])
    assert causes(audit) == {""}
    assert audit.findings[0]["sentence"].endswith("by up to 0.03%, and no cause was found.")


def test_a_long_table_is_explained_to_its_last_row(audit_table):
    audit = audit_table(lambda t: chain(t, b=0.9), [k / 100 for k in range(300)])
    assert cause_at(audit, "B", "2.99") == "b is replaced by r in the equation of B"
    assert len(causes(audit)) == 1


def test_a_search_that_runs_out_of_budget_says_so(audit_table, monkeypatch):
    monkeypatch.setattr(finder, "_WORK_PER_SEARCH", 1e6)
    (finding,) = audit_table(lambda t: chain(t, b=0.9)).findings
    assert finding["sentence"].endswith("no cause was found within the search's work budget.")


@pytest.mark.parametrize("error", [SolveError("it went wrong"), ZeroDivisionError("it went wrong")])
def test_a_search_that_fails_says_so_and_the_verdicts_stand(audit_table, monkeypatch, error):
    def failing(*_, **__):
        raise error

    monkeypatch.setattr(finder, "by_slips", failing)
    with pytest.warns(EpireproWarning, match="search for causes in `table_1` failed"):
        audit = audit_table(lambda t: chain(t, b=0.9))
    (finding,) = audit.findings
    assert finding["sentence"].endswith("and the search for a cause failed.")
    assert "it went wrong" in finding["evidence"]
    assert finding["rows"] == len(TIMES) - 1


def test_a_candidate_that_cannot_be_confirmed_is_a_failure_too(audit_table, monkeypatch):
    def refusing(*_):
        raise InputError("it is too costly")

    monkeypatch.setattr(computation, "solve_by", refusing)
    with pytest.warns(EpireproWarning, match="too costly"):
        (finding,) = audit_table(lambda t: chain(t, b=0.9)).findings
    assert "no cause was found" not in finding["sentence"]


@pytest.mark.filterwarnings("ignore:Only .. of the")
def test_a_slip_is_found_where_the_solution_has_no_taylor_series(write_paper):
    paper = """
        model:
          equations: {x: a*sqrt(y), y: b}
          parameters: {a: 3, b: 1.3}
          initial: {x: 0, y: 0}
        printed: {table_1: {kind: table, file: t.csv}}
    """
    rows = (f"{t},{2 / 3 * 1.3**1.5 * t**1.5:.6f}" for t in range(1, 6))
    (finding,) = audit_paper(
        load_paper(write_paper(paper, t_csv="\n".join(["t,x", *rows])))
    ).findings
    assert "a is replaced by b" in " ".join([finding["sentence"], *finding["ties"]])


def test_errors_in_another_measure_and_averages_with_another_divisor(write_paper):
    rows = [(t, Fraction(f"{chain(t)[0]:.6f}"), Fraction(80 - 56 * t)) for t in TIMES[:3]]
    lines = [f"{t},{float(a):.6f},{float(b):.6f},{float(abs(a - b)):.6f}" for t, a, b in rows]
    average = f"Average,{float(sum(a for _, a, _ in rows) / 2):.6f},,"
    columns = "{T: {state: A, method: {name: taylor, order: 1}}, E: {error: T, against: A}}"
    paper = CHAIN % f"reference, columns: {columns}"
    audit = audit_paper(
        load_paper(write_paper(paper, t_csv="\n".join(["t,A,T,E", *lines, average])))
    )
    assert causes(audit) == {
        f"the errors are absolute errors instead of percentages; {CHECK_THE_FILE}",
        "the sum is divided by 2 instead of 3",
    }


def test_a_lost_borrow_before_the_division_is_a_cause(audit_series):
    series = sir_series()
    series[0][3] -= 0.01 / 3
    assert causes(audit_series(series)) == {"a sum is 0.01 too low before it is divided by 3"}
    series[0][3] -= 0.003 / 3
    assert causes(audit_series(series)) == {""}


def test_a_fine_euler_step_is_a_hint_and_other_errors_get_none(write_paper):
    def by_euler(t, step=1e-4):
        a, b, c = 80, 11, 3
        for _ in range(round(t / step)):
            rates = -0.7 * a, 0.7 * a - 0.23 * b, 0.9 * c * (1 - c / 50)
            a, b, c = (x + step * rate for x, rate in zip((a, b, c), rates, strict=True))
        return a, b, c

    def hint(row):
        lines = (",".join(f"{value:.6f}" for value in (t, *row(t))) for t in TIMES[:4])
        paper = load_paper(write_paper(CHAIN % "reference", t_csv="\n".join(["t,A,B,C", *lines])))
        (numbers,) = computation.computations(paper, judged_claims(solved_columns(paper)))
        return hints.first_order(numbers)

    assert "Euler's method with the step 0.0001" in hint(by_euler)
    assert hint(lambda t: [x + 3e-4 * math.sin(5 * t) for x in chain(t)]) == ""
