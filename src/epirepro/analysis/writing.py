"""Formulas and matrices as the text and LaTeX of a result."""

import math
from collections.abc import Mapping, Sequence

from epirepro.analysis.field import Matrix
from epirepro.analysis.numerics import Array, rounded
from epirepro.analysis.result import Formula, Named, Table
from epirepro.model.expression import Expr
from epirepro.model.text import to_latex, to_text
from epirepro.typeset import latex_name

LONGEST_FORMULA = 500  # characters as plain text


def is_readable(*exprs: Expr) -> bool:
    return all(len(to_text(expr)) <= LONGEST_FORMULA for expr in exprs)


def formula(expr: Expr) -> Formula:
    return {"text": to_text(expr), "latex": to_latex(expr)}


def named(formulas: Mapping[str, Expr]) -> list[Named]:
    return [
        {"name": name, "name_latex": latex_name(name), **formula(expr)}
        for name, expr in formulas.items()
    ]


def matrix_latex(matrix: Matrix) -> str:
    rows = r" \\ ".join(" & ".join(map(to_latex, row)) for row in matrix)
    return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"


def table(states: Sequence[str], values: Array, symbols: Matrix | None) -> Table:
    shown = symbols if symbols and all(is_readable(*row) for row in symbols) else None
    return {
        "states": list(states),
        "values": [[rounded(value) if value else 0.0 for value in row] for row in values.tolist()],
        "text": [[to_text(entry) for entry in row] for row in shown] if shown else None,
        "latex": matrix_latex(shown) if shown else None,
    }


def finite(value: float) -> float | None:
    return rounded(value) if math.isfinite(value) else None
