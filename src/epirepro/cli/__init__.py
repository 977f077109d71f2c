"""The `epirepro` command. Each subcommand imports its machinery only when it runs."""

import gc
import os
import sys
import traceback
from typing import Any

import click

from epirepro import __version__
from epirepro.cli.audit import analyse, audit
from epirepro.cli.project import new, run, schema
from epirepro.cli.sbml import export, import_
from epirepro.cli.solve import series, solve
from epirepro.errors import EpireproError, describe, warnings_shown_by

_DEBUG = "epirepro.debug"


def _note_debug(context: click.Context, _: click.Parameter, value: bool) -> None:
    context.meta[_DEBUG] = value or context.meta.get(_DEBUG, False)


class _Group(click.Group):
    """Gives every command `--debug`, and turns failures into a message and an exit status."""

    def add_command(self, cmd: click.Command, name: str | None = None) -> None:
        super().add_command(_debug_option(cmd), name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings_shown_by(lambda text: click.echo(f"warning: {text}", err=True)):
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except BrokenPipeError:
            # The reader has gone, as `head` does. Python would complain again on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(1)
        except Exception as error:
            if ctx.meta.get(_DEBUG):
                traceback.print_exc()
            message = describe(error, "Run with --debug for the traceback.")
            click.echo(f"error: {message}", err=True)
            ctx.exit(error.exit_status if isinstance(error, EpireproError) else 1)


_debug_option = click.option(
    "--debug", is_flag=True, expose_value=False, callback=_note_debug, help="Show tracebacks."
)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
@_debug_option
def main() -> None:
    """Reproduce and audit papers that solve epidemic ODE models.

    \b
    Example:
      epirepro new mine
      epirepro run --cores 2 mine
    """
    gc.set_threshold(100_000)  # the default spends much of a short run on collecting during imports


for command in (new, run, schema, solve, series, audit, analyse, import_, export):
    main.add_command(command)
