"""Prove that an expression is zero, where `rational.is_zero` may only have sampled it."""

from contextlib import suppress

from epirepro.algebra.rational import TooLarge, factored, numerator_factors
from epirepro.algebra.terms import laid_out
from epirepro.model.expression import Call, Expr, size

# SymPy has no work limit of its own, so it gets only small expressions and no general search.
_MOST_NODES = 1000


def is_proved_zero(expr: Expr) -> bool:
    """For all positive values of its names. FLINT settles rational functions, SymPy the others."""
    try:
        factors = numerator_factors(expr)
    except TooLarge:
        return False
    if factors is None:
        return True
    small = (factor for factor in map(laid_out, factors) if size(factor) <= _MOST_NODES)
    return any(map(_reduces_to_zero, small))


def _reduces_to_zero(expr: Expr) -> bool:
    import sympy

    from epirepro.algebra.symbolic import to_sympy

    term = to_sympy(_with_factored_roots(expr))
    in_exponentials = term.rewrite((sympy.sin, sympy.cos, sympy.sinh, sympy.cosh), sympy.exp)
    return bool(sympy.expand(in_exponentials, multinomial=False) == 0)


def _with_factored_roots(expr: Expr) -> Expr:
    """SymPy splits the root of a product of positive factors, but not that of a sum."""
    if not isinstance(expr, Call):
        return expr
    args = tuple(map(_with_factored_roots, expr.args))
    if expr.op in ("sqrt", "^"):
        with suppress(TooLarge):
            args = (factored(args[0]), *args[1:])
    return Call(expr.op, args)
