"""Rational functions in lowest terms, by FLINT's polynomials.

Any other function counts as one more variable. Every step checks the size of its result, so the
work is bounded and the same on every machine.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from flint import fmpq_mpoly_ctx

from epirepro.algebra.terms import (
    COEFFICIENT_BITS,
    MOST_TERMS,
    Terms,
    atom,
    canonical_call,
    expand,
    laid_out,
    quotient,
    scaled,
    small_power,
)
from epirepro.model.arithmetic import Undefined, undefined
from epirepro.model.exact import enclose, exact_value, rational
from epirepro.model.expression import ZERO, Call, Expr, Name, Number, names, size
from epirepro.model.text import to_text

# Past these sizes a result is TooLarge.
MOST_VARIABLES = 60
MOST_NODES = 5000
HIGHEST_DEGREE = 40
_MOST_UNREDUCED_TERMS = 10 * MOST_TERMS  # before common factors are cancelled
# At each probe, every name takes one of two sizes: first alike, then far apart or large.
_PROBE_SCALES = [(1, 1), (1, 1), (10, 10), (1, 100), (1, 100)]
_PROBE_SCALES += [(1000, 1000), (1, 10**5), (10**7, 10**7)]
_VANISHING = Fraction(1, 10**100)  # the radius of a ball around zero that counts as zero

Polynomial = Any
Pair = tuple[Polynomial, Polynomial]  # numerator and denominator


class TooLarge(Exception):
    """The result in symbols would be past the sizes above."""


class _Ratio:
    def __init__(self, expr: Expr) -> None:
        if size(expr) > MOST_NODES:
            raise TooLarge
        expr = _with_plain_arguments(expr)
        self.atoms = sorted({atom(leaf) for leaf in _leaves(expr)})
        if len(self.atoms) > MOST_VARIABLES:
            raise TooLarge
        context: Any = fmpq_mpoly_ctx.get(("x", max(len(self.atoms), 1)), "deglex")
        variables = dict(zip((a.expr for a in self.atoms), context.gens(), strict=False))
        self.top, self.bottom = _pair(expr, variables, context.constant(1))

    def terms(self, polynomial: Polynomial) -> Terms:
        found = {}
        for powers, coefficient in polynomial.terms():
            monomial = tuple((a, int(p)) for a, p in zip(self.atoms, powers, strict=False) if p)
            found[monomial] = enclose(coefficient).mid
        return found

    def factors(self, polynomial: Polynomial) -> tuple[Fraction, list[tuple[Terms, int]]]:
        """The constant and the irreducible factors, each with mostly positive terms."""
        content, found = polynomial.factor()
        factors = []
        for factor, power in found:
            coefficients = factor.coeffs()
            if (sum(1 if c > 0 else -1 for c in coefficients), _lead(factor)) < (0, 0):
                factor, content = -factor, content * (-1) ** power
            factors.append((self.terms(factor), int(power)))
        return enclose(content).mid, sorted(factors, key=lambda item: sorted(item[0]))


def fractions_of(exprs: Sequence[Expr], unknowns: Sequence[str]) -> list[Pair]:
    """Rational expressions in the `unknowns` alone, in lowest terms. Raises TooLarge."""
    if len(unknowns) > MOST_VARIABLES or size(*exprs) > MOST_NODES:
        raise TooLarge
    context: Any = fmpq_mpoly_ctx.get(("x", len(unknowns)), "deglex")
    variables: dict[Expr, Polynomial] = dict(zip(map(Name, unknowns), context.gens(), strict=True))
    return [_pair(expr, variables, context.constant(1)) for expr in exprs]


def _pair(expr: Expr, variables: Mapping[Expr, Polynomial], one: Polynomial) -> Pair:
    pair_of = partial(_pair, variables=variables, one=one)
    match expr:
        case Number(value):
            return one * rational(value), one
        case Call("+", args):
            return reduce(_sum, map(pair_of, args))
        case Call("*", args):
            return reduce(_product, map(pair_of, args))
        case Call("neg", (arg,)):
            top, bottom = pair_of(arg)
            return -top, bottom
        case Call("/", (top, bottom)):
            return _product(pair_of(top), pair_of(bottom)[::-1])
        case Call("^", (base, _)) if power := small_power(expr):
            pair = pair_of(base) if power > 0 else pair_of(base)[::-1]
            return reduce(_product, [pair] * abs(power), (one, one))
    return variables[expr], one


def _lead(factor: Polynomial) -> Any:
    """Decides the sign of a balanced factor: 1 - p, but a*b - c."""
    constant = factor.coeffs()[-1] if not any(factor.monoms()[-1]) else 0
    return constant or factor.leading_coefficient()


def is_arithmetic(expr: Call) -> bool:
    return expr.op in ("+", "*", "neg", "/") or bool(small_power(expr))


def _with_plain_arguments(expr: Expr) -> Expr:
    """Equal values of a function get equal trees, as far as multiplying out shows it."""
    if not isinstance(expr, Call):
        return expr
    if is_arithmetic(expr):
        return Call(expr.op, tuple(map(_with_plain_arguments, expr.args)))
    return canonical_call(expr)


def _leaves(expr: Expr) -> Iterator[Expr]:
    if isinstance(expr, Call) and is_arithmetic(expr):
        for arg in expr.args:
            yield from _leaves(arg)
    elif not isinstance(expr, Number):
        yield expr


def _lowest(top: Polynomial, bottom: Polynomial) -> Pair:
    if bottom.is_zero():
        raise undefined("/")
    degree = max(top.total_degree(), bottom.total_degree())
    if max(len(top), len(bottom)) > _MOST_UNREDUCED_TERMS or degree > HIGHEST_DEGREE:
        raise TooLarge
    shared = top.gcd(bottom)
    top, bottom = top / shared, bottom / shared
    bits = max(c.height_bits() for p in (top, bottom) for c in p.coeffs())
    if max(len(top), len(bottom)) > MOST_TERMS or bits > COEFFICIENT_BITS:
        raise TooLarge
    return top, bottom


def _sum(first: Pair, second: Pair) -> Pair:
    shared = first[1].gcd(second[1])
    left, right = first[1] / shared, second[1] / shared
    return _lowest(first[0] * right + second[0] * left, first[1] * right)


def _product(first: Pair, second: Pair) -> Pair:
    return _lowest(first[0] * second[0], first[1] * second[1])


def factored(expr: Expr, last: Sequence[str] = ()) -> Expr:
    """One fraction of irreducible factors. Raises TooLarge, or Undefined for a zero divisor."""
    ratio = _Ratio(expr)
    if ratio.top.is_zero():
        return ZERO
    (above, top), (below, bottom) = ratio.factors(ratio.top), ratio.factors(ratio.bottom)
    powers = [*top, *((terms, -power) for terms, power in bottom)]
    for index, (terms, power) in enumerate(powers):
        if above / below < 0 and power % 2 and min(terms.values()) < 0:
            powers[index], above = (scaled(terms, times=-1), power), -above
    return quotient(above / below, [(laid_out(t, last), power) for t, power in powers], last)


def numerator_factors(expr: Expr) -> list[Terms] | None:
    """The distinct factors that can make `expr` zero, or None if it is zero already."""
    ratio = _Ratio(expr)
    return None if ratio.top.is_zero() else [terms for terms, _ in ratio.factors(ratio.top)[1]]


def neat(expr: Expr, last: Sequence[str] = ()) -> Expr:
    """The shorter of the factored form and the sum of terms."""
    if not isinstance(expr, Call) or size(expr) > MOST_NODES:
        return expr
    forms = [laid_out(expand(expr), last)]
    with suppress(TooLarge, Undefined):
        forms.insert(0, factored(expr, last))
    return min(forms, key=lambda form: len(to_text(form)))


def is_zero(expr: Expr) -> bool:
    """Whether `expr` is zero for all positive values of its names.

    A rational function is decided by its lowest terms. One with other functions, or past the size
    limits, counts as zero if it vanishes to 100 digits at several unrelated points.
    """
    probes = _probes(expr)
    if (first := next(probes, None)) is False:
        return False
    try:
        ratio = _Ratio(expr)
        if ratio.top.is_zero() or all(isinstance(a.expr, Name) for a in ratio.atoms):
            return bool(ratio.top.is_zero())
    except Undefined:
        return False
    except TooLarge:
        pass
    return bool(first) and all(probes)


def _probes(expr: Expr) -> Iterator[bool]:
    """Whether `expr` vanishes, at each point where it can be told."""
    generator = random.Random(0)
    used = sorted(names(expr))
    for scales in _PROBE_SCALES:
        shares = (Fraction(generator.randrange(10**8, 10**9), 10**9 + 7) for _ in used)
        point = {name: rational(next(shares) * generator.choice(scales)) for name in used}
        with suppress(Undefined):
            value = enclose(exact_value(expr, point))
            if abs(value.mid) > value.radius:
                yield False
            elif value.radius < _VANISHING:
                yield True
