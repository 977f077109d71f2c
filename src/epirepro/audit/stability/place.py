"""An equilibrium that formulas are about, and their values there."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from epirepro.analysis.vector_field import Matrix, Point, VectorField
from epirepro.audit.kinds.eigenvalues import IMAGINARY
from epirepro.audit.kinds.located import R0_NAMES
from epirepro.audit.stability.draws import Locate, without_infection
from epirepro.audit.symbols import Symbols
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined, evaluator
from epirepro.model.arrays import ARRAY, Array, Functions
from epirepro.model.calculus import derivative
from epirepro.model.expression import (
    BRANCHING,
    ZERO,
    Call,
    Expr,
    Name,
    Number,
    call,
    names,
    operators,
    substitute,
)
from epirepro.model.tokens import STAR

R0 = Name("R₀")  # ours. No paper file can define it, as a subscript is read as a plain digit
NOISE = 1e-12  # a value that is a smaller share of its terms is zero


def per_point(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """With its results remembered."""
    by_values = cache(lambda values: function(np.array(values)))
    return lambda at: by_values(tuple(at))


def magnitude(expr: Expr) -> Expr:
    """What it would be if no terms cancelled."""
    match expr:
        case Call("+" | "*" as op, args):
            return Call(op, tuple(map(magnitude, args)))
        case Call("neg", (arg,)):
            return magnitude(arg)
        case Call("/", (top, bottom)):
            return call("/", magnitude(top), call("abs", bottom))
    return call("abs", expr)


def _without_squared_roots(expr: Expr) -> Expr:
    """The R0² of a vector-borne disease is rational, and cancels only if it is written so."""
    match expr:
        case Call("^", (Call("sqrt", (square,)), Number(2))):
            return square
        case Call(op, args):
            return Call(op, tuple(map(_without_squared_roots, args)))
    return expr


class Reproductions:
    """R0 at any values of the parameters, and in symbols."""

    def __init__(self, symbols: Symbols, zeros: Sequence[str] = ()) -> None:
        self._symbols, self._zeros = symbols, zeros

    def with_zero(self, parameter: str) -> "Reproductions":
        return Reproductions(self._symbols, [parameter])

    @cached_property
    def _locate(self) -> Locate:
        if doubt := self._symbols.reproduction.doubt:
            raise SolveError(f"our {doubt}")
        return without_infection(self._symbols)

    def __call__(self, at: Array) -> float:
        """NaN where there is none."""
        at = at.copy()
        at[[self._symbols.field.slots[name] for name in self._zeros]] = 0
        if (free := self._locate(at)) is not None:
            with suppress(SolveError):
                return self._symbols.reproduction.value(free)
        return np.nan

    @cached_property
    def quick(self) -> Callable[[Array], float]:
        """By the formula if there is one, which does not ask whether the values make sense."""
        if self.formula is None:
            return self
        function = Functions([self.formula], self._symbols.field.names)
        return lambda at: float(function(at)[0])

    @cached_property
    def formula(self) -> Expr | None:
        if formula := self._symbols.r0_formula():
            with suppress(Undefined):
                return substitute(formula, dict.fromkeys(self._zeros, ZERO))
        return None


@dataclass(frozen=True)
class Place:
    """Its points are arrays of the vector field. They are sought only when they are needed."""

    symbols: Symbols  # the entry's own, with the values that its formulas imply
    name: str  # in a sentence
    point: Point  # a state without a closed form stands for itself
    samples: Callable[[], list[Array]]  # at random values of the parameters
    own: Callable[[], Array | None]  # at the model's values
    locate: Locate
    reproductions: Reproductions
    r0: Expr = R0  # what the paper means by it
    held: Sequence[str] = ()  # definitions that the paper does not differentiate, such as N
    extra: Sequence[str] = ()  # further names, whose values end each point
    states_move: bool = False  # if so, the equilibrium's coordinates are the starred names
    note: str = ""  # what sets it apart from the first choice
    is_thorough: bool = False  # whether proofs, right forms and causes are sought

    @property
    def field(self) -> VectorField:
        return self.symbols.field

    @property
    def has_implied_values(self) -> bool:
        return any(value != ZERO for value in self.symbols.values.values())

    @property
    def is_disease_free(self) -> bool:
        return all(self.point[state] == ZERO for state in self.field.infected)

    @cached_property
    def may_branch(self) -> bool:
        """With a `min` or cases in the equations, a paper gives its results piece by piece."""
        is_smooth = BRANCHING.isdisjoint(operators(*self.field.rates.values()))
        return not is_smooth and (self.states_move or not self.is_disease_free)

    def at_own_values(self) -> Array:
        if (own := self.own()) is None:
            raise SolveError(f"{self.name} was not found at the paper's values")
        return own

    def meaning(self, printed: Expr) -> Expr:
        """In the field's names, R0 and the starred ones."""
        field, meant = self.field, self.symbols.meaning(printed)
        stars = {state: Name(state + STAR) for state in field.states if self.states_move}
        meanings: dict[str, Expr] = {}
        for name in (name for name in names(meant) if name not in field.slots):
            if name in R0_NAMES:
                meanings[name] = self.r0
            elif name.endswith(STAR):
                meanings[name] = substitute(field.resolve(Name(name[:-1])), stars)
        return substitute(meant, meanings)

    def in_symbols(self, meant: Expr) -> Expr:
        """With the closed forms of R0 and of the coordinates, where there are any."""
        closed = {s + STAR * self.states_move: e for s, e in self.point.items() if e != Name(s)}
        if R0.name in names(meant) and self.reproductions.formula:
            closed[R0.name] = self.reproductions.formula
            return _without_squared_roots(substitute(meant, closed))
        return substitute(meant, closed)

    def function(self, meant: Expr) -> Callable[..., Array]:
        """Of a point, or of one whose states are rows of values. It gives NaN where undefined."""
        known = [*self.field.names, *self.extra]
        slots = {name: slot for slot, name in enumerate([IMAGINARY, R0.name, *known])}
        if strangers := [name for name in names(meant) if name not in slots]:
            raise SolveError(f"{strangers[0]} has no meaning in this model")
        compiled, needs_r0 = evaluator(meant, slots, ARRAY), R0.name in names(meant)
        count, size = len(self.field.states), len(self.field.names)

        def value(at: Sequence[Array], unit: complex = np.nan) -> Array:
            r0 = self._r0(np.array([*[0.0] * count, *np.real(at[count:size])])) if needs_r0 else 0
            return np.asarray(compiled([unit, r0, *at]))

        return value

    @cached_property
    def _r0(self) -> Callable[[Array], Array]:
        return per_point(lambda at: np.array(self.reproductions(at)))

    def scalar(self, meant: Expr) -> Callable[[Array], complex]:
        """Its value at a point. That may be complex, and is zero if it is lost in rounding."""
        function, scale = self.function(meant), self.function(magnitude(meant))

        def value(at: Array) -> complex:
            given: tuple[Array, complex] = (at, np.nan)
            if np.isnan(found := function(*given)):
                with suppress(TypeError):  # a function that takes only real numbers
                    found = function(*(given := (at.astype(complex), 1j)))
            return 0 if abs(found) < NOISE * abs(scale(*given)) else complex(found)

        return value

    @cached_property
    def rates(self) -> Mapping[str, Expr]:
        """With the definitions that are held left as names."""
        model, kept = self.field.model, [*self.field.parameters, *self.held]
        if not self.held:
            return self.field.rates
        formulas = model.formulas(kept)
        return {state: substitute(rate, formulas) for state, rate in model.equations.items()}

    @cached_property
    def jacobian(self) -> Matrix:
        """At any point."""
        meanings = {name: self.field.resolve(Name(name)) for name in self.held}
        return [
            [substitute(derivative(rate, state), meanings) for state in self.field.states]
            for rate in self.rates.values()
        ]
