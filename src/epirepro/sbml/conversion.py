"""A Network as a Model, in which the name of a species always means its amount."""

from epirepro.errors import InputError
from epirepro.model.expression import (
    ONE,
    TIME,
    ZERO,
    Expr,
    Name,
    call,
    product,
    substitute,
    written_out,
)
from epirepro.model.model import Model
from epirepro.paper.model_checks import check_size
from epirepro.sbml.events import with_events
from epirepro.sbml.network import Network, SbmlQuantity
from epirepro.sbml.nonfinite import NOT_A_NUMBER
from epirepro.sbml.rewriting import dependencies


class Conversion:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.quantities = network.quantities
        self.labels = {name: q.label for name, q in self.quantities.items() if q.label}
        assigned = {name for event in network.events for name in event.assign}
        self.varying = {
            name
            for name, quantity in self.quantities.items()
            if quantity.rule or quantity.rate or quantity.flux or name in assigned
        }
        # A rule for a concentration is followed as it stands if the compartment varies.
        self.concentrations = {
            name: self._new_name(f"{name}_conc", f"concentration of {name}")
            for name, quantity in self.quantities.items()
            if (species := quantity.concentration)
            and (quantity.rule or quantity.rate)
            and isinstance(species.size, Name)
            and species.size.name in self.varying
        }
        self.meanings: dict[str, Expr] = {
            name: self.concentration(name)
            for name, quantity in self.quantities.items()
            if quantity.concentration
        }
        self.starts = self._starting_names()

    def concentration(self, name: str) -> Expr:
        if name in self.concentrations:
            return Name(self.concentrations[name])
        species = self.quantities[name].species
        return call("/", Name(name), species.size if species else ONE)

    def model(self) -> Model:
        equations, initial, parameters, definitions = {}, {}, {}, {}
        for name, quantity in self.quantities.items():
            own = self.concentrations.get(name, name)
            if name in self.starts:
                parameters[self.starts[name]] = self._starting(_opening(quantity))
            if quantity.rule:
                definitions[own] = self._running(self._stored(name, quantity.rule))
            elif rate := (self._stored(name, quantity.rate) if quantity.rate else quantity.flux):
                equations[own], initial[own] = self._running(rate), self._initial(name)
            else:
                parameters[own] = self._initial(name)
            if own != name and quantity.species:
                definitions[name] = product([Name(own), quantity.species.size])
        if not equations:
            clock = self._new_name("clock", "time, as the model has no state of its own")
            equations[clock], initial[clock] = ONE, ZERO
        model = Model(equations, initial, parameters, definitions)
        check_size(model)
        events = [event.rewritten(self._running) for event in self.network.events]
        model = with_events(model, events, self._stored_assignments, self._new_name)
        self._require_values(model)
        return model

    def _new_name(self, wish: str, label: str) -> str:
        name = self.network.namespace.fresh(wish)
        self.labels[name] = label
        return name

    def _starting_names(self) -> dict[str, str]:
        """A parameter for the value at t = 0 of whatever an initial value is computed from.

        An initial assignment is made once, whereas a parameter would follow its formula.
        """
        roots = [self._given(name) for name, q in self.quantities.items() if not q.rule]
        openings = {name: _opening(quantity) for name, quantity in self.quantities.items()}
        starts = {}
        for name in dependencies(roots, openings):
            if name in self.meanings:
                starts[name] = self._new_name(f"{name}_conc_0", f"initial concentration of {name}")
            elif name in self.varying:
                starts[name] = self._new_name(f"{name}_0", f"initial value of {name}")
        return starts

    def _starting(self, expr: Expr) -> Expr:
        return substitute(expr, {TIME.name: ZERO} | {n: Name(s) for n, s in self.starts.items()})

    def _running(self, expr: Expr) -> Expr:
        return substitute(expr, self.meanings)

    def _stored(self, name: str, expr: Expr) -> Expr:
        """A value that SBML gives to `name`, as an amount if that is what the model holds."""
        species = self.quantities[name].concentration
        if species is None or name in self.concentrations:
            return expr
        return product([species.size, expr])

    def _given(self, name: str, value: Expr | None = None) -> Expr:
        """What the model holds for `name` at t = 0."""
        quantity = self.quantities[name]
        if quantity.species and quantity.species.initial_amount and name not in self.concentrations:
            return quantity.species.initial_amount
        return self._stored(name, value or _opening(quantity))

    def _initial(self, name: str) -> Expr:
        return self._starting(self._given(name, Name(name) if name in self.starts else None))

    def _stored_assignments(self, model: Model, values: dict[str, Expr]) -> dict[str, Expr]:
        """A new concentration refers to the old size, and a new size keeps every amount."""
        assign = {self.concentrations.get(n, n): self._stored(n, v) for n, v in values.items()}
        for name, own in self.concentrations.items():
            if own in model.equations and (species := self.quantities[name].species):
                size = substitute(species.size, written_out(model.definitions))
                if (resized := substitute(size, assign)) != size:
                    amount = product([assign.get(own, Name(own)), species.size])
                    assign[own] = call("/", amount, resized)
        return assign

    def _require_values(self, model: Model) -> None:
        formulas = {**model.parameters, **model.definitions}
        driving = [*model.equations.values(), *model.initial.values()]
        driving += [expr for s in model.switches for expr in (s.when, *s.assign.values())]
        needed = {*dependencies(driving, formulas), *model.states, *model.switched}
        for name, quantity in self.quantities.items():
            held_as = (name, self.starts.get(name), self.concentrations.get(name))
            if not (quantity.value or quantity.rule or needed.isdisjoint(held_as)):
                raise InputError(f"`{name}` has no value at the start. Give it one.")


def _opening(quantity: SbmlQuantity) -> Expr:
    return quantity.rule or quantity.value or NOT_A_NUMBER
