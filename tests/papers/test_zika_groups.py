import numpy as np
import pytest
from support import bundled, formula_claims

from epirepro.analysis import analyse
from epirepro.model.arithmetic import FLOAT, evaluate
from epirepro.model.expression import Name
from epirepro.model.parser import parse


@pytest.fixture(scope="module")
def paper():
    return bundled("zika_groups")


@pytest.fixture(scope="module")
def claims(paper):
    return [claim for key in paper.spec.printed for claim in formula_claims(paper, key)]


def test_exactly_the_known_formulas_differ(claims):
    assert [(c.source, c.item, c.at) for c in claims if c.verdict == "differs"] == [
        ("eq_2_4", "point", ""),
        ("eq_2_4_held", "point", ""),
        ("eq_2_5", "S_f", "I_f"),
        ("eq_2_5", "I_f", "I_f"),
        ("theorem_2_1", "R0", "formula"),
        ("eq_2_8", "point", ""),
        ("eq_2_9", "S_f", ""),
        ("eq_2_9", "I_f", ""),
        ("eq_2_12", "S_c", "I_c"),
        ("eq_2_15", "point", ""),
    ]
    unchecked = [c.printed for c in claims if c.verdict == "uncheckable"]
    assert unchecked == ["0.6718", "3.8290", "6.0718"]


def test_each_has_its_cause(claims):
    rows = {c.source: c for c in claims if c.verdict == "differs"}
    assert "I_m' = alpha_2*S_m*I_f" in rows["eq_2_4"].detail
    assert rows["eq_2_4_held"].cause == "S_m is written for S_f"
    assert rows["eq_2_5"].cause == "Lambda_1 and mu_1 are written for Lambda_2 and mu_2"
    assert rows["eq_2_12"].cause == "an entry is left out"
    assert "I_m" in rows["eq_2_9"].cause
    assert rows["eq_2_8"].cause == rows["eq_2_15"].cause != ""


@pytest.mark.parametrize(
    ("figure", "theorem", "caption"),
    [("1", "2_1", 0.6718), ("2", "2_1", 3.8290), ("3", "2_2", 6.0718), ("4", "2_2", 0.6718)],
)
def test_each_figure_has_the_r0_of_its_caption_and_says_it_is_invented(
    paper, figure, theorem, caption
):
    variant = paper.spec.figures[figure]
    formula = paper.model_for(variant).resolve(paper.spec.printed[f"theorem_{theorem}"].formula)
    assert evaluate(formula, {}, FLOAT) == pytest.approx(caption, rel=1e-14)
    assert any(assumption.invented for assumption in paper.assumptions_of(variant).values())


@pytest.mark.parametrize("gamma_1", ["8e-5", "8e-4"])
def test_r0_is_the_larger_of_the_adults_and_the_children(paper, gamma_1):
    model = paper.model.with_values({"gamma_1": parse(gamma_1)})
    p = {name: evaluate(model.resolve(Name(name)), {}, FLOAT) for name in model.parameters}
    sizes = [p[f"Lambda_{i}"] / p[f"mu_{i}"] for i in (1, 2, 3)]
    stays = [1 / (p[f"tau_{i}"] + p[f"mu_{i}"]) for i in (1, 2, 3)]
    boost = 1 + p["theta"]
    contacts = [[p["alpha_1"] * boost, p["alpha_2"]], [p["beta_2"], p["beta_1"] * boost]]
    adults = max(np.linalg.eigvals(np.diag(sizes[:2]) @ contacts @ np.diag(stays[:2])))
    children = p["gamma_1"] * boost * sizes[2] * stays[2]
    result = analyse(model)
    assert result["R0"] == pytest.approx(max(adults, children))
    blocks = result["next_generation"]["blocks"]
    assert [block["value"] for block in blocks] == pytest.approx([adults, children])
    # Children can sustain the infection alone only if their own ratio is above 1.
    stabilities = [point["stability"] for point in result["equilibria"]]
    assert stabilities == ["unstable", "stable", *["unstable"] * int(children > 1)]
