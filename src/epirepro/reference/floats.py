"""Integrate in double precision with SciPy."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from epirepro.errors import SolveError
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate, evaluator
from epirepro.model.model import Model


def integrate(model: Model, times: Sequence[float], method: str, tolerance: float) -> np.ndarray:
    system = model.system()
    slots = {name: slot for slot, name in enumerate(("t", *system.states))}
    rates = [evaluator(rate, slots, FLOAT) for rate in system.rates]
    tests = [evaluator(switch.when, slots, FLOAT) for switch in system.switches]
    held = [False] * len(tests)

    def changed(t: float, y: Any) -> float:
        return 1.0 if [bool(test([t, *y])) for test in tests] == held else -1.0

    def slope(t: float, y: Any) -> list[float]:
        point = [t, *y.tolist()]
        return [rate(point) for rate in rates]

    changed.terminal = True  # type: ignore[attr-defined]
    grid = np.array(times, dtype=float)
    values = np.empty((len(grid), len(system.states)))
    now, end = 0.0, grid.max()
    try:
        y = [evaluate(value, {}, FLOAT) for value in system.initial]
        for _ in range(10_000):
            for k, switch in enumerate(system.switches):
                if tests[k]([now, *y]) and not held[k]:
                    point = dict(zip(slots, [now, *y], strict=True))
                    for name, expr in switch.assign.items():
                        y[slots[name] - 1] = evaluate(expr, point, FLOAT)
            held[:] = [bool(test([now, *y])) for test in tests]
            values[grid >= now] = y
            if now >= end:
                return values[:, : len(model.states)]
            result = solve_ivp(
                slope,
                (now, end),
                y,
                method,
                dense_output=True,
                events=changed if tests else None,
                rtol=tolerance,
                atol=1e-20,
            )
            if result.status < 0:
                break
            if (grid > now).any():
                values[grid > now] = result.sol(grid[grid > now]).T
            now = min(end, result.t[-1] * (1 + 1e-14) + 2e-15)
            y = result.sol(now).tolist()
    except Undefined as error:
        raise SolveError(f"The model is undefined after t = {now:.6g}: {error}.") from None
    raise SolveError(f"The solver failed after t = {now:.6g}.")
