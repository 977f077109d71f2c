"""A point in terms of unknowns, such as a free coordinate or a force of infection.

It claims that the rates vanish for some value of the unknowns, not for all. That is proved if the
rates, as rational functions, have a common factor whose roots leave the infection present.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from graphlib import CycleError

from epirepro.algebra.rational import TooLarge, neat, numerator_factors
from epirepro.algebra.terms import Terms, grouped, laid_out, names_in, scaled
from epirepro.analysis.vector_field import Point
from epirepro.audit.symbols import Symbols
from epirepro.model.arithmetic import Undefined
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
    product,
    substitute,
    total,
    walk,
    written_out,
)
from epirepro.model.text import to_text
from epirepro.wording import listed

_LONGEST_EQUATION = 600  # characters


@dataclass(frozen=True)
class Conditions:
    """What must be zero for a point with unknowns to be at rest."""

    symbols: Symbols
    point: Point  # in the parameters and the unknowns
    unknowns: list[str]
    residuals: dict[str, Expr]  # rates by state, and each letter less its definition

    def common_factor(self) -> Terms | None:
        for values in [{}, self.symbols.values] if self.symbols.values else [{}]:
            with suppress(TooLarge, Undefined):
                if found := self._common_factors(values):
                    return min(found, key=len)
        return None

    def is_refuted(self) -> bool:
        """Polynomials in one unknown share a root only if they share a factor."""
        nodes = (node for expr in self.residuals.values() for node in walk(expr))
        if len(self.unknowns) == 1 and all(map(_is_rational, nodes)):
            with suppress(TooLarge, Undefined):
                return not self._common_factors(self.symbols.values)
        return False

    def _common_factors(self, values: Point) -> list[Terms]:
        def factors(exprs: Iterable[Expr]) -> list[list[Terms]]:
            found = (numerator_factors(substitute(expr, values)) for expr in exprs)
            return [each for each in found if each is not None]

        field = self.symbols.field
        present = {state: expr for state, expr in self.point.items() if expr != ZERO}
        # Where these vanish, an infected state is empty or a coordinate is infinite.
        barred = [present[state] for state in field.infected or field.states if state in present]
        barred += [call("/", ONE, expr) for expr in present.values()]
        spurious = [factor for each in factors(barred) for factor in each]
        first, *others = factors(self.residuals.values()) or [[]]
        return [
            factor
            for factor in first
            if any(not names_in(monomial).isdisjoint(self.unknowns) for monomial in factor)
            and not _is_among(factor, spurious)
            and all(_is_among(factor, each) for each in others)
        ]

    def equation(self, factor: Terms) -> str:
        """A sentence with the common factor, by falling powers of the unknowns."""
        parts = grouped(factor, set(self.unknowns))
        degrees = {monomial: sum(power for _, power in monomial) for monomial in parts}
        terms = (
            product([self.symbols.abbreviated(neat(laid_out(parts[m]))), laid_out({m: ONE.value})])
            for m in sorted(parts, key=degrees.__getitem__, reverse=True)
        )
        text = to_text(total(terms)).replace("+ -", "- ")
        if len(text) > _LONGEST_EQUATION:
            return f"{self.in_words()} That is an equation of degree {max(degrees.values())}."
        used = [name for name in self.unknowns if name in names(laid_out(factor))]
        return _at_rest_where(used, f"{text} = 0")

    def in_words(self) -> str:
        """A sentence that names the equations, and does not write them out."""
        letters = [name for name in self.residuals if name not in self.point]
        rates = [name for name in self.residuals if name in self.point]
        needed = [f"{name} = {to_text(self.symbols.letters[name])}" for name in letters]
        if len(needed) < len(self.unknowns):
            needed += [f"{state}' = 0" for state in rates]
        return _at_rest_where(self.unknowns, listed(needed))


def _at_rest_where(unknowns: list[str], equations: str) -> str:
    return f"It is at rest where {listed(unknowns)} meet{'s' * (len(unknowns) == 1)} {equations}."


def _is_among(factor: Terms, factors: list[Terms]) -> bool:
    return factor in factors or scaled(factor, times=-1) in factors


def _is_rational(node: Expr) -> bool:
    match node:
        case Call("^", (_, Number(power))):
            return power.denominator == 1
        case Call(op):
            return op in ("+", "*", "/", "neg")
    return True


def is_circular(symbols: Symbols, printed: Point) -> bool:
    return _written_out(symbols, {s: symbols.meaning(e) for s, e in printed.items()}) is None


def in_letters(symbols: Symbols, printed: Point) -> dict[str, Expr] | None:
    """The point with letters as unknowns, if its coordinates refer to themselves through those.

    So it is with S = Λ/(λ + μ), where λ = βI/N.
    """
    if not is_circular(symbols, printed):
        return None
    return _written_out(symbols, {s: symbols.keeping_letters(e) for s, e in printed.items()})


def _written_out(symbols: Symbols, printed: Point) -> dict[str, Expr] | None:
    given = {state: printed.get(state, ZERO) for state in symbols.field.states}
    with suppress(CycleError):
        return given | written_out({s: expr for s, expr in given.items() if expr != Name(s)})
    return None


def conditions(symbols: Symbols, point: Point) -> Conditions:
    possible = {*symbols.resting, *symbols.letters, *symbols.unknowns}
    unknowns = [name for name in names(*point.values()) if name in possible]
    ties = {
        name: difference(Name(name), substitute(symbols.meaning(Name(name)), point))
        for name in unknowns
        if name in symbols.letters
    }
    open_ties = {name: tie for name, tie in ties.items() if not symbols.vanishes(tie)}
    return Conditions(symbols, point, unknowns, symbols.residuals(point) | open_ties)
