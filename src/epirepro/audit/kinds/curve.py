"""`kind: curve`. Points digitised from a figure; `audit.digitised` judges them."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import Kind
from epirepro.errors import InputError, suggest
from epirepro.model.model import Model
from epirepro.model.tokens import normalise_name
from epirepro.paper.cross_checks import Check
from epirepro.paper.locations import referenced_file
from epirepro.paper.paper import Paper, require
from epirepro.paper.points import Digitised, Points, read_datasets
from epirepro.paper.schema.fields import Constant, Identifier, Positive
from epirepro.paper.schema.figures import Panel
from epirepro.paper.schema.models import MethodRef
from epirepro.wording import counted, listed

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge

_WORST_ACCURACY = Fraction(1, 10)


class CurveEntry(Kind):
    """Curves over time, as points digitised from a figure."""

    kind: Literal["curve"]
    file: str
    """The points, as WebPlotDigitizer saves them, relative to the paper file."""
    of: Identifier | None = None
    """The state or definition that a file of one dataset shows."""
    datasets: dict[str, Identifier] = Field(default_factory=dict)
    """What each dataset shows, by its name or place, if its name is not that of the state."""
    method: MethodRef | None = None
    """The method that drew it. The default is `reference`."""
    accuracy: Positive = Fraction(1, 100)
    """How far a point may be off, as a share of each axis."""
    value_axis: tuple[Constant, Constant] | None = None
    """The ends of the vertical axis. The default is from zero to the highest point."""
    time_axis: tuple[Constant, Constant] | None = None
    """The ends of the horizontal axis. The default is from zero to the last point."""
    log: bool | None = None
    """Whether the vertical axis is logarithmic."""
    log_time: bool = False
    """Whether the horizontal axis is logarithmic."""
    scale: Positive = Fraction(1)
    """The factor that brings the values to the model's unit, such as 1000."""
    time_scale: Positive = Fraction(1)
    """The factor that brings the times to the model's unit, such as 7."""
    decimal_mark: Literal["point", "comma"] | None = None
    """Needed only where the file leaves it open."""
    encoding: str | None = None
    """The code page of a file that is not Unicode, such as cp1253."""

    def digitised(self, paper: Paper) -> Digitised:
        path = referenced_file(paper.path, self.file)
        mark = {"point": ".", "comma": ","}.get(self.decimal_mark or "")
        x, y = float(self.time_scale), float(self.scale)
        points = {
            name: tuple((x * time, y * value) for time, value in found)
            for name, found in self._named(read_datasets(path, mark, self.encoding)).items()
        }
        for name, found in points.items():
            if not any(time > 0 for time, _ in found):
                raise InputError(f"{path} has no point of `{name}` after t = 0. Check its columns.")
            if any((self.log and v <= 0) or (self.log_time and t <= 0) for t, v in found):
                raise InputError(
                    f"{path} has a point at or below zero, which a logarithmic axis cannot show. "
                    "Mark that axis as logarithmic in the digitiser, and save the points again."
                )
        panel = Panel.model_construct(
            states=list(points),
            methods=[self.method] if self.method else [],
            log=bool(self.log),
            log_time=self.log_time,
        )
        return Digitised(path, points, panel)

    def _named(self, found: dict[str, Points]) -> dict[str, Points]:
        if self.datasets:
            places = {str(place): points for place, points in enumerate(found.values(), 1)}
            for name in self.datasets.keys() - found.keys() - places.keys():
                raise InputError(f"`{self.file}` has no dataset `{name}`. {suggest(name, found)}")
            return {of: (places | found)[name] for name, of in self.datasets.items()}
        if self.of and len(found) == 1:
            return dict.fromkeys([self.of], *found.values())
        named = {normalise_name(name): points for name, points in found.items()}
        if self.of in named:
            return {self.of: named[self.of]}
        if self.of or not all(name.isidentifier() for name in named):
            first = next(iter(found))
            remedy = "`of: I`" if len(found) == 1 else f"`datasets: {{{first}: S, ...}}`"
            holds = f"{counted(len(found), 'dataset')} ({listed(found)})"
            raise InputError(f"`{self.file}` has {holds}. Say what is shown, as in {remedy}.")
        return named

    def check(self, check: Check, model: Model) -> None:
        check.at("method").method(self.method)
        if self.of and self.datasets:
            check.report("keep one of `of` and `datasets`.")
        if len(set(self.datasets.values())) < len(self.datasets):
            check.at("datasets").report("two datasets show one state. Give each its own entry.")
        if self.accuracy > _WORST_ACCURACY:
            check.at("accuracy").report("write `accuracy` as a share of an axis, up to 0.1.")
        axes = {"value_axis": self.log, "time_axis": self.log_time}
        for key, is_log in axes.items():
            if (ends := getattr(self, key)) and (ends[0] >= ends[1] or (is_log and ends[0] <= 0)):
                check.at(key).report("write [low, high], above zero if the axis is logarithmic.")
        found = check.paper.digitised.get(check.key)
        for name in found.points if found else ():
            with check.at("of" if self.of else "datasets" if self.datasets else "file").reporting():
                require(name, [*model.states, *model.definitions], "state or definition")

    def claims(self, judge: Judge) -> Iterable[Claim]:
        rows = []
        for name, points in judge.paper.digitised[judge.key].points.items():
            printed = f"{counted(len(points), 'point')}, digitised"
            rows.append(Claim(judge.key, name, "", printed, "", "uncheckable", kind="curve"))
        return judge.on_curves(self, rows)
