"""A fit as a table of text, for the terminal and the report."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

from epirepro.digits import prose_text
from epirepro.render.analysis import WIDTH, aligned

if TYPE_CHECKING:
    from epirepro.fit.result import Estimate, Fit

HEADINGS = ["", "best fit", "95% interval", "paper", "in the interval", "remark"]
_DIGITS = range(4, 9)  # a narrow interval needs more
_WITHIN = {True: "yes", False: "no", None: "–"}
_REMARKS = {"undetermined": "not determined", "unresolved": "interval not traced"}
_SIDES = {"low": "lower", "high": "upper"}


def estimates(fit: Fit) -> list[Estimate]:
    return [*fit["parameters"].values(), *filter(None, [fit["R0"]])]


def estimate_cells(estimate: Estimate) -> list[str]:
    """Under HEADINGS."""
    remarks = [_REMARKS.get(estimate["status"], "")]
    if estimate["status"] == "one_sided":
        remarks.append(f"no {_SIDES[estimate['open'][0]]} limit")
    if estimate["on_bound"]:
        remarks.append(f"on its {_SIDES[estimate['on_bound']]} bound")
    low, high = estimate["low"], estimate["high"]
    digits = next(
        (n for n in _DIGITS if prose_text(low, n - 1) != prose_text(high, n - 1)), _DIGITS[-1]
    )
    is_rounded_in = estimate["paper_within"] and not low <= (estimate["paper"] or 0) <= high
    return [
        estimate["label"],
        prose_text(estimate["value"], digits),
        f"{prose_text(low, digits)} to {prose_text(high, digits)}",
        prose_text(estimate["paper"], digits),
        "within rounding" if is_rounded_in else _WITHIN[estimate["paper_within"]],
        ", ".join(filter(None, remarks)),
    ]


def fit_text(fit: Fit) -> str:
    table = aligned([HEADINGS, *map(estimate_cells, estimates(fit))])
    blocks = [
        textwrap.wrap(f"{fit['headline']} {fit['summary']}", WIDTH),
        [f"  {line}" for line in table],
    ]
    lists = {"Findings": fit["findings"], "Cautions": fit["cautions"], "Notes": fit["notes"]}
    for title, sentences in lists.items():
        items = [
            textwrap.fill(text, WIDTH, initial_indent="  - ", subsequent_indent="    ")
            for text in sentences
        ]
        blocks += [[title, *items]] if items else []
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"
