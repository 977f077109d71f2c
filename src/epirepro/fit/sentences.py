"""What a fit says, in words."""

from collections.abc import Iterator, Sequence

from epirepro.digits import prose_text
from epirepro.fit.misfit import Misfit
from epirepro.fit.result import Estimate, Fit
from epirepro.wording import counted, listed

_NOISES = {
    "normal": "independent normal errors of one size (least squares)",
    "poisson": "independent Poisson counts",
    "negative_binomial": "independent negative binomial counts",
}
_SIDES = {"low": "lower", "high": "upper"}
_ALL = 100  # names in a list


def headline(fit: Fit) -> str:
    total = counted(sum(len(one["counts"]) for one in fit["series"]), "count")
    verdict = fit["paper"]["verdict"] if fit["paper"] else None
    if verdict == "consistent":
        return f"The paper's values are consistent with the {total}."
    if verdict == "worse":
        return f"Under our assumptions, other values fit the {total} better than the paper's."
    if verdict == "inconclusive":
        return f"It is open whether other values fit the {total} better than the paper's."
    unprinted = listed(e["label"] for e in fit["parameters"].values() if e["paper"] is None)
    why = f"it prints none for {unprinted}" if unprinted else "they give no solution"
    return f"The model is fitted to {total}. The paper's values get no verdict, as {why}."


def summary(fit: Fit) -> str:
    paper, best = fit["paper"], fit["objective"] or 0.0
    objective = "sum of squares" if fit["noise"] == "normal" else "negative log-likelihood"
    said = f"The best {objective} is {prose_text(best)}"
    if paper is None or paper["objective"] is None:
        return f"{said}."
    theirs, limit = paper["objective"], paper["limit"]
    gap = f"{prose_text(abs(theirs - best), 3)} {'more' if theirs >= best else 'less'}"
    if fit["noise"] == "normal" and best:
        gap = f"{prose_text(theirs / best, 3)} times as much"
    said += (
        f". The paper's values give {prose_text(theirs)}, which is {gap}, and up to "
        f"{prose_text(limit)} is within chance."
    )
    if theirs > limit:
        said += f" Values that round to the paper's reach {prose_text(paper['rounded_objective'])}."
    if paper["verdict"] == "inconclusive":
        return f"{said} But the counts do not scatter as assumed, which could explain that gap."
    if paper["verdict"] == "worse":
        return (
            f"{said} This rests on the bounds given, on when t = 0 is, and on "
            f"{_NOISES[fit['noise']]}. The paper may have assumed otherwise."
        )
    return said


def findings(estimates: Sequence[Estimate]) -> Iterator[str]:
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


def cautions(fit: Fit, misfit: Misfit) -> Iterator[str]:
    if misfit.scatter > 1:
        yield (
            f"The counts vary {prose_text(misfit.scatter, 3)} times as much as Poisson counts do, "
            "so the intervals are too narrow. Use `noise: negative_binomial`."
        )
    if misfit.unevenness > 1:
        yield (
            "The residuals grow with the counts, which least squares does not allow for, so the "
            "intervals are likely too narrow. Try `noise: negative_binomial`."
        )
    for name, correlation in misfit.correlations.items():
        yield (
            f"Successive residuals of {name} are correlated ({correlation:.2f}). The model misses "
            "a pattern, or the counts are not independent, so the intervals are likely too narrow."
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
