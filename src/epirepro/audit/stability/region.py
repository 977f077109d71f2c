"""The feasible region, and random points in it.

Papers differ on it, so it is the smallest that they use, and a point in it is in any of theirs.
"""

import numpy as np

from epirepro.algebra.rational import is_zero, neat
from epirepro.audit.stability.place import Place
from epirepro.model.arrays import Array
from epirepro.model.expression import ZERO, Expr, Name, call, difference, substitute, total

_DECADES = 6  # by which one state may be smaller than another, or a step from the equilibrium


class Region:
    """`given` is the paper's own condition, in place of S <= S0."""

    def __init__(self, place: Place, given: Expr | None) -> None:
        self.place, field = place, place.field
        self._free = free = place.point if place.is_disease_free else place.symbols.disease_free()
        self.states = [state for state in field.states if state not in field.tallies]
        groups = (
            tuple(s for s in field.population_of(state) if s in self.states)
            for state in self.states
        )
        self._sizes = {
            members: neat(total(free[s] for s in members)) for members in dict.fromkeys(groups)
        }
        self.conditions: list[Expr] = [call(">=", Name(state), ZERO) for state in self.states]
        # A population that settles to its size whatever the infection does is taken at that size.
        self.implied: dict[str, Expr] = {}
        caps = {s: size for members, size in self._sizes.items() if size != ZERO for s in members}
        for members, size in self._sizes.items():
            if (
                size == ZERO
            ):  # such as a pathogen in the water: no more than all hosts could keep up
                self.conditions += [
                    call(">=", substitute(field.rates[s], caps), ZERO) for s in members
                ]
                continue
            first = next(state for state in members if free[state] != ZERO)
            rest = {first: difference(size, total(Name(s) for s in members if s != first))}
            if is_zero(substitute(total(field.rates[s] for s in members), rest)):
                self.implied |= rest
            else:
                self.conditions.append(call("<=", total(map(Name, members)), size))
        if given is not None:
            self.conditions.append(given)
        elif place.is_disease_free:
            self.conditions += [
                call("<=", Name(s), free[s]) for s in self.states if free[s] != ZERO
            ]
        self._tests = [place.function(condition) for condition in self.conditions]
        self._implied = {field.slots[s]: place.function(e) for s, e in self.implied.items()}

    def points(self, rest: Array, states: Array) -> list[Array]:
        """The rows of `states`, the parameters of the equilibrium `rest`, and its coordinates."""
        count = len(states)
        rows = [*states, *rest[count:], *rest[:count]]
        for slot, value in self._implied.items():
            rows[slot] = value(rows) + np.zeros(states.shape[1])
        return rows

    def contains(self, points: list[Array]) -> Array:
        return np.all(np.broadcast_arrays(*(test(points) == 1 for test in self._tests)), axis=0)

    def drawn(self, rest: Array, count: int, generator: np.random.Generator) -> Array:
        """A row for each state. Some columns are well inside, and some near an edge or `rest`."""
        field = self.place.field

        def shares(rows: int) -> Array:
            decades = generator.choice([0.5, 2, _DECADES], count)
            return 10 ** -(decades * generator.random((rows, count)))

        empty = np.array([*rest, *rest[: len(field.states)]])
        free = np.array(
            [self.place.function(self._free[s])(empty) for s in field.states], dtype=float
        )
        states = np.zeros((len(free), count))
        for members, size in self._sizes.items():
            slots = [field.slots[state] for state in members]
            if size == ZERO:
                states[slots] = free.max() * 100 * shares(len(slots)) ** 1.5
                continue
            # Some leave the disease-free classes, and some of those die.
            gone = free[slots, None] * shares(len(slots))
            weights = shares(len(slots))
            weights[free[slots] > 0] *= generator.random(count) < 0.3
            weights /= weights.sum(axis=0) + 1e-300
            is_whole = not self.implied.keys().isdisjoint(members)
            living = 1 if is_whole else np.where(generator.random(count) < 0.5, 1 - 1e-3, shares(1))
            states[slots] = free[slots, None] - gone + living * gone.sum(axis=0) * weights
        if not self.place.is_disease_free:
            near = rest[: len(free), None] * np.exp(shares(1) * generator.normal(size=states.shape))
            states[:, ::2] = near[:, ::2]
        return states
