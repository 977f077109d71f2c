"""Put every row that differs into one group, and say in a sentence what the group shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from epirepro.audit.causes.wording import counted, listed
from epirepro.audit.claim import Claim
from epirepro.audit.rebuilt import Columns
from epirepro.model.enclosure import rounded_text
from epirepro.paper.paper import Paper

if TYPE_CHECKING:
    from epirepro.audit.causes.cause import Cause

_WEIGHTS = ("model", "method", "statement", "formula", "unexplained", "print")
_NOUNS = {"coefficient": "coefficient", "derivative": "derivative", "average": "average"}
_FEW_UNITS = 100
_CUT_SHORT = "The search reached its work budget before it had tried every candidate."


@dataclass(frozen=True)
class Group:
    kind: Literal["model", "method", "print", "formula", "statement", "unexplained"]
    sentence: str
    rows: dict[int, str]  # each with its cause, if one was shown
    evidence: str = ""
    ties: Sequence[str] = ()
    changes_conclusion: bool = False
    consequence: str = ""
    causes: Sequence["Cause"] = ()


def groups(columns: Columns, claims: Sequence[Claim]) -> list[Group]:
    """Weightiest first: causes that change a conclusion, then by kind, then by size."""
    paper, found, cut_short = columns.paper, [], set[str]()
    differing = {row: claim for row, claim in enumerate(claims) if claim.verdict == "differs"}
    if any(claim.number and not claim.cause for claim in differing.values()):
        from epirepro.audit.causes.finder import Finder

        finder = Finder(columns, claims)
        finder.run()
        found, cut_short = list(_by_cause(paper, claims, finder.causes)), finder.cut_short
    explained = {row for group in found for row in group.rows}
    found += _others(paper, {row: c for row, c in differing.items() if row not in explained})
    found = [_noting_budget(group, claims, cut_short) for group in found]
    if paper.spec.statements:
        found = list(_with_consequences(columns, claims, found))

    def weight(group: Group) -> tuple[bool, int, int]:
        is_decisive = group.changes_conclusion and group.kind != "statement"
        return not is_decisive, _WEIGHTS.index(group.kind), -len(group.rows)

    return sorted(found, key=weight)


def _noting_budget(group: Group, claims: Sequence[Claim], cut_short: set[str]) -> Group:
    if cut_short.isdisjoint(claims[row].source for row in group.rows):
        return group
    if group.kind == "unexplained":
        return replace(group, sentence=f"{group.sentence[:-1]} within the search's work budget.")
    return replace(group, evidence=f"{group.evidence} {_CUT_SHORT}")


def _with_consequences(
    columns: Columns, claims: Sequence[Claim], found: list[Group]
) -> Iterator[Group]:
    from epirepro.audit.causes.consequences import Consequences

    consequences = Consequences(columns, claims)
    for group in found:
        if group.kind != "statement":
            first = group.causes[0] if group.causes else None
            rows = [claims[row] for row in group.rows]
            changes, words = consequences.of(
                rows, first.slips if first else (), first and first.method
            )
            group = replace(group, changes_conclusion=changes, consequence=words)
        yield group


def _by_cause(paper: Paper, claims: Sequence[Claim], causes: list["Cause"]) -> Iterator[Group]:
    alike: dict[str, list[Cause]] = {}
    for cause in causes:
        alike.setdefault(cause.phrase, []).append(cause)
    for phrase, same in alike.items():
        rows = dict(sorted(item for cause in same for item in cause.rows.items()))
        own = [claims[row] for row in rows]
        if all(claim.verdict != "differs" for claim in own) and not same[0].slips:
            continue
        verb = "differs, and is" if len(own) == 1 else "differ, and are"
        rest = ", given the other causes found" * any(cause.needs_others for cause in same)
        sentence = f"{_subject(paper, own)} {verb} reproduced if {phrase}{rest}."
        ties = list(dict.fromkeys(tie for cause in same for tie in cause.ties))
        yield Group(same[0].kind, sentence, rows, _evidence(same), ties, causes=same)


def _evidence(causes: list["Cause"]) -> str:
    evidence = max((cause.evidence for cause in causes), key=lambda e: e.digits - e.by_chance)
    fitted = ", with the choices fitted to the numbers," * bool(evidence.fitted_digits)
    return (
        f"It explains {evidence.digits:.1f} printed digits{' in its clearest case' * (len(causes) > 1)}, where chance across "
        f"{counted(evidence.candidates, 'candidate')}{fitted} would give {evidence.by_chance:.1f}."
    )


def _others(paper: Paper, rows: dict[int, Claim]) -> Iterator[Group]:
    """Statements, formulas that came with their cause, and the rest by source."""
    by_cause: dict[str, dict[int, Claim]] = {}
    by_source: dict[str, dict[int, Claim]] = {}
    for row, claim in rows.items():
        if claim.kind == "statement":
            yield _statement(row, claim)
        elif claim.cause:
            by_cause.setdefault(claim.cause, {})[row] = claim
        else:
            by_source.setdefault(claim.source, {})[row] = claim
    for cause, own in by_cause.items():
        verb = (
            "differs from what the model gives, and is"
            if len(own) == 1
            else "differ from what the model gives, and are"
        )
        sentence = f"{_subject(paper, list(own.values()))} {verb} reproduced by this slip: {cause.rstrip('.')}."
        yield Group("formula", sentence, dict.fromkeys(own, ""), "Shown by algebra.")
    for own in by_source.values():
        yield Group("unexplained", _unexplained(paper, list(own.values())), dict.fromkeys(own, ""))


def _statement(row: int, claim: Claim) -> Group:
    place = f" ({claim.at})" if claim.at else ""
    sentence = f"The statement “{claim.printed.rstrip('. ')}”{place} does not hold when computed."
    consequence = f"It requires {claim.against}" + f", but {claim.computed}" * bool(claim.computed)
    return Group(
        "statement", sentence, {row: ""}, changes_conclusion=True, consequence=consequence + "."
    )


def _subject(paper: Paper, rows: Sequence[Claim]) -> str:
    """Such as `In Table 2, 11 numbers`, or `In Table 2, the number for S at t = 0.4`."""
    labels = (paper.source_label(row.source) for row in rows)
    place = listed((label.replace("The ", "the ", label.startswith("The ")) for label in labels), 4)
    kinds = {row.kind for row in rows}
    noun = (
        "formula"
        if kinds == {"formula"}
        else _NOUNS.get(rows[0].kind, "number")
        if len(kinds) == 1
        else "number"
    )
    if len(rows) > 1:
        items = {row.item for row in rows}
        return f"In {place}, {counted(len(rows), noun)}" + f" of {rows[0].item}" * (len(items) == 1)
    (row,) = rows
    when = f" at t = {row.at}" * (row.kind in ("cell", "error"))
    return f"In {place}, the {noun} {f'{row.printed} ' * bool(row.number)}for {row.item}{when}"


def _unexplained(paper: Paper, rows: Sequence[Claim]) -> str:
    verb, bound = ("differs", "by") if len(rows) == 1 else ("differ", "by up to")
    gaps = [
        (r.number, abs(r.number.value - r.value.mid), abs(r.value.mid))
        for r in rows
        if r.number and r.value
    ]
    if not gaps:
        return f"{_subject(paper, rows)} {verb} from what the model gives, and no cause was found."
    in_units = max(
        gap / number.unit if number.unit else Fraction(_FEW_UNITS) for number, gap, _ in gaps
    )
    if in_units < _FEW_UNITS:
        distance = f"{counted(round(in_units), 'unit')} in the last digit"
    elif all(size and gap < 10 * size for _, gap, size in gaps):
        distance = f"{float(f'{float(max(100 * gap / size for _, gap, size in gaps)):.2g}'):g}%"
    else:
        distance = rounded_text(max(gap for _, gap, _ in gaps), 2)
    return f"{_subject(paper, rows)} {verb} from the computed value{'s' * (len(rows) > 1)} {bound} {distance}, and no cause was found."
