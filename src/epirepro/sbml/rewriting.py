"""Look through, or change, all the formulas of a model."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace

from epirepro.model.events import Switch
from epirepro.model.expression import Expr, names
from epirepro.model.model import Model


def dependencies(roots: Collection[Expr], formulas: Mapping[str, Expr]) -> list[str]:
    """The names that `roots` use, directly or through `formulas`."""
    found = names(*roots)
    seen = set(found)
    for name in found:
        if name in formulas:
            new = [used for used in names(formulas[name]) if used not in seen]
            seen.update(new)
            found.extend(new)
    return found


def rewritten(model: Model, change: Callable[[Expr], Expr]) -> Model:
    def table(formulas: Mapping[str, Expr]) -> dict[str, Expr]:
        return {name: change(expr) for name, expr in formulas.items()}

    return replace(
        model,
        equations=table(model.equations),
        initial=table(model.initial),
        parameters=table(model.parameters),
        definitions=table(model.definitions),
        switches=tuple(Switch(change(s.when), table(s.assign)) for s in model.switches),
    )


class Namespace:
    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)

    def fresh(self, wish: str) -> str:
        """`wish`, with as many underscores after it as make it new."""
        while wish in self.taken:
            wish += "_"
        self.taken.add(wish)
        return wish
