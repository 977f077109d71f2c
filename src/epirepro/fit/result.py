"""The shape of a fit, as `epirepro fit --format json` prints it. docs/fit.md has the meanings."""

from typing import Literal, TypedDict

DIGITS = 10  # of each number

Side = Literal["low", "high"]


class Estimate(TypedDict):
    label: str  # such as beta, or I(0)
    value: float
    low: float
    high: float
    status: Literal["determined", "one_sided", "undetermined", "unresolved"]
    open: list[Side]  # the ends that the data do not set
    held_by: list[str]  # the other free values that are on a bound at an end
    bounds: list[float] | None
    on_bound: Side | None
    paper: float | None
    paper_within: bool | None  # None where there is no value, or the interval cannot tell


class PaperFit(TypedDict):
    """The paper's own values."""

    verdict: Literal["consistent", "worse", "inconclusive"] | None
    objective: float | None
    rounded_objective: float | None  # the least that values which round to the paper's give
    limit: float  # the largest objective in the joint confidence region


class FittedSeries(TypedDict):
    name: str
    formula: str
    is_incidence: bool
    times: list[float]
    counts: list[float]
    residuals: list[float]
    paper_residuals: list[float | None]  # empty without the paper's values
    curve_times: list[float]
    curve: list[float | None]
    paper_curve: list[float | None]  # empty likewise


class Fit(TypedDict):
    converged: bool
    headline: str  # the verdict in words
    summary: str  # the numbers behind it, or why there is no fit
    noise: str
    objective: float | None  # the sum of squares, or else the negative log-likelihood
    dispersion: float | None  # k of the negative binomial
    parameters: dict[str, Estimate]
    R0: Estimate | None
    paper: PaperFit | None
    starts: int
    starts_at_best: int
    time_unit: str
    series: list[FittedSeries]
    findings: list[str]  # what the data do not determine, and what is on a bound
    cautions: list[str]  # why the intervals or the verdict may mislead
    notes: list[str]  # how the file was read, and what else the fit rests on
