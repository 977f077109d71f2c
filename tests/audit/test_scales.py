"""Powers of ten, units of time and padded zeros, planted in numbers from closed forms."""

import math

import pytest

from epirepro.audit.outcome import audit_paper
from epirepro.audit.scales import CHECK_THE_FILE
from epirepro.loading import load_paper

CURVES = """\
model:
  equations: {A: -a*A, C: r*C*(1 - C/K)}
  parameters: {a: 0.013, r: 0.021, K: 5130}
  initial: {A: 8120, C: 317}
printed:
"""
SIR = """\
model:
  equations: {S: L - b*S*I - m*S, I: b*S*I - (g + m)*I}
  parameters: {L: 2.3, b: 0.013, m: 0.037, g: 0.21}
  initial: {S: 90, I: 13}
  infected: [I]
printed:
"""


def curves(t, a=0.013, r=0.021, k=5130):
    return 8120 * math.exp(-a * t), k / (1 + (k / 317 - 1) * math.exp(-r * t))


def euler(steps, h):
    a, c = 8120, 317
    for _ in range(steps):
        a, c = a - h * 0.013 * a, c + h * 0.021 * c * (1 - c / 5130)
    return a, c


@pytest.fixture
def audit(write_paper):
    return lambda text, **files: audit_paper(load_paper(write_paper(text, **files)))


@pytest.fixture
def table(audit):
    def audited(row, method="reference", written="{:.6e}".format):
        lines = (",".join([str(t), *map(written, row(t))]) for t in range(5))
        entry = f"  it: {{kind: table, file: t.csv, method: {method}}}\n"
        return audit(CURVES + entry, t_csv="\n".join(["t,A,C", *lines]))

    return audited


def causes(found):
    return {claim.cause for claim in found.claims if claim.verdict == "differs"}


def assert_doubted(found, words):
    assert causes(found)
    assert all(words in cause and cause.endswith(CHECK_THE_FILE) for cause in causes(found))
    (finding,) = found.findings
    assert finding["sentence"].endswith("Check the paper file against the paper.")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (lambda t: [x / 1000 for x in curves(t)], "values of A and C are divided by 1000"),
        (lambda t: [curves(t)[0], 100 * curves(t)[1]], "values of C are multiplied by 100"),
        (lambda t: [x / 84.37 for x in curves(t)], "in percent of the initial total, 8437"),
        (lambda t: curves(7 * t), "times are multiplied by 7, as between days and weeks"),
        (lambda t: curves(t / 365), "times are divided by 365,"),
        (lambda t: curves(t, a=0.39), "a is 0.39 instead of 0.013 (multiplied by 30, as"),
        (lambda t: curves(t, r=0.003), "r is 0.003 instead of 0.021 (divided by 7, as"),
        (lambda t: curves(t, k=513), "K is 513 instead of 5130 (divided by 10)"),
    ],
)
def test_a_table_on_another_scale(table, row, words):
    assert_doubted(table(row), words)


def test_two_rates_in_another_unit_are_combined(table):
    found = table(lambda t: curves(t, a=0.013 / 7, r=0.21))
    assert {cause.partition(" instead")[0] for cause in causes(found)} == {
        "a is 13/7000",
        "r is 0.21",
    }


@pytest.mark.parametrize(
    ("row", "words"),
    [(lambda t: euler(2 * t, 3.5), "times and the step are"), (lambda t: euler(14 * t, 0.5), "")],
)
def test_a_fixed_step_may_be_in_either_unit(table, row, words):
    assert_doubted(table(row, "{name: euler, step: 0.5}"), f"{words} multiplied by 7")


def test_a_series_in_another_unit_of_time(audit):
    def terms(start, rate):
        return " + ".join(f"{start * rate**k / math.factorial(k):.6e} t^{k}" for k in range(4))

    model = CURVES.replace("*(1 - C/K)", "").replace(", K: 5130", "")
    series = f"{{A: {terms(8120, -0.091)}, C: {terms(317, 0.147)}}}"
    found = audit(f"{model}  it: {{kind: series, method: dtm, series: {series}}}\n")
    assert_doubted(found, "times are multiplied by 7")


def test_a_factor_that_is_near_a_unit_is_not_taken_for_it(table):
    found = table(lambda t: [curves(t)[0], 7.03 * curves(t)[1]])
    assert not any(CHECK_THE_FILE in cause for cause in causes(found))


def r0(b=0.013, m=0.037, g=0.21):
    return b * 2.3 / (m * (g + m))


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (r0() * 100, "R0 is multiplied by 100"),
        (r0(g=0.03), "g is 0.03 instead of 0.21 (divided by 7"),
        (r0(m=0.0037), "m is 0.0037 instead of 0.037 (divided by 10)"),
        (r0(b=0.013 / 365), "(divided by 365, as between days and years)"),
    ],
)
def test_r0_with_a_value_on_another_scale(audit, value, words):
    assert_doubted(audit(f"{SIR}  it: {{kind: r0, value: {value:.5e}}}\n"), words)


def point(g=0.21):
    return (g + 0.037) / 0.013, 2.3 / (g + 0.037) - 0.037 / 0.013


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (point(g=0.03), "g is 0.03 instead of 0.21 (divided by 7"),
        ([x / 1000 for x in point(g=0.21)], "divided by 1000"),
        ([point()[0], point()[1] * 100], "the value of I is multiplied by 100"),
    ],
)
def test_an_equilibrium_with_a_value_on_another_scale(audit, values, words):
    entry = "  it: {{kind: equilibrium, point: {{S: {:.6e}, I: {:.6e}}}}}\n".format(*values)
    assert_doubted(audit(SIR + entry), words)


@pytest.mark.parametrize(("b", "printed"), [("1e-8", "2.000"), ("0.175", "2.50000")])
def test_the_zeros_of_a_round_number_confirm_nothing(audit, b, printed):
    model = SIR.replace("L: 2.3, b: 0.013, m: 0.037, g: 0.21", f"L: 1, b: {b}, m: 0.1, g: 0.4")
    assert causes(audit(f"{model}  it: {{kind: r0, value: {printed}}}\n")) == {""}


def test_too_few_digits_give_a_hint_and_no_cause(audit):
    found = audit(f"{SIR}  it: {{kind: r0, value: 33}}\n")  # R0 is 3.27
    assert causes(found) == {""}
    assert "A factor of 10 fits, perhaps by chance" in found.findings[0]["sentence"]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (lambda x: f"{float(f'{x:.6g}'):.10f}", "only 6 digits are real"),
        (lambda x: f"{math.floor(x * 100) / 100:.8f}", "only 2 decimal places are real"),
    ],
)
def test_zeros_that_pad_fewer_digits_are_the_cause(table, written, cause):
    assert causes(table(curves, written=written)) == {f"{cause}, and zeros fill the rest"}


def test_padded_numbers_that_are_wrong_get_no_such_cause(table):
    found = table(curves, written=lambda x: f"{x + 0.3 * math.sin(x):.2f}0000")
    assert causes(found) == {""}
