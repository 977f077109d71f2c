"""How a statement fared, in more detail than its row holds. This is statements.json."""

from typing import TypedDict

from epirepro.audit.claim import Verdict
from epirepro.digits import prose_text


class Measured(TypedDict):
    name: str  # in the paper file
    label: str  # in plain words, such as "average of exposed humans (no control)"
    value: float | None  # None if it is not finite


class HorizonSweep(TypedDict):
    """The statement, tested again with other last times."""

    assumed: float
    horizons: list[float]
    holds: list[bool]
    values: dict[str, list[float | None]]  # by the quantity's name
    turns: list[float]  # the horizons at which its verdict changes


class StatementTrial(TypedDict):
    key: str
    is_remark: bool  # ours, and no statement of the paper
    text: str  # our paraphrase, which never stands in quotation marks
    source: str
    verdict: Verdict  # `close` if it depends on an assumption
    outcome: str  # plain sentences on what it depends on, or why it was not judged; may be empty
    condition: str  # as the paper file has it
    quantities: list[Measured]
    sweep: HorizonSweep | None  # only if the verdict changes with the horizon
    figures: list[str]  # names of the figures that show it


def turning(sweep: HorizonSweep) -> str:
    """What can follow "It", such as `holds up to t = 105, and then fails`."""
    verb, opposite = ("holds", "fails") if sweep["holds"][0] else ("fails", "holds")
    first, *later = (prose_text(turn, 3) for turn in sweep["turns"])
    then = opposite
    if later:
        then += f" and {verb} by turns" if later[1:] else f" until t = {later[0]}"
    return f"{verb} up to t = {first}, and then {then}"
