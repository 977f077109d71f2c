"""Read SBML of any level into a Network, and refuse what is no ordinary differential equation."""

import re
from collections import ChainMap, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import libsbml

from epirepro.errors import InputError, suggest, warn
from epirepro.model.expression import ONE, ZERO, Expr, Name, call, negated, product, total
from epirepro.model.parser import is_name
from epirepro.model.tokens import normalise
from epirepro.sbml.mathml import Scope, Translator, too_large
from epirepro.sbml.network import Network, SbmlEvent, SbmlQuantity, Species
from epirepro.sbml.nonfinite import literal
from epirepro.sbml.rates import write_out_rates
from epirepro.sbml.rewriting import Namespace
from epirepro.sbml.source import IGNORED_PACKAGES, screened_text, unsupported

# libsbml's numbers for faults that change no result: in annotations, notes and units, and lists
# that are out of order or empty.
_HARMLESS_FAULTS = {*range(10400, 10600), *range(10800, 10900), *range(20400, 20500)}
_HARMLESS_FAULTS |= {20202, 20203, 21103, 21123}


def read_network(path: Path) -> Network:
    declaration = '<?xml version="1.0" encoding="UTF-8"?>'
    document = libsbml.readSBMLFromString(declaration + screened_text(path))
    for fault in map(document.getError, range(document.getNumErrors())):
        if fault.getErrorId() in _HARMLESS_FAULTS or fault.getPackage() in IGNORED_PACKAGES:
            continue
        # Level 2 files declare a package of Level 3 for their layout. Its use is screened already.
        if re.search(r"The L3 package '\w+' cannot be used", fault.getMessage()):
            continue
        if fault.getSeverity() >= libsbml.LIBSBML_SEV_ERROR:
            message = " ".join(fault.getMessage().split())
            raise InputError(f"{path}:{fault.getLine()}: this is not valid SBML. {message}")
    if document.getModel() is None:
        raise InputError(f"{path} holds no model. Give a file with a `model` element.")
    return _Reader(path, document.getModel()).read()


def _label(element: Any) -> str:
    label = " ".join(element.getName().split())
    return "" if label == element.getId() else label


def _participants(reaction: Any) -> list[Any]:
    return [*reaction.getListOfReactants(), *reaction.getListOfProducts()]


class _Reader:
    def __init__(self, path: Path, model: Any) -> None:
        self.path = path
        self.model = model
        self.translator = Translator(model)
        reactions = list(model.getListOfReactions())
        self.elements = [
            *model.getListOfCompartments(),
            *model.getListOfSpecies(),
            *model.getListOfParameters(),
            *(part for r in reactions for part in _participants(r) if part.isSetId()),
            *reactions,
        ]
        ids = [element.getId() for element in self.elements]
        namespace = Namespace(ids)
        names = {id_: id_ if _survives_parsing(id_) else namespace.fresh(id_) for id_ in ids}
        self.network = Network(_label(model) or model.getId(), namespace, names)
        self.quantities = self.network.quantities
        self.scope: dict[str, Expr] = {id_: Name(name) for id_, name in names.items()}
        self.flows: dict[str, list[Expr]] = defaultdict(list)

    def read(self) -> Network:
        model = self.model
        for step, elements in (
            (self._declare, self.elements),
            (self._initial_assignment, model.getListOfInitialAssignments()),
            (self._rule, model.getListOfRules()),
            (self._compartment, model.getListOfCompartments()),
            (self._parameter, model.getListOfParameters()),
            (self._reaction, model.getListOfReactions()),
            (self._species, model.getListOfSpecies()),
            (self._event, model.getListOfEvents()),
            (self._constraint, model.getListOfConstraints()),
        ):
            for element in elements:
                with self._at(element):
                    step(element)
        with self._at(model):
            write_out_rates(self.network, self.translator.within_limits)
        return self.network

    @contextmanager
    def _at(self, element: Any) -> Iterator[None]:
        try:
            yield
        except (InputError, RecursionError) as error:
            problem = too_large() if isinstance(error, RecursionError) else error
            raise InputError(f"{self.path}:{element.getLine()}: {problem}") from None

    def _warn(self, element: Any, message: str) -> None:
        warn(f"{self.path}:{element.getLine()}: {message}")

    def _name(self, id_: str) -> str:
        if id_ not in self.network.names:
            raise InputError(f"`{id_}` is not defined. {suggest(id_, self.network.names)}")
        return self.network.names[id_]

    def _quantity(self, id_: str) -> SbmlQuantity:
        return self.quantities[self._name(id_)]

    def _math(self, element: Any, scope: Scope | None = None) -> Expr | None:
        """None if the element or its formula is absent, as Level 3 Version 2 allows."""
        if element is None:
            return None
        if element.getMath() is not None:
            return self.translator.translate(element.getMath(), scope or self.scope)
        if element.getLevel() == 1:  # libsbml drops text that it cannot parse, without a word
            raise InputError(f"`{element.getFormula()[:60]}` is not a formula. Correct it.")
        return None

    def _declare(self, element: Any) -> None:
        name = self._name(element.getId())
        if name in self.quantities:
            raise InputError(f"the id `{element.getId()}` is used twice. Rename one.")
        renamed = element.getId() if name != element.getId() else ""
        self.quantities[name] = SbmlQuantity(_label(element) or renamed)

    def _initial_assignment(self, assignment: Any) -> None:
        quantity = self._quantity(assignment.getSymbol())
        if quantity.value:
            raise InputError(f"`{assignment.getSymbol()}` has two initial assignments. Keep one.")
        quantity.value = self._math(assignment)

    def _rule(self, rule: Any) -> None:
        if (formula := self._math(rule)) is None:
            return
        if rule.isAlgebraic():
            raise unsupported("this is an algebraic rule", "Write it as an assignment rule.")
        quantity = self._quantity(rule.getVariable())
        if quantity.rule or quantity.rate or (quantity.value and rule.isAssignment()):
            raise InputError(f"`{rule.getVariable()}` is determined twice. Keep one formula.")
        quantity.rate, quantity.rule = (formula, None) if rule.isRate() else (None, formula)

    def _compartment(self, compartment: Any) -> None:
        self.network.compartments.append(self._name(compartment.getId()))
        quantity = self._quantity(compartment.getId())
        if quantity.value or quantity.rule:
            return
        if compartment.isSetSize() or compartment.getLevel() == 1:
            quantity.value = literal(compartment.getSize())
        elif compartment.getSpatialDimensionsAsDouble() != 0:
            self._warn(compartment, f"`{compartment.getId()}` has no size, so 1 is assumed.")
            quantity.value = ONE

    def _parameter(self, parameter: Any) -> None:
        quantity = self._quantity(parameter.getId())
        quantity.value = quantity.value or _value(parameter)

    def _reaction(self, reaction: Any) -> None:
        id_ = reaction.getId()
        if reaction.isSetFast() and reaction.getFast():
            raise unsupported(f"`{id_}` is a fast reaction", "Give it a finite rate.")
        law = reaction.getKineticLaw()
        local: dict[str, Expr] = {}
        for parameter in map(law.getParameter, range(law.getNumParameters())) if law else ():
            name = self.network.namespace.fresh(f"{id_}_{parameter.getId()}")
            self.quantities[name] = SbmlQuantity(_label(parameter), _value(parameter))
            local[parameter.getId()] = Name(name)
        rate = self._math(law, ChainMap(local, self.scope))
        if rate is None:
            self._warn(reaction, f"the reaction `{id_}` has no kinetic law, so its rate is 0.")
        self._quantity(id_).rule = rate or ZERO
        for index, part in enumerate(_participants(reaction)):
            if self.model.getSpecies(part.getSpecies()) is None:
                raise InputError(f"`{part.getSpecies()}` in `{id_}` is no species. Declare it.")
            flow = product([self._stoichiometry(part), self.scope[id_]])
            is_reactant = index < reaction.getNumReactants()
            self.flows[part.getSpecies()].append(negated(flow) if is_reactant else flow)

    def _stoichiometry(self, part: Any) -> Expr:
        quantity = self._quantity(part.getId()) if part.isSetId() else SbmlQuantity()
        quantity.rule = quantity.rule or self._math(part.getStoichiometryMath())
        if part.getLevel() < 3 or part.isSetStoichiometry():
            given = literal(part.getStoichiometry())
            if part.getDenominator() != 1:
                given = call("/", given, literal(part.getDenominator()))
            quantity.value = quantity.value or given
        if not (quantity.value or quantity.rule):
            self._warn(part, f"`{part.getSpecies()}` has no stoichiometry, so 1 is assumed.")
        quantity.value = quantity.value or ONE
        return self.scope[part.getId()] if part.isSetId() else quantity.rule or quantity.value

    def _species(self, element: Any) -> None:
        quantity = self._quantity(element.getId())
        compartment = self._quantity(element.getCompartment())
        has_size = bool(compartment.value or compartment.rule)
        size = self.scope[element.getCompartment()] if has_size else ONE
        species = Species(size, is_amount=element.getHasOnlySubstanceUnits() or not has_size)
        quantity.species = species
        if not quantity.value and element.isSetInitialAmount():
            quantity.value = literal(element.getInitialAmount())
            if not species.is_amount:
                species.initial_amount = quantity.value
                quantity.value = call("/", quantity.value, size)
        elif not quantity.value and element.isSetInitialConcentration():
            given = literal(element.getInitialConcentration())
            quantity.value = product([given, size]) if species.is_amount else given
        if not (element.getBoundaryCondition() or element.getConstant()):
            species.flux = self._flux(element, is_ruled=bool(quantity.rule or quantity.rate))

    def _flux(self, species: Any, is_ruled: bool) -> Expr | None:
        flows = self.flows[species.getId()]
        if is_ruled and flows:
            raise InputError(
                f"`{species.getId()}` is changed by both a rule and a reaction. Make it a "
                "boundary species, or remove the rule."
            )
        factor = species.getConversionFactor() or self.model.getConversionFactor()
        scale = Name(self._name(factor)) if factor else ONE
        return None if is_ruled else product([scale, total(flows)])

    def _event(self, event: Any) -> None:
        trigger = self._math(event.getTrigger())
        assign = {}
        for assignment in event.getListOfEventAssignments():
            if value := self._math(assignment):
                id_ = assignment.getVariable()
                if self._quantity(id_).rule or self._name(id_) in assign:
                    raise InputError(f"`{id_}` is determined twice. Keep one formula.")
                assign[self._name(id_)] = value
        if trigger and assign:
            read = SbmlEvent(
                event.getId() or f"event_{len(self.network.events) + 1}",
                trigger,
                assign,
                self._math(event.getPriority()),
                self._math(event.getDelay()),
                may_fire_at_start=not event.getTrigger().getInitialValue(),
                uses_values_from_trigger_time=event.getUseValuesFromTriggerTime(),
            )
            self.network.events.append(read)

    def _constraint(self, constraint: Any) -> None:
        if constraint.isSetMath():
            self._warn(constraint, "this constraint is not checked.")


def _value(parameter: Any) -> Expr | None:
    return literal(parameter.getValue()) if parameter.isSetValue() else None


def _survives_parsing(id_: str) -> bool:
    """Besides the reserved words, `k2x10` does not: before a power it reads as k2 × 10."""
    return is_name(id_) and normalise(f"{id_}^") == f"{id_}^"
