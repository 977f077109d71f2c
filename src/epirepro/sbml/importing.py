"""An SBML file as a model with its names, ready to solve or to write as a paper file."""

from dataclasses import dataclass
from graphlib import CycleError
from pathlib import Path

from epirepro import limits
from epirepro.errors import InputError
from epirepro.loading import PaperFile
from epirepro.model.expression import Expr, Name
from epirepro.model.model import Model
from epirepro.paper.model_checks import check_size, circular
from epirepro.paper.paper import BASE_READING, Paper
from epirepro.sbml.columns import SbmlColumns
from epirepro.sbml.conversion import Conversion
from epirepro.sbml.network import Network
from epirepro.sbml.nonfinite import with_finite_parameters
from epirepro.sbml.reader import read_network


@dataclass(frozen=True)
class Imported:
    path: Path
    title: str
    model: Model
    labels: dict[str, str]
    compartments: tuple[str, ...]
    columns: SbmlColumns

    @property
    def paper(self) -> Paper:
        """A paper that has this model and nothing else."""
        spec = PaperFile.model_construct(title=self.title)
        return Paper(self.path, spec, {BASE_READING: self.model})


def import_sbml(path: Path) -> Imported:
    network = read_network(path)
    conversion = Conversion(network)
    try:
        model = _checked(conversion.model())
    except CycleError as error:
        raise InputError(f"{path}: {circular(error.args[1][::-1])}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    compartments, columns = tuple(network.compartments), _columns(network, conversion)
    return Imported(path, network.title, model, conversion.labels, compartments, columns)


def _columns(network: Network, conversion: Conversion) -> SbmlColumns:
    """By default, what has a rate; or everything, if nothing has."""
    formulas: dict[str, Expr] = {}
    states = []
    for id_, name in network.names.items():
        quantity = network.quantities[name]
        formulas[id_] = Name(name)
        if quantity.species:
            formulas[f"[{id_}]"] = conversion.concentration(name)
        if quantity.rate or quantity.flux:
            states.append(id_)
    return SbmlColumns(formulas, tuple(states or network.names))


def _checked(model: Model) -> Model:
    if len(model.states) > limits.STATES:
        raise InputError(f"the model is past the limit of {limits.STATES} states. Reduce it.")
    check_size(model)
    return with_finite_parameters(model)
