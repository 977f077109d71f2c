"""`epirepro fit`."""

import json
from pathlib import Path

import click

from epirepro.cli.options import debug_option, file_argument, format_option
from epirepro.errors import SolveError


@click.command()
@file_argument
@format_option("text", "json")
@debug_option
def fit(file: Path, style: str) -> None:
    """Fit the model in FILE to the counts under its `fit`, and judge the paper's values.

    \b
    Example:
      epirepro fit paper.yaml
      epirepro fit paper.yaml --format json
    """
    from epirepro.fit import fit_paper
    from epirepro.loading import load_paper
    from epirepro.render.fit_text import fit_text

    result = fit_paper(load_paper(file))
    if style == "json":
        click.echo(json.dumps(result, indent=1))
    elif result["converged"]:
        click.echo(fit_text(result), nl=False)
    if not result["converged"]:
        raise SolveError(f"{result['headline']} {result['summary']}")
