"""`epirepro import` and `epirepro export`."""

from pathlib import Path

import click

from epirepro.cli.options import ModelOf, debug_option, file_argument, variant_options
from epirepro.errors import InputError
from epirepro.files import write_text

_output_option = click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file, not to standard output.",
)


def _deliver(text: str, output: Path | None) -> None:
    if output is None:
        click.echo(text.encode(), nl=False)  # both formats are UTF-8, whatever the locale
    else:
        write_text(output, text)


@click.command("import")
@file_argument
@_output_option
@debug_option
def import_(file: Path, output: Path | None) -> None:
    """Turn the SBML model in FILE into a paper file.

    \b
    Example:
      epirepro import model.xml --output config/papers/mine.yaml
    """
    from epirepro.sbml.importing import import_sbml, paper_text

    if output and output.exists():
        raise InputError(f"{output} exists already. Choose another name, or remove it.")
    _deliver(paper_text(import_sbml(file)), output)


@click.command()
@file_argument
@_output_option
@variant_options
@debug_option
def export(file: Path, output: Path | None, model_of: ModelOf) -> None:
    """Write the model in the paper file FILE as SBML Level 3.

    \b
    Example:
      epirepro export paper.yaml --output model.xml
    """
    from epirepro.loading import load_paper
    from epirepro.sbml.export import sbml_text
    from epirepro.sbml.source import is_sbml

    if output and output.exists() and not is_sbml(output):
        raise InputError(f"{output} exists and is not SBML. Choose another name, or remove it.")
    paper = load_paper(file)
    _deliver(sbml_text(model_of(paper), paper.id, paper.title), output)
