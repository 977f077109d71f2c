"""The names of costates: a usual letter, and then the name or the number of a state."""

import re
from collections.abc import Iterable, Mapping, Sequence

_LETTERS = "lambda|lam|psi|phi|xi|eta|theta|zeta|rho|[λΛψΨφϕΦξηθϑζρpqlLmMPz]"
_NAME = re.compile(rf"(?P<letter>{_LETTERS})_?(?P<index>\w*)", re.IGNORECASE)


def costate_names(
    order: Sequence[str], declared: Mapping[str, str], unknown: Iterable[str]
) -> dict[str, str]:
    """The state of each costate among the `unknown` names. Numbers count the states in `order`."""
    states = {state: state for state in order}
    loose = {state.replace("_", "").casefold(): state for state in order}
    numbered = {str(number): state for number, state in enumerate(order, 1)}
    if len(order) == 1:
        numbered[""] = order[0]
    by_letter: dict[str, dict[str, str]] = {}
    for name in sorted(unknown):
        if name not in declared.values() and (parts := _NAME.fullmatch(name)):
            index = parts["index"]
            state = states.get(index) or numbered.get(index)
            if len(loose) == len(order):
                state = state or loose.get(index.replace("_", "").casefold())
            if state and state not in declared:
                by_letter.setdefault(parts["letter"], {})[name] = state
    # Another letter beside the commonest is more likely a parameter that the file lacks.
    commonest = max(by_letter.values(), key=len, default={})
    return commonest | {name: state for state, name in declared.items()}
