"""What follows from a model's equations alone. docs/analysis.md describes it."""

from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.numerics import eigenvalues
from epirepro.analysis.reproduction import Reproduction, infected_block
from epirepro.analysis.result import Analysis
from epirepro.analysis.summary import analyse
from epirepro.analysis.vector_field import VectorField
from epirepro.model.model import Model

__all__ = ["Analysis", "analyse", "growth_rate", "r0"]


def r0(model: Model) -> float:
    """The basic reproduction number. Raises SolveError if there is none."""
    return Reproduction(VectorField(model)).value()


def growth_rate(model: Model) -> float:
    """The largest real part of an eigenvalue of the infected block, at the disease-free point."""
    field = VectorField(model)
    return eigenvalues(infected_block(field, disease_free(field).at))[0].real
