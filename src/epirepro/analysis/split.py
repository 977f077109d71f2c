"""Which terms of the infected states' equations are new infections.

Each term is judged as it was written. No value matters, except that a parameter at zero takes its
terms away.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from epirepro.algebra.terms import (
    Monomial,
    Terms,
    added,
    grouped,
    laid_out,
    monomial_of,
    names_in,
    scaled,
)
from epirepro.algebra.written import Term, is_share, without
from epirepro.analysis.vector_field import VectorField
from epirepro.model.expression import ZERO, Expr


def new_infections(field: VectorField) -> dict[str, Expr]:
    """The inflow of each infected state, as the model gives it or else as inferred."""
    if (given := field.model.new_infections) is not None:
        return {state: field.resolve(given.get(state, ZERO)) for state in field.infected}
    split = _Split(field)
    found = {state: list(split.new(state)) for state in field.infected}
    inflows = (laid_out(terms) for parts in found.values() for terms in parts)
    if all(without(inflow, field.zeros) == ZERO for inflow in inflows):
        found = {state: list(split.new(state, any_gain=True)) for state in field.infected}
    return {state: laid_out(added(parts), field.states) for state, parts in found.items()}


class _Split:
    def __init__(self, field: VectorField) -> None:
        self.field = field
        self.uninfected = [state for state in field.states if state not in field.infected]
        self.losses = {
            state: added(term.leading for term in terms if term.sign < 0)
            for state, terms in field.written.items()
        }

    def new(self, state: str, any_gain: bool = False) -> Iterator[Terms]:
        """With `any_gain`, all that is no transfer counts, as in a linearised model."""
        for term in self.field.written[state]:
            if term.sign < 0:
                yield self._hidden_incidence(term)
                continue
            live = without(term.amount, self.field.zeros)
            judged = term if live in (ZERO, term.amount) else Term(1, live)
            leading = {m: v for m, v in judged.leading.items() if self._needs_infected(m)}
            if any(m in self._drains or self._is_birth(m) for m in leading) or (
                leading
                and (any_gain or self._is_contact(judged))
                and not self._is_transfer(state, leading)
            ):
                yield term.expanded

    def _hidden_incidence(self, loss: Term) -> Terms:
        """That in `-g*I*(1 - R0*S)`. In `-(1 - a)*r*S*I`, the bracket only scales a loss down."""
        variables = self.field.variables
        lost = grouped(loss.leading, variables)
        return {
            monomial: -value
            for monomial, value in loss.expanded.items()
            if value < 0 and self._is_incidence(monomial)
            if lost.keys().isdisjoint(grouped({monomial: value}, variables))
        }

    def _needs_infected(self, monomial: Monomial) -> bool:
        return not names_in(monomial).isdisjoint(self.field.infected)

    def _is_incidence(self, monomial: Monomial) -> bool:
        is_contact = not names_in(monomial).isdisjoint(self.uninfected)
        return is_contact and self._needs_infected(monomial) and monomial in self._drains

    def _is_contact(self, term: Term) -> bool:
        """It needs an uninfected state, or has the susceptible as a difference: `b*(N - I)*I`."""
        if any(not names_in(monomial).isdisjoint(self.uninfected) for monomial in term.expanded):
            return True
        every, leading = (grouped(t, self.field.variables) for t in (term.expanded, term.leading))
        return len(every) > len(leading)

    def _is_transfer(self, state: str, gain: Terms) -> bool:
        """Whether another infected state loses it, or loses that of which it is a share."""
        return any(
            value <= amount if part == whole else is_share(part, whole, self.field.variables)
            for other in self.field.infected
            if other != state
            for whole, amount in self.losses[other].items()
            for part, value in gain.items()
        )

    @cached_property
    def _drains(self) -> set[Monomial]:
        """What the uninfected states lose: in a term of its own, or as in `mu*(1 - p*I)`."""
        found: set[Monomial] = set()
        for state in self.uninfected:
            # A number alone does not tell one flow from another.
            found.update(m for m in self.losses[state] if names_in(m) - set(self.field.infected))
            for monomial, coefficient in self.field.groups[state].items():
                if all(value < 0 for value in coefficient.values()):
                    found.update(scaled(coefficient, monomial))
        return found

    @cached_property
    def _birth_rates(self) -> list[Monomial]:
        """The rates per head at which uninfected states breed."""
        return [
            rate
            for state in self.uninfected
            for term in self.field.written[state]
            if term.sign > 0
            for rate in grouped(term.leading, self.field.variables).get(monomial_of(state), {})
        ]

    def _is_birth(self, monomial: Monomial) -> bool:
        """Such as `p*b*I`, where the susceptible gain `b*S`."""
        return any(
            is_share(monomial, birth, self.field.variables)
            for rate in self._birth_rates
            for parent in names_in(monomial).intersection(self.field.infected)
            for birth in scaled({rate: Fraction(1)}, monomial_of(parent))
        )
