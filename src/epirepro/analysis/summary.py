"""Gather the parts of the analysis into one result."""

import re
from collections.abc import Iterator
from contextlib import suppress
from json import dumps

import numpy as np

from epirepro.algebra.elimination import MOST_UNKNOWNS
from epirepro.algebra.rational import MOST_NODES
from epirepro.analysis import structure
from epirepro.analysis.disease_free import DiseaseFree, disease_free
from epirepro.analysis.equilibria import Rest, equilibria
from epirepro.analysis.numerics import eigenvalues, rounded
from epirepro.analysis.reproduction import Reproduction, infected_block
from epirepro.analysis.result import (
    Analysis,
    Bound,
    Equilibrium,
    Invariant,
    Kind,
    PositivityResult,
    finite,
    formula,
    is_readable,
    matrix_result,
    named,
)
from epirepro.analysis.threshold import Threshold
from epirepro.analysis.vector_field import Matrix, Point, VectorField
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Functions
from epirepro.model.expression import ZERO, Expr, operators
from epirepro.model.model import Model


def analyse(model: Model) -> Analysis:
    """Equilibria and their stability, R0 and its elasticities, bounds and conserved quantities.

    All is for the equations before any switch. Whatever could not be done is a sentence under
    `notes`. Raises SolveError if a value of `model` is beyond the range of floats.
    """
    field = VectorField(model)
    if not np.isfinite(at := field.array(field.initial)).all():
        raise SolveError(
            "a parameter or an initial value is beyond the range of floats. Rescale it."
        )
    start = field.jacobian(at)
    symbols = _jacobian(field, {})
    result: Analysis = {
        "states": list(field.states),
        "R0": None,
        "R0_formula": None,
        "growth_rate": None,
        "abbreviations": [],
        "jacobian": matrix_result(field.states, start, symbols)
        if np.isfinite(start).all()
        else None,
        "equilibria": [],
        "next_generation": None,
        "parameters": [],
        "positivity": _positivity(field),
        "bounds": [],
        "conserved": _conserved(field),
        "influence": structure.influence(field),
        "notes": _scope(field),
    }
    result["bounds"] = list(_bounds(field, result))
    free, letters = _add_threshold(field, result)
    if field.is_autonomous:
        _add_equilibria(field, free, result)
    letters = field.abbreviations | letters
    used = set(re.findall(r"\w+", dumps([result, named(letters)[len(field.abbreviations) :]])))
    result["abbreviations"] = named({n: meaning for n, meaning in letters.items() if n in used})
    return result


def _scope(field: VectorField) -> list[str]:
    notes = []
    if field.model.switches:
        notes.append(
            "The model has switches. All but the influences describe it before the first one."
        )
    if not field.is_autonomous:
        notes.append("The equations depend on t, so no equilibrium was sought.")
    if len(field.states) > MOST_UNKNOWNS:
        notes.append(
            f"With more than {MOST_UNKNOWNS} states, Jacobians and endemic equilibria are given as "
            "numbers, and only conserved quantities with numerical weights are sought."
        )
    return notes


def _add_threshold(
    field: VectorField, result: Analysis
) -> tuple[DiseaseFree | None, dict[str, Expr]]:
    """Returns the disease-free equilibrium, and the further letters in the formula of R0."""
    free, notes = None, result["notes"]
    try:
        free = disease_free(field)
        notes += _about(free, field)
        result["growth_rate"] = eigenvalues(infected_block(field, free.at))[0].real
        threshold = Threshold(Reproduction(field, free), notes)
    except SolveError as error:
        notes.append(f"There is no R0: {error}")
        return free, {}
    result["R0"] = rounded(threshold.value)
    result["next_generation"] = threshold.next_generation()
    result["parameters"] = threshold.parameters()
    if threshold.formula is None or threshold.symbols is None:
        return free, {}
    result["R0_formula"] = formula(threshold.formula)
    return free, threshold.symbols.entries


def _about(free: DiseaseFree, field: VectorField) -> list[str]:
    notes = []
    if free.is_chosen:
        present = [f"{s} = {v:.10g}" for s, v in zip(field.states, free.at, strict=False) if v]
        listed = ", ".join(present[:MOST_UNKNOWNS]) + ", ..." * (len(present) > MOST_UNKNOWNS)
        notes.append(
            f"The disease-free states form a continuum. The point used has {listed or 'no one'}: "
            "conserved totals keep their initial values and are counted as susceptible, and any "
            "other free state keeps its initial value, or is zero if only the infected feed it."
        )
    if free.tallies:
        notes.append(
            f"No equation uses {', '.join(free.tallies)}. The disease-free point leaves such "
            "states out, as not all of them come to rest."
        )
    if free.formulas is None:
        notes.append(
            "The disease-free equilibrium has no short closed form. In the formulas of F, V and "
            "R0, a state stands for its value there."
        )
    return notes


def _add_equilibria(field: VectorField, free: DiseaseFree | None, result: Analysis) -> None:
    if free:
        result["equilibria"] = [_equilibrium(field, Rest(free.at, free.formulas), "disease-free")]
    found = equilibria(field, free.at if free else None)
    kind: Kind = "endemic" if field.infected else "equilibrium"
    others = [_equilibrium(field, rest, kind) for rest in found]
    feasible = [other for other in others if other["feasible"] or not field.infected]
    # With none feasible, a closed form still shows what would make it so.
    result["equilibria"] += feasible or others[:1]
    sought = "endemic equilibrium" if field.infected else "isolated equilibrium"
    if not feasible:
        sought += " without a negative coordinate" * bool(others)
        result["notes"].append(f"No {sought} was found at these values. The search may miss one.")
    elif not all(other["formulas"] for other in feasible):
        result["notes"].append(
            f"An {sought} without formulas comes from Newton's method, which may miss others."
        )


def _jacobian(field: VectorField, point: Point) -> Matrix | None:
    if len(field.states) <= MOST_UNKNOWNS and field.size <= MOST_NODES:
        with suppress(Undefined):
            rates = field.short_rates.values()
            return [[field.slope(rate, state, point) for state in field.states] for rate in rates]
    return None


def _equilibrium(field: VectorField, rest: Rest, kind: Kind) -> Equilibrium:
    values = dict(zip(field.states, map(rounded, rest.at), strict=False))
    formulas = rest.formulas if rest.formulas and is_readable(*rest.formulas.values()) else None
    result: Equilibrium = {
        "kind": kind,
        "feasible": min(values.values()) >= 0,
        "values": values,
        "formulas": named(formulas) if formulas else None,
        "jacobian": None,
        "eigenvalues": [],
        "stability": "unknown",
    }
    if np.isfinite(slopes := field.jacobian(rest.at)).all():
        symbols = _jacobian(field, formulas) if formulas and kind == "disease-free" else None
        spectrum = eigenvalues(slopes)
        result["jacobian"] = matrix_result(field.states, slopes, symbols)
        result["eigenvalues"] = [[value.real, value.imag] for value in spectrum]
        # Each conserved total gives a zero, which says nothing about motion within its level.
        neutral = sum(value.real == 0 for value in spectrum) > len(field.totals)
        is_unstable = spectrum[0].real > 0
        result["stability"] = "unstable" if is_unstable else "marginal" if neutral else "stable"
    return result


def _positivity(field: VectorField) -> PositivityResult:
    verdicts = {state: structure.positivity(field, state) for state in field.states}
    fails = [state for state, verdict in verdicts.items() if verdict == "fails"]
    unknown = [state for state, verdict in verdicts.items() if verdict == "unknown"]
    holds = False if fails else None if unknown else True
    return {"holds": holds, "fails": fails, "unknown": unknown}


def _at_start(field: VectorField, expr: Expr) -> float:
    return float(Functions([expr], field.names)(field.array(field.initial))[0])


def _bounds(field: VectorField, result: Analysis) -> Iterator[Bound]:
    start = field.array(field.initial)
    stays_positive = result["positivity"]["holds"] and start[: len(field.states)].min() >= 0
    for population in structure.bounds(field):
        initial = rounded(_at_start(field, population.total))
        limit = population.limit if stays_positive or population.rate == ZERO else None
        value = None if limit is None else finite(_at_start(field, limit))
        yield {
            "states": population.states,
            "total": formula(population.total),
            "rate": formula(population.rate),
            "initial": initial,
            "limit": None if limit is None or limit == ZERO else formula(limit),
            "limit_value": value or None,
            "bound": None if value is None else max(initial, value) if value else initial,
        }


def _conserved(field: VectorField) -> list[Invariant]:
    return [
        {
            "kind": "logarithmic" if "log" in operators(expr) else "linear",
            "value": finite(_at_start(field, expr)),
            **formula(expr),
        }
        for expr in (*field.totals, *structure.weighted_invariants(field))
    ]
