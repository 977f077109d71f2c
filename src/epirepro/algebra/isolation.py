"""Every solution of rational equations that has no negative coordinate.

Each pattern of zero and positive unknowns is a system of its own for `triangular`. A sum such as
the total population becomes one more unknown, which leaves most models linear in their states.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from epirepro.algebra.rational import Polynomial, TooLarge, fractions_of, is_arithmetic
from epirepro.algebra.terms import Terms, canonical, expand, monomial_of, names_in, small_power
from epirepro.algebra.triangular import Budget, Decomposition, ball_value
from epirepro.model.arithmetic import Undefined
from epirepro.model.exact import enclose, exact_value
from epirepro.model.expression import (
    Call,
    Expr,
    Name,
    Number,
    difference,
    names,
    negated,
    number,
    walk,
)


@dataclass
class Roots:
    points: list[dict[str, float]]
    is_complete: bool = False  # it is proved that there are no others


def nonnegative_roots(
    equations: Sequence[Expr],
    unknowns: Sequence[str],
    budget: Budget,
    signs: Sequence[tuple[Expr, int]] = (),
    some_of: Collection[str] = (),
) -> Roots:
    """Those at which each of `signs` has its sign, and not all of `some_of`, if any, are zero.

    The expressions hold no names but the unknowns. If they are not rational, none is found. An
    irrational constant is rounded, and the list is then not proved complete.
    """
    found = Roots([])
    with suppress(TooLarge, Undefined):
        system = _System(equations, unknowns, signs)
        decomposition, is_settled = Decomposition(budget, late=len(unknowns)), system.is_exact
        for present in system.supports(budget, [unknowns.index(name) for name in some_of]):
            absent = {x: 0 for x in range(len(system.names)) if x not in present}
            zero, nonzero = ([p.subs(absent) for p in ps] for ps in (system.zero, system.nonzero))
            for root in decomposition.roots(zero, nonzero, present):
                sides = [ball_value(polynomial, root) for polynomial in system.positive]
                if all(side > 0 for side in sides):
                    found.points.append({n: float(root.get(x, 0)) for x, n in enumerate(unknowns)})
                elif not any(side < 0 for side in sides):
                    is_settled = False
        found.is_complete = is_settled and decomposition.is_complete
    return found


class _System:
    """Polynomials that must be `zero`, `nonzero` and `positive`. Raises TooLarge."""

    def __init__(
        self, equations: Sequence[Expr], unknowns: Sequence[str], signs: Sequence[tuple[Expr, int]]
    ) -> None:
        self.is_exact = True
        self._sums: dict[Expr, Name] = {}
        zero = [self._plain(e) for e in (*equations, *(g for g, sign in signs if not sign))]
        guards = [self._plain(g if sign > 0 else negated(g)) for g, sign in signs if sign]
        divisors = list(dict.fromkeys(_divisors([*zero, *guards])))
        zero += [difference(name, meaning) for meaning, name in self._sums.items()]
        self.names = [*unknowns, *(name.name for name in self._sums.values())]
        self.zero = [top for top, _ in fractions_of(zero, self.names)]
        self.nonzero = [top for top, _ in fractions_of([*divisors, *guards], self.names)]
        self.positive = [top * bottom for top, bottom in fractions_of(guards, self.names)]

    def _plain(self, expr: Expr, is_nonlinear: bool = False) -> Expr:
        """With its constants as numbers, and a name for each sum of unknowns in a product."""
        if not isinstance(expr, Call):
            return expr
        if not names(expr):
            value = enclose(exact_value(expr))
            self.is_exact = self.is_exact and not value.radius
            return number(repr(float(value.mid))) if value.radius else Number(value.mid)
        if not is_arithmetic(expr):
            raise TooLarge
        varying = [bool(names(arg)) for arg in expr.args]
        mixes = {"*": sum(varying) > 1, "/": varying[-1], "^": True}.get(expr.op, False)
        plain = Call(expr.op, tuple(self._plain(a, is_nonlinear or mixes) for a in expr.args))
        if expr.op == "+" and is_nonlinear and _is_positive_sum(terms := expand(plain)):
            return self._sums.setdefault(canonical(terms), Name(f"sum {len(self._sums)}"))
        return plain

    def supports(self, budget: Budget, some_of: list[int]) -> Iterator[set[int]]:
        """Each set of positive unknowns that the signs of the terms do not rule out."""
        zero, nonzero = ([_pattern(p) for p in ps] for ps in (self.zero, self.nonzero))
        cost, count = sum(map(len, zero)), len(self.names)
        order = list(dict.fromkeys([*some_of, *range(count)]))
        needed = sum(1 << x for x in some_of)
        pending = [(0, 0, 0)]  # how many are decided, and as bits which are positive and zero
        while pending:
            decided, present, absent = pending.pop()
            budget.spend(cost)
            if (
                (needed and not needed & ~absent)
                or any(all(used & absent for used, _ in terms) for terms in nonzero)
                or any(_cannot_vanish(terms, present, absent) for terms in zero)
            ):
                continue
            if decided == count:
                yield {x for x in range(count) if present >> x & 1}
            else:
                bit = 1 << order[decided]
                pending.append((decided + 1, present, absent | bit))
                pending.append((decided + 1, present | bit, absent))


def _is_positive_sum(terms: Terms) -> bool:
    """Whether it is a sum of several unknowns with positive weights."""
    is_linear = all(m in map(monomial_of, names_in(m)) for m in terms)
    return len(terms) > 1 and is_linear and min(terms.values()) > 0


def _divisors(exprs: Sequence[Expr]) -> Iterator[Expr]:
    for node in (node for expr in exprs for node in walk(expr) if isinstance(node, Call)):
        if node.op == "/":
            yield node.args[1]
        elif small_power(node) < 0:
            yield node.args[0]


def _pattern(polynomial: Polynomial) -> list[tuple[int, bool]]:
    """For each term, its unknowns as bits, and whether it is positive."""
    return [
        (sum(1 << x for x, power in enumerate(powers) if power), value > 0)
        for powers, value in polynomial.terms()
    ]


def _cannot_vanish(terms: list[tuple[int, bool]], present: int, absent: int) -> bool:
    """The terms that are left have one sign, and one of them is surely not zero."""
    left = [(used, sign) for used, sign in terms if not used & absent]
    return len({sign for _, sign in left}) == 1 and any(not used & ~present for used, _ in left)
