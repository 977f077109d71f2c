"""What the searches return."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from epirepro.audit.causes.evidence import Evidence, reproduces
from epirepro.audit.causes.slips import Slips
from epirepro.audit.causes.subject import Subject, Values
from epirepro.methods.base import MethodSpec


@dataclass(frozen=True)
class Cause:
    kind: Literal["model", "method", "print"]
    phrase: str  # completes "the numbers are reproduced if ..."
    rows: dict[int, str]  # the claims that it accounts for, each with all that matters to it
    evidence: Evidence
    ties: Sequence[str] = ()
    slips: Slips = ()
    method: MethodSpec | None = None  # the claimed one, which a slip may stand in for
    needs_others: bool = False  # some rows are reproduced only together with another cause


@dataclass(frozen=True)
class Explanation:
    """The causes of a subject's differences, and the values that they lead to."""

    values: Values
    causes: list[Cause] = field(default_factory=list)
    is_cut_short: bool = False

    @property
    def rows(self) -> set[int]:
        return {row for cause in self.causes for row in cause.rows}


def reproduced_rows(subject: Subject, values: Values) -> list[int]:
    """The claims that do not match as the paper stands, and that `values` reproduce."""
    pairs = zip(subject.targets, values, strict=True)
    return [t.row for t, v in pairs if t.claim.verdict in ("differs", "close") and reproduces(t, v)]
