"""Sensitivity indices against closed forms."""

import pytest
from support import model_of

from epirepro.analysis.sensitivity import indices
from epirepro.errors import InputError, SolveError

BETA, GAMMA, MU = 0.5, 0.1, 0.02
R0 = BETA / (GAMMA + MU)


def sir(**parameters):
    """Births equal deaths, so N is conserved. I* = mu N (R0 - 1)/beta, and C only counts."""
    equations = {
        "S": "mu*N - beta*S*I/N - mu*S",
        "I": "beta*S*I/N - (gamma + mu)*I",
        "R": "gamma*I - mu*R",
        "C": "beta*S*I/N",
    }
    parameters = {"beta": BETA, "gamma": GAMMA, "mu": MU, "N": 1000, "idle": 3} | parameters
    initial = {"S": 990, "I": 10, "R": 0, "C": 0}
    return model_of(equations, initial, parameters, {"share": "I/N"}, infected=("I",))


def test_indices_of_r0():
    share = GAMMA / (GAMMA + MU)
    expected = {"beta": 1, "gamma": -share, "mu": share - 1, "N": 0, "idle": 0}
    assert indices(sir()) == pytest.approx(expected)


@pytest.mark.parametrize(("of", "by_size"), [("I", 1), ("share", 0)])
def test_indices_at_the_endemic_point(of, by_size):
    gain, share = R0 / (R0 - 1), GAMMA / (GAMMA + MU)
    expected = {"beta": gain - 1, "gamma": -gain * share, "mu": 1 - gain * (1 - share)}
    assert indices(sir(), of) == pytest.approx(expected | {"N": by_size, "idle": 0})


def test_a_parameter_that_is_a_formula_follows_and_has_an_index_too():
    found = indices(sir(gamma="1/days", days=10))
    assert (found["gamma"], found["days"]) == pytest.approx((-5 / 6, 5 / 6))


def test_what_has_no_index_is_refused():
    with pytest.raises(SolveError, match="no endemic equilibrium"):
        indices(sir(beta=0.05), "I")
    with pytest.raises(SolveError, match="only counts"):
        indices(sir(), "C")
    with pytest.raises(InputError, match="not R0, a state or a definition"):
        indices(sir(), "beta")
