"""The workflow on a paper with a `control` section."""

import json
import math

import pytest

# Held at 9, v makes x blow up, so one strategy has no optimum.
PAPER = """\
model: {equations: {x: u + v x^2}, parameters: {u: 0, v: 0}, initial: {x: 1}}
control: {variables: {u: [-1, 1], v: [0, 0]}, cost: (x^2 + u^2)/2, until: 1}
scenarios: {burst: {label: Burst, set: {v: 9}}}
"""


def test_the_optimum_is_drawn_beside_a_strategy_that_has_none(new_checkout):
    checkout = new_checkout()
    checkout.write("config/papers/steer.yaml", PAPER)
    checkout.snakemake("figures/steer/control.png")
    result = json.loads((checkout.folder / "data/results/steer/control.json").read_text())
    assert result["cost"] == pytest.approx(math.tanh(1) / 2)
    converged = {row["label"]: row["converged"] for row in result["strategies"]}
    assert converged.pop("Burst") is False and all(converged.values())
