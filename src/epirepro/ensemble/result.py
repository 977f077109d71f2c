"""The summary of an ensemble, as plain JSON data. None stands for a value that is not finite."""

from typing import TypedDict


class ParameterRange(TypedDict):
    """A parameter that is drawn uniformly between two values."""

    name: str
    low: float | None
    high: float | None
    default: bool  # from `spread`, and so an assumption


class Failures(TypedDict):
    reason: str
    count: int


class Bands(TypedDict):
    draws: int  # the first so many; fewer than all only in a very large ensemble
    times: list[float]
    reached: list[int]  # for each time, the draws that have not failed before it
    levels: list[float]
    states: dict[str, list[list[float | None]]]  # for each level, a value at each time


class Estimate(TypedDict):
    value: float | None
    low: float | None
    high: float | None


class Index(TypedDict):
    parameter: str
    first: Estimate
    total: Estimate


class OutputIndices(TypedDict):
    output: str  # such as "peak of E + I"
    indices: list[Index]  # in the order of the ranges
    note: str  # why `indices` is empty, if it is


class Sobol(TypedDict):
    draws: int  # the base sample size, or 0 if there are no indices
    solves: int  # for the indices alone
    confidence: float
    failures: list[Failures]  # among these solves
    outputs: list[OutputIndices]


class Correlation(Estimate):
    parameter: str
    p_value: float | None


class OutputCorrelations(TypedDict):
    output: str  # R0, or one of the outputs of the Sobol indices
    coefficients: list[Correlation]  # in the order of the ranges
    note: str  # why `coefficients` is empty, if it is


class Prcc(TypedDict):
    draws: int  # the first so many
    confidence: float
    outputs: list[OutputCorrelations]


class StatementShare(TypedDict):
    key: str
    text: str
    holds: int
    does_not_hold: int
    failed: int  # draws in which one of its quantities has no value
    failures: list[Failures]
    share: float  # `holds` out of all draws, the failed ones included


class Summary(TypedDict):
    paper: str
    engines: list[str]  # that of the base model first
    seed: int
    spread: float
    ranges: list[ParameterRange]  # if empty, nothing varies and there is a single draw
    held: list[str]  # numerical parameters that do not vary: fixed, or zero
    draws_asked: int
    draws: int
    solves: int
    failed: int  # draws of the base model
    failures: list[Failures]
    bands: Bands
    sobol: Sobol
    prcc: Prcc
    statements: list[StatementShare]
    notes: list[str]  # whole sentences on what was reduced or left out, and why
