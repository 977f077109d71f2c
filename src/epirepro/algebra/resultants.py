"""The one polynomial that an unknown of a system meets, by resultants.

Each resultant is factored, and only the factor that vanishes at a known solution is kept. So no
spurious root arises, and the polynomials stay small.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from math import comb

import numpy as np

from epirepro.algebra.rational import Polynomial, TooLarge, fractions_of
from epirepro.algebra.terms import Terms, atom
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr, Name, names

_MOST_TERMS = 3000  # of a polynomial that is kept
_MOST_WORK = 10**8  # the terms that a resultant might have, by the roughest of estimates
_VANISHING = 1e-9  # as a share of the terms


def eliminated(
    equations: Sequence[Expr], unknowns: Sequence[str], kept: str, solution: Mapping[str, float]
) -> Terms:
    """Irreducible, in `kept` and the parameters. `solution` has a value for every name.

    Raises TooLarge if the equations are too large, or are not rational.
    """
    used = names(*equations)
    try:
        tops = [top for top, _ in fractions_of(equations, used)]
    except KeyError:
        raise TooLarge from None
    at = np.array([solution[name] for name in used])
    system = [_vanishing_factor(top, at) for top in tops if not top.is_zero()]
    pending = [index for index, name in enumerate(used) if name in unknowns and name != kept]
    while steps := [
        (_work(p, system, i), i, n)
        for n, p in enumerate(system)
        for i in pending
        if p.degrees()[i] > 0
    ]:
        work, index, chosen = min(steps)
        if work > _MOST_WORK:
            raise TooLarge
        pivot = system.pop(chosen)
        reduced = (pivot.resultant(p, index) if p.degrees()[index] > 0 else p for p in system)
        system = [_vanishing_factor(p, at) for p in reduced if not p.is_zero()]
    if kept not in used or not (left := [p for p in system if p.degrees()[used.index(kept)] > 0]):
        raise TooLarge
    if not _residual(result := min(left, key=len), at) < _VANISHING:
        raise TooLarge
    atoms = [atom(Name(name)) for name in used]
    return {
        tuple(sorted((a, int(p)) for a, p in zip(atoms, powers, strict=True) if p)): Fraction(
            str(value)
        )
        for powers, value in result.terms()
    }


def _work(pivot: Polynomial, system: list[Polynomial], index: int) -> int:
    own = int(pivot.degrees()[index])
    others = ((len(p), int(p.degrees()[index])) for p in system if p is not pivot)
    return sum(
        comb(len(pivot) + degree - 1, degree) * comb(terms + own - 1, own)
        for terms, degree in others
        if degree > 0
    )


def _residual(polynomial: Polynomial, at: Array) -> float:
    powers = np.array(polynomial.monoms(), dtype=float)
    terms = np.array(polynomial.coeffs(), dtype=float) * (at**powers).prod(axis=1)
    return float(abs(terms.sum()) / abs(terms).sum())


def _vanishing_factor(polynomial: Polynomial, at: Array) -> Polynomial:
    if len(polynomial) > 3 * _MOST_TERMS or not (found := polynomial.factor()[1]):
        raise TooLarge
    factors = [factor for factor, _ in found]
    best = min(factors, key=partial(_residual, at=at)) if len(factors) > 1 else factors[0]
    if len(best) > _MOST_TERMS:
        raise TooLarge
    return best
