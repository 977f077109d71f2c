"""Every solver gives a switch the same meaning.

Each generated model comes with its own list of what happens when, from which the solution follows
in closed form. That list is made beside the model's text, and never by reading it.
"""

import math
import random
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
import pytest
from support import model_of

from epirepro import methods, reference
from epirepro.audit.causes.lanes import SlippedModels
from epirepro.audit.causes.residuals import ROUGH
from epirepro.batch.implicit import Implicit
from epirepro.batch.system import BatchModel
from epirepro.batch.vectorised import Vectorised
from epirepro.methods.record import MethodSpec, StepMethod
from epirepro.model.expression import Name

pytestmark = pytest.mark.filterwarnings("ignore:Only . of the", "ignore:Only .. of the")

SEEDS = range(12)
TIMES = [Fraction(k, 2) for k in range(13)]  # most switches fall on one of these
GRID = np.array(TIMES, float)
STEPPERS = [method.name for method in methods.METHODS if isinstance(method, StepMethod)]
# Ways to say that the time T has come.
AT_TIME = (
    *("t >= {T}", "t > {T}", "t == {T}", "not t < {T}", "2*t > 2*{T}", "{T} - t < 0"),
    *("t/7 >= {T}/7", "t^2 > {T}^2", "floor(t/{T}) >= 1", "min(t, 9) > {T} and t < 8"),
)
# Ways to say that t lies between A and B.
DURING = (
    *("t > {A} and t < {B}", "{A} <= t <= {B}", "abs(2*t - {A} - {B}) < {B} - {A}"),
    "(t - {A})*({B} - t) > 0",
)
REACHED = ("z >= {L}", "z > {L}", "z == {L}", "{L} - z < 0", "z^2 > {L}^2")


@dataclass
class Case:
    """x' = b + pulse - decay x, where b follows 2a. z rises at the speed v, and is reset."""

    decay: Fraction
    switches: list = field(default_factory=list)
    pulse: str = "0"
    level: Fraction | None = None  # of z
    schedule: list = field(default_factory=list)  # a time, a round and an action, as listed

    def model(self):
        return model_of(
            {"x": f"b + {self.pulse} - {self.decay}*x", "z": "v"},
            {"x": 1, "z": 0},
            {"a": "1/2", "b": "2*a", "alarm": 0, "v": 1},
            switches=self.switches,
        )

    def at(self, rng, time, assign, action):
        self.switches.append((rng.choice(AT_TIME).format(T=f"({time})"), assign))
        self.schedule.append((time, 0, action))

    def expected(self, speed=1):
        happenings = [*self.schedule, *((time, 9, None) for time in TIMES)]
        if self.level:
            period = self.level / Fraction(speed)
            resets = (period * k for k in range(1, int(TIMES[-1] / period) + 1))
            happenings += [(time, 0, lambda s: {"x": s["x"] / 2 + 1}) for time in resets]
        state, now, values = {"x": 1, "a": 0.5, "b": None, "pulse": 0}, 0, []
        for time, _, action in sorted(happenings, key=lambda each: each[:2]):
            supply = (2 * state["a"] if state["b"] is None else state["b"]) + state["pulse"]
            length, now = float(time - now), time
            gain = -math.expm1(-self.decay * length) / self.decay if self.decay else length
            state["x"] += (supply - self.decay * state["x"]) * gain
            state |= action(state) if action else {}
            values += [float(state["x"])] * (action is None)
        return values


def generated(seed, decays=True):
    rng = random.Random(seed)
    case = Case(Fraction(rng.randint(1, 9), 10) * decays)
    shared, *others = (Fraction(k, 4) for k in rng.sample(range(1, 25), 4))
    if rng.random() < 0.6:  # a cascade, whose second switch is listed first
        case.switches.append(("alarm > 0", {"x": "x - 3"}))
        case.schedule.append((shared, 1, lambda s: {"x": s["x"] - 3}))
        case.at(rng, shared, {"alarm": 1}, lambda s: {})
    for _ in range(rng.randint(1, 3)):  # switches that fire together, and do not commute
        m, d = rng.randint(2, 3), rng.randint(4, 9)
        case.at(rng, shared, {"x": f"{m}*x + {d}"}, lambda s, m=m, d=d: {"x": m * s["x"] + d})
    if rng.random() < 0.7:  # b follows a, until a switch sets b
        case.at(rng, others[0], {"a": "a + 1"}, lambda s: {"a": s["a"] + 1})
        case.at(rng, others[1], {"b": 5}, lambda s: {"b": 5})
        case.at(rng, others[2], {"a": "3*a"}, lambda s: {"a": 3 * s["a"]})
    if rng.random() < 0.7:
        start, width = Fraction(rng.randint(1, 590), 100), Fraction(1, rng.choice((10, 1000)))
        during = rng.choice(DURING).format(A=f"({start})", B=f"({start + width})")
        case.pulse = f"piecewise({4 / width}, {during}, 0)"
        case.schedule.append((start, 0, lambda s: {"pulse": 4 / width}))
        case.schedule.append((start + width, 0, lambda s: {"pulse": 0}))
    if rng.random() < 0.5:
        case.level = Fraction(rng.choice((1013, 1709, 2311)), 1000)
        reached = rng.choice(REACHED).format(L=f"({case.level})")
        case.switches.append((reached, {"z": 0, "x": "x/2 + 1"}))
    return case


@pytest.mark.parametrize("seed", SEEDS)
def test_the_reference_holds_the_solution_within_its_bound(seed):
    case = generated(seed)
    solution = reference.solve(case.model(), TIMES, 16)
    is_curved = any("t^2" in when for when, _ in case.switches)
    assert solution.basis == "proved" or case.level or is_curved
    for value, true in zip(solution.column("x"), case.expected(), strict=True):
        assert abs(value.mid - true) <= value.radius + 1e-13 * abs(true)
        assert value.radius < 1e-7 * abs(true)


@pytest.mark.parametrize("seed", SEEDS)
def test_curves_in_doubles(seed):
    case = generated(seed)
    assert reference.trajectory(case.model(), GRID)[:, 0] == pytest.approx(case.expected(), 1e-8)


@pytest.mark.parametrize("seed", SEEDS)
def test_stepping_methods(seed):
    """Without decay the rates are constant between events, and so every method is exact."""
    case = generated(seed, decays=False)
    specs = [MethodSpec(name, step=Fraction(2, 5)) for name in STEPPERS] + [MethodSpec("ode45")]
    for spec in specs:
        found = methods.trajectory(case.model(), spec, GRID)[:, 0]
        assert found == pytest.approx(case.expected(), 1e-10), spec.name
    precise = methods.solve(case.model(), specs[seed % len(specs)], TIMES, 20).column("x")
    assert [float(value.mid) for value in precise] == pytest.approx(case.expected(), 1e-13)


@pytest.mark.parametrize("engine", [Vectorised, Implicit])
@pytest.mark.parametrize("seed", SEEDS)
def test_ensembles(seed, engine):
    case, speeds = generated(seed), np.array([1, 0.77, 1.31])
    general = BatchModel(case.model().with_values({"v": Name("speed")}))
    solved = engine(general.system).solve(general.batch({"speed": speeds}, 3), GRID)
    for lane, speed in enumerate(speeds):
        assert solved.values[:, 0, lane] == pytest.approx(case.expected(speed), 1e-8)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_for_causes(seed):
    case = generated(seed)
    models = SlippedModels(case.model())
    solved = Vectorised(models.system, ROUGH).solve(models.batch([()]), GRID)
    assert solved.values[:, 0, 0] == pytest.approx(case.expected(), 1e-6)
