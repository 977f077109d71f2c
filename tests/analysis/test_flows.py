import pytest
from support import PAPER_IDS, bundled, model_of

from epirepro.analysis.flows import flow_graph
from epirepro.model.arithmetic import FLOAT, evaluate
from epirepro.model.parser import parse


def flows_of(graph):
    flows = [*graph["transfers"], *graph["sources"], *graph["sinks"]]
    return {(flow["source"], flow["target"]): flow["text"] for flow in flows}


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_the_flows_add_up_to_the_equations(paper_id):
    model = bundled(paper_id).model
    flows = flows_of(flow_graph(model))
    at = {state: 2.0 + index for index, state in enumerate(model.states)}
    rates = {ends: evaluate(model.resolve(parse(text)), at, FLOAT) for ends, text in flows.items()}
    assert min(rates.values()) > 0
    for state, rate in model.equations.items():
        net = sum(
            v * ((target == state) - (source == state)) for (source, target), v in rates.items()
        )
        assert net == pytest.approx(evaluate(model.resolve(rate), at, FLOAT), rel=1e-12)


def test_shares_shedding_and_definitions():
    equations = {
        "S": "-force*S",
        "E": "force*S - s*E",
        "I": "p*s*E - g*I",
        "A": "(1 - p)*s*E",
        "W": "x*I - d*W",
    }
    parameters = dict.fromkeys("psgxdb", 0.25)
    definitions = {"force": "b*W/N", "N": "S + E + I + A"}
    graph = flow_graph(model_of(equations, dict.fromkeys(equations, 1), parameters, definitions))
    assert flows_of(graph) == {
        ("S", "E"): "force*S",
        ("E", "I"): "p*s*E",
        ("E", "A"): "s*(1 - p)*E",
        ("I", None): "g*I",
        (None, "W"): "x*I",
        ("W", None): "d*W",
    }
    assert [(i["state"], i["target"]) for i in graph["influences"]] == [("W", "E"), ("I", "W")]
    assert graph["populations"] == [["S", "E", "I", "A"], ["W"]]
