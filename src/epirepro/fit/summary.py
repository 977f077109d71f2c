"""Fit a paper's model to its counts, and gather the result."""

from dataclasses import replace

import numpy as np

from epirepro.digits import json_float, rounded_float
from epirepro.errors import InputError, SolveError
from epirepro.fit import sentences
from epirepro.fit.estimates import Estimates
from epirepro.fit.misfit import Misfit, by_series
from epirepro.fit.noise import NOISES
from epirepro.fit.prediction import Box, Predictor
from epirepro.fit.printed import PaperValues, printed_values
from epirepro.fit.profiles import Profiles, coordinate
from epirepro.fit.reproduction import FittedR0
from epirepro.fit.result import DIGITS, Estimate, Fit, FittedSeries
from epirepro.fit.search import SAME_COST, Minimum, minima, polished, starting_points
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array
from epirepro.model.text import to_text
from epirepro.paper.counts import CountSeries
from epirepro.paper.paper import Paper

_RESTARTS = 3  # of the profiles, each time that they pass a better point than the best
_CURVE_POINTS = 200


def fit_paper(paper: Paper) -> Fit:
    """A fit that fails has `converged` false, the reason in `summary`, and no estimates."""
    section, counts = paper.spec.fit, paper.counts
    if section is None or counts is None:
        raise InputError(f"{paper.path} has no `fit` section. Add one, as docs/fit.md shows.")
    empty = Fit(
        converged=False,
        headline="There is no fit, and so no verdict on the paper's values.",
        summary="",
        noise=section.noise,
        objective=None,
        dispersion=None,
        parameters={},
        R0=None,
        paper=None,
        starts=section.starts,
        starts_at_best=0,
        time_unit=paper.spec.model.time_unit,
        series=[],
        findings=[],
        cautions=[],
        notes=list(counts.notes),
    )
    try:
        with np.errstate(all="ignore"):
            return Fitting(paper).result(empty)
    except (SolveError, Undefined) as error:
        empty["summary"] = f"The reason: {str(error).removesuffix('.')}."
        return empty


class Fitting:
    """The model is compiled once. Another `noise` fits it to other counts at the same times."""

    def __init__(self, paper: Paper) -> None:
        assert paper.spec.fit and paper.counts
        self.section, self.series = paper.spec.fit, paper.counts.series
        self.model = paper.model_for(self.section)
        bounds = {name: (float(a), float(b)) for name, (a, b) in self.section.free.items()}
        values = printed_values(self.model, bounds)
        self.box = Box(bounds, values)
        self.predictor = Predictor(self.model, self.box, self.series)
        self.printed = PaperValues(values, self.box)
        self.noise = NOISES[self.section.noise](np.concatenate([s.values for s in self.series]))
        self._labels = [self.model.listed([name]) for name in self.box.names]

    def minima(self) -> list[Minimum]:
        starts = list(starting_points(len(self.box.names), self.section.starts))
        if self.printed.point is not None:
            starts.append(np.clip(self.printed.point, 0, 1))
        return minima(self.predictor, self.noise, starts)

    def result(self, fit: Fit) -> Fit:
        found = self.minima()
        r0, r0_note = self.r0(found[0].point)
        best, estimates = self.estimates(found, r0)
        means = self.predictor.one(best.point).means
        misfit = Misfit(self.noise, self.series, means, len(best.point))
        self.printed.compare(estimates, r0, misfit.inflation)
        same = best.cost + SAME_COST * self.noise.margin(best.cost, len(best.point))
        fit = fit.copy()
        fit["converged"] = True
        fit["objective"] = _rounded(self.noise.objective(best.cost))
        fit["dispersion"] = json_float(self.noise.dispersion(means), DIGITS)
        fit["parameters"] = dict(zip(self.box.names, estimates, strict=False))
        fit["R0"] = estimates[-1] if r0 else None
        fit["paper"] = self.printed.judged(self.predictor, self.noise, best, misfit.inflation)
        fit["starts"] = len(found)
        fit["starts_at_best"] = sum(minimum.cost <= same for minimum in found)
        fit["series"] = self._fitted_series(best.point)
        fit["findings"] = list(sentences.findings(estimates))
        fit["cautions"] = list(sentences.cautions(fit, misfit))
        fit["headline"], fit["summary"] = sentences.headline(fit), sentences.summary(fit)
        has_switches = bool(self.model.switches)
        method = sentences.method(fit, self.predictor.is_exact, has_switches)
        fit["notes"] = [*fit["notes"], *method, *filter(None, [r0_note])]
        return fit

    def estimates(
        self, found: list[Minimum], r0: FittedR0 | None
    ) -> tuple[Minimum, list[Estimate]]:
        """The best fit, and an estimate of each free value and then of R0."""
        functions = [coordinate(index) for index in range(len(self.box.names))]
        functions += [r0.profiled] if r0 else []
        for _ in range(_RESTARTS):
            profiles = Profiles(self.predictor, self.noise, found)
            ends = profiles.ends(functions)
            least = min(profiles.inside, key=lambda minimum: minimum.cost)
            if least.cost > found[0].cost - SAME_COST * profiles.margin:
                break
            found = [polished(self.predictor, self.noise, least), *profiles.inside]
        else:
            raise SolveError(
                "the search did not converge, as the profiles kept finding better points. Use "
                "more `starts`, or free fewer values"
            )
        return profiles.best, list(Estimates(self.box, self._labels, profiles, ends).all(r0))

    def r0(self, best: Array) -> tuple[FittedR0 | None, str]:
        """Or else why there is none."""
        if not self.model.infected:
            return None, "R0 is not estimated, as the model does not list its `infected` states."
        try:
            return FittedR0(self.model, self.box, best), ""
        except (SolveError, Undefined) as error:
            return None, f"R0 is not estimated: {str(error).removesuffix('.')}."

    def _fitted_series(self, best: Array) -> list[FittedSeries]:
        dense = [_densely(one) for one in self.series]

        def shown(point: Array | None) -> tuple[list[Array], list[Array]]:
            if point is None:
                return ([np.empty(0)] * len(dense),) * 2
            residuals = self.noise.residuals(self.predictor.means(point, self.series))
            return by_series(residuals, self.series), by_series(
                self.predictor.means(point, dense), dense
            )

        (residuals, curves), (theirs, their_curves) = shown(best), shown(self.printed.point)
        return [
            FittedSeries(
                name=one.name,
                formula=to_text(one.formula),
                is_incidence=one.since is not None,
                times=one.times,
                counts=one.values,
                residuals=list(map(_rounded, residuals[index])),
                paper_residuals=_listed(theirs[index]),
                curve_times=list(map(_rounded, dense[index].times)),
                curve=_listed(curves[index]),
                paper_curve=_listed(their_curves[index]),
            )
            for index, one in enumerate(self.series)
        ]


def _densely(series: CountSeries) -> CountSeries:
    """At enough times for a smooth curve. Incidence has values only for its periods."""
    if series.since is not None:
        return series
    return replace(series, times=np.linspace(0, series.times[-1], _CURVE_POINTS + 1).tolist())


def _rounded(value: float) -> float:
    return rounded_float(value, DIGITS)


def _listed(values: Array) -> list[float | None]:
    return [json_float(value, DIGITS) for value in values]
