"""Options that several commands share, and what they select."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from epirepro import limits
from epirepro.errors import InputError

if TYPE_CHECKING:
    from epirepro.model.model import Model
    from epirepro.paper.paper import Paper

F = TypeVar("F", bound=Callable[..., Any])


def _file_or_id(context: click.Context, parameter: click.Parameter, path: Path) -> Path:
    by_id = Path("config", "papers", f"{path}.yaml")
    return by_id if not path.is_file() and by_id.is_file() else path


file_argument = click.argument("file", type=click.Path(path_type=Path), callback=_file_or_id)


def _together(*options: Callable[[F], F]) -> Callable[[F], F]:
    def apply(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def variant_options(command: F) -> F:
    return _together(
        click.option("--reading", metavar="NAME", help="Use this reading of the model."),
        click.option("--scenario", metavar="NAME", help="Use this scenario."),
        click.option(
            "--set",
            "settings",
            metavar="NAME=VALUE",
            multiple=True,
            help="Change a parameter or an initial value. May be repeated.",
        ),
    )(command)


def series_options(command: F) -> F:
    order = click.IntRange(0, limits.ORDER)
    return _together(
        click.option("--order", type=order, help="Degree, iterate or number of corrections."),
        click.option("--hbar", metavar="H", help="The control parameter of homotopy analysis."),
        click.option("--denominator", type=order, help="The degree of a Padé denominator."),
    )(command)


def assignments(settings: Sequence[str]) -> dict[str, str]:
    for setting in settings:
        if "=" not in setting:
            raise InputError(f"--set {setting}: write it as NAME=VALUE, such as beta=0.3.")
    return dict(setting.split("=", 1) for setting in settings)


def selected_model(
    paper: "Paper", reading: str | None, scenario: str | None, settings: Sequence[str]
) -> "Model":
    from epirepro.paper.selection import select_model

    return select_model(paper, reading, scenario, assignments(settings))
