"""Time the proved reference against mpmath and heyoka, which prove nothing. Times are CPU times."""

import resource
import sys
import time
from fractions import Fraction
from pathlib import Path

import mpmath

from epirepro.loading import load_paper
from epirepro.model.arithmetic import Arithmetic, evaluate, evaluator
from epirepro.reference import solve

PAPERS = Path(__file__).parents[2] / "config" / "papers"
DIGITS = 30
BITS = 128
HORIZON = 100
# mpmath would need many minutes for the stiff model's whole horizon.
MPMATH_SPANS = {"dengue_cpem": HORIZON, "zika_sterile": 4}


def timed(function, repeats=3):
    """The least time, and the result."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = function()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def by_reference(model, end, repeats=3):
    seconds, solution = timed(lambda: solve(model, [Fraction(end)], DIGITS), repeats)
    if solution.basis != "proved":
        sys.exit(f"The reference at t = {end} is not proved.")
    return seconds, [value.mid for value in solution.rows[0]]


def by_mpmath(system, end):
    numbers = Arithmetic(lambda x: mpmath.mpf(x.numerator) / x.denominator, {"/": mpmath.fdiv})
    slots = {name: slot for slot, name in enumerate(("t", *system.states))}
    with mpmath.workdps(DIGITS):
        rates = [evaluator(rate, slots, numbers) for rate in system.rates]
        start = [evaluate(value, {}, numbers) for value in system.initial]

        def run():
            return mpmath.odefun(lambda t, y: [rate([t, *y]) for rate in rates], 0, start)(end)

        seconds, values = timed(run, repeats=1)
        return seconds, [Fraction(str(value)) for value in values]


def by_heyoka(system, end):
    """Without the time that it takes to compile."""
    import heyoka
    import numpy as np

    def real(value):
        return heyoka.real(value.numerator, BITS) / heyoka.real(value.denominator, BITS)

    divide = {"/": lambda a, b: a / b}
    symbols = Arithmetic(lambda value: heyoka.expression(real(value)), divide)
    states = {name: heyoka.expression(name) for name in system.states}
    rates = [evaluate(rate, states, symbols) for rate in system.rates]
    start = np.array([evaluate(value, {}, Arithmetic(real, divide)) for value in system.initial])
    equations = list(zip(states.values(), rates, strict=True))
    integrator = heyoka.taylor_adaptive(
        equations, start, fp_type=heyoka.real, prec=BITS, compact_mode=True
    )

    def run():
        integrator.time, integrator.state[:] = real(0), start
        integrator.propagate_until(real(end))
        return [Fraction(str(value)) for value in integrator.state]

    return timed(run)


def compare(name, end, ours, theirs):
    """The times and their ratio. The values must agree, or the race means nothing."""
    apart = max(abs(a - b) / abs(a) for a, b in zip(ours[1], theirs[1], strict=True))
    if apart > 1e-20:
        sys.exit(f"{name} differs from the reference by {float(apart):.1e}.")
    print(f"  on [0, {end}]: reference {ours[0]:.3f} s, {name} {theirs[0]:.3f} s")
    return ours[0] / theirs[0]


def main():
    models = {paper: load_paper(PAPERS / f"{paper}.yaml").model for paper in MPMATH_SPANS}
    for paper, model in models.items():
        seconds = {k: by_reference(model, k * HORIZON, repeats=2)[0] for k in (1, 2, 4)}
        growth = ", ".join(f"{k}x: {taken / seconds[1]:.2f}" for k, taken in seconds.items())
        print(f"{paper}, time against horizon (target: linear): {growth}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"peak memory so far: {megabytes:.0f} MB (target: under 500)")

    for paper, model in models.items():
        system, span = model.system(), MPMATH_SPANS[paper]
        print(f"{paper}, {len(model.states)} states, {DIGITS} digits")
        ratio = compare("mpmath.odefun", span, by_reference(model, span), by_mpmath(system, span))
        note = "" if span == HORIZON else ", on a shorter span because it is so slow"
        print(f"    {1 / ratio:.0f} times faster than mpmath{note} (target: at least 20)")
        if sys.platform == "linux":  # elsewhere heyoka has no wheels
            ours, theirs = by_reference(model, HORIZON), by_heyoka(system, HORIZON)
            ratio = compare(f"heyoka at {BITS} bits", HORIZON, ours, theirs)
            print(f"    {ratio:.1f} times as long as heyoka (target: at most 10, toward 3)")


if __name__ == "__main__":
    main()
