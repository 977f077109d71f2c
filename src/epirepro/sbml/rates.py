"""Write `rateOf` out, from the rules and reactions that give each quantity's rate."""

from collections.abc import Callable

from epirepro.errors import InputError
from epirepro.model.calculus import derivative
from epirepro.model.expression import (
    ONE,
    TIME,
    ZERO,
    Call,
    Expr,
    Name,
    call,
    names,
    negated,
    product,
    total,
)
from epirepro.sbml.network import Network

RATE_OF = "rateOf"  # an operator only until the rates are known


def write_out_rates(network: Network, within_limits: Callable[[Expr], Expr]) -> None:
    expand = _Rates(network, within_limits).expand
    for quantity in network.quantities.values():
        quantity.value = quantity.value and expand(quantity.value)
        quantity.rule = quantity.rule and expand(quantity.rule)
        quantity.rate = quantity.rate and expand(quantity.rate)
        if quantity.species and quantity.species.flux:
            quantity.species.flux = expand(quantity.species.flux)
    network.events = [event.rewritten(expand) for event in network.events]


class _Rates:
    def __init__(self, network: Network, within_limits: Callable[[Expr], Expr]) -> None:
        self.quantities = network.quantities
        self.within_limits = within_limits
        self.known: dict[str, Expr | None] = {TIME.name: ONE}  # None while it is being found

    def expand(self, expr: Expr) -> Expr:
        if not isinstance(expr, Call):
            return expr
        args = tuple([self.expand(arg) for arg in expr.args])
        return self._rate(args[0]) if expr.op == RATE_OF else Call(expr.op, args)

    def _rate(self, expr: Expr) -> Expr:
        chain = (product([derivative(expr, name), self._rate_of(name)]) for name in names(expr))
        return self.within_limits(total(chain))

    def _rate_of(self, name: str) -> Expr:
        if name not in self.known:
            self.known[name] = None
            self.known[name] = self._find(name)
        if (rate := self.known[name]) is None:
            raise InputError(f"the rate of `{name}` depends on itself. Remove one `rateOf`.")
        return rate

    def _find(self, name: str) -> Expr:
        quantity = self.quantities[name]
        if quantity.rate:
            return self.expand(quantity.rate)
        if quantity.rule:
            return self._rate(self.expand(quantity.rule))
        flux = self.expand(quantity.flux or ZERO)
        if not (species := quantity.concentration):
            return flux
        dilution = product([Name(name), self._rate(species.size)])
        return call("/", total([flux, negated(dilution)]), species.size)
