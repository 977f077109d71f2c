"""A rate as the gains and losses that its author wrote.

Multiplying out would merge `b*S*I` with the crowding in `r*I*(1 - (S + I)/K)`, and the sign of the
sum would depend on the values. So a bracket is opened unless it only scales its term down.
"""

from collections.abc import Collection, Iterable, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import product as combinations
from math import prod

from epirepro.algebra.terms import MOST_TERMS, Monomial, Terms, expand, names_in
from epirepro.model.expression import (
    ONE,
    ZERO,
    Call,
    Expr,
    Name,
    Number,
    call,
    difference,
    names,
    negated,
    product,
    summands,
    total,
)


@dataclass(frozen=True)
class Term:
    sign: int  # 1 for a gain, and -1 for a loss
    amount: Expr

    @cached_property
    def expanded(self) -> Terms:
        return expand(self.amount)

    @property
    def leading(self) -> Terms:
        """The amount before any bracket scales it down."""
        return {monomial: value for monomial, value in self.expanded.items() if value > 0}


def written_terms(rate: Expr, variables: Collection[str]) -> list[Term]:
    """They add up to `rate`, and depend on no parameter's value."""
    terms = [term for part in summands(rate) for term in _of_summand(part, variables)]
    gains, losses = [term for term in terms if term.sign > 0], []
    for loss in (term for term in terms if term.sign < 0):
        # `b*S*I - u*b*S*I` is `(1 - u)*b*S*I`.
        whole = next((i for i, g in enumerate(gains) if _scales_down(loss, g, variables)), None)
        if whole is None:
            losses.append(loss)
        else:
            gains[whole] = Term(1, difference(gains[whole].amount, loss.amount))
    return gains + losses


def _of_summand(summand: Expr, variables: Collection[str]) -> list[Term]:
    """In `-(b - r + g)*I`, the r lowers a rate of leaving, and is no gain."""
    terms = _opened(summand, variables)
    if not (isinstance(summand, Call) and summand.op == "neg"):
        return terms

    def states(term: Term) -> set[str]:
        return set(names(term.amount)).intersection(variables)

    gains, losses = [], [term for term in terms if term.sign < 0]
    for gain in (term for term in terms if term.sign > 0):
        alike = [i for i, loss in enumerate(losses) if states(loss) == states(gain)]
        if alike and len(states(gain)) == 1:
            losses[alike[0]] = Term(-1, difference(losses[alike[0]].amount, gain.amount))
        else:
            gains.append(gain)
    return gains + losses


def is_share(part: Monomial, whole: Monomial, variables: Collection[str]) -> bool:
    """Whether `part` is `whole` times constants, as `p*sigma*E` is of `sigma*E`."""
    further = tuple(set(part) - set(whole))
    has_rate = any(factor.names.isdisjoint(variables) for factor, _ in whole)
    return has_rate and set(whole) <= set(part) and names_in(further).isdisjoint(variables)


def _scales_down(loss: Term, gain: Term, variables: Collection[str]) -> bool:
    if len(set(names(gain.amount)).intersection(variables)) < 2:
        return False
    return bool(loss.leading) and all(
        any(part != whole and is_share(part, whole, variables) for whole in gain.leading)
        for part in loss.leading
    )


def _opened(expr: Expr, variables: Collection[str], beside: Set[str] = frozenset()) -> list[Term]:
    """`beside` has the variables in whatever multiplies or divides `expr`."""

    def factor(arg: Expr, others: Iterable[Expr]) -> list[Term]:
        return _factor(arg, variables, beside | set(names(*others)).intersection(variables))

    match expr:
        case Number(value):
            return [Term(1 if value > 0 else -1, Number(abs(value)))] if value else []
        case Call("+", args):
            return [term for arg in args for term in _opened(arg, variables, beside)]
        case Call("neg", (arg,)):
            return [Term(-term.sign, term.amount) for term in _opened(arg, variables, beside)]
        case Call("/", (top, bottom)):
            return [Term(t.sign, call("/", t.amount, bottom)) for t in factor(top, [bottom])]
        case Call("*", args):
            factors = [factor(arg, args[:i] + args[i + 1 :]) for i, arg in enumerate(args)]
            if prod(map(len, factors)) <= MOST_TERMS:
                return [
                    Term(prod(t.sign for t in chosen), product(t.amount for t in chosen))
                    for chosen in combinations(*factors)
                ]
    return [Term(1, expr)]


def _factor(expr: Expr, variables: Collection[str], beside: Set[str]) -> list[Term]:
    """The parts of a factor. `1 - p`, `1 - N/K` and `N - I` stay whole, but not `b*S - g`."""
    parts: list[Term] = []
    for term in _opened(expr, variables, beside):
        if (opposite := Term(-term.sign, term.amount)) in parts:
            parts.remove(opposite)
        else:
            parts.append(term)
    gains, losses = ([t.amount for t in parts if t.sign == sign] for sign in (1, -1))
    if len(summands(expr)) < 2 or not gains or not losses:
        return parts
    varies = [not set(names(loss)).isdisjoint(variables) for loss in losses]
    is_head_count = any(isinstance(loss, Name) and loss.name in variables for loss in losses)
    is_contact_rate = len(beside) > 1 and not any(varies)  # as in (b - c)*S*I
    scales = gains == [ONE] or all(varies) or is_head_count or is_contact_rate
    return [Term(1, expr)] if scales and set(names(*gains)).isdisjoint(variables) else parts


def without(expr: Expr, zeros: Collection[str]) -> Expr:
    """`expr` as it would be written without the terms of the parameters that are zero."""
    if not zeros or not isinstance(expr, Call):
        return ZERO if isinstance(expr, Name) and expr.name in zeros else expr
    args = tuple(without(arg, zeros) for arg in expr.args)
    if args == expr.args:
        return expr
    match expr.op:
        case "+":
            return total(args)
        case "*":
            return product(args)
        case "neg":
            return negated(args[0])
        case "/" if args[0] == ZERO:
            return ZERO
    return Call(expr.op, args)
