"""The rows that one fault accounts for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from epirepro.audit.causes.evidence import Cause

FindingKind = Literal["model", "method", "print", "formula", "statement", "unexplained"]
# Weightiest first: a conclusion fails; a number or formula is wrong, but no conclusion falls with
# it; it depends on our assumption or on the extraction of the text.
Rank = Literal["conclusion", "number", "assumption"]


@dataclass(frozen=True)
class Group:
    """A finding in the making."""

    kind: FindingKind
    sentence: str
    rows: dict[int, str]  # each with its cause, if one was shown
    evidence: str = ""
    ties: Sequence[str] = ()
    rank: Rank = "number"
    statements: Sequence[str] = ()
    consequence: str = ""
    causes: Sequence["Cause"] = ()
    hint: str = ""  # a further sentence, on what fell short of being a cause
