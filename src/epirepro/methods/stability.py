"""The longest step at which an explicit method damps every mode that the model damps."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from epirepro.methods.polynomial import horner
from epirepro.methods.record import MethodSpec, StepMethod
from epirepro.model.arithmetic import FLOAT, Undefined, evaluator
from epirepro.model.calculus import derivative
from epirepro.model.expression import TIME, names
from epirepro.model.model import System

_UNDAMPED = 1e-9  # a real part this small, beside the largest eigenvalue, is rounding


def eigenvalues(system: System) -> Callable[[Sequence[float]], Any]:
    """A function from the time and the states to the Jacobian's eigenvalues, if it has any."""
    slots = {name: slot for slot, name in enumerate((TIME.name, *system.states))}
    entries = [
        (row, slots[name] - 1, evaluator(derivative(rate, name), slots, FLOAT))
        for row, rate in enumerate(system.rates)
        for name in names(rate)
        if name != TIME.name
    ]

    def at(point: Sequence[float]) -> Any:
        jacobian = np.zeros((len(system.states),) * 2)
        try:
            for row, column, entry in entries:
                jacobian[row, column] = entry(point)
            return np.linalg.eigvals(jacobian)
        except (Undefined, np.linalg.LinAlgError):
            return np.empty(0)

    return at


def damped(modes: Any) -> Any:
    return modes[modes.real < -_UNDAMPED * np.abs(modes).max(initial=0)]


def is_stable(method: StepMethod, spec: MethodSpec, step: float, modes: Any) -> bool:
    with np.errstate(all="ignore"):
        return bool(np.all(np.abs(horner(method.growth(spec, step), step * modes)) <= 1 + 1e-12))


def longest_step(method: StepMethod, spec: MethodSpec, modes: Any) -> float | None:
    """The step at which stability is first lost; None if no mode is damped."""
    if not len(modes):
        return None
    low, high = 0.0, 0.1 / float(np.abs(modes).max())
    while is_stable(method, spec, high, modes):
        low, high = high, 1.1 * high
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if is_stable(method, spec, middle, modes) else (low, middle)
    return low
