"""Methods of kinds that the table lacks fit its record: an implicit one, and one with memory."""

from fractions import Fraction

import numpy as np
import pytest
from support import model_of

from epirepro.methods import stability
from epirepro.methods.integration import DOUBLES, Integration
from epirepro.methods.record import MethodSpec, Step, StepMethod
from epirepro.methods.runge_kutta import rates_of


def adams_bashforth(system, spec, arithmetic):
    rates, slopes = rates_of(system, arithmetic), []

    def step(t, y):
        slopes.append(rates(t, y)[0])
        slope = 1.5 * slopes[-1] - 0.5 * slopes[-2] if len(slopes) > 1 else slopes[0]
        return Step(lambda h: [y[0] + h * slope])

    return step


def largest_root(spec, h, z):
    return np.array([max(np.roots([1, -1 - 1.5 * each, 0.5 * each]), key=abs) for each in z])


def method(stability_function):
    return StepMethod(
        name="new",
        title="New",
        accuracy=lambda _: 2,
        stepper=adams_bashforth,
        stability_function=stability_function,
        has_memory=True,
    )


@pytest.mark.parametrize(
    ("function", "limit"),
    [
        (lambda spec, h, z: (1 + z / 2) / (1 - z / 2), None),  # the trapezoidal rule is A-stable
        (lambda spec, h, z: (1 + 0.75 * z) / (1 - 0.25 * z), pytest.approx(4)),  # 2/(1 - 2θ)
        (largest_root, pytest.approx(1)),
        (None, None),
    ],
)
def test_the_limit_on_the_step(function, limit):
    assert stability.longest_step(method(function), MethodSpec("new"), np.array([-1.0])) == limit


def test_a_method_with_memory_keeps_it_between_steps_and_loses_it_at_an_event():
    model = model_of({"x": "x"}, {"x": 1}, switches=[("t >= 2", {"x": 1})])
    spec = MethodSpec("new", step=Fraction(1))
    run = Integration(model.system(), method(None), spec, DOUBLES, Fraction(4))
    # Euler's step gives 2, and then 2 + (3*2 - 1)/2.
    assert [x for (x,) in run.through([1, 1.5, 2, 3, 4])] == [2, 3.25, 1, 2, 4.5]
