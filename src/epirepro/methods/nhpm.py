"""The new homotopy perturbation method, which stops at the homotopy's linear problem.

Each equation becomes y' = a y + b in its own state alone, so each solution is one exponential.
Not to be confused with classical homotopy perturbation, which is in `decomposition`.
"""

from collections.abc import Callable
from functools import partial

from epirepro.methods.record import Form, FormulaMethod, Line, MethodSpec
from epirepro.methods.terms import linear_part, without
from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.expression import TIME, ZERO, Expr, Name, negated, product, substitute, total
from epirepro.model.model import System


def _at_start(system: System) -> Callable[[Expr], Expr]:
    start = {TIME.name: ZERO, **dict(zip(system.states, system.initial, strict=True))}
    return partial(substitute, values=start)


def _own_factor_kept(system: System) -> list[Line]:
    """In the equation of S, β S I becomes β S I(0)."""
    pairs, at_start = zip(system.rates, system.states, strict=True), _at_start(system)
    return [linear_part(rate, Name(state), at_start) for rate, state in pairs]


def _whole_terms_frozen(system: System) -> list[Line]:
    """In the equation of S, β S I becomes β S(0) I(0)."""
    lines, at_start = [], _at_start(system)
    for rate, state, initial in zip(system.rates, system.states, system.initial, strict=True):
        slope = at_start(linear_part(rate, Name(state), without(system.states))[0])
        lines.append((slope, total([at_start(rate), negated(product([slope, initial]))])))
    return lines


def _forms(
    linearised: Callable[[System], list[Line]],
    system: System,
    spec: MethodSpec,
    arithmetic: Arithmetic,
) -> list[Form]:
    forms = []
    for line, start in zip(linearised(system), system.start(arithmetic), strict=True):
        a, b = (evaluate(part, {}, arithmetic) for part in line)
        forms.append(Form([start], exponential=(start + b / a, a)) if a != 0 else Form([start, b]))
    return forms


def _method(
    name: str, title: str, linearised: Callable[[System], list[Line]], *aliases: str
) -> FormulaMethod:
    return FormulaMethod(
        name=name,
        aliases=aliases,
        title=title,
        accuracy=lambda _: 1,
        forms=partial(_forms, linearised),
        is_polynomial=False,
        linearised=linearised,
    )


NHPM = _method("nhpm", "NHPM", _own_factor_kept, "new_homotopy_perturbation")
NHPM_FROZEN = _method("nhpm_frozen", "NHPM with frozen terms", _whole_terms_frozen)
