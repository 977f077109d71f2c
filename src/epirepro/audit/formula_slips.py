"""Single slips of the pen, tried on a printed formula to see whether one explains it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import chain, combinations, islice

from epirepro.algebra.rational import is_zero
from epirepro.algebra.terms import expand, is_negated, laid_out
from epirepro.model.expression import (
    ONE,
    ZERO,
    Call,
    Expr,
    Name,
    difference,
    names,
    negated,
    product,
    size,
    substitute,
    total,
)
from epirepro.model.text import to_text
from epirepro.wording import SIGN_REVERSED

WORK = 150_000  # the size of a formula, times the slips tried on it

_IDENTITY_COST = 10  # how many slips' worth of work it takes to test each part of a formula
_MOST_SLIPS = 2000

_PARTS = {"+": ("term", ZERO), "*": ("factor", ONE)}  # and what stands for none

# What happened, in the words of a cause, and the formula without it.
Repair = tuple[str, Expr]


def explanation(
    printed: Expr,
    holds: Callable[[Expr], bool],
    kinds: Sequence[Collection[str]],
    correct: Expr | None = None,
    most: int = _MOST_SLIPS,
) -> Repair | None:
    """The first slip whose repair `holds`. A symbol is mistaken only for one of its own kind."""
    tried = chain(
        _signs(printed),
        _omissions(printed, correct),
        _extras(printed),
        _symbols(printed, kinds, correct),
    )
    most = min(most, WORK // size(printed, correct or printed))
    return next((slip for slip in islice(tried, most) if holds(slip[1])), None)


def _places(expr: Expr) -> Iterator[tuple[Expr, Callable[[Expr], Expr], str]]:
    """Each part, a function that puts another in its place, and the operator that joins it."""
    if isinstance(expr, Call):
        for index, arg in enumerate(expr.args):
            yield arg, partial(_put, expr, index, lambda new: new), expr.op
            for part, put, op in _places(arg):
                yield part, partial(_put, expr, index, put), op


def _put(expr: Call, index: int, inside: Callable[[Expr], Expr], new: Expr) -> Expr:
    args = (*expr.args[:index], inside(new), *expr.args[index + 1 :])
    return (
        total(args) if expr.op == "+" else product(args) if expr.op == "*" else Call(expr.op, args)
    )


def _unsigned(term: Expr) -> str:
    return to_text(negated(term) if is_negated(term) else term).removeprefix("-")


def _signs(printed: Expr) -> Iterator[Repair]:
    if printed != ZERO:
        yield SIGN_REVERSED, negated(printed)
    for part, put, op in _places(printed):
        if op == "+":
            yield f"the sign of the term {_unsigned(part)} is reversed", put(negated(part))


def _omissions(printed: Expr, correct: Expr | None) -> Iterator[Repair]:
    if correct is None:
        return
    if printed == ZERO:
        yield "an entry is left out", correct
    missing = expand(difference(correct, printed))
    if len(missing) == 1 and missing.items() <= expand(correct).items():
        yield f"the term {_unsigned(laid_out(missing))} is left out", correct
    for part, put, op in islice(_places(correct), WORK // _IDENTITY_COST // size(printed, correct)):
        if op in _PARTS and is_zero(difference(put(_PARTS[op][1]), printed)):
            yield f"the {_PARTS[op][0]} {_unsigned(part)} is left out", correct


def _extras(printed: Expr) -> Iterator[Repair]:
    for part, put, op in _places(printed):
        if op in _PARTS:
            yield f"the {_PARTS[op][0]} {_unsigned(part)} is added", put(_PARTS[op][1])
        if isinstance(part, Call) and part.op == "^":
            yield f"{to_text(part)} is written for {to_text(part.args[0])}", put(part.args[0])


def _symbols(
    printed: Expr, kinds: Sequence[Collection[str]], correct: Expr | None
) -> Iterator[Repair]:
    used = names(printed)
    wanted = None if correct is None else names(correct)
    others = {
        name: [n for n in kind if n != name and (wanted is None or n in wanted)]
        for kind in kinds
        for name in kind
        if name in used
    }
    for name, choices in others.items():
        for other in choices:
            yield f"{name} is written for {other}", substitute(printed, {name: Name(other)})
    for part, put, _ in _places(printed):
        if isinstance(part, Name):
            for other in others.get(part.name, ()):
                yield f"{part.name} is written for {other}", put(Name(other))
    for a, b in combinations(others, 2):
        if b in others[a]:
            yield f"{a} and {b} are exchanged", substitute(printed, {a: Name(b), b: Name(a)})
    # Two symbols that the correct form lacks, as when both have the subscript of another group.
    strays = sorted(name for name in others if wanted and name not in wanted)
    for a, b in combinations(strays, 2):
        for c, d in ((c, d) for c in others[a] for d in others[b]):
            if c != d:
                repaired = substitute(printed, {a: Name(c), b: Name(d)})
                yield f"{a} and {b} are written for {c} and {d}", repaired
