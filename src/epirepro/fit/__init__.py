"""Fit a model to counts, and judge the paper's values by that fit.

    prediction  the expected counts and their derivatives, by the package `batch`
    lockstep    lets many of SciPy's optimisers share each batch
    noise       each likelihood as a sum of squares
    search      the minimum, from many starts
    profiles    profile-likelihood intervals; `reproduction` is R0 as a function of the free values
    estimates   the intervals, and whether the data or the bounds set them
    printed     judges the paper's own values; `misfit` finds where the noise model is wrong
    summary     `fit_paper`, which gathers the parts; `result` is the shape of its data
    sentences   what the result says, in words

docs/fit.md describes the method.
"""

from epirepro.fit.result import Fit
from epirepro.fit.summary import fit_paper

__all__ = ["Fit", "fit_paper"]
