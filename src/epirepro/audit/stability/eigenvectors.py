"""The null vectors w and v at R0 = 1, in each scale that a paper may have given them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product as pairs
from typing import NamedTuple

import numpy as np

from epirepro.algebra.elimination import solutions
from epirepro.algebra.rational import TooLarge, neat, numerator_factors
from epirepro.algebra.terms import expand
from epirepro.analysis.onset import Onset
from epirepro.audit.kinds.base import SHORT
from epirepro.audit.kinds.bifurcation import BifurcationEntry, components
from epirepro.audit.stability.draws import constant_brackets
from epirepro.audit.stability.place import Place
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array
from epirepro.model.calculus import derivative, derivative_along
from epirepro.model.expression import (
    ONE,
    ZERO,
    Expr,
    Name,
    Number,
    call,
    names,
    product,
    substitute,
    total,
    written_out,
)
from epirepro.model.text import to_text

_ANY_SCALE = {"w": 5, "v": 7}  # for a component that is left free; 1 would hide a wrong power


class Anchor(NamedTuple):
    """One component of a vector, and the value that it is given, if any."""

    name: str
    state: str
    value: Expr | None = None


class Scale(NamedTuple):
    w: Anchor
    v: Anchor | None  # None if v·w = 1

    @property
    def settings(self) -> str:
        texts = {a.name: to_text(a.value) for a in self if a and a.value is not None}
        fixed = [
            f"{name} = {text}" if len(text) <= SHORT else f"{name} is as the paper gives it"
            for name, text in texts.items()
        ]
        fixed += ["v·w = 1"] * (self.v is None)
        return " and ".join(fixed)

    @property
    def note(self) -> str:
        return self.settings and f"The eigenvectors are scaled so that {self.settings}."

    @property
    def example(self) -> str:
        """How the free components were chosen for the numbers in a sentence."""
        free = [f"{a.name} = {_ANY_SCALE[a.name[0]]}" for a in self if a and a.value is None]
        return f"That is for {' and '.join(free)}." if free else ""


class Eigenvectors:
    """`place` is at R0 = 1."""

    def __init__(self, entry: BifurcationEntry, place: Place) -> None:
        self.entry, self.place, self.field = entry, place, place.field
        model = place.symbols.model
        taken = {*model.parameters, *model.states, *model.definitions}
        every = components(entry.states or model.states)
        self.components = {
            name: (vector, state) for name, vector, state in every if name not in taken
        }
        self._onset = cache(self._new_onset)

    def _new_onset(self, values: tuple[float, ...]) -> Onset:
        at, part = np.array(values), self.field.without_tallies
        rate = np.diag(self.place.symbols.reproduction.matrices(at)[1]).max()
        try:
            return Onset(part, self.field.restricted(at, part), rate)
        except SolveError as error:
            raise SolveError(f"at R0 = 1, {error}") from None

    def onset(self, at: Array) -> Onset:
        return self._onset(tuple(at[: len(self.field.names)]))

    def _anchors(self, vector: str) -> list[Anchor]:
        """One for each infected state whose component is not zero."""
        points = self.place.samples() or [self.place.at_own_values()]
        onset = self.onset(points[0])
        values = dict(
            zip(onset.field.states, onset.heading if vector == "w" else onset.left, strict=True)
        )
        found = [
            Anchor(n, s) for n, (of, s) in self.components.items() if of == vector and values.get(s)
        ]
        return sorted(found, key=lambda anchor: anchor.state not in self.field.infected)

    def _stated(self, vector: str, meant: Expr) -> list[Anchor]:
        """The components that the formula leaves free, or else those that `where` fixes."""
        anchors = self._anchors(vector)
        if free := [anchor for anchor in anchors if anchor.name in names(meant)]:
            return free[:1]
        given = [
            a._replace(value=self.place.meaning(Name(a.name)))
            for a in anchors
            if a.name in self.entry.where
        ]
        return [a for a in given if a.value and self.components.keys().isdisjoint(names(a.value))]

    def stated_scales(self, meant: Expr) -> Iterator[Scale]:
        return (Scale(*pair) for pair in pairs(self._stated("w", meant), self._stated("v", meant)))

    def usual_scales(self, meant: Expr) -> Iterator[Scale]:
        """With an infected component of each at 1, or with v·w = 1."""

        def options(vector: str) -> list[Anchor]:
            plain = {
                a.state: a
                for a in reversed(self._anchors(vector))
                if a.state in self.field.infected
            }
            return [
                *self._stated(vector, meant),
                *(a._replace(value=ONE) for a in reversed(plain.values())),
            ]

        return (Scale(*pair) for pair in pairs(options("w"), [*options("v"), None]))

    def scaled(self, scale: Scale) -> Place:
        """Each of its points ends with the components, and then the two factors of scale."""
        place, anchors = self.place, [anchor for anchor in scale if anchor]
        wanted = {a.name: place.scalar(a.value) for a in anchors if a.value is not None}

        def extended(at: Array | None) -> Array | None:
            if at is None:
                return None
            onset, at = self.onset(at), at[: len(self.field.names)]
            vectors, slots = {"w": onset.heading, "v": onset.left}, onset.field.slots
            factors: dict[str, float] = {}
            for vector, anchor in zip("wv", scale, strict=True):
                if anchor is None:
                    factors[vector] = 1 / (factors["w"] * float(onset.heading @ onset.left))
                else:
                    size = (
                        wanted[anchor.name](at).real
                        if anchor.name in wanted
                        else _ANY_SCALE[vector]
                    )
                    factors[vector] = size / vectors[vector][slots[anchor.state]]
            parts = [
                factors[vector] * vectors[vector][slots[state]] if state in slots else np.nan
                for vector, state in self.components.values()
            ]
            return np.array([*at, *parts, *factors.values()])

        return replace(
            place,
            extra=list(self.components),
            samples=cache(lambda: [p for p in map(extended, place.samples()) if p is not None]),
            own=cache(lambda: extended(place.own())),
            locate=lambda at: extended(place.locate(at[: len(self.field.names)])),
        )

    def coefficient(self, which: str, share: float, at: Array) -> list[float]:
        """At a point of `scaled`. In b, the disease-free point may stay or follow the parameter."""
        onset, (w, v), name = self.onset(at), at[-2:], self.entry.parameter
        if which == "a":
            return [share * onset.a * v * w**2]
        change = np.zeros(len(onset.at))
        change[onset.field.slots[name]] = 1
        found = [onset.b(change)]
        if name in names(*self.place.point.values()):
            slopes = [
                self.place.scalar(derivative(self.place.point[s], name)) for s in onset.field.states
            ]
            change[: len(slopes)] = [slope(at[: len(self.field.names)]).real for slope in slopes]
            found.append(onset.b(change))
        return sorted((b * v * w for b in found), key=lambda b: not b)

    def _solved(self, vector: str, anchor: Anchor) -> dict[str, Expr]:
        """In symbols. Of the equations, that of the anchor follows from the others at R0 = 1."""
        field = self.field
        states = list(field.without_tallies.states if vector == "w" else field.infected)
        letters: dict[str, Expr] = {state: Name(f"{vector} {state}") for state in states}
        letters[anchor.state] = anchor.value or Name(anchor.name)
        rates = field.rates if field.totals else field.short_rates

        def entry(row: str, column: str) -> Expr:
            a, b = (row, column) if vector == "w" else (column, row)
            return field.slope(rates[a], b, self.place.point)

        others = [state for state in states if state != anchor.state]
        equations = [total(product([entry(r, c), letters[c]]) for c in states) for r in others]
        equations += [substitute(t, letters) for t in field.totals if vector == "w"]
        unknowns = [f"{vector} {state}" for state in others]
        for solved in solutions(equations, unknowns):
            if len(solved) == len(unknowns):
                return {s: neat(substitute(e, written_out(solved))) for s, e in letters.items()}
        raise TooLarge

    def forms(self, which: str, share: float, scale: Scale) -> Iterator[Expr]:
        field = self.field
        w = self._solved("w", scale.w)
        v = self._solved("v", scale.v or self._anchors("v")[0]._replace(value=ONE))
        # The components are constants, though they may be written with the parameter.
        along = {state: Name(f"w {state}") for state in w}
        terms = []
        for state in (state for state in v if v[state] != ZERO):
            first = derivative_along(field.rates[state], along)
            second = (
                derivative_along(first, along)
                if which == "a"
                else derivative(first, self.entry.parameter)
            )
            terms.append(product([v[state], neat(substitute(second, self.place.point))]))
        form = substitute(
            product([Number(Fraction(share)), total(terms)]), {f"w {s}": e for s, e in w.items()}
        )
        if scale.v is None:
            form = call("/", form, total(product([v[state], w[state]]) for state in v))
        yield field.in_full(neat(form))

    def has_one_sign(self) -> bool:
        """Whether each factor of a has terms of one sign, or is a share such as 1 - p."""
        with suppress(TooLarge, Undefined, StopIteration):
            (form,) = self.forms("a", 1, next(self.usual_scales(ONE)))
            tops, bottoms = (numerator_factors(e) or [] for e in (form, call("/", ONE, form)))
            shares = [expand(bracket) for bracket in constant_brackets(self.field)]
            return all(min(terms.values()) > 0 or terms in shares for terms in [*tops, *bottoms])
        return False
