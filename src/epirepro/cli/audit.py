"""`epirepro audit`."""

import json
from pathlib import Path

import click

from epirepro.cli.options import debug_option, file_argument, selected_model, variant_options


@click.command()
@file_argument
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "csv"]),
    default="text",
    help="A summary, or the rows of claims.csv.",
)
@click.option("--strict", is_flag=True, help="Exit with status 1 if anything differs.")
@debug_option
def audit(file: Path, style: str, strict: bool) -> None:
    """Judge every number, formula and statement that FILE lists, and explain what differs.

    \b
    Example:
      epirepro audit config/papers/mine.yaml
      epirepro audit config/papers/mine.yaml --format csv --strict > claims.csv
    """
    from epirepro.audit.outcome import audit_paper
    from epirepro.loading import load_paper
    from epirepro.render.claims import claims_csv, summary_text

    paper = load_paper(file)
    result = audit_paper(paper)
    if style == "csv":
        click.echo(claims_csv(result.claims), nl=False)
    else:
        click.echo(summary_text(paper.title, result.claims, result.findings), nl=False)
    if strict and any(claim.verdict == "differs" for claim in result.claims):
        raise click.exceptions.Exit(1)


@click.command()
@file_argument
@click.option(
    "--format", "style", type=click.Choice(["text", "json"]), default="text", help="Layout."
)
@variant_options
@debug_option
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
    from epirepro.loading import load_paper
    from epirepro.render.analysis import analysis_text

    result = analysis.analyse(selected_model(load_paper(file), reading, scenario, settings))
    click.echo(
        json.dumps(result, indent=1) + "\n" if style == "json" else analysis_text(result), nl=False
    )
