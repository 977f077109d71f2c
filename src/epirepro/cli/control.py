"""`epirepro control`."""

import json
from collections.abc import Sequence
from pathlib import Path

import click

from epirepro.cli.options import assignments, debug_option, file_argument, format_option
from epirepro.errors import SolveError


@click.command()
@file_argument
@format_option("text", "json")
@click.option("--reading", metavar="NAME", help="Use this reading of the model.")
@click.option("--scenario", metavar="NAME", help="Solve only this strategy.")
@click.option(
    "--set",
    "settings",
    metavar="NAME=VALUE",
    multiple=True,
    help="Change a parameter or an initial value, or hold a control. May be repeated.",
)
@debug_option
def control(
    file: Path, style: str, reading: str | None, scenario: str | None, settings: Sequence[str]
) -> None:
    """Solve the optimal control problem in FILE, and compare its strategies.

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
