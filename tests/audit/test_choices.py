"""Open choices and evaluated series, on numbers from closed forms."""

import math

import pytest

from epirepro.audit.claim import standards
from epirepro.audit.outcome import audit_paper
from epirepro.errors import InputError
from epirepro.loading import load_paper
from epirepro.paper.schema.models import MethodSection

DECAYS = """
model:
  equations: {A: -a*A, B: -b*B}
  parameters: {a: 0.7, b: 0.23}
  initial: {A: 80, B: 11}
printed:
"""
TIMES = [0.5, 1, 1.5, 2]


def euler(start, rate, step):
    return [start * (1 - rate * step) ** round(t / step) for t in TIMES]


def taylor(start, rate, order, times=TIMES):
    terms = range(order + 1)
    return [sum(start * (-rate * t) ** k / math.factorial(k) for k in terms) for t in times]


@pytest.fixture
def load(write_paper):
    def load(keys, places=6, times=TIMES, more="", model=DECAYS, **columns):
        rows = zip(times, *columns.values(), strict=True)
        lines = [f"{t}," + ",".join(f"{x:.{places}f}" for x in row) for t, *row in rows]
        text = f"{model}  table_1: {{kind: table, file: t.csv, {keys}}}\n{more}"
        return load_paper(write_paper(text, t_csv="\n".join(["t," + ",".join(columns), *lines])))

    return load


def cells(paper):
    return [claim for claim in audit_paper(paper).claims if claim.source == "table_1"]


def verdicts(rows):
    return [row.verdict for row in rows]


STEPS = "method: {name: euler, step: [0.1, 0.25, 0.5]}"


def test_each_column_gets_the_step_that_gives_it(load):
    rows = cells(load(STEPS, A=euler(80, 0.7, 0.25), B=euler(11, 0.23, 0.5)))
    assert set(verdicts(rows)) == {"match"}
    assert standards(rows) == ["Euler, h = 0.25 for A", "Euler, h = 0.5 for B"]
    assert all("single out" in row.detail for row in rows)


def test_no_choice_is_made_cell_by_cell(load):
    mixed = euler(80, 0.7, 0.25)[:3] + euler(80, 0.7, 0.5)[3:]
    assert verdicts(cells(load(STEPS, A=mixed))) == ["match"] * 3 + ["differs"]


def test_a_pick_without_support_neither_convicts_nor_acquits(load):
    mixed = euler(80, 0.7, 0.25)[:2] + euler(80, 0.7, 0.5)[2:3] + [5]
    rows = cells(load("method: {name: euler, step: [0.25, 0.5]}", places=1, A=mixed))
    assert verdicts(rows) == ["uncheckable"] * 3 + ["differs"]
    assert "do not rule out" in rows[0].detail


def test_a_slip_is_found_under_a_choice_that_does_not_fit_best(load):
    # With a = 0.23, the finer step comes nearer, though the coarser one was used.
    audit = audit_paper(load(STEPS, A=euler(80, 0.23, 0.5)))
    (finding,) = audit.findings
    assert "0.5" not in finding["sentence"]
    assert {claim.against for claim in audit.claims} == {"Euler, h = 0.1"}
    assert all(claim.cause.endswith("; the choice is Euler, h = 0.5") for claim in audit.claims)


def test_the_first_choice_stands_for_the_method_and_shows_in_its_label(load):
    more = "methods: {own: {name: msdtm, order: [3, 2], step: 0.5, label: Ours}}"
    paper, section = load("method: own", more=more, A=TIMES), MethodSection(name="own")
    assert [method.order for method in paper.method_choices(section)] == [3, 2]
    assert paper.method(section).order == 3
    assert paper.method_label(section) == "Ours, order 3"


SERIES = "  eq_1: {kind: series, series: {A: %s}}\n"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("method: {name: msdtm, order: [1, 2, 3, 4, 5], step: [1, 2, 3, 4, 5]}", "limit of 24"),
        ("method: {name: euler, step: []}", "list is empty"),
        ("method: {name: tam, order: [2, x]}", "a whole number"),
        ("series: eq_2", "no printed series `eq_2`"),
        ("series: eq_1, method: dtm", "Keep one"),
        ("series: eq_1", "has no series of B"),
    ],
)
def test_bad_input(load, keys, message):
    with pytest.raises(InputError, match=message):
        load(keys, more=SERIES % "80 - 56t", A=TIMES, B=TIMES)


def test_a_table_is_held_to_a_wrong_series_with_the_true_error_beside(load):
    values = [80 - 56 * t + 91.6 * t**2 for t in TIMES]
    more = SERIES % "80 - 56t + 91.6000t^2"
    rows = cells(load("series: eq_1", more=more, A=[*values[:3], values[3] + 0.01]))
    assert verdicts(rows) == ["match"] * 3 + ["differs"]
    assert float(rows[1].true_error) == pytest.approx(115.6 - 80 * math.exp(-0.7), abs=1e-4)


@pytest.mark.parametrize(
    ("end", "order", "shift", "verdict"),
    [
        ("", 3, 0, "match"),  # 4.57333 was used, and 4.57 is printed
        ("", 5, 0, "differs"),
        (" + ...", 5, 0, "match"),
        (" + ...", 3, 0.3, "uncheckable"),
        (" + ...", 3, 2, "differs"),
    ],
)
def test_rounded_coefficients_and_an_ellipsis(load, end, order, shift, verdict):
    more = SERIES % f"80 - 56.00t + 19.60t^2 - 4.57t^3{end}"
    value = taylor(80, 0.7, order, [1])[0] + shift
    assert verdicts(cells(load("series: eq_1", times=[1], more=more, A=[value]))) == [verdict]


def test_an_evaluated_quotient_needs_no_values_and_may_have_a_pole(load):
    model = "model:\n  equations: {A: -a*A}\n  parameters: [a]\nprinted:\n"
    more = SERIES % "(3)/(1 - 0.500t)"
    rows = cells(load("series: eq_1", model=model, more=more, A=[4, 6, 13, 1]))
    assert verdicts(rows) == ["match", "match", "differs", "uncheckable"]
