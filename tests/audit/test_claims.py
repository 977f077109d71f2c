"""On x' = -x with x(0) = 1, whose solution is exp(-t)."""

import math

import pytest

from epirepro.audit.outcome import judged_claims, solved_columns
from epirepro.loading import load_paper
from epirepro.render.tables import as_csv, as_latex, as_markdown, rebuilt_table

DECAY = """
model:
  equations: {x: -k*x}
  parameters: {k: 1}
  initial: {x: 1}
horizon: 1
"""
ERROR_TABLE = """
printed:
  table_1:
    kind: table
    file: table.csv
    measure: absolute
    columns:
      exact: {state: x}
      euler: {state: x, method: {name: euler, step: 0.5}}
      error: {error: euler, against: exact}
"""


@pytest.fixture
def columns(write_paper):
    return lambda text, **beside: solved_columns(load_paper(write_paper(DECAY + text, **beside)))


@pytest.fixture
def claims(columns):
    def by_place(text, **beside):
        return {(c.item, c.at): c for c in judged_claims(columns(text, **beside))}

    return by_place


def test_each_cell_is_judged_against_what_it_claims_to_be(claims):
    table = "t,exact,euler,error\n0.5,0.6065,0.5000,0.1065\n1,0.3779,0.2500,0.1279\nMean,,,0.1500\n"
    found = claims(ERROR_TABLE, table_csv=table)
    assert {place for place, claim in found.items() if claim.verdict != "match"} == {
        ("exact", "1"),
        ("error", "average"),
    }
    assert float(found["euler", "1"].true_error) == pytest.approx(0.25 - math.exp(-1), rel=1e-5)
    assert float(found["error", "1"].true_error) == pytest.approx(math.exp(-1) - 0.25, rel=1e-5)
    assert float(found["error", "average"].computed) == (0.1065 + 0.1279) / 2
    assert found["exact", "0.5"].basis == "proved"


def test_an_error_from_unrounded_values_does_not_differ(claims):
    found = claims(ERROR_TABLE, table_csv="t,exact,euler,error\n1,0.37,0.25,0.117879\n")
    assert found["error", "1"].verdict == "close"


def test_a_table_is_rebuilt_in_its_own_layout(columns):
    table = "t,exact,euler,error\n0.50,0.7,0.7,7.0e-1\n1.0,0.700,,0.70\nAverage,,,0.7000\n"
    rebuilt = rebuilt_table(columns(ERROR_TABLE, table_csv=table), "table_1")
    rows = "t,exact,euler,error\n0.50,0.6,0.5,1.1e-1\n1.0,0.368,0.2,0.12\nAverage,,,0.1122\n"
    assert as_csv(rebuilt) == rows
    assert "| 1.0 | 0.368 | 0.2 | 0.12 |" in as_markdown(rebuilt)
    assert r"1.0 & 0.368 & 0.2 & 0.12 \\" in as_latex(rebuilt)


def test_a_heading_stays_text_in_every_layout(columns):
    heading = r"=A1|\input{x}<b>%"
    entry = (
        f"printed: {{a: {{kind: table, file: table.csv, columns: {{'{heading}': {{state: x}}}}}}}}"
    )
    rebuilt = rebuilt_table(columns(entry, table_csv=f"t,{heading}\n0,1\n"), "a")
    assert as_csv(rebuilt).startswith("t,'=A1")
    assert r"=A1\|\\input{x}\<b\>%" in as_markdown(rebuilt)
    assert r"\textbackslash{}input\{x\}\textless{}b\textgreater{}\%" in as_latex(rebuilt)


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("series: {x: 1 - t + 0.500t^2 + 0.1667t^3}", ["match", "match", "match", "differs"]),
        ("method: {name: dtm, order: 1}, series: {x: 1 + 0.5000t^2}", ["match", "differs"]),
        ("method: nhpm, series: {x: 1.00e^(-2.00t)}", ["match", "differs"]),
        ("method: {name: pade, order: 1}, series: {x: (2 - t)/(2 + t)}", ["match"] * 4),
        ("uncheckable: no method is named, series: {x: 1 - t}", ["uncheckable"] * 2),
    ],
)
def test_series(claims, entry, expected):
    found = claims(f"printed: {{eq: {{kind: series, {entry}}}}}")
    assert [claim.verdict for claim in found.values()] == expected


def test_a_derivative_is_the_coefficient_times_a_factorial(claims):
    found = claims("printed: {eq: {kind: derivatives, order: 3, set: {k: 2}, values: {x: -8.000}}}")
    assert found["x", "3"].verdict == "match"


@pytest.mark.parametrize(
    ("quantity", "expected"),
    [
        ("of: x", math.exp(-1)),
        ("of: k*x, set: {k: 2*k}, take: max", 2),
        ("of: x, take: min, until: 2", math.exp(-2)),
        ("of: t*x, take: max, until: 300", math.exp(-1)),
        ("of: x, take: mean", 1 - math.exp(-1)),
        ("of: x, take: min_slope", -1),
        ("error: {name: taylor, order: 2}", 100 * (0.5 * math.e - 1)),
    ],
)
def test_a_statement_is_computed_from_results(claims, quantity, expected):
    found = claims(
        f"""
printed: {{a: {{kind: table, file: table.csv}}}}
statements:
  near: {{text: x, quantities: {{q: {{{quantity}}}}}, holds: abs(q - ({expected})) < 1e-4}}
  far: {{text: x, quantities: {{q: {{{quantity}}}}}, holds: abs(q - ({expected})) > 1e-4}}
""",
        table_csv="t,x\n0,1.0\n0.1,0.3\n1,0.2\n",
    )
    assert (found["near", ""].verdict, found["far", ""].verdict) == ("match", "differs")


def test_a_statement_may_be_about_the_printed_rows(claims):
    found = claims(
        """
printed: {a: {kind: table, file: table.csv}}
statements:
  near: {text: x, quantities: {q: {printed: a, take: mean}}, holds: abs(q - 0.5) < 1e-9}
  far: {text: x, quantities: {q: {printed: a, take: mean}}, holds: q > 2}
""",
        table_csv="t,x\n0,1.0\n0.1,0.3\n1,0.2\n",
    )
    assert (found["near", ""].verdict, found["far", ""].verdict) == ("match", "differs")


def test_a_statement_whose_quantity_has_no_value_is_uncheckable(claims):
    found = claims("statements: {s: {text: x, quantities: {q: {of: log(-x)}}, holds: q > 0}}")
    assert found["s", ""].verdict == "uncheckable"


def test_each_error_column_may_have_its_own_measure(claims):
    extra = "      share: {error: euler, against: exact, measure: percent}\n"
    table = "t,exact,euler,error,share\n1,0.3679,0.2500,0.1179,32.05\n"
    found = claims(ERROR_TABLE + extra, table_csv=table)
    assert [claim.verdict for claim in found.values()] == ["match"] * 4


def test_a_forcing_that_is_switched_off_leaves_an_r0(write_paper):
    path = write_paper("""
        model:
          equations: {S: -b*S*I, I: b*S*I - g*I, R: g*I}
          definitions: {b: b0*(1 + a*cos(t))}
          parameters: {b0: 0.5, g: 0.2, a: 0.1}
          initial: {S: 0.9, I: 0.1, R: 0}
          infected: [I]
        printed:
          r0: {kind: r0, value: 2.500, set: {a: 0}}
          eq: {kind: equations, equations: {S: -b0*(1 + a*cos(t))*S*I}, set: {a: 0}}
        """)
    claims = judged_claims(solved_columns(load_paper(path)))
    assert [claim.verdict for claim in claims] == ["match", "match"]
