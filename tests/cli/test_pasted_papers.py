"""Files with pasted and decorated names, and SBML, through the commands."""

import json
import math
from xml.etree import ElementTree

import pytest
from latex2mathml.converter import convert
from matplotlib.mathtext import MathTextParser

from epirepro.loading import load_paper
from epirepro.paper.curves import figure_data
from epirepro.paper.sampling import Sampler
from epirepro.typeset import latex_name, latex_text

DECORATED = """
model:
  equations:
    S*: -β′ S* - β̃ S*
    time: β time
  parameters: {β: 1, β': 2, β̃: 3}
  initial: {S^*: 1, time: 1}
printed:
  table: {kind: table, file: table.csv}
"""
TABLE = "t,S*(t)\n1,0.006738\n"  # exp(-5)
DECAY = "model:\n  equations: {I: -g*I}\n  initial: {I: 1}\n  parameters: {g: 1%s}\n"
LEVEL_2 = """<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"
  xmlns:layout="http://www.sbml.org/sbml/level3/version1/layout/version1" layout:required="false">
<model id="m">
<listOfParameters><parameter id="x" value="1" constant="false"/></listOfParameters>
<listOfRules><rateRule variable="x">
<math xmlns="http://www.w3.org/1998/Math/MathML"><cn>2</cn></math>
</rateRule></listOfRules></model></sbml>
"""


def last_value(result):
    assert result.exit_code == 0, result.stderr
    return float(result.stdout.split(",")[-1])


def test_decorated_names_are_names_of_their_own(run, write_paper):
    path = write_paper(DECORATED, table_csv=TABLE)
    assert ",match," in run("audit", path, "--format", "csv").stdout
    changed = run("solve", path, "--times=1", "--columns=S*", "--set=β'=β̃", "--set=S*=2 S*")
    assert last_value(changed) == pytest.approx(2 * math.exp(-6))


def test_their_sbml_ids_are_plain_and_none_is_time(run, write_paper):
    root = ElementTree.fromstring(run("export", write_paper(DECORATED, table_csv=TABLE)).stdout)
    ids = [e.get("id") for tag in ("species", "parameter") for e in root.findall(f".//{{*}}{tag}")]
    assert ids == ["S_star", "time_", "beta", "beta_prime", "beta_tilde"]


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("β′", r"\beta^{\prime}"),
        ("S_h⋆", r"S_{h}^{\ast}"),
        ("β̃_1", r"\tilde{\beta}_{1}"),
        ("Ī", r"\bar{I}"),
        ("betâ", r"\hat{\beta}"),
    ],
)
def test_they_are_typeset_for_figures_and_reports(name, latex):
    assert latex_name(name) == latex
    assert MathTextParser("path").parse(f"${latex}$") and convert(latex)


def test_signs_in_a_label_become_latex():
    assert latex_text("R₀ ≤ ∞") == r"R\textsubscript{0} $\le$ $\infty$"
    assert latex_text("≥ ≈ 10⁻⁶ 𝑆 β̂′ µ ✓").isascii()


def test_a_key_in_italics_has_its_own_line(run, write_paper):
    text = "model:\n  initial: {S: 1, I: 1}\n  equations:\n    𝑆: -𝑆𝐼\n    𝐼: −𝛾𝐼\n"
    stderr = run("solve", write_paper(text)).stderr
    assert "paper.yaml:4: `SI` is not defined, so it is read as `S*I`" in stderr
    assert "paper.yaml:5: `γI` is not defined." in stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DECAY.replace("-g*I", "-g′*I") % "", "`g′` is not defined. A prime"),
        (DECAY.replace("{I: -", "{I': -") % "", "Write just `I`"),
        (DECAY.replace("-g*I", "I* - g") % "", "`I*` is not defined, so its star multiplies"),
        (DECAY % ", N: 1.5*106", "paper.yaml:4: `1.5*106` is read as it stands"),
        (DECAY % ", 𝑔: 2", "`𝑔` and `g` are the same name"),
        (DECAY % "" + "uncertainty: {ranges: {g: [1, 1]}}", "list it under `fixed`"),
    ],
)
def test_the_message_names_the_remedy(run, write_paper, text, message):
    assert message in run("solve", write_paper(text), "--times=0").stderr


@pytest.mark.filterwarnings("error::epirepro.errors.EpireproWarning")
def test_a_name_that_only_a_printed_formula_reads_is_used(write_paper):
    entry = "printed: {a: {kind: equations, equations: {I: -k*I/2}}}"
    load_paper(write_paper(DECAY % ", k: 2*g" + entry))


def test_the_scenario_base_is_the_model(write_paper):
    rest = "scenarios: {fast: {set: {g: 2}}}\nhorizon: 1\n"
    paper = load_paper(
        write_paper(DECAY % "" + rest + "figures: {1: {panels: [{scenarios: [base, fast]}]}}")
    )
    (panel,) = figure_data(paper, "fig1", paper.figures["fig1"], Sampler())["panels"]
    ends = [curve["values"][-1] for curve in panel["curves"]]
    assert ends == pytest.approx([math.exp(-1), math.exp(-2)], rel=1e-5)


def test_level_2_with_the_layout_package_of_level_3(run, write_paper):
    assert last_value(run("solve", write_paper(LEVEL_2, "model.xml"), "--times=1")) == 3


def test_analyse_takes_sbml(run, write_paper, tmp_path):
    sir = "model: {equations: {S: -3*S*I, I: 3*S*I - 2*I}, initial: {S: 1, I: 0}}"
    run("export", write_paper(sir), "--output", tmp_path / "model.xml")
    result = run("analyse", tmp_path / "model.xml", "--infected=I", "--format=json")
    assert json.loads(result.stdout)["R0"] == pytest.approx(3 / 2)
    assert "epirepro import" in run("audit", tmp_path / "model.xml").stderr


def test_all_products_that_run_together_share_one_warning(run, write_paper):
    text = "model:\n  initial: {S: 1, I: 1}\n  parameters: {β: 1, γ: 1}\n  equations:\n"
    stderr = run("solve", write_paper(text + "    S: -βSI\n    I: βSI - γI\n"), "--times=0").stderr
    (warning,) = stderr.splitlines()
    assert "paper.yaml:5: `βSI`" in warning and warning.endswith("Likewise, `γI` as `γ*I`.")
