"""The rows of `kind: bifurcation` (Castillo-Chavez and Song, 2004, theorem 4.1).

With w and v the right and left null vectors at R0 = 1, a = v D²f(w, w) and b = v (∂Df/∂p) w. Each
vector has a free scale, so without one only the signs mean anything.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, product

import numpy as np

from epirepro.audit.claim import Claim, Verdict
from epirepro.audit.kinds.bifurcation import BifurcationEntry
from epirepro.audit.random_points import FEWEST_POINTS
from epirepro.audit.stability import draws
from epirepro.audit.stability.comparison import SAMPLED, Comparison, as_number, judged_number
from epirepro.audit.stability.eigenvectors import Eigenvectors, Scale
from epirepro.audit.stability.place import Place
from epirepro.audit.stability.thresholds import at_threshold
from epirepro.errors import SolveError
from epirepro.model.expression import ONE, Expr

_DIRECTION_POINTS = 24
_TELLING_DIGITS = 4  # so many do not fit another scale by chance
_MEANING = {
    "forward": "a small endemic equilibrium exists just above R0 = 1, and none just below",
    "backward": "a small endemic equilibrium exists just below R0 = 1",
}
_SIGN_ONLY = "Only its sign was judged, as its size depends on how the eigenvectors are scaled."
_NO_SCALE = (
    "its sign is right, but its size fits no usual scaling of the eigenvectors. Give the paper's "
    "under `where`, as in `w2: 1` and `v2: 1`"
)
_HALF = "It is half of Castillo-Chavez and Song's a, as van den Driessche and Watmough define it."


def claims(entry: BifurcationEntry, free: Place) -> list[Claim]:
    place, judge = at_threshold(free, entry.parameter), free.symbols.judge
    vectors = Eigenvectors(entry, place)
    rows = []
    for row in entry.unjudged(judge):
        if (printed := entry.printed.get(row.item)) is None:
            rows += judge.attempt(partial(_direction_claims, vectors, row), [row])
        else:
            against = (
                f"Castillo-Chavez and Song's {row.item}, with {entry.parameter} at its threshold"
            )
            labelled = replace(row, against=against)
            if isinstance(printed, str):
                check = partial(_bare_sign_claims, vectors, labelled)
            else:
                check = partial(_coefficient_claims, vectors, labelled, printed)
            rows += judge.attempt(check, [row])
    return rows


def _direction_claims(vectors: Eigenvectors, row: Claim) -> list[Claim]:
    place = vectors.place
    row = replace(row, against="the direction of the bifurcation at R0 = 1")
    points = islice(draws.drawn(place.symbols.in_general(), place.locate), _DIRECTION_POINTS)
    elsewhere: Iterator[str] = (vectors.onset(at).direction() for at in points)
    if draws.has_values(place.symbols) and (own := place.own()) is not None:
        if (true := vectors.onset(own).direction()) == "undecided":
            raise SolveError("a is zero at the paper's values, so higher terms decide")
        detail = f"At the paper's values, {_MEANING[true]}."
        if true != row.printed and place.is_thorough and row.printed in elsewhere:
            detail += f" It is {row.printed} at some other values."
        return [
            replace(
                row,
                overturns=true != row.printed,
                computed=true,
                verdict="match" if true == row.printed else "differs",
                detail=detail,
            )
        ]
    found = list(elsewhere)
    if len(found) >= FEWEST_POINTS and set(found) == {row.printed}:
        return [
            replace(row, computed=row.printed, verdict="match", detail=SAMPLED.format(len(found)))
        ]
    if row.printed in found:
        raise SolveError("it goes either way, and no values of the paper's with R0 = 1 decide it")
    if len(set(found)) == 1 and found[0] in _MEANING and vectors.has_one_sign():
        detail = f"Whatever the parameters, {_MEANING[found[0]]}."
        return [replace(row, computed=found[0], verdict="differs", detail=detail, overturns=True)]
    raise SolveError(f"no values were found at which it is {row.printed}, and none were ruled out")


def _bare_sign_claims(vectors: Eigenvectors, row: Claim) -> list[Claim]:
    """For vectors whose infected components are positive. The sign of a is the direction."""
    if row.item == "a":
        signs = {"forward": "negative", "backward": "positive"}
        direction = next(word for word, sign in signs.items() if sign == row.printed)
        (claim,) = _direction_claims(vectors, replace(row, printed=direction))
        return [
            replace(row, computed=signs[claim.computed], verdict=claim.verdict, detail=claim.detail)
        ]
    place = vectors.scaled(next(vectors.usual_scales(ONE)))
    has_own = draws.has_values(place.symbols) and place.own() is not None
    points = [place.at_own_values()] if has_own else place.samples()
    found = {np.sign(vectors.coefficient("b", 1, at)[0]) for at in points}
    if found not in ({1}, {-1}):
        raise SolveError("the sign of b could not be told")
    true = "positive" if found == {1} else "negative"
    return [replace(row, computed=true, verdict="match" if true == row.printed else "differs")]


def _coefficient_claims(vectors: Eigenvectors, row: Claim, printed: Expr) -> list[Claim]:
    meant, digits = vectors.place.meaning(printed), as_number(printed)
    stated = list(vectors.stated_scales(meant))
    conventions = (1.0, 0.5) if row.item == "a" else (1.0,)
    if digits:
        row = replace(row, kind="value", number=digits)

    def judged(scale: Scale, share: float, is_thorough: bool) -> Claim:
        place = replace(vectors.scaled(scale), is_thorough=is_thorough)
        truth = partial(vectors.coefficient, row.item, share)
        if digits:
            claim = judged_number(place, row, lambda at: truth(at)[0])
        else:
            forms = partial(vectors.forms, row.item, share, scale)
            claim = Comparison(place, truth, forms, f"{row.item} = ").judged(row, meant)
        has_numbers = claim.verdict == "differs" and bool(claim.detail)
        notes = (claim.detail, scale.example * has_numbers, scale.note, _HALF * (share < 1))
        return replace(claim, detail=" ".join(filter(None, notes)))

    is_thorough = vectors.place.is_thorough
    # A number might fit one of the usual scales by chance.
    for scale, share in product(
        [*stated, *(() if digits else vectors.usual_scales(meant))], conventions
    ):
        if judged(scale, share, False).verdict in ("match", "close"):
            return [judged(scale, share, is_thorough)]
    if stated:
        found = [judged(stated[0], share, is_thorough) for share in conventions]
        if digits and digits.digits >= _TELLING_DIGITS:
            others = (
                s
                for s in vectors.usual_scales(meant)
                if judged(s, 1, False).verdict in ("match", "close")
            )
            found += [
                replace(found[0], cause=f"it is right if {s.settings}") for s in islice(others, 1)
            ]
        return [next((claim for claim in found if claim.cause), found[0])]
    return [_sign_claim(vectors, row, meant)]


def _sign_claim(vectors: Eigenvectors, row: Claim, meant: Expr) -> Claim:
    scale = next(vectors.usual_scales(meant))
    place = vectors.scaled(scale)
    value, truth = place.scalar(meant), partial(vectors.coefficient, row.item, 1)
    is_tied = bool(row.number) or place.has_implied_values
    points = [place.at_own_values()] if is_tied else place.samples()
    signs = [np.sign(value(at).real * np.array(truth(at))).max() for at in points]
    if (not is_tied and len(signs) < FEWEST_POINTS) or not all(abs(sign) == 1 for sign in signs):
        raise SolveError(f"the sign of {row.item} could not be told")
    if row.number:
        true = "positive" if truth(points[0])[0] > 0 else "negative"
        detail = (
            f"It is {true} for any scaling of the eigenvectors." if signs[0] < 0 else _SIGN_ONLY
        )
        verdict: Verdict = "match" if signs[0] > 0 else "differs"
        return replace(
            row, computed=true, verdict=verdict, detail=detail, kind="property", number=None
        )
    if min(signs) > 0:
        return replace(row, cause=_NO_SCALE)
    comparison = Comparison(
        place, truth, partial(vectors.forms, row.item, 1, scale), f"{row.item} = "
    )
    claim = comparison.judged(row, meant)
    share = "all" if max(signs) < 0 else "some"
    detail = f"Its sign is wrong at {share} of the values tried, however the vectors are scaled."
    return replace(claim, detail=f"{detail} {scale.note}")
