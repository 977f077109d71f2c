"""What release 0.1.0 offered still works. Later releases may add to it.

Everything in released/ was written by that release (commit f207a78). Never renew it from later
code: a failure here means that a user's file, script or notebook would break.
"""

import csv
import importlib
import inspect
import io
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest
from matplotlib.figure import Figure

import epirepro
from epirepro.cli import main

RELEASED = Path(__file__).with_name("released")
PAPERS = RELEASED / "config" / "papers"
SURFACE = json.loads((RELEASED / "surface.json").read_text(encoding="utf-8"))
# Results of the release that were wrong. Each of these statements holds on the true errors.
WRONGLY_ACCUSED = {"largest_average_tsm"}


def usage(command):
    """Each way to call a command, such as `--format VALUE` and `--format csv`."""
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    for position, argument in enumerate(arguments, 1):
        yield f"argument {position}"
        if argument.nargs == -1:
            yield f"argument {position} repeated"
    yield f"{sum(argument.required for argument in arguments)} required"
    for option in command.params:
        if isinstance(option, click.Option):
            for name in (*option.opts, *option.secondary_opts):
                yield name if option.is_flag else f"{name} VALUE"
                yield from (f"{name} {choice}" for choice in getattr(option.type, "choices", ()))
                if option.multiple:
                    yield f"{name} repeated"


def schema_keys(node, definitions, path=""):
    """Each key and listed value by its path, as the names of the definitions are internal."""
    if not isinstance(node, dict):
        return
    if "$ref" in node:
        node = definitions[node["$ref"].rpartition("/")[2]]
    properties = node.get("properties", {})
    if kind := properties.get("kind", {}).get("const"):
        path += f"({kind})"
    yield from (f"{path} = {value}" for value in node.get("enum", ()))
    for key, child in properties.items():
        yield f"{path}/{key}"
        yield from schema_keys(child, definitions, f"{path}/{key}")
    for child in (node.get("additionalProperties"), node.get("items")):
        yield from schema_keys(child, definitions, f"{path}/*")
    for child in (*node.get("anyOf", ()), *node.get("oneOf", ())):
        yield from schema_keys(child, definitions, path)


def missing(released, present):
    return sorted(set(released) - set(present))


@pytest.mark.parametrize("paper_id", ["starter", "zika_taylor"])
def test_a_paper_file_loads_without_warning_and_audits_to_the_same_rows(run, paper_id):
    result = run("audit", PAPERS / f"{paper_id}.yaml", "--format", "csv")
    assert (result.exit_code, result.stderr) == (0, "")
    claims = csv.DictReader(io.StringIO(result.stdout))
    assert claims.fieldnames[: len(SURFACE["columns"])] == SURFACE["columns"]
    with (RELEASED / "claims" / f"{paper_id}.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    found = [[claim[name] for name in header] for claim in claims]
    for row in rows:
        if row[header.index("item")] in WRONGLY_ACCUSED:
            row[header.index("verdict")] = "match"
    assert found == rows
    assert missing(SURFACE["figures"][paper_id], load(paper_id).figures) == []


@pytest.mark.parametrize("name", SURFACE["commands"])
def test_a_command_keeps_its_arguments_and_options(run, name):
    command = main if name == "epirepro" else main.commands[name]
    assert missing(SURFACE["commands"][name], usage(command)) == []
    for option in ("-h", "--help"):
        assert run(*([] if command is main else [name]), option).exit_code == 0


def test_the_schema_keeps_its_keys(run):
    schema = json.loads(run("schema").stdout)
    assert missing(SURFACE["schema"], schema_keys(schema, schema["$defs"])) == []


def test_the_workflow_keeps_its_targets_and_rules(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "papers")
    command = [sys.executable, "-m", "epirepro", "run", "--dry-run", "--", *SURFACE["targets"]]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    plan = done.stdout + done.stderr
    assert done.returncode == 0, plan
    assert missing(SURFACE["rules"], re.findall(r"(?m)^(\w+) +\d+$", plan)) == []


def load(paper_id):
    return epirepro.load(path=PAPERS / f"{paper_id}.yaml")


@pytest.mark.filterwarnings("error::epirepro.EpireproWarning")
class TestPython:
    def test_the_names(self):
        assert missing(SURFACE["names"], epirepro.__all__) == []
        assert all(callable(getattr(epirepro, name)) for name in SURFACE["names"])
        assert missing(SURFACE["Paper"], dir(epirepro.Paper)) == []
        for name, base in SURFACE["bases"].items():
            assert base in [parent.__name__ for parent in getattr(epirepro, name).__mro__]

    @pytest.mark.parametrize("call", SURFACE["solve"], ids=lambda call: "-".join(call["given"]))
    def test_solve(self, call):
        frame = load(call["paper"]).solve(**call["given"])
        assert frame.attrs["basis"] == call["basis"]
        assert frame.iloc[-1].to_dict() == pytest.approx(call["last"], rel=1e-14)

    def test_solve_takes_a_scenario(self, write_paper):
        text = "model: {equations: {x: k}, parameters: {k: 1}, initial: {x: 0}}\n"
        paper = epirepro.load(write_paper(text + "scenarios: {fast: {set: {k: 3}}}"))
        assert paper.solve(2, scenario="fast").x.item() == 6

    def test_the_rest_of_paper(self):
        paper = load("starter")
        assert isinstance(paper, epirepro.Paper)
        assert paper.states == ["S", "I", "R"]
        assert paper.with_values(values={"beta": 0, "S": "1/2"}).solve([1]).S.item() == 0.5
        assert missing(SURFACE["columns"], paper.audit().columns) == []
        for figure in (paper.plot(), paper.plot(2), paper.plot(figure="flow")):
            assert isinstance(figure, Figure)

    @pytest.mark.parametrize("name", SURFACE["notebooks"])
    def test_the_calls_in_the_notebooks(self, name):
        module, _, class_name = name.rpartition(".")
        report = getattr(importlib.import_module(module), class_name)
        inspect.signature(report).bind(*SURFACE["notebooks"][name]["arguments"])
        for method in SURFACE["notebooks"][name]["methods"]:
            inspect.signature(getattr(report, method)).bind("self")
