"""Events at known times."""

import numpy as np
import pytest

GROWTH = {"parameters": {"x": 1, "k": 1, "a": 2, "b": 3}, "rates": {"x": "k*a + b"}}


@pytest.mark.parametrize("initial_value", [True, False])
@pytest.mark.parametrize(
    "when",
    [
        "time >= 1",
        "time > b - 1",
        "time >= 0",
        "time < 1",
        "time < 1 || time > 3",
        "time > 1 && time < 2",
        "sin(4*time) > 0.5",
    ],
)
def test_an_event_fires_each_time_that_its_trigger_turns_true(when, initial_value, sbml, check):
    event = {"when": when, "set": {"k": "k + 1", "x": "x/2"}, "initialValue": initial_value}
    # The wave keeps libRoadRunner's steps too short to miss a brief trigger.
    path = sbml(parameters=GROWTH["parameters"], rates={"x": "k + cos(time)"}, events={"E": event})
    check(path, ["x", "k"])


@pytest.mark.parametrize("at_trigger", [True, False])
@pytest.mark.parametrize("priorities", [("1", "b"), ("b", "1")])
def test_simultaneous_events(priorities, at_trigger, sbml, check):
    shared = {"when": "time >= 1", "values_at_trigger": at_trigger, "persistent": at_trigger}
    events = {
        "E": shared | {"set": {"a": "10*k", "x": "x + 1"}, "priority": priorities[0]},
        "F": shared | {"set": {"k": "a + 5", "x": "2*x"}, "priority": priorities[1]},
    }
    check(sbml(**GROWTH, events=events), ["x", "k", "a"])


def test_an_initial_assignment_does_not_follow_an_event(sbml, check):
    event = {"when": "time >= 1", "set": {"a": "k", "k": "a"}, "delay": "0"}
    check(sbml(**GROWTH, initial={"b": "5*k"}, events={"E": event}), ["x", "k", "a", "b"])


def test_a_level_2_event_does_not_fire_at_the_start(sbml, check):
    events = {"E": {"when": "time >= 0", "set": {"x": "9"}}}
    check(sbml((2, 1), **GROWTH, events=events), {"x": lambda t: 1 + 5 * t})


@pytest.mark.parametrize("when", ["time > 1", "k < time", "!(time <= 1)", "time > 0", "time == 1"])
def test_at_its_own_time_an_event_has_fired_only_if_its_trigger_holds(
    when, sbml, solved, road_runner
):
    events = {
        "E": {"when": when, "set": {"x": "x + 7"}},
        "F": {"when": "time >= 1", "set": {"b": "8"}},
    }
    path, columns, times = sbml(**GROWTH, events=events), ["x", "b"], [0, 1, 2]
    np.testing.assert_allclose(solved(path, columns, times), road_runner(path, columns, times))


@pytest.mark.parametrize("rates", [{}, {"S": "0", "P": "0"}])
def test_resizing_keeps_amounts_and_a_new_concentration_refers_to_the_old_size(rates, sbml, check):
    path = sbml(
        compartments={"C": 2},
        species={"S": {"initialConcentration": 3}, "P": {"initialConcentration": 1}},
        rates=rates,
        events={"E": {"when": "time >= 1", "set": {"C": "5", "P": "10"}}},
    )
    expected = {"S": lambda t: 6, "[S]": lambda t: 6 / (5 if t >= 1 else 2)}
    check(path, expected | {"P": lambda t: 20 if t >= 1 else 2})
