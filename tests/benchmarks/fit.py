"""The speed of a fit, as a ratio of CPU times, and how often its intervals cover the truth.

    python tests/benchmarks/fit.py [speed | normal | poisson | negative_binomial ...]

The outbreak is an SEIR epidemic that SciPy solves, seen for 80 days: its new cases, and its ill.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # further threads would only spin

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

from epirepro.fit.noise import NOISES
from epirepro.fit.search import starting_points
from epirepro.fit.summary import Fitting
from epirepro.loading import load_paper

PEOPLE, DAYS = 20_000, np.arange(81)
TRUTH = {"beta": 0.6, "gamma": 0.25, "rho": 0.4, "E": 10}
R0 = TRUTH["beta"] / TRUTH["gamma"]
SPREAD, DISPERSION = 15, 20  # of the normal and the negative binomial noise
TRIALS, STARTS, TRIAL_STARTS = 200, 32, 8
ACCURACY = 1e-6  # of each estimate, relative
TOLERANCES = [1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10]
TARGET, COVERAGE = 20, (0.90, 0.99)

PAPER = """
model:
  equations:
    S: -beta S I/N
    E: beta S I/N - E/3
    I: E/3 - gamma I
    R: gamma I
  parameters: {{beta: null, gamma: null, rho: null, N: {people}}}
  initial: {{S: N - E, E: null, I: 0, R: 0}}
  infected: [E, I]
fit:
  file: counts.csv
  observe: {{cases: {{new: rho E/3}}, ill: rho I}}
  free: {{beta: [0.1, 3], gamma: [0.05, 1], rho: [0.05, 1], E: [0.5, 200]}}
  noise: {noise}
  starts: {starts}
"""


def expected(values, tolerance=1e-12):
    beta, gamma, rho, exposed = values

    def rates(_, y):
        s, e, i, _ = y.tolist()
        infections = beta * s * i / PEOPLE
        return [-infections, infections - e / 3, e / 3 - gamma * i, rho * e / 3]

    start = [PEOPLE - exposed, exposed, 0, 0]
    options = {"method": "DOP853", "t_eval": DAYS, "rtol": tolerance, "atol": tolerance}
    _, _, ill, cases = solve_ivp(rates, (0, DAYS[-1]), start, **options).y
    return np.concatenate([np.diff(cases), rho * ill[1:]])


def outbreak(noise, seed, means):
    generator = np.random.default_rng(seed)
    if noise == "normal":
        return generator.normal(means, SPREAD)
    if noise == "poisson":
        return generator.poisson(means)
    return generator.negative_binomial(DISPERSION, DISPERSION / (DISPERSION + means))


def paper_of(counts, noise, starts):
    with tempfile.TemporaryDirectory() as folder:
        rows = np.column_stack([DAYS[1:], *np.split(counts, 2)])
        np.savetxt(
            Path(folder, "counts.csv"), rows, "%.17g", ",", header="t,cases,ill", comments=""
        )
        Path(folder, "seir.yaml").write_text(
            PAPER.format(people=PEOPLE, noise=noise, starts=starts)
        )
        return load_paper(Path(folder, "seir.yaml"))


def timed(function):
    start = time.process_time()
    result = function()
    return time.process_time() - start, result


def intervals(fitting, found):
    return fitting.estimates(found, fitting.r0(found[0].point)[0])[1]


def speed():
    """Both take the same starts, and search in the same logarithmic coordinates."""
    counts = outbreak("normal", 0, expected(TRUTH.values()))
    paper = paper_of(counts, "normal", STARTS)
    Fitting(paper_of(counts, "normal", 1)).minima()  # imports heyoka, outside the timing
    import heyoka

    heyoka.llvm_state.clear_memcache()
    compiling, fitting = timed(lambda: Fitting(paper))
    searching, found = timed(fitting.minima)
    box = fitting.box

    def baseline(starts, tolerance, **options):
        def residuals(point):
            return expected(box.values(point), tolerance) - counts

        runs = [least_squares(residuals, start, bounds=(0, 1), **options) for start in starts]
        return min(runs, key=lambda run: run.cost).x

    tight = {"jac": "3-point", "ftol": 1e-15, "xtol": 1e-15, "gtol": None}
    exact = box.values(baseline([box.points(np.array([*TRUTH.values()]))], 1e-13, **tight))

    def error(point):
        return abs(box.values(point) / exact - 1).max()

    ours = compiling + searching
    print(f"ours: {compiling:.2f} s to compile and {searching:.2f} s to search")
    print(f"  error {error(found[0].point):.1e}, which must be under {ACCURACY:g}")
    # The baseline gets the loosest tolerance at which it is accurate enough.
    starts = starting_points(len(TRUTH), STARTS)
    for tolerance in TOLERANCES:
        theirs, point = timed(lambda tolerance=tolerance: baseline(starts, tolerance))
        print(f"least_squares at rtol {tolerance:g}: {theirs:.1f} s, error {error(point):.1e}")
        if error(point) < ACCURACY:
            break
    print(f"times faster: {theirs / ours:.1f}, or {theirs / searching:.1f} apart from compiling")
    print(f"  the target is {TARGET}")
    print(f"the intervals, apart: {timed(lambda: intervals(fitting, found))[0]:.2f} s")
    return theirs / ours >= TARGET and error(found[0].point) < ACCURACY


def coverage(noise, trials=TRIALS):
    means, truth = expected(TRUTH.values()), [*TRUTH.values(), R0]
    fitting, covered = Fitting(paper_of(outbreak(noise, 0, means), noise, TRIAL_STARTS)), []
    for seed in range(1, trials + 1):
        fitting.noise = NOISES[noise](outbreak(noise, seed, means).astype(float))
        with np.errstate(all="ignore"):
            estimates = intervals(fitting, fitting.minima())
        covered.append([e["low"] <= x <= e["high"] for e, x in zip(estimates, truth, strict=True)])
    shares = np.mean(covered, axis=0)
    listed = (f"{name} {share:.1%}" for name, share in zip([*TRUTH, "R0"], shares, strict=True))
    print(f"{noise}, covered in {trials} trials: {', '.join(listed)}", flush=True)
    return COVERAGE[0] <= shares.min() and shares.max() <= COVERAGE[1]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["speed", *NOISES]
    missed = [part for part in parts if not (speed() if part == "speed" else coverage(part))]
    print(f"missed: {', '.join(missed)}" if missed else "every target is met")
