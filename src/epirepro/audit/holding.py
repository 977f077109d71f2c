"""Whether a statement's condition holds, and by how much."""

from collections.abc import Mapping
from contextlib import suppress
from functools import reduce

import numpy as np

from epirepro.audit.quantities import Quantities
from epirepro.errors import EpireproError, unwarned
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.expression import Call, Expr, with_constants
from epirepro.paper.schema.statements import Statement


def measured(quantities: Quantities, statement: Statement) -> dict[str, float]:
    return {name: quantities.value(quantity) for name, quantity in statement.quantities.items()}


def is_true(statement: Statement, values: Mapping[str, float]) -> bool:
    assert statement.holds is not None
    return bool(evaluate(with_constants(statement.holds, values), values, FLOAT))


def holds_with(quantities: Quantities, statement: Statement) -> bool | None:
    """For a retest, which may have no answer."""
    with unwarned(), suppress(EpireproError, Undefined):
        return is_true(statement, measured(quantities, statement))
    return None


def is_met(condition: Expr, values: Mapping[str, Array]) -> Array:
    return np.asarray(_evaluated(condition, values) != 0)


def margin(condition: Expr, values: Mapping[str, Array]) -> Array:
    """Positive where it holds. Being continuous in the values, it shows which way is nearer."""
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
    with np.errstate(all="ignore"):
        return np.asarray(evaluate(with_constants(expr, values), values, ARRAY), dtype=float)
