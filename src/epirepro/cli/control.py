"""`epirepro control`."""

import json
from collections.abc import Sequence
from pathlib import Path

import click

from epirepro.cli.options import (
    assignments,
    debug_option,
    file_argument,
    format_option,
    variant_flags,
)
from epirepro.errors import SolveError


@click.command()
@file_argument
@format_option("text", "json")
@variant_flags
@debug_option
def control(
    file: Path, style: str, reading: str | None, scenario: str | None, settings: Sequence[str]
) -> None:
    """Solve the optimal control problem in FILE, and compare its strategies.

    A control that --scenario or --set gives a value is held there.

    \b
    Example:
      epirepro control paper.yaml
      epirepro control paper.yaml --set u2=0 --format json
    """
    from epirepro.loading import load_paper
    from epirepro.paper.control_result import control_result
    from epirepro.paper.schema.models import Variant
    from epirepro.render.control_text import control_text

    variant = Variant(reading=reading, scenario=scenario)
    result = control_result(load_paper(file), variant, assignments(settings))
    click.echo(json.dumps(result) + "\n" if style == "json" else control_text(result), nl=False)
    if not result["converged"]:
        raise SolveError(f"{result['message']}.")
