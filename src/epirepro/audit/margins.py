"""By how much a statement's condition holds: positive where it does, and negative where not."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from epirepro.model.arithmetic import evaluate
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.expression import CONSTANTS, Call, Expr, substitute


def is_met(condition: Expr, values: Mapping[str, Array]) -> Array:
    return np.asarray(_evaluated(condition, values) != 0)


def margin(condition: Expr, values: Mapping[str, Array]) -> Array:
    """Unlike `is_met`, it is continuous in the values, so it shows which way is nearer."""
    match condition:
        case Call("and" | "or" as op, parts):
            weakest = np.minimum if op == "and" else np.maximum
            return np.asarray(reduce(weakest, (margin(part, values) for part in parts)))
        case Call("not", (part,)):
            return -margin(part, values)
        case Call("<" | "<=" | ">" | ">=" | "==" | "!=" as op, (left, right)):
            with np.errstate(all="ignore"):
                excess = _evaluated(left, values) - _evaluated(right, values)
            if op in ("==", "!="):
                return abs(excess) if op == "!=" else -abs(excess)
            return excess if op.startswith(">") else -excess
    return np.where(is_met(condition, values), 1.0, -1.0)


def _evaluated(expr: Expr, values: Mapping[str, Array]) -> Array:
    constants = {name: value for name, value in CONSTANTS.items() if name not in values}
    with np.errstate(all="ignore"):
        return np.asarray(evaluate(substitute(expr, constants), values, ARRAY), dtype=float)
