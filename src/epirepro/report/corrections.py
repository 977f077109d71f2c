"""The right form of what differs, to paste into a paper file or into LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from epirepro.audit.claim import Claim
from epirepro.digits import latex_number, rounded_text
from epirepro.paper.printed import PrintedNumber
from epirepro.report.comparing import COORDINATES, as_numbers, is_words, paired
from epirepro.typeset import latex_name, latex_text

_FEWEST_DIGITS = 4
# Tables by time are rebuilt as files, and series are given whole.
_GIVEN_ELSEWHERE = ("t", "term")
# Where `at` only says under which key of the entry a row stands.
_SECTIONS = {"": "", "value": "values:", "sign": "values:", "formula": "formulas:"}


@dataclass(frozen=True)
class CorrectForms:
    text: list[str]  # lines of a paper file
    latex: list[str]


def correct_forms(claims: Sequence[Claim], is_one_formula: bool) -> CorrectForms | None:
    under: dict[str, list[str]] = {}
    latex = []
    for claim in claims:
        is_elsewhere = claim.row_kind.axis in _GIVEN_ELSEWHERE
        if claim.verdict != "differs" or is_elsewhere or not claim.computed:
            continue
        value = claim.computed
        if numbers := as_numbers(claim):
            digits = max(PrintedNumber.of(claim.printed).digits, _FEWEST_DIGITS)
            value = rounded_text(numbers[1], digits)
        # A formula without LaTeX is what it was judged against, and no form to print.
        if not is_words(value) and (claim.latex or claim.kind != "formula"):
            section = "" if is_one_formula else _SECTIONS.get(claim.at, "")
            under.setdefault(section, []).extend(_lines(claim, value, is_one_formula))
        if numbers and "=" not in claim.latex:
            latex.append(f"{_latex_label(claim)} = {latex_number(value)}")
        elif claim.latex:
            latex.append(claim.latex)
    text = []
    for section, lines in under.items():
        text += [section] * bool(section) + ["  " * bool(section) + x for x in dict.fromkeys(lines)]
    return CorrectForms(text, list(dict.fromkeys(latex))) if text or latex else None


def _lines(claim: Claim, value: str, is_one_formula: bool) -> list[str]:
    """Under its key, or else with a comment that says where it belongs."""
    if re.match(r"[^\s,=]+ = ", value):  # a point
        return [part.replace(" = ", ": ", 1) for part in COORDINATES.split(value)]
    if value in ("positive", "negative"):  # only its sign is known
        return [f"# {claim.item} is {value}"]
    if is_one_formula:
        return [f"{'value' if claim.row_kind.is_number else 'formula'}: {value}"]
    key = "direction" if value in ("forward", "backward") else claim.item.removeprefix("the ")
    if key.isidentifier() and claim.at in _SECTIONS:
        return [f"{key}: {value}"]
    return [f"{value}  # {', '.join(filter(None, [claim.item, claim.at]))}"]


def _latex_label(claim: Claim) -> str:
    def set_as_text(text: str) -> str:
        return rf"\text{{{latex_text(text)}}}"

    name = latex_name(claim.item) if claim.item.isidentifier() else set_as_text(claim.item)
    return name if claim.at in _SECTIONS else name + set_as_text(f" ({paired(claim).place})")
