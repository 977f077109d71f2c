"""The tables of the pages as pandas DataFrames, for a reader of the notebooks."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from epirepro.audit.claim import COLUMNS, Claim
from epirepro.model.text import to_text
from epirepro.paper.paper import require
from epirepro.report.comparing import as_numbers
from epirepro.report.results import Results

if TYPE_CHECKING:
    from pandas import DataFrame

Rows = list[dict[str, Any]]


def frame(name: str, tables: Mapping[str, Rows]) -> "DataFrame":
    """Nested values get columns such as `first.low`."""
    import pandas as pd

    require(name, tables, "table")
    return pd.json_normalize(tables[name])


def paper_tables(results: Results) -> dict[str, Rows]:
    """By name. Each printed entry has one too, under its key."""
    tables = {
        "claims": _claim_rows(results.claims),
        "findings": [dict(finding) for finding in results.findings],
        "statements": [_without(trial, "quantities", "sweep") for trial in results.trials],
        "quantities": [{"key": t["key"], **q} for t in results.trials for q in t["quantities"]],
        **dict(_of_model(results)),
        **dict(_of_analysis(results.read("analysis"))),
        "accuracy": _accuracy_rows(results),
        **dict(_of_ensemble(results.read("ensemble"))),
        "coverage": [
            {"part": part, "here": text, "in_scope": in_scope}
            for parts, in_scope in (
                (results.paper.spec.coverage, True),
                (results.paper.spec.out_of_scope, False),
            )
            for part, text in parts.items()
        ],
    }
    if results.paper.spec.fit:
        fit = results.read("fit")
        tables["fit"] = [*fit["parameters"].values(), *filter(None, [fit["R0"]])]
    if results.paper.spec.control:
        curves = "times", "controls", "states", "costates"
        tables["strategies"] = [_without(s, *curves) for s in results.read("control")["strategies"]]
    for key in results.paper.spec.printed:
        rows = _claim_rows(claim for claim in results.claims if claim.source == key)
        tables[f"printed_{key}" if key in tables else key] = rows
    return {name: rows for name, rows in tables.items() if rows or name in ("claims", "findings")}


def _accuracy_rows(results: Results) -> Rows:
    methods = results.read("accuracy").get("accuracy", {}).get("methods", {})
    return [
        {"method": label, "state": state, **_without(limits, "error")}
        | {"step": method["step"], "stability_limit": method["stability_limit"]}
        for label, method in methods.items()
        for state, limits in method["states"].items()
    ]


def robustness_rows(ensemble: Mapping[str, Any]) -> Rows:
    return [_without(statement, "failures") for statement in ensemble.get("statements", ())]


def _without(row: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in row.items() if key not in keys}


def _claim_rows(claims: Iterable[Claim]) -> Rows:
    """The text of claims.csv, and two more columns that hold the numbers as numbers."""
    rows = []
    for claim in claims:
        printed, computed = map(float, as_numbers(claim) or (math.nan, math.nan))
        numbers = {"printed_value": printed, "computed_value": computed}
        rows.append({name: getattr(claim, name) for name in COLUMNS} | numbers)
    return rows


def _of_model(results: Results) -> Iterator[tuple[str, Rows]]:
    model, meanings = results.paper.model, results.paper.spec.model.labels
    for part in ("equations", "definitions", "initial", "parameters"):
        formulas = getattr(model, part).items()
        yield (
            part,
            [{"name": n, "value": to_text(e), "meaning": meanings.get(n)} for n, e in formulas],
        )


def _of_analysis(analysis: Mapping[str, Any]) -> Iterator[tuple[str, Rows]]:
    yield (
        "equilibria",
        [
            {"kind": point["kind"], "stability": point["stability"], "at": point["values"]}
            for point in analysis["equilibria"]
        ],
    )
    keys = ("parameter", "value", "threshold", "elasticity")
    yield "elasticities", [{k: row[k] for k in keys} for row in analysis["parameters"]]
    generation = analysis["next_generation"] or {}
    matrices = {f"matrix_{name}": generation.get(name) for name in ("F", "V", "V_inverse")}
    for name, matrix in (matrices | {"matrix_J": analysis["jacobian"]}).items():
        if matrix:
            rows = matrix["text"] or matrix["values"] or ()
            yield name, [dict(zip(matrix["states"], row, strict=True)) for row in rows]


def _of_ensemble(ensemble: Mapping[str, Any]) -> Iterator[tuple[str, Rows]]:
    if "missing" not in ensemble:
        yield "ranges", ensemble["ranges"]
        yield "robustness", robustness_rows(ensemble)
        outputs = ensemble["sobol"]["outputs"]
        yield "sobol", [{"output": o["output"], **i} for o in outputs for i in o["indices"]]
        outputs = ensemble["prcc"]["outputs"]
        yield "prcc", [{"output": o["output"], **c} for o in outputs for c in o["coefficients"]]
