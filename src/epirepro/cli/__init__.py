"""The `epirepro` command. Each subcommand imports its machinery only when it runs."""

import os
import sys
import traceback
import warnings
from typing import Any

import click

from epirepro.cli.audit import audit
from epirepro.cli.solve import series, solve
from epirepro.errors import EpireproError, EpireproWarning

_DEBUG = "epirepro.debug"


def _note_debug(context: click.Context, _: click.Parameter, value: bool) -> None:
    context.meta[_DEBUG] = value or context.meta.get(_DEBUG, False)


class _Group(click.Group):
    """Gives every command `--debug`, and turns failures into a message and an exit status."""

    def add_command(self, cmd: click.Command, name: str | None = None) -> None:
        super().add_command(_debug_option(cmd), name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                _show_warnings_plainly()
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
            click.echo(f"error: {describe(error)}", err=True)
            ctx.exit(error.exit_status if isinstance(error, EpireproError) else 1)


def describe(error: Exception) -> str:
    if isinstance(error, EpireproError | OSError):
        return str(error)
    return f"unexpected {type(error).__name__}: {error}. Run with --debug for the traceback."


def _show_warnings_plainly() -> None:
    shown: set[str] = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            click.echo(f"warning: {message}", err=True)

    warnings.simplefilter("always", EpireproWarning)
    warnings.showwarning = show


_debug_option = click.option(
    "--debug", is_flag=True, expose_value=False, callback=_note_debug, help="Show tracebacks."
)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="epirepro")
@_debug_option
def main() -> None:
    """Reproduce and audit papers that solve epidemic ODE models.

    \b
    Example:
      epirepro new mine
      epirepro run --cores 2 mine
    """


for command in (solve, series, audit):
    main.add_command(command)
