"""Printed Hamiltonians, adjoint equations and control laws, against SymPy's own derivation."""

import random

import pytest
import sympy
import yaml
from support import ROOT, formula_claims

from epirepro.errors import InputError
from epirepro.loading import load_paper

S, E, Y, R, u, v, b, k, g, m, d, L, A, B, C = sympy.symbols("S E Y R u v b k g m d L A B C")
STATES = [S, E, Y, R]
NAMINGS = [
    [f"lambda_{state}" for state in STATES],
    [f"λ{number}" for number in range(1, 5)],
    [f"p_{number}" for number in range(1, 5)],
    [f"ψ{state}" for state in STATES],
]
N = sympy.Symbol("N")


def text(expr):
    return str(expr).replace("**", "^")


class Problem:
    """A random SEIR model with two controls, and its conditions."""

    def __init__(self, seed, sign=1, deaths=d, holds_total=False, names=None):
        pick = random.Random(seed).choice
        infection = (1 - u) * b * S * Y / pick([N, N * (1 + k * Y)])
        treated = pick([v * Y, g * v * Y, v * (1 - u) * Y])
        self.rates = [
            L - infection - m * S,
            infection - (k + m) * E,
            k * E - (g + m + deaths) * Y - treated,
            g * Y + treated - m * R,
        ]
        self.cost = A * Y + pick([0, E]) + pick([B / 2, 5 * B]) * u**2 + C * v**2
        self.costates = sympy.symbols(names or NAMINGS[seed % len(NAMINGS)])
        self.H = sign * self.cost + sum(
            p * f for p, f in zip(self.costates, self.rates, strict=True)
        )
        by_total = 0 if holds_total else self.H.diff(N)
        self.adjoint = {str(x): -self.H.diff(x) - by_total for x in STATES}
        self.laws = {str(c): -self.H.diff(c).subs(c, 0) / self.H.diff(c, 2) for c in (u, v)}

    def entries(self):
        laws = {"u": f"min(1, max(0, {text(self.laws['u'])}))", "v": text(self.laws["v"])}
        return {
            "H": {"kind": "hamiltonian", "formula": text(self.H)},
            "adjoint": {
                "kind": "adjoint",
                "equations": {s: text(e) for s, e in self.adjoint.items()},
            },
            "laws": {"kind": "control_law", "equations": laws},
        }

    def load(self, tmp_path, printed, values="0.3", **control):
        used = set().union(*(e.free_symbols for e in (*self.rates, self.cost))) - {*STATES, N}
        model = {
            "equations": {str(x): text(f) for x, f in zip(STATES, self.rates, strict=True)},
            "parameters": dict.fromkeys(sorted(map(str, used)), values) | {"u": 0, "v": 0},
            "definitions": {"N": "S + E + Y + R"},
            "initial": {"S": 9, "E": 1, "Y": 1, "R": 0},
        }
        control = {"variables": {"u": [0, 1], "v": [0, 1]}, "cost": text(self.cost)} | control
        path = tmp_path / "paper.yaml"
        paper = {"model": model, "control": control, "printed": printed}
        path.write_text(yaml.safe_dump(paper, sort_keys=False))
        return load_paper(path)

    def faults(self, tmp_path, printed, **options):
        """The cause of each row that does not match, by its entry and item."""
        paper = self.load(tmp_path, printed, **options)
        rows = [row for key in printed for row in formula_claims(paper, key)]
        assert rows and {row.verdict for row in rows} <= {"match", "differs"}
        return {(row.source, row.item): row.cause for row in rows if row.verdict == "differs"}


@pytest.mark.parametrize("seed", range(4))
def test_correct_conditions_match_in_any_naming_and_sign(tmp_path, seed):
    problem = Problem(seed, sign=(1, -1)[seed // 2])
    assert problem.faults(tmp_path, problem.entries(), values=("0.3", "null")[seed % 2]) == {}


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda e, p: e + A, "the term A is left out"),
        (lambda e, p: e + 2 * A, "the sign of the term A is reversed"),
        (lambda e, p: e.subs(p[3], p[1]), "lambda_E is written for lambda_R"),
        (lambda e, p: e.subs(v, 0), "left out"),  # though the model's own value of v is 0
    ],
)
def test_a_planted_slip_is_found_and_its_correction_matches(tmp_path, slip, cause):
    problem = Problem(0)
    problem.adjoint["Y"] = slip(problem.adjoint["Y"], problem.costates)
    printed = {key: problem.entries()[key] for key in ("adjoint", "laws")}
    rows = formula_claims(problem.load(tmp_path, printed), "adjoint")
    (row,) = [row for row in rows if row.verdict != "match"]
    assert (row.item, row.verdict) == ("Y", "differs") and cause in row.cause
    printed["adjoint"]["equations"]["Y"] = row.computed
    assert problem.faults(tmp_path, printed) == {}


def test_one_sign_holds_for_the_whole_paper(tmp_path):
    problem, other = Problem(1), Problem(1, sign=-1)
    printed = problem.entries() | {"laws": other.entries()["laws"]}
    assert set(problem.faults(tmp_path, printed)) == {("laws", "u"), ("laws", "v")}


@pytest.mark.parametrize("deaths", [0, d])
def test_a_total_may_be_held_constant_only_if_no_control_can_change_it(tmp_path, deaths):
    problem = Problem(0, deaths=deaths, holds_total=True)
    faults = problem.faults(tmp_path, problem.entries())
    cause = "N is treated as a constant in differentiating"
    assert faults == ({("adjoint", str(x)): cause for x in STATES} if deaths else {})


def test_a_costate_that_stays_zero_may_be_left_out(tmp_path):
    problem = Problem(0, deaths=0, holds_total=True)
    zero = {problem.costates[3]: 0}
    problem.H = problem.H.subs(zero)
    problem.adjoint = {s: e.subs(zero) for s, e in problem.adjoint.items() if s != "R"}
    problem.laws = {c: e.subs(zero) for c, e in problem.laws.items()}
    assert problem.faults(tmp_path, problem.entries()) == {}


def test_the_left_side_may_be_negated_unless_the_file_says_otherwise(tmp_path):
    problem = Problem(0)
    problem.adjoint = {state: -rate for state, rate in problem.adjoint.items()}
    entry = problem.entries()["adjoint"]
    assert problem.faults(tmp_path, {"a": entry}) == {}
    assert problem.faults(tmp_path, {"a": entry | {"negated": True}}) == {}
    faults = problem.faults(tmp_path, {"a": entry | {"negated": False}})
    assert [*faults.values()] == ["the sign of the left-hand side is reversed"] * 4


def test_numbered_costates_may_follow_the_order_of_the_printed_equations(tmp_path):
    problem = Problem(0, names=["λ2", "λ1", "λ3", "λ4"])
    problem.adjoint = {state: problem.adjoint[state] for state in "ESYR"}
    assert problem.faults(tmp_path, problem.entries()) == {}


def test_the_file_may_name_the_costates(tmp_path):
    names = {"S": "a", "E": "w", "Y": "y", "R": "z"}
    problem = Problem(0, names=[*names.values()])
    assert problem.faults(tmp_path, problem.entries(), costates=names) == {}
    with pytest.raises(InputError, match="`w` is not defined"):
        problem.faults(tmp_path, problem.entries())


def small(tmp_path, cost, entry):
    path = tmp_path / "paper.yaml"
    path.write_text(
        "model: {equations: {x: -a x - u x}, parameters: {a: 0.2, u: 0, c: 3, r: 0.05, top: 0.9}}\n"
        f"control: {{variables: {{u: [0, top]}}, cost: {cost}}}\nprinted: {{eq: {entry}}}\n"
    )
    return formula_claims(load_paper(path), "eq")[0]


def law(formula):
    return f'{{kind: control_law, equations: {{u: "{formula}"}}}}'


@pytest.mark.filterwarnings("ignore:.*is unused")
@pytest.mark.parametrize(
    ("cost", "entry", "verdict", "cause"),
    [
        ("x + c u^2", law("max(min(λ1 x^*/(2 c), 0.9), 0)"), "match", ""),
        ("x + c u^2", law("λ x/(2 c)"), "match", ""),
        ("x + c u^2", law("piecewise(0, λ1 x < 0, top, λ1 x > 2 c top, λ1 x/(2 c))"), "match", ""),
        ("x + c u^2", law("min(1, max(0, λ1 x/(2 c)))"), "differs", "the upper bound is 1"),
        ("x + c u^2", law("λ1 x/c"), "differs", "2"),
        ("x + c u^3", law("sqrt(λ1 x/(3 c))"), "match", ""),
        ("x + c u^3", law("sqrt(λ1 x/(3 a))"), "differs", "a is written for c"),
        ("x + c u", law("piecewise(top, c < λ1 x, 0)"), "uncheckable", "linear in u"),
        ("x + c u", "{kind: control_law, switching: {u: λ1 x - c}}", "match", ""),
        ("x + c u", "{kind: control_law, switching: {u: c - λ1}}", "differs", "x is left out"),
        (
            "exp(-r t) (x + u^2)",
            "{kind: adjoint, equations: {λ1: (r + a + u) λ1 - 1}}",
            "match",
            "",
        ),
        ("exp(-r t) (x + u^2)", "{kind: adjoint, equations: {x: (a + u) λ1 - 1}}", "differs", ""),
    ],
)
def test_the_forms_in_which_laws_and_adjoints_are_printed(tmp_path, cost, entry, verdict, cause):
    row = small(tmp_path, cost, entry)
    assert row.verdict == verdict and cause in row.cause


def test_the_term_that_bonyah_2017_leaves_out_is_found():
    paper = load_paper(ROOT / "examples" / "bonyah2017.yaml")
    rows = [(row.verdict, row.cause) for row in formula_claims(paper, "eq_23_to_25")]
    assert rows == [("differs", "the term ρ*IH is left out"), ("match", ""), ("match", "")]


def test_each_entry_may_spell_the_costates_in_its_own_way(tmp_path):
    problems = [Problem(0, names=names) for names in NAMINGS]
    keys = "H", "adjoint", "laws"
    printed = {key: problem.entries()[key] for key, problem in zip(keys, problems, strict=False)}
    assert problems[0].faults(tmp_path, printed) == {}
