"""The table of kinds, and the example of a new one in docs/development.md."""

import re
from typing import Literal

import pytest
from support import ROOT, formula_claims

from epirepro import loading
from epirepro.audit.claim import Claim
from epirepro.errors import InputError
from epirepro.paper.schema.entries import Entry
from epirepro.paper.schema.fields import Key

MODEL = "model: {equations: {x: -x, y: x}, initial: {x: 3, y: 4}}\n"


def test_the_documented_kind_is_checked_and_judged(write_paper, monkeypatch):
    page = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    (code,) = (c for c in re.findall(r"(?s)```python\n(.*?)```", page) if "(Kind)" in c)
    module = {"__name__": __name__}
    exec(code, module)
    kind = module["StartEntry"]

    class PaperFile(loading.PaperFile):
        printed: dict[Key, kind]

    monkeypatch.setattr(loading, "PaperFile", PaperFile)
    entry = "printed: {eq_2: {kind: start, values: {x: 3.0, %s: 5.000}}}"
    paper = loading.load_paper(write_paper(MODEL + entry % "y"))
    assert [claim.verdict for claim in formula_claims(paper, "eq_2")] == ["match", "differs"]
    with pytest.raises(InputError, match=":2: there is no state `z`"):
        loading.load_paper(write_paper(MODEL + entry % "z"))


def test_an_unknown_kind_is_an_error(write_paper):
    with pytest.raises(InputError, match=r"`serie` is not a kind of entry\. Did you mean `series`"):
        loading.load_paper(write_paper(MODEL + "printed: {eq_1: {kind: serie}}"))

    class Stray(Entry):
        kind: Literal["stray"] = "stray"

    paper = loading.load_paper(write_paper(MODEL))
    paper.spec.printed["eq_1"] = Stray()
    with pytest.raises(TypeError, match="no kind"):
        formula_claims(paper, "eq_1")
    with pytest.raises(ValueError, match="`stray` is no kind of row"):
        Claim("eq_1", "x", "", "1", "1", "match", kind="stray")
