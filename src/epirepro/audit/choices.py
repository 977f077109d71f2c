"""Choose among the iterates, orders or steps that a paper's text leaves open.

A choice is made for a whole series or column, never for one number. It rules another out only if
it explains more digits than chance would, by the test that causes must pass.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from epirepro.audit.claim import Claim
from epirepro.audit.verdict import judge
from epirepro.methods.record import MethodSpec
from epirepro.model.enclosure import Enclosure
from epirepro.paper.printed import PrintedNumber
from epirepro.wording import listed

if TYPE_CHECKING:
    from epirepro.audit.causes.computation import Target


@dataclass(frozen=True)
class Fit:
    """The numbers of one series or column, and what each allowed method gives for them."""

    kind: str  # of their rows
    numbers: Sequence[PrintedNumber]
    values: Mapping[MethodSpec, Sequence[Enclosure]]

    def verdicts(self, method: MethodSpec) -> list[str]:
        pairs = zip(self.numbers, self.values[method], strict=True)
        return [judge(number, value, self.kind) for number, value in pairs]


@dataclass(frozen=True)
class Choice:
    fit: Fit
    method: MethodSpec
    rivals: Sequence[MethodSpec] = ()  # those that the digits do not rule out

    @property
    def values(self) -> Sequence[Enclosure]:
        return self.fit.values[self.method]

    def marked(self, rows: Sequence[Claim], label: Callable[[MethodSpec], str]) -> list[Claim]:
        """The rows as judged by `method`, saying so, and with no verdict that our pick decides."""
        allowed = tuple(self.fit.values)
        if len(allowed) == 1:
            return list(rows)
        detail = f"Of the choices that the text allows, the digits single out {label(self.method)}."
        if self.rivals:
            first, *more = self.rivals
            others = f"{len(self.rivals)} others" if more else label(first)
            detail = (
                f"Of the choices that the text allows, {label(self.method)} fits best, but the "
                f"digits do not rule out {others}."
            )
        rows = [
            replace(row, detail=detail, origin=row.origin and replace(row.origin, choices=allowed))
            for row in rows
        ]
        if any(row.verdict == "differs" for row in rows):
            verdicts = zip(*map(self.fit.verdicts, (self.method, *self.rivals)), strict=True)
            for index, each in enumerate(verdicts):
                if "differs" in each and set(each) != {"differs"}:
                    cause = "the verdict depends on a choice of method that the paper leaves open"
                    rows[index] = replace(rows[index], verdict="uncheckable", cause=cause)
        return rows


def choose(fits: Mapping[str, Fit]) -> dict[str, Choice]:
    """For each series or column of an entry. Where its own digits do not decide, the others' do."""
    misfits = {name: _misfits(fit) for name, fit in fits.items()}
    choices = {}
    for name, fit in fits.items():
        verdicts = {method: set(fit.verdicts(method)) for method in fit.values}
        faults = {m: ("differs" in each, each != {"match"}) for m, each in verdicts.items()}
        nearest = min(fit.values, key=lambda m: (faults[m], misfits[name][m]))
        standing = [m for m in fit.values if m == nearest or not _rules_out(fit, nearest, m)]
        overall = {m: sum(each.get(m, 0) for each in misfits.values()) for m in standing}
        method = min(standing, key=lambda m: (faults[m], overall[m]))
        choices[name] = Choice(fit, method, [m for m in standing if m != method])
    return choices


def described(choices: Mapping[str, Choice], label: Callable[[MethodSpec], str]) -> str:
    """Such as `TAM, iterate 3 for S and E; TAM, iterate 4 for I`."""
    names: dict[str, list[str]] = {}
    for name, choice in choices.items():
        names.setdefault(label(choice.method), []).append(name)
    return "; ".join(m + f" for {listed(own)}" * (len(names) > 1) for m, own in names.items())


def _misfits(fit: Fit) -> dict[MethodSpec, float]:
    if len(fit.values) == 1:
        return dict.fromkeys(fit.values, 0)
    from epirepro.audit.causes.evidence import misfit, misses

    return {m: float(misfit(misses(_targets(fit, m), each))) for m, each in fit.values.items()}


def _rules_out(fit: Fit, method: MethodSpec, rival: MethodSpec) -> bool:
    from epirepro.audit.causes.evidence import Evidence, digits_explained

    # Numbers that neither gives are left to the search for causes, however many they are.
    digits = digits_explained(
        _targets(fit, rival), fit.values[rival], fit.values[method], needs_most=False
    )
    return Evidence(digits, len(fit.values)).suffices


def _targets(fit: Fit, method: MethodSpec) -> list["Target"]:
    from epirepro.audit.causes.computation import Target

    time = Fraction(0) if fit.kind == "cell" else None  # evidence asks only if there is one
    blank = Claim("", "", "", "", "", "uncheckable", kind=fit.kind)
    return [
        Target("", time=time, row=row, claim=replace(blank, value=value), number=number)
        for row, (number, value) in enumerate(zip(fit.numbers, fit.values[method], strict=True))
    ]
