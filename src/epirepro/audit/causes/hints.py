"""What comes near the numbers that have no cause. A hint is shown as such, and explains no row."""

import math
from fractions import Fraction

import numpy as np

from epirepro import methods
from epirepro.audit.causes import candidates
from epirepro.audit.causes.computation import Computation
from epirepro.audit.causes.evidence import MARGIN, misfit, misses, units
from epirepro.audit.causes.slips import Slips
from epirepro.audit.verdict import CLOSE_UNITS, judge, matches
from epirepro.digits import exact_text, significant
from epirepro.methods.record import MethodSpec
from epirepro.methods.runge_kutta import EULER
from epirepro.model.arrays import Array
from epirepro.model.enclosure import Enclosure
from epirepro.wording import counted, listed

_TRIAL_STEPS, _MOST_STEPS = 1000, 50_000  # of Euler's method, up to the last row
_STEP_DIGITS = 1.5  # that a fitted step of one significant digit is worth, its exponent included


def first_order(computation: Computation) -> str:
    """Euler's error is the step times a fixed curve, so least squares give the step."""
    targets, times = computation.targets, computation.times
    if not times or not times[-1] or methods.gives_formulas(computation.method):
        return ""

    def by_euler(step: Fraction) -> Array:
        spec = MethodSpec(EULER.name, step=step)
        rows = methods.trajectory(computation.model, spec, np.array(times, float))
        places = {time: row for row, time in enumerate(times)}
        states = computation.model.states
        return np.array(
            [rows[places[t.time or Fraction(0)], states.index(t.state)] for t in targets]
        )

    unit, printed = units(targets), np.array([float(t.number.value) for t in targets])
    with computation.attempt():
        trial = times[-1] / _TRIAL_STEPS
        coarse, fine = by_euler(2 * trial), by_euler(trial)
        slope, gaps = (coarse - fine) / unit, (printed - (2 * fine - coarse)) / unit
        share = float(slope @ gaps / (slope @ slope))
        if not _TRIAL_STEPS / _MOST_STEPS <= share < _TRIAL_STEPS:
            return ""
        step = Fraction(significant(trial * Fraction(share), 1))
        found = by_euler(step)
        if not np.isfinite(found).all():
            return ""
        values = [Enclosure(Fraction(value)) for value in found]
        verdicts = {judge(t.number, v, "cell") for t, v in zip(targets, values, strict=True)}
        left = misses(targets, values)
        gain = misfit(misses(targets, computation.values())) - misfit(left)
        if "differs" not in verdicts and gain >= _STEP_DIGITS + MARGIN:
            return (
                f"Euler's method with the step {exact_text(step)} comes within "
                f"{counted(math.ceil(abs(left).max()), 'unit')} of the last digit of every cell. "
                "That step is fitted, so this is a sign of a first-order method, and no proof."
            )
    return ""


def carried_on(computation: Computation, slips: Slips, row: int) -> str:
    """Which later coefficients match only if this one is taken as printed, beside the `slips`."""
    targets = computation.targets
    own = next(target for target in targets if target.row == row)
    for slip in candidates.carried(computation):
        if slip.carried and slip.carried[:2] == (own.state, own.power) and slip not in slips:
            before, after = computation.values(slips), computation.values((*slips, slip))
            gaps = abs(misses(targets, before))
            gained = [
                f"the {target.number.text} of {target.state}"
                for target, gap, value in zip(targets, gaps, after, strict=True)
                if gap > 1 and value and matches(target.number, value.mid)
            ]
            if gained:
                is_partial = ((gaps <= 1) & (abs(misses(targets, after)) > CLOSE_UNITS)).any()
                but = ", though others follow from the correct value" * bool(is_partial)
                return f"Carried on as printed, it gives {listed(gained)}{but}."
    return ""
