"""What one printed number claims to be, and its value."""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.stand_ins import settled, stood_in
from epirepro.analysis.ties import tied_field
from epirepro.audit.allowances import Settings, from_double
from epirepro.audit.judge import Judge
from epirepro.audit.quantities import Quantities
from epirepro.audit.values.bounds import enclosed
from epirepro.errors import SolveError, unwarned
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.enclosure import Enclosure
from epirepro.model.expression import Number
from epirepro.model.model import Model
from epirepro.paper.sampling import dense_grid
from epirepro.paper.schema.models import Variant
from epirepro.paper.schema.quantities import Quantity

_FLOAT_ERROR = Fraction(1, 10**9)  # relative, of an equilibrium or an eigenvalue in doubles


@dataclass(frozen=True)
class Case:
    """A quantity in the model that `variants` select, in the unit in which it is printed."""

    judge: Judge
    quantity: Quantity
    variants: tuple[Variant, ...]  # the entry first
    scale: Fraction = Fraction(1)  # brings the printed number to the model's unit

    @cached_property
    def _stated(self) -> Model:
        section = [self.judge.paper.spec.control] * bool(self.quantity.control)
        return self.judge.paper.model_for(*filter(None, section), *self.variants)

    @cached_property
    def model(self) -> Model:
        """With stand-ins for initial values that are not printed, if they cannot matter."""
        model, quantity = self._stated, self.quantity
        lacks_only_start = model.unvalued and {*model.states}.issuperset(model.unvalued)
        if lacks_only_start and (quantity.at or quantity.analysis):
            with unwarned(), suppress(SolveError, Undefined):
                settled(partial(self.quantities.value_in, quantity=quantity), model)
                return next(stood_in(model))
        return model

    @cached_property
    def quantities(self) -> Quantities:
        return Quantities(self.judge.paper, self.judge.columns.printed)

    @cached_property
    def reproduction(self) -> Reproduction:
        return Reproduction(tied_field(self.model))

    @property
    def until(self) -> Fraction:
        return self.quantity.until or self.judge.paper.horizon

    @property
    def chosen(self) -> set[str]:
        """What a table's row or column sets, or we stand in for. It is no rounded input."""
        return {*self._stated.unvalued}.union(*(variant.set for variant in self.variants[1:]))

    @property
    def population(self) -> float:
        """NaN if the paper does not give it."""
        if {*self._stated.unvalued} & {*self.model.states}:
            return math.nan
        start = self.model.starting_values()
        return float(sum(evaluate(start[state], {}, FLOAT) for state in self.model.states))

    def value(self, model: Model | None = None) -> float:
        """NaN if there is none."""
        with unwarned(), suppress(SolveError, Undefined):
            if self.quantity.control:
                from epirepro.audit.control_quantities import control_value

                return control_value(self.judge.paper, self.quantity, *self.variants) / float(
                    self.scale
                )
            return self.quantities.value_in(model or self.model, self.quantity) / float(self.scale)
        return math.nan

    def value_with(self, settings: Settings) -> float:
        if (
            self.quantity.analysis == "R0"
            and settings.keys() <= self.reproduction.field.values.keys()
        ):
            at = self.reproduction.at_settings({n: float(v) for n, v in settings.items()})
            with suppress(SolveError):
                return self.reproduction.value(at) / float(self.scale)
        return self.value(self.model.with_values({n: Number(v) for n, v in settings.items()}))

    def enclosure(self) -> Enclosure:
        quantity, quantities = self.quantity, self.quantities
        if quantity.of and quantity.is_solved:
            value = enclosed(quantities.sampler, quantity.of, self.model, quantity.take, self.until)
            return value.times(1 / self.scale)
        found = [quantities.value_in(self.model, quantity)]
        if quantity.error:  # its largest may lie between two times
            found.append(float(quantities.errors(quantity, dense_grid(self.until)).max()))
        if not np.isfinite(found).all():
            raise SolveError("it is not finite")
        value = from_double(found[-1], _FLOAT_ERROR)
        missed = Fraction(np.ptp(found)) + 100 * _FLOAT_ERROR if quantity.error else 0
        return Enclosure(value.mid, value.radius + missed).times(1 / self.scale)
