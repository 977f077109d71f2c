"""Calibrate the `estimated` bound on generated models, against heyoka at 128 bits.

    python tests/benchmarks/estimate.py [--models N]

The proof is left out, so that every model gets an estimate.
"""

import argparse
import operator
import random
import statistics
import warnings
from dataclasses import dataclass, field
from fractions import Fraction

from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.events import Switch
from epirepro.model.model import Model
from epirepro.model.parser import parse
from epirepro.reference.floating.estimate import estimate

OUTPUTS = 12
# heyoka's tolerance is relative to the largest state. Short steps keep a tiny one right too.
LONGEST_STEP = 2


@dataclass
class Problem:
    """If there is a `threshold`, the state m is halved when I first reaches it."""

    equations: dict[str, str]
    initial: dict[str, float]
    horizon: float
    threshold: float | None = None
    times: list[Fraction] = field(default_factory=list)

    def model(self) -> Model:
        once = Switch(parse(f"I >= {self.threshold or 0} and m > 0.75"), {"m": parse("m/2")})
        return Model(
            {state: parse(rate) for state, rate in self.equations.items()},
            {state: parse(str(value)) for state, value in self.initial.items()},
            switches=(once,) if self.threshold else (),
        )


def generated(seed: int) -> Problem:
    rng = random.Random(f"estimate {seed}")

    def near(value: float, factor: float = 3) -> float:
        return float(f"{value * factor ** rng.uniform(-1, 1):.3g}")

    n, g, s, mu = near(1e4, 1000), near(0.15), near(0.25), near(3e-4, 10)
    b, start = near(2.5 * g, 2), near(1e-4 * n, 30)
    families = {
        "SIR": lambda: Problem(
            {"S": f"-{b}*S*I/{n}", "I": f"{b}*S*I/{n} - {g}*I", "R": f"{g}*I"},
            {"S": n, "I": start, "R": 0},
            near(150),
        ),
        "SEIR with births": lambda: Problem(
            {
                "S": f"{mu}*({n} - S) - {b}*S*I/(S + E + I + R)",
                "E": f"{b}*S*I/(S + E + I + R) - ({s} + {mu})*E",
                "I": f"{s}*E - ({g} + {mu})*I",
                "R": f"{g}*I - {mu}*R",
            },
            {"S": n, "E": 0, "I": start, "R": 0},
            near(300, 10),
        ),
        "seasonal SIRS": lambda: Problem(
            {
                "S": f"0.002*({n} - S - I) - {b}*(1 + 0.2*sin(t/58))*S*I/{n}",
                "I": f"{b}*(1 + 0.2*sin(t/58))*S*I/{n} - {g}*I",
            },
            {"S": n, "I": start},
            near(1000),
        ),
        "within a host": lambda: Problem(
            {
                "T": "1e4 - 0.01*T - 2.4e-8*T*V",
                "I": f"2.4e-8*T*V - {near(0.8, 1.5)}*I",
                "V": f"{near(3000, 1.5)}*I - {near(15, 1.5)}*V",
            },
            {"T": 1e6, "I": 0, "V": near(1e-2, 30)},
            near(500, 5),
        ),
        "fast vectors, stiff": lambda: Problem(
            {
                "S": f"{mu}*({n} - S) - {b}*S*V",
                "I": f"{b}*S*V - {g}*I",
                "V": f"{near(60)}*(I/{n}*(1 - V) - V)",
            },
            {"S": n, "I": start, "V": 0},
            near(150),
        ),
        "a threshold": lambda: Problem(
            {"S": f"-m*{b}*S*I/{n}", "I": f"m*{b}*S*I/{n} - {g}*I", "m": "0"},
            {"S": n, "I": start, "m": 1},
            near(150),
            threshold=near(0.02 * n),
        ),
        "an oscillation": lambda: Problem(
            {"x": f"x*({g} - {s}*y)", "y": f"y*({s}*x - {b})", "v": "x - y - v"},
            {"x": near(1), "y": near(1), "v": 0},
            near(150),
        ),
    }
    problem = list(families.values())[seed % len(families)]()
    shares = sorted({rng.randint(1, 1000) for _ in range(rng.choice((1, OUTPUTS)))})
    problem.times = [Fraction(str(problem.horizon)) * share / 1000 for share in shares]
    return problem


def true_values(problem: Problem) -> list[list[Fraction]]:
    import heyoka
    import numpy as np

    def wide(value) -> heyoka.real128:
        value = Fraction(str(value))
        return heyoka.real128(str(value.numerator)) / heyoka.real128(str(value.denominator))

    symbols = {state: heyoka.expression(state) for state in problem.equations}
    functions = {"/": operator.truediv, "sin": heyoka.sin}
    algebra = Arithmetic(lambda value: heyoka.expression(wide(value)), functions)
    rates = [
        (symbols[state], evaluate(parse(rate), symbols | {"t": heyoka.time}, algebra))
        for state, rate in problem.equations.items()
    ]

    def halve(integrator, _) -> bool:
        integrator.state[-1] = wide("0.5")
        return True

    events = []
    if problem.threshold:
        guard = symbols["I"] - wide(problem.threshold)
        events.append(heyoka.t_event(guard, callback=halve, fp_type=heyoka.real128))
    start = np.array([wide(value) for value in problem.initial.values()])
    options = {"fp_type": heyoka.real128, "compact_mode": True, "opt_level": 0, "t_events": events}
    integrator, rows = heyoka.taylor_adaptive(rates, start, **options), []
    for time in problem.times:
        integrator.propagate_until(wide(time), max_delta_t=wide(LONGEST_STEP))
        rows.append([Fraction(str(value)) for value in integrator.state])
    return rows


def shares_of_bound(problem: Problem) -> tuple[list[float], int]:
    """Each value's true error over its bound, and the digits that are claimed."""
    system = problem.model().system()
    found = estimate(system, len(system.states), problem.times, 16)
    rows = zip(found.rows, true_values(problem), strict=True)
    pairs = (pair for row, truth in rows for pair in zip(row, truth, strict=True))
    return [float(abs(value.mid - true) / value.radius) for value, true in pairs], found.good_digits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=350)
    warnings.simplefilter("ignore")
    results = [shares_of_bound(generated(seed)) for seed in range(parser.parse_args().models)]
    shares = [share for own, _ in results for share in own]
    missed = [seed for seed, (own, _) in enumerate(results) if max(own) > 1]
    digits = [good for _, good in results]
    print(f"{len(results)} models, {len(shares)} values; models with a miss: {missed or 'none'}")
    print(f"error over bound: median {statistics.median(shares):.2g}, largest {max(shares):.2g}")
    print(f"digits claimed: {min(digits)} to {max(digits)}, median {statistics.median(digits)}")


if __name__ == "__main__":
    main()
