"""The rows of `kind: eigenvalues`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from epirepro.audit.claim import Claim, Verdict
from epirepro.audit.kinds.eigenvalues import Eigenvalue, EigenvaluesEntry
from epirepro.audit.stability.comparison import Comparison, fits, gap, judged_number, number_text
from epirepro.audit.stability.place import NOISE, Place
from epirepro.audit.stability.spectrum import Spectrum
from epirepro.digits import float_text, latex_number
from epirepro.errors import SolveError
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr
from epirepro.paper.printed import PrintedNumber
from epirepro.wording import SIGN_REVERSED

_TOO_OFTEN = "it is an eigenvalue, but is listed more often than it occurs"
_DIAGONAL = "it is an entry on the Jacobian's diagonal, and no eigenvalue"
_TOO_MANY = "more eigenvalues are listed than the model has states"
_SHOWN_AS_ZERO = 1e-4  # software prints a smaller number as 0.0000
_MATCH_FIRST = 100  # more than the gaps of all the other eigenvalues can add up to


def claims(entry: EigenvaluesEntry, place: Place) -> list[Claim]:
    spectrum, judge = Spectrum(place), place.symbols.judge
    against = f"an eigenvalue of the Jacobian at {place.name}"
    rows = [replace(row, against=against) for row in entry.unjudged(judge)]
    formulas = {i: v.formula for i, v in enumerate(entry.listed) if v.formula is not None}
    taken: list[Callable[[Array], complex]] = []

    def left(at: Array) -> Array:
        """The eigenvalues that no correct formula has claimed."""
        values = spectrum.eigenvalues(at)
        for value in taken:
            values = np.delete(values, abs(values - value(at)).argmin())
        return values

    comparison = Comparison(place, left, spectrum.roots)
    for index, formula in list(formulas.items()):
        if comparison.agrees(place.meaning(formula)):
            rows[index] = comparison.judged(rows[index], formulas.pop(index))
            taken.append(place.scalar(place.meaning(formula)))
    for index, formula in formulas.items():
        slips = _formula_slips(spectrum, place.meaning(formula))
        rows[index] = comparison.judged(rows[index], formula, slips)
    if numbers := {i: value for i, value in enumerate(entry.listed) if value.formula is None}:
        try:
            paired = _paired(list(numbers.values()), left(place.at_own_values()))
        except SolveError as error:
            return [replace(r, cause=str(error)) if i in numbers else r for i, r in enumerate(rows)]
        for (index, printed), true in zip(numbers.items(), paired, strict=True):
            rows[index] = _number_claim(spectrum, rows[index], printed, true)
    return rows


def _formula_slips(spectrum: Spectrum, meant: Expr) -> Iterator[tuple[str, bool]]:
    whole = Comparison(spectrum.place, spectrum.eigenvalues)
    yield _TOO_OFTEN, whole.agrees(meant)
    yield _DIAGONAL, replace(whole, truth=lambda at: np.diag(spectrum.jacobian(at))).agrees(meant)


def _value(printed: Eigenvalue) -> complex:
    return complex(*(float(part.value) if part else 0 for part in printed[1:]))


def _fits(printed: Eigenvalue, true: complex) -> bool:
    pairs = zip(printed[1:], (true.real, true.imag), strict=True)
    return all(fits(part, value) if part else not value for part, value in pairs)


def _paired(printed: list[Eigenvalue], true: Array) -> list[complex | None]:
    """Each with an eigenvalue of its own, so that as many match as can."""
    from scipy.optimize import linear_sum_assignment

    def cost(number: Eigenvalue, value: complex) -> float:
        unit = max(float(part.unit) if part.value else 0 for part in filter(None, number[1:]))
        is_far = abs(_value(number) - value) > 1.5 * unit
        # A number of the wrong sign belongs with the one that it mirrors.
        mirrored = gap(-_value(number).conjugate(), value) + 0.01
        return _MATCH_FIRST * is_far + float(min(gap(_value(number), value), mirrored))

    costs = np.array([[cost(number, value) for value in true] for number in printed])
    pairs = dict(zip(*linear_sum_assignment(costs), strict=True))
    return [
        complex(true[pairs[index]]) if index in pairs else None for index in range(len(printed))
    ]


def _number_claim(
    spectrum: Spectrum, row: Claim, printed: Eigenvalue, true: complex | None
) -> Claim:
    if true is None:
        return replace(row, verdict="differs", cause=_TOO_MANY)
    place, own = spectrum.place, spectrum.place.at_own_values()
    every = spectrum.eigenvalues(own)
    noise = NOISE * abs(every).max()

    def part_of(take: Callable[[Array], Array], at: Array) -> float:
        values = spectrum.eigenvalues(at)
        return float(take(values[abs(values - true).argmin()]))

    def part_claim(number: PrintedNumber | None, take: Callable[[Array], Array]) -> Claim:
        value = part_of(take, own)
        if number is None:  # the digits of the other part say what is too small to print
            unit = next(part.unit for part in printed[1:] if part)
            return replace(row, verdict="match" if abs(value) < unit else "differs")
        # A bare 0 has no digits to round to, and software prints a zero as 1e-17.
        if (not number.value and number.unit == 1) or (not value and abs(number.value) < noise):
            near: Verdict = "close" if abs(value) < _SHOWN_AS_ZERO else "differs"
            return replace(row, verdict=near if value else "match")
        if not value and take is np.imag and abs(number.value) > _SHOWN_AS_ZERO * abs(true):
            return replace(row, verdict="differs")  # it is real, however few the digits
        return judged_number(
            place, replace(row, number=number), partial(part_of, take), noise=noise / 1000
        )

    parts = [part_claim(printed.real, np.real), part_claim(printed.imaginary, np.imag)]
    order = ("match", "close", "uncheckable", "differs")
    claim = max(parts, key=lambda part: order.index(part.verdict))
    texts = [float_text(true.real)] * (bool(true.real) or not true.imag)
    texts += [float_text(true.imag) + "i"] * bool(true.imag)
    if true.imag or printed.imaginary or not claim.value:
        claim = replace(row, verdict=claim.verdict, cause=claim.cause, kind="complex", number=None)
        claim = replace(claim, computed=" + ".join(texts).replace("+ -", "- "))
    if claim.verdict != "differs":
        return claim
    slips = {
        _TOO_OFTEN: every,
        SIGN_REVERSED: -every.conj(),
        _DIAGONAL: np.diag(spectrum.jacobian(own)),
    }
    causes = (c for c, values in slips.items() if any(_fits(printed, v) for v in values))
    detail = f"The eigenvalues are {', '.join(map(number_text, every))}."
    if _value(printed).real > 0 >= every[0].real:
        detail += " The printed one would make the equilibrium unstable, but none is positive."
        claim = replace(claim, overturns=True)
    latex = " + ".join(latex_number(t.rstrip("i")) + r"\,i" * t.endswith("i") for t in texts)
    return replace(claim, cause=next(causes, ""), detail=detail, latex=latex.replace("+ -", "- "))
