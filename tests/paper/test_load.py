import textwrap
from copy import deepcopy

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from support import PAPER_IDS, ROOT

from epirepro import limits
from epirepro.errors import EpireproWarning, InputError
from epirepro.loading import json_schema, load_paper
from epirepro.model.parser import parse
from epirepro.paper.schema.models import Variant

SIR = """\
model:
  equations:
    S: -beta*S*I
    I: beta*S*I - gamma*I
  parameters: {beta: 0.01, gamma: 1/50}
  initial: {S: 20, I: 15}
"""


@pytest.fixture
def refusal(write_paper):
    def message(text, **beside):
        with pytest.raises(InputError) as caught:
            load_paper(write_paper(text, **beside))
        return str(caught.value)

    return message


def test_yaml_never_turns_names_or_numbers_into_something_else(write_paper):
    paper = load_paper(
        write_paper("""
        model:
          equations: {NO: -on*NO, y: null*y}
          parameters: {on: 0.10, null: 010}
          initial: {NO: 1e-4, y: 1}
        """)
    )
    assert paper.model.parameters == {"on": parse("0.1"), "null": parse("10")}
    assert paper.model.states == ("NO", "y")


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("- gamma*I", "- gama*I", 4, ["`gama`", "Did you mean `gamma`"]),
        ("-beta*S*I", "-beta*SI", 3, ["Did you mean `S*I`"]),
        ("-beta*S*I", "-β*S*I", 3, ["Did you mean `beta`"]),
        ("-beta*S*I", "-e*S*I", 3, ["`e` is not defined"]),
        ("parameters:", "paramters:", 5, ["`paramters`", "Did you mean `parameters`"]),
        ("model:", "modle:", 1, ["Did you mean `model`"]),
        ("    I: beta", "    S: 0\n    I: beta", 4, ["duplicate", "line 3"]),
        (", I: 15", "", 4, ["`I` has no initial value"]),
        ("I: 15", "I: 15, R: 0", 6, ["`R` is no state"]),
        ("0.01, gamma: 1/50", "2*gamma, gamma: beta/2", 5, ["circular", "beta", "gamma"]),
        ("1/50", "1/0", 5, ["`gamma`", "division by zero"]),
        ("1/50", "1/50, S: 3", 5, ["`S` is also under `equations`"]),
        ("1/50", "", 5, ["`gamma`", "missing"]),
        ("S: 20", "S: 20,000", 6, ["without commas"]),
        ("    S: -", "    dS/dt: -", 3, ["Write just `S`"]),
        ("    S: -", "\tS: -", 3, ["spaces, not tabs"]),
        ("1/50}", "1/50", 5, ["not valid YAML"]),
        ("0.01", "!!python/name:os.system ''", 5, ["no YAML tags"]),
    ],
)
def test_a_fault_has_its_file_line_and_remedy(refusal, old, new, line, words):
    message = refusal(SIR.replace(old, new, 1))
    assert f"paper.yaml:{line}:" in message
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("addition", "words"),
    [
        ("printed: {a: {kind: serie}}", "Did you mean `series`"),
        ("printed: {a: {kind: series, series: {Z: 1}}}", "no state `Z`"),
        ("printed: {a: {kind: series, method: rk4, series: {S: 1}}}", "needs a step"),
        ("printed: {a: {kind: table, fiel: x.csv}}", "Did you mean `file`"),
        ("printed: {a: {kind: table, file: x.csv}}", "does not exist"),
        ("printed: {../a: {kind: r0, value: 1}}", "file name"),
        ("methods: {m: {name: dtn}}", "Did you mean `dtm`"),
        ("methods: {m: {name: dtm, order: 100000}}", "limit"),
        ("figures: {1: {panels: [{sweep: {bta: [1]}}]}}", "Did you mean `beta`"),
        ("figures: {1: {panels: [{scenarios: [x]}]}}", "no scenario `x`"),
        ("figures: {all: {}}", "Rename"),
        ("figures: {flow: {}}", "Rename"),
        ("statements: {s: {text: x, holds: a > 1}}", "`a` is not defined"),
        ("scenarios: {s: {set: {beta: gamma, gamma: beta}}}", "circular"),
        ("readings: {r: {equations: {S: 0}}}", "`reason` is missing"),
        ("uncertainty: {ranges: {beta: [2, 1]}}", "[low, high]"),
    ],
)
def test_a_fault_outside_the_model(refusal, addition, words):
    message = refusal(SIR + addition)
    assert "paper.yaml:7:" in message
    assert words in message


def test_all_faults_come_at_once_and_none_twice(refusal):
    message = refusal("""
        titel: x
        model:
          equations:
            S: -beta*S*I +
            I: beta*S*I - gama*I
            R: a*b*I
          parameters:
            beta: 0.01
            beta: 0.02
            gamma: 1
            a: b
            b: a
          initial: {S: 20, I: 15}
        printed:
          eq: {kind: series, method: taylr, series: {S: 20 - 3t}}
        """)
    lines = [int(row.split(":")[1]) for row in message.splitlines() if "paper.yaml" in row]
    assert lines == [1, 4, 5, 6, 9, 11, 15]


def test_an_unused_parameter_gets_a_warning(write_paper):
    with pytest.warns(EpireproWarning, match="paper.yaml:5: the parameter `delta` is unused"):
        load_paper(write_paper(SIR.replace("1/50", "1/50, delta: 2")))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_file_as_windows_saves_it(write_paper, encoding):
    text = SIR.replace("beta", "β")
    path = write_paper(text)
    clean = load_paper(path).model
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_paper(path).model == clean


def test_a_legacy_code_page_is_named(write_paper):
    path = write_paper("")
    path.write_bytes(f"title: Padé\n{SIR}".encode("cp1252"))
    with pytest.warns(EpireproWarning, match="Windows-1252"):
        assert load_paper(path).title == "Padé"


def test_readings_scenarios_and_values_apply_in_that_order(write_paper):
    extra = """
        readings:
          births: {reason: r, equations: {S: b - beta*S*I}, parameters: {b: 1}}
        scenarios:
          many: {reading: births, set: {b: 5, S: 1}}
        """
    paper = load_paper(write_paper(SIR + textwrap.dedent(extra)))
    model = paper.model_for(Variant.model_validate({"scenario": "many", "set": {"b": "2*b"}}))
    assert (model.parameters["b"], model.initial["S"]) == (parse("2*5"), parse("1"))
    assert model.equations["I"] == paper.model.equations["I"]


def test_a_parameter_that_depends_on_states_is_a_definition(write_paper):
    paper = load_paper(write_paper(SIR.replace("beta: 0.01", "beta: 1/N, N: S + I")))
    assert set(paper.model.definitions) == {"beta", "N"}


@pytest.mark.parametrize("reference", ["../outside.csv", "{outside}", "link.csv"])
def test_a_table_outside_the_working_folder_is_refused(tmp_path, monkeypatch, reference):
    outside, folder = tmp_path / "outside.csv", tmp_path / "work"
    outside.write_text("t,S\n0,20\n")
    folder.mkdir()
    monkeypatch.chdir(folder)
    (folder / "link.csv").symlink_to(outside)
    entry = f"printed: {{a: {{kind: table, file: '{reference.format(outside=outside)}'}}}}"
    (folder / "paper.yaml").write_text(SIR + entry)
    with pytest.raises(InputError, match="outside the working folder"):
        load_paper(folder / "paper.yaml")


def doubling(levels, template):
    return "".join(template.format(new=level + 1, old=level) for level in range(levels))


@pytest.mark.parametrize(
    "text",
    [
        SIR + "#" * limits.PAPER_FILE_BYTES,
        SIR + "summary: " + "[" * 1000 + "]" * 1000,
        SIR + "a0: &a0 [x]\n" + doubling(40, "a{new}: &a{new} [*a{old}, *a{old}]\n"),
        SIR + "  definitions:\n    d0: S\n" + doubling(40, "    d{new}: d{old}*d{old}\n"),
        SIR + "  definitions:\n    d0: S\n" + doubling(2000, "    d{new}: 1 + d{old}\n"),
    ],
    ids=["size", "nesting", "aliases", "doubling definitions", "chained definitions"],
)
def test_input_past_a_limit_is_refused(refusal, text):
    assert "limit" in refusal(text)


@pytest.mark.parametrize("text", ["", "- 1", "just words", "model:", "model: {equations: {}}"])
def test_a_file_without_a_model(refusal, text):
    assert "paper.yaml:1:" in refusal(text)


STARTER = yaml.load(
    (ROOT / "src/epirepro/pipeline/starter/paper.yaml").read_text(), yaml.BaseLoader
)
del STARTER["printed"]["table_1"]


def places(node, place=()):
    children = node.items() if isinstance(node, dict) else enumerate(node)
    for key, child in children:
        yield (*place, key)
        if not isinstance(child, str):
            yield from places(child, (*place, key))


@settings(max_examples=250)
@given(
    place=st.sampled_from(list(places(STARTER))),
    value=st.sampled_from(["", "x", "-1", "S", "1/0", "t", [], ["x"], [[]], {}, {"x": "1"}, ...]),
)
@pytest.mark.filterwarnings("ignore::epirepro.EpireproWarning")
def test_any_single_change_gives_a_paper_or_a_located_error(tmp_path, place, value):
    data = node = deepcopy(STARTER)
    for key in place[:-1]:
        node = node[key]
    if value is ...:
        del node[place[-1]]
    else:
        node[place[-1]] = value
    path = tmp_path / "paper.yaml"
    path.write_text(yaml.dump(data))
    try:
        assert load_paper(path).model.states
    except InputError as error:
        assert str(error).startswith(f"{path}:")


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_the_json_schema_accepts_a_bundled_paper_as_an_editor_reads_it(paper_id):
    class Editor(yaml.SafeLoader):
        def construct_mapping(self, node, deep=False):
            return {str(k): v for k, v in super().construct_mapping(node, deep).items()}

    data = yaml.load((ROOT / "config/papers" / f"{paper_id}.yaml").read_text(), Editor)
    validator = jsonschema.Draft202012Validator(json_schema())
    assert [error.message for error in validator.iter_errors(data)] == []
    assert not validator.is_valid(data | {"modle": {}})


def test_the_json_schema_describes_own_and_inherited_keys():
    schema = json_schema()
    assert schema["properties"]["printed"]["description"] == (
        "Tables, series and formulas, as printed."
    )
    assert schema["properties"]["horizon"]["description"]
