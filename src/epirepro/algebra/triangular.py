"""Every positive solution of polynomial equations with rational coefficients.

One unknown after another is eliminated by pseudo-division, until one polynomial in one unknown is
left, as in Wang's triangular decomposition. FLINT isolates its roots, and the other unknowns follow
in ball arithmetic.

No root is lost, because a leading coefficient that may vanish is also followed as a case of its
own. None is spurious, because each case carries the factors that must not vanish in it.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import factorial, prod
from typing import Any

from flint import acb_poly, arb, ctx, fmpq_poly

from epirepro.algebra.rational import Polynomial, TooLarge

PRECISION_BITS = 1024  # leaves room for cancellation in the long coefficients of an eliminant
WORK = 3_000_000  # about the number of products of machine words
_MOST_TERMS, _HIGHEST_DEGREE = 1500, 120  # of a polynomial that is factored
_CALL_WORK = 60  # what any step costs, however small its polynomials
_FACTORING_WORK = 8  # for each word of the coefficients
_PRODUCTS_PER_WORK = 8  # FLINT multiplies far faster than it factors
_WORD_BITS = 64
_GOOD_BITS = 60  # to which a coordinate must be known: more than a double has

Ball = Any
Root = dict[int, Ball]  # by the index of each unknown


class Budget:
    """Work is counted and never timed, so that the result is the same on every machine."""

    def __init__(self, work: int = WORK) -> None:
        self.left = work

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise TooLarge


class Decomposition:
    """`is_complete` turns false at a case that may hold a continuum, or that balls cannot settle.

    Unknowns from the index `late` on are eliminated last.
    """

    def __init__(self, budget: Budget, late: int) -> None:
        self.budget, self.late, self.is_complete = budget, late, True

    def roots(
        self, equations: Sequence[Polynomial], nonzero: Sequence[Polynomial], unknowns: set[int]
    ) -> Iterator[Root]:
        """Those with all `unknowns` positive, and none of `nonzero` zero. Raises TooLarge."""
        if not any(polynomial.is_zero() for polynomial in nonzero):
            yield from self._cases(equations, [], self._with([], nonzero), unknowns)

    def _factors(self, polynomial: Polynomial, nonzero: Sequence[Polynomial]) -> list[Polynomial]:
        """Those that may vanish where the unknowns are positive, each with leading term 1."""
        if _has_one_sign(polynomial):
            return []
        if len(polynomial) > _MOST_TERMS or polynomial.total_degree() > _HIGHEST_DEGREE:
            raise TooLarge
        self.budget.spend(_CALL_WORK + _FACTORING_WORK * _words(polynomial))
        monic = (factor / factor.leading_coefficient() for factor, _ in polynomial.factor()[1])
        return [factor for factor in monic if not _has_one_sign(factor) and factor not in nonzero]

    def _with(self, nonzero: list[Polynomial], more: Iterable[Polynomial]) -> list[Polynomial]:
        for polynomial in more:
            nonzero = nonzero + self._factors(polynomial, nonzero)
        return nonzero

    def _cases(
        self,
        new: Sequence[Polynomial],
        system: list[Polynomial],
        nonzero: list[Polynomial],
        unknowns: set[int],
        focus: int | None = None,
    ) -> Iterator[Root]:
        """Adds the `new` equations to the irreducible `system`, with a case for each factor."""
        if any(equation in nonzero for equation in system):
            return
        split = [self._factors(p, nonzero) for p in new if not p.is_zero()]
        if not all(split):
            return
        for factors in split:
            system = system + [f for f in factors if len(factors) == 1 and f not in system]
        pending = [factors for factors in split if not any(f in system for f in factors)]
        if not pending:
            yield from self._eliminated(system, nonzero, unknowns, focus)
            return
        first, others = pending[0], [prod(factors) for factors in pending[1:]]
        for i, factor in enumerate(first):
            yield from self._cases(others, [*system, factor], nonzero + first[:i], unknowns, focus)

    def _eliminated(
        self,
        system: list[Polynomial],
        nonzero: list[Polynomial],
        unknowns: set[int],
        focus: int | None,
    ) -> Iterator[Root]:
        self.budget.spend(_CALL_WORK * (1 + len(system)))
        if not system:
            self.is_complete = self.is_complete and not unknowns
            yield from () if unknowns else [{}]
            return
        alone = [(p, used[0]) for p in system if len(used := _used(p)) == 1]
        # Distinct irreducible polynomials in one unknown share no root.
        if len({x for _, x in alone}) < len(alone) or not all(_isolated(*pair) for pair in alone):
            return
        pivot, x = self._pivot(system, focus, {x for _, x in alone})
        others = [equation for equation in system if equation is not pivot]
        lead, tail = _lead_and_tail(pivot, x)
        for factor in self._factors(lead, nonzero):
            yield from self._cases([factor, tail], others, nonzero, unknowns)
            nonzero = [*nonzero, factor]
        degree = pivot.degrees()[x]
        kept = [p for p in others if not p.degrees()[x]]
        reduced = [self._remainder(p, pivot, x) for p in others if p.degrees()[x]]
        if any(p.degrees()[x] > 0 for p in reduced):
            yield from self._cases(reduced, [*kept, pivot], nonzero, unknowns, x)
            return
        affected = [p for p in nonzero if p.degrees()[x]]
        # The unknown is not zero, so a linear pivot's tail is not.
        carried = [tail, *(self._remainder(p, pivot, x) for p in affected)] if degree == 1 else []
        if any(p.is_zero() for p in carried):
            return
        below = self._with([p for p in nonzero if not p.degrees()[x]], carried)
        for root in self._cases(reduced, kept, below, unknowns - {x}):
            yield from self._lifted(root, pivot, x, affected if degree > 1 else [])

    def _pivot(
        self, system: list[Polynomial], focus: int | None, settled: set[int]
    ) -> tuple[Polynomial, int]:
        """A linear step if there is one, and of those the one that adds the fewest terms."""
        degrees = [p.degrees() for p in system]
        reach = [
            sum(len(p) * power for p, power in zip(system, column, strict=True))
            for column in zip(*degrees, strict=True)
        ]

        def cost(choice: tuple[int, int]) -> tuple[int, ...]:
            i, x = choice
            degree, terms = degrees[i][x], len(system[i])
            growth = (terms - 1) * (reach[x] - terms * degree)
            if degree == 1:
                return 0, x >= self.late, not _has_one_sign(system[i].derivative(x)), growth
            return 1, x != focus, x in settled, degree, growth

        i, x = min(((i, x) for i, p in enumerate(system) for x in _used(p)), key=cost)
        return system[i], x

    def _remainder(self, polynomial: Polynomial, pivot: Polynomial, x: int) -> Polynomial:
        """Where the pivot is zero and its leading coefficient is not, it has the same zeros."""
        lead, tail = _lead_and_tail(pivot, x)
        variable = pivot.context().gen(x)
        while (excess := polynomial.degrees()[x] - pivot.degrees()[x]) >= 0:
            self.budget.spend(_CALL_WORK + len(pivot) * _words(polynomial) // _PRODUCTS_PER_WORK)
            top, rest = _lead_and_tail(polynomial, x)
            shared = lead.gcd(top)
            polynomial = lead / shared * rest - top / shared * tail * variable**excess
        return polynomial

    def _lifted(
        self, root: Root, pivot: Polynomial, x: int, nonzero: list[Polynomial]
    ) -> list[Root]:
        """`root` with each positive value of `x` at which the pivot is zero."""
        self.budget.spend(_CALL_WORK + _FACTORING_WORK * len(pivot))
        found = []
        with ctx.workprec(PRECISION_BITS):
            values = _isolated(pivot, x) if _used(pivot) == [x] else _ball_roots(pivot, x, root)
            self.is_complete = self.is_complete and values is not None
            for value in (value for value in values or () if not value < 0):
                lifted = root | {x: value}
                is_known = value > 0 and value.rel_accuracy_bits() >= _GOOD_BITS
                if is_known and all(abs(ball_value(p, lifted)) > 0 for p in nonzero):
                    found.append(lifted)
                else:
                    self.is_complete = False
        return found


def ball_value(polynomial: Polynomial, root: Root) -> Ball:
    """An unknown that `root` lacks is zero."""
    with ctx.workprec(PRECISION_BITS):
        terms = (
            arb(value) * prod(root.get(x, 0) ** int(n) for x, n in enumerate(powers) if n)
            for powers, value in polynomial.terms()
        )
        return sum(terms, arb(0))


def _used(polynomial: Polynomial) -> list[int]:
    return [x for x, degree in enumerate(polynomial.degrees()) if degree > 0]


def _has_one_sign(polynomial: Polynomial) -> bool:
    return len({value > 0 for value in polynomial.coeffs()}) == 1


def _words(polynomial: Polynomial) -> int:
    return int(sum(1 + value.height_bits() // _WORD_BITS for value in polynomial.coeffs()))


def _lead_and_tail(polynomial: Polynomial, x: int) -> tuple[Polynomial, Polynomial]:
    """The coefficient of the highest power of `x`, and all the lower terms."""
    degree, lead = int(polynomial.degrees()[x]), polynomial
    for _ in range(degree):
        lead = lead.derivative(x)
    lead /= factorial(degree)
    return lead, polynomial - lead * polynomial.context().gen(x) ** degree


def _isolated(polynomial: Polynomial, x: int) -> list[Ball]:
    """The real roots that are not negative, of a polynomial in `x` alone."""
    by_power = {int(powers[x]): value for powers, value in polynomial.terms()}
    dense: Any = fmpq_poly([by_power.get(power, 0) for power in range(max(by_power) + 1)])
    # FLINT gives a real root an imaginary part of exactly zero.
    return [z.real for z, _ in dense.complex_roots() if z.imag.is_zero() and not z.real < 0]


def _ball_roots(polynomial: Polynomial, x: int, root: Root) -> list[Ball] | None:
    """The real roots in `x`, with the other unknowns at `root`. None if balls cannot tell."""
    coefficients, rest = [arb(0)] * (polynomial.degrees()[x] + 1), polynomial
    while not rest.is_zero():
        degree, (lead, rest) = int(rest.degrees()[x]), _lead_and_tail(rest, x)
        coefficients[degree] = ball_value(lead, root)
    if not abs(coefficients[-1]) > 0:
        return None
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    dense: Any = acb_poly(coefficients)
    width = arb(2) ** -(PRECISION_BITS // 4)
    try:
        roots = dense.roots(tol=width, maxprec=PRECISION_BITS)
    except ValueError:
        return None
    # A box that meets the real axis has a real root if the sign changes across it.
    real = [z.real + arb(0, width) for z in roots if z.imag.contains(0)]
    changes = all((dense(r.lower()) * dense(r.upper())).real < 0 for r in real)
    are_apart = not any(a.overlaps(b) for i, a in enumerate(real) for b in real[:i])
    return real if changes and are_apart else None
