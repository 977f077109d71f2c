"""Pontryagin's conditions in symbols, for the cost L and the equations x' = f.

    H = L + λ·f        λ' = -∂H/∂x        the optimal u makes H least

Definitions such as N keep their names, and are differentiated by the chain rule.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from epirepro.algebra.rational import is_zero, neat
from epirepro.algebra.terms import is_negated
from epirepro.control.problem import ControlProblem
from epirepro.model.calculus import derivative, derivative_along
from epirepro.model.expression import (
    ONE,
    TIME,
    ZERO,
    Expr,
    Name,
    call,
    dependency_order,
    names,
    negated,
    product,
    substitute,
    summands,
    total,
    written_out,
)


@dataclass(frozen=True)
class Pontryagin:
    problem: ControlProblem
    costates: Mapping[str, str]  # the name of each state's
    constants: Collection[str] = ()  # definitions that are not differentiated

    @classmethod
    def of(cls, problem: ControlProblem) -> "Pontryagin":
        """With costates such as lambda_S, primed if the model has such a name."""
        model, mark = problem.model, ""
        taken = {*model.states, *model.parameters, *model.definitions}
        while any(f"lambda_{state}{mark}" in taken for state in model.states):
            mark += "′"
        return cls(problem, {state: f"lambda_{state}{mark}" for state in model.states})

    @cached_property
    def letters(self) -> dict[str, Expr]:
        """The definitions and parameters that depend on a state or a control, in order of use."""
        model, controls = self.problem.model, self.problem.bounds
        given = {**model.parameters, **model.definitions}
        given = {name: expr for name, expr in given.items() if name not in controls}
        varying = {*model.states, *controls}
        for name in dependency_order(given):
            if not varying.isdisjoint(names(given[name])):
                varying.add(name)
        return {name: given[name] for name in dependency_order(given) if name in varying}

    def in_full(self, expr: Expr) -> Expr:
        return substitute(expr, written_out(self.letters))

    def slope(self, expr: Expr, name: str) -> Expr:
        """The partial derivative by a state or a control."""
        slopes: dict[str, Expr] = {TIME.name: ZERO, name: ONE}
        for letter, formula in self.letters.items():
            if letter not in self.constants:
                slopes[letter] = derivative_along(formula, slopes)
        return derivative_along(expr, slopes)

    @cached_property
    def hamiltonian(self) -> Expr:
        rates = self.problem.model.equations
        terms = (product([Name(costate), rates[state]]) for state, costate in self.costates.items())
        return total([self.problem.cost, *terms])

    def adjoint(self, state: str) -> Expr:
        """The rate of its costate."""
        return self._by_flows(lambda term: negated(self.slope(term, state)))

    def gradient(self, name: str) -> Expr:
        """∂H/∂x or ∂H/∂u. The latter is zero wherever the optimal control is off its bounds."""
        return self._by_flows(lambda term: self.slope(term, name))

    def _by_flows(self, operator: Callable[[Expr], Expr]) -> Expr:
        """A linear operator on H, as papers lay it out: each flow times a gap in costates."""
        model, flows = self.problem.model, dict[Expr, list[Expr]]()
        for state, costate in self.costates.items():
            for term in summands(model.equations[state]):
                slope = neat(operator(term), model.states)
                flow, opposite = slope, neat(negated(slope), model.states)
                is_reversed = opposite in flows or (flow not in flows and is_negated(flow))
                weight = negated(Name(costate)) if is_reversed else Name(costate)
                flows.setdefault(opposite if is_reversed else flow, []).append(weight)
        terms = summands(neat(operator(self.problem.cost), model.states))
        for flow, weights in flows.items():
            if all(map(is_negated, weights)):
                terms.append(negated(product([flow, total(map(negated, weights))])))
            else:
                terms.append(product([flow, total(sorted(weights, key=is_negated))]))
        return total(terms)

    def final_value(self, state: str) -> Expr:
        """Of its costate: the condition of transversality."""
        return self.slope(self.problem.final_cost, state)

    def is_linear(self, control: str) -> bool:
        """Then the control is bang-bang, or singular where ∂H/∂u stays zero."""
        return is_zero(derivative(self.in_full(self.slope(self.hamiltonian, control)), control))

    def law(self, control: str) -> Expr | None:
        """The root of ∂H/∂u, if H is quadratic in the control."""
        opened = {n: e for n, e in self.letters.items() if control in names(self.in_full(e))}

        def at_zero(expr: Expr) -> Expr:
            return substitute(substitute(expr, written_out(opened)), {control: ZERO})

        curvature = self.slope(self.slope(self.hamiltonian, control), control)
        if self.is_linear(control) or not is_zero(self.in_full(self.slope(curvature, control))):
            return None
        bottom = neat(at_zero(curvature))
        sign = (lambda expr: expr) if is_negated(bottom) else negated
        top = self._by_flows(lambda term: sign(at_zero(self.slope(term, control))))
        bottom = sign(negated(bottom))
        return top if bottom == ONE else call("/", top, bottom)

    def clamped(self, control: str, law: Expr) -> Expr:
        low, high = self.problem.bounds[control]
        law = law if low is None else call("max", low, law)
        return law if high is None else call("min", high, law)
