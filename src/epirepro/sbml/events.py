"""SBML's events as switches. Only those at times known in advance are taken."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from epirepro.model.events import Switch
from epirepro.model.expression import ONE, TIME, ZERO, Call, Expr, Name, Number, call
from epirepro.model.model import Model
from epirepro.sbml.instants import inclusive
from epirepro.sbml.network import SbmlEvent
from epirepro.sbml.nonfinite import value_at_start
from epirepro.sbml.operators import as_condition
from epirepro.sbml.rewriting import dependencies
from epirepro.sbml.source import unsupported


def with_events(
    model: Model,
    events: Sequence[SbmlEvent],
    stored: Callable[[Model, dict[str, Expr]], dict[str, Expr]],
    new_name: Callable[[str, str], str],
) -> Model:
    """`stored` turns SBML's assignments into the model's. `new_name` takes a wish and a label."""
    schedule = _Schedule(model, {name for event in events for name in stored(model, event.assign)})
    for event in events:
        schedule.require_known_time(event)
    if len(events) > 1:
        events = sorted(events, key=schedule.priority, reverse=True)
        # Whatever their priorities, an event on t >= 5 comes before one on t > 5.
        events.sort(key=lambda event: inclusive(event.trigger) != event.trigger)
    parameters = dict(model.parameters)
    preparing: list[Switch] = []
    acting: list[Switch] = []
    for event in events:
        when, values = as_condition(event.trigger), event.assign
        if not event.may_fire_at_start and value_at_start(when, schedule.formulas):
            armed = new_name(f"{event.name}_armed", "1 once the trigger has been false")
            parameters[armed] = ZERO
            preparing.append(Switch(call("not", when), {armed: ONE}))
            when = call("and", when, call("==", Name(armed), ONE))
        if event.uses_values_from_trigger_time and schedule.is_disturbed(event, acting):
            kept = {n: new_name(f"{event.name}_{n}", f"the next value of {n}") for n in values}
            parameters |= dict.fromkeys(kept.values(), ZERO)
            preparing.append(Switch(when, {kept[name]: values[name] for name in values}))
            values = {name: Name(kept[name]) for name in values}
        acting.append(Switch(when, stored(model, values)))
    return replace(model, parameters=parameters, switches=(*preparing, *acting))


class _Schedule:
    def __init__(self, model: Model, assigned: set[str]) -> None:
        self.formulas = {**model.parameters, **model.definitions}
        self.changing = {*model.equations, *assigned}

    def _changing_names(self, expr: Expr) -> list[str]:
        return [name for name in dependencies([expr], self.formulas) if name in self.changing]

    def _constant(self, expr: Expr) -> float | None:
        if self._changing_names(expr) or TIME.name in dependencies([expr], self.formulas):
            return None
        return value_at_start(expr, self.formulas)

    def require_known_time(self, event: SbmlEvent) -> None:
        if changing := self._changing_names(event.trigger):
            raise unsupported(
                f"the event `{event.name}` is triggered by the changing quantity `{changing[0]}`",
                "Only events at known times are read; a paper file can have such a switch.",
            )
        if event.delay and self._constant(event.delay) != 0:
            raise unsupported(
                f"the event `{event.name}` has a delay", "Add the delay to its trigger's time."
            )

    def priority(self, event: SbmlEvent) -> float:
        priority = self._constant(event.priority or ZERO)
        if priority is None:
            raise unsupported(
                f"the event `{event.name}` has a changing priority", "Give it a constant one."
            )
        return priority

    def is_disturbed(self, event: SbmlEvent, earlier: Sequence[Switch]) -> bool:
        """Whether a switch that may fire just before it changes what its values are made of."""
        read = set(dependencies(event.assign.values(), self.formulas))
        time = _threshold(event.trigger)
        return any(
            not read.isdisjoint(switch.assign)
            and (time is None or _threshold(switch.when) in (None, time))
            for switch in earlier
        )


def _threshold(condition: Expr) -> Fraction | None:
    """The time in a condition such as t >= 5."""
    match condition:
        case Call(">" | ">=" | "==", (Name(TIME.name), Number(time))):
            return time
    return None
