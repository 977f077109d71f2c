"""`epirepro analyse`."""

import json
from pathlib import Path

import click

from epirepro.cli.options import file_argument, selected_model, variant_options


@click.command()
@file_argument
@click.option(
    "--format", "style", type=click.Choice(["text", "json"]), default="text", help="Layout."
)
@variant_options
def analyse(
    file: Path, style: str, reading: str | None, scenario: str | None, settings: tuple[str, ...]
) -> None:
    """Print the equilibria, stability and R0 of the model in FILE.

    \b
    Example:
      epirepro analyse paper.yaml
      epirepro analyse paper.yaml --set beta=0.3 --format json
    """
    from epirepro import analysis
    from epirepro.paper.load import load_paper
    from epirepro.render.analysis import analysis_text

    result = analysis.analyse(selected_model(load_paper(file), reading, scenario, settings))
    click.echo(
        json.dumps(result, indent=1) + "\n" if style == "json" else analysis_text(result), nl=False
    )
