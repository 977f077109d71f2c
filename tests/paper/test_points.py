import pytest

from epirepro.errors import InputError
from epirepro.loading import load_paper
from epirepro.paper.points import read_datasets
from epirepro.pipeline.manifest import Manifest

ONE = ((-0.02, 10.5), (1.5, 0.025), (3.0, 7.0))
OTHER = ((0.5, 4.0), (2.0, 5.0))


@pytest.mark.parametrize(
    ("text", "datasets"),
    [
        ("3, 7\n-0.02, 10.5\n1.5, 2.5e-2\n", {"1": ONE}),
        ("X,Y\r\n3,7\r\n-0.02,10.5\r\n1.5,0.025\r\n", {"1": ONE}),
        ("3; 7\n-0,02; 10,5\n1,5; 0,025\n", {"1": ONE}),
        ("3\t7\n-0,02\t10,5\n1,5\t0,025\n", {"1": ONE}),
        ("Figure 2\n3,7\n-0.02,10.5\n1.5,0.025\n", {"1": ONE}),
        ("0.3,\nX,Y\n3,7\n-0.02,10.5\n1.5,0.025\n", {"0.3": ONE}),
        ("3 7\n-0.02 10.5\n1.5 0.025\n", {"1": ONE}),
        ("S,,I,\nX,Y,X,Y\n2,5,3,7\n0.5,4,-0.02,10.5\n,,1.5,0.025\n", {"S": OTHER, "I": ONE}),
        ("2,5,3,7\n0.5,4,-0.02,10.5\n,,1.5,0.025\n", {"1": OTHER, "2": ONE}),
        ("t,S,I\n-0.02,,10.5\n0.5,4,\n1.5,,0.025\n2,5,\n3,,7\n", {"S": OTHER, "I": ONE}),
    ],
)
def test_the_forms_that_a_digitiser_saves(tmp_path, text, datasets):
    (tmp_path / "points.csv").write_text(text)
    assert read_datasets(tmp_path / "points.csv", None, None) == datasets


def paper_with(write_paper, text, keys):
    model = "model: {equations: {S: -S, I: S}, initial: {S: 1, I: 0}}\n"
    path = write_paper(model + f"printed: {{fig_2: {{kind: curve, file: points.csv, {keys}}}}}")
    path.with_name("points.csv").write_text(text)
    return path


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("", "of: I", "no row has a time beside a value"),
        ("1,2\n2,x3\n", "of: I", "points.csv:2: `x3` is not a number"),
        ("1,2\n,3\n", "of: I", "points.csv:2: the value `3` has no time"),
        ("#REF!,2\n2,3\n", "of: I", "points.csv:1: `#REF!` is not a number"),
        ("Y,X\n2,3\n", "of: I", "Y stands before its X"),
        ("1,2,3\n", "of: I", "3 columns are not pairs"),
        ("1,234;2,345\n", "of: I", "decimal_mark"),
        ("1,2\n", "", "Say what is shown, as in `of: I`"),
        ("1,2,3,4\n", "of: I", "has 2 datasets"),
        ("1,2,3,4\n", "datasets: {3: I}", "no dataset `3`"),
        ("1,2\n", "of: J", "no state or definition `J`"),
        ("1,-2\n", "of: I, log: true", "logarithmic axis cannot show"),
        ("1,2\n", "of: I, accuracy: 2", "share of an axis"),
        ("1,2\n", "of: I, value_axis: [5, 0]", r"write \[low, high\]"),
        ("1,2\n" * 10_001, "of: I", "limit of 10000 points"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named(write_paper, text, keys, message):
    with pytest.raises(InputError, match=message):
        load_paper(paper_with(write_paper, text, keys))


def test_the_workflow_knows_the_points_and_their_figure(write_paper):
    path = paper_with(write_paper, "1,2\n", "of: I")
    paper, manifest = load_paper(path), Manifest(path)
    assert manifest.inputs[1].endswith("points.csv") and "points.csv" in paper.input_hashes()
    assert manifest.figures == list(paper.figures) == ["fig1", "flow", "printed_fig_2"]
