"""Put every row that differs into one group, and say in a sentence what the group shows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from epirepro.audit import sentences
from epirepro.audit.claim import Claim
from epirepro.audit.columns import Columns
from epirepro.model.enclosure import Enclosure
from epirepro.paper.paper import Paper
from epirepro.wording import counted

if TYPE_CHECKING:
    from epirepro.audit.causes.evidence import Cause

_COMPUTATIONS = ("model", "method")
_OTHER_KINDS = ("statement", "formula", "unexplained", "print")
_SHOWN = "Making this slip in the correct form gives the printed one."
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
    """Slips in a computation come first. In either part, what changes a conclusion leads."""
    paper = columns.paper
    found: list[Group] = []
    cut_short: set[str] = set()
    expected: Mapping[int, Enclosure | None] = {}
    differing = [row for row, claim in enumerate(claims) if claim.verdict == "differs"]
    if any(claims[row].number and not claims[row].cause for row in differing):
        from epirepro.audit.causes.finder import Finder

        finder = Finder(columns, claims)
        finder.run()
        found += _by_cause(paper, claims, finder.causes)
        cut_short, expected = finder.cut_short, finder.expected
    explained = {row for group in found for row in group.rows}
    found += _others(paper, claims, [row for row in differing if row not in explained], expected)
    found = [_noting_budget(group, claims, cut_short) for group in found]
    if paper.spec.statements:
        found = list(_with_consequences(columns, claims, found))

    return sorted(found, key=_weight, reverse=True)


def _weight(group: Group) -> tuple[bool, bool, int, float, int]:
    digits = max((cause.evidence.digits for cause in group.causes), default=0)
    rank = 0 if group.kind in _COMPUTATIONS else -_OTHER_KINDS.index(group.kind)
    return group.kind in _COMPUTATIONS, group.changes_conclusion, rank, digits, len(group.rows)


def _noting_budget(group: Group, claims: Sequence[Claim], cut_short: set[str]) -> Group:
    if cut_short.isdisjoint(claims[row].source for row in group.rows):
        return group
    if group.kind == "unexplained":
        return replace(group, sentence=f"{group.sentence[:-1]} within the search's work budget.")
    return replace(group, evidence=f"{group.evidence} {_CUT_SHORT}")


def _with_consequences(
    columns: Columns, claims: Sequence[Claim], found: list[Group]
) -> Iterator[Group]:
    from epirepro.audit.consequences import Consequences

    consequences = Consequences(columns, claims)
    for group in found:
        if group.kind != "statement":
            first = group.causes[0] if group.causes else None
            rows = [claims[row] for row in group.rows]
            changes, words = consequences.of(
                rows, first.slips if first else (), first.method if first else None
            )
            group = replace(group, changes_conclusion=changes, consequence=words)
        yield group


def _by_cause(paper: Paper, claims: Sequence[Claim], causes: list["Cause"]) -> Iterator[Group]:
    alike: dict[str, list[Cause]] = {}
    for cause in causes:
        alike.setdefault(cause.phrase, []).append(cause)
    for phrase, same in alike.items():
        rows = dict(sorted(item for cause in same for item in cause.rows.items()))
        ties = list(dict.fromkeys(tie for cause in same for tie in cause.ties))
        rest = ", given the other causes" * any(cause.needs_others for cause in same)
        rest += f" (a tie with {counted(len(ties), 'alternative')})" * bool(ties)
        sentence = sentences.reproduced(paper, [claims[row] for row in rows], phrase + rest)
        evidence = sentences.evidence([cause.evidence for cause in same])
        yield Group(same[0].kind, sentence, rows, evidence, ties, causes=same)


def _others(
    paper: Paper, claims: Sequence[Claim], rows: list[int], expected: Mapping[int, Enclosure | None]
) -> Iterator[Group]:
    """Statements, formulas that came with their cause, and the rest by source."""
    by_cause: dict[str, list[int]] = {}
    by_source: dict[str | None, list[int]] = {}
    for row in rows:
        claim = claims[row]
        if claim.kind == "statement":
            sentence, reason = sentences.failed_statement(claim)
            yield Group(
                "statement", sentence, {row: ""}, changes_conclusion=True, consequence=reason
            )
        elif claim.cause:
            by_cause.setdefault(claim.cause, []).append(row)
        else:
            # Averages go together, as a conclusion often rests on those of several tables.
            by_source.setdefault(None if claim.kind == "average" else claim.source, []).append(row)
    for own in by_cause.values():
        sentence = sentences.slipped_formulas(paper, [claims[row] for row in own])
        yield Group("formula", sentence, dict.fromkeys(own, ""), _SHOWN)
    for own in by_source.values():
        values = [expected.get(row, claims[row].value) for row in own]
        sentence = sentences.unexplained(paper, [claims[row] for row in own], values)
        yield Group("unexplained", sentence, dict.fromkeys(own, ""))
