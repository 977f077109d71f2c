"""What is unsupported, wrong or past a limit is refused by name."""

import pytest

BASE = {
    "compartments": {"C": 1},
    "species": {"S": {"initialAmount": 1}},
    "parameters": {"x": 1, "k": 2},
}
LEVEL_1 = """<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model>
<listOfCompartments><compartment name="C"/></listOfCompartments>
<listOfParameters><parameter name="k"/></listOfParameters>
<listOfRules>{}</listOfRules></model></sbml>"""
LEVEL_2 = '<sbml xmlns="http://www.sbml.org/sbml/level2" level="2" version="1">'
AT_ONE = {"when": "time > 1", "set": {"k": "0"}}
DOUBLING = {"f0": "lambda(a, a*a + a)"} | {
    f"f{n + 1}": f"lambda(a, f{n}(f{n}(a)))" for n in range(30)
}


@pytest.fixture
def refused(run):
    def check(path, words):
        for command in ("solve", "import"):
            result = run(command, path)
            assert (result.exit_code, result.stdout) == (2, "")
            assert words in result.stderr
            assert path.name in result.stderr

    return check


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"rates": {"x": "delay(x, 1)"}}, "has a delay"),
        ({"functions": {"f": "lambda(a, delay(a, 1))"}, "rates": {"x": "f(x)"}}, "has a delay"),
        ({"algebraic": {"": "x - 1"}}, "algebraic rule"),
        (
            {"level": (3, 1), "reactions": {"J": {"uses": {"S": 1}, "fast": True}}},
            "fast",
        ),
        ({"events": {"E": AT_ONE | {"when": "S < 1"}}}, "event `E` is triggered by"),
        ({"rules": {"y": "S"}, "events": {"E": AT_ONE | {"when": "time > y"}}}, "quantity `S`"),
        ({"events": {"E": AT_ONE | {"when": "time > k"}}}, "quantity `k`"),
        ({"events": {"E": AT_ONE | {"delay": "1"}}}, "event `E` has a delay"),
        ({"events": {"E": AT_ONE | {"priority": "S"}, "F": AT_ONE}}, "changing priority"),
        ({"rates": {"x": "kk"}}, "`kk` is not defined. Did you mean `k`?"),
        ({"rates": {"x": "g(x)"}}, "function `g` is not defined"),
        ({"functions": {"f": "lambda(a, f(a))"}, "rates": {"x": "f(x)"}}, "calls itself"),
        ({"functions": {"f": "lambda(a, a)"}, "rates": {"x": "f(x, k)"}}, "takes 1 arguments"),
        ({"functions": DOUBLING, "rates": {"x": "f30(x)"}}, "past the limit"),
        ({"rules": {"x": "k", "k": "x"}}, "circular"),
        ({"initial": {"x": "k", "k": "x"}}, "circular"),
        ({"rates": {"x": "rateOf(x)"}}, "depends on itself"),
        ({"rates": {"x": "1"}, "rules": {"x": "2"}}, "determined twice"),
        ({"rates": {"S": "1"}, "reactions": {"J": {"uses": {"S": 1}, "law": "1"}}}, "both a rule"),
        ({"parameters": {"x": 1, "k": None}, "rates": {"x": "k"}}, "`k` has no value"),
        ({"species": {"S": {}}}, "`S` has no value"),
        ({"initial": {"S": "INF"}}, "starts at INF"),
        ({"parameters": {"S": 1}}, "used twice"),
    ],
)
def test_a_model(parts, words, sbml, refused):
    refused(sbml(**BASE | parts), words)


def with_package(path, package, required, inside=""):
    namespace = f'xmlns:p="http://www.sbml.org/sbml/level3/version1/{package}/version1"'
    text = path.read_text().replace("<sbml ", f'<sbml {namespace} p:required="{required}" ')
    path.write_text(text.replace("</model>", f"{inside}</model>"))
    return path


@pytest.mark.parametrize(
    ("package", "required", "inside"),
    [("comp", "true", ""), ("fbc", "false", "<p:listOfObjectives/>"), ("novel", "true", "")],
)
def test_a_package(package, required, inside, sbml, refused):
    refused(with_package(sbml(**BASE), package, required, inside), f"package `{package}`")


def test_a_layout_is_no_obstacle(sbml, run):
    layout = '<p:layout p:id="picture"><p:dimensions p:width="9" p:height="9"/></p:layout>'
    inside = f"<p:listOfLayouts>{layout}</p:listOfLayouts>"
    path = with_package(sbml(**BASE), "layout", "false", inside)
    assert run("solve", path, "--times", "1").stdout == "t,S\n1,1\n"


def test_an_entity_is_never_expanded(sbml, tmp_path, refused):
    (tmp_path / "other.txt").write_text("3")
    path = sbml(**BASE)
    doctype = f'<!DOCTYPE sbml [<!ENTITY v SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    path.write_text(path.read_text().replace("<sbml ", f"{doctype}<sbml "))
    refused(path, "DOCTYPE")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not well-formed"),
        ("<sbml><model></sbml>", "not well-formed"),
        ("<html/>", "not `sbml`"),
        ('<sbml level="9" version="1"/>', "not valid SBML"),
        (f"{LEVEL_2}<model><listOfThings/></model></sbml>", "not valid SBML"),
        (LEVEL_1.format('<parameterRule name="k" formula="1+*"/>'), "is not a formula"),
        (LEVEL_1.format('<parameterRule name="k" formula="massi(k, k)"/>'), "`massi`"),
        ("<sbml>" + "<a>" * 100_000, "past the limit"),
        ("<sbml><math>" + "<ci/>" * 100_000, "past the limit"),
        (f'<sbml><kineticLaw formula="{"(" * 100_000}"/>', "past the limit"),
    ],
    ids=range(10),
)
def test_a_file(text, words, tmp_path, refused):
    (tmp_path / "bad.xml").write_text(text)
    refused(tmp_path / "bad.xml", words)
