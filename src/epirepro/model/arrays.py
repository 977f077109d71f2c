"""Evaluate expressions on NumPy arrays. An undefined value becomes NaN."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epirepro.model.arithmetic import FLOAT, Arithmetic, Undefined, conditions, to_float
from epirepro.model.expression import ANALYTIC_FUNCTIONS


def _piecewise(*args: Any) -> Any:
    holds = [np.not_equal(condition, 0) for condition in args[1::2]]
    return np.select(holds, args[:-1:2], args[-1]) if holds else args[-1]


def _factorial(value: float) -> float:
    try:
        return FLOAT.functions["factorial"](value)
    except Undefined:
        return np.nan


def _indicator(holds: Any) -> Any:
    return np.asarray(holds, dtype=float)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "/": np.divide,
    "^": np.power,
    "pi": lambda: np.pi,
    "min": lambda *args: reduce(np.minimum, args),
    "max": lambda *args: reduce(np.maximum, args),
    "and": lambda *args: _indicator(reduce(np.logical_and, args, True)),
    "or": lambda *args: _indicator(reduce(np.logical_or, args, False)),
    "factorial": np.vectorize(_factorial, otypes=[float]),
    "piecewise": _piecewise,
    **{name: getattr(np, name) for name in (*ANALYTIC_FUNCTIONS, "abs", "floor", "ceil")},
}

ARRAY = Arithmetic(to_float, conditions(_indicator) | _FUNCTIONS)


Array = NDArray[np.float64]
