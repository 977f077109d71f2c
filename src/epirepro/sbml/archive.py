"""A COMBINE archive: the SBML model, and a SED-ML description of its time course."""

import zipfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from xml.etree.ElementTree import Element

from epirepro.files import replacing
from epirepro.model.expression import Name
from epirepro.model.model import Model
from epirepro.sbml.export import sbml_ids
from epirepro.sbml.markup import document_text, element, math

_MODEL, _SIMULATION, _MANIFEST = "model.xml", "simulation.sedml", "manifest.xml"
_FORMATS = "http://identifiers.org/combine.specifications/"
_INTERVALS = 1000
# Terms of the Kinetic Simulation Algorithm Ontology.
_CVODE = "KISAO:0000019"
_TOLERANCES = {"KISAO:0000209": "1e-10", "KISAO:0000211": "1e-14"}  # relative, and absolute


def write_archive(
    path: Path, sbml_text: str, model: Model, horizon: Fraction, stop: str = ""
) -> None:
    """The same input gives the same bytes: no entry has a date or a platform of its own.

    `stop` says why the simulation ends early, if it does, and becomes its name.
    """
    entries = {_MANIFEST: _manifest(), _MODEL: sbml_text, _SIMULATION: _sedml(model, horizon, stop)}
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, text in entries.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # a plain Unix file
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)


def _manifest() -> str:
    formats = {
        ".": "omex",
        f"./{_MANIFEST}": "omex-manifest",
        f"./{_MODEL}": "sbml.level-3.version-2",
        f"./{_SIMULATION}": "sed-ml.level-1.version-3",
    }
    contents = (
        element("content", location=place, format=_FORMATS + kind, master=_SIMULATION in place)
        for place, kind in formats.items()
    )
    return document_text(element("omexManifest", *contents, xmlns=_FORMATS + "omex-manifest"))


def _sedml(model: Model, horizon: Fraction, stop: str) -> str:
    ids = sbml_ids(model)
    states = {f"state_{ids[state]}": state for state in model.states}
    language = "urn:sedml:language:sbml.level-3.version-2"
    task = element("task", id="task", modelReference="model", simulationReference="time_course")
    species = "/sbml:sbml/sbml:model/sbml:listOfSpecies/sbml:species[@id='{}']"
    generators = [_generator("time", "t", symbol="urn:sedml:symbol:time")]
    generators += [_generator(key, s, target=species.format(ids[s])) for key, s in states.items()]
    root = element(
        "sedML",
        element("listOfSimulations", _time_course(horizon, stop)),
        element("listOfModels", element("model", id="model", language=language, source=_MODEL)),
        element("listOfTasks", task),
        element("listOfDataGenerators", *generators),
        element("listOfOutputs", *_outputs(states)),
        xmlns="http://sed-ml.org/sed-ml/level1/version3",
        level="1",
        version="3",
    )
    root.set("xmlns:sbml", "http://www.sbml.org/sbml/level3/version2/core")
    return document_text(root)


def _time_course(horizon: Fraction, stop: str) -> Element:
    tolerances = (element("algorithmParameter", kisaoID=k, value=v) for k, v in _TOLERANCES.items())
    return element(
        "uniformTimeCourse",
        element("algorithm", element("listOfAlgorithmParameters", *tolerances), kisaoID=_CVODE),
        id="time_course",
        name=stop or "The solution up to the horizon",
        initialTime="0",
        outputStartTime="0",
        outputEndTime=repr(float(horizon)),
        numberOfPoints=str(_INTERVALS),
    )


def _generator(key: str, name: str, **source: str) -> Element:
    variable = element("variable", id=f"value_{key}", taskReference="task", **source)
    formula = math(Name(key), {key: f"value_{key}"})
    variables = element("listOfVariables", variable)
    return element("dataGenerator", variables, formula, id=key, name=name)


def _outputs(states: dict[str, str]) -> Iterator[Element]:
    data_sets = (
        element("dataSet", id=f"column_{key}", label=name, dataReference=key)
        for key, name in ({"time": "t"} | states).items()
    )
    yield element("report", element("listOfDataSets", *data_sets), id="report")
    linear = {"logX": "false", "logY": "false", "xDataReference": "time"}
    curves = (
        element("curve", id=f"curve_{key}", name=name, yDataReference=key, **linear)
        for key, name in states.items()
    )
    yield element("plot2D", element("listOfCurves", *curves), id="plot")
