import csv
import io
import warnings

import libsbml
import numpy as np
import pytest
import roadrunner

from epirepro.loading import load_paper


@pytest.fixture
def solved(run):
    """Solve a file with the command, and give an array with a column for each name asked for."""

    def solve(path, columns, times, *options):
        listed = ",".join(map(str, times))
        result = run("solve", path, "--times", listed, "--columns", ",".join(columns), *options)
        assert result.exit_code == 0, result.stderr
        header, *rows = csv.reader(io.StringIO(result.stdout))
        assert header == ["t", *columns]
        return np.array([row[1:] for row in rows], dtype=float)

    return solve


@pytest.fixture
def imported(run, tmp_path):
    """Import a file with the command, and give the paper file, which must load in silence."""

    def import_(path):
        paper = tmp_path / "imported.yaml"
        result = run("import", path, "--output", paper)
        assert result.exit_code == 0, result.stderr
        with warnings.catch_warnings(action="error"):
            load_paper(paper)
        return paper

    return import_


@pytest.fixture
def road_runner():
    """What libRoadRunner gives for a file, in the same layout as `solved`."""

    def simulate(path, columns, times):
        runner = roadrunner.RoadRunner(str(path))
        runner.integrator.relative_tolerance = 1e-12
        runner.integrator.absolute_tolerance = 1e-18
        runner.integrator.maximum_num_steps = 1_000_000
        return np.array(runner.simulate(times=[float(t) for t in times], selections=list(columns)))

    return simulate


@pytest.fixture
def sbml(tmp_path):
    """Write an SBML file from keywords such as those of `_Builder`, and return its path."""

    def write(level=(3, 2), conversion_factor="", **parts):
        document = libsbml.SBMLDocument(*level)
        model = document.createModel()
        model.setId("example")
        model.setConversionFactor(conversion_factor)
        builder = _Builder(model)
        for kind, entries in parts.items():
            for id_, entry in entries.items():
                getattr(builder, kind)(id_, entry)
        builder.free_what_changes()
        path = tmp_path / "model.xml"
        path.write_text(libsbml.writeSBMLToString(document), encoding="utf-8")
        return path

    return write


class _Builder:
    """Each method adds one element. Formulas are in libsbml's own syntax; None leaves one out."""

    def __init__(self, model):
        self.model = model
        self.changing = []

    def fill(self, element, formula=None, **attributes):
        for key, value in attributes.items():
            if value is not None:
                getattr(element, f"set{key[0].upper()}{key[1:]}")(value)
        if formula is not None:
            tree = libsbml.parseL3FormulaWithModel(str(formula), self.model)
            assert tree, libsbml.getLastParseL3Error()
            element.setMath(tree)
        return element

    def functions(self, id_, formula):
        self.fill(self.model.createFunctionDefinition(), formula, id=id_)

    def compartments(self, id_, size):
        given = size if isinstance(size, dict) else {"size": size, "spatialDimensions": 3}
        self.fill(self.model.createCompartment(), id=id_, constant=True, **given)

    def species(self, id_, attributes):
        usual = dict.fromkeys(("hasOnlySubstanceUnits", "boundaryCondition", "constant"), False)
        self.fill(self.model.createSpecies(), id=id_, **usual | {"compartment": "C"} | attributes)

    def parameters(self, id_, value):
        self.fill(self.model.createParameter(), id=id_, value=value, constant=True)

    def initial(self, id_, formula):
        self.fill(self.model.createInitialAssignment(), formula, symbol=id_)

    def rules(self, id_, formula):
        if self.model.getElementBySId(id_) is None:
            self.parameters(id_, None)
        self.fill(self.model.createAssignmentRule(), formula, variable=id_)
        self.changing.append(id_)

    def rates(self, id_, formula):
        self.fill(self.model.createRateRule(), formula, variable=id_)
        self.changing.append(id_)

    def algebraic(self, _, formula):
        self.fill(self.model.createAlgebraicRule(), formula)

    def reactions(self, id_, entry):
        """A stoichiometry is a number, an id with a number, or a formula in Level 2."""
        reaction = self.model.createReaction()
        self.fill(reaction, id=id_, reversible=False, fast=entry.get("fast", False))
        for side, create in (("uses", reaction.createReactant), ("makes", reaction.createProduct)):
            for species, given in entry.get(side, {}).items():
                part = self.fill(create(), species=species, constant=True)
                if isinstance(given, str):
                    self.fill(part.createStoichiometryMath(), given)
                else:
                    name, value = given if isinstance(given, tuple) else (None, given)
                    self.fill(part, id=name, stoichiometry=value)
        if "law" in entry:
            law = self.fill(reaction.createKineticLaw(), entry["law"])
            create = law.createLocalParameter if law.getLevel() == 3 else law.createParameter
            for name, value in entry.get("local", {}).items():
                self.fill(create(), id=name, value=value)

    def events(self, id_, entry):
        early = entry.get("values_at_trigger", True)
        event = self.fill(self.model.createEvent(), id=id_, useValuesFromTriggerTime=early)
        flags = {flag: entry.get(flag, True) for flag in ("initialValue", "persistent")}
        self.fill(event.createTrigger(), entry["when"], **flags)
        for key, create in (("priority", event.createPriority), ("delay", event.createDelay)):
            if key in entry:
                self.fill(create(), entry[key])
        for name, formula in entry["set"].items():
            self.fill(event.createEventAssignment(), formula, variable=name)
            self.changing.append(name)

    def free_what_changes(self):
        for element in map(self.model.getElementBySId, self.changing):
            if hasattr(element, "setConstant"):
                element.setConstant(False)


@pytest.fixture
def check(solved, imported, road_runner):
    """Compare a file, and the paper file made from it, with closed forms or libRoadRunner."""

    def compare(path, columns, times=(0, 0.5, 1.25, 2.5, 3.5)):
        if isinstance(columns, dict):
            expected = np.array([[formula(t) for formula in columns.values()] for t in times])
        else:
            expected = road_runner(path, columns, times)
        names, tolerances = list(columns), {"rtol": 1e-8, "atol": 1e-11}
        np.testing.assert_allclose(solved(path, names, times), expected, **tolerances)
        plain = [index for index, name in enumerate(names) if name.isidentifier()]
        again = solved(imported(path), [names[index] for index in plain], times)
        np.testing.assert_allclose(again, expected[:, plain], **tolerances)

    return compare
