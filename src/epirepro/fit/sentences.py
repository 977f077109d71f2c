"""What a fit says, in words."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import chdtri

from epirepro.digits import prose_text
from epirepro.fit.result import Estimate, Fit
from epirepro.model.arrays import Array
from epirepro.wording import counted, listed

_NOISES = {
    "normal": "independent normal errors of one size (least squares)",
    "poisson": "independent Poisson counts",
    "negative_binomial": "independent negative binomial counts",
}
_SIDES = {"low": "lower", "high": "upper"}
_RARE = 0.01  # a caution is given where chance alone would give it less often than this
_RARE_DEVIATIONS = 2.33  # the same, in standard deviations
_ALL = 100  # names in a list


def _objective(fit: Fit) -> str:
    return "sum of squares" if fit["noise"] == "normal" else "negative log-likelihood"


def summary(fit: Fit) -> str:
    paper, best = fit["paper"], fit["objective"] or 0.0
    total = counted(sum(len(one["counts"]) for one in fit["series"]), "count")
    if paper is None or paper["objective"] is None:
        unprinted = listed(e["label"] for e in fit["parameters"].values() if e["paper"] is None)
        why = f"it prints none for {unprinted}" if unprinted else "they give no solution"
        return (
            f"The best fit to the {total} has a {_objective(fit)} of {prose_text(best)}. The "
            f"paper's values get no verdict as a whole, as {why}."
        )
    theirs, least = paper["objective"], paper["rounded_objective"] or 0.0
    numbers = f"{_objective(fit)} is {prose_text(theirs)}, and the best is {prose_text(best)}"
    if paper["verdict"] == "worse":
        gap = f"lower by {prose_text(theirs - best, 3)}"
        if fit["noise"] == "normal" and best:
            gap = f"smaller by a factor of {prose_text(theirs / best, 3)}"
        return (
            f"The paper's values fit the {total} worse than the best fit does, by more than "
            f"chance or rounding explains. Their {numbers}, which is {gap}. This rests on the "
            f"bounds given, and on {_NOISES[fit['noise']]}; the paper may have assumed otherwise."
        )
    said = f"The paper's values are consistent with the {total}. Their {numbers}"
    if theirs > paper["limit"]:
        return f"{said}, but values that round to theirs reach {prose_text(least)}."
    return f"{said}; up to {prose_text(paper['limit'])} is within chance."


def findings(estimates: Sequence[Estimate]) -> list[str]:
    return list(_findings(estimates))


def _findings(estimates: Sequence[Estimate]) -> Iterator[str]:
    def having(**wanted: object) -> str:
        chosen = (e for e in estimates if wanted.items() <= e.items())
        return listed((estimate["label"] for estimate in chosen), _ALL)

    if names := having(status="undetermined"):
        yield f"The data do not determine {names}. Only the bounds limit the estimate."
    for side, other in (("low", "upper"), ("high", "lower")):
        if names := having(status="one_sided", open=[side]):
            yield f"The data set only the {other} limit of {names}."
    if names := having(status="unresolved"):
        yield f"The interval of {names} could not be traced to its end, and may be wider."
    for side, word in _SIDES.items():
        if names := having(on_bound=side):
            yield f"The best fit has {names} on the {word} bound, so wider bounds may fit better."
    held = [e for e in estimates if e["held_by"] and e["status"] in ("determined", "one_sided")]
    if held:
        names = listed((estimate["label"] for estimate in held), _ALL)
        others = listed((other for estimate in held for other in estimate["held_by"]), _ALL)
        yield f"Wider bounds for {others} may widen the interval of {names}."
    if names := having(paper_within=False):
        yield f"The paper's value is outside the 95% interval for {names}."


def cautions(fit: Fit, means: Array) -> list[str]:
    return list(_cautions(fit, means))


def _cautions(fit: Fit, means: Array) -> Iterator[str]:
    counts = np.concatenate([one["counts"] for one in fit["series"]])
    spare = len(counts) - len(fit["parameters"])
    if fit["noise"] == "poisson":
        # Pearson's statistic, kept from being ruled by means that are nearly zero.
        scatter = ((counts - means) ** 2 / np.maximum(means, 1)).sum()
        if scatter > chdtri(spare, _RARE):
            yield (
                f"The counts vary {prose_text(scatter / spare, 2)} times as much as Poisson counts "
                "do, so the intervals are too narrow and any verdict too harsh. Use "
                "`noise: negative_binomial`."
            )
    for one in fit["series"]:
        residuals = np.array(one["residuals"])
        correlation = residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1)
        if correlation > _RARE_DEVIATIONS / math.sqrt(len(residuals)):
            yield (
                f"Successive residuals of {one['name']} are correlated ({correlation:.2f}). The "
                "model misses a pattern, or the counts are not independent, so the intervals are "
                "probably too narrow and any verdict too harsh."
            )
    if fit["starts_at_best"] < 2:
        yield "No two starts led to this fit, so a better one may exist. Use more `starts`."
    outside = [
        estimate["label"]
        for estimate in fit["parameters"].values()
        if (bounds := estimate["bounds"]) and (value := estimate["paper"]) is not None
        if not bounds[0] <= value <= bounds[1]
    ]
    if outside:
        yield f"The bounds exclude the paper's value of {listed(outside, _ALL)}. Widen them."


def method(fit: Fit, is_exact: bool, has_switches: bool) -> list[str]:
    noise = _NOISES[fit["noise"]]
    if fit["dispersion"] is not None:
        noise += f" of mean m and variance m + m²/{prose_text(fit['dispersion'], 3)}"
    assumed = f"They assume that the model and its other values are right, and {noise}."
    notes = [
        f"The intervals are 95% profile-likelihood intervals. {assumed}",
        f"{fit['starts_at_best']} of {counted(fit['starts'], 'start')} led to the best fit.",
    ]
    if not is_exact:
        notes.append("The search took its derivatives by central differences.")
    if has_switches and fit["R0"]:
        notes.append("R0 is that before any switch.")
    return notes
