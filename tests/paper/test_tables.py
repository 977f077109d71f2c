import io

import openpyxl
import pytest

from epirepro.errors import EpireproWarning, InputError
from epirepro.loading import load_paper

PAPER = """
model:
  equations: {{S_h: -S_h, {second}: S_h}}
  initial: {{S_h: 1500, {second}: 0}}
printed:
  table: {{kind: table, file: table.dat, {options}}}
"""
CLEAN = "t,S_h,I\n0,1500.00,0.000\n0.5,909.80,590.204\n1,551.82,\nAverage,987.21,295.1\n"
EXPECTED = {
    "t": ["0", "0.5", "1"],
    "S_h": ["1500.00", "909.80", "551.82", "987.21"],
    "I": ["0.000", "590.204", None, "295.1"],
}


@pytest.fixture
def read(write_paper):
    def texts(content, options="", second="I"):
        path = write_paper(PAPER.format(options=options, second=second), table_dat=content)
        table = load_paper(path).tables["table"]
        columns = {name: [*c.cells, c.average] for name, c in table.columns.items()}
        cells = {"t": table.times, **columns}
        return {name: [cell and cell.text for cell in column] for name, column in cells.items()}

    return texts


def workbook(rows, number_formats=None, title_rows=()):
    book = openpyxl.Workbook()
    for row in [*title_rows, *rows]:
        book.active.append(row)
    for column, layout in (number_formats or {}).items():
        for cell in book.active[column]:
            cell.number_format = layout
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


VARIANTS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac line ends": CLEAN.replace("\n", "\r").encode(),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "excel's separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "a title and empty rows": "Table 1, at each time t\n\n" + CLEAN.replace("\n0.5", "\n,,\n\n0.5"),
    "remarks": CLEAN.replace("I\n", "I,Remarks\n").replace("0.000\n", "0.000,the start\n"),
    "a footnote": CLEAN + "Source: the authors\n",
    "headings in another case": CLEAN.replace("t,S_h,I", " Time (days) , s_H , i(t) "),
    "headings without subscripts": CLEAN.replace("t,S_h,I", "T,Sh,$I$"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "a dash for an empty cell": CLEAN.replace("551.82,", "551.82,–"),
    "thousands": CLEAN.replace("1500.00", '"1,500.00"'),
    "german thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1500", "1.500"),
    "spaced thousands": CLEAN.replace("1500", "1\u202f500"),
    "text guards": CLEAN.replace("909.80", '="909.80"'),
    "spaces": CLEAN.replace(",", "   "),
    "markdown": "".join(f"| {line.replace(',', ' | ')} |\n" for line in CLEAN.splitlines()),
    "workbook of text": workbook([line.split(",") for line in CLEAN.splitlines()]),
    "workbook with formats": workbook(
        [
            ["t", "S_h", "I"],
            [0, 1500, 0],
            [0.5, 909.7959895, 590.204],
            [1, 551.82, None],
            ["Average", 987.21, "295.1"],
        ],
        {"B": "#,##0.00", "C": "0.000"},
        title_rows=[["Table 1"], []],
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_table_as_people_save_it(read, variant):
    assert read(VARIANTS[variant]) == EXPECTED


def test_a_legacy_code_page(read):
    with pytest.warns(EpireproWarning, match="Windows-1252"):
        assert read(("Résultats\n" + CLEAN).encode("cp1252")) == EXPECTED
    greek = CLEAN.replace(",I", ",Ω").encode("cp1253")
    assert read(greek, "encoding: cp1253", second="Ω")["Ω"] == EXPECTED["I"]


def test_a_comma_that_could_be_either_needs_the_decimal_mark(read):
    table = "t;S_h\n0;1,500\n"
    with pytest.raises(InputError, match=r"table.dat:2: .*`1,500` is ambiguous"):
        read(table)
    assert read(table, "decimal_mark: point")["S_h"][0] == "1500"
    assert read(table, "decimal_mark: comma")["S_h"][0] == "1.500"


def test_a_workbook_that_lost_its_trailing_zeros(read):
    table = workbook([["t", "S_h"], [0, 1500], [0.5, 909.8], [1, 551.82]])
    with pytest.raises(InputError, match=r"table.dat:2: .*trailing zeros"):
        read(table)
    assert read(table, "decimals: 2")["S_h"] == ["1500.00", "909.80", "551.82", None]


def test_states_that_differ_only_in_case(read):
    assert list(read("t,s_h,S_h\n0,0,1500\n", second="s_h")) == ["t", "s_h", "S_h"]
    with pytest.raises(InputError, match="`S_H` is ambiguous"):
        read("t,S_H\n0,1500\n", second="s_h")


def test_a_state_called_T_is_not_the_time(read):
    assert read("T,t\n7,0\n", second="T") == {"t": ["0"], "T": ["7", None]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no row of headings"),
        ("x,S_h\n0,1\n", "no row of headings"),
        ("t,S_h\n", "table.dat:1: no row of numbers"),
        ("t,S_k\n0,1\n", "table.dat:1: .*Did you mean `S_h`"),
        ("t,I,i\n0,1,1\n", "two columns read as `I`"),
        ("t,I\n0,1\n1,abc\n", "table.dat:3: .*`abc` is not a number"),
        ("t,I\n0,1,5\n", "table.dat:2: `5` is under none"),
        ("t;I\n0.5;1,25\n", "one mark throughout"),
        ("t,I\n,1\n", "no time"),
        ("t,I\n-1,1\n", "before the start"),
        (b"PK\x03\x04 not a workbook", "no readable xlsx"),
        ("t,I\n" + "0,1\n" * 100_100, "limit"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_bad_table_names_its_line(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
