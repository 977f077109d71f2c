"""Expression trees, kept term by term as they were written.

SymPy would merge and reorder terms on construction. The audit needs them as the author wrote
them, so algebra works on copies (see the package `algebra`).
"""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from graphlib import TopologicalSorter


@dataclass(frozen=True, slots=True)
class Number:
    value: Fraction


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Call:
    """An operator or a function with its arguments.

    `+` and `*` take any number of arguments, and `a - b` is `a + neg(b)`. A condition has the
    value 1 where it holds and 0 elsewhere.
    """

    op: str
    args: tuple["Expr", ...]


Expr = Number | Name | Call

ZERO = Number(Fraction(0))
ONE = Number(Fraction(1))
TIME = Name("t")
UNKNOWN = Call("unknown", ())  # in place of a value that the paper does not print

ANALYTIC_FUNCTIONS = (
    *("exp", "log", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
)
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
LOGIC = ("and", "or", "not")
STEP_FUNCTIONS = ("floor", "ceil")
KINKS = ("abs", "min", "max")  # continuous, with a jump in the slope
# Operators that are smooth only piece by piece.
BRANCHING = frozenset({"piecewise", *KINKS, *STEP_FUNCTIONS, *COMPARISONS, *LOGIC})
# What these names mean in a model that does not define them.
CONSTANTS: dict[str, Expr] = {"pi": Call("pi", ()), "π": Call("pi", ()), "e": Call("exp", (ONE,))}


def number(value: int | str | Fraction) -> Number:
    return Number(Fraction(value))


def call(op: str, *args: Expr) -> Call:
    return Call(op, args)


def negated(expr: Expr) -> Expr:
    if isinstance(expr, Call) and expr.op == "neg":
        return expr.args[0]
    return ZERO if expr == ZERO else call("neg", expr)


def total(summands: Iterable[Expr]) -> Expr:
    kept = tuple(summand for summand in summands if summand != ZERO)
    return Call("+", kept) if len(kept) > 1 else next(iter(kept), ZERO)


def product(factors: Iterable[Expr]) -> Expr:
    kept = tuple(factor for factor in factors if factor != ONE)
    if ZERO in kept:
        return ZERO
    return Call("*", kept) if len(kept) > 1 else next(iter(kept), ONE)


def difference(first: Expr, second: Expr) -> Expr:
    return call("+", first, negated(second))


def summands(expr: Expr) -> list[Expr]:
    """The signed terms of a sum, with products left unexpanded."""
    match expr:
        case Call("+", args):
            return [term for arg in args for term in summands(arg)]
        case Call("neg", (arg,)):
            return [negated(term) for term in summands(arg)]
    return [] if expr == ZERO else [expr]


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node, parents first and left to right."""
    pending = [expr]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Call):
            pending.extend(reversed(node.args))


def names(*exprs: Expr) -> list[str]:
    """The names used, once each, in order of appearance."""
    nodes = (node for expr in exprs for node in walk(expr))
    return list(dict.fromkeys(node.name for node in nodes if isinstance(node, Name)))


def size(*exprs: Expr) -> int:
    """The number of nodes, as a measure of the work in one evaluation."""
    return sum(1 for expr in exprs for _ in walk(expr))


def operators(*exprs: Expr) -> set[str]:
    return {node.op for expr in exprs for node in walk(expr) if isinstance(node, Call)}


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace names, all at once: the replacements are not searched again."""
    match expr:
        case Name(name):
            return values.get(name, expr)
        case Call(op, args):
            return Call(op, tuple([substitute(arg, values) for arg in args]))
    return expr


def with_constants(expr: Expr, taken: Container[str]) -> Expr:
    """With π and e written out, unless those names are `taken`."""
    return substitute(expr, {name: value for name, value in CONSTANTS.items() if name not in taken})


def dependency_order(formulas: Mapping[str, Expr]) -> list[str]:
    """The names, each after those that it uses. Raises graphlib.CycleError."""
    uses = {name: [n for n in names(expr) if n in formulas] for name, expr in formulas.items()}
    return list(TopologicalSorter(uses).static_order())


def written_out(formulas: Mapping[str, Expr]) -> dict[str, Expr]:
    """Substitute the formulas into one another until none uses another."""
    done: dict[str, Expr] = {}
    for name in dependency_order(formulas):
        done[name] = substitute(formulas[name], done)
    return done
