"""The right form of what differs, to paste into a paper file or into LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from epirepro.audit.claim import Claim
from epirepro.digits import latex_number, rounded_text
from epirepro.paper.printed import PrintedNumber
from epirepro.typeset import latex_name, latex_text

_FEWEST_DIGITS = 4
# Tables by time are rebuilt as files, and series are given whole.
_GIVEN_ELSEWHERE = ("t", "term")
_PARTS = ("formula", "value")  # an `at` that only says which key of the entry was judged


@dataclass(frozen=True)
class CorrectForms:
    text: list[str]  # lines of a paper file
    latex: list[str]


def correct_forms(claims: Sequence[Claim], is_one_formula: bool) -> CorrectForms | None:
    text, latex = [], []
    for claim in claims:
        if claim.verdict != "differs" or claim.row_kind.axis in _GIVEN_ELSEWHERE:
            continue
        is_number = claim.row_kind.is_number and claim.computed and claim.kind != "average"
        if is_number:
            digits = max(PrintedNumber.of(claim.printed).digits, _FEWEST_DIGITS)
            value = rounded_text(Fraction(claim.computed), digits)
            latex.append(claim.latex or f"{_latex_label(claim)} = {latex_number(value)}")
        elif claim.latex:
            value = claim.computed
            latex.append(claim.latex)
        else:
            continue
        text += _lines(claim, value, is_one_formula)
    return CorrectForms(list(dict.fromkeys(text)), list(dict.fromkeys(latex))) if latex else None


def _lines(claim: Claim, value: str, is_one_formula: bool) -> list[str]:
    if re.match(r"[^\s,=]+ = ", value):  # a point
        return [part.replace(" = ", ": ", 1) for part in re.split(r", (?=[^\s,=]+ = )", value)]
    if claim.at in _PARTS:
        return [f"{claim.at if is_one_formula else claim.item}: {value}"]
    return [f"{claim.item}: {value}" + f"  # {claim.at}" * bool(claim.at)]


def _latex_label(claim: Claim) -> str:
    def set_as_text(text: str) -> str:
        return rf"\text{{{latex_text(text)}}}"

    name = latex_name(claim.item) if claim.item.isidentifier() else set_as_text(claim.item)
    return name if claim.at in ("", *_PARTS) else name + set_as_text(f" ({claim.at})")
