"""`epirepro audit`."""

from pathlib import Path

import click

from epirepro.cli.options import file_argument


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
def audit(file: Path, style: str, strict: bool) -> None:
    """Judge every number, formula and statement that FILE lists, and explain what differs.

    \b
    Example:
      epirepro audit config/papers/mine.yaml
      epirepro audit config/papers/mine.yaml --format csv --strict > claims.csv
    """
    from epirepro.audit.outcome import audit_paper
    from epirepro.paper.load import load_paper
    from epirepro.render.claims import claims_csv, summary_text

    paper = load_paper(file)
    result = audit_paper(paper)
    if style == "csv":
        click.echo(claims_csv(result.claims), nl=False)
    else:
        click.echo(summary_text(paper.title, result.claims, result.findings), nl=False)
    if strict and any(claim.verdict == "differs" for claim in result.claims):
        raise click.exceptions.Exit(1)
