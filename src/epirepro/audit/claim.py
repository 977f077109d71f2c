"""One row of the audit."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Literal

from epirepro.model.enclosure import Enclosure
from epirepro.paper.printed import PrintedNumber

Verdict = Literal["match", "close", "differs", "uncheckable"]
VERDICTS: tuple[Verdict, ...] = ("match", "close", "differs", "uncheckable")

Kind = Literal[
    "cell",  # a state's value in a table; `at` is the time
    "error",  # an error in a table; `at` is the time
    "average",  # the mean of a table's column
    "coefficient",  # of a term in a series; `at` is the power, as in `2`, `0 exp`, `1 denominator`
    "rate",  # in the exponent of a term
    "derivative",  # `at` is its order
    "value",  # any other printed number
    "formula",
    "statement",
]


@dataclass(frozen=True)
class Claim:
    """A printed number, formula or statement, and how it fared. The text fields are claims.csv."""

    source: str
    item: str
    at: str
    printed: str
    computed: str
    verdict: Verdict
    cause: str = ""  # only what was shown to reproduce the printed value, or what the paper omits
    kind: Kind = "formula"
    against: str = ""  # what `computed` is, in a few words
    accepted: str = ""  # the interval of computed values that would match
    reference: str = ""  # the true solution's value
    true_error: str = ""  # printed less reference; for an error, the method's error recomputed
    basis: str = ""  # of the reference: proved or estimated
    detail: str = ""  # a sentence on a formula's failure, such as its residual
    finding: str = ""  # the key of the finding that this row belongs to
    latex: str = ""  # a formula's correct form
    number: PrintedNumber | None = None
    value: Enclosure | None = None


COLUMNS = tuple(field.name for field in fields(Claim) if field.name not in ("number", "value"))


def tally(claims: Iterable[Claim]) -> dict[Verdict, int]:
    counts = Counter(claim.verdict for claim in claims)
    return {verdict: counts[verdict] for verdict in VERDICTS}
