"""What explains a printed condition that differs. They are long, and often hold two slips."""

from collections.abc import Collection
from functools import partial

from epirepro.algebra.rational import neat
from epirepro.algebra.terms import expand, is_negated, laid_out
from epirepro.audit.formula_slips import explanation
from epirepro.audit.symbols import Symbols
from epirepro.model.expression import Expr, names, negated, size, substitute, summands, total
from epirepro.model.text import to_text

AND = "; otherwise "  # between two slips in one cause, as `sentences` expects
_SHORT = 120  # nodes of a formula that is quick to search as a whole


def slips(symbols: Symbols, costates: Collection[str], printed: Expr, correct: Expr) -> str:
    """One slip, or else one in the terms from the cost and one in those with costates."""
    pair = [substitute(symbols.keeping_letters(e), symbols.values) for e in (printed, correct)]
    if size(printed) <= _SHORT and (slip := _slip(symbols, *pair)):
        return slip
    own, true = (summands(substitute(symbols.meaning(e), symbols.values)) for e in pair)
    # The terms that both have are set aside, which leaves less to search.
    for term in list(true):
        if twin := next((other for other in own if expand(other) == expand(term)), None):
            own.remove(twin)
            true.remove(term)
    found = []
    for is_cost in (True, False):
        first, second = (
            total(term for term in terms if set(costates).isdisjoint(names(term)) == is_cost)
            for terms in (own, true)
        )
        if not symbols.agrees(first, second):
            found.append(_by_terms(first, second) or _slip(symbols, first, second))
    return AND.join(found) if all(found) else ""


def _slip(symbols: Symbols, printed: Expr, correct: Expr) -> str:
    holds = partial(symbols.agrees, correct=symbols.meaning(correct))
    slip = explanation(printed, holds, symbols.kinds, correct)
    return slip[0] if slip else _by_terms(printed, correct)


def _by_terms(printed: Expr, correct: Expr) -> str:
    """Terms that are left out, or that are all off by one factor."""
    own, true = expand(printed), expand(correct)
    wrong = {term: value for term, value in true.items() if own.get(term) != value}
    ratios = {own.get(term, 0) / value for term, value in wrong.items()}
    if len(ratios) != 1 or not own.keys() <= true.keys():
        return ""
    part, ratio = neat(laid_out(wrong)), ratios.pop()
    terms = to_text(negated(part) if is_negated(part) else part)
    if ratio == -1:
        return f"the sign of the term {terms} is reversed"
    return f"{terms} is multiplied by {ratio}" if ratio else f"the term {terms} is left out"
