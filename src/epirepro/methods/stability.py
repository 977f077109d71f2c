"""The longest step at which a stepping method damps every mode that the model damps."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from epirepro.methods.record import MethodSpec, StepMethod
from epirepro.model.arithmetic import bisected
from epirepro.model.arrays import state_jacobian
from epirepro.model.model import System

_UNDAMPED = 1e-9  # a real part this small, beside the largest eigenvalue, is rounding
_ROUNDING = 1e-12  # by which a neutral factor may exceed 1
# A limit is sought from the first of these values of |hλ| to the second, in steps of the third.
_SURELY_STABLE, _AS_GOOD_AS_UNLIMITED, _GROWTH = 0.1, 1e6, 1.1


def eigenvalues(system: System) -> Callable[[Sequence[float]], Any]:
    """A function from the time and the states to the Jacobian's eigenvalues, if it has any."""
    jacobian = state_jacobian(system.states, system.rates)

    def at(point: Sequence[float]) -> Any:
        try:
            return np.linalg.eigvals(jacobian(np.array(point, dtype=float)))
        except np.linalg.LinAlgError:
            return np.empty(0)

    return at


def damped(modes: Any) -> Any:
    return modes[modes.real < -_UNDAMPED * np.abs(modes).max(initial=0)]


def is_stable(method: StepMethod, spec: MethodSpec, step: float, modes: Any) -> bool:
    if method.stability_function is None:
        return True
    with np.errstate(all="ignore"):
        factors = method.stability_function(spec, step, step * modes)
        return bool(np.all(np.abs(factors) <= 1 + _ROUNDING))


def longest_step(method: StepMethod, spec: MethodSpec, modes: Any) -> float | None:
    """The step at which stability is first lost; None if it never is."""
    if not len(modes):
        return None
    fastest = float(np.abs(modes).max())
    low, high = 0.0, _SURELY_STABLE / fastest
    while is_stable(method, spec, high, modes):
        if high * fastest > _AS_GOOD_AS_UNLIMITED:
            return None
        low, high = high, _GROWTH * high
    return bisected(lambda step: not is_stable(method, spec, step, modes), low, high)[0]
