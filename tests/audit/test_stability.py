"""Entries that SymPy and NumPy derive must never differ, and with a slip planted they must."""

import random
import re
from functools import cache

import numpy as np
import pytest
import sympy as sp
import sympy.core.random
import yaml
from support import ROOT, formula_claims

from epirepro.errors import InputError
from epirepro.loading import load_paper

S, E, I, R, x = sp.symbols("S E I R x")  # noqa: E741
L, b, s, g, m, d, w, c = PARAMETERS = sp.symbols("L b s g m d w c", positive=True)
NAMED = {str(name): name for name in (*PARAMETERS, S, E, I, R, *sp.symbols("w2 v2 w3 v3"))}
VALUES = {"L": 2, "b": 0.03, "s": 0.25, "g": 0.2, "m": 0.02, "d": 0.05, "w": 0.04, "c": 0.6}
RATES = {
    "seir": {S: L - b*S*I - m*S, E: b*S*I - (s + m)*E, I: s*E - (g + m)*I, R: g*I - m*R},
    "sirs": {S: L - b*S*I - m*S + w*R, I: b*S*I - (g + m + d)*I, R: g*I - (m + w)*R},
    # Treatment that saturates, which makes the bifurcation backward if c is large.
    "treated": {S: L - b*S*I - m*S, I: b*S*I - (g + m)*I - d*I/(1 + c*I)},
}  # fmt: skip
SEIR_R0 = b * L * s / (m * (s + m) * (g + m))
SEIR_ENDEMIC = {S: L / m / SEIR_R0, I: m * (SEIR_R0 - 1) / b}


def model(name, values=VALUES):
    rates = RATES[name]
    used = {str(p) for rate in rates.values() for p in rate.free_symbols}
    known = {key: value for key, value in values.items() if key in used}
    return {
        "equations": {str(state): str(rate) for state, rate in rates.items()},
        "parameters": known or sorted(used & set(VALUES)),
        "infected": [str(state) for state in (E, I) if state in rates],
    } | ({"initial": dict.fromkeys(map(str, rates), 10)} if known else {})


def jacobian(name):
    return sp.Matrix(list(RATES[name].values())).jacobian(list(RATES[name]))


def free(name):
    return dict.fromkeys(RATES[name], 0) | {S: L / m}


def valued(expr, values=VALUES):
    return expr.subs({p: sp.Rational(str(values[str(p)])) for p in PARAMETERS})


@cache
def sirs_endemic():
    rates, level = RATES["sirs"], {S: (g + m + d) / b}
    (rest,) = sp.linsolve([rates[S].subs(level), rates[R]], [I, R])
    return level | dict(zip((I, R), rest, strict=True))


def spectrum(name, point, values=VALUES):
    return np.linalg.eigvals(np.array(valued(jacobian(name).subs(point), values), dtype=float))


def digits(value, count=4):
    value = complex(value)
    return f"{value.real:.{count}g}" + f"{value.imag:+.{count}g}i" * bool(value.imag)


@pytest.fixture
def audit(write_paper):
    sympy.core.random.seed(0)  # its factoring is randomised, and some draws take minutes

    def rows(paper, others=None, **entry):
        printed = {"it": {k: str(v) if isinstance(v, sp.Expr) else v for k, v in entry.items()}}
        parts = model(paper) if isinstance(paper, str) else paper
        text = yaml.safe_dump(
            {"model": parts, "printed": printed | (others or {})}, sort_keys=False
        )
        found = formula_claims(load_paper(write_paper(text)), "it")
        # The report reads both as decimals.
        for row in (row for row in found if row.row_kind.is_number):
            assert np.isfinite([float(row.printed), float(row.computed or 0)]).all()
        return found

    return rows


def verdicts(rows):
    return [row.verdict for row in rows]


def wrong(rows):
    assert set(verdicts(rows)) <= {"match", "differs"}
    return {row.item: row for row in rows if row.verdict == "differs"}


def is_same(text, expr):
    return sp.cancel(sp.sympify(text, NAMED) - expr) == 0


def seeded_values(seed):
    generator = random.Random(seed)
    return {name: float(f"{v * generator.uniform(0.6, 1.6):.2g}") for name, v in VALUES.items()}


# Matrices


SIMPLIFIED = [["-L/S*", "-(g + m + d)", "w"], ["b I*", 0, 0], [0, "g", "-g I*/R*"]]


def test_a_jacobian_may_use_the_endemic_relations(audit):
    rows = [["-(L + w R*)/S*", *SIMPLIFIED[0][1:]], *SIMPLIFIED[1:]]
    assert not wrong(audit("sirs", kind="matrix", of="jacobian", at="endemic", rows=rows))
    found = audit("sirs", kind="matrix", of="jacobian", at="endemic", rows=SIMPLIFIED)
    assert [(row.item, row.at) for row in found if row.verdict != "match"] == [("S", "S")]
    assert is_same(wrong(found)["S"].computed, -b * I - m)
    plain = [[str(cell).replace("*", "") for cell in row] for row in rows]
    anywhere = audit("sirs", kind="matrix", of="jacobian", at={k: k for k in "SIR"}, rows=plain)
    assert "at: endemic" in wrong(anywhere)["I"].cause


def test_a_matrix_at_a_printed_equilibrium(audit):
    point = {str(state): str(expr) for state, expr in sirs_endemic().items()}
    rows = [list(map(str, row)) for row in jacobian("sirs").subs(sirs_endemic()).tolist()]
    for printed in (point, point | {"R": "I"}):  # a fault of the point is not the matrix's
        others = {"e1": {"kind": "equilibrium", "point": printed}}
        assert not wrong(audit("sirs", others, kind="matrix", of="jacobian", at="e1", rows=rows))


# Eigenvalues


@pytest.mark.parametrize("seed", range(2))
def test_eigenvalues_as_numbers(audit, seed):
    values = seeded_values(seed)
    for name, at, point in (
        ("seir", "disease_free", free("seir")),
        ("sirs", "endemic", sirs_endemic()),
    ):
        true, paper = list(spectrum(name, point, values)), model(name, values)
        random.Random(seed).shuffle(true)
        printed = [digits(value, 3 + 5 * seed) for value in true]
        assert not wrong(audit(paper, kind="eigenvalues", at=at, values=printed))
        planted = [digits(true[0] * 1.3), *printed[1:]]
        assert list(wrong(audit(paper, kind="eigenvalues", at=at, values=planted))) == [
            "eigenvalue 1"
        ]


def test_a_complex_pair_and_a_sign(audit):
    root = max(spectrum("sirs", sirs_endemic()), key=lambda value: value.imag)
    for text in (f"{root.real:.4f} ± {root.imag:.4f}i", f"−{-root.real:.4f} +/- i {root.imag:.4f}"):
        assert (
            verdicts(audit("sirs", kind="eigenvalues", at="endemic", values=[text]))
            == ["match"] * 2
        )
    (row,) = audit("sirs", kind="eigenvalues", at="endemic", values=[digits(-root)])
    assert (row.verdict, row.cause) == ("differs", "the sign is reversed")
    assert "unstable" in row.detail
    assert wrong(audit("sirs", kind="eigenvalues", values=["-0.02 + 0.1i"]))


@pytest.mark.parametrize("values", [VALUES, {}], ids=["with values", "without"])
def test_eigenvalues_as_formulas(audit, values):
    block = jacobian("seir").subs(free("seir"))[1:3, 1:3]
    root = sp.sqrt(block.trace() ** 2 - 4 * block.det())
    true = [-m, (block.trace() + root) / 2, -m, (block.trace() - root) / 2]
    found = audit(model("seir", values), kind="eigenvalues", values=[*map(str, true)])
    assert verdicts(found) == ["match"] * 4
    found = audit(model("seir", values), kind="eigenvalues", values=["m", "-m", "-(g + m)"])
    assert [(row.verdict, row.cause[:30]) for row in found] == [
        ("differs", "the sign is reversed"),
        ("match", ""),
        ("differs", "it is an entry on the Jacobian"),
    ]


def test_an_eigenvalue_counts_as_often_as_it_occurs(audit):
    for values in (["-m"] * 3, ["-m", -0.02, "-0.020"]):
        found = audit("seir", kind="eigenvalues", values=values)
        assert sorted(verdicts(found)) == ["differs", "match", "match"]
        assert "more often" in next(iter(wrong(found).values())).cause


def test_a_complex_formula_in_r0(audit):
    paper = model("sirs", VALUES | {"w": 0, "d": 0})
    pair = "-m R0/2 ± i sqrt(4 m (g + m) (R0 - 1) - m^2 R0^2)/2"
    assert (
        verdicts(audit(paper, kind="eigenvalues", at="endemic", values=[pair, "-m"]))
        == ["match"] * 3
    )


CLOSED = {
    "equations": {"S": "m N - b S I/N - m S", "I": "b S I/N - (g + m) I", "R": "g I - m R"},
    "definitions": {"N": "S + I + R"},
    "parameters": {"b": 0.5, "g": 0.1, "m": 0.02},
    "initial": {"S": 990, "I": 10, "R": 0},
    "infected": ["I"],
}


def test_a_conserved_total_gives_a_zero_unless_it_is_held_constant(audit):
    for values in ([0, "-m", "b - g - m"], ["-m", "-m", "b - g - m"], ["1.3e-18", 0.38]):
        assert not wrong(audit(CLOSED, kind="eigenvalues", values=values))
    assert wrong(audit(CLOSED, kind="eigenvalues", values=[0, 0]))
    reduced = {"variable": "x", "formula": "x^2 + m R0 x + m (g + m) (R0 - 1)", "at": "endemic"}
    assert not wrong(audit(CLOSED, kind="polynomial", of="characteristic", **reduced))


def test_at_the_threshold_an_eigenvalue_is_exactly_zero(audit):
    assert not wrong(audit(CLOSED, kind="eigenvalues", values=[0, 0], set={"b": "0.12"}))


BISTABLE = VALUES | {"b": 0.005, "d": 0.4, "c": 2}


def test_any_of_several_endemic_points_will_do(audit):
    rates = [valued(rate, BISTABLE) for rate in RATES["treated"].values()]
    points = [p for p in sp.solve(rates, [S, I], dict=True) if p[I] > 0]
    spectra = [list(map(digits, spectrum("treated", point, BISTABLE))) for point in points]
    assert len(spectra) == 2
    for values, count in ((spectra[0], 0), (spectra[1], 0), ([spectra[0][0], spectra[1][0]], 1)):
        found = audit(model("treated", BISTABLE), kind="eigenvalues", at="endemic", values=values)
        assert len(wrong(found)) == count


def test_rounded_inputs_excuse_only_a_small_gap(audit):
    paper = model("sirs", VALUES | {"b": 0.0333})
    true = max(spectrum("sirs", free("sirs"), VALUES | {"b": 1 / 30}).real)
    found = audit(paper, kind="eigenvalues", values=[digits(true, 7)])
    assert verdicts(found) == ["close"]
    assert wrong(audit(paper, kind="eigenvalues", values=[digits(1.02 * true, 7)]))


# Polynomials


def polynomial(parts, variable="x"):
    return " + ".join(
        f"({part})*{variable}^{k}" if k else f"({part})" for k, part in enumerate(parts)
    )


def planted(parts):
    """Each coefficient in turn with a slip, and the name of its term."""
    for power, name in enumerate(["the constant term", "the {0} term", "the {0}^2 term"]):
        yield name, [part * (1 + m) if k == power else part for k, part in enumerate(parts)]


@pytest.mark.parametrize(("name", "at"), [("seir", "disease_free"), ("sirs", "endemic")])
def test_a_characteristic_polynomial(audit, name, at):
    matrix = jacobian(name).subs(free(name) if at == "disease_free" else {})
    whole = matrix.charpoly(x).as_expr()
    factor = (matrix[1:3, 1:3] if name == "seir" else matrix).charpoly(x).as_expr()
    obvious = (x + m) ** 2 if name == "seir" else 1
    entry = {"kind": "polynomial", "of": "characteristic", "variable": "x", "at": at}
    for formula in (sp.expand(whole), obvious * factor, sp.expand(-b * factor)):
        assert not wrong(audit(name, formula=formula, **entry))
    parts = sp.Poly(factor, x).all_coeffs()[::-1]
    for power, (term, slipped) in enumerate(planted(parts)):
        found = wrong(audit(name, formula=polynomial(slipped), **entry))
        assert list(found) == [term.format("x")]
        assert is_same(found[term.format("x")].computed, parts[power])


def test_polynomials_with_rounded_coefficients(audit):
    cubic = np.poly(spectrum("sirs", sirs_endemic())).real[::-1]
    subcritical = BISTABLE | {"b": 0.004}  # its roots are complex
    quadratic = [valued(part, subcritical) for part in treated_parts()]
    for paper, entry, parts in (
        (model("sirs"), {"of": "characteristic", "variable": "x", "at": "endemic"}, cubic),
        (model("treated", subcritical), {"of": "endemic", "variable": "I"}, quadratic),
    ):
        for scale, slip, terms in ((1, 1, []), (37.1, 1, []), (37.1, -1, ["the constant term"])):
            texts = [digits(scale * part * (1 if k else slip)) for k, part in enumerate(parts)]
            found = audit(
                paper, kind="polynomial", formula=polynomial(texts, entry["variable"]), **entry
            )
            assert [row.item for row in found if row.verdict not in ("match", "close")] == terms


def treated_parts():
    top = sp.numer(sp.together((RATES["treated"][I] / I).subs(S, L / (b * I + m))))
    return sp.Poly(sp.cancel(top / I) if top.subs(I, 0) == 0 else top, I).all_coeffs()[::-1]


@pytest.mark.parametrize("values", [VALUES, {}], ids=["with values", "without"])
def test_an_endemic_polynomial(audit, values):
    paper, parts = model("treated", values), treated_parts()
    entry = {"kind": "polynomial", "of": "endemic", "variable": "I"}
    for formula in (polynomial(parts, "I"), f"I*({polynomial(parts, 'I')})*(I + g)/m"):
        assert not wrong(audit(paper, formula=formula, **entry))
    for term, slipped in list(planted(parts))[: 3 if values else 1]:
        assert list(wrong(audit(paper, formula=polynomial(slipped, "I"), **entry))) == [
            term.format("I")
        ]


def test_an_endemic_polynomial_in_the_force_of_infection(audit):
    paper = model("treated") | {"definitions": {"lam": "b*I"}}
    parts = [part / b**k for k, part in enumerate(treated_parts())]
    entry = {"kind": "polynomial", "of": "endemic", "variable": "lam*"}
    assert not wrong(audit(paper, formula=polynomial(parts, "lam"), **entry))
    (row,) = audit(paper, formula=polynomial(parts[:2], "lam"), **entry)
    assert (row.verdict, "degree 2" in row.detail) == ("differs", True)


# Thresholds


@pytest.mark.parametrize("parameter", [b, g, s])
def test_a_threshold(audit, parameter):
    (true,) = sp.solve(SEIR_R0 - 1, parameter)
    entry = {"kind": "threshold", "parameter": str(parameter)}
    assert (
        verdicts(audit("seir", formula=true, value=digits(valued(true)), **entry)) == ["match"] * 2
    )
    found = audit("seir", formula=1 / true, value=digits(1.2 * valued(true)), **entry)
    assert verdicts(found) == ["differs"] * 2
    assert found[0].cause == "it is upside down" and is_same(found[0].computed, true)
    assert "not 1" in found[1].detail


def test_a_critical_coverage_in_terms_of_r0(audit):
    paper = model("seir")
    paper["equations"]["S"] = "(1 - p)*L - b*S*I - m*S"
    for coverage in (0, 0.3):
        paper["parameters"]["p"] = coverage
        for formula, verdict in (("1 - 1/R0", "match"), ("1/R0", "differs")):
            assert verdicts(audit(paper, kind="threshold", parameter="p", formula=formula)) == [
                verdict
            ]


# Bifurcations


@cache
def castillo_chavez_song(name):
    """a and b, for the right and the left vector with their components of I at w and v."""
    states, rates = list(RATES[name]), list(RATES[name].values())
    matrix = jacobian(name).subs(free(name))
    critical = {b: sp.solve(matrix.det(), b)[0]}
    right, left = (each.subs(critical).nullspace()[0] for each in (matrix, matrix.T))
    index = states.index(I)
    right *= sp.Symbol(f"w{index + 1}") / right[index]
    left *= sp.Symbol(f"v{index + 1}") / left[index]
    a = sum(
        v * (right.T * sp.hessian(f, states) * right)[0] for v, f in zip(left, rates, strict=True)
    )
    slope = (left.T * matrix.diff(b) * right)[0]
    return sp.cancel(a.subs(free(name)).subs(critical)), sp.cancel(slope), left.dot(right)


@pytest.mark.parametrize("name", ["seir", "treated"])
def test_the_coefficients_of_a_bifurcation(audit, name):
    a, slope, inner = castillo_chavez_song(name)
    v_k, w_k = sorted(a.free_symbols - set(PARAMETERS), key=str)
    entry = {"kind": "bifurcation", "parameter": "b"}
    normalised = {v_k: sp.solve(inner - 1, v_k)[0].subs(w_k, 1), w_k: 1}
    for first, second in ((a, slope), (a.subs(normalised) / 2, slope.subs(normalised))):
        assert verdicts(audit(name, a=first, b=second, **entry)) == ["match"] * 2
    found = audit(name, a=-a, b=slope * g, **entry)
    assert verdicts(found) == ["differs"] * 2 and is_same(found[1].computed, slope)


def test_a_coefficient_without_its_scale_is_held_only_to_its_sign(audit):
    a, _, _ = castillo_chavez_song("sirs")
    entry, scale = {"kind": "bifurcation", "parameter": "b"}, {"w2": 3, "v2": 0.5}
    true = valued(a).subs({sp.Symbol(name): value for name, value in scale.items()})
    for printed, where, verdict in (
        (digits(true), scale, "match"),
        (digits(7 * true), scale, "differs"),
        (digits(7 * true), {}, "match"),
        (digits(-true), {}, "differs"),
        ("-b*g", {}, "uncheckable"),
        ("b*g", {}, "differs"),
    ):
        assert verdicts(audit("sirs", a=printed, where=where, **entry)) == [verdict]


@pytest.mark.parametrize("values", [VALUES | {"c": 0.01}, BISTABLE])
def test_the_direction(audit, values):
    a = valued(castillo_chavez_song("treated")[0], values).subs(
        {sp.Symbol("w2"): 1, sp.Symbol("v2"): 1}
    )
    true = "backward" if a > 0 else "forward"
    assert (true == "backward") == (values is BISTABLE)
    for direction in ("forward", "backward"):
        (row,) = audit(
            model("treated", values), kind="bifurcation", parameter="b", direction=direction
        )
        assert (row.computed, row.verdict == "match") == (true, direction == true)


def test_without_values_a_direction_differs_only_if_it_is_impossible(audit):
    entry = {"kind": "bifurcation", "parameter": "b", "direction": "backward"}
    assert verdicts(audit(model("seir", {}), **entry)) == ["differs"]
    assert verdicts(audit(model("treated", {}), **entry)) == ["uncheckable"]


# Lyapunov functions


def along(function, name):
    return sum(function.diff(state) * rate for state, rate in RATES[name].items())


def shown_point(row):
    pairs = re.findall(r"(\w+) = ([-\d.e]*\d)", row.detail)
    return {NAMED[name]: sp.Rational(value) for name, value in pairs}


LINEAR = s * E + (s + m) * I
BOUND = "(s + m) (g + m) (R0 - 1) I"


@pytest.mark.parametrize("values", [VALUES, {}], ids=["with values", "without"])
def test_a_sound_lyapunov_function(audit, values):
    entry = {"function": LINEAR, "derivative": along(LINEAR, "seir"), "bound": BOUND}
    found = audit(model("seir", values), kind="lyapunov", **entry)
    assert verdicts(found) == ["match"] * 3
    assert found[-1].detail.endswith("That is a search, not a proof.")


@pytest.mark.parametrize(
    ("key", "printed", "verdict"),
    [
        ("derivative", BOUND, "close"),
        ("derivative", "s b S I - (s + m) g I", "differs"),
        ("derivative", "s b S I + (s + m) (g + m) I", "differs"),
        ("bound", f"2 {BOUND}", "differs"),
    ],
)
def test_a_printed_derivative_or_bound(audit, key, printed, verdict):
    found = audit("seir", kind="lyapunov", function=LINEAR, **{key: printed})
    assert verdicts(found) == [verdict, "match"]


def test_a_point_where_the_function_grows_is_shown(audit):
    function = 2 * s * E + (s + m) * I
    (row,) = audit("seir", kind="lyapunov", function=function)
    point = shown_point(row)
    assert row.verdict == "differs" and valued(along(function, "seir").subs(point)) > 0
    assert valued(SEIR_R0.subs(point)) <= 1
    assert valued((S + E + I + R - L / m).subs(point)) <= 0
    assert verdicts(
        audit("seir", kind="lyapunov", function=function, when="R0 <= 0.5 and E == 0")
    ) == ["uncheckable"]


def test_a_goh_volterra_function(audit):
    def entry(weight):
        terms = [
            f"{k} * ({y} - {y}* - {y}* log({y}/{y}*))"
            for y, k in zip("SEI", (1, 1, weight), strict=True)
        ]
        return {"kind": "lyapunov", "function": " + ".join(terms)}

    derivative = "m S* (2 - S/S* - S*/S) + b S* I* (3 - S*/S - S I E*/(S* I* E) - E I*/(E* I))"
    assert verdicts(audit("seir", derivative=derivative, **entry("(s + m)/s"))) == ["match"] * 2
    found = audit("seir", derivative=derivative, **entry(2))
    assert verdicts(found) == ["differs"] * 2
    stars = SEIR_ENDEMIC | {E: (g + m) * SEIR_ENDEMIC[I] / s}
    function = sum(k * (y - stars[y] * sp.log(y)) for y, k in ((S, 1), (E, 1), (I, 2)))
    assert valued(along(function, "seir").subs(shown_point(found[1]))) > 0


def test_a_function_without_numbers_is_tried_at_other_values(audit):
    assert verdicts(audit("sirs", kind="lyapunov", function="I")) == ["match"]
    assert verdicts(audit("sirs", kind="lyapunov", function="I", when="R0 <= 1e3")) == ["differs"]


def test_a_formula_for_another_branch_never_differs(audit):
    paper = model("treated")
    paper["equations"]["I"] = "b*S*I - (g + m)*I - d*min(I, 100*c)"
    for diagonal in ("b S - g - m - d", "b S - g - m"):
        rows = [["-b I - m", "-b S"], ["b I", diagonal]]
        assert "differs" not in verdicts(
            audit(paper, kind="matrix", of="jacobian", at="endemic", rows=rows)
        )


# Bad input


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"kind": "eigenvalues", "values": [1], "at": "endemc"}, "Did you mean `endemic`"),
        ({"kind": "eigenvalues", "values": ["-q"]}, "`q` is not defined"),
        ({"kind": "eigenvalues", "values": []}, "nothing to check"),
        ({"kind": "threshold", "parameter": "q", "value": 1}, "no parameter `q`"),
        ({"kind": "bifurcation", "parameter": "b"}, "nothing to check"),
        ({"kind": "lyapunov", "function": "I", "when": "R0"}, "no condition"),
        *(
            ({"kind": "polynomial", "of": of, "variable": "x", "formula": formula}, message)
            for of, formula, message in [
                ("characteristic", "x + 1/x", "no polynomial in `x`"),
                ("characteristic", "(x + m)^900", "limit of degree"),
                ("characteristic", "m + 1", "not in the formula"),
                ("endemic", "x + m", "no state or definition `x`"),
            ]
        ),
    ],
)
def test_bad_input(audit, entry, message):
    with pytest.raises(InputError, match=message):
        audit("seir", **entry)


def test_the_documented_example_matches(write_paper):
    page = (ROOT / "docs" / "stability.md").read_text(encoding="utf-8")
    paper = load_paper(write_paper(re.findall(r"(?s)```yaml\n(.*?)```", page)[0]))
    rows = [row for key in paper.spec.printed for row in formula_claims(paper, key)]
    assert verdicts(rows) == ["match"] * 11
